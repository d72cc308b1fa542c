"""A signal together with the right answer for it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

Span = tuple[float, float]
"""Start and stop in seconds, half-open."""


@dataclass(frozen=True, eq=False)
class Scenario:
    """`reference` is in samples; every span is in seconds, so that it survives resampling."""

    name: str
    signal: np.ndarray
    rate: float
    reference: np.ndarray
    kind: str = ""
    """Filled in by the catalogue."""
    options: dict[str, Any] = field(default_factory=dict)
    """Keywords for `detect`."""
    forgiven: tuple[Span, ...] = ()
    """A false or missed beat here is no fault."""
    unusable: tuple[Span, ...] = ()
    """Must be reported as unusable from end to end."""
    noisy: tuple[Span, ...] = ()
    """Must be reported as unusable for the most part: noise has no sharp edges."""
    doubtful: tuple[Span, ...] = ()
    """May be reported as unusable. Whatever lies in none of these three must not be."""
    window_s: float = 0.15
    """How far a mark may lie from its reference."""
    wobble_s: float | None = None
    """If set, how far a mark may stray from the usual place of the marks within their beats."""

    @property
    def usable(self) -> np.ndarray:
        """True at each sample that must not be reported as unusable."""
        return ~self.mask(self.unusable + self.noisy + self.doubtful)

    def mask(self, spans: tuple[Span, ...]) -> np.ndarray:
        """True at each sample within one of `spans`."""
        inside = np.zeros(len(self.signal), bool)
        for start, stop in spans:
            inside[max(round(start * self.rate), 0) : max(round(stop * self.rate), 0)] = True
        return inside


def widen(span: Span, by_s: float) -> Span:
    return span[0] - by_s, span[1] + by_s
