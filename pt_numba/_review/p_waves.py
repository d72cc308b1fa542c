"""Whether a beat has the P wave of its neighbours, of the sinus node, or of an ectopic focus."""

import numpy as np

from .._data.arrays import Array
from .._kernels.grid import LANES
from .._kernels.labels import p_waves
from .families import Shapes
from .plan import ONSETS, Plan
from .series import before, clipped, moving_mean, softsign

_FLOOR = 1e-4  # of the complex's energy: a smaller difference is none, however clean the lead
_FAINT = 1e-4  # likewise: a mean P wave this small is half clear
_NEARBY, _LASTING = 0.97, 0.997  # what is left of a vote one beat further on


def onset_of(template: Shapes, plan: Plan) -> float:
    """The step at which one template's complex begins."""
    power = (template.weights[0, :, None] * template.slopes[0] ** 2).sum(axis=0) * plan.window
    first = plan.since[(power > 0.02 * power.max()).argmax()]
    return float(plan.mark + clipped(first - 0.012, *ONSETS) * plan.rate)


def _votes(rr: Array) -> dict[str, tuple[Array, float]]:
    """Which beats make each mean wave. The sinus node has its turn after the longest intervals,
    even where ectopic beats outnumber its own."""
    slow = np.square(np.square(np.minimum(rr, 2.0)))
    early = 1 - rr * moving_mean(slow, 128) / moving_mean(slow * np.minimum(rr, 2.0), 128)
    return {
        "usual": (0.01 + (rr > 0.9 * before(rr)).astype(np.float32), _NEARBY),
        "late": (slow, _LASTING),
        "early": (1e-4 + clipped(early - 0.12, 0, 0.3), _LASTING),
    }


def measure(
    beats: Shapes, onsets: Array, rr: Array, conducted: Array, plan: Plan
) -> tuple[dict[str, Array], Array]:
    """Features by name, and from 0 to 1 how clearly each beat has the P wave of those round it.

    Only the `conducted` beats, which have the usual complex, vote.
    """
    count, leads = beats.weights.shape
    waves = np.empty((leads, count * LANES), np.float32)
    sums = np.empty((3, leads, count), np.float32)
    p_waves.project(beats.slopes, np.maximum(onsets - plan.p_steps, 0), plan.plans, waves)
    p_waves.compare_with_last(waves, sums)
    energies, products, changes = sums
    # Each lead is measured against its own scatter, which a few odd beats must not raise.
    scatter = np.exp([moving_mean(lead, 12) for lead in np.log(changes + _FLOOR)]) + 0.1 * changes
    shown = (beats.weights.T > 0).astype(np.float32)
    lead_weights = np.ascontiguousarray(shown / scatter / np.maximum(shown.sum(axis=0), 1))
    trust = np.ascontiguousarray(beats.weights.T * (0.001 + conducted.astype(np.float32)))
    energy, precision = (lead_weights * energies).sum(axis=0) + 0.01, lead_weights.sum(axis=0)
    features = {
        "p size": 0.4 * np.log(energy),
        "p scatter": 0.3 * np.log(precision + 1) - 1.5,
        "p like last": 2 * (lead_weights * products).sum(axis=0) / (energy + before(energy)),
    }
    voters, room = _votes(rr), np.empty(2 * count * LANES, np.float32)
    sums = np.zeros((len(voters), 2, count), np.float32)
    for (votes, decay), own in zip(voters.values(), sums, strict=True):
        p_waves.compare(waves, trust * votes, lead_weights, decay, room, own)
    products, means = 2 * sums[:, 0], sums[:, 1] + 0.01
    both = energy + means
    like, sizes = products / both, 0.4 * np.log(means)
    apart = 0.5 * np.log(np.maximum(both - products, 0.02))
    for k, name in enumerate(voters):
        features |= {
            f"p like {name}": like[k],
            f"p from {name}": apart[k],
            f"p of {name}": sizes[k],
        }
    features["p side"] = softsign(features["p from late"] - features["p from early"], 0.5)
    # What is left of a complex's onset or a T wave is as steady as a P wave, but smaller.
    return features, clipped(like[0] * means[0] / (means[0] + _FAINT * precision), 0, 1)
