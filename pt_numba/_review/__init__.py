"""Judging any beats beside the whole recording. `docs/labels.md` explains the method."""

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from .._beats import Beats
from .._data.options import check_labels, check_threads
from .._data.samples import as_samples
from .._data.source import ArraySource, Source

if TYPE_CHECKING:
    from .batches import Watch


def review(
    ecg: ArrayLike, beats: Beats, keep_labels: bool = False, threads: int | None = None
) -> Beats:
    """Label the beats, time them between samples, sort them by shape and rate their quality.

    Args:
        ecg: The recording that the beats belong to: one lead, or samples x leads, as for `detect`.
        beats: From `detect`, or a `Beats` made of another detector's marks or of corrected ones.
        keep_labels: Whether the labels of `beats` stay. Those that are "" are filled in.
        threads: The most threads to use. The result does not depend on it.

    Returns:
        A new `Beats` with the same peaks, and with `labels`, `times`, `families` and `quality`.

    Raises:
        TypeError, ValueError: For a bad argument, or an ECG of another length than the beats'.
    """
    return review_source(source_for(ecg, beats), beats, keep_labels=keep_labels, threads=threads)


def review_source(
    source: Source,
    beats: Beats,
    *,
    keep_labels: bool = False,
    threads: int | None = None,
    watch: "Watch | None" = None,
) -> Beats:
    """As `review`. The source is read once, in memory that grows only with the beats."""
    keep_labels, threads = check_labels(keep_labels, "keep_labels"), check_threads(threads)
    check_rate(source, beats)
    from .verdict import judge  # only now, to keep `import pt_numba` quick

    return judge(source, beats, keep_labels, threads, watch)


def source_for(ecg: ArrayLike, beats: Beats) -> Source:
    """Check the arguments `ecg` and `beats`."""
    if not isinstance(beats, Beats):
        raise TypeError(
            f"beats must be a Beats, got {type(beats).__name__}: for bare peaks, pass "
            "Beats(peaks, [], sampling_rate, len(ecg))"
        )
    return ArraySource(as_samples(ecg, "ecg"), beats.sampling_rate)


def check_rate(source: Source, beats: Beats) -> None:
    """The beats must count the source's samples."""
    if abs(source.sampling_rate / beats.sampling_rate - 1) > 1e-6:
        raise ValueError(
            f"the ECG is sampled at {source.sampling_rate:g} Hz, but the beats were found at "
            f"{beats.sampling_rate:g} Hz"
        )
