"""The intervals that `analyze` takes from averaged beats."""

import csv
import json
import pickle
from dataclasses import replace

import numpy as np
import pypdfium2
import pytest
from numpy.testing import assert_allclose
from scipy.signal import resample_poly

import pt_numba
from pt_numba._cli.main import main
from pt_numba._io import recording
from pt_numba._io.wfdb.annotated import read_signals
from pt_numba._waves.table import INTERVALS
from tests.ecg_files import RATE, write_record
from tests.recordings import drawn_beats, with_ectopy

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")


def analysed(folder, ecg, **options):
    return pt_numba.analyze(write_record(folder / "a", ecg), **options)


def figures(result):
    return [result.summary[name] for name in INTERVALS]


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    ecg = drawn_beats("N" * 150, np.full(150, 0.8), RATE)
    return ecg, analysed(tmp_path_factory.mktemp("plain"), ecg)


@pytest.mark.parametrize("name", ["103", "119", "214"])
def test_they_agree_with_the_single_normal_beats(data_dir, name):
    result = pt_numba.analyze(data_dir / "mitdb" / name, channels=0)
    waves = pt_numba.delineate(read_signals(data_dir / "mitdb" / name, [0]).samples, result.beats)
    normal = waves[result.beats.labels == "N"]
    assert_allclose(figures(result)[:3], [np.nanmedian(normal[k]) for k in INTERVALS[:3]], atol=10)


def test_each_window_has_its_own_and_a_gap_none(tmp_path):
    first = drawn_beats("N" * 400, np.full(400, 0.8), RATE)[: 300 * RATE]
    last = drawn_beats("N" * 100, np.full(100, 1.2), RATE)
    result = analysed(tmp_path, np.r_[first, np.full(300 * RATE, np.nan), last])
    windows = pickle.loads(pickle.dumps(result.rhythm)).windows
    assert_allclose(windows["qtc_ms"] / windows["qt_ms"], np.cbrt([1 / 0.8, np.nan, 1 / 1.2]), 1e-3)
    assert_allclose((windows["qt_ms"] / windows["qtc_bazett_ms"]) ** 2, [0.8, np.nan, 1.2], 3e-3)
    assert_allclose(figures(result), [np.nanmedian(windows[name]) for name in INTERVALS], atol=1e-5)


def test_bigeminy_is_measured_on_its_normal_beats(tmp_path):
    ecg = drawn_beats("NV" * 75, with_ectopy("NV" * 75), RATE)
    result = analysed(tmp_path, ecg)
    normal = pt_numba.delineate(ecg, result.beats)[::2]
    expected = [np.nanmedian(normal[name]) for name in INTERVALS[:3]]
    assert_allclose(figures(result), [*expected, *expected[2] / 0.8 ** np.r_[1 / 3, 1 / 2]], atol=4)


def test_noise_is_averaged_away(plain, tmp_path):
    noise = 0.08 * np.random.default_rng(0).standard_normal(len(plain[0]))
    assert_allclose(figures(analysed(tmp_path, plain[0] + noise)), figures(plain[1]), atol=10)


def test_supplied_marks_that_jitter_are_aligned(plain, tmp_path):
    ecg, result = plain
    peaks = result.beats.peaks + np.random.default_rng(0).integers(-5, 6, len(result.beats.peaks))
    beats = pt_numba.Beats(peaks, [], RATE, len(ecg))
    assert_allclose(figures(analysed(tmp_path, ecg, beats=beats)), figures(result), atol=5)


def test_beats_that_are_handed_back_give_the_same(data_dir):
    """This record's supraventricular runs come on time, as the beats that are averaged must."""
    first = pt_numba.analyze(data_dir / "svdb/865")
    again = pt_numba.analyze(data_dir / "svdb/865", beats=first.beats)
    assert first.summary["qtc_ms"]
    assert again.summary == first.summary | {"beats_source": "supplied"}


def test_without_normal_beats_there_are_none(plain, tmp_path):
    ecg, result = plain
    beats = replace(result.beats, labels=np.full(len(result.beats.peaks), "V"))
    assert figures(analysed(tmp_path, ecg, beats=beats, out=tmp_path / "out")) == [None] * 5
    assert figures(analysed(tmp_path, np.zeros(20 * RATE))) == [None] * 5


def test_atrial_fibrillation_has_qt_and_no_pr(data_dir):
    windows = pt_numba.analyze(data_dir / "mitdb/221").rhythm.windows[:6]
    assert np.isnan(windows["pr_ms"]).all()
    assert np.isfinite(windows["qtc_ms"]).all()


@pytest.mark.parametrize("channels", [0, 1, [0, 1]])
def test_the_next_complexes_are_not_taken_for_the_t_wave(data_dir, channels):
    """In the fourth window they come unevenly, at over 160 bpm."""
    qtc = pt_numba.analyze(data_dir / "svdb/848", channels=channels).rhythm.windows["qtc_ms"]
    assert np.isfinite(qtc).sum() >= 4
    assert np.nanmax(qtc) < np.nanmedian(qtc) + 80


def test_a_last_window_of_a_few_beats_has_none(data_dir):
    qtc = pt_numba.analyze(data_dir / "mitdb/222").rhythm.windows["qtc_ms"]
    assert np.isfinite(qtc).tolist() == [True] * 6 + [False]


def with_longer_st(data_dir, name, extra_ms):
    """A record's median beat at 40 bpm, with so much more ST segment."""
    ecg = read_signals(data_dir / "mitdb" / name, [0]).samples[: 120 * 360, 0]
    beat = np.median(ecg[pt_numba.detect(ecg, 360).peaks[2:-2, None] + np.arange(-90, 180)], axis=0)
    beat -= np.linspace(beat[0], beat[-1], len(beat))
    beat = np.insert(beat, 120, np.full(round(0.36 * extra_ms), beat[120]))
    rng = np.random.default_rng(0)
    built = np.convolve(np.bincount(np.cumsum(rng.normal(540, 10, 60)).astype(int)), beat)
    return resample_poly(built + rng.normal(0, 0.008, len(built)), RATE, 360)


@pytest.mark.parametrize("name", ["101", "106", "112", "117", "121", "220"])
def test_a_long_qt_is_measured_or_missing_but_not_short(data_dir, tmp_path, name):
    usual = analysed(tmp_path, with_longer_st(data_dir, name, 0)).summary["qt_ms"]
    longer = analysed(tmp_path, with_longer_st(data_dir, name, 150)).summary["qt_ms"]
    assert longer == pytest.approx(usual + 150, abs=25)
    for extra_ms in (350, 400):
        ecg = with_longer_st(data_dir, name, extra_ms)
        result = analysed(tmp_path, ecg)
        assert result.summary["qrs_ms"]
        assert result.summary["qt_ms"] is None
        assert np.isnan(pt_numba.delineate(ecg, result.beats)["qt_ms"]).mean() > 0.9


def test_chunks_change_nothing(plain, tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "CHUNK_VALUES", 4001)
    assert figures(analysed(tmp_path, plain[0])) == figures(plain[1])


def test_they_are_printed_stored_and_drawn(plain, tmp_path, capsys):
    out, expected = tmp_path / "out", figures(plain[1])
    records = [str(write_record(tmp_path / name, plain[0])) for name in "ab"]
    words = "PR {:.0f}, QRS {:.0f}, QT {:.0f} ms; QTc {:.0f} (Fridericia), {:.0f} (Bazett)"
    words = words.format(*expected)
    assert main(["analyze", records[0], "--out", str(out)]) == 0
    assert words in capsys.readouterr().out
    with pypdfium2.PdfDocument(out / "a.report.pdf") as report:
        text = "".join(page.get_textpage().get_text_bounded() for page in report)
    assert words in text
    assert f"QTcF {expected[3]:.0f} ms" in text.partition("Median QTcF")[2]
    (window,) = json.loads((out / "a.summary.json").read_text())["windows"]
    assert [window[name] for name in INTERVALS] == expected
    assert main(["analyze", *records, "--out", str(out), "--no-pdf", "--workers", "1"]) == 0
    row = next(csv.DictReader((out / "cohort.csv").read_text().splitlines()))
    assert [float(row[name]) for name in INTERVALS] == expected
