"""HRV against NeuroKit2 and against series whose answer is known, and its cautions."""

import dataclasses
import pickle
from datetime import datetime

import neurokit2 as nk
import numpy as np
import pytest

from pt_numba import Rhythm
from tests.recordings import beats_from, fibrillating_rr

BREATHING = 1 + 0.06 * np.sin(np.arange(600) * 1.3)


def noise(count, seed=0):
    return np.random.default_rng(seed).standard_normal(count)


def wandering(count):
    return 0.8 + 0.008 * np.convolve(noise(count), np.ones(30), "same") + 0.02 * noise(count, 1)


def waving(seconds, mean_s, *waves):
    """Intervals that follow waves of (hertz, seconds) in time."""
    times = [0.5]
    while times[-1] < seconds:
        at = times[-1] + mean_s
        times.append(at + sum(size * np.sin(2 * np.pi * hz * at) for hz, size in waves))
    return np.diff(times)


@pytest.mark.parametrize("labels", ["N", "N" * 20 + "V"])
def test_the_time_domain_and_poincare_figures_are_neurokits(labels):
    beats = beats_from(wandering(2240), labels, rate=997)  # no tie on a limit
    given = {"RRI": 1000 * beats.nn, "RRI_Time": beats.times[1:]}
    theirs, ours = nk.hrv_time(given).iloc[0], beats.rhythm().hrv
    names = {"MeanNN": "mean_nn_ms", "SDNN": "sdnn_ms", "RMSSD": "rmssd_ms"}
    for their_name, name in (names | {"pNN50": "pnn50_percent", "HTI": "triangular_index"}).items():
        assert ours[name] == pytest.approx(theirs[f"HRV_{their_name}"], rel=1e-9)
    # Their windows begin at the first beat, and ours at the first sample.
    assert ours["sdann_ms"] == pytest.approx(theirs["HRV_SDANN5"], rel=0.03)
    assert ours["sdnn_index_ms"] == pytest.approx(theirs["HRV_SDNNI5"], rel=0.005)


def test_the_nonlinear_figures_are_neurokits():
    beats = beats_from(wandering(300))
    nn_ms, ours = 1000 * beats.nn, beats.rhythm().hrv
    theirs = nk.hrv_nonlinear({"RRI": nn_ms}).iloc[0]
    assert [ours["sd1_ms"], ours["sd2_ms"]] == pytest.approx([*theirs[["HRV_SD1", "HRV_SD2"]]])
    for name, scale in (("dfa_alpha1", range(4, 17)), ("dfa_alpha2", range(16, 65, 4))):
        alpha, _ = nk.fractal_dfa(nn_ms, scale=np.array(scale), overlap=False)
        assert ours[name] == pytest.approx(alpha, abs=1e-6)


@pytest.mark.parametrize(("series", "alpha"), [(noise(20_000), 0.5), (noise(20_000).cumsum(), 1.5)])
def test_dfa_tells_white_noise_from_a_random_walk(series, alpha):
    hrv = beats_from(0.8 + 0.02 * series / series.std(), rate=20_000).rhythm().hrv
    assert hrv["dfa_alpha1"] == pytest.approx(alpha, abs=0.1)
    assert hrv["dfa_alpha2"] == pytest.approx(alpha, abs=0.05)


def test_deceleration_capacity_by_hand():
    # The step to 900 ms is over 5 %, and so no anchor. Those to 810 and 820 ms are.
    hrv = beats_from([0.9, 0.85, 0.8, 0.81, 0.82] * 50 + [0.9]).rhythm().hrv
    anchored = [(810 + 820 - 800 - 850) / 4, (820 + 900 - 810 - 800) / 4]
    assert hrv["deceleration_capacity_ms"] == pytest.approx(np.mean(anchored))


@pytest.mark.parametrize(("samples", "percent"), [(18, 0), (19, 99.5)])
def test_a_change_of_exactly_50_ms_is_not_counted(samples, percent):
    for shorter in range(270, 310):
        beats = beats_from(np.array([shorter, shorter + samples] * 100) / 360, rate=360)
        assert beats.rhythm().hrv["pnn50_percent"] == pytest.approx(percent)


def test_sdann_and_the_sdnn_index_of_steps():
    rr = np.concatenate(
        [np.tile([mean - 0.01, mean + 0.01], round(150 / mean)) for mean in (0.6, 0.75, 1)]
    )
    hrv = beats_from(rr).rhythm().hrv
    assert hrv["sdann_ms"] == pytest.approx(np.std([600, 750, 1000], ddof=1), rel=0.005)
    assert hrv["sdnn_index_ms"] == pytest.approx(10, rel=0.35)  # a beat may cross an edge


@pytest.mark.parametrize(
    ("preset", "mean_s", "lf", "hf"),
    [
        ("human", 0.8, (0.1, 0.04), (0.25, 0.025)),
        ("human", 1.1, (0.06, 0.04), (0.33, 0.03)),
        ("human", 0.85, (0.1, 0.05), (0.25, 0.01)),
        ("human", 0.85, (0.1, 0.015), (0.3, 0.05)),
        ("neonate", 0.42, (0.1, 0.012), (0.7, 0.006)),
        ("dog", 0.55, (0.12, 0.02), (0.45, 0.03)),
        ("rabbit", 0.25, (0.2, 0.005), (0.8, 0.003)),
        ("rat", 0.17, (0.4, 0.003), (1.5, 0.002)),
        ("mouse", 0.1, (0.5, 0.003), (2.8, 0.002)),
    ],
)
def test_known_powers_with_an_ectopic_beat_a_minute_and_a_gap(preset, mean_s, lf, hf):
    rr = waving(4000 * mean_s, mean_s, lf, hf, (0.024, 0.04 * mean_s))
    labels, early = np.full(len(rr) + 1, "N"), np.arange(30, len(rr) - 1, 67)
    rr[early], rr[early + 1] = rr[early] - 0.3 * mean_s, rr[early + 1] + 0.3 * mean_s
    labels[early + 1] = "V"
    gap_s = mean_s * np.array([1000, 1050])
    rhythm = beats_from(rr, labels, gaps_s=gap_s, rate=20_000, preset=preset).rhythm()
    powers = [5e5 * size**2 for size in (0.04 * mean_s, lf[1], hf[1])]
    hrv = rhythm.hrv
    assert hrv["vlf_ms2"] == pytest.approx(powers[0], rel=0.1)
    assert [hrv["lf_ms2"], hrv["hf_ms2"]] == pytest.approx(powers[1:], rel=0.04)
    assert hrv["lf_hf"] == pytest.approx(powers[1] / powers[2], rel=0.05)
    assert hrv["lf_nu"] == pytest.approx(100 * powers[1] / sum(powers[1:]), abs=1)
    assert hrv["lf_nu"] + hrv["hf_nu"] == pytest.approx(100)
    assert np.isfinite(rhythm.windows["lf_ms2"][:-1]).all()


def test_the_bands_are_neurokits_on_one_window():
    beats = beats_from(waving(299, 0.8, (0.1, 0.04), (0.25, 0.025)))
    theirs, ours = nk.hrv_frequency(beats.peaks, 1000, normalize=False).iloc[0], beats.rhythm().hrv
    assert [ours["lf_ms2"], ours["hf_ms2"]] == pytest.approx(
        [*theirs[["HRV_LF", "HRV_HF"]]], rel=0.05
    )


def test_a_change_of_rate_across_a_gap_adds_no_fast_power():
    rr = np.r_[waving(150, 0.6, (0.25, 0.01)), waving(150, 1.0, (0.25, 0.01))]
    window = beats_from(rr, gaps_s=[125, 175]).rhythm().windows[0]
    assert window["hf_ms2"] == pytest.approx(50, rel=0.1)
    assert window["lf_ms2"] < 0.005 * window["vlf_ms2"]


def test_hours_days_and_nights_follow_the_clock():
    rr = np.concatenate([np.tile([0.99, 1.01], 900), np.tile([0.72, 0.78], 4800)])
    beats, start = beats_from(rr), datetime(2024, 1, 1, 5, 30)
    rhythm = beats.rhythm(start_time=start)
    assert rhythm.hourly["start_time"].tolist() == rhythm.hours["start_time"].tolist()
    assert rhythm.hourly["rmssd_ms"][:3] == pytest.approx([20, 60, 60], rel=0.01)
    assert rhythm.windows["mean_nn_ms"][4:8] == pytest.approx([1000, 1000, 750, 750], abs=1)
    parts = ("night_mean_nn_ms", "day_mean_nn_ms")
    assert [rhythm.hrv[name] for name in parts] == pytest.approx([1000, 750], abs=1)
    turned = beats.rhythm(start_time=start, night=(6, 24)).hrv
    assert [turned[name] for name in parts] == pytest.approx([750, 1000], abs=1)
    assert np.isnan([beats.rhythm().hrv[name] for name in parts]).all()


@pytest.mark.parametrize("night", [22, "22-6", (22, 6, 7), (22, 30), (0, 24), (None, 6)])
def test_a_bad_night_is_refused(night):
    with pytest.raises((TypeError, ValueError), match="night must"):
        beats_from(BREATHING).rhythm(night=night)


@pytest.mark.parametrize(
    ("rr", "labels", "caution"),
    [
        (BREATHING, "N", None),
        (1.1 + 0.14 * np.sin(np.arange(600) * 1.3), "N", None),
        (waving(3600, 0.8, (0.1, 0.01), (0.3125, 0.015)), "N", None),
        (BREATHING[:20], "N", "20 NN intervals: too few"),
        ([], "N", "0 NN intervals"),
        (BREATHING, "NNNNNQ", "% of the intervals are NN"),
        (BREATHING, None, "no labels"),
        (np.r_[BREATHING, fibrillating_rr(150)], "N", "atrial fibrillation"),
        (np.r_[BREATHING * 0.8, np.full(600, 1.0)], "N", "pacemaker"),
        (0.85 + 0.01 * noise(900), "/", "pacemaker"),
    ],
)
def test_cautions(rr, labels, caution):
    text = beats_from(rr, labels).rhythm().hrv["hrv_caution"]
    assert text is None if caution is None else caution in text


def test_nothing_new_is_worked_out_until_it_is_asked_for(monkeypatch):
    monkeypatch.setattr("pt_numba._rhythm.conclusions.fibrillating", lambda _: 1 / 0)
    rhythm = beats_from(BREATHING).rhythm()
    assert rhythm.mean_hr == pytest.approx(60, abs=0.1)
    with pytest.raises(ZeroDivisionError):
        _ = rhythm.hrv


def test_a_rhythm_keeps_its_figures_through_pickles_copies_and_later_corrections():
    beats = beats_from(np.r_[BREATHING, fibrillating_rr(150)], "N" * 50 + "V")
    wanted, rhythm = beats.rhythm(), beats.rhythm()
    names = ("af_fraction", "ectopy", "hrv", "fibrillation", "windows", "hourly")
    before = [repr(getattr(wanted, name)) for name in names]
    beats.labels[:] = "Q"
    for copy in (pickle.loads(pickle.dumps(rhythm)), dataclasses.replace(rhythm, label=None)):
        assert [repr(getattr(copy, name)) for name in names] == before


def test_a_rhythm_of_the_released_fields_alone_has_no_figures():
    whole = beats_from(BREATHING).rhythm()
    bare = Rhythm(**dataclasses.asdict(whole))
    assert bare.hrv.keys() == whole.hrv.keys()
    assert np.isnan([bare.af_fraction, bare.hrv["sdnn_ms"], bare.ectopy["v_beats"]]).all()
    assert (len(bare.windows), bare.windows.dtype) == (0, whole.windows.dtype)
