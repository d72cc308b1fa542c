"""Whether a beat has the P wave of its neighbours, of the sinus node, or of an ectopic focus."""

import numpy as np

from .._data.arrays import Array
from .._kernels.grid import LANES
from .._kernels.labels import p_waves
from .families import Shapes
from .plan import ONSETS, Plan
from .series import around, before, squashed

_FLOOR = 1e-4  # of the complex's energy: a smaller difference is none, however clean the lead
_FAINT = 1e-4  # likewise: a mean P wave this small is half clear
_NEARBY, _LASTING = 0.97, 0.997  # what is left of a vote one beat further on


def onset_of(template: Shapes, plan: Plan) -> float:
    """The step at which one template's complex begins."""
    power = (template.weights[0, :, None] * template.slopes[0] ** 2).sum(axis=0) * plan.window
    first = plan.since[np.argmax(power > 0.02 * power.max())]
    return float(plan.mark + np.clip(first - 0.012, *ONSETS) * plan.rate)


def _votes(rr: Array) -> dict[str, tuple[Array, float]]:
    """Which beats make each mean wave. The sinus node has its turn after the longest intervals,
    even where ectopic beats outnumber its own."""
    slow = np.square(np.square(np.minimum(rr, 2.0)))
    early = 1 - rr * around(slow, 128) / around(slow * np.minimum(rr, 2.0), 128)
    return {
        "usual": (0.01 + (rr > 0.9 * before(rr)).astype(np.float32), _NEARBY),
        "late": (slow, _LASTING),
        "early": (1e-4 + np.clip(early - 0.12, 0, 0.3), _LASTING),
    }


def describe(
    beats: Shapes, onsets: Array, rr: Array, conducted: Array, plan: Plan
) -> tuple[dict[str, Array], Array]:
    """Features by name, and from 0 to 1 how clearly each beat has the P wave of those round it.

    Only the `conducted` beats, which have the usual complex, vote.
    """
    count, leads = beats.weights.shape
    waves = np.empty((leads, count, LANES), np.float32)
    flat, starts = waves.reshape(leads, -1), np.maximum(onsets - plan.p_steps, 0)
    p_waves.project(beats.slopes, starts, plan.plans, flat)
    energies = np.einsum("lbk,lbk->lb", waves, waves)
    products = np.zeros_like(energies)
    products[:, 1:] = np.einsum("lbk,lbk->lb", waves[:, 1:], waves[:, :-1])
    changes = np.maximum(energies + np.roll(energies, 1, axis=1) - 2 * products, 0)
    # Each lead is measured against its own scatter, which a few odd beats must not raise.
    scatter = np.exp([around(lead, 12) for lead in np.log(changes + _FLOOR)]) + 0.1 * changes
    shown = (beats.weights.T > 0).astype(np.float32)
    says = np.ascontiguousarray(shown / scatter / np.maximum(shown.sum(axis=0), 1))
    trust = np.ascontiguousarray(beats.weights.T * (0.001 + conducted.astype(np.float32)))
    energy = (says * energies).sum(axis=0) + 0.01
    features = {
        "p size": 0.4 * np.log(energy),
        "p scatter": 0.3 * np.log(says.sum(axis=0) + 1) - 1.5,
        "p like last": 2 * (says * products).sum(axis=0) / (energy + before(energy)),
    }
    room = np.empty(2 * count * LANES, np.float32)
    for name, (votes, decay) in _votes(rr).items():
        sums = np.zeros((2, count), np.float32)
        p_waves.compare(flat, trust * votes, says, decay, room, sums)
        product, mean = sums[0], sums[1] + 0.01
        features[f"p like {name}"] = 2 * product / (energy + mean)
        features[f"p from {name}"] = 0.5 * np.log(np.maximum(energy + mean - 2 * product, 0.02))
        features[f"p of {name}"] = 0.4 * np.log(mean)
    features["p side"] = squashed(features["p from late"] - features["p from early"], 0.5)
    # What is left of a complex's onset or a T wave is as steady as a P wave, but smaller.
    size = np.exp(features["p of usual"] / 0.4)
    return features, np.clip(
        features["p like usual"] * size / (size + _FAINT * says.sum(axis=0)), 0, 1
    )
