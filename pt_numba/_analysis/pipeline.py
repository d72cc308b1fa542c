"""The one way from samples to reviewed beats, for a file and for NeuroKit2 alike."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .._beats import Beats
from .._data.source import Source
from .._detect.detector import Detector
from .._detect.plausibility import Doubts, span_doubts
from .._review import review_source

if TYPE_CHECKING:
    from .._review.batches import Watch


def reviewed_beats(
    source: Source,
    correct: Callable[[Beats], Beats] | None = None,
    watcher: Callable[[Beats], "Watch"] | None = None,
    /,
    **options: Any,
) -> tuple[Beats, Doubts]:
    """Detect, let `correct` put other beats in their place, and review. Nothing is warned of.

    The source is read twice, and `watcher` may look on at the second pass. `options` are the
    detector's.
    """
    detector = Detector(source.sampling_rate, **options)
    beats, doubts = detector._read(source)
    if correct:
        beats = correct(beats)
        doubts |= span_doubts(
            detector._settings, beats.unusable, beats.unusable_kinds, beats.length
        )
    watch, threads = watcher(beats) if watcher else None, options.get("threads")
    return review_source(source, beats, keep_labels=True, threads=threads, watch=watch), doubts
