"""The file of edits: what each row does, and that nothing is lost or half written."""

import json
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import pt_numba
from pt_numba._analysis import job
from pt_numba._cli.main import main
from pt_numba._io.binary import BinaryRecording
from pt_numba._io.wfdb.annotated import wfdb
from pt_numba._simulation import simulate
from tests.ecg_files import RATE, results_in, write_cohort, write_record

pytestmark = pytest.mark.filterwarnings(
    "ignore::pt_numba.DetectionWarning", "ignore::DeprecationWarning:wfdb"
)
HEADER = "action,start_s,stop_s,value\n"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A record with AF from 200 to 320 s, a gap at 400 s and noise at 450 s, and its analysis."""
    ecg, _ = simulate(600, RATE, af_s=(200, 320))
    ecg[400 * RATE : 405 * RATE] = np.nan
    ecg[450 * RATE : 456 * RATE] = np.random.default_rng(0).standard_normal(6 * RATE)
    record = write_record(tmp_path_factory.mktemp("first") / "day", ecg)
    result = pt_numba.analyze(record)
    assert (result.summary["af_episodes"], result.summary["discarded_pause_count"]) == (1, 1)
    return record, result


@pytest.fixture
def edited(first, tmp_path):
    def analyze(*rows, **options):
        (tmp_path / "mine.csv").write_text(HEADER + "\n".join(rows))
        return pt_numba.analyze(first[0], edits=tmp_path / "mine.csv", pdf=False, **options)

    return analyze


@pytest.fixture
def times(first):
    return first[1].beats.peaks / RATE


def figures(result):
    return {k: v for k, v in result.summary.items() if "edits" not in k and k != "beats_source"}


def test_labels_go_to_the_nearest_beat_or_to_a_stretch_and_later_rows_win(edited, times):
    result = edited(
        f"label,{times[10]},{times[14]},V", f"label,{times[11] + 0.09},,A", f"label,{times[13]},,n"
    )
    frame = result.beats.to_frame()
    assert "".join(frame["label"][10:15]) == "VSVNV"
    assert np.flatnonzero(frame["edited"]).tolist() == [10, 11, 12, 13, 14]
    assert (frame["confidence"][10:15].tolist(), result.summary["edits"]) == ([1] * 5, 3)


def test_a_moved_mark_keeps_what_was_measured_and_reads_no_signal(
    first, edited, times, tmp_path, monkeypatch
):
    edited(out=tmp_path)
    monkeypatch.setattr(job, "measure", None)
    monkeypatch.setattr(BinaryRecording, "read", None)
    rows = f"delete,{times[50]},,", f"add,{times[50] + 0.02},,"
    for order in (rows, rows[::-1]):
        before, after = first[1].beats, edited(*order, out=tmp_path)
        assert np.flatnonzero(after.beats.peaks - before.peaks).tolist() == [50]
        assert_array_equal(after.beats.quality, before.quality)
        assert (after.summary["af_s"], after.summary["warnings"]) == (
            first[1].summary["af_s"],
            first[1].summary["warnings"],
        )


def test_an_added_beat_is_reviewed_from_the_signal_round_it_alone(first, tmp_path, monkeypatch):
    record, before = first
    frame = before.beats.to_frame()
    rows = [np.flatnonzero(frame["label"] == label)[3] for label in "NV"]
    frame.drop(index=rows)[["sample"]].to_csv(tmp_path / "fewer.csv")
    options = {"beats": tmp_path / "fewer.csv", "out": tmp_path, "pdf": False}
    pt_numba.analyze(record, **options)
    (tmp_path / "day.edits.csv").write_text(
        HEADER + "".join(f"add,{frame['sample'][row] / RATE},,\n" for row in rows)
    )
    read, spans = BinaryRecording.read, []
    monkeypatch.setattr(job, "measure", None)
    monkeypatch.setattr(
        BinaryRecording, "read", lambda self, *span: spans.append(span) or read(self, *span)
    )
    added = pt_numba.analyze(record, **options).beats.to_frame().iloc[rows]
    assert np.diff(spans).max() <= 120 * RATE
    assert (added["label"].tolist(), added["family"].iloc[0]) == (["N", "V"], 0)
    np.testing.assert_allclose(
        added[["time_s", "quality"]], frame.iloc[rows][["time_s", "quality"]], atol=0.05
    )


def test_a_stretch_called_sinus_has_no_af_and_keeps_its_own_labels(first, edited):
    result = edited("rhythm,0,9999,sinus", "rhythm,20,50,af", "rhythm,80,110,Atrial flutter")
    (episode,) = result.rhythm.fibrillation
    assert (episode["start_s"], episode["duration_s"]) == pytest.approx((20, 30), abs=0.01)
    frame = result.beats.to_frame().set_index("time_s")
    assert frame["nn_s"].loc[21:50].isna().all()
    assert frame["nn_s"].loc[81:110].isna().all()
    assert frame["nn_s"].loc[210:310].notna().any()
    assert result.summary["usable_fraction"] == first[1].summary["usable_fraction"]
    assert figures(edited("rhythm,0,600,af", "rhythm,0,600,sinus")) == figures(
        edited("rhythm,0,600,sinus")
    )


def test_noise_holds_no_beat_and_no_possible_pause_until_it_is_taken_back(first, edited):
    result = edited("rhythm,100,130,noise", "rhythm,449,457,noise", "rhythm,390,410,noise")
    assert not result.beats.to_frame()["time_s"].between(100, 130).any()
    assert (result.summary["pause_count"], result.summary["discarded_pause_count"]) == (0, 0)
    assert "missing" in result.beats.unusable_kinds
    assert_array_equal(
        edited("rhythm,100,130,noise", "rhythm,90,140,sinus").beats.peaks, first[1].beats.peaks
    )


def test_a_discarded_pause_can_be_made_a_pause_but_missing_samples_cannot(edited):
    result = edited("rhythm,450.2,455.7,pause", "rhythm,400,405,pause")
    (pause,) = result.rhythm.pauses
    assert (pause["start_s"], pause["duration_s"]) == pytest.approx((450, 6.5), abs=1.2)
    assert result.summary["discarded_pause_count"] == 0
    assert any("mine.csv, line 3: this is not counted" in w for w in result.summary["warnings"])


def test_flutter_can_be_marked_and_denied(edited):
    summary = edited("rhythm,100,120,ventricular_flutter").summary
    assert (summary["ventricular_episodes"], round(summary["ventricular_s"])) == (1, 20)
    assert (
        edited("rhythm,100,120,ventricular_flutter", "rhythm,99,121,noise").summary["ventricular_s"]
        == 0
    )


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("label,402,,V", "there is no beat to label at 402 s"),
        ("delete,401,403,", "there is no beat to delete"),
        ("add,700,,", "700 s lies after the end"),
        ("rhythm,700,800,af", "the stretch lies after the end"),
        ("add,{beat},,V", "merged with the mark"),
        ("add,105,,V", "the beat is not counted, since it lies in a stretch set to noise"),
    ],
)
def test_an_edit_that_does_not_fit_is_named_by_its_row(edited, times, row, said):
    warnings = edited("rhythm,100,110,noise", row.format(beat=times[9] + 0.03)).summary["warnings"]
    assert [text for text in warnings if text.startswith(f"mine.csv, line 3: {said}")]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("move,5,,", "action must be one of"),
        ("label,soon,,V", "start_s must be a number of seconds, got 'soon'"),
        ("label,,,V", "start_s must be a number from 0 up"),
        ("label,5,,X", "value must be N, S, V, Q"),
        ("label,5,,", "value must be N, S, V, Q"),
        ("rhythm,5,,af", "stop_s must be a time after"),
        ("delete,5,4,", "stop_s must be a time after"),
        ("add,5,6,", "stop_s must be empty"),
        ("rhythm,5,9,vt", "value must be one of sinus"),
        ("accept,5,9,noise", "value must be one of"),
        ('label,"1,500",,V', "start_s must be unambiguous"),
    ],
)
def test_a_row_that_cannot_be_read_is_refused_and_not_kept(edited, tmp_path, row, cause):
    with pytest.raises(ValueError, match=f"mine.csv: line 3: {cause}"):
        edited("rhythm,1,2,af", row, out=tmp_path / "out")
    assert results_in(tmp_path / "out") == {}


def test_the_edits_of_another_recording_are_refused(first, edited, tmp_path):
    others = simulate(600, RATE, seed=7)[1][::40] / RATE
    with pytest.raises(ValueError, match=r"mine\.csv, line \d+: .* another recording"):
        edited(*(f"label,{time},,V" for time in others), out=tmp_path / "out")
    assert results_in(tmp_path / "out") == {}
    edited("rhythm,1,20,af", out=tmp_path / "out")
    night = write_record(tmp_path / "night", simulate(30, RATE)[0])
    with pytest.raises(ValueError, match="line 2: these are the edits of another recording, 'day'"):
        pt_numba.analyze(night, edits=tmp_path / "out/day.edits.csv")


def test_a_named_file_is_kept_in_the_folder_and_may_change(first, edited, times, tmp_path):
    path, rows = tmp_path / "day.edits.csv", [f"label,{times[k]},,Q" for k in (5, 6)]
    contents = []
    for given in (rows, rows, rows[1:], []):
        result = edited(*given, out=tmp_path)
        assert result.summary["edits"] == len(given)
        assert pt_numba.analyze(first[0], out=tmp_path, pdf=False).summary == result.summary
        contents.append(path.read_bytes())
    assert contents[0] == contents[1]
    assert all(map(bytes.startswith, contents[1:], contents))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_typed_file_is_added_to_in_its_own_dialect(first, edited, times, tmp_path, encoding):
    path = tmp_path / "day.edits.csv"
    typed = "Meine Prüfung\r\nValue;Action;Start (s);Stop (s)\r\naf;rhythm;10,5;40;später prüfen"
    path.write_bytes(typed.encode(encoding))
    result = edited(f"label,{times[90]},,Q", out=tmp_path)
    lines = path.read_bytes().decode(encoding).split("\r\n")
    assert all(map(str.startswith, lines, typed.split("\r\n")))
    assert lines[3].startswith(f"Q;label;{times[90]:.6f};;;1;".replace(".", ","))
    assert pt_numba.analyze(first[0], out=tmp_path, pdf=False).summary == result.summary
    assert (result.summary["edits"], result.summary["af_episodes"]) == (2, 2)


def test_edited_beats_keep_their_rhythms_in_a_pickle_and_when_handed_back(first, edited):
    result = edited("rhythm,0,600,sinus", "rhythm,20,50,af", "rhythm,100,110,noise")
    copy = pickle.loads(pickle.dumps(result.beats))
    assert copy.to_frame().equals(result.beats.to_frame())
    assert copy.rhythm().af_fraction == result.rhythm.af_fraction
    assert pt_numba.analyze(first[0], beats=copy).summary["af_s"] == result.summary["af_s"]


def test_damaged_measurements_are_made_again(first, edited, tmp_path):
    summary = edited("rhythm,20,50,af", out=tmp_path).summary
    (stored,) = tmp_path.glob(".pt_numba/*.npz")
    content = stored.read_bytes()
    for damaged in (b"", content[:-99], content[:5000] + b"x" + content[5001:]):
        stored.write_bytes(damaged)
        assert pt_numba.analyze(first[0], out=tmp_path, pdf=False).summary == summary


@pytest.fixture
def study(tmp_path, monkeypatch):
    """The command, on a cohort of two that has been analysed once."""
    monkeypatch.chdir(tmp_path)
    write_cohort(tmp_path / "study", 2)

    def run(*arguments):
        return main(["analyze", *arguments, "--out", "out", "--workers=1"])

    assert run("study") == 0
    Path("r1.edits.csv").write_text(HEADER + "label,0,10,V\n")
    return run


def test_correcting_one_recording_brings_its_row_up_to_date(study):
    before = pd.read_csv("out/cohort.csv")
    assert study("study/r1.hea", "--edits", "r1.edits.csv") == 0
    after = pd.read_csv("out/cohort.csv")
    assert after["edits"].tolist() == [0, 1]
    assert after["v_beats"][1] == json.loads(Path("out/r1.summary.json").read_text())["v_beats"]
    assert after["v_beats"][1] > before["v_beats"][1]
    for arguments in (["study"], ["study", "--edits", "."]):
        assert study(*arguments) == 0
        assert pd.read_csv("out/cohort.csv").equals(after)


@pytest.mark.parametrize("held", ["r1.report.pdf", "r1.qrs", "cohort.csv"])
def test_a_file_that_another_program_holds_changes_no_result(study, monkeypatch, capsys, held):
    shutil.move("r1.edits.csv", "out")
    before, replace = results_in(Path("out")), Path.replace

    def refusing(path, target):
        if held in (path.name, Path(target).name):
            raise PermissionError(13, "The file is in use")
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refusing)
        assert study("study/r1.hea") == 1
    assert f"{held}: cannot be written: The file is in use" in capsys.readouterr().err
    assert results_in(Path("out")) == before
    assert study("study/r1.hea") == 0
    assert pd.read_csv("out/cohort.csv")["edits"].tolist() == [0, 1]


def test_runs_at_once_lose_no_edit_and_leave_files_that_agree(study):
    def correct(second):
        Path(f"{second}.csv").write_text(f"{HEADER}label,{second},{second + 2},V\n")
        pt_numba.analyze("study/r1.hea", edits=f"{second}.csv", out="out", pdf=False)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(correct, range(0, 16, 4)))
    summary, row = (
        json.loads(Path("out/r1.summary.json").read_text()),
        pd.read_csv("out/cohort.csv").iloc[1],
    )
    assert summary["edits"] == row["edits"] == len(pd.read_csv("out/r1.edits.csv")) == 4
    assert (
        summary["v_beats"] == row["v_beats"] == sum(pd.read_csv("out/r1.beats.csv")["label"] == "V")
    )


def test_edits_of_a_recording_that_has_moved_are_not_dropped_in_silence(study, capsys):
    shutil.move("r1.edits.csv", "out")
    assert study(f"{shutil.move('study', 'moved')}/r1.hea") == 0
    assert "r1.edits.csv is not applied" in capsys.readouterr().err


@pytest.mark.parametrize(("opening", "name"), [(b"0       X", "EDF"), (b"ANN  1.0", "ISHNE")])
def test_annotations_of_another_format_are_refused_by_name(first, tmp_path, opening, name):
    (tmp_path / "day.ann").write_bytes(opening + bytes(600))
    with pytest.raises(ValueError, match=f"{name}.* annotations are not read"):
        pt_numba.analyze(first[0], beats=tmp_path / "day.ann")


def test_an_annotation_files_rhythms_and_noise_are_taken_as_given(first, tmp_path):
    peaks = first[1].beats.peaks
    marks = {int(peak): ("N", "", 0) for peak in peaks if not 100 * RATE < peak < 110 * RATE}
    others = {0: ("+", "(N", 0), 20: ("+", "(AFIB", 0), 50: ("+", "(AFL", 0), 70: ("+", "(N", 0)}
    others |= {90: ("~", "", 3), 100: ("~", "", -1), 110: ("~", "", 0)}
    marks |= {second * RATE + 1: mark for second, mark in others.items()}
    symbols, notes, subtypes = zip(*(marks[sample] for sample in sorted(marks)), strict=True)
    fields = {"aux_note": list(notes), "subtype": np.array(subtypes), "write_dir": str(tmp_path)}
    wfdb.wrann("day", "atr", np.array(sorted(marks)), list(symbols), **fields)
    result = pt_numba.analyze(first[0], beats=tmp_path / "day.atr")
    assert (round(result.summary["af_s"]), result.summary["discarded_pause_count"]) == (30, 0)
    assert (result.beats.unusable // RATE).tolist() == [[100, 110], [400, 405]]


def test_supplied_beats_that_no_heart_could_give_are_warned_of(first, tmp_path):
    peaks = first[1].beats.peaks
    pd.DataFrame({"sample": [*peaks, peaks[30] + round(0.13 * RATE)]}).to_csv(tmp_path / "a.csv")
    warnings = pt_numba.analyze(first[0], beats=tmp_path / "a.csv").summary["warnings"]
    assert any("beats have 1 RR interval under" in text for text in warnings)


def test_a_finding_is_accepted_or_edited_and_one_that_is_not_there_is_named(edited, times):
    result = edited("accept,250,,af", f"label,{times[10]},{times[14]},V", "accept,20,,vt")
    status = dict(result.rhythm.findings[["kind", "status"]].tolist())
    assert (status["af"], status["nsvt"]) == ("accepted", "edited")
    assert status["discarded_pause"] == "automatic"
    assert result.summary["findings_checked_fraction"] == round(2 / len(result.rhythm.findings), 6)
    assert "mine.csv, line 4: there is no vt to accept at 20 s" in result.summary["warnings"]


@pytest.mark.parametrize("time", ["", "NaN", "n/a", "inf"])
def test_a_first_row_without_its_time_does_not_pass_for_units(edited, time):
    with pytest.raises(ValueError, match="line 2: start_s must be a number"):
        edited(f"label,{time},,V", "rhythm,10,20,sinus")
