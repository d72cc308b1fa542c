"""The rules must notice when they need the network, and learn nothing false from it."""

import numpy as np
import pytest

import pt_numba
from tests.recordings import heartbeats

RATE = 360
TIMES = np.arange(0.5, 59, 0.8)


def found_s(ecg):
    return pt_numba.detect(ecg, RATE).peaks / RATE


@pytest.mark.parametrize("which", [3, 8, 20, 60])
def test_a_small_beat_is_searched_for_from_the_first_seconds_on(which):
    ecg = heartbeats(TIMES, 60, RATE, heights=np.where(np.arange(len(TIMES)) == which, 0.2, 1))
    np.testing.assert_allclose(found_s(ecg), TIMES, atol=0.01)


def test_and_soon_after_the_rate_has_doubled():
    times = np.r_[np.arange(0.5, 30, 1.0), np.arange(30, 59, 0.5)]
    ecg = heartbeats(times, 60, RATE, heights=np.where(times == 38, 0.2, 1))
    np.testing.assert_allclose(found_s(ecg), times, atol=0.01)


def test_a_spike_that_falls_on_a_beat_does_not_become_a_known_shape():
    ecg = heartbeats(TIMES, 60, RATE)
    ecg[np.rint(np.r_[TIMES[10], TIMES[15:70:5] + 0.42] * RATE).astype(int)] += 4
    np.testing.assert_allclose(found_s(ecg), TIMES, atol=0.01)


def test_steady_beats_are_left_to_the_rules():
    peaks = pt_numba.stages(heartbeats(TIMES, 60, RATE), RATE, start_s=5, duration_s=50).candidates
    assert len(peaks) > 60
    assert not peaks["network"].any()
