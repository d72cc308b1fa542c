"""The measured figures for atrial fibrillation and pacing must not slip."""

import numpy as np
import pytest

import pt_numba
from benchmarks.accuracy import fibrillation as af
from groundtruth.datasets import whole_records
from groundtruth.fibrillation import read_marked, read_quickly
from groundtruth.splits import fitted_records
from pt_numba._io.wfdb.annotated import read_marks, read_signals


def test_the_quick_reader_agrees_with_wfdb(data_dir):
    for record in (data_dir / "mitdb/207", data_dir / "afdb/04015"):  # notes, and long skips
        samples, symbols, notes = read_quickly(record.with_suffix(".atr"))
        marks, kept = read_marks(record, "atr"), ~np.isin(symbols, ["", " ", '"'])
        assert (samples[kept].tolist(), symbols[kept].tolist()) == ([*marks.sample], marks.symbol)
        assert [note for at, note in notes.items() if kept[at]] == [*filter(None, marks.aux_note)]


def assert_at_least(records, sensitivity, predictivity, mean_burden_error):
    found = af.shares(records)
    assert found[0] >= sensitivity
    assert found[1] >= predictivity
    assert np.abs([*af.burden_errors(records).values()]).mean() <= mean_burden_error


def test_from_the_marks_of_afdb(data_dir):
    assert_at_least(af.from_marks(data_dir / "afdb"), 0.98, 0.983, 0.01)


def test_from_the_marks_of_every_fourth_day_of_ltafdb(data_dir):
    paths = sorted((data_dir / "ltafdb").glob("*.atr"))[::4]
    days = [read_marked(path.parent, path.stem) for path in paths]
    assert_at_least([af.seconds_of(day, day.beats) for day in days], 0.98, 0.98, 0.01)


@pytest.fixture(scope="module")
def reviewed(data_dir):
    return {
        record.name: af.reviewed(record.signal, record.rate)
        for folder in ("mitdb", "svdb")
        for record in whole_records(data_dir / folder, [0, 1])
    }


def test_from_the_signals_of_mitdb(data_dir, reviewed):
    names = [name for name in reviewed if name < "800"]
    records = [af.seconds_of(read_marked(data_dir / "mitdb", n), reviewed[n]) for n in names]
    assert_at_least(
        [one for one in records if one.name in fitted_records("mitdb")], 0.995, 0.95, 0.003
    )
    assert_at_least(af.held_out(records, "mitdb"), 0.985, 0.87, 0.022)


def test_from_the_signals_of_cpsc2021(data_dir):
    assert_at_least(af.from_signals(data_dir / "cpsc2021"), 0.98, 0.98, 0.015)


def test_the_held_out_strips(data_dir):
    called = {kind: sum(calls) for kind, calls in af.strips_called(data_dir, fitted=False).items()}
    assert called["A"] >= 81
    assert all(called[kind] <= most for kind, most in {"N": 5, "O": 8, "~": 2}.items()), called


def test_the_paced_records_get_a_caution_and_hardly_another(reviewed):
    cautions = {name: beats.rhythm().hrv["hrv_caution"] or "" for name, beats in reviewed.items()}
    paced = {name for name, text in cautions.items() if "pacemaker" in text}
    assert {"102", "104", "107", "217"} <= paced
    assert len(paced) <= 5


def pieces_called_paced(data_dir, name, leads):
    ecg = read_signals(data_dir / "mitdb" / name, leads).samples[: 1800 * 360]
    pieces = (pt_numba.review(part, pt_numba.detect(part, 360)) for part in np.split(ecg, 6))
    return sum("pacemaker" in (beats.rhythm().hrv["hrv_caution"] or "") for beats in pieces)


@pytest.mark.parametrize("leads", [[0], [0, 1]])
@pytest.mark.parametrize("name", ["100", "109", "116", "205", "209", "215", "234"])
def test_five_minutes_of_steady_sinus_rhythm_are_not_called_paced(data_dir, name, leads):
    assert pieces_called_paced(data_dir, name, leads) == 0


@pytest.mark.parametrize(
    ("name", "leads", "least"), [("102", [0, 1], 5), ("107", [0, 1], 4), ("107", [1], 3)]
)
def test_five_minutes_of_pacing_are(data_dir, name, leads, least):
    """In the second lead of record 107, the paced complex's onset looks like a P wave."""
    assert pieces_called_paced(data_dir, name, leads) >= least
