"""The review's result: the table of beats, with all that it has measured of each."""

from dataclasses import replace

import numpy as np

from .._data.beats import BeatData
from .._data.options import HUMANS
from .._data.source import Source
from .._data.table import AF_FEATURES, BeatTable
from .._detect.labeller import labels_for
from .._kernels.labels.network import Q, V
from . import context
from .reading import BeatFeatures
from .series import Groups
from .verdict import (
    aligned,
    apply_ventricular_rule,
    families_of,
    final_logits,
    read,
    template_families,
    timing_reliable,
)
from .waveforms import WaveformKeeper

# HRV does without an N beat that has this chance of being noise or V, unless the signal is quiet.
_SUSPECT, _QUIET = 0.1, 0.06
_HALF_QUALITY = 0.5  # the noise that halves it


def reviewed(
    source: Source,
    beats: BeatData,
    keep_labels: bool,
    threads: int | None,
    keeper: WaveformKeeper | None,
) -> BeatData:
    """See `review_source`."""
    measured = read(source, beats, threads, keeper.keep if keeper else None)
    table, old = _measured(measured, beats) if measured.templates else _unseen(beats), beats.table
    kept = np.flatnonzero((old.labels != "") & keep_labels)
    table = table.changed(kept, labels=old.labels[kept], given=old.given[kept])
    table = replace(table, edited=old.edited & keep_labels)
    return replace(BeatData.of(beats), table=table, labelled=True, reviewed=True)


def _unseen(beats: BeatData) -> BeatTable:
    """For a recording without beats, or without samples."""
    none = np.zeros(len(beats.peaks), bool)
    labels, quality = np.full(len(none), "Q"), np.zeros(len(none))
    return BeatTable.of(
        beats.peaks,
        labels,
        given=none,
        quality=quality,
        p_wave=quality.astype(np.float32),
        timing_reliable=none,
    )


def _measured(measured: BeatFeatures, beats: BeatData) -> BeatTable:
    places, template_group = aligned(measured, beats)
    pace = context.Pace(np.diff(places) * measured.plan.sample_s)
    logits = final_logits(measured, pace, beats.preset in HUMANS)
    families = template_families(measured)
    apply_ventricular_rule(logits, measured, pace, families)
    measured.keep_features(AF_FEATURES)
    labels, probabilities = labels_for(logits), context.probabilities(logits)
    del logits, pace
    # The doubt ends where a user overrules the label, and outlives a table that is read back.
    suspect = (probabilities[V] + probabilities[Q] >= _SUSPECT) & (measured.noises >= _QUIET)
    reliable = timing_reliable(measured.fits, Groups(template_group[measured.slots])) & ~(
        suspect & (labels == "N")
    )
    clear = (1 - probabilities[Q]) / (1 + np.power(measured.noises / _HALF_QUALITY, 3))
    return BeatTable.of(
        beats.peaks,
        labels,
        given=np.zeros(len(labels), bool),
        offsets_s=(places - beats.peaks) / beats.sampling_rate,
        families=families_of(measured, families, template_group, probabilities),
        quality=(measured.fits**2 * clear).astype(float),
        probabilities=np.ascontiguousarray(probabilities.T),
        p_wave=measured.p_waves * measured.shown,
        timing_reliable=reliable,
        p_waves_s=measured.atria.p_waves_s,
        no_hidden_beat=measured.skips.no_hidden_beat,
        af_features=np.column_stack([measured.features[name] for name in AF_FEATURES]),
    )
