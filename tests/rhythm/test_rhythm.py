from datetime import datetime, timedelta, timezone
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pt_numba import Beats
from pt_numba._data.options import PRESETS
from pt_numba._rhythm.limits import DEFAULTS

RATE = 1000


def beats_of(*parts, preset="human"):
    """Beats from (count, seconds) of intervals. A count of None is one unusable interval."""
    peaks, spans = [500], []
    for count, seconds in parts:
        step = round(seconds * RATE)
        if count is None:
            spans.append((peaks[-1] + 100, peaks[-1] + step - 100))
        peaks.extend(peaks[-1] + step * np.arange(1, (count or 1) + 1))
    unusable = np.array(spans, np.int64).reshape(-1, 2)
    return Beats(np.array(peaks), unusable, float(RATE), int(peaks[-1]) + 500, preset)


def episodes_of(rhythm):
    return [(e["kind"], e["start_s"], e["duration_s"]) for e in rhythm.episodes]


@pytest.mark.parametrize(
    ("seconds", "label"),
    [(1.001, "bradycardia"), (1.0, "normal"), (0.6, "normal"), (0.599, "tachycardia")],
)
def test_the_limits_themselves_are_normal(seconds, label):
    rhythm = beats_of((500, seconds)).rhythm()
    assert rhythm.label == label
    assert rhythm.min_hr == rhythm.mean_hr == rhythm.max_hr == pytest.approx(60 / seconds)
    assert {rhythm.limits.classify(bpm) for bpm in rhythm.minutes["mean_hr"][:5]} == {label}
    assert list(rhythm.episodes["kind"]) == ([] if label == "normal" else [label])


def test_the_mean_counts_beats_over_time():
    assert beats_of((30, 0.5), (30, 1.5)).rhythm().mean_hr == 60


def test_episodes_start_and_end_on_the_beat():
    rhythm = beats_of((50, 0.8), (40, 1.5), (50, 0.8), (100, 0.4), (20, 1.05), (9, 0.8)).rhythm()
    assert episodes_of(rhythm) == [
        ("bradycardia", 40.5, 60),
        ("tachycardia", 140.5, 40),
        ("bradycardia", 180.5, 21),
    ]
    assert rhythm.episodes["mean_hr"] == pytest.approx([40, 150, 60 / 1.05])
    assert (rhythm.min_hr, rhythm.max_hr) == (40, 150)
    assert 40.5 < rhythm.min_hr_at_s < 100.5
    assert 140.5 < rhythm.max_hr_at_s < 180.5


def test_bigeminy_is_judged_by_its_mean_rate():
    normal = beats_of(*[(1, 0.5), (1, 1.1)] * 40).rhythm()
    assert (normal.min_hr, normal.max_hr, len(normal.episodes)) == (75, 75, 0)
    slow = beats_of(*[(1, 1.7), (1, 0.8)] * 40).rhythm()
    assert episodes_of(slow) == [("bradycardia", 0.5, 99.2)]


def test_a_pause_is_not_an_episode():
    rhythm = beats_of((50, 0.8), (1, 12), (50, 0.8), (1, 1.999), (50, 0.8), (1, 2)).rhythm()
    assert list(rhythm.pauses["duration_s"]) == [12, 2]
    assert rhythm.pauses["start_s"][0] == 40.5
    assert list(rhythm.minutes["pauses"]) == [1, 0, 1]
    assert len(rhythm.episodes) == 0


def test_a_minute_inside_a_pause_is_slow_and_one_inside_an_unusable_span_is_unknown():
    assert beats_of((50, 0.8), (1, 150), (50, 0.8)).rhythm().minutes["mean_hr"][1] == 0.4
    beats = beats_of((50, 0.8), (None, 150), (50, 0.8))
    rhythm = beats.rhythm()
    assert (rhythm.min_hr, rhythm.mean_hr, rhythm.max_hr) == (75, 75, 75)
    assert len(rhythm.pauses) == len(rhythm.episodes) == 0
    np.testing.assert_array_equal(rhythm.minutes["mean_hr"], [75, np.nan, np.nan, 75])
    assert rhythm.minutes["usable_fraction"] == pytest.approx([40.6 / 60, 0, 0, 40.6 / 51])
    assert rhythm.usable_fraction == pytest.approx(1 - 149.8 / 231)


def test_an_unusable_span_ends_an_episode():
    rhythm = beats_of((20, 1.5), (None, 5), (20, 1.5)).rhythm()
    assert episodes_of(rhythm) == [("bradycardia", 0.5, 30), ("bradycardia", 35.5, 30)]


@pytest.mark.parametrize("zone", [None, timezone(timedelta(hours=5, minutes=30))])
def test_periods_follow_the_clock(zone):
    beats = beats_of((9000, 0.8))
    rhythm = beats.rhythm(start_time=datetime(2024, 2, 28, 23, 40, 15, tzinfo=zone))
    hours = pd.DataFrame(rhythm.hours)
    assert list(hours["start_time"].astype(str)) == [
        "2024-02-28 23:40:15",
        "2024-02-29 00:00:00",
        "2024-02-29 01:00:00",
    ]
    assert list(hours["duration_s"]) == [1185, 3600, 2416]
    assert list(rhythm.minutes["start_s"][:3]) == [0, 45, 105]
    plain = beats.rhythm().hours
    assert list(plain["start_s"]) == [0, 3600, 7200]
    assert np.isnat(plain["start_time"]).all()


@pytest.mark.parametrize(("peaks", "length"), [([], 0), ([], 5000), ([700], 5000)])
def test_without_an_interval_there_is_no_rate(peaks, length):
    rhythm = Beats(np.array(peaks, np.int64), np.empty((0, 2), np.int64), 250.0, length).rhythm()
    assert rhythm.label is None
    assert np.isnan([rhythm.mean_hr, rhythm.min_hr, rhythm.max_hr, rhythm.min_hr_at_s]).all()
    assert len(rhythm.episodes) == len(rhythm.pauses) == 0
    assert list(rhythm.hours["beats"]) == ([len(peaks)] if length else [])


def test_limits_follow_the_preset_and_can_be_set():
    assert DEFAULTS.keys() == PRESETS.keys()
    mouse = beats_of((600, 0.1), (1, 0.4), (600, 0.1), preset="mouse")
    assert (mouse.rhythm().label, len(mouse.rhythm().pauses)) == ("normal", 1)
    rhythm = mouse.rhythm(tachycardia_bpm=500, pause_s=0.5, episode_s=200)
    assert (rhythm.label, len(rhythm.pauses), len(rhythm.episodes)) == ("tachycardia", 0, 0)
    assert rhythm.limits == (400, 500, 0.5, 200)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"bradycardia_bpm": 120}, ValueError),
        ({"tachycardia_bpm": float("nan")}, ValueError),
        ({"pause_s": 2000}, ValueError),
        ({"episode_s": "30"}, TypeError),
        ({"start_time": "08:00"}, TypeError),
    ],
)
def test_a_bad_option_is_named(options, error):
    with pytest.raises(error, match=next(iter(options))):
        beats_of((10, 1)).rhythm(**options)


@settings(deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.none() | st.integers(1, 30), st.floats(0.25, 4)), max_size=30))
def test_the_figures_agree_with_the_intervals_and_each_other(parts):
    beats = beats_of(*parts)
    rhythm, rr = beats.rhythm(episode_s=0), beats.rr
    assert list(rhythm.pauses["duration_s"]) == list(rr[rr >= 2])
    for table in (rhythm.minutes, rhythm.hours):
        assert table["beats"].sum() == len(beats.peaks)
        assert table["pauses"].sum() == len(rhythm.pauses)
        usable = np.average(table["usable_fraction"], weights=table["duration_s"])
        assert usable == pytest.approx(rhythm.usable_fraction)
    if np.isfinite(rr).any():
        assert rhythm.mean_hr == pytest.approx(60 / np.nanmean(rr))
        assert 60 / np.nanmax(rr) - 1e-9 <= rhythm.min_hr <= rhythm.mean_hr <= rhythm.max_hr
    times = beats.peaks[:-1] / RATE + 1e-6
    for kind, start, duration in episodes_of(rhythm):
        inside = rr[(times > start) & (times < start + duration)]
        assert rhythm.limits.classify(60 / inside.mean()) == kind
    for (_, start, duration), (_, later, _) in pairwise(episodes_of(rhythm)):
        assert start + duration <= later + 1e-9
