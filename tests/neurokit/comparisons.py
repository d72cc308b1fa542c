"""Our results against NeuroKit2's own functions. Other releases run this file too."""

import inspect
import warnings
from unittest import mock

import neurokit2 as nk
import numpy as np
import pandas as pd

import pt_numba
from pt_numba._neurokit import calls


def beat_series(seed):
    """Sinus, erratic or perfectly even, with beats lost, added and moved."""
    rng = np.random.default_rng(seed)
    count, jitter = rng.choice([8, 12, 60, 400]), rng.choice([0, 0.5, 8, 60])
    peaks = np.cumsum(np.maximum(rng.normal(300, jitter, count), 20))
    faulty = rng.random((3, count)) < rng.choice([0, 0.02, 0.2], (3, 1))
    peaks += faulty[0] * rng.normal(0, 70, count)
    peaks = np.r_[peaks[~faulty[1]], peaks[faulty[2]] + rng.uniform(60, 240)]
    return np.unique(np.abs(peaks).astype(np.int64))


def assert_same(ours, theirs):
    pd.testing.assert_frame_equal(ours[0], theirs[0], check_index_type=True)
    assert list(ours[1]) == list(theirs[1])
    for key, value in theirs[1].items():
        assert type(ours[1][key]) is type(value), key
        np.testing.assert_array_equal(ours[1][key], value, key, strict=True)


def compare(ecg, rate, **options):
    with warnings.catch_warnings(action="ignore"):
        ours = nk.ecg_peaks(ecg, rate, "pt_numba", **options)
        assert_same(ours, inspect.unwrap(nk.ecg_peaks)(ecg, rate, "pt_numba", **options))
    return ours[1]


def compare_correction(peaks):
    """Returns the number of peaks that were changed."""
    beats = pt_numba.Beats(peaks, np.empty((0, 2), np.int64), 360.0, peaks[-1] + 1)
    with mock.patch.object(calls, "detect", return_value=beats):
        info = compare(np.empty(beats.length, np.int8), 360, correct_artifacts=True)
    return len(np.setxor1d(peaks, info["ECG_R_Peaks"]))


def compare_rate_and_phase(signals, info):
    peaks, rate = info["ECG_R_Peaks"], info["sampling_rate"]
    np.testing.assert_allclose(signals["ECG_Rate"], nk.signal_rate(peaks, rate, len(signals)))
    phases = nk.ecg_phase(signals["ECG_Clean"], peaks, info)
    pd.testing.assert_frame_equal(signals[phases.columns], phases, rtol=1e-12, atol=1e-12)


def compare_layout(ours, default):
    pd.testing.assert_series_equal(ours[0].dtypes, default[0].dtypes)
    pd.testing.assert_index_equal(ours[0].index, default[0].index, exact=True)
    assert [(key, type(value)) for key, value in ours[1].items()] == [
        (key, type(value)) for key, value in default[1].items()
    ]


def rmssd_by_route(signals, info):
    rate = info["sampling_rate"]
    results = [nk.hrv_time(given, rate) for given in (info, signals, (signals, info))]
    results.append(nk.ecg_analyze(signals, rate))
    return [float(np.squeeze(result["HRV_RMSSD"].iloc[0])) for result in results]


def compare_all(ecg, rate, seeds):
    assert nk.__version__ in calls._CHECKED
    compare(ecg, rate)
    unbroken = ecg[round(110 * rate) : round(200 * rate)]  # at a gap, ours corrects nothing
    info = compare(unbroken, rate, correct_artifacts=True)
    assert len(np.setxor1d(info["ECG_R_Peaks"], info["ECG_R_Peaks_Uncorrected"]))
    assert sum(compare_correction(beat_series(seed)) for seed in range(seeds)) > seeds
