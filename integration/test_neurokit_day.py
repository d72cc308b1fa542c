"""The main job: a day of real ECG through NeuroKit2."""

import neurokit2 as nk
import numpy as np
import pytest

import pt_numba
from pt_numba._io.wfdb.annotated import find_records, read_annotations, read_signals
from pt_numba._scoring import score

RATE = 360


@pytest.fixture(scope="module")
def day(data_dir):
    """The first channels of MIT-BIH end to end, their beats, and the spans of flutter."""
    channels, beats, flutter, start = [], [], [], 0
    for record in find_records(data_dir / "mitdb", "atr"):
        signals = read_signals(record, [0])
        marks = read_annotations(record, "atr", signals)
        channels.append(signals.samples[:, 0])
        beats.append(start + marks.beats)
        flutter += [(start + first, start + last) for first, last in marks.flutter]
        start += len(signals.samples)
    assert start > 24 * 3600 * RATE
    return np.concatenate(channels), np.concatenate(beats), flutter


# Part of the ventricular flutter in record 207 has no beats to tell apart.
@pytest.mark.filterwarnings(
    r"ignore:.*(RR intervals cross|ventricular flutter):pt_numba.DetectionWarning"
)
@pytest.mark.parametrize("cleaned", [False, True], ids=["raw", "cleaned"])
def test_ecg_peaks_finds_the_beats_of_a_day(day, cleaned):
    ecg, reference, flutter = day
    if cleaned:
        ecg = nk.ecg_clean(ecg, sampling_rate=RATE, method="pt_numba")
    signals, info = nk.ecg_peaks(ecg, sampling_rate=RATE, method="pt_numba")
    peaks = info["ECG_R_Peaks"]
    np.testing.assert_array_equal(peaks, pt_numba.detect(ecg, RATE).peaks)
    np.testing.assert_array_equal(peaks, np.flatnonzero(signals["ECG_R_Peaks"]))
    # The 47 joins, each a change of patient, cost a few beats that single records do not.
    assert score(reference, peaks, RATE, exclude=flutter).error_rate < 0.005
    assert score(reference, peaks, RATE, exclude=flutter, window_s=0.025).f1 > 0.97
