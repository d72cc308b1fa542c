"""From the pass over the signal to each beat's label, time, family and quality."""

import numpy as np

from .._data.arrays import Array
from .._data.beats import BeatData
from .._data.source import Source
from .._detect.settings import make_settings
from .._kernels.labels.layout import LEAD_WEIGHT
from .._kernels.labels.network import N, Q, S, V
from . import context
from .batches import Watch
from .families import FAMILY_FIT, FEWEST, GROUP_FIT, Matches, Shapes, join, numbered
from .reading import BeatFeatures, in_order
from .series import Groups, centred
from .shapes import sharpness_of
from .ventricular import Evidence, in_ventricular_run

_LEAST_FIT = 0.7  # under this a beat has no family, and its lag means nothing
_SURE_FIT = 0.88  # under this noise can move a beat by several milliseconds
_RARE = 0.003  # of the beats
_V_BIAS = 0.3  # in logits: towards V, so that as many V beats are missed as are invented
_RULE_BIAS = 2.0  # by which V leads in a ventricular run: a probability of nearly 0.9
_RUN_BIAS = 5.0  # and against N within a supraventricular run, or against S in an animal's burst


def read(
    source: Source, beats: BeatData, threads: int | None, watch: Watch | None = None
) -> BeatFeatures:
    """The pass over the signal."""
    settings = make_settings(beats.sampling_rate, beats.preset, "holter", {})
    return BeatFeatures(source, beats, settings, threads, watch)


def _joined(measured: BeatFeatures, alike: float) -> Matches:
    templates = Shapes(*map(np.concatenate, zip(*measured.templates, strict=True)))
    counts = np.bincount(measured.slots, minlength=len(templates.slopes))
    return join(templates, counts, alike, measured.plan)


def aligned(measured: BeatFeatures, beats: BeatData) -> tuple[Array, Array]:
    """Each beat's place in samples, and each template's group among those of all batches."""
    joined, slots, plan = _joined(measured, GROUP_FIT), measured.slots, measured.plan
    lags = centred(measured.lags + joined.lags.take(slots), joined.slots.take(slots))
    lags *= measured.fits > _LEAST_FIT
    return beats.peaks + in_order(lags / (plan.rate * plan.sample_s), measured.gaps), joined.slots


def final_logits(measured: BeatFeatures, pace: context.Pace, human: bool) -> Array:
    """The network's logits. It sees only some beats, so a long run is judged as a whole too."""
    logits = context.predict_logits(measured, pace)
    logits[:, V] += _V_BIAS * logits[:, LEAD_WEIGHT]
    if human:
        run = pace.in_run(logits[:, S] > logits[:, N])
        logits[run, N] -= _RUN_BIAS * logits[run, LEAD_WEIGHT]
    else:  # a burst of speed is no ectopy: the stream, too, must find the beat premature
        in_time = measured.logits[:, S] <= measured.logits[:, N]
        logits[in_time, S] = logits[in_time, N] - _RUN_BIAS * logits[in_time, LEAD_WEIGHT]
    return logits


def template_families(measured: BeatFeatures) -> Array:
    """Each template's family among those of all batches."""
    return _joined(measured, FAMILY_FIT).slots


def apply_ventricular_rule(
    logits: Array, measured: BeatFeatures, pace: context.Pace, groups: Array
) -> None:
    """Make V the label of the beats in ventricular runs."""
    templates = Shapes(*map(np.concatenate, zip(*measured.templates, strict=True)))
    slots = measured.slots

    def ventricular(rows: Array) -> Array:
        both = (context.probabilities(own[rows.ravel()])[V] for own in (logits, measured.logits))
        return np.asarray(np.maximum(*both).reshape(rows.shape))

    sharpness = sharpness_of(templates, measured.plan)
    evidence = Evidence(
        groups.take(slots),
        pace.length,
        lambda rows: sharpness[slots[rows]],
        ventricular,
        measured.p_waves,
    )
    rows = np.flatnonzero(
        in_ventricular_run(evidence, pace.segments) & (measured.fits > _LEAST_FIT)
    )
    best = logits[rows][:, [N, S, Q]].max(axis=1)
    logits[rows, V] = np.maximum(logits[rows, V], best + _RULE_BIAS * logits[rows, LEAD_WEIGHT])


def families_of(
    measured: BeatFeatures, groups: Array, template_group: Array, probabilities: Array
) -> Array:
    """A rare shape that is not ventricular is mostly a common one in noise. It joins the head of
    its template group, or has no family."""
    templates = Groups(measured.slots, len(template_group))
    sizes = np.bincount(groups, templates.sizes)
    v_beats = np.bincount(groups, templates.sizes * templates.means(probabilities[V]))
    ventricular = v_beats > sizes / 2
    rare = (sizes < min(max(_RARE * len(measured.slots), FEWEST), sizes.max())) & ~ventricular
    heads = np.full(template_group.max() + 1, len(sizes))
    for template in np.argsort(sizes[groups], kind="stable"):
        if not rare[groups[template]] and not ventricular[groups[template]]:
            heads[template_group[template]] = groups[template]
    groups = np.where(rare[groups], heads[template_group], groups)
    fitting = measured.fits > _LEAST_FIT
    members = templates.sizes - np.bincount(measured.slots[~fitting], minlength=len(groups))
    numbers = numbered(groups, members * (groups < len(sizes)), len(fitting))
    families = np.where(groups < len(sizes), numbers, -1).take(measured.slots)
    families[~fitting] = -1
    return families


def timing_reliable(fits: Array, groups: Groups) -> Array:
    """Where all beats fit less well, as in a lead with steady muscle noise, less is asked."""
    least = np.clip(np.median(fits[:: len(fits) // 1000 + 1]) - 0.05, GROUP_FIT, _SURE_FIT)
    common = groups.sizes >= min(FEWEST, groups.sizes.max())
    return np.asarray((fits > least) & common[groups.numbers])
