"""Lets pickles of earlier releases load: they name modules that have since moved."""

import sys
from types import ModuleType, SimpleNamespace

from ._api import detector, review
from ._detect import plausibility


class Constants(SimpleNamespace):
    """The constants that a pickled `Stages` carries, whichever fields they had then."""


class Settings(SimpleNamespace):
    """The settings that a pickled `Stages` carries, read as its picture reads a `Method`."""

    @property
    def floor(self) -> float:
        return float(self.weights.least_size)


_MOVED: dict[str, dict[str, object]] = {
    "_constants": {"Filters": Constants, "Times": Constants, "Weights": Constants},
    "_settings": {"Settings": Settings},
    "_detector": {"detect": detector.detect},
    "_plausibility": {"DetectionWarning": plausibility.DetectionWarning},
    "_detect.detector": {"detect": detector.detect},
    "_review": {"review": review.review},
    "_waves": {"delineate": review.delineate},
    "_core": {},
    "_core.detector": {"detect": detector.detect},
    "_core.plausibility": {"DetectionWarning": plausibility.DetectionWarning},
}


def allow() -> None:
    """Enter the old names where `pickle` looks for them."""
    for name, contents in _MOVED.items():
        module = ModuleType(f"{__package__}.{name}")
        vars(sys.modules.setdefault(module.__name__, module)).update(contents)
