"""Beats that a user hands in: a beat table, or a WFDB annotation file."""

from pathlib import Path

from ..formats import TABLE_SUFFIXES
from ..recording import ReadError, Recording, reading
from .marks import Marks

__all__ = ["Marks", "read_supplied"]


def read_supplied(path: Path, recording: Recording) -> Marks:
    """The marks in a file, in the samples of a recording."""
    with reading(path):
        if not path.is_file():
            raise ReadError(path, "no such file of beats")
        # wfdb is slow to import, and a table does not need it.
        if path.suffix.lower() in (*TABLE_SUFFIXES, ".xls", ".ods"):
            from .table import read_table

            return read_table(path, recording.sampling_rate)
        from .annotations import read_annotations

        return read_annotations(path, recording)
