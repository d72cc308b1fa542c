"""The one way from samples to labelled beats, for a file and for NeuroKit2 alike."""

from typing import Any

from .._beats import Beats
from .._data.source import Source
from .._detect.detector import Detector
from .._detect.plausibility import Doubts


def labelled_beats(source: Source, **options: Any) -> tuple[Beats, Doubts]:
    """The beats, and what calls for a look. Nothing is warned of. `options` are the detector's."""
    return Detector(source.sampling_rate, labels=True, **options)._read(source)
