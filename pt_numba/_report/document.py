"""The order of the report's sections."""

from typing import BinaryIO

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from .._outputs.findings import Findings
from .._outputs.summary import FORMAT_VERSION
from .._plots.lettering import drawable
from .._plots.style import report_style
from .._version import __version__
from .distribution import draw_distribution
from .families import draw_families
from .listings import draw_definitions, draw_episodes, draw_hours
from .overview import draw_overview
from .sheets import Sheets
from .strips import Strips
from .trend import draw_days, draw_ectopy, draw_trend
from .variability import draw_variability
from .waves import draw_waves

_NOTICE = (
    f"Made by pt_numba {__version__}: research software, not a medical device. Not a diagnosis."
)


def report_pages(findings: Findings) -> list[Figure]:
    """The pages. Call this, and save them, inside `report_style`."""
    sheets, strips = Sheets(), Strips(findings)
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
        draw_days,
        draw_episodes,
        draw_hours,
        draw_definitions,
    ):
        draw(sheets, findings)
    sheets.add_footers(findings.recording.name, _NOTICE)
    return sheets.pages


def write_report(findings: Findings, file: BinaryIO) -> None:
    """Write the PDF. It holds no date of making, so equal results give equal files."""
    with report_style():
        metadata = {
            "Title": f"Holter report: {drawable(findings.recording.name)}",
            "Creator": f"pt_numba {__version__}",
            "Keywords": f"pt_numba format_version {FORMAT_VERSION}",
            "CreationDate": None,
        }
        with PdfPages(file, metadata=metadata) as pdf:
            for page in report_pages(findings):
                pdf.savefig(page)
