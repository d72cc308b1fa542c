"""Reading ECG files in chunks, whatever their format."""

from collections.abc import Sequence
from pathlib import Path

from . import wfdb
from .formats import identify
from .recording import RateError, ReadError, Recording, reading
from .search import find_recordings
from .wfdb.folder import REMOTE_PREFIX

__all__ = ["ReadError", "Recording", "find_recordings", "is_remote", "open_recording"]


def open_recording(
    source: Path | str,
    *,
    channels: Sequence[str | int] | None = None,
    sampling_rate: float | None = None,
) -> Recording:
    """Open a file, a WFDB record by its name, or `physionet:DATABASE/RECORD`.

    Without `channels`, every ECG channel is read. `sampling_rate` replaces the file's own.
    """
    try:
        with reading(source):
            if is_remote(source):
                return wfdb.open_remote(str(source), channels, sampling_rate)
            opener, path = identify(Path(source))
            return opener(path, channels, sampling_rate)
    except RateError as error:
        raise ReadError(error.source, f"{error.cause}; give --sampling-rate HZ") from error


def is_remote(source: Path | str) -> bool:
    """Only this spelling goes to the network, so a mistyped path never does."""
    return str(source).startswith(REMOTE_PREFIX)
