"""Correcting real recordings changes what was corrected, and nothing else."""

from dataclasses import replace

import numpy as np
import pytest

import pt_numba
from pt_numba._beats import data_of
from pt_numba._io.wfdb.annotated import read_marks, read_signals

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
RECORDS = ["mitdb/108", "mitdb/202", "mitdb/203", "mitdb/207", "mitdb/222", "mitdb/232", "svdb/848"]
PROVENANCE = ("beats_source", "beats_file", "edits", "edits_file")


@pytest.fixture(scope="module", params=RECORDS)
def analysed(request, data_dir, tmp_path_factory):
    record = data_dir / request.param
    return record, pt_numba.analyze(record, out=tmp_path_factory.mktemp("out"), pdf=False)


def edited(analysed, tmp_path, *rows):
    (tmp_path / "mine.csv").write_text("action,start_s,stop_s,value\n" + "\n".join(rows))
    return pt_numba.analyze(analysed[0], edits=tmp_path / "mine.csv")


def test_one_moved_mark_leaves_af_and_all_other_labels_alone(analysed):
    beats = analysed[1].beats
    for row in range(50, len(beats.peaks), 400):
        moved = replace(beats, peaks=beats.peaks + (np.arange(len(beats.peaks)) == row))
        assert moved.rhythm().af_fraction == pytest.approx(beats.rhythm().af_fraction, abs=0.005)
        assert (moved.labels != beats.labels).mean() < 0.005


def test_marking_half_as_noise_leaves_the_ectopy_of_the_other_half(analysed, tmp_path):
    frame, summary = (
        analysed[1].beats.to_frame(),
        edited(analysed, tmp_path, "rhythm,0,900,noise").summary,
    )
    assert summary["v_beats"] == (frame["label"][frame["time_s"] > 900] == "V").sum()
    assert summary["v_per_24h"] == pytest.approx(
        summary["v_beats"] * 86_400 / (summary["usable_fraction"] * summary["duration_s"]), rel=1e-4
    )


def test_sinus_takes_af_away_and_gives_s_beats_back(analysed, tmp_path):
    before, after = analysed[1].summary, edited(analysed, tmp_path, "rhythm,0,2000,sinus").summary
    assert (after["af_s"], after["ventricular_s"]) == (0, 0)
    data = data_of(analysed[1].beats)
    assert after["s_beats"] == (data.table.labels[data.usable] == "S").sum()
    assert after["s_beats"] > before["s_beats"] or analysed[0].name != "222"


@pytest.mark.parametrize("kind", ["beats", "annotations"])
def test_our_own_files_give_the_same_figures_when_handed_back(analysed, kind):
    record, before = analysed
    after = pt_numba.analyze(record, beats=before.files[kind]).summary
    assert {key for key in after if after[key] != before.summary[key]} <= set(PROVENANCE)


def test_annotations_are_in_wfdbs_order_and_mark_all_unusable_time(analysed):
    marks = read_marks(analysed[1].files["annotations"].with_suffix(""), "qrs")
    keys = list(zip(marks.sample, marks.num, marks.chan, strict=True))
    assert keys == sorted(set(keys))
    opening = (np.array(marks.symbol) == "[") | (marks.subtype == -1)
    assert marks.sample[opening].tolist() == analysed[1].beats.unusable[:, 0].tolist()


@pytest.mark.parametrize("name", ["201", "202", "203", "207", "219", "222"])
def test_the_databases_own_rhythms_give_its_time_in_af(data_dir, name):
    marks = read_marks(data_dir / "mitdb" / name, "atr")
    changes = np.flatnonzero(np.array(marks.symbol) == "+")
    length = len(read_signals(data_dir / "mitdb" / name, [0]).samples)
    seconds = np.diff(marks.sample[changes], append=length) / 360
    expected = seconds[[marks.aux_note[at].startswith("(AFIB") for at in changes]].sum()
    summary = pt_numba.analyze(data_dir / "mitdb" / name, beats="atr").summary
    assert summary["af_s"] == pytest.approx(expected, rel=0.02)


def test_a_run_that_stays_in_a_stretch_called_sinus_is_warned_of(data_dir, tmp_path):
    record, path = data_dir / "mitdb" / "209", tmp_path / "mine.csv"
    for rows, stays in (("rhythm,0,1806,sinus", True), ("label,0,1806,N", False)):
        path.write_text(f"action,start_s,stop_s,value\n{rows}\n")
        summary = pt_numba.analyze(record, edits=path).summary
        assert (summary["svt_episodes"] > 0) == stays
        assert any("label its beats N" in text for text in summary["warnings"]) == stays
