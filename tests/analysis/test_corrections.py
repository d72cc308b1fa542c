import json
import os
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal

import pt_numba
from pt_numba._analysis.supplied import from_beats
from pt_numba._beats import data_of
from pt_numba._cli.main import main
from pt_numba._io.supplied.table import read_table
from pt_numba._io.wfdb.annotated import read_marks, wfdb
from pt_numba._simulation import simulate
from tests.ecg_files import RATE, eventful_ecg, results_in, write_cohort, write_record
from tests.report.test_report import text_of

pytestmark = pytest.mark.filterwarnings(
    "ignore::pt_numba.DetectionWarning", "ignore::DeprecationWarning:wfdb"
)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A record with a gap, a pause and a stretch of noise, and its analysis."""
    folder, (ecg, _) = tmp_path_factory.mktemp("first"), eventful_ecg(180)
    ecg[130 * RATE : 145 * RATE] = np.random.default_rng(0).standard_normal(15 * RATE)
    record = write_record(folder / "day", ecg)
    result = pt_numba.analyze(record, out=folder / "out", pdf=False)
    assert {"missing", "noise"} <= set(result.beats.unusable_kinds)
    return record, result


@pytest.fixture
def table(first):
    return pd.read_csv(first[1].files["beats"])


@pytest.fixture
def again(first, tmp_path):
    def analyze(table, **options):
        table.to_csv(tmp_path / "edited.csv", index=False)
        return pt_numba.analyze(first[0], beats=tmp_path / "edited.csv", **options)

    return analyze


def figures(result):
    return {
        k: v
        for k, v in result.summary.items()
        if k not in ("beats_source", "beats_file", "edits", "edits_file")
    }


@pytest.mark.parametrize("form", ["beats", "annotations", "folder", "Beats"])
def test_unedited_beats_give_the_same_results(first, tmp_path, form):
    record, before = first
    forms = before.files | {"folder": before.files["beats"].parent, "Beats": before.beats}
    after = pt_numba.analyze(record, beats=forms[form], out=tmp_path, pdf=False)
    assert figures(after) == figures(before)
    source = "detected" if form in ("beats", "folder") else "supplied"
    assert (after.summary["beats_source"], after.summary["edits"]) == (source, 0)
    then, now = (result.files["beats"].read_text() for result in (before, after))
    assert now == then.replace("detected", source)


@pytest.mark.parametrize("kind", ["beats", "annotations"])
def test_a_flat_lines_empty_files_can_be_handed_back(tmp_path, kind):
    record = write_record(tmp_path / "flat", np.zeros(20 * RATE))
    before = pt_numba.analyze(record, out=tmp_path / "out", pdf=False)
    assert figures(pt_numba.analyze(record, beats=before.files[kind])) == figures(before)


SAVES = {
    "german": lambda t, path: t.to_csv(path, sep=";", decimal=",", encoding="utf-8-sig"),
    "unicode text": lambda t, path: t.to_csv(path, sep="\t", encoding="utf-16", index=False),
    "workbook": lambda t, path: t.to_excel(path, index=False, engine="openpyxl", startrow=2),
    "sorted": lambda t, path: t.sort_values("quality").iloc[:, ::-1].to_csv(path, quoting=1),
    "as shown": lambda t, path: (
        t.round(1).assign(sample=t["sample"].map("{:,}".format)).to_csv(path)
    ),
    "small letters": lambda t, path: t.assign(label=t["label"].str.lower()).to_csv(path),
    "times alone": lambda t, path: t[["time_s"]].to_csv(path, index=False, header=["Time (s)"]),
    "release 0.1": lambda t, path: t.iloc[:, :4].to_csv(path, index=False),
}


@pytest.mark.parametrize("save", SAVES)
def test_a_table_loads_however_it_was_saved(first, table, tmp_path, save):
    path = tmp_path / ("a.xlsx" if save == "workbook" else "a.csv")
    SAVES[save](table, path)
    assert figures(pt_numba.analyze(first[0], beats=path)) == figures(first[1])


@pytest.mark.parametrize(
    "text",
    ['sample\n"1,234"\n"2,000"', "sample;time_s\n-;s\n1.234;\n2.000;8", "sample\n1234.000\n2e3"],
)
def test_samples_are_whole_whatever_marks_they_have(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    assert list(read_table(tmp_path / "a.csv", RATE).samples) == [1234, 2000]


def test_given_labels_are_kept_missing_ones_filled_and_all_is_recomputed(table, again, tmp_path):
    expected = table["label"].copy()
    expected[10:13], expected[20] = "V", "S"
    table.loc[10:12, "label"], table.loc[20, "label"], table.loc[24:28, "label"] = "V", "A", None
    result = again(table, out=tmp_path)
    assert (
        list(result.beats.labels)
        == list(expected)
        == [x for x in read_marks(tmp_path / "day", "qrs").symbol if x not in "~+"]
    )
    stored = json.loads(result.files["summary"].read_text())
    assert (stored["v_beats"], stored["longest_v_run"]) == ((expected == "V").sum(), 3)
    assert stored["beats_file"] == str(tmp_path / "edited.csv")
    assert "the beats were supplied" in text_of(result.files["report"])[0]
    assert all(b"supplied" in result.files[kind].read_bytes() for kind in ("beats", "annotations"))


def test_deleted_beats_make_a_pause_unless_the_interval_is_left_out(first, table, again, tmp_path):
    pauses, table = first[1].summary["pause_count"], table.drop(index=range(10, 14))
    result = again(table)
    assert result.summary["pause_count"] == pauses + 1
    assert any("1 pause where the detector finds" in text for text in result.summary["warnings"])
    table.loc[14, "rr_s"] = None
    result = again(table, out=tmp_path, pdf=False)
    assert (result.summary["pause_count"], np.isnan(result.beats.rr[9])) == (pauses, True)
    assert figures(again(pd.read_csv(result.files["beats"]))) == figures(result)


def test_a_beat_that_is_deleted_and_typed_in_again_changes_nothing(first, table, again):
    typed = pd.DataFrame(
        {"sample": [table["sample"][10], None], "time_s": [None, table["time_s"][20]]}
    )
    assert figures(again(pd.concat([table.drop(index=[10, 20]), typed]))) == figures(first[1])


def test_beats_added_in_noise_make_it_usable(first, table, again):
    true = eventful_ecg(180)[1]
    added = true[(true > 128 * RATE) & (true < 147 * RATE)]
    kept = table[~table["time_s"].between(128, 147)]
    result = again(pd.concat([kept, pd.DataFrame({"sample": added})]))
    assert list(result.beats.unusable_kinds) == ["missing"]
    assert result.summary["pause_count"] == first[1].summary["pause_count"]


FOUND = np.r_[100:1000:100, 2000:3000:100]


@pytest.mark.parametrize(
    ("span", "kind", "peaks", "left"),
    [
        ([950, 1950], "noise", [*FOUND, 1500], [[950, 1950]]),  # no two false pauses
        ([950, 1950], "noise", [*FOUND, 1000, 1100], [[1101, 1950]]),
        ([950, 1950], "ventricular", [*FOUND, *range(1000, 2000, 40)], []),
        ([950, 1950], "missing", [*FOUND, *range(1000, 2000, 100)], [[950, 1950]]),
        ([950, 1950], "noise", FOUND[FOUND != 2000], [[950, 1950]]),
        ([890, 910], "noise", FOUND[FOUND != 900], []),  # a false beat hid an arrest
        ([890, 910], "noise", FOUND[(FOUND < 700) | (FOUND > 900)], [[890, 910]]),
        ([890, 910], "noise", np.where(FOUND == 900, 903, FOUND), [[904, 910]]),
    ],
)
def test_an_edit_clears_only_the_time_that_it_speaks_for(span, kind, peaks, left):
    found = pt_numba.Beats(FOUND, [span], 100, 3000, "human", [kind])
    for given in (replace(found, peaks=peaks), pt_numba.Beats(peaks, [], 100, 3000)):
        assert from_beats(given, data_of(found), 2.0, [].append).unusable.tolist() == left


def test_the_spans_of_a_beats_replace_the_detectors_noise(first):
    record, before = first
    result = pt_numba.analyze(record, beats=replace(before.beats, unusable=[[500, 900]]))
    assert result.beats.unusable.tolist() == [[500, 900], [30 * RATE, 50 * RATE]]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda t: t.assign(time_s=t["sample"] / 360), "at 360 Hz, and this one is at 250 Hz"),
        (lambda t: t.assign(sample=t["sample"] * 2, time_s=None), "the signal lasts 180.0 s"),
        (lambda t: t.assign(sample=t["time_s"], time_s=None), "look like seconds"),
        (lambda t: t.assign(label=t["label"].mask(t.index == 5, "X")), "line 7: label .* 'X'"),
        (lambda t: t.assign(sample=t["sample"].astype(str) + "?"), "line 2: sample must be"),
        (lambda t: t.assign(sample=None, time_s=None), "line 2 has neither"),
        (lambda t: t.assign(format_version=2), "a later release"),
        (lambda t: pd.concat([t, t[3:4].assign(label="Q")]), "given twice"),
        (lambda t: t[["label"]], "needs a column named sample"),
        (lambda t: t[:0], "holds no beats"),
    ],
)
def test_a_table_without_one_meaning_is_refused(table, again, edit, cause):
    with pytest.raises(ValueError, match=f"edited.csv: .*{cause}"):
        again(edit(table))


def test_another_recordings_beats_are_refused(first, tmp_path):
    other = write_record(tmp_path / "other", simulate(180, RATE, seed=5)[0])
    for kind in ("beats", "annotations"):
        with pytest.raises(ValueError, match="not this recording's"):
            pt_numba.analyze(other, beats=first[1].files[kind])
    with pytest.warns(pt_numba.DetectionWarning, match="may be another recording's"):
        pt_numba.analyze(other, beats=first[1].beats)
    with pytest.raises(ValueError, match="samples at 360 Hz"):
        pt_numba.analyze(other, beats=replace(first[1].beats, sampling_rate=360))


def test_a_time_that_was_changed_without_its_sample_is_pointed_out(table, again):
    table.loc[5, "time_s"] += 0.1
    assert "disagree in 1 row, first on line 7" in " ".join(again(table).summary["warnings"])


def test_an_annotator_gives_beats_types_and_flutter(tmp_path):
    ecg, peaks = simulate(30, RATE)
    marks = {int(peak): "L" for peak in peaks if not 4000 < peak < 5000}
    marks |= {1: "+", int(peaks[3]): "E", 4001: "[", 4999: "]"}
    samples = sorted(marks)
    wfdb.wrann("a", "atr", np.array(samples), [marks[s] for s in samples], write_dir=str(tmp_path))
    beats = pt_numba.analyze(write_record(tmp_path / "a", ecg), beats="atr").beats
    assert_array_equal(beats.peaks, peaks[(peaks <= 4000) | (peaks >= 5000)])
    assert "".join(beats.labels).rstrip("N") == "NNNV"
    assert (beats.unusable.tolist(), list(beats.unusable_kinds)) == (
        [[4001, 5000]],
        ["ventricular"],
    )


def test_the_untyped_annotations_of_the_first_release_get_labels(first, tmp_path):
    record, before = first
    plain = replace(before.beats, labels=["N"] * len(before.beats.peaks))
    path = pt_numba.analyze(record, beats=plain, out=tmp_path, pdf=False).files["annotations"]
    path.write_bytes(path.read_bytes().replace(b"version 4", b"version 1"))
    assert set(before.beats.labels) != {"N"}
    assert_array_equal(pt_numba.analyze(record, beats=path).beats.labels, before.beats.labels)


@pytest.fixture
def study(tmp_path, capsys, monkeypatch):
    """Runs the command, and gives its status, its V counts and what it told."""
    monkeypatch.chdir(tmp_path)
    write_cohort(tmp_path / "study", 2)

    def run(*flags, paths="study/r0.hea"):
        status = main(
            ["analyze", paths, "--out", "out", "--no-pdf", "--json", "--workers=1", *flags]
        )
        out, err = capsys.readouterr()
        return status, [json.loads(line)["v_beats"] for line in out.splitlines()], err

    return run


def relabel(path, count):
    """Keeps the size and the time."""
    status = path.stat()
    path.write_bytes(edited := path.read_bytes().replace(b",N,", b",V,", count))
    os.utime(path, ns=(0, status.st_mtime_ns))
    return edited


def test_the_output_itself_can_be_edited_and_handed_back(tmp_path, study):
    (own,), path = study()[1], tmp_path / "out/r0.beats.csv"
    edits = []
    for count in (1, 2):
        edits.append(relabel(path, 1))
        for _ in range(2):
            assert study("--beats", str(path))[:2] == (0, [own + count])
    assert study("--beats", str(path), "--channel", "V9")[0] == 1
    status, counts, err = study()
    assert (status, counts, "2 edits from out/r0.edits.csv applied" in err) == (0, [own + 2], True)
    assert set(edits) <= set(results_in(tmp_path / "out").values())
    status, counts, err = study("--no-edits")
    assert (status, counts, "are ignored in" in err) == (0, [own], True)
    assert study()[1] == [own + 2]


def test_a_cohort_takes_a_folder_and_notices_each_change_in_it(tmp_path, study):
    own = study(paths="study")[1]
    (tmp_path / "study/fixed").mkdir()
    path = shutil.copy(tmp_path / "out/r1.beats.csv", tmp_path / "study/fixed/r1.csv")
    for count in (1, 2):
        relabel(path, 1)
        status, counts, err = study("--beats", "study/fixed", paths="study")
        assert (status, counts) == (0, [own[0], own[1] + count])
        assert ("1 recording already" in err, "r0.hea: study/fixed has no" in err) == (True, True)
    assert list(pd.read_csv("out/cohort.csv")["beats_source"]) == ["detected", "supplied"]
    assert "2 recordings already" in study("--beats", "study/fixed", paths="study")[2]


def test_in_an_output_folder_the_edited_file_is_taken(tmp_path, study):
    study()
    marks = read_marks(tmp_path / "out/r0", "qrs")
    wfdb.wrann("r0", "qrs", marks.sample, ["V"] * len(marks.sample), write_dir="out")
    assert pt_numba.analyze("study/r0", beats="out").summary["v_beats"] == len(marks.sample)
    relabel(tmp_path / "out/r0.beats.csv", 1)
    assert "r0.beats.csv and r0.qrs may each hold" in study("--beats", "out")[2]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("typo.csv", "no such file or folder of beats"),
        ("study/r0.hea", "is for one recording"),
        ("typo", "no such folder, and no recording has"),
        (".", "no file of beats in it"),
    ],
)
def test_a_mistake_in_the_flag_is_told_before_any_work(tmp_path, study, given, cause):
    status, _, err = study("--beats", given, paths="study")
    assert (status, cause in err, (tmp_path / "out").exists()) == (1, True, False)


def test_plot_shows_the_labels_of_analyze_or_those_supplied(first, table, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr(
        Figure, "savefig", lambda self, *_, **__: shown.append(self.axes[0].texts[:])
    )
    edited = table.assign(label="S")
    edited.to_csv(tmp_path / "a.csv")
    for flags, source in (([], table), (["--beats", str(tmp_path / "a.csv")], edited)):
        main(["plot", str(first[0]), "--start", "5", "--out", str(tmp_path / "a.png"), *flags])
        rows = source[source["time_s"].between(5, 15, "left")]
        assert [text.get_text() for text in shown[-1]] == list(rows["label"])
        assert [text.get_position()[0] for text in shown[-1]] == pytest.approx(list(rows["time_s"]))
