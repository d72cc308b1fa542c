"""The sheet of an xlsx workbook that holds the samples, as blocks of tab-separated lines."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from . import limits
from .limits import TableError, Warn
from .text import batched

_ZIP_MAGIC = b"PK\x03\x04"
_OLE_MAGIC = b"\xd0\xcf\x11\xe0"
_PROBE_ROWS = 1000
_MANY_ROWS = 100
_HAS_NUMBER = re.compile(r"(?:^|\t)-?\d")
_BREAKS = re.compile(r'[\t\r\n"\0]')


def is_workbook(path: Path) -> bool:
    """Whether the file is a zip archive, as a workbook is, whatever its name."""
    with path.open("rb") as file:
        magic = file.read(len(_ZIP_MAGIC))
    if magic == _OLE_MAGIC:
        raise TableError("it is an xls or encrypted workbook; save it as plain xlsx or CSV")
    return magic == _ZIP_MAGIC


def workbook_blocks(path: Path, warn: Warn) -> Callable[[], Iterator[str]]:
    """Parsing XML is slow and a sheet's length is limited, so its text is kept, compressed."""
    try:
        _check_archive(path)
        packed = _read(path, warn)
    except (TableError, MemoryError):
        raise
    except Exception as error:
        # A broken part surfaces as whatever openpyxl trips over, and may quote a cell.
        raise TableError("the workbook is corrupt or cut short") from error
    return lambda: (zlib.decompress(block).decode() for block in packed)


def _check_archive(path: Path) -> None:
    """`zipfile` never unpacks more than the directory declares, so its sizes can be trusted."""
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
    if not any(part.filename.startswith("xl/") for part in parts):
        raise TableError(
            "it is a zip archive but not an xlsx workbook; unpack it or save it as CSV"
        )
    extras = [part for part in parts if not part.filename.startswith("xl/worksheets/")]
    for what, group, limit in (
        ("the workbook unpacks", parts, limits.MAX_WORKBOOK_BYTES),
        ("the workbook's text and styles unpack", extras, limits.MAX_WORKBOOK_EXTRA_BYTES),
    ):
        if (size := sum(part.file_size for part in group)) > limit:
            raise TableError(
                f"{what} to {size >> 20} MB, and the limit is {limit >> 20} MB; save it as CSV"
            )


def _read(path: Path, warn: Warn) -> list[bytes]:
    import openpyxl

    with path.open("rb") as file, warnings.catch_warnings():
        # It warns of styles and extensions that it would lose on saving.
        warnings.filterwarnings("ignore", module="openpyxl")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        try:
            blocks = batched(_lines(_data_sheet(book.worksheets, warn)), limits.BLOCK_BYTES)
            return [zlib.compress(block.encode(errors="replace"), 1) for block in blocks]
        finally:
            book.close()


def _data_sheet(sheets: list[Any], warn: Warn) -> Any:
    """The first sheet that is full of numbers, or else the fullest."""
    counts = [
        min(sum(bool(_HAS_NUMBER.search(x)) for x in islice(_lines(s), _PROBE_ROWS)), _MANY_ROWS)
        for s in sheets
    ]
    chosen = counts.index(max(counts))
    if (full := counts.count(_MANY_ROWS)) > 1:
        # By number, since sheets are often named after patients.
        warn(f"{full} sheets hold numbers, and only sheet {chosen + 1} was read")
    return sheets[chosen]


def _lines(sheet: Any) -> Iterator[str]:
    sheet.reset_dimensions()  # some writers declare too few rows, which would be lost
    width = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        if number >= limits.MAX_SHEET_ROWS:
            raise TableError(f"a sheet has more than the limit of {limits.MAX_SHEET_ROWS} rows")
        line = "\t".join(map(_text, row)).rstrip("\t")
        cells = line.count("\t") + 1
        limits.check_columns(cells)
        limits.check_line(len(line))
        width = max(width, cells)
        yield line + "\t" * (width - cells) + "\n" if line else "\n"


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return _BREAKS.sub(" ", value)
    if isinstance(value, datetime) and value.year == 1900:  # a time of day that has passed midnight
        value = value - datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value)
