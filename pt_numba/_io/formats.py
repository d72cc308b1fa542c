"""Telling a file's format from its first bytes and its name."""

import re
from collections.abc import Callable
from pathlib import Path

from . import acq, ishne, mat, npy, wfdb
from .channels import Requests
from .foreign import BARE_SAMPLES, PACKED_OR_WIDE_TEXT, is_binary, refuse_if_foreign
from .recording import ReadError, Recording

Opener = Callable[[Path, Requests, float | None], Recording]

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".xlsx")

_HEAD_BYTES = 256
# A table of numbers can also open with "0" and spaces, but has no date and time at byte 168.
_EDF_HEAD = re.compile(rb"\xffBIOSEMI|0[ \0]{7}[^\n]{160}(?:[ \d]\d\D[ \d]\d\D..){2}", re.DOTALL)


def identify(path: Path) -> tuple[Opener, Path]:
    """The reader for what the user names, and the file to give it."""
    if not path.is_file():
        return wfdb.open_local, _header_of_record(path)
    suffix = path.suffix.lower()
    if suffix == ".hea":
        return wfdb.open_local, path
    if suffix == ".info" and path.with_suffix(".mat").is_file():
        return identify(path.with_suffix(".mat"))
    head = head_of(path)
    if not head:
        raise ReadError(path, "the file is empty")
    opener = by_content(head) or _BY_SUFFIX.get(suffix)
    if header_file := _header_of_file(path, opener):
        return wfdb.open_local, header_file
    if (
        not opener
        and suffix == ".dat"
        and b"\0" in head
        and not head.startswith(PACKED_OR_WIDE_TEXT)
    ):
        cause = "binary data, and no WFDB header (.hea) beside it names this file"
        raise ReadError(path, f"{cause}; {BARE_SAMPLES}")
    if not opener:
        refuse_if_foreign(path, head)
    return opener or _open_table, path


def head_of(path: Path) -> bytes:
    """Enough of a file to tell its format."""
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES)


def by_content(head: bytes) -> Opener | None:
    """The reader for a file that says what it is."""
    if head.startswith((ishne.MAGIC, ishne.ANNOTATION_MAGIC)):
        return ishne.open_ishne
    if head.startswith(npy.MAGIC):
        return npy.open_npy
    if head.startswith(mat.MAGIC) and head[126:128] in (b"IM", b"MI"):
        return mat.open_mat
    return _open_edf if _EDF_HEAD.match(head) else None


def _header_of_record(path: Path) -> Path:
    """What is no file can only be the name of a WFDB record."""
    header_file = Path(f"{path}.hea")
    if header_file.is_file():
        return header_file
    if path.is_dir():
        raise ReadError(path, "it is a folder, not a recording")
    raise ReadError(path, "not a regular file" if path.exists() else "no such file or WFDB record")


def _header_of_file(path: Path, opener: Opener | None) -> Path | None:
    """The header of the WFDB record that this signal or annotation file is part of."""
    is_mat = opener is mat.open_mat
    if (opener and not is_mat) or path.suffix.lower() in TABLE_SUFFIXES:
        return None
    sibling = path.with_suffix(".hea")
    if sibling.is_file() and _describes(sibling, path):
        return sibling
    if is_mat:
        return None
    headers = sorted(path.parent.glob("*.hea"))
    owners = [header for header in headers if path.name in wfdb.files_named_by(header)]
    if len(owners) > 1:
        names = ", ".join(owner.name for owner in owners)
        raise ReadError(path, f"several WFDB records use this file; give one of {names}")
    return owners[0] if owners else None


def _describes(header_file: Path, path: Path) -> bool:
    """A copied header may name another signal file, which must not be read in place of this one.

    Annotation files are named nowhere, and a damaged header is reported rather than passed over.
    """
    signal_files = {n for n in wfdb.files_named_by(header_file) if not n.endswith(".hea")}
    is_signal = path.suffix.lower() in (".dat", ".mat")
    return path.name in signal_files or not signal_files or not is_signal


def _open_edf(path: Path, requests: Requests, rate: float | None) -> Recording:
    from .edf import EdfRecording

    return EdfRecording(path, requests, rate)


def _open_table(path: Path, requests: Requests, rate: float | None) -> Recording:
    from .table.reader import open_table

    try:
        return open_table(path, requests, rate)
    except ReadError as error:
        if is_binary(path):
            cause = "unknown format: it is neither a known ECG file nor a text table"
            raise ReadError(path, f"{cause}; {BARE_SAMPLES}") from error
        raise


# For a file that does not say what it is, so that its own reader tells what is wrong with it.
_BY_SUFFIX: dict[str, Opener] = {
    ".edf": _open_edf,
    ".bdf": _open_edf,
    ".mat": mat.open_mat,
    ".acq": acq.AcqRecording,
    ".npy": npy.open_npy,
}
