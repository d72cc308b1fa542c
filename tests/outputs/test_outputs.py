import csv
import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pypdfium2
import pytest

import pt_numba
from pt_numba._analysis import storing
from pt_numba._beats import data_of
from pt_numba._cli.main import main
from pt_numba._io.wfdb.annotated import read_marks
from pt_numba._outputs import annotations
from pt_numba._outputs.atomic import prepare
from pt_numba._outputs.cohort_table import write_cohort_table
from pt_numba._outputs.slots import claim
from tests.ecg_files import RATE, eventful_ecg, results_in, write_record, write_table
from tests.recordings import drawn_beats, with_ectopy

ECG, _ = eventful_ecg()
# Written once by version 0.1.0 from simulated ECG. Never regenerate them: add a folder instead.
NO_FINDINGS = pt_numba.Beats([], [], 1, 0).rhythm().findings
VERSION_1 = Path(__file__).parents[1] / "stored" / "version_1"


def store(source, out, **options):
    return pt_numba.analyze(source, out=out, **{"pdf": False} | options)


def test_every_file_reads_back_as_the_result(tmp_path):
    result = store(write_record(tmp_path / "day", ECG), tmp_path / "out")
    assert sorted(results_in(tmp_path / "out")) == ["day.beats.csv", "day.qrs", "day.summary.json"]
    table = pd.read_csv(result.files["beats"])
    np.testing.assert_array_equal(table["sample"], result.beats.peaks)
    np.testing.assert_allclose(table["time_s"], result.beats.peaks / RATE)
    np.testing.assert_allclose(table["rr_s"], [np.nan, *result.beats.rr])
    assert table["rr_s"].isna().sum() == 2
    np.testing.assert_array_equal(table["family"], result.beats.families)
    np.testing.assert_allclose(table["quality"], result.beats.quality, atol=5.1e-4)
    np.testing.assert_allclose(table["exact_time_s"], result.beats.times, atol=1e-6)
    np.testing.assert_allclose(table["nn_s"][1:], result.beats.nn, atol=1e-7)
    np.testing.assert_allclose(
        table["confidence"], result.beats.to_frame()["confidence"], atol=5.1e-4
    )
    marks = read_marks(tmp_path / "out/day", "qrs")
    noise = np.array(marks.symbol) == "~"
    np.testing.assert_array_equal(marks.sample[~noise], table["sample"])
    assert (marks.sample[noise].tolist(), marks.subtype[noise].tolist()) == ([7500, 12500], [-1, 0])
    stored = json.loads(result.files["summary"].read_text())
    assert {key: stored[key] for key in result.summary} == result.summary
    assert stored["unusable"] == [{"start_sample": 7500, "stop_sample": 12500, "kind": "missing"}]
    assert result.beats.unusable.tolist() == [[7500, 12500]]
    assert [row["beats"] for row in stored["minutes"]] == list(result.rhythm.minutes["beats"])


def test_labels_reach_every_output(tmp_path, capsys):
    kinds = ("N" * 30 + "V" + "N" * 30 + "S" + "N" * 30 + "VV") * 2 + "N" * 9 + "VVVVV" + "N" * 20
    record = write_record(tmp_path / "day", drawn_beats(kinds, with_ectopy(kinds), RATE))
    main(["analyze", str(record), "--out", str(tmp_path / "out"), "--no-pdf"])
    table = pd.read_csv(tmp_path / "out/day.beats.csv")
    assert table.columns[4] == "label"
    assert (
        "".join(table["label"])
        == "".join(read_marks(tmp_path / "out/day", "qrs").symbol).replace("+", "")
        == kinds
    )
    stored = json.loads((tmp_path / "out/day.summary.json").read_text())
    counts = ("v_beats", "s_beats", "q_beats", "v_couplets", "v_runs", "longest_v_run")
    assert [stored[key] for key in counts] == [11, 2, 0, 2, 1, 5]
    assert [(run["beats"], round(run["mean_hr"])) for run in stored["runs"]] == [(5, 150)]
    assert [hour["v_beats"] for hour in stored["hours"]] == [11]
    normal = table["label"] == "N"
    nn = table["exact_time_s"].diff().where(normal & normal.shift(fill_value=False))
    assert stored["sdnn_ms"] == pytest.approx(1000 * nn.std(), abs=1e-3)
    assert stored["nn_fraction"] == pytest.approx(nn.count() / (len(nn) - 1), abs=1e-6)
    assert f"RMSSD {stored['rmssd_ms']:.1f} ms" in capsys.readouterr().out
    row = pd.read_csv(write_cohort_table(tmp_path, [stored])).iloc[0]
    assert [row[key] for key in (*counts, "rmssd_ms")] == [stored[k] for k in (*counts, "rmssd_ms")]


@pytest.mark.parametrize("rate", [360.0, 513.625])
@pytest.mark.parametrize(
    "peaks", [[], [0], [1023, 2047, 2048, 70_000], [5, 2**31 + 4, 2**32 + 4, 2**34, 2**34 + 9]]
)
def test_wfdb_reads_the_annotations(tmp_path, peaks, rate):
    labels = list("VNSQN"[: len(peaks)])
    beats = pt_numba.Beats(np.array(peaks, np.int64), [], rate, 2**35, labels=labels)
    with (tmp_path / "a.qrs").open("wb") as file:
        annotations.write_annotations(data_of(beats), NO_FINDINGS, file)
    marks = read_marks(tmp_path / "a", "qrs")
    assert (list(marks.sample), marks.symbol, marks.fs) == (peaks, labels, rate)


def test_no_two_annotations_share_their_time_num_and_chan(tmp_path):
    spans, kinds = (
        [[0, 50], [50, 100], [200, 3001], [3001, 3100]],
        ["flat", "noise", "ventricular", "noise"],
    )
    beats = pt_numba.Beats([0, 100, 200, 3000, 3200], spans, 100, 4000, "human", kinds, "NVNSN")
    with (tmp_path / "a.qrs").open("wb") as file:
        annotations.write_annotations(data_of(beats), NO_FINDINGS, file)
    marks = read_marks(tmp_path / "a", "qrs")
    keys = list(zip(marks.sample, marks.num, marks.chan, strict=True))
    assert keys == sorted(set(keys))
    assert "".join(marks.symbol) == "N~~~V~N[S]~~N"
    assert marks.num[np.isin(marks.symbol, list("NSV"))].tolist() == [0] * 5


def test_two_inputs_of_one_name_never_share_an_output(tmp_path):
    out = tmp_path / "out"
    sources = [write_record(tmp_path / name, ECG) for name in ("a/day", "b/day", "b/DAY")]
    sources.append(write_table(tmp_path / "a/day.csv", ECG[: 20 * RATE]))
    first = [store(source, out).files["summary"] for source in sources]
    assert len({path.name.lower() for path in first}) == 4
    assert [store(source, out).files["summary"] for source in sources[::-1]] == first[::-1]
    assert [json.loads(path.read_text())["source"] for path in first] == list(map(str, sources))


def test_every_way_to_name_a_record_has_one_output(tmp_path, monkeypatch):
    write_record(tmp_path / "day", ECG)
    monkeypatch.chdir(tmp_path)
    names = ("day", "day.hea", "./day.dat", str(tmp_path / "day"))
    assert {claim(tmp_path / "out", name).name for name in names} == {"day"}


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("=cmd|' x'!A0.csv", "cmd_x_A0"),
        ("-rf.v2.csv.gz", "rf_v2"),
        ("心电图 1.edf", "心电图_1"),
        ("....edf", "recording"),
        ("nul.edf", "nul_"),
        ("\udcff\n.edf", "recording"),
        ("é" * 120 + ".edf", "é" * 50),
        ("physionet:mitdb/100", "100"),
    ],
)
def test_output_names_are_plain(tmp_path, source, name):
    assert claim(tmp_path, source).name == name


def test_files_that_we_did_not_write_are_kept(tmp_path):
    record = write_record(tmp_path / "day", ECG)
    (tmp_path / "day.qrs").write_bytes(b"reference marks")
    (tmp_path / "cohort.csv").write_bytes(b"patient,age")
    before = results_in(tmp_path)
    assert store(record, tmp_path).files["annotations"].name.startswith("day-")
    assert {write_cohort_table(tmp_path, []).name for _ in range(2)} == {"cohort-2.csv"}
    assert before.items() <= results_in(tmp_path).items()


def test_an_input_is_not_overwritten_through_a_link(tmp_path):
    source = write_table(tmp_path / "day.csv", ECG[: 20 * RATE])
    target = store(source, tmp_path / "out").files["beats"]
    content = source.replace(target).read_bytes()
    source.symlink_to(target)
    with pytest.raises(ValueError, match="is an input"):
        store(source, tmp_path / "out")
    assert target.read_bytes() == content


def test_a_failed_write_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    def fill_the_disk(_, fibrillation, file, **__):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    record, out = write_record(tmp_path / "day", ECG), tmp_path / "out"
    store(record, out)
    before = results_in(out)
    monkeypatch.setattr(storing, "write_annotations", fill_the_disk)
    with pytest.raises(OSError, match=r"day\.qrs: cannot be written: No space"):
        store(record, out, rules="paper")
    assert results_in(out) == before
    assert list((out / ".pt_numba/drafts").iterdir()) == []


def test_only_abandoned_drafts_are_cleared(tmp_path):
    prepare(tmp_path)
    old, new = (tmp_path / ".pt_numba/drafts" / name for name in ("old", "new"))
    old.touch()
    new.touch()
    os.utime(old, (0, 0))
    prepare(tmp_path)
    assert (old.exists(), new.exists()) == (False, True)


def test_a_report_goes_only_when_it_no_longer_fits_the_other_files(tmp_path):
    record = write_record(tmp_path / "day", ECG[: 10 * RATE])
    report = store(record, tmp_path, pdf=True).files["report"]
    store(record, tmp_path)
    assert report.exists()
    store(record, tmp_path, tachycardia_bpm=70)
    assert not report.exists()


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "a;=1", 'a;"=1'])
def test_text_is_no_formula_in_the_cohort_table(tmp_path, text):
    table = write_cohort_table(tmp_path, [{"source": text, "channels": [text], "mean_hr": 61.5}])
    (row,) = csv.DictReader(table.read_text().splitlines())
    for cell in (*row["source"].split(";"), *row["channels"].split(";")):
        assert not cell.lstrip(' \t"').startswith(("=", "+", "-", "@"))
    assert row["source"].replace("'", "") == text.replace("\t", "?")
    assert row["mean_hr"] == "61.5"


def test_files_of_version_1_stay_readable():
    summary = json.loads((VERSION_1 / "sample.summary.json").read_text())
    beats = pd.read_csv(VERSION_1 / "sample.beats.csv")
    marks = read_marks(VERSION_1 / "sample", "qrs")
    cohort = pd.read_csv(VERSION_1 / "cohort.csv").set_index("source")
    with pypdfium2.PdfDocument(VERSION_1 / "sample.report.pdf") as report:
        assert report.get_metadata_value("Keywords") == "pt_numba format_version 1"
    assert {summary["format_version"], *beats["format_version"], *cohort["format_version"]} == {1}
    assert list(marks.sample) == list(beats["sample"])
    assert marks.fs == summary["sampling_rate"]
    assert summary["beats"] == len(beats) == cohort.loc["sample.hea", "beats"]
    assert summary["mean_hr"] == pytest.approx(60 / beats["rr_s"].mean())
    assert "empty" in cohort.loc["empty.csv", "error"]


def test_what_version_1_wrote_is_still_written(tmp_path, monkeypatch):
    """Keys and columns may be added, but none may go, move or change its type."""
    monkeypatch.chdir(tmp_path)
    write_record(tmp_path / "sample", ECG, start="23:59:10 31/12/2023")
    main(["analyze", "sample.hea", "--bradycardia", "85", "--out", ".", "--no-pdf"])
    write_cohort_table(tmp_path, [])
    for name in ("sample.beats.csv", "cohort.csv"):
        then, now = ((folder / name).read_text().split("\n")[0] for folder in (VERSION_1, tmp_path))
        assert now.startswith(then)
    then, now = (json.loads((f / "sample.summary.json").read_text()) for f in (VERSION_1, tmp_path))
    assert_same_layout(then, now)
    old = pd.read_csv(VERSION_1 / "sample.beats.csv")["sample"].to_numpy()
    with Path("again.qrs").open("wb") as file:
        annotations.write_annotations(
            data_of(pt_numba.Beats(old, [], RATE, old[-1] + 1, labels=["N"] * len(old))),
            NO_FINDINGS,
            file,
        )
    stored = (VERSION_1 / "sample.qrs").read_bytes()
    assert Path("again.qrs").read_bytes() == stored.replace(b"version 1", b"version 4")


def assert_same_layout(then, now):
    assert type(now) is type(then)
    if isinstance(then, dict):
        for key in then:
            assert_same_layout(then[key], now[key])
    elif isinstance(then, list) and then:
        assert_same_layout(then[0], now[0])
