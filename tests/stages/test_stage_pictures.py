"""The picture of the stages, from Python and from `pt-numba plot`."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import pt_numba
from pt_numba._cli.main import main
from tests.recordings import steady

RATE = 360


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture
def record(tmp_path):
    """Two leads. At about 65 s the annotations lack one beat and have one too many."""
    ecg, true = steady(90, RATE)
    leads = np.column_stack([ecg, -0.5 * ecg])
    np.rint(1000 * leads + 100).astype("<i2").tofile(tmp_path / "r.dat")
    signals = "".join(f"r.dat 16 1000(100)/mV 16 0 0 0 0 {name}\n" for name in ("II", "V5"))
    (tmp_path / "r.hea").write_text(f"r 2 {RATE} {len(ecg)}\n{signals}")
    marks = np.sort([*np.delete(true, 80), true[82] + 150])
    # A word holds the code of a normal beat and the samples since the last; zero ends the file.
    np.append(1 << 10 | np.diff(marks, prepend=0), 0).astype("<u2").tofile(tmp_path / "r.atr")
    return tmp_path / "r"


@pytest.fixture
def saved(monkeypatch):
    """The figures that the command would have saved."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    return figures


def plot(*arguments):
    return main(["plot", *map(str, arguments)])


def line(ax, label):
    (found,) = (line for line in ax.lines if line.get_label().startswith(label))
    return found.get_xydata()


def test_every_signal_threshold_and_verdict_is_drawn_where_it_belongs(real_ecg):
    shown = pt_numba.stages(real_ecg[0], RATE, start_s=200, duration_s=20, rules="paper")
    axes = shown.plot().axes
    names = ("ecg", "low_pass", "band_pass", "derivative", "square", "integral")
    for ax, name in zip(axes, names, strict=True):
        assert_allclose(ax.lines[0].get_xydata().T, [shown.time_s, getattr(shown, name)])
    peaks = shown.candidates
    for label, name in (("Threshold 1", "threshold1"), ("Threshold 2", "threshold2")):
        assert_allclose(np.interp(peaks["time_s"], *line(axes[-1], label).T), peaks[name])
    for label, verdict in (("Accepted", "beat"), ("Rejected: noise", "noise")):
        chosen = peaks[peaks["verdict"] == verdict]
        assert_array_equal(line(axes[-1], label).T, [chosen["time_s"], chosen["height"]])


@pytest.mark.parametrize("ecg", [np.full(900, np.nan), np.zeros(900, np.int16), [1.0]])
def test_a_stretch_with_nothing_in_it_can_be_drawn(ecg):
    figure = pt_numba.stages(ecg, RATE, reference=[0]).plot()
    figure.canvas.draw()
    assert figure.get_suptitle().startswith("0 beats, 0 false, 1 missed")


def test_the_command_draws_the_chosen_lead_in_its_unit_with_the_errors(record, saved):
    flags = ("--start", "1:02", "--duration", 8, "--lead", "v5", "--annotator", "atr")
    assert plot(record, *flags, "--out", record.with_suffix(".png")) == 0
    (figure,) = saved
    assert figure.get_suptitle().startswith("r, V5: 10 beats from 2 leads together, 1 false, 1 m")
    top, *_, foot = figure.axes
    assert (top.get_xlim(), top.get_ylabel()) == ((62, 70), "Input\n(mV)")
    assert line(top, "False")[0, 0] == pytest.approx(64.5, abs=0.01)
    assert line(top, "Missed")[0, 0] == pytest.approx(66.1 + 150 / RATE, abs=0.01)
    leads = (np.fromfile(record.with_suffix(".dat"), "<i2").reshape(-1, 2) - 100) / 1000
    expected = pt_numba.stages(leads, RATE, start_s=62, duration_s=8, lead=1)
    assert_allclose(top.lines[0].get_ydata(), expected.ecg, atol=1e-9)
    assert_allclose(line(foot, "Accepted")[:, 1], expected.candidates["height"], rtol=1e-3)


def test_a_name_stays_text_and_only_the_picture_is_left_behind(tmp_path):
    source, out = tmp_path / "$x^{$ 心.csv", tmp_path / "out.png"
    np.savetxt(source, steady(12, RATE)[0])
    assert plot(source, "--sampling-rate", RATE, "--out", out) == 0
    assert out.read_bytes().startswith(b"\x89PNG")
    assert set(tmp_path.iterdir()) == {source, out}


def test_a_failed_write_keeps_the_old_picture(record, monkeypatch, capsys):
    def fail(_, file, **__):
        file.write(b"half")
        raise OSError("disk full")

    monkeypatch.setattr(Figure, "savefig", fail)
    (out := record.with_suffix(".png")).write_bytes(b"old")
    before = set(record.parent.iterdir())
    assert plot(record, "--out", out) == 1
    assert "r.png: cannot be written: disk full" in capsys.readouterr().err
    assert (out.read_bytes(), set(record.parent.iterdir())) == (b"old", before)


def test_an_input_is_never_written_over(record, capsys):
    marks = record.with_suffix(".atr").rename(record.with_suffix(".png"))
    before = marks.read_bytes()
    assert plot(record, "--annotator", "png", "--out", marks) == 1
    assert "one of the files being read" in capsys.readouterr().err
    assert marks.read_bytes() == before


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "no window can be opened here: write a picture with --out"),
        ("--out a.csv", "--out must end in .png, .pdf, .svg"),
        ("--out a.png --start 2:00", "starts at 120 s, but the recording ends at 90 s"),
        ("--out a.png --lead 2", "one of the channels in use, 0 (II), 1 (V5); got '2'"),
        ("--out a.png --annotator qrs", "r.qrs: No such file"),
        ("--out a.png --annotator atr --sampling-rate 250", "leave out --sampling-rate"),
    ],
)
def test_mistakes_get_one_line(record, flags, message, capsys, monkeypatch):
    monkeypatch.chdir(record.parent)
    assert plot(record, *flags.split()) == 1
    (complaint,) = capsys.readouterr().err.splitlines()
    assert message in complaint
    assert not Path("a.png").exists()
