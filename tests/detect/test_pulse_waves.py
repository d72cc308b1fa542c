"""Blood pressure or a plethysmogram among the leads."""

import warnings

import neurokit2 as nk
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import pt_numba
from pt_numba._beats import data_of
from pt_numba._data.source import ArraySource
from pt_numba._detect.pulse_waves import PulseFinder
from pt_numba._io import recording
from pt_numba._io.wfdb.annotated import read_signals

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
# The delay from the R wave and the time constant, in seconds: in the aorta, an arm and a finger.
PULSES = [(0.08, 0.04), (0.2, 0.06), (0.3, 0.08)]


def with_pulse(data_dir, name, rate, delay_s=0.2, decay_s=0.06):
    ecg = read_signals(data_dir / "mitdb" / name, [0]).samples[: 180 * 360, 0]
    ecg, rng = signal.resample_poly(ecg, rate, 360, padtype="line"), np.random.default_rng(0)
    time = np.maximum(np.arange(0, 1.5, 1 / rate) - delay_s, 0) / decay_s
    beats = np.bincount(pt_numba.detect(ecg, rate).peaks, minlength=len(ecg))
    pulse = signal.fftconvolve(beats, time**2 * np.exp(-time))[: len(ecg)]
    return np.c_[ecg, pulse + rng.normal(0, 0.002, len(ecg))]


def read_with_wfdb(path, channels):
    """At one sample a frame, which gives channels of different rates one time axis."""
    with warnings.catch_warnings(action="ignore"):  # of its use of pandas
        import wfdb

        record = wfdb.rdrecord(str(path), channel_names=channels)
    return record.p_signal, record.fs


def written(path, samples):
    """As a WFDB record at 250 Hz, whose header calls every channel ECG."""
    np.rint(1000 * samples).astype("<i2").tofile(path.with_suffix(".dat"))
    leads = [f"{path.name}.dat 16 1000/mV 16 0 0 0 0 ECG{k}\n" for k in range(samples.shape[1])]
    header = f"{path.name} {len(leads)} 250 {len(samples)}\n{''.join(leads)}"
    path.with_suffix(".hea").write_text(header)
    return path.with_suffix(".hea")


def pulse_leads(samples, rate):
    finder = PulseFinder(ArraySource(samples, rate), data_of(pt_numba.detect(samples, rate)))
    assert sum(map(len, finder.chunks())) == len(samples)
    return finder.leads()


@pytest.mark.parametrize("rate", [128, 250, 1000])
@pytest.mark.parametrize("name", ["100", "108", "119", "201", "208"])
def test_it_is_told_in_either_column_and_any_unit(data_dir, name, rate):
    for pulse in PULSES:
        samples = with_pulse(data_dir, name, rate, *pulse)
        assert pulse_leads(samples, rate) == [1]
        assert pulse_leads(samples[:, ::-1] * [-1e6, 1e-6], rate) == [0]


@pytest.mark.parametrize(
    ("name", "channels"),
    [("03700181", ["MCL1", "ABP"]), ("a103l", ["II", "PLETH"]), ("mixedsignals", ["II", "ABP"])],
)
def test_so_are_those_of_bedside_monitors(data_dir, name, channels):
    samples, rate = read_with_wfdb(data_dir / "formats/wfdb" / name, channels)
    assert pulse_leads(samples, rate) == [1]


@pytest.mark.parametrize(
    ("name", "rate"),
    [("mitdb/102", 360), ("mitdb/107", 360), ("mitdb/207", 360), ("vfdb/418", 250)],
)
def test_wide_complexes_and_flutter_are_ecg(data_dir, name, rate):
    minutes = read_signals(data_dir / name, [0, 1]).samples[: 1800 * rate].reshape(30, -1, 2)
    assert [pulse_leads(minute, rate) for minute in minutes] == [[]] * 30


@pytest.mark.parametrize("filling", [0.0, np.nan])
def test_a_lead_that_is_off_is_none(real_ecg, filling):
    ecg, rate = real_ecg
    assert pulse_leads(np.c_[ecg, np.full(len(ecg), filling)], rate) == []


@pytest.mark.parametrize("pulse", PULSES)
@pytest.mark.parametrize("name", ["100", "208"])
def test_analyze_names_it_and_gives_the_figures_of_the_ecg(
    data_dir, tmp_path, monkeypatch, name, pulse
):
    samples = with_pulse(data_dir, name, 250, *pulse)
    alone = pt_numba.analyze(written(tmp_path / "alone", samples[:, :1]))
    monkeypatch.setattr(recording, "CHUNK_VALUES", 4001)
    beside = pt_numba.analyze(written(tmp_path / "beside", samples), out=tmp_path / "out")
    assert_array_equal(beside.beats.peaks, alone.beats.peaks)
    for key in ("rmssd_ms", "v_beats", "qrs_ms", "qt_ms"):
        assert beside.summary[key] == pytest.approx(alone.summary[key], rel=0.03), key
    (said,) = set(beside.summary["warnings"]) - set(alone.summary["warnings"])
    assert said.startswith("'ECG1' looks like a pulse wave")


def test_review_delineate_and_neurokit_warn_and_leave_it_out(data_dir):
    samples = with_pulse(data_dir, "100", 360)
    with warnings.catch_warnings(action="error"):
        alone = pt_numba.review(samples[:, 0], pt_numba.detect(samples[:, 0], 360))
    told = {"expected_warning": pt_numba.DetectionWarning, "match": "column 1 .* pulse wave"}
    with pytest.warns(**told):
        assert_allclose(pt_numba.review(samples, alone).nn, alone.nn, atol=1e-4)
    with pytest.warns(**told):
        qt_ms = pt_numba.delineate(samples, alone)["qt_ms"]
    assert_allclose(qt_ms, pt_numba.delineate(samples[:, 0], alone)["qt_ms"], atol=0.01)
    with pytest.warns(**told):
        nk.ecg_peaks(samples, 360, "pt_numba", labels=True)
