"""Reading ECG files in chunks, whatever their format."""

from collections.abc import Sequence
from pathlib import Path

from pt_numba._io.recording import ReadError, Recording

__all__ = ["ReadError", "Recording", "find_recordings", "open_recording"]


def open_recording(
    source: Path | str,
    *,
    channels: Sequence[str | int] | None = None,
    sampling_rate: float | None = None,
) -> Recording:
    """Open a file and choose its ECG channels."""
    from pt_numba._io.table import open_table

    return open_table(Path(source), channels, sampling_rate)


def find_recordings(folder: Path | str) -> list[Path]:
    """One path for each recording in a folder."""
    return sorted(path for path in Path(folder).iterdir() if path.is_file())
