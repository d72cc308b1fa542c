"""The samples that the page draws."""

import math

import numpy as np
from numpy.typing import NDArray

from .._data.beats import SAME_BEAT_S, BeatData
from .._io import Recording
from .errors import RefusedError

Floats = NDArray[np.float64]

# The corners of each display filter in hertz, for a human heart.
FILTERS = {"none": (0.0, math.inf), "baseline": (0.5, math.inf), "monitor": (0.5, 40.0)}
_MILLIVOLTS = {"v": 1e3, "mv": 1.0, "uv": 1e-3, "μv": 1e-3, "nv": 1e-6}
_MILLIVOLTS |= {"volt": 1e3, "volts": 1e3, "millivolts": 1.0, "microvolts": 1e-3}
_SETTLING_S = 3.0  # of the high-pass filter
_MAINS_HZ, _NOTCH_HZ = (50, 60), 1.5
_LONGEST_SEARCH_S = 60.0
_PROBES = 9


def millivolts(recording: Recording) -> list[float | None]:
    """In one unit of each lead, where the file says."""
    return [_MILLIVOLTS.get(unit.strip().casefold()) for unit in recording.units]


def read(recording: Recording, start: int, stop: int) -> Floats:
    """Samples x leads, NaN where there is none, as outside the recording."""
    samples = np.full((stop - start, len(recording.channels)), np.nan)
    there = recording.read(max(start, 0), max(stop, 0))
    samples[max(-start, 0) :][: len(there)] = np.where(np.isfinite(there), there, np.nan)
    return samples


def filtered(recording: Recording, start: int, stop: int, name: str, scale: float) -> Floats:
    """Without any shift of phase, so that marks stay on their waves."""
    if name == "none":
        return read(recording, start, stop)
    rate, (low, high) = recording.sampling_rate, FILTERS[name]
    margin = round(_SETTLING_S * scale * rate)
    samples = read(recording, start - margin, stop + margin)
    size, at = 1 << (len(samples) - 1).bit_length(), np.arange(len(samples))
    hertz = np.fft.rfftfreq(size, 1 / rate)
    response = (1 - 1 / (1 + (hertz * scale / low) ** 4)) / (1 + (hertz * scale / high) ** 8)
    for mains in _MAINS_HZ if math.isfinite(high) else ():
        response *= 1 - np.exp(-(((hertz - mains) / _NOTCH_HZ) ** 2))
    for lead in samples.T:
        if (known := ~np.isnan(lead)).any():
            whole = lead if known.all() else np.interp(at, at[known], lead[known])
            # The transform joins the two ends, and a step there would ring.
            level = whole - np.linspace(whole[0], whole[-1], len(whole))
            lead[known] = np.fft.irfft(np.fft.rfft(level, size) * response, size)[: len(at)][known]
    return samples[margin : len(samples) - margin]


def thinned(samples: Floats, step: int) -> Floats:
    """The lowest and highest of every `2 * step` samples, in their order, so no spike is lost."""
    if step == 1:
        return samples
    whole = len(samples) // (2 * step) * 2 * step
    bins = np.ascontiguousarray(samples[:whole].T).reshape(samples.shape[1], -1, 2 * step)
    places = np.sort(np.stack([bins.argmin(axis=2), bins.argmax(axis=2)], axis=2), axis=2)
    return np.take_along_axis(bins, places, axis=2).reshape(len(bins), -1).T


def centred(samples: Floats) -> Floats:
    """Each lead about its median, which also keeps a large offset out of float32."""
    for lead in samples.T:
        if len(known := lead[~np.isnan(lead)]):
            lead -= np.median(known[:: len(known) // 2000 + 1])
    return samples


def heights(recording: Recording, beats: BeatData) -> list[float]:
    """Of a usual complex in each lead, or 0."""
    reach = max(round(SAME_BEAT_S * beats.samples_per_s), 1)
    rows = np.linspace(0, len(beats.peaks) - 1, _PROBES).astype(int)
    places = beats.peaks[rows] if len(beats.peaks) else np.linspace(0, beats.length, _PROBES)
    parts = np.array([read(recording, int(at) - reach, int(at) + reach) for at in places])
    spreads = np.nan_to_num(np.fmax.reduce(parts, axis=1) - np.fmin.reduce(parts, axis=1))
    return list(map(float, np.median(spreads, axis=0)))


def peak_between(
    recording: Recording, beats: BeatData, start_s: float, stop_s: float, lead: int | None
) -> int:
    """The sample that stands out most from its surroundings, in one lead or in all together."""
    rate, reach = beats.sampling_rate, max(round(SAME_BEAT_S * beats.samples_per_s), 1)
    if stop_s - start_s > _LONGEST_SEARCH_S:
        raise RefusedError("The gap is too long to guess a beat in. Point at it instead.")
    start, stop = round(start_s * rate), round(stop_s * rate) + 1
    samples = read(recording, start - reach, stop + reach)[
        :, slice(None) if lead is None else [lead]
    ]
    # Against the level on either side, a slow T wave or a wandering baseline counts for little.
    rises = samples[reach:-reach] - (samples[: -2 * reach] + samples[2 * reach :]) / 2
    sizes = np.nansum(rises**2, axis=1)
    if not sizes.any():
        raise RefusedError("There is no signal there to put a beat on.")
    return start + int(sizes.argmax())
