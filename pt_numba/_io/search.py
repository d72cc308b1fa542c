"""Finding the recordings in a folder."""

import os
import re
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NoReturn

from . import ishne, wfdb
from .formats import TABLE_SUFFIXES, by_content, head_of
from .recording import reading

_SUFFIXES = (*TABLE_SUFFIXES, ".hea", ".dat", ".edf", ".bdf", ".ecg", ".mat", ".npy", ".acq")
# Hidden files, a spreadsheet's lock file, the notes that come with a database, and BIDS's tables.
_PASSED_OVER = re.compile(
    r"\..*|~\$.*|__MACOSX|(?i:readme|licen[cs]e|sha\d+sums|md5sums)\.txt"
    r"|(participants|sub-.+_(events|channels|electrodes|scans|sessions))\.tsv"
)


def find_recordings(folder: Path | str, tell: Callable[[str], None] = lambda _: None) -> list[Path]:
    """One path for each recording in a folder and its subfolders, linked ones too, sorted.

    A file that is named like a recording is listed even if it is damaged, so that it is reported.
    So is a link to nothing, which may be a folder on a drive that is not mounted.
    """
    found: list[Path] = []
    seen: set[Path] = set()
    above, tops = Path(os.path.realpath(folder)).parents, deque([Path(folder)])
    with reading(folder):
        # Links wait their turn, so that a folder that is reached twice goes by its own name.
        while tops:
            if (top := tops.popleft()).resolve() in above:
                tell(f"{top}: skipped: it links to a folder that holds all of {folder}")
            else:
                found += _recordings_under(top, seen, tops)
    return sorted(found)


def _recordings_under(top: Path, seen: set[Path], links: deque[Path]) -> Iterator[Path]:
    for parent, folders, names in os.walk(top, onerror=_raise):
        if (real := Path(parent).resolve()) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not _PASSED_OVER.fullmatch(name))
        links.extend(filter(Path.is_symlink, (Path(parent, name) for name in folders)))
        paths = [Path(parent, name) for name in names if not _PASSED_OVER.fullmatch(name)]
        yield from _recordings_among(paths)


def _raise(error: OSError) -> NoReturn:
    raise error


def _recordings_among(paths: list[Path]) -> Iterator[Path]:
    parts: set[str] = set()
    for header in (path for path in paths if path.suffix.lower() == ".hea"):
        named = wfdb.files_named_by(header) or {f"{header.stem}.mat"}
        parts |= {*named, f"{header.stem}.dat"} - {header.name}
    return (path for path in paths if path.name not in parts and _is_recording(path))


def _is_recording(path: Path) -> bool:
    if path.suffix.lower() in _SUFFIXES:
        return True
    try:
        if not path.exists():
            return True
        head = head_of(path) if path.is_file() else b""
    except OSError:
        return False
    return by_content(head) is not None and not head.startswith(ishne.ANNOTATION_MAGIC)
