"""The P waves in long intervals, for telling AV block. Times are a human heart's."""

import numpy as np

from .._data.arrays import Array
from .._data.table import MOST_P_WAVES
from .._detect.taps import smoothing_taps
from .._kernels.labels.atria import GUARD, band_pass, find_waves, learn_template
from .._kernels.labels.skips import steepest_slopes
from .batches import StepBlock
from .plan import Plan
from .skips import COMPLEX_S, HIDDEN

# An interval is searched if it is slow, or long beside a neighbour. In a shorter one a blocked
# P wave would lie in the T wave.
_SLOW_S, _LONG_S, _LONG, _LONGEST_S = 1.0, 0.85, 1.35, 3.5
_PREMATURE = 0.8  # of the interval before
_QT_S = 0.4  # at 60 bpm. The T wave's peak, which can look like a P wave, lies well before
_LEAD_IN_S, _QRS_S = 0.1, 0.06  # filtered before the search begins, and left out before the mark
_SMOOTHING_S, _WAVE_S = 0.016, 0.13
_EXAMPLES = 16  # intervals that a block's template is made from
_MOST_ALIKE, _LEAST_ALIKE = 2 / 3, 1 / 3  # of them. With fewer there is no P wave to be seen
_CUT_STEPS = 3


class Atria:
    """`p_waves_s`: the seconds from the last few P waves of an interval to the beat that ends it,
    or 0. The interval before a long one is searched too, to tell whether a P wave is on time."""

    def __init__(self, gaps: Array, plan: Plan) -> None:
        """`gaps` is the samples from each beat to the next."""
        rr = np.r_[np.inf, gaps * plan.sample_s, np.inf].astype(np.float32)
        own, shorter = rr[1:-1], np.minimum(rr[:-2], rr[2:])
        long = (own >= _SLOW_S) | ((own >= _LONG_S) & (own > _LONG * shorter))
        # Nor is the pause after a lone premature beat. Every second interval may be long in block.
        earlier = np.roll(rr, 1)[:-2]
        long &= (rr[:-2] > _PREMATURE * earlier) | (earlier > 0.9 * own)
        at = np.flatnonzero((long | np.roll(long, -1)) & (own < _LONGEST_S))
        quiet_s = own[at] - _QT_S * np.cbrt(np.minimum(own[at], rr[at])) - _QRS_S
        self._ends, quiet_s = at[quiet_s > 0] + 1, quiet_s[quiet_s > 0]
        self._counts, self._rate = np.ceil(quiet_s * plan.rate).astype(np.int64), plan.rate
        self._taps = _taps(plan.rate)
        self._room = np.empty(round(_LONGEST_S * plan.rate) + 4 * GUARD, np.float32)
        self.p_waves_s = np.zeros((len(gaps) + 1, MOST_P_WAVES), np.float16)

    def look_into(self, block: StepBlock) -> StepBlock:
        """Search the intervals that end in a block, and hand it on."""
        own = slice(*self._ends.searchsorted([block.beats.start, block.beats.stop]))
        if own.stop == own.start:
            return block
        ends, counts, margin = self._ends[own], self._counts[own], round(_QRS_S * self._rate)
        band, stops = self._band(block, block.places[ends - block.beats.start] - margin, counts)
        if learnt := self._template(band, stops, counts):
            places = np.zeros((len(ends), MOST_P_WAVES), np.float32)
            find_waves(band, stops - counts, stops, *learnt, self._room, places)
            self.p_waves_s[ends] = (places + margin * (places > 0)) / self._rate
            self._drop_missed_beats(block, ends, counts + margin)
        return block

    def _drop_missed_beats(self, block: StepBlock, ends: Array, backs: Array) -> None:
        """The P wave of a beat that the detector has missed comes on time too."""
        several = np.flatnonzero(self.p_waves_s[ends, 1].view(np.uint16))
        ends, backs, slopes = ends[several], backs[several], np.empty((2, len(several)), np.float32)
        places, clear = block.places[ends - block.beats.start], np.zeros(len(ends), bool)
        for steps in block.leads if len(ends) else ():
            steepest_slopes(steps, places, backs, round(COMPLEX_S * self._rate), slopes)
            clear |= slopes[0] < HIDDEN * slopes[1]
        self.p_waves_s[ends[~clear]] = 0

    def _template(self, band: Array, stops: Array, counts: Array) -> tuple[Array, Array] | None:
        """The P wave and the leads' weights. It is sought before the complexes, and if it is not
        there, as in complete block, anywhere well after the T wave."""
        width = min(round(_WAVE_S * self._rate), GUARD - 1) | 1
        roomy = np.flatnonzero(counts > 2 * width)
        roomy = roomy[:: len(roomy) // _EXAMPLES + 1] if len(roomy) else np.array([counts.argmax()])
        stops, quiet = stops[roomy], np.maximum(counts[roomy] - 3 * width // 2, counts[roomy] // 2)
        waves = np.empty((len(roomy), len(band), width), np.float32)

        def learn(firsts: Array, stops: Array) -> tuple[float, tuple[Array, Array]]:
            template, weights = np.empty_like(waves[0]), _lead_weights(band)
            alike = learn_template(band, firsts, stops, waves, template, weights)
            return alike / len(waves), (template, weights)

        share, leading = learn(stops - np.minimum(quiet, 2 * width), stops)
        # A wave that the end of the stretch cuts off may be the onset of a wide complex.
        is_cut = not leading[0][:, -_CUT_STEPS:].any()
        if share > _MOST_ALIKE and not is_cut:
            return leading
        firsts = stops - quiet
        free_share, free = learn(firsts, np.maximum(stops - is_cut * width // 2, firsts + 1))
        if free_share > _LEAST_ALIKE:
            return free
        return leading if share > 0.5 else None

    def _band(self, block: StepBlock, ends: Array, counts: Array) -> tuple[Array, Array]:
        """The curvature of each stretch, in which a P wave stands out, and where each stops."""
        counts = np.minimum(counts + round(_LEAD_IN_S * self._rate), ends)
        edges = np.concatenate([[0], np.cumsum(counts + GUARD)])
        band = np.empty((len(block.leads), edges[-1] + 2 * GUARD), np.float32)
        band[:, :GUARD] = band[:, edges[-1] :] = 0
        for steps, row in zip(block.leads, band, strict=True):
            band_pass(steps, ends - counts, edges, self._taps, self._room, row)
        return band, edges[1:]


def _taps(rate: float) -> Array:
    """On steps they give the smoothed curvature."""
    return np.gradient(smoothing_taps(rate, _SMOOTHING_S)).astype(np.float32)


def _lead_weights(band: Array) -> Array:
    """The inverse of each lead's noise. A lead that is off has none, and gets no weight."""
    if len(band) == 1:
        return np.ones(1, np.float32)
    power = np.sort(np.square(band[:, :: band.shape[1] // 256 | 1]))
    noises = power[:, 2 * power.shape[1] // 3]
    return np.asarray((noises > 0) / (noises + np.float32(1e-20)))
