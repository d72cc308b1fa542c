"""The order of the report's sections."""

from typing import BinaryIO

from .._outputs.results import Results
from .._outputs.summary import FORMAT_VERSION
from .._version import __version__
from .distribution import draw_distribution
from .families import draw_families
from .fonts import drawable
from .listings import draw_day_table, draw_definitions, draw_findings, draw_hours
from .overview import draw_overview
from .page import Page, write_pdf
from .sheets import Sheets
from .strips import Strips
from .trend import draw_days, draw_ectopy, draw_trend
from .variability import draw_variability
from .waves import draw_waves

_NOTICE = (
    f"Made by pt_numba {__version__}: research software, not a medical device. Not a diagnosis."
)


def report_pages(results: Results) -> list[Page]:
    """What each page holds."""
    sheets, strips = Sheets(), Strips(results)
    for draw in (
        draw_overview,
        strips.draw_flutter,
        draw_trend,
        draw_ectopy,
        strips.draw_others,
        draw_variability,
        draw_distribution,
        draw_waves,
        draw_families,
        draw_day_table,
        draw_days,
        draw_findings,
        draw_hours,
        draw_definitions,
    ):
        draw(sheets, results)
    sheets.add_footers(results.recording.name, _NOTICE)
    return sheets.pages


def write_report(results: Results, file: BinaryIO) -> None:
    """Write the PDF. Equal results give equal files."""
    write_pdf(
        report_pages(results),
        file,
        title=f"Holter report: {drawable(results.recording.name)}",
        creator=f"pt_numba {__version__}",
        keywords=f"pt_numba format_version {FORMAT_VERSION}",
    )
