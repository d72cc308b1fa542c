"""Families of beats: found in each batch, and then joined across the recording."""

from typing import NamedTuple

import numpy as np

from .._data.arrays import Array
from .._kernels.labels import moments, sorting
from .plan import Plan
from .series import median

FAMILY_FIT = 0.9  # the correlation of a clean beat with its family's template, at least
GROUP_FIT = 0.8  # families this alike are one wave, so their marks must lie at the same point of it
FEWEST = 4  # beats, for a template that is more than an echo of its members
_SLOTS, _MOST_FAMILIES = 20, 256  # in a batch, and in a recording
_SAMPLE, _FOUNDERS = 96, 12
_CLEAN = 0.15  # the noise under which a beat is kept as a shape of its own


class Shapes(NamedTuple):
    """Beats or templates: slopes (each x leads x steps), and how much each lead counts."""

    slopes: Array
    weights: Array

    def take(self, which: Array | slice) -> "Shapes":
        return Shapes(self.slopes[which].copy(), self.weights[which].copy())


class Matches(NamedTuple):
    """For each shape: its template, the steps by which it is later, and their correlation."""

    slots: Array
    lags: Array
    fits: Array


class Sorter:
    """Some templates, which learn from shapes and are matched with them."""

    def __init__(self, slots: int, leads: int, plan: Plan) -> None:
        self._plan = plan
        self._templates = np.zeros((slots, leads), sorting.TEMPLATE)
        self.counts = np.zeros(slots, np.int64)

    def match(self, shapes: Shapes, enough: Array | float, learn: bool = False) -> Matches:
        """See `sorting.sort`."""
        found = np.empty((3, len(shapes.slopes)), np.float32)
        limits = np.empty(len(shapes.slopes), np.float32)
        limits[:] = enough
        sorting.sort(*shapes, limits, learn, self._plan.plans, self._templates, self.counts, found)
        return Matches(found[0].astype(np.intp), found[1], found[2])

    def keep(self, slots: Array) -> None:
        """Drop all other templates."""
        self._templates, self.counts = self._templates[slots], self.counts[slots]

    @property
    def shapes(self) -> Shapes:
        """The mean beats. A lead counts by its beats' weights, and by how well they agree."""
        mass = self._templates["mass"]
        means = self._templates["sum"][..., : self._plan.span] / (mass[..., None] + 1e-15)
        return Shapes(means, mass * self._templates["energy"])

    @property
    def noises(self) -> Array:
        """Of each template's best lead."""
        return np.asarray(self.counts / (self._templates["mass"].max(axis=1) + 1e-15))


def match_to_mean(shapes: Shapes, model: Shapes, plan: Plan) -> Matches:
    """Match shapes with the plain mean of some others."""
    sorter = Sorter(1, shapes.weights.shape[1], plan)
    sorter.match(model, 0.0, learn=True)
    return sorter.match(shapes, 1.0)


def sort_beats(beats: Shapes, noises: Array, plan: Plan) -> tuple[Sorter, Matches]:
    """The families of a batch, the commonest first. `noises` is of each beat's best lead."""
    sorter = Sorter(_SLOTS, beats.weights.shape[1], plan)
    # The first template comes from typical beats with typical marks, whatever opens the batch.
    sample = beats.take(slice(None, None, len(noises) // _SAMPLE | 1))
    middles = np.empty(len(sample.slopes))
    moments.centroids(*sample, plan.window, plan.since.astype(np.float32), middles)
    odd = 10 * np.abs(middles - median(middles)) - match_to_mean(sample, sample, plan).fits
    founders = odd.argsort(kind="stable")
    sorter.match(
        sample.take(founders[: min(_FOUNDERS, len(founders) // 4 + 1)]), GROUP_FIT, learn=True
    )
    # Noise lowers every correlation, and must not split a family.
    enough = FAMILY_FIT * np.sqrt(1 - np.minimum(noises, 0.4))
    sorter.match(beats, enough, learn=True)
    order = (-sorter.counts).argsort(kind="stable")
    sound = (sorter.counts >= FEWEST) | ((sorter.counts > 0) & (sorter.noises < _CLEAN))
    sorter.keep(order[sound[order] | (order == order[0])])
    return sorter, sorter.match(beats, enough)


def join(templates: Shapes, counts: Array, alike: float, plan: Plan) -> Matches:
    """Sort the templates of all batches in their turn. One that fits no other stays apart."""
    sorter = Sorter(min(len(counts), _MOST_FAMILIES), templates.weights.shape[1], plan)
    sorter.match(templates.take(np.argsort(-counts, kind="stable")), alike, learn=True)
    slots, lags, fits = sorter.match(templates, alike)
    apart = fits < alike - 0.05
    return Matches(
        np.where(apart, _MOST_FAMILIES + np.arange(len(slots)), slots), lags * ~apart, fits
    )


def numbered(groups: Array, members: Array, beats: int) -> Array:
    """Number the groups of templates by their `members`. Those too small to matter are -1."""
    sizes = np.bincount(groups, members)
    numbers = np.argsort(np.argsort(-sizes, kind="stable"))
    fewest = min(max(2, beats // 20_000), sizes.max())
    return np.where(sizes >= fewest, numbers, -1)[groups]
