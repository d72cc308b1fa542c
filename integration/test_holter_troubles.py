"""Troubles that no detector gets through without a fault, each with the most that it may cost."""

import edfio
import neurokit2 as nk
import numpy as np
import pytest

import pt_numba
from groundtruth.rhythms import labelled_episodes
from groundtruth.scenarios import RECORDS
from groundtruth.scenarios.records import read
from pt_numba._data.spans import total_length
from pt_numba._io.wfdb.annotated import read_signals

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.mark.parametrize("rules", ["holter", "paper"])
def test_a_long_cleaned_gap_costs_no_beat_before_it(data_dir, rules):
    whole = read(data_dir / "mitdb/103")[0]
    ecg, start = whole.ecg, whole.between_beats(400)
    ecg[start : start + 900 * 360] = np.nan
    peaks = pt_numba.detect(nk.ecg_clean(ecg, 360), 360, rules=rules).peaks
    assert pt_numba.score(whole.beats, peaks, 360, exclude=[(start, len(ecg))]).errors <= 1


@pytest.mark.parametrize("seconds", [60, 300, 1000])
def test_nor_any_after_it(data_dir, seconds):
    whole = read(data_dir / "mitdb/213")[0]
    ecg, start, stop = whole.ecg, whole.between_beats(200), whole.between_beats(200 + seconds)
    ecg[start:stop] = np.nan
    beats = pt_numba.detect(nk.ecg_clean(ecg, 360), 360)
    assert pt_numba.score(whole.beats, beats.peaks, 360, exclude=[(0, stop)]).errors <= 3
    assert beats.unusable_kinds[np.diff(beats.unusable).argmax()] == "flat"


@pytest.mark.parametrize("record", RECORDS[:3])
@pytest.mark.parametrize("filling", [0, np.nan])
def test_a_chest_strap_loses_one_packet_in_twenty(data_dir, record, filling):
    excerpt = read(data_dir / record)[0].cut_between_beats(1, 300).resampled(130)
    lost = (
        np.random.default_rng(0).random(len(excerpt.leads)).repeat(4)[: len(excerpt.leads)] < 0.05
    )
    peaks = pt_numba.detect(np.where(lost, filling, excerpt.ecg - 0.3), 130).peaks
    assert pt_numba.score(excerpt.beats, peaks, 130).error_rate < 0.11


def test_strips_of_white_noise_have_no_beats():
    strips = (np.random.default_rng(seed).normal(size=15_000) for seed in range(600))
    assert sum(len(pt_numba.detect(strip, 500).peaks) > 0 for strip in strips) <= 1


@pytest.mark.parametrize("leads", [[0], [1], [0, 1]])
@pytest.mark.parametrize("trouble", ["motion", "hum", "saturation"])
def test_a_stretch_without_ecg_is_no_pause_and_no_slow_heart(data_dir, trouble, leads):
    ecg = read(data_dir / "mitdb/100")[0].leads[:432_000].copy()
    motion = read_signals(data_dir / "nstdb/em", [0, 1]).samples[:86_400]
    hiss = np.random.default_rng(0).normal(0, 0.01, motion.shape)
    filling = {
        "motion": motion - motion.mean(axis=0),
        "hum": hiss + 2 * np.sin(2 * np.pi * 50 / 360 * np.arange(len(motion)))[:, None],
        "saturation": np.clip(60 * motion, -5, 5),
    }[trouble]
    ecg[216_000 : 216_000 + len(filling)] = np.median(ecg, axis=0) + filling
    beats = pt_numba.detect(ecg[:, leads], 360)
    assert len(beats.rhythm().pauses) == 0
    assert beats.rhythm().min_hr > 50
    assert total_length(beats.unusable) > 0.7 * len(filling)


def test_a_pause_on_a_drifting_baseline_stays_a_pause(data_dir):
    """Record 430 of `vfdb` has a true asystole here."""
    leads = read_signals(data_dir / "vfdb/430", [0, 1]).samples
    episodes = labelled_episodes(data_dir / "vfdb/430", len(leads))
    _, start, stop = max(
        (e for e in episodes if e.rhythm == "ASYS"), key=lambda e: e.stop - e.start
    )
    usable = np.ones(len(leads), bool)
    for first, last in pt_numba.detect(leads, 250).unusable:
        usable[first:last] = False
    assert usable[start:stop].mean() > 0.7


def test_a_few_knocks_on_an_open_input_are_no_heartbeat(data_dir):
    motion = read_signals(data_dir / "nstdb/em", [0]).samples[:, 0]
    time = np.arange(80 * 360) / 360
    hum = 0.02 * np.sin(2 * np.pi * 50 * time) + np.random.default_rng(0).normal(
        0, 0.003, len(time)
    )
    knocks = np.exp(-(((time - 20) / 2) ** 2))
    starts = range(430_000, 610_000, 9000)
    found = [pt_numba.detect(hum + knocks * motion[at:][: len(time)], 360).peaks for at in starts]
    assert sum(len(peaks) > 0 for peaks in found) <= 2


def test_an_open_lead_that_is_knocked_about_has_no_beats(data_dir):
    hum = edfio.read_edf(data_dir.parent / "cases/files/hum_only.edf").signals[0].data
    beats = pt_numba.detect(hum, 500)
    assert len(beats.peaks) == 0
    assert np.isnan(beats.rhythm().mean_hr)
    assert total_length(beats.unusable) > 0.95 * beats.length
    # Not by luck of where the frames fall. A recording that starts amid the knocks is still fooled.
    assert sum(len(pt_numba.detect(hum[k:], 500).peaks) > 0 for k in range(0, 2000, 20)) <= 10
