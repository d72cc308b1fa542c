"""Hum, dropouts, spikes, overload and foreign leads, each over records, rates and sizes."""

import warnings
from functools import cache

import neurokit2 as nk
import numpy as np
import pandas as pd
import pytest
from scipy import signal

import pt_numba
from groundtruth.scenarios.records import read
from tests.recordings import assert_same, pushed

pytestmark = pytest.mark.filterwarnings("ignore")

RECORDS = ["mitdb/101", "mitdb/119", "mitdb/209", "qtdb/sel16272", "qtdb/sel840", "qtdb/sele0106"]
rates = pytest.mark.parametrize("rate", [128, 200, 250, 360, 500, 1000])


@cache
def cleans(data_dir, rate):
    """Five minutes of each record, with our own peaks and the size of the complexes."""
    found = []
    for name in RECORDS:
        excerpt = read(data_dir / name)[0].cut_between_beats(1, 300).resampled(rate)
        found.append((excerpt.ecg, pt_numba.detect(excerpt.ecg, rate).peaks, excerpt.qrs_size()))
    return found


def worst_error(data_dir, rate, spoil):
    rng = np.random.default_rng(0)
    return max(
        pt_numba.score(peaks, pt_numba.detect(spoil(ecg, size, rng), rate).peaks, rate).error_rate
        for ecg, peaks, size in cleans(data_dir, rate)
    )


def lost(length, samples, rng):
    return np.repeat(rng.random(length) < 0.03, samples)[:length]


@rates
@pytest.mark.parametrize(("ms", "most"), [(8, 0.004), (20, 0.007), (36, 0.02), (100, 0.045)])
def test_lost_packets_cost_few_beats(data_dir, rate, ms, most):
    def spoil(ecg, _, rng):
        return np.where(lost(len(ecg), round(ms * rate / 1000), rng), np.nan, ecg)

    assert worst_error(data_dir, rate, spoil) <= most


@rates
@pytest.mark.parametrize("offset", [0, 5])
def test_nor_do_packets_of_zeros(data_dir, rate, offset):
    def spoil(ecg, _, rng):
        return np.where(lost(len(ecg), int(0.036 * rate), rng), 0, ecg + offset)

    assert worst_error(data_dir, rate, spoil) <= (0.06 if rate < 200 else 0.04)


@rates
def test_dropouts_cost_few_intervals_and_are_told(data_dir, rate):
    for ecg, peaks, _ in cleans(data_dir, rate):
        gone = lost(len(ecg), int(0.036 * rate), np.random.default_rng(1))
        with pytest.warns(pt_numba.DetectionWarning, match="3% of the samples are lost in short"):
            beats = pt_numba.detect(np.where(gone, np.nan, ecg), rate)
        assert np.isfinite(beats.rr).sum() > 0.93 * len(peaks)
        assert not gone[beats.peaks].any()
        assert len(beats.rhythm().pauses) == 0


@rates
@pytest.mark.parametrize("sizes", [(0.5, 1.5), (1.5, 6), (10, 100)])
def test_spikes_cost_few_beats(data_dir, rate, sizes):
    def spoil(ecg, size, rng):
        spikes = np.zeros(len(ecg))
        spikes[rng.integers(0, len(ecg), 200)] = rng.uniform(*sizes, 200) * rng.choice([-1, 1], 200)
        return ecg + size * spikes

    assert worst_error(data_dir, rate, spoil) <= (0.015 if sizes[0] < 10 else 0.025)


@pytest.mark.parametrize("rate", [128, 250, 360, 1000])
@pytest.mark.parametrize("trouble", ["49.9 Hz", "60.1 Hz", "dropouts"])
def test_pauses_are_kept(data_dir, rate, trouble):
    ecg = read(data_dir / "mitdb/232")[0].cut_between_beats(1, 600).resampled(rate).ecg
    wanted = len(pt_numba.detect(ecg, rate).rhythm().pauses)
    if trouble == "dropouts":
        ecg[lost(len(ecg), int(0.036 * rate), np.random.default_rng(0))] = np.nan
    else:
        ecg += 0.5 * np.sin(2 * np.pi * float(trouble[:4]) * np.arange(len(ecg)) / rate)
    kept = len(pt_numba.detect(ecg, rate).rhythm().pauses)
    assert wanted >= 20
    assert (0.7 if trouble == "dropouts" else 0.95) * wanted <= kept <= 1.1 * wanted


def silences(data_dir, rate, hz):
    """ECGs whose beats stop for a while, with where they do, and hum for their whole length."""
    rng = np.random.default_rng(0)
    for ecg, peaks, size in cleans(data_dir, rate):
        for seconds, height in ((4, 3), (10, 0.2), (30, 1)):
            start = peaks[rng.integers(60, 120)] + rate // 2
            stop, still = start + seconds * rate, ecg[: 200 * rate].copy()
            hiss = rng.normal(0, 0.005 * size, stop - start)
            still[start:stop] = np.linspace(ecg[start], ecg[stop], stop - start) + hiss
            phase = 2 * np.pi * hz * np.arange(len(still)) / rate + rng.uniform(0, 7)
            yield still, slice(start, stop), height * size * np.sin(phase)


def has_long_pause(ecg, rate):
    return bool((pt_numba.detect(ecg, rate).rhythm().pauses["duration_s"] > 3.5).any())


@rates
@pytest.mark.parametrize("hz", [49.95, 60.05])
def test_hum_that_sets_in_as_the_beats_end_is_a_lead_off_and_steady_hum_hides_no_arrest(
    data_dir, rate, hz
):
    quiet = steady = off = 0
    for ecg, silence, hum in silences(data_dir, rate, hz):
        quiet += has_long_pause(ecg, rate)
        steady += has_long_pause(ecg + hum, rate)
        ecg[silence] += hum[silence]
        off += has_long_pause(ecg, rate)
    assert quiet >= 14
    assert steady >= quiet - 2
    assert off == 0


@pytest.mark.parametrize("rate", [128, 360])
def test_a_stream_judges_such_hum_alike(data_dir, rate):
    for ecg, silence, hum in silences(data_dir, rate, 50):
        ecg[silence] += hum[silence]
        chunks = np.array_split(ecg, 700)
        assert_same(*pushed(chunks, rate), pt_numba.detect(ecg, rate))


@pytest.mark.parametrize(("name", "least"), [("mitdb/222", 7), ("mitdb/108", 4), ("mitdb/101", 9)])
def test_tall_p_waves_that_are_not_conducted_leave_a_pause(data_dir, name, least):
    whole, found = read(data_dir / name)[0], 0
    for first in range(45, 245, 20):
        ecg, beats = whole.ecg[: whole.beats[first + 20]], whole.beats[first : first + 8]
        for start, following in zip(beats[1:-1] - 22, beats[2:], strict=True):
            stop = min(start + 187, following - 95)
            hiss = np.random.default_rng(start).normal(0, 0.008, stop - start)
            ends = ecg[start - 3 : start].mean(), ecg[stop : stop + 3].mean()
            ecg[start:stop] = np.linspace(*ends, stop - start) + hiss
        pauses = pt_numba.detect(ecg, 360).rhythm().pauses
        found += (pauses["duration_s"] > np.ptp(beats) / 360 - 0.2).any()
    assert found >= least


@pytest.mark.parametrize("rate", [128, 360, 1000])
def test_an_overloaded_amplifier_is_seldom_a_pause(data_dir, rate):
    rng, pauses = np.random.default_rng(0), 0
    for ecg, _, size in cleans(data_dir, rate):
        driven, rail = ecg - np.median(ecg), 2 * size
        for at_s in np.arange(20, 280, 30) + rng.uniform(0, 5, 9):
            since = np.maximum(np.arange(len(ecg)) / rate - at_s, 0)
            throw = (1 - np.exp(-since / rng.uniform(0.1, 1.5))) ** 2 * np.exp(-since / 2)
            driven = driven + rng.choice([-1, 1]) * rng.uniform(8, 40) * rail * throw
        heard = rail * np.tanh(driven / rail) + rng.normal(0, size / 400, len(ecg))
        pauses += len(pt_numba.detect(heard, rate).rhythm().pauses)
    assert pauses <= 2  # of 54


@pytest.mark.parametrize("name", ["116", "201", "208", "228"])
def test_recorded_overloads_are_no_pauses(data_dir, name):
    whole = read(data_dir / "mitdb" / name)[0]
    for pause in pt_numba.detect(whole.ecg, 360).rhythm().pauses:
        since = whole.beats / 360 - pause["start_s"]
        assert not ((since > 0.15) & (since < pause["duration_s"] - 0.15)).any()


@pytest.mark.parametrize("rate", [128, 360, 500])
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_gap_that_was_filtered_by_fft_has_no_beats(data_dir, rate, kind):
    for number, (ecg, _, _) in enumerate(cleans(data_dir, rate)):
        start, length = (10 + 40 * number) * rate, 300 * rate
        held = np.insert(ecg, start, np.full(length, ecg[start] * (number % 2))).astype(kind)
        filtered = signal.fftconvolve(held, signal.firwin(101, 35, fs=rate).astype(kind), "same")
        since = pt_numba.detect(filtered, rate).peaks - start
        assert not ((since > rate) & (since < length - rate)).any()


@pytest.mark.parametrize("rate", [128, 360])
def test_a_lead_that_is_no_ecg_changes_nothing_or_is_warned_of(data_dir, rate, recwarn):
    records, wave = cleans(data_dir, rate), np.arange(rate // 2) / rate
    for number, (ecg, peaks, _) in enumerate(records):
        at, other = np.arange(len(ecg)), np.resize(records[number - 1][0], len(ecg))
        pulse = np.convolve(np.isin(at, peaks + rate // 5), wave**2 * np.exp(-wave / 0.07))
        clicks = np.convolve(at % int(0.83 * rate) == 0, np.hanning(rate // 24))
        for foreign in (other, 400 * pulse[at], clicks[at], np.sin(1.6 * at / rate)):
            recwarn.clear()
            warnings.simplefilter("always")
            hiss = np.random.default_rng(0).normal(0, 0.01, len(ecg))
            found = pt_numba.detect(np.c_[ecg, foreign + hiss], rate).peaks
            warned = any("leads disagree" in str(warning.message) for warning in recwarn)
            assert warned or pt_numba.score(peaks, found, rate).error_rate < 0.01


@pytest.mark.parametrize(
    ("name", "highest"),
    [("mitdb/105", 98), ("mitdb/108", 75), ("mitdb/111", 80), ("nstdb/118e00", 91)],
)
def test_the_highest_rate_is_that_of_the_reference_marks(data_dir, name, highest):
    assert pt_numba.analyze(data_dir / name).summary["max_hr"] == pytest.approx(highest, abs=5)


@pytest.mark.parametrize("name", ["ecg", "EKG (mV)", "II", "signal"])
def test_a_frames_ecg_is_told_from_its_other_columns(data_dir, name):
    ecg, peaks, _ = cleans(data_dir, 360)[0]
    at = np.arange(len(ecg))
    frame = pd.DataFrame({"time": at / 360, "event": at % 360 < 5, name: ecg}, dtype=float)
    found = nk.ecg_peaks(frame, 360, method="pt_numba")[1]["ECG_R_Peaks"]
    np.testing.assert_array_equal(found, peaks)


@pytest.mark.parametrize("rate", [128, 360])
@pytest.mark.parametrize(
    ("loudness", "goes_on"), [(0.01, True), (0.08, True), (0.3, False), (5, False)]
)
def test_beats_are_found_at_once_after_long_steady_noise(data_dir, rate, loudness, goes_on):
    for ecg, peaks, size in cleans(data_dir, rate):
        start, stop = ((peaks[k] + peaks[k + 1]) // 2 for k in (30, 200))
        noise = np.random.default_rng(0).normal(0, loudness * size, len(ecg))
        spoilt = ecg + noise * goes_on
        spoilt[start:stop] = np.linspace(ecg[start], ecg[stop], stop - start) + noise[start:stop]
        found = pt_numba.detect(spoilt, rate).peaks
        assert not ((found > start + 2 * rate) & (found < stop - 2 * rate)).any()
        assert pt_numba.score(peaks, found, rate, exclude=[(0, stop + 2 * rate)]).errors <= 2
