"""Figures for the user's own stretches."""

import pickle
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pt_numba

START = datetime(2025, 3, 1, 23, 30)


def breathing(seconds, low=30, high=20, mean=850, preset="human", hertz=(0.1, 0.25)):
    """The amplitudes are in ms, or functions of time."""
    times = [0.4]
    while (t := times[-1]) < seconds - 1.2 * mean / 1000:
        sizes = [size(t) if callable(size) else size for size in (low, high)]
        times.append(t + (mean + np.dot(sizes, np.sin(2 * np.pi * np.array(hertz) * t))) / 1000)
    peaks = np.rint(10_000 * np.array(times)).astype(int)
    return pt_numba.Beats(peaks, [], 10_000, 10_000 * seconds, preset, labels=["N"] * len(peaks))


@pytest.fixture(scope="module")
def rhythm():
    beats = breathing(7500)
    labels = np.where(np.arange(len(beats.peaks)) % 97 == 5, "V", "N")
    beats = pt_numba.Beats(beats.peaks, [[4e6, 5e6]], 10_000, beats.length, labels=labels)
    return beats.rhythm(start_time=START)


def assert_same(table, other, least):
    names = [n for n in other.dtype.names if other[n].dtype.kind in "fi" and n in table.dtype.names]
    assert len(names) >= least
    for name in names:
        assert_allclose(table[name], other[name], rtol=1e-6, err_msg=name)


def test_epochs_agree_with_the_windows_hours_days_and_the_whole(rhythm):
    assert_same(rhythm.epochs(300), rhythm.windows, 17)
    assert_same(rhythm.epochs(rhythm.hours), rhythm.hours, 8)
    assert_same(rhythm.epochs(rhythm.hours), rhythm.hourly, 20)
    assert rhythm.daily["duration_s"].tolist() == [1800, 5700]
    assert rhythm.daily["v_beats"].sum() == rhythm.ectopy["v_beats"]
    (whole,) = rhythm.epochs(10_000)
    for name in ("sdnn_ms", "rmssd_ms", "lf_ms2", "total_power_ms2"):
        assert whole[name] == pytest.approx(rhythm.hrv[name], rel=1e-4)


def test_overlapping_epochs_in_any_order_are_each_as_if_alone(rhythm):
    rng = np.random.default_rng(0)
    onsets, durations = rng.uniform(0, 7000, 30), rng.uniform(0, 900, 30)
    alone = [
        rhythm.epochs({"onset": a, "duration": d}) for a, d in zip(onsets, durations, strict=True)
    ]
    assert_same(rhythm.epochs({"onset": onsets, "duration": durations}), np.concatenate(alone), 25)


@pytest.mark.parametrize(
    ("seconds", "known", "reason"),
    [
        (29, 0, "rates and HRV need 30 s"),
        (30, 2, "the spectrum needs 60 s"),
        (60, 3, "LF, VLF and total power need 120 s"),
        (120, 4, "VLF and total power need 300 s"),
        (300, 5, ""),
    ],
)
def test_each_figure_knows_how_much_it_needs(rhythm, seconds, known, reason):
    (row,) = rhythm.epochs({"onset": [1000.1], "duration": [seconds]})
    names = ("mean_hr", "rmssd_ms", "hf_ms2", "lf_ms2", "total_power_ms2")
    assert [not np.isnan(row[name]) for name in names] == [k < known for k in range(5)]
    assert row["left_out"] == reason


@pytest.mark.parametrize("seconds", [61, 95, 121, 200, 300, 380, 480, 1000])
def test_powers_do_not_depend_on_the_length(seconds):
    hrv = breathing(seconds).rhythm().hrv
    assert hrv["hf_ms2"] == pytest.approx(200, rel=0.08)
    assert hrv["lf_ms2"] == pytest.approx(450 if seconds > 120 else np.nan, rel=0.06, nan_ok=True)
    assert (hrv["hrv_left_out"] is None) == (seconds >= 300)


@pytest.mark.parametrize("rest_s", [60, 119, 180, 299])
def test_the_spectrum_uses_the_last_minutes_too(rest_s):
    hrv = breathing(600 + rest_s, high=lambda t: 60 if t > 600 else 0).rhythm().hrv
    # The taper weighs the very end less, as it does that of every window.
    assert 1800 * (rest_s - 30) < hrv["hf_ms2"] * (600 + rest_s) < 1800 * rest_s * 1.05


def test_no_epoch_is_dropped(rhythm):
    events = {
        "onset": [-90, -30, 7480, 8000, np.nan, 50, 410],
        "duration": [60, 90, 60, 60, 5, 0, 60],
    }
    table = rhythm.epochs(events)
    assert table["left_out"].tolist() == [
        "it lies outside the recording",
        "it lies partly outside the recording; LF, VLF and total power need 120 s",
        "it lies partly outside the recording; rates and HRV need 30 s",
        "it lies outside the recording",
        "it has no onset or no duration",
        "rates and HRV need 30 s",
        "rates and HRV need more usable time",
    ]
    assert_allclose(table["start_s"], events["onset"])
    assert_allclose(table["usable_fraction"][:4], [0, 2 / 3, 1 / 3, 0])


def test_the_users_columns_are_kept(rhythm):
    onsets = [START + timedelta(seconds=s) for s in (60, 3600)]
    events = pd.DataFrame({"Onset": onsets, "duration": pd.to_timedelta([1, 2], "min")})
    table = pd.DataFrame(rhythm.epochs(events.assign(beats=["007", "=1"], dose=[0.5, 2])))
    assert table.iloc[:, 1:5].to_dict("list") == {
        "start_s": [60, 3600],
        "duration_s": [60, 120],
        "beats_given": ["007", "=1"],
        "dose": [0.5, 2],
    }
    assert len(rhythm.epochs([])) == len(rhythm.epochs(events[:0])) == 0


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        (0, ValueError, "from 1 to"),
        (True, TypeError, "must be a number"),
        ("events.tsv", TypeError, "pass it to analyze"),
        ([(0, 30)], TypeError, "named columns"),
        ({"onset": [0]}, ValueError, "named duration"),
        ({"onset": [0, 1], "duration": [1, -1]}, ValueError, "row 1: duration must not be neg"),
        ({"onset": ["soon"], "duration": [1]}, ValueError, "row 0: onset must be seconds"),
        ({"onset": [0, 1], "duration": [1, 2, 3]}, ValueError, "equally long"),
        ({"onset": [np.inf], "duration": [1]}, ValueError, "must be in seconds"),
    ],
)
def test_bad_epochs_are_refused(rhythm, given, error, words):
    with pytest.raises(error, match=words):
        rhythm.epochs(given)


def test_a_pickled_rhythm_still_gives_epochs(rhythm):
    assert_same(pickle.loads(pickle.dumps(rhythm)).epochs(90), rhythm.epochs(90), 25)


@pytest.mark.parametrize(("preset", "limit"), [("dog", 25), ("rabbit", 17), ("mouse", 5)])
def test_animals_have_their_own_pnn_threshold(preset, limit):
    peaks = np.cumsum(np.tile([200, 200 + limit, 200, 201 + limit], 100))
    hrv = pt_numba.Beats(peaks, [], 1000, peaks[-1] + 1, preset, labels="N" * 400).rhythm().hrv
    assert (hrv["pnnx_threshold_ms"], hrv["pnn50_percent"]) == (limit, 0)
    assert hrv["pnnx_percent"] == pytest.approx(50, abs=0.5)


def test_the_pause_limit_reaches_hrv():
    beats = breathing(1200, low=350, high=0, mean=1800)
    assert beats.rhythm().hrv["nn_fraction"] < 0.8
    assert beats.rhythm(pause_s=3).hrv["nn_fraction"] == 1


def test_a_time_zone_is_ignored_with_a_warning():
    events = pd.DataFrame({"onset": pd.to_datetime(["2025-03-01T23:31Z"]), "duration": [60]})
    with pytest.warns(pt_numba.DetectionWarning, match="time zone"):
        assert breathing(200).rhythm(start_time=START).epochs(events)["start_s"].tolist() == [60]
