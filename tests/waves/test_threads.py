"""Marking waves on several threads."""

import pytest

import pt_numba
from pt_numba._simulation import simulate


def test_threads_change_no_mark():
    ecg, _ = simulate(2 * 3600, 250)
    beats = pt_numba.review(ecg, pt_numba.detect(ecg, 250))
    alone, shared = (pt_numba.delineate(ecg, beats, threads) for threads in (1, 3))
    assert alone.tobytes() == shared.tobytes()
    with pytest.raises(ValueError, match="threads must be"):
        pt_numba.delineate(ecg, beats, 0)
