"""From the pass over the signal to each beat's label, time, family and quality."""

import numpy as np

from .._data.arrays import Array
from .._data.beats import BeatData
from .._data.source import Source
from .._detect.settings import make_settings
from .._kernels.labels.layout import SAY
from .._kernels.labels.network import N, S, V
from . import context
from .batches import Watch
from .families import ALIKE, FEWEST, KIN, Matches, Shapes, join, numbered
from .reading import Reading, in_order
from .series import Groups

_LEAST_FIT = 0.7  # under this a beat has no family, and its lag means nothing
_SURE_FIT = 0.88  # under this noise can move a beat by several milliseconds
_RARE = 0.003  # of the beats
_LEAN = 0.3  # in log-odds: towards V, so that as many V beats are missed as are invented
_CARRIED = 5.0  # and against N within a supraventricular run, or against S in an animal's burst


def read(
    source: Source, beats: BeatData, threads: int | None, watch: Watch | None = None
) -> Reading:
    """The pass over the signal."""
    settings = make_settings(beats.sampling_rate, beats.preset, "holter", {})
    return Reading(source, beats, settings, threads, watch)


def _joined(reading: Reading, alike: float) -> Matches:
    templates = Shapes(*map(np.concatenate, zip(*reading.templates, strict=True)))
    counts = np.bincount(reading.slots, minlength=len(templates.slopes))
    return join(templates, counts, alike, reading.plan)


def aligned(reading: Reading, beats: BeatData) -> tuple[Array, Array]:
    """Each beat's place in samples, and each template's kin among those of all batches."""
    kin, slots, plan = _joined(reading, KIN), reading.slots, reading.plan
    lags = Groups(kin.slots[slots]).centred(reading.lags + kin.lags[slots])
    lags *= reading.fits > _LEAST_FIT
    return beats.peaks + in_order(lags / (plan.rate * plan.sample_s), reading.gaps), kin.slots


def _odds(reading: Reading, pace: context.Pace, human: bool) -> Array:
    """The network's totals. It sees only some beats, so a long run is judged as a whole too."""
    totals = context.weigh(context.features(reading, pace), reading.shown)
    totals[:, V] += _LEAN * totals[:, SAY]
    if human:
        run = pace.in_run(totals[:, S] > totals[:, N])
        totals[run, N] -= _CARRIED * totals[run, SAY]
    else:  # a burst of speed is no ectopy: the stream, too, must find the beat premature
        in_time = reading.totals[:, S] <= reading.totals[:, N]
        totals[in_time, S] = totals[in_time, N] - _CARRIED * totals[in_time, SAY]
    return totals


def _families(reading: Reading, kin: Array, chances: Array) -> Array:
    """A rare shape that is not ventricular is mostly a common one in noise. It joins its kin, or
    has no family."""
    groups, templates = _joined(reading, ALIKE).slots, Groups(reading.slots, len(kin))
    sizes = np.bincount(groups, templates.sizes)
    ventricular = np.bincount(groups, templates.sizes * templates.means(chances[V])) > sizes / 2
    rare = (sizes < min(max(_RARE * len(reading.slots), FEWEST), sizes.max())) & ~ventricular
    heads = np.full(kin.max() + 1, len(sizes))
    for template in np.argsort(sizes[groups], kind="stable"):
        if not rare[groups[template]] and not ventricular[groups[template]]:
            heads[kin[template]] = groups[template]
    groups = np.where(rare[groups], heads[kin], groups)[reading.slots]
    return numbered(groups, (groups < len(sizes)) & (reading.fits > _LEAST_FIT))


def _placed_surely(fits: Array, kin: Groups) -> Array:
    """Where all beats fit less well, as in a lead with steady muscle noise, less is asked."""
    least = np.clip(np.median(fits[:: len(fits) // 1000 + 1]) - 0.05, KIN, _SURE_FIT)
    return np.asarray((fits > least) & (kin.sizes >= min(FEWEST, kin.sizes.max()))[kin.numbers])
