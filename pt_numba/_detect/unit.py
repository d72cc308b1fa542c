"""Brings a recording in an extreme unit into float32's range by a power of two.

That changes no peak. Only the recording's opening decides whether it is needed, so what comes
later, such as the tail of a filtered gap, cannot change what came before.
"""

import math

import numpy as np

from .._data.samples import Samples

_ORDINARY = 2.0**60  # magnitudes within this factor of 1 leave float32 room on both sides
# Scaled samples are kept small, so that whatever ordinary signal follows them is never masked.
_SCALED_EXPONENT = -50
_HIGHEST, _LOWEST = 2.0**-10, 2.0**-90
_PROBE_SPACING = 61


def _sizes(samples: Samples) -> Samples:
    sizes = np.abs(samples, dtype=np.float64)
    return np.where(sizes < math.inf, sizes, 0.0)


def _exponent_for(size: float) -> int:
    return 0 if 1 / _ORDINARY < size < _ORDINARY else math.frexp(size)[1] - _SCALED_EXPONENT


class Unit:
    """The powers of two for one lead. Blocks must come in order, overlapping by over 3 s."""

    def __init__(self, second: int) -> None:
        self._second = second  # in samples
        self._ordinary = False
        self._changes: list[tuple[int, int]] = []  # from a sample on, an exponent

    @property
    def is_extreme(self) -> bool:
        """Whether the latest samples had to be scaled."""
        return bool(self._changes and self._changes[-1][1])

    def scaled(self, samples: Samples, start: int) -> Samples:
        """A block that begins at the recording's sample `start`."""
        changes = self._changes or ([] if self._ordinary else self._opening(samples, start))
        if changes:
            while change := self._next_change(samples, start, *changes[-1]):
                changes.append(change)
            while len(changes) > 1 and changes[1][0] <= start:
                del changes[0]
            edges = [at - start for at, _ in changes[1:]]
            samples = samples.astype(np.float64)
            with np.errstate(over="ignore", under="ignore"):
                for part, (_, exponent) in zip(np.split(samples, edges), changes, strict=True):
                    np.ldexp(part, -exponent, out=part)
        return samples

    def _opening(self, samples: Samples, start: int) -> list[tuple[int, int]]:
        """Judge by the first second that is not all zero or missing, once it has come in full."""
        probes = (samples.item(k * self._second // 4 % len(samples)) for k in range(4))
        if samples.dtype.kind == "i" or all(1 / _ORDINARY < abs(p) < _ORDINARY for p in probes):
            self._ordinary = len(samples) >= self._second
            return []
        if not _sizes(samples[::-_PROBE_SPACING]).any():  # a flat day must not be searched in full
            return []
        sizes = _sizes(samples)
        first = int(np.argmax(sizes > 0))
        opening = sizes[first : first + self._second]
        exponent = _exponent_for(np.quantile(opening[opening > 0], 0.9, method="higher"))
        changes = [(start + first + self._second, exponent)] if exponent else []
        if len(opening) == self._second:
            self._changes, self._ordinary = changes, not changes
        return changes

    def _next_change(
        self, samples: Samples, start: int, since: int, exponent: int
    ) -> tuple[int, int] | None:
        """Change at once for a sample that is too large, and after 3 s of none large enough."""
        skipped = max(since - start, 0)
        sizes = _sizes(samples[skipped:])
        with np.errstate(over="ignore", under="ignore"):
            scaled = np.ldexp(sizes, -exponent)
        at = np.arange(len(sizes), dtype=np.int32)
        waited = at - np.maximum.accumulate(np.where(scaled > _LOWEST, at, 0))
        high = scaled > (_HIGHEST if exponent else _ORDINARY)
        due = np.flatnonzero(high | ((waited > 3 * self._second) & (sizes > 0)))
        return (start + skipped + int(due[0]), _exponent_for(sizes[due[0]])) if len(due) else None
