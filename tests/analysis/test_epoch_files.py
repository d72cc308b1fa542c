"""Epochs from files, and in the output folder."""

import datetime as dt
import shutil

import edfio
import numpy as np
import pandas as pd
import pytest

import pt_numba
from pt_numba._cli.main import main
from pt_numba._io.supplied.epochs import read_epochs
from pt_numba._simulation import simulate
from pt_numba._wording import Clock

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
RATE = 250
NIGHT = Clock(dt.datetime(2025, 3, 1, 23, 50), True, 3600)


def read(tmp_path, text, clock=NIGHT):
    (path := tmp_path / "events.csv").write_text(text, encoding="utf-8")
    epochs = read_epochs(path, clock, (warnings := []).append)
    return np.column_stack(epochs[:2]).round(3).tolist(), epochs.columns, warnings


@pytest.mark.parametrize(
    "text",
    [
        "onset\tduration\n300\t120\n900\t90\n",
        "My study\n\nStart (min);Length (min)\n5;2\n15;1,5\n",
        "onset,duration\nmin,ms\n5,120000\n15,90000\n",
        "onset_secs,Duration (mins)\n300,2\n900,1.5\n",
        "start_s,stop_s\n300,420\n900,990\n",
        "From,To\n23:55,23:57\n00:05,00:06:30\n",
        "Start time,Duration\n11:55:00 PM,0:02:00\n12:05:00 AM,0:01:30\n",
        "start,end\n2025-03-01T23:55:00,2025-03-01T23:57\n2025-03-02 00:05,2025-03-02 00:06:30\n",
        "date,start,end\n01/03/2025,23:55:00,23:57:00\n02/03/2025,00:05:00,00:06:30\n",
        "date,start,end\n03/01/2025,23:55:00,23:57:00\n03/02/2025,00:05:00,00:06:30\n",
    ],
)
def test_tables_as_people_save_them(tmp_path, text):
    spans, _, warnings = read(tmp_path, text)
    assert (spans, warnings) == ([[300, 120], [900, 90]], [])


@pytest.mark.parametrize(
    ("text", "clock", "spans", "said"),
    [
        ("onset,stage\n0,W\n600,N1\n", NIGHT, [[0, 600], [600, 3000]], "until the next"),
        ("start,end\n0:00:00,0:05:00\n", NIGHT, [[0, 300]], "time since the start"),
        ("start,duration\n23:55:00Z,60\n", NIGHT, [[300, 60]], "time zone"),
        (
            "start,duration\n08:00,60\n20:00,60\n08:00,60\n",
            Clock(dt.datetime(2025, 3, 1, 7), True, 200_000),
            [[3600, 60], [46_800, 60], [90_000, 60]],
            "has no dates",
        ),
    ],
)
def test_what_had_to_be_assumed_is_said(tmp_path, text, clock, spans, said):
    found, _, (warning,) = read(tmp_path, text, clock)
    assert (found, said in warning) == (spans, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2\n", "needs a column named onset"),
        ("onset,duration\n", "no rows"),
        ("onset,duration\n1,2\nsoon,3\n", "line 3: onset must be"),
        ("start,stop\n10,5\n", "line 2: stop must be no earlier"),
        ("start,duration\n23:55:00,5\n20,5\n", "line 3: start must be a clock time"),
        ("start,stop\n23:55:00,400\n", "both be seconds"),
    ],
)
def test_a_table_that_cannot_be_read_is_refused(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path, text)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, (ecg, _) = tmp_path_factory.mktemp("study"), simulate(400, RATE)
    stages = [edfio.EdfAnnotation(0, 130, "Sleep stage W"), edfio.EdfAnnotation(130, 270, "=N2")]
    for name in ("sub-01_task-a_ecg", "b"):
        signal = edfio.EdfSignal(ecg, RATE, label="ECG")
        edf = edfio.Edf([signal], starttime=dt.time(22), annotations=stages)
        edf.write(folder / f"{name}.edf")
    return folder


def test_an_edf_files_own_annotations_and_a_separate_hypnogram(study, tmp_path):
    own = pt_numba.analyze(study / "b.edf", epochs="annotations").epochs
    assert own[["start_s", "duration_s", "description"]].tolist() == [
        (0, 130, "Sleep stage W"),
        (130, 270, "=N2"),
    ]
    stages = [edfio.EdfAnnotation(30, 60, "R")]
    edfio.Edf([], starttime=dt.time(22, 1), annotations=stages).write(tmp_path / "hypnogram.edf")
    separate = pt_numba.analyze(study / "b.edf", epochs=tmp_path / "hypnogram.edf").epochs
    assert separate["start_s"].tolist() == [90]


def test_a_cohorts_long_table_keeps_text_and_follows_a_correction(study, tmp_path, capsys):
    (events := tmp_path / "events").mkdir()
    bids = "onset\tduration\ttrial_type\tshift\n0\t100\tNone\t-0.5\n900\t60\t=1+1\tn/a\n"
    (events / "sub-01_task-a_events.tsv").write_text(bids)
    (events / "b.csv").write_text("start,end,subject\n22:01,22:03,007\n")
    out = tmp_path / "out"
    assert main(["analyze", str(study), f"--out={out}", "--no-pdf", f"--epochs={events}"]) == 0
    assert "these lie outside the recording: number 2" in capsys.readouterr().err

    def long_table():
        return pd.read_csv(out / "epochs.csv", dtype=str, keep_default_na=False)

    before = long_table()
    assert before[["output_name", "start_s", "trial_type", "shift", "subject"]].values.tolist() == [
        ["b", "60.0", "", "", "007"],
        ["sub-01_task-a_ecg", "0.0", "None", "-0.5", ""],
        ["sub-01_task-a_ecg", "900.0", "'=1+1", "n/a", ""],
    ]
    (out / "b.edits.csv").write_text("action,start_s,stop_s,value\nrhythm,60,120,noise\n")
    result = pt_numba.analyze(study / "b.edf", out=out, pdf=False)
    assert result.files["epochs"] == out / "b.epochs.csv"
    changed = (long_table() != before).any(axis=1)
    assert changed.tolist() == [True, False, False]
    assert float(long_table()["usable_fraction"][0]) == pytest.approx(0.5, abs=0.01)
    result.files["epochs"].unlink()
    assert "epochs" not in pt_numba.analyze(study / "b.edf", out=out, pdf=False).files
    assert long_table()["output_name"].nunique() == 1


def test_other_epochs_are_not_taken_for_finished(study, tmp_path):
    for seconds, rows in (("100", 4), ("200", 2)):
        main(
            [
                "analyze",
                str(study / "b.edf"),
                "--out",
                str(tmp_path),
                "--no-pdf",
                "--epochs",
                seconds,
            ]
        )
        assert len(pd.read_csv(tmp_path / "b.epochs.csv")) == rows


def test_the_users_table_is_never_overwritten(study, tmp_path):
    pt_numba.analyze(study / "b.edf", out=tmp_path, pdf=False)
    (mine := tmp_path / "b.epochs.csv").write_text("onset,duration\n0,60\n")
    with pytest.raises(ValueError, match="rename the table"):
        pt_numba.analyze(study / "b.edf", out=tmp_path, pdf=False, epochs=mine)
    assert mine.read_text() == "onset,duration\n0,60\n"


def test_a_column_without_the_other_ones_unit_is_named(tmp_path):
    spans, _, warnings = read(tmp_path, "onset (min),duration\n5,2\n")
    assert spans == [[300, 2]]
    assert warnings == ["events.csv: duration names no unit, and is taken as seconds"]


def analyze_folder(folder, out, *flags):
    assert main(["analyze", str(folder), f"--out={out}", "--no-pdf", "--workers=1", *flags]) == 0
    if (out / "epochs.csv").exists():
        return pd.read_csv(out / "epochs.csv")[["output_name", "start_s"]].values.tolist()
    return None


def test_a_bids_dataset_has_its_events_beside_each_recording(study, tmp_path):
    root = tmp_path / "bids"
    for number in (1, 2):
        (folder := root / f"sub-{number}" / "eeg").mkdir(parents=True)
        shutil.copy(study / "b.edf", folder / f"sub-{number}_eeg.edf")
        (folder / f"sub-{number}_events.tsv").write_text(f"onset\tduration\n{number}\t60\n")
        (folder / f"sub-{number}_channels.tsv").write_text("name\ttype\nECG\tECG\n")
    (root / "participants.tsv").write_text("participant_id\nsub-1\nsub-2\n")
    rows = analyze_folder(root, tmp_path / "out", f"--epochs={root}")
    assert rows == [["sub-1_eeg", 1], ["sub-2_eeg", 2]]


def test_the_long_table_has_just_the_epochs_that_are_wanted_now(study, tmp_path):
    out = tmp_path / "out"
    rows = analyze_folder(study, out, "--epochs=200")
    pd.read_csv(out / "b.epochs.csv").to_csv(out / "b.epochs.csv", sep=";", index=False)
    assert analyze_folder(study, out) == rows  # although a spreadsheet has saved one
    (events := tmp_path / "events").mkdir()
    (events / "b.csv").write_text("onset,duration\n7,60\n")
    assert analyze_folder(study, out, f"--epochs={events}") == [["b", 7]]
    (out / "b.epochs.csv").unlink()
    assert analyze_folder(study, out) is None
