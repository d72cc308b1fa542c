"""The one way from samples to reviewed beats, for a file and for NeuroKit2 alike."""

from collections.abc import Callable
from typing import Any

from .._beats import Beats
from .._data.source import Source
from .._detect.detector import Detector
from .._detect.plausibility import Doubts, span_doubts
from .._review import review_source


def reviewed_beats(
    source: Source, correct: Callable[[Beats], Beats] | None = None, /, **options: Any
) -> tuple[Beats, Doubts]:
    """Detect, let `correct` put other beats in their place, and review. Nothing is warned of.

    The source is read twice. `options` are the detector's.
    """
    detector = Detector(source.sampling_rate, **options)
    beats, doubts = detector._read(source)
    if correct:
        beats = correct(beats)
        doubts |= span_doubts(
            detector._settings, beats.unusable, beats.unusable_kinds, beats.length
        )
    return review_source(source, beats, keep_labels=True, threads=options.get("threads")), doubts
