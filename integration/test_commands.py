"""The commands as a user runs them, on real NeuroKit2 and real records."""

import re
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from groundtruth.datasets import load
from pt_numba import DetectionWarning, detect
from pt_numba._data.arrays import SAMPLE_TYPES
from pt_numba._io.wfdb.annotated import read_signals
from pt_numba._jit import store
from pt_numba._jit.building import all_kernels
from pt_numba._jit.cpu import chosen_level
from pt_numba._jit.kernel import checks_bounds


def pt_numba(*arguments):
    command = [sys.executable, "-m", "pt_numba", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done


def test_the_demo_finds_the_beats_of_a_simulated_day(tmp_path):
    done = pt_numba("demo", "--out", tmp_path)
    assert (tmp_path / "simulated.report.pdf").read_bytes().startswith(b"%PDF")
    assert "24 h" in done.stdout
    assert "not a real recording" in done.stdout
    assert done.stderr == ""
    rows = re.findall(r"^  (\S.*?)  +([\d,.]+)", done.stdout, re.MULTILINE)
    figures = {label: float(value.replace(",", "")) for label, value in rows}
    beats = figures["Simulated beats"]
    assert figures["Found"] + figures["Missed"] == beats > 90_000
    assert figures["Missed"] + figures["False"] < 0.002 * beats
    assert figures["Mean heart rate"] == pytest.approx(beats / (24 * 60), abs=0.2)


def test_score_agrees_with_the_accuracy_page_on_a_record_with_flutter(data_dir):
    record = next(record for record in load("mitdb", data_dir) if record.name == "207")
    with warnings.catch_warnings(action="ignore", category=DetectionWarning):
        expected = record.score(detect(record.signal, record.rate).peaks)
    row = pt_numba("score", data_dir / "mitdb" / "207").stdout.splitlines()[1].split()
    assert row[:4] == ["207", "1860", str(expected.false), str(expected.missed)]


def test_score_takes_a_folder_of_animals(data_dir):
    done = pt_numba("score", data_dir / "physiozoo", "--annotator", "qrs", "--preset", "dog")
    assert done.stdout.splitlines()[-1].split()[:2] == ["total", "12703"]


@pytest.mark.parametrize(
    ("name", "channel", "rate", "length"),
    [
        ("03700181", "MCL1", 500, 300_000),
        ("a103l-no-len", "II", 250, 82_500),
        ("multi-segment/041s/041s", "III", 500, 8000),
        ("multi-segment/s25047/s25047-2704-05-04-10-44", "II", 125, 543_240),
    ],
)
def test_unusual_records_are_read_whole_at_the_true_rate(data_dir, name, channel, rate, length):
    signals = read_signals(data_dir / "formats" / "wfdb" / name, [channel])
    assert (signals.rate, signals.samples.shape) == (rate, (length, 1))


def test_after_compile_no_kernel_is_missing():
    assert "cached under" in pt_numba("compile").stdout
    sources = (Path(__file__).parents[1] / "pt_numba").rglob("*.py")
    declared = sum(path.read_text(encoding="utf-8").count("\n@kernel\n") for path in sources)
    files = [kernel.file_name(chosen_level(), checks_bounds()) for kernel in all_kernels().values()]
    assert len(list(filter(store.find, files))) == declared + 3 * len(SAMPLE_TYPES)
