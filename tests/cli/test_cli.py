import re
import subprocess
import sys

import numpy as np
import pytest

import pt_numba
from pt_numba._cli.main import main
from pt_numba._io.wfdb.annotated import wfdb
from pt_numba._simulation import simulate

# wfdb's writer makes calls that pandas deprecates.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:wfdb")

ECG, PEAKS = simulate(30, 360, seed=4)


def write(folder, name, marks=PEAKS, symbols=None, *, rate=360, per_frame=1, annotator="atr"):
    """A record whose first channel is the ECG and whose second is flat."""
    frames = np.rint(ECG * 1000).astype("<i2").reshape(-1, per_frame)
    np.hstack([frames, np.zeros_like(frames)]).tofile(folder / f"{name}.dat")
    channels = (f"{name}.dat 16x{per_frame} 1000/mV 16 0 0 0 0 {lead}\n" for lead in ("II", "off"))
    header = f"{name} 2 {rate / per_frame:g} {len(frames)}\n{''.join(channels)}"
    (folder / f"{name}.hea").write_text(header)
    symbols = list(symbols or "N" * len(marks))
    wfdb.wrann(name, annotator, marks // per_frame, symbols, write_dir=str(folder))
    return folder / name


@pytest.fixture
def run(capsys):
    """Runs `pt-numba score`, and gives the status, {row: (beats, false, missed)} and both texts."""

    def run(*arguments):
        status = main(["score", *map(str, arguments)])
        out, err = capsys.readouterr()
        rows = [line.split() for line in out.splitlines()[1:]]
        return status, {row[0]: tuple(map(int, row[1:4])) for row in rows}, out, err

    return run


def test_a_folder_gives_a_row_for_each_record_and_their_total(tmp_path, run):
    n = len(PEAKS)
    write(tmp_path, "a")
    write(tmp_path, "b", np.sort([*PEAKS[2:], (PEAKS[5] + PEAKS[6]) // 2]))
    status, rows, out, err = run(tmp_path)
    assert (status, err) == (0, "")
    assert rows == {"a": (n, 0, 0), "b": (n - 1, 2, 1), "total": (2 * n - 1, 2, 1)}
    assert "II at 360 Hz" in out
    assert out.splitlines()[-1].split()[7] == f"{300 / (2 * n - 1):.2f}"


def test_labels_are_scored_on_request(tmp_path, capsys):
    labels = pt_numba.detect(ECG, 360, labels=True).labels
    swapped = np.where(labels == "V", "V", "N")
    swapped[np.flatnonzero(labels == "N")[:2]] = "V", "A"
    assert main(["score", str(write(tmp_path, "a", symbols="".join(swapped))), "--labels"]) == 0
    heading, row = capsys.readouterr().out.splitlines()
    assert "V beats  V Se %  V +P % S beats  S Se %  S +P %" in heading
    assert row.split()[10:16] == ["2", "50.0", "100.0", "1", "0.0", "-"]


def test_a_bad_record_is_one_line_and_does_not_stop_the_rest(tmp_path, run):
    write(tmp_path, "a").with_suffix(".dat").write_bytes(b"\0" * 10)
    write(tmp_path, "b", rate=10)
    write(tmp_path, "c")
    status, rows, out, err = run(tmp_path)
    assert (status, list(rows)) == (1, ["c", "total"])
    assert "1 of 3 records" in out
    cut, slow = err.splitlines()
    assert cut.startswith(f"pt-numba: {tmp_path / 'a'}: the signal is cut short")
    assert slow.startswith(f"pt-numba: {tmp_path / 'b'}.hea: the sampling rate is 10 Hz")


def test_records_of_another_annotator_are_skipped_aloud(tmp_path, run):
    write(tmp_path, "a")
    write(tmp_path, "b", annotator="qrs")
    status, rows, _, err = run(tmp_path, "--annotator", "qrs")
    assert (status, list(rows)) == (0, ["b"])
    assert err.endswith("skipped, since there is no .qrs file: a\n")


def test_several_samples_a_frame_are_detected_at_the_true_rate(tmp_path, run):
    _, rows, out, _ = run(write(tmp_path, "a", per_frame=4), "--window", 0.02)
    assert rows == {"a": (len(PEAKS), 0, 0)}
    assert "at 360 Hz" in out


def test_the_window_decides_what_matches(tmp_path, run):
    record, n = write(tmp_path, "a", PEAKS + 18), len(PEAKS)
    assert run(record)[1] == {"a": (n, 0, 0)}
    assert run(record, "--window", 0.025)[1] == {"a": (n, n, n)}


def test_flutter_is_left_out(tmp_path, run):
    record = write(tmp_path, "a", np.append(PEAKS[:10], PEAKS[9] + 60), "N" * 10 + "[")
    assert run(record)[1] == {"a": (10, 0, 0)}


def test_channels_are_chosen_and_combined(tmp_path, run):
    record, n = write(tmp_path, "a"), len(PEAKS)
    assert run(record, "--channel", "off")[1] == {"a": (n, 0, n)}
    _, rows, out, _ = run(record, "--channel", "off", "--channel", 0)
    assert rows == {"a": (n, 0, 0)}
    assert "off+II" in out


def test_preset_and_rules_reach_the_detector_and_its_warnings_name_the_record(
    tmp_path, run, monkeypatch
):
    def doubts(settings, *_):
        return {"options": f"{settings.preset} {settings.rules}"}

    monkeypatch.setattr("pt_numba._detect.detection.find_doubts", doubts)
    record = write(tmp_path, "a")
    status, _, _, err = run(record, "--preset", "dog", "--rules", "paper")
    assert status == 0
    assert err == f"pt-numba: {record}: warning: dog paper\n"


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("nowhere", [], "nowhere: no such folder, file or record"),
        ("a", ["--annotator", "qrs"], "a.qrs: No such file"),
        ("a", ["--channel", "V5"], "a.hea: there is no channel 'V5'"),
        (".", ["--preset", "cat"], "'cat'"),
    ],
)
def test_bad_input_is_one_line(tmp_path, run, name, flags, words):
    write(tmp_path, "a")
    write(tmp_path, "b")
    status, _, out, err = run(tmp_path / name, *flags)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert words in err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "required: COMMAND"),
        (["score", "a", "--window", "150"], "from 0.001 to 1 seconds, got '150'"),
        (["score", "a", "--window", "nan"], "got 'nan'"),
        (["score", "a", "--annotator", "a/b"], "file extension"),
        (["demo", "--hours", "long"], "hours, got 'long'"),
    ],
)
def test_bad_arguments_are_refused(capsys, arguments, words):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert words in capsys.readouterr().err


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "pt_numba", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("usage: pt-numba")
    assert not re.findall(r"\| +(numba|neurokit2|wfdb|scipy|pandas)$", done.stderr, re.MULTILINE)
