"""From the pass over the signal to each beat's label, time, family and quality."""

import numpy as np

from .._beats import Beats
from .._data.source import Source
from .._detect.labeller import letters_for
from .._detect.settings import make_settings
from .._kernels.jit import Array
from .families import ALIKE, FEWEST, KIN, Shapes, join, numbered
from .reading import FEATURE_ONE, Reading, in_order
from .series import centred

_LEAST_FIT = 0.7  # under this a beat has no family, and its lag means nothing
_SURE_FIT = 0.85
_HALF_QUALITY = 0.5  # the noise that halves it


def aligned(reading: Reading, beats: Beats) -> tuple[Array, Array]:
    """Each beat's time, and the group of its template among those of all batches."""
    templates = Shapes(*map(np.concatenate, zip(*reading.templates, strict=True)))
    slots, plan = reading.slots, reading.plan
    counts = np.bincount(slots, minlength=len(templates.slopes))
    kin = join(templates, counts, KIN, plan)
    lags = centred(reading.lags + kin.lags[slots], kin.slots[slots])
    lags *= reading.fits > _LEAST_FIT
    shifts = in_order(lags / (plan.rate * plan.sample_s), reading.gaps)
    return (beats.peaks + shifts) / beats.sampling_rate, join(templates, counts, ALIKE, plan).slots[
        slots
    ]


def judge(source: Source, beats: Beats, keep_labels: bool, threads: int | None) -> Beats:
    """See `review`."""
    settings = make_settings(beats.sampling_rate, beats.preset, "holter", {})
    reading = Reading(source, beats, settings, threads)
    if not reading.templates:
        none = np.zeros(len(beats.peaks))
        return beats._reviewed(
            labels=np.full(len(none), "Q"),
            times=none,
            families=np.full(len(none), -1),
            quality=none,
            evidence={"p_wave": none, "sure": none > 0},
        )
    times, groups = aligned(reading, beats)
    labels = letters_for(reading.totals * reading.usable[:, None])
    fits = reading.fits
    sure = (fits > _SURE_FIT) & (np.bincount(groups)[groups] >= min(FEWEST, len(groups)))
    quality = fits.astype(float) ** 2 / (1 + (reading.noises / _HALF_QUALITY) ** 2)
    families = numbered(groups, fits > _LEAST_FIT)
    if keep_labels and beats.labels is not None:
        labels = np.where(beats.labels == "", labels, beats.labels)
    p_wave = np.clip(reading.features["p like usual"] / np.float32(FEATURE_ONE), 0, 1)
    return beats._reviewed(
        labels=labels,
        times=times,
        families=families,
        quality=quality,
        evidence={"p_wave": p_wave, "sure": sure},
    )
