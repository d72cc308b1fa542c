import json
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import pt_numba
from pt_numba._analysis.concluding import _silences
from pt_numba._cli.main import main
from pt_numba._io import recording
from pt_numba._simulation import simulate
from pt_numba._wording import Clock, duration, percent
from tests.ecg_files import RATE, eventful_ecg, results_in, write_record

ECG, PEAKS = eventful_ecg()


@pytest.fixture
def record(tmp_path):
    return write_record(tmp_path / "day", ECG, start="23:59:10 31/12/2023")


def test_a_file_read_in_chunks_gives_the_beats_of_its_samples(record, monkeypatch):
    monkeypatch.setattr(recording, "CHUNK_VALUES", 4001)
    result = pt_numba.analyze(record)
    expected = pt_numba.detect(np.rint(1000 * ECG), RATE)
    np.testing.assert_array_equal(result.beats.peaks, expected.peaks)
    np.testing.assert_array_equal(result.beats.unusable, expected.unusable)
    assert pt_numba.score(PEAKS, result.beats.peaks, RATE).f1 > 0.98
    assert result.files == {}
    assert sorted(path.name for path in record.parent.iterdir()) == ["day.dat", "day.hea"]


def test_the_summary_tells_the_pause_from_the_gap(record):
    result = pt_numba.analyze(record)
    summary = result.summary
    assert summary["pause_count"] == 1
    assert summary["longest_pause_s"] == pytest.approx(np.sort(np.diff(PEAKS))[-2] / RATE, abs=0.01)
    assert summary["usable_fraction"] == pytest.approx(100 / 120, abs=0.01)
    assert (summary["duration_s"], summary["sampling_rate"]) == (120, RATE)
    assert (summary["channels"], summary["rhythm"]) == (["II"], "normal")
    assert summary["start_time"] == "2023-12-31T23:59:10.000"
    assert result.rhythm.hours["start_time"][1] == np.datetime64("2024-01-01T00:00")


def test_a_start_without_a_date_is_given_no_date(tmp_path):
    record = write_record(tmp_path / "a", ECG, start="08:30:00")
    stored = pt_numba.analyze(record, out=tmp_path, pdf=False).files["summary"].read_text()
    assert [row["start_time"] for row in json.loads(stored)["minutes"]] == [
        "08:30:00.000",
        "08:31:00.000",
    ]


def test_json_is_one_line_and_the_same_as_in_python(record, capsys):
    flags = ["--bradycardia", "85", "--tachycardia", "150", "--pause", "9", "--episode", "5"]
    assert main(["analyze", str(record), "--json", "--channel", "II", *flags]) == 0
    out, err = capsys.readouterr()
    limits = {"bradycardia_bpm": 85, "tachycardia_bpm": 150, "pause_s": 9, "episode_s": 5}
    summary = pt_numba.analyze(record, channels="II", **limits).summary
    assert (out.count("\n"), err) == (1, "")
    assert json.loads(out) == summary | {"output_name": None}
    assert summary["format_version"] == 1
    assert (summary["limits"], summary["rhythm"]) == (limits, "bradycardia")
    assert summary["pause_count"] == 0 < summary["bradycardia_episodes"]


def test_the_terminal_summary_names_what_was_used_and_found(record, capsys):
    assert main(["analyze", str(record)]) == 0
    out, summary = capsys.readouterr().out, pt_numba.analyze(record).summary
    for fact in ("II at 250 Hz", "2023-12-31 23:59:10", f"mean {summary['mean_hr']:.1f} bpm"):
        assert fact in out
    assert f"1 of 2 s or more, the longest {summary['longest_pause_s']:.2f} s" in out


@pytest.mark.filterwarnings("ignore:.*of the recording is unusable")
def test_no_beats_is_a_warning_and_nulls(tmp_path, capsys):
    record = write_record(tmp_path / "flat", np.zeros(20 * RATE))
    with pytest.warns(pt_numba.DetectionWarning, match="flat.hea: no beat was found"):
        pt_numba.analyze(record)
    assert main(["analyze", str(record), "--json"]) == 0
    out, err = capsys.readouterr()
    summary = json.loads(out)
    assert (summary["beats"], summary["mean_hr"], summary["rhythm"]) == (0, None, None)
    assert "warning: no beat was found" in err


def test_the_detectors_doubts_reach_the_summary(tmp_path, monkeypatch):
    from pt_numba._data.options import PRESETS

    monkeypatch.setitem(PRESETS, "human", PRESETS["human"]._replace(slowest=200))
    with pytest.warns(pt_numba.DetectionWarning, match="check preset") as caught:
        result = pt_numba.analyze(write_record(tmp_path / "a", simulate(60, RATE)[0]))
    assert len(caught) == len(result.summary["warnings"]) == 1


def test_a_silence_that_no_beat_ends_is_mentioned():
    none = np.empty((0, 2), np.int64)
    beats = pt_numba.Beats(np.arange(50, 3000, 100), none, 100.0, 3000)
    silences = partial(_silences, pause_s=2, clock=Clock(None, False, 90))
    assert silences(beats) == []
    assert silences(replace(beats, length=9000, unusable=np.array([[3000, 9000]]))) == []
    for unusable in (none, np.array([[5950, 9000]])):
        (note,) = silences(
            replace(beats, length=9000 if len(unusable) else 5950, unusable=unusable)
        )
        assert note.startswith("no beat in 30 s of readable signal from 00:00:29 on")


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"preset": "cat"}, ValueError, "preset"),
        ({"sampling_rate": 1}, ValueError, "sampling_rate"),
        ({"channels": []}, ValueError, "channels"),
        ({"channels": 1.5}, TypeError, "channels"),
        ({"threads": 0}, ValueError, "threads"),
        ({"bradycardia_bpm": 150}, ValueError, "below tachycardia_bpm"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_written(record, options, error, cause):
    with pytest.raises(error, match=cause):
        pt_numba.analyze(record, out=record.parent / "out", **options)
    assert not (record.parent / "out").exists()


def test_an_array_is_asked_for_its_rate():
    with pytest.raises(TypeError, match="sampling_rate=360"):
        pt_numba.analyze(ECG)


@pytest.mark.parametrize("name", ["absent.edf", "empty.csv", "slow.hea", "nothing", "x" * 300])
def test_a_bad_input_is_one_line_that_names_it(tmp_path, capsys, name):
    (tmp_path / "empty.csv").touch()
    (tmp_path / "nothing").mkdir()
    write_record(tmp_path / "slow", ECG, rate=10)
    assert main(["analyze", str(tmp_path / name), "--out", str(tmp_path / "out")]) == 1
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), err.count(name)) == ("", 1, 1)
    assert not (tmp_path / "out").exists() or results_in(tmp_path / "out") == {}


def test_a_file_as_output_folder_is_refused(record, capsys):
    assert main(["analyze", str(record), "--out", str(record)]) == 1
    assert "cannot be the output folder" in capsys.readouterr().err


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(record, capsys, monkeypatch, terminal):
    monkeypatch.setattr("pt_numba._cli.analyze._QUIET_S", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    main(["analyze", str(record), "--json"])
    out, err = capsys.readouterr()
    assert ("h of ECG" in err) == terminal
    assert json.loads(out)["duration_s"] == 120


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "pt_numba", "analyze", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "--scheduler" in done.stdout
    assert "pt_numba._cli" in loaded
    assert not loaded & {"numba", "pandas", "matplotlib", "wfdb", "scipy", "tqdm", "distributed"}


def test_figures_are_never_rounded_into_something_else():
    seconds = (9.96, 59.96, 3599.6, 5400, 86_400, 172_799, 630_000)
    assert list(map(duration, seconds)) == [
        *("10 s", "1 min", "1 h", "1 h 30 min", "24 h", "2 d", "7 d 7 h")
    ]
    assert list(map(percent, (0, 1e-6, 0.99999, 1))) == ["0 %", "0.1 %", "99.9 %", "100 %"]
