"""What false beats and unusable time must not do to the figures, and must not hide."""

import numpy as np
import pytest

from pt_numba import Beats
from pt_numba._beats import data_of
from pt_numba._rhythm.events import find_discarded_pauses
from pt_numba._rhythm.wave_rate import wave_rate

SECONDS = np.arange(1, 100) * 1000


def highest(peaks, doubted):
    labels = np.where(np.isin(peaks, doubted), "Q", "N")
    rhythm = Beats(np.sort(peaks), [], 1000, 101_000, labels=labels[np.argsort(peaks)]).rhythm()
    return max(rhythm.max_hr, *rhythm.minutes["max_hr"])


def test_a_beat_that_cannot_be_told_does_not_set_the_highest_rate():
    peaks = np.r_[SECONDS, 20_400, 22_500]
    assert highest(peaks, []) == 80
    assert highest(peaks, [20_400, 22_500]) < 63


def test_an_even_run_of_such_beats_does():
    run = 20_000 + 250 * np.arange(1, 12)
    assert highest(np.union1d(SECONDS, run), run) == 240


@pytest.mark.parametrize(
    ("kind", "others", "count"),
    [
        ("noise", [], 1),
        ("flat", [], 1),
        ("missing", [], 0),
        ("ventricular", [], 0),
        ("noise", [(18_300, 18_600)], 0),
        ("noise", [(25_300, 25_600)], 0),
    ],
)
def test_a_pause_is_discarded_only_between_clear_beats(kind, others, count):
    peaks, spans = SECONDS[(SECONDS <= 20_000) | (SECONDS >= 25_000)], [(20_500, 24_500), *others]
    beats = Beats(peaks, spans, 1000, 101_000, unusable_kinds=[kind] * len(spans))
    found = find_discarded_pauses(data_of(beats), beats.rhythm().limits)
    assert (found["start_s"].tolist(), found["duration_s"].tolist()) == ([20] * count, [5] * count)


@pytest.mark.parametrize(("rate", "scale"), [(128, 1), (360, 1), (1000, 0.25)])
@pytest.mark.parametrize("per_minute", [140, 215, 420])
def test_the_rate_of_waves_is_their_own_beside_wander_and_a_dead_lead(rate, scale, per_minute):
    time = np.arange(round(20 * rate * scale)) / rate / scale
    phase = 2 * np.pi * per_minute / 60 * time
    lead = np.sin(phase) + 0.6 * np.sin(2 * phase) + 3 * np.sin(1.5 * time)
    leads = np.column_stack([1e-30 * lead, np.full(len(time), np.nan)])
    assert wave_rate(leads, rate, scale) == pytest.approx(per_minute / scale, rel=0.01)
    assert np.isnan(wave_rate(leads[:, 1:], rate, scale))
