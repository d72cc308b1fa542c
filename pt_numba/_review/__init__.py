"""Judging any beats beside the whole recording. `docs/labels.md` explains the method."""

from typing import TYPE_CHECKING

from .._data.beats import BeatData
from .._data.source import Source

if TYPE_CHECKING:
    from .waveforms import WaveformKeeper


def review_source(
    source: Source,
    beats: BeatData,
    keep_labels: bool = False,
    threads: int | None = None,
    keeper: "WaveformKeeper | None" = None,
) -> BeatData:
    """As `review`. The source is read once, in memory that grows only with the beats.

    In that pass a `keeper` takes the signal round the beats that it wants.
    """
    check_rate(source, beats)
    from .table import reviewed  # only now, to keep `import pt_numba` quick

    return reviewed(source, beats, keep_labels, threads, keeper)


def check_rate(source: Source, beats: BeatData) -> None:
    """The beats must count the source's samples."""
    if abs(source.sampling_rate / beats.sampling_rate - 1) > 1e-6:
        raise ValueError(
            f"the ECG is sampled at {source.sampling_rate:g} Hz, but the beats were found at "
            f"{beats.sampling_rate:g} Hz"
        )
