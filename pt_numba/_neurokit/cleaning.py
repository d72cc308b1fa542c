"""A zero-phase filter that keeps the P, QRS and T waves, for delineation and plots."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import signal

from .._data.options import PRESETS
from .._data.samples import as_samples
from .._detect.memory import aligned
from .._detect.settings import Settings
from .._kernels import cleaning as kernels
from .._kernels.grid import LANES

Samples = NDArray[np.float64]

# The band of a human ECG monitor, which a preset scales. The lower edge lies under the slowest
# usual heart rate, so that T waves keep their shape.
_LOW_HZ, _HIGH_HZ = 0.5, 40.0
_MAINS_HZ = (50.0, 60.0)
_CACHED = 2**16  # samples that stay in the cache from one pass over them to the next


def clean(ecg: ArrayLike, settings: Settings) -> tuple[Samples, int]:
    """Return the filtered signal, which is finite, and how many samples were missing.

    Long gaps and flat lines become exact zeros, which the detector still reports. The stretches
    between them are filtered apart, so that the step at a gap's edge cannot ring.
    """
    leads = as_samples(ecg, "ecg_signal")
    if leads.shape[1] != 1:
        raise ValueError(f"ecg_signal must be one lead to be cleaned, got shape {leads.shape}")
    rate, scale = settings.sampling_rate, PRESETS[settings.preset].scale
    both_ways = _Filter(_design(rate, _LOW_HZ / scale, _HIGH_HZ / scale), rate * scale / _LOW_HZ)
    # One array holds the input and the output, which trails it by a run-up.
    room = aligned(len(leads) + both_ways.run_up + both_ways.overhang, np.float64)
    samples = room[both_ways.run_up :][: len(leads)]
    missing = _copy(leads[:, 0], samples)
    start, shortest = 0, math.ceil(settings.times.flat * scale * rate)
    while start < len(samples):
        stop, following = kernels.next_gap(samples, start, shortest)
        if missing:
            kernels.bridge(samples[start:stop])
        if stop > start:
            both_ways.apply(room[start:], stop - start)
        room[stop:following], start = 0.0, following
    return room[: len(leads)], missing


def _copy(lead: NDArray[Any], samples: Samples) -> int:
    """With NaN for each missing sample. Returns how many those are."""
    missing = 0
    for start in range(0, len(lead), _CACHED):
        given, part = lead[start : start + _CACHED], samples[start : start + _CACHED]
        part[:] = given
        if np.ma.is_masked(given) or not np.isfinite(part).all():
            holes = ~np.isfinite(part) | np.ma.getmask(given)
            part[holes], missing = np.nan, missing + int(holes.sum())
    return missing


def _design(rate: float, low: float, high: float) -> Samples:
    sections = [signal.butter(2, low, "highpass", fs=rate, output="sos")]
    if high < 0.45 * rate:
        sections.append(signal.butter(4, high, "lowpass", fs=rate, output="sos"))
    # Within the pass band a notch would make each QRS complex ring, so mains stays there.
    for mains in _MAINS_HZ:
        if high < mains < rate / 2:
            sections.append(signal.tf2sos(*signal.iirnotch(mains, 10, fs=rate)))
    return np.vstack(sections)


class _Filter:
    """Filters a stretch that is mirrored at both ends, a piece at a time.

    A mirror keeps the baseline where a stretch ends inside a QRS complex.
    """

    def __init__(self, sections: Samples, period: float) -> None:
        """`period` is that of the band's lower edge, in samples."""
        self._gain = float(sections[:, 0].prod()) ** 2  # of both ways
        self._sections = np.column_stack([sections[:, 1] / sections[:, 0], -sections[:, 4:]])
        self._memory = aligned(4 * LANES * len(sections), np.float64).reshape(len(sections), -1)
        self._rows = np.empty(0)
        # The high-pass settles in two periods. After four, some billionths of its start are left.
        self._padding, self.run_up = round(2 * period), _in_tiles(4 * period)
        self.overhang = self.run_up + LANES * kernels.TILE  # what is read beyond a stretch

    def apply(self, room: Samples, length: int) -> None:
        """Filter the stretch that starts a run-up into `room`, and move it to the start."""
        run_up, stop = self.run_up, self.run_up + length
        samples, beyond = room[run_up:stop], room[stop : stop + self.overhang]
        following = beyond.copy()
        room[:run_up] = self._mirrored(samples, np.arange(-run_up, 0))
        beyond[:] = self._mirrored(samples, length + np.arange(len(beyond)))
        longest = _in_tiles(max(_CACHED / 2, 2 * run_up))
        for start in range(0, length, LANES * longest):
            part = min(longest, _in_tiles((length - start) / LANES))
            if len(self._rows) < (size := LANES * (part + 2 * run_up)):
                self._rows = aligned(size, np.float64)
            end, rows = stop + self._padding - start, self._rows[:size]
            kernels.filter_both_ways(
                room[start:], part, end, self._gain, self._sections, self._memory, rows
            )
        beyond[:] = following

    def _mirrored(self, samples: Samples, places: NDArray[np.int64]) -> Samples:
        """The samples at places outside the stretch. Beyond the padding, its last value holds."""
        last = len(samples) - 1
        places = np.clip(places, -self._padding, last + self._padding) % max(2 * last, 1)
        mirrored: Samples = samples[last - np.abs(places - last)]
        return mirrored


def _in_tiles(count: float) -> int:
    return math.ceil(count / kernels.TILE) * kernels.TILE
