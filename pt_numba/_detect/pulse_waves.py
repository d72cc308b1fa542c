"""Channels that follow the heart but are no ECG: blood pressure, or a plethysmogram.

Such a wave is smooth and regular, so it passes for the cleanest lead, and the beats are then timed
and sorted by it. But it has no sharp complex, and it rises only once the blood has arrived.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .._data.arrays import Array
from .._data.beats import BeatData
from .._data.options import PRESETS
from .._data.samples import Samples
from .._data.source import ArraySource, Source
from .plausibility import warn_of

# Times and frequencies are a human's.
_BEFORE_S, _AFTER_S = 0.4, 0.6  # round a peak, which may lie on either kind of wave
_MOST_BEATS, _FEWEST_BEATS = 48, 8
_HIGHEST_HZ = 30.0  # under the mains and most noise
_POINTS = 128  # to a cut, once it holds no more than that
_BLUNT_HZ = 8.0  # the mean frequency of a pulse's slope lies under this, and few complexes' do
_SMOOTH_HZ = 4.5  # and only flutter is as slow as this
_COMPLEX_S = 0.12
_STILL = 0.5  # of its steepest slope: during the complex, a pulse only ebbs
_LEAST_REPEATED = 0.2  # of the energy. Noise and drift keep no time with the heart
_CHUNK = 2**18  # samples


class PulseFinder:
    """A `Source` that keeps the signal round a few beats as it passes."""

    def __init__(self, source: Source, beats: BeatData) -> None:
        self.sampling_rate, self.length, self._source = source.sampling_rate, source.length, source
        self._rate = source.sampling_rate * PRESETS[beats.preset].scale
        self._width = round((_BEFORE_S + _AFTER_S) * self._rate)
        starts = beats.peaks - round(_BEFORE_S * self._rate)
        starts = starts[(starts >= 0) & (starts + self._width <= beats.length)]
        self._starts = starts[:: len(starts) // _MOST_BEATS + 1]
        self._cuts: Array | None = None  # leads x beats x time

    def chunks(self) -> Iterator[Samples]:
        first = 0
        for chunk in self._source.chunks():
            if chunk.shape[1] > 1:
                self._keep(chunk, first)
            first += len(chunk)
            yield chunk

    def _keep(self, chunk: Samples, first: int) -> None:
        if self._cuts is None:
            self._cuts = np.full((chunk.shape[1], len(self._starts), self._width), np.nan)
        starts = self._starts - first
        for beat in np.flatnonzero((starts < len(chunk)) & (starts > -self._width)):
            start = starts[beat]
            part = _as_floats(chunk[max(start, 0) : start + self._width])
            self._cuts[:, beat, max(-start, 0) :][:, : len(part)] = part.T

    def leads(self) -> list[int]:
        """Those that are pulse waves, once the source has been read."""
        if self._cuts is None or len(self._starts) < _FEWEST_BEATS:
            return []
        with np.errstate(all="ignore"):  # of gaps and flat lines, which leave NaN
            return np.flatnonzero(_are_pulses(np.diff(self._cuts, axis=2), self._rate)).tolist()


def _mean_hz(spectra: Array, hertz: Array) -> Array:
    """The root mean square of the frequency; 0 without a signal."""
    energies = np.abs(spectra) ** 2
    return np.asarray(np.nan_to_num(np.sqrt((energies * hertz**2).sum(-1) / energies.sum(-1))))


def _are_pulses(slopes: Array, rate: float) -> Array:
    """Of leads x beats x time. The peaks may lie on a pulse, so the sharpest lead aligns them."""
    hertz = np.fft.rfftfreq(slopes.shape[2], 1 / rate)
    hertz = hertz[hertz <= _HIGHEST_HZ]
    ends = np.minimum(4 * np.hanning(slopes.shape[2]), 1)  # an abrupt one would count as sharp
    spectra = np.fft.rfft(slopes / np.abs(slopes).max(axis=2, keepdims=True) * ends)
    spectra = spectra[..., : len(hertz)]
    spectra = np.nan_to_num(spectra / np.linalg.norm(spectra, axis=2, keepdims=True))
    times = np.arange(_POINTS) * slopes.shape[2] / rate / _POINTS
    near = np.minimum(times, times[-1] + times[1] - times) <= _COMPLEX_S / 2
    powers = np.fft.irfft(spectra, _POINTS) ** 2
    guide = np.median(powers.max(axis=2) * _mean_hz(spectra, hertz), axis=1).argmax()
    envelopes = np.fft.irfft(np.fft.rfft(powers[guide]) * np.fft.rfft(near), _POINTS)
    shifts = np.exp(2j * np.pi * hertz * times[envelopes.argmax(axis=1), None])
    means = (spectra * shifts).mean(axis=1)
    repeated, sharpness = (np.abs(means) ** 2).sum(axis=1), _mean_hz(means, hertz)
    steepness = np.abs(np.fft.irfft(means, _POINTS))
    stirring = steepness[:, near].max(axis=1) / steepness.max(axis=1)
    late = (sharpness < _BLUNT_HZ) & (stirring < _STILL)
    # A monitor's filters can delay a plethysmogram's rise until the next complex.
    smooth = sharpness < min(_SMOOTH_HZ, sharpness[guide] / 2)
    pulses = (repeated >= _LEAST_REPEATED) & (late | smooth)
    return np.asarray(pulses)


def _as_floats(samples: Samples) -> Array:
    """A copy, with NaN in place of a mask."""
    return np.asarray(np.ma.filled(samples.astype(float), np.nan))


@dataclass(frozen=True, eq=False)
class WithoutLeads:
    """A `Source` in which some leads are missing throughout. The others keep their numbers."""

    source: Source
    leads: Sequence[int]

    @property
    def sampling_rate(self) -> float:
        return self.source.sampling_rate

    @property
    def length(self) -> int | None:
        return self.source.length

    def chunks(self) -> Iterator[Samples]:
        for chunk in self.source.chunks():
            for start in range(0, len(chunk), _CHUNK):
                part = _as_floats(chunk[start : start + _CHUNK])
                part[:, self.leads] = np.nan
                yield part


def pulse_words(name: str) -> str:
    return f"{name} looks like a pulse wave rather than an ECG, so it is left out"


def without_pulse_waves(source: ArraySource, beats: BeatData) -> Source:
    """Warns of each. The beats are the caller's, and stay."""
    if source.samples.shape[1] == 1:
        return source
    finder = PulseFinder(source, beats)
    for _ in finder.chunks():
        pass
    leads = finder.leads()
    for lead in leads:
        words = pulse_words(f"column {lead} of the ECG")
        warn_of({"pulse": f"{words}. If it was used to detect the beats, detect again without it"})
    return WithoutLeads(source, leads) if leads else source
