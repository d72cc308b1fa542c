"""A beat as the network sees it: slopes in two bands, in frames of 8 ms of a human heart."""

from functools import lru_cache

import numpy as np

from .._data.arrays import Array
from .._detect.label_plan import step_rate
from .._detect.plan import grid_for
from .._detect.settings import make_settings
from .._detect.taps import without_mains
from .._kernels.grid import WIDE
from .._kernels.wave_shapes import COMPLEX, PEAK, normalise
from .._kernels.waves import BANDS, FRAMES, RIM, resample

FRAME_S = 0.008
_BANDS_HZ = (62.0, 24.0)  # where each has fallen to nothing: for the QRS complex, and for P and T
_COMPLEX = slice(RIM + PEAK - COMPLEX, RIM + PEAK + COMPLEX + 1)
_GAINS = np.tile(np.array([16, 40], np.float32), WIDE // BANDS)  # bring a P wave's slope to about 1


class Framing:
    """From the detector's steps to frames, for one rate and preset."""

    def __init__(self, sampling_rate: float, preset: str) -> None:
        settings = make_settings(sampling_rate, preset, "holter", {})
        self.grid, rate = grid_for(settings), step_rate(settings)
        self.step_samples = self.grid.group / self.grid.upsampling
        self.frame_samples = FRAME_S * rate * self.step_samples
        # A step is the rise that ends at it, so it lies half a step early.
        places = (np.arange(-RIM, FRAMES + RIM) - PEAK) * FRAME_S * rate + 0.5
        starts = np.floor(places).astype(np.int64) - WIDE // 2 + 1
        delays = (starts + np.arange(WIDE)[:, None] - places) / rate
        turns = 2 * delays[..., None] * _BANDS_HZ
        bells = np.sinc(turns) + (np.sinc(turns - 1) + np.sinc(turns + 1)) / 2
        taps = without_mains(bells.reshape(WIDE, -1), rate)
        self._taps = (taps / taps.sum(axis=0)).T.astype(np.float32).ravel()
        self._starts = np.repeat(starts, BANDS)
        self.reach = np.arange(starts[0], starts[-1] + WIDE)  # the steps that are read, from a peak

    def slopes(self, steps: Array, places: Array) -> Array:
        """Beats x (frames x bands), from a lead's steps and the places of the peaks in them."""
        slopes = np.empty((len(places), len(self._starts)), np.float32)
        resample(steps, places, self._starts, self._taps, slopes)
        return slopes

    def middles(self, peaks: Array) -> Array:
        """Of each peak's step, in samples."""
        group, upsampling = self.grid.group, self.grid.upsampling
        return np.asarray((self.grid.step_of(peaks) * group + (group + 1) / 2) / upsampling - 1)

    def first_samples(self, peaks: Array) -> Array:
        """Where each peak's first frame lies."""
        return self.middles(peaks) - PEAK * self.frame_samples


framing_for = lru_cache(maxsize=64)(Framing)


def steepest(slopes: Array) -> Array:
    """Each complex's steepest slope; 1 on a flat line."""
    sizes = np.abs(slopes[:, ::BANDS][:, _COMPLEX].T, order="C").max(axis=0)
    return np.where(sizes == 0, 1, sizes)


def normalised(slopes: Array) -> tuple[Array, Array]:
    """The beats without unit or polarity, and the network's input."""
    upright, features = np.empty(slopes.shape, np.float32), np.empty(slopes.shape, np.int16)
    normalise(np.ascontiguousarray(slopes, np.float32), _GAINS, upright, features)
    return upright, features
