"""Atrial fibrillation from bare annotations, and from a signal through to the stored files."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import pt_numba
from pt_numba._cli.main import main
from pt_numba._data.table import BeatTable
from pt_numba._io.wfdb.annotated import read_marks
from pt_numba._rhythm.fibrillation import timing, waves
from pt_numba._simulation import simulate
from tests.ecg_files import RATE, write_record
from tests.recordings import beats_from, fibrillating_rr

RNG = np.random.default_rng(0)


def sinus(count, mean_s=0.85, depth=0.03):
    beats = np.arange(count)
    waves = depth * np.sin(1.3 * beats + np.sin(beats / 7)) + 0.03 * np.sin(beats / 9)
    return mean_s * (1 + waves) + np.random.default_rng(1).normal(0, 0.005, count)


def ectopic(early, made_up):
    """Sinus rhythm in which some beats come early, and the next one late by a share of that."""
    rr = sinus(len(early))
    lead = rr * early * RNG.normal(0.33, 0.03, len(rr))
    return rr - lead + made_up * np.roll(lead, 1)


NOT_AF = {
    "sinus": sinus(600),
    "sinus tachycardia": sinus(600, 0.42, 0.005),
    "sinus arrhythmia": sinus(600, 1.0, 0.18),
    "bigeminy": ectopic(np.arange(600) % 2 == 0, 1),
    "atrial trigeminy": ectopic(np.arange(600) % 3 == 0, 0.3),
    "frequent atrial ectopy": ectopic(RNG.random(600) < 0.2, 0.3),
    "frequent untyped ventricular ectopy": ectopic(RNG.random(600) < 0.2, 1),
    "pacing": np.full(600, 60 / 70),
    "Wenckebach": np.tile([0.9, 0.84, 0.82, 1.45], 150),
    "missed beats": sinus(600) * (1 + (RNG.random(600) < 0.1)),
    "jittering marks": np.diff(0.8 * np.arange(601) + RNG.normal(0, 0.015, 601)),
}


@pytest.mark.parametrize("case", NOT_AF)
@pytest.mark.parametrize("rate", [128, 1000])
def test_other_irregular_rhythms_are_not_af(case, rate):
    rhythm = beats_from(NOT_AF[case], rate=rate).rhythm()
    assert (rhythm.af_fraction, len(rhythm.fibrillation)) == (0, 0)


@pytest.mark.parametrize("mean_s", [0.4, 0.7, 1.1])
def test_an_episode_has_its_times_and_rate_and_neither_s_beats_nor_nn_intervals(mean_s):
    before, during = sinus(400), fibrillating_rr(300, mean_s)
    beats = beats_from(np.r_[before, during, before], "N" * 49 + "S")
    rhythm = beats.rhythm()
    (episode,) = rhythm.fibrillation
    assert episode["start_s"] == pytest.approx(before.sum(), abs=4)
    assert episode["duration_s"] == pytest.approx(during.sum(), abs=6)
    assert episode["mean_hr"] == pytest.approx(60 / during.mean(), rel=0.02)
    assert rhythm.af_fraction == pytest.approx(episode["duration_s"] * 1000 / beats.length)
    outside = (
        np.abs(beats.times - episode["start_s"] - episode["duration_s"] / 2)
        > episode["duration_s"] / 2 + 1e-6
    )
    assert (
        rhythm.ectopy["s_beats"]
        == rhythm.hourly["s_beats"].sum()
        == (beats.labels[outside] == "S").sum()
    )
    alone = beats_from(before, "N" * 49 + "S").rhythm().hrv
    assert rhythm.hrv["rmssd_ms"] == pytest.approx(alone["rmssd_ms"], rel=0.05)
    assert (beats.labels == "S").sum() == 22


def test_a_strip_of_ten_seconds_is_af_as_a_whole():
    burdens = [
        beats_from(fibrillating_rr(14, seed=seed)).rhythm().af_fraction for seed in range(40)
    ]
    assert burdens.count(1) >= 34
    assert beats_from(sinus(11)).rhythm().af_fraction == 0


def test_burden_is_of_the_usable_time_and_only_a_long_gap_ends_an_episode():
    beats = beats_from(fibrillating_rr(2000), gaps_s=[(100, 110), (600, 900)])
    rhythm = beats.rhythm()
    assert rhythm.af_fraction == 1
    assert rhythm.fibrillation["start_s"].tolist() == [0, 900]
    assert rhythm.fibrillation["duration_s"][0] == 600
    np.testing.assert_equal(rhythm.windows["af_fraction"], [1, 1, np.nan, 1, 1])
    flutter = replace(beats, unusable_kinds=["ventricular", "noise"]).rhythm()
    assert flutter.fibrillation["start_s"].tolist() == [0, 110, 900]


@pytest.mark.parametrize(("preset", "count"), [("dog", 300), ("mouse", 300), ("human", 4)])
def test_animals_and_a_few_beats_are_not_judged(preset, count):
    rhythm = beats_from(fibrillating_rr(count), preset=preset).rhythm()
    assert np.isnan([rhythm.af_fraction, *rhythm.windows["af_fraction"]]).all()
    assert len(rhythm.fibrillation) == 0


def test_the_odds_do_not_depend_on_where_the_work_is_cut(monkeypatch):
    seconds, ventricular = np.r_[sinus(700), fibrillating_rr(703)], RNG.random(1403) < 0.05
    whole = timing.timing_odds(seconds, ventricular)
    monkeypatch.setattr(timing, "_AT_ONCE", 200)
    assert timing.timing_odds(seconds, ventricular) == pytest.approx(whole, abs=1e-4)


def test_an_episode_reaches_every_file_and_comes_back_from_the_annotations(tmp_path, capsys):
    record = str(write_record(tmp_path / "af", simulate(420, RATE, af_s=(120, 300))[0]))
    assert main(["analyze", record, "--out", str(tmp_path / "out"), "--no-pdf"]) == 0
    assert "normal" not in capsys.readouterr().out
    summary = json.loads((tmp_path / "out/af.summary.json").read_text())
    (episode,) = summary["fibrillation"]
    span = np.array([episode["start_s"], episode["start_s"] + episode["duration_s"]])
    assert span == pytest.approx([120, 300], abs=6)
    assert (summary["rhythm"], summary["af_episodes"], summary["af_episodes_30s"]) == (
        "normal",
        1,
        1,
    )
    marks = read_marks(tmp_path / "out/af", "qrs")
    changes = [(at, note) for at, note in zip(marks.sample, marks.aux_note, strict=True) if note]
    assert changes == [(round(span[0] * RATE) - 1, "(AFIB"), (round(span[1] * RATE) + 1, "(N")]
    assert (marks.symbol.count("+"), len(marks.symbol)) == (2, summary["beats"] + 2)

    again = pt_numba.analyze(record, beats=tmp_path / "out/af.qrs")
    inside = (again.beats.peaks >= changes[0][0]) & (again.beats.peaks <= changes[1][0])
    assert again.summary["af_fraction"] == summary["af_fraction"]
    assert "S" not in again.beats.labels[inside]
    assert np.isnan(again.beats.nn[inside[1:]]).all()

    labels = np.where(inside, "S", again.beats.labels)
    mine = pt_numba.analyze(
        record, beats=replace(again.beats, labels=labels), out=tmp_path / "b", pdf=False
    )
    assert pd.read_csv(mine.files["beats"])["label"].tolist() == labels.tolist()
    assert mine.summary["s_beats"] == summary["s_beats"] + inside.sum()  # the user's word


def test_the_waves_say_the_same_in_batches(monkeypatch):
    rng = np.random.default_rng(0)
    features = rng.integers(-32, 32, (1100, 4), np.int8)
    clues = BeatTable.of(np.arange(1100), quality=rng.random(1100), af_features=features)
    given = rng.normal(size=1001), rng.uniform(0.3, 2, 1001), rng.random(1001) < 0.1
    whole = waves.with_waves(*given, clues, np.arange(1001) + 7)
    monkeypatch.setattr(waves, "_AT_ONCE", 20 * waves.POOLED)
    assert waves.with_waves(*given, clues, np.arange(1001) + 7) == pytest.approx(whole, abs=1e-6)
