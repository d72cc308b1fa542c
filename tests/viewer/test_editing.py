"""What each action does to the findings and to the file of edits."""

import json
import shutil
import warnings
from concurrent.futures import ThreadPoolExecutor

import pypdfium2
import pytest

import pt_numba
from pt_numba._data.edits import FINDING_KINDS
from tests.ecg_files import RATE


def place(finding):
    return {"kind": finding["kind"], "start_s": finding["start_s"]}


def covering(viewer, kind, finding):
    middle_s = (finding["start_s"] + finding["stop_s"]) / 2
    return [own for own in viewer.findings(kind) if own["start_s"] <= middle_s <= own["stop_s"]]


def undo(viewer, action="undo"):
    steps = viewer.get("status")["done" if action == "undo" else "undone"]
    viewer.edit(action, step=steps[-1]["number"])


def test_every_kind_can_be_rejected_and_given_each_other_name(viewer):
    (fast,) = viewer.findings("tachycardia")
    kinds = {own["kind"]: own for own in viewer.get("about")["kinds"]}
    given = {
        "vt": f"label,{fast['start_s']},{fast['stop_s']},V",
        "svt": f"label,{fast['start_s'] + 5},{fast['start_s'] + 9},S",
        "idioventricular": "label,5,9,V",
        **{
            kind: f"rhythm,5,15,{kind}"
            for kind in ("af", "atrial_flutter", "av_block", "ventricular_flutter")
        },
    }
    becomes = {"V": ("vt", "nsvt", "idioventricular"), "S": (), "noise": ()}
    for kind in FINDING_KINDS:
        viewer.file.write_text(f"action,start_s,stop_s,value\n{given.get(kind, '')}\n")
        finding = viewer.findings(kind)[0]
        viewer.edit("reject", **place(finding))
        assert covering(viewer, kind, finding) == [], kind
        undo(viewer)
        for name in (own["value"] for own in kinds[kind]["renames"]):
            viewer.edit("rename", **place(finding), value=name)
            if name in ("V", "S"):
                inner = viewer.beats(finding["start_s"], finding["stop_s"])[1:-1]
                assert {beat["label"] for beat in inner} == {name}, (kind, name)
            heirs = [own for k in becomes.get(name, [name]) for own in covering(viewer, k, finding)]
            assert heirs or name in ("S", "noise"), (kind, name)
            assert all(own["status"] == "edited" for own in heirs), (kind, name)
            undo(viewer)


def test_a_finding_that_is_accepted_and_then_rejected_leaves_no_warning(viewer):
    first, second = viewer.findings("nsvt")
    viewer.edit("accept", **place(first))
    assert [own["status"] for own in viewer.findings("nsvt")] == ["accepted", "automatic"]
    viewer.edit("reject", **place(first))
    assert viewer.findings("nsvt") == [second]
    assert [own for own in viewer.get("overview")["warnings"] if "accept" in own] == []


def test_an_episodes_ends_can_be_moved(viewer):
    viewer.edit("rhythm", start_s=5, stop_s=15, value="af")
    viewer.edit("resize", **place(viewer.findings("af")[0]), new_start_s=9, new_stop_s=20)
    (moved,) = viewer.findings("af")
    assert (moved["start_s"], moved["stop_s"]) == pytest.approx((9, 20), abs=0.8)
    run = viewer.findings("nsvt")[0]
    viewer.edit("resize", **place(run), new_start_s=run["start_s"] + 0.1, new_stop_s=run["stop_s"])
    assert viewer.findings("nsvt")[0]["beats"] == run["beats"] - 1


def test_an_added_beat_snaps_to_the_peak_and_is_reviewed(viewer):
    beat = next(own for own in viewer.beats(60) if own["label"] == "V")
    at_s = beat["sample"] / RATE
    viewer.edit("delete", beats=[beat["sample"]])
    added = viewer.edit("add", start_s=at_s - 0.03, stop_s=at_s + 0.2, lead=0)["added"]
    assert abs(added - beat["sample"]) <= 2
    viewer.edit("move", beats=[added], to=added + 60)
    moved = next(own for own in viewer.beats() if own["sample"] == added + 60)
    assert (moved["label"], moved["edited"], moved["quality"] is None) == ("V", True, False)


def test_a_preview_tells_what_relabelling_a_family_will_change(viewer):
    group = max(
        (g for g in viewer.get("groups")["groups"] if g["label"] == "V"), key=lambda g: g["count"]
    )
    change = {"do": "label", "family": group["family"], "value": "N"}
    preview = viewer.ask("preview", change).json()
    assert preview["labels"]["V"] == group["count"] >= preview["sure"] > 0
    assert ["Findings: non-sustained VT", "2", "0"] in preview["changes"]
    assert not viewer.file.exists()
    viewer.edit("label", family=group["family"], value="N", revision=preview["revision"])
    assert viewer.findings("nsvt") == []
    assert len(viewer.rows()) < group["count"]  # a run takes one row
    late = viewer.ask("edit", change | {"revision": preview["revision"]})
    assert "changed elsewhere" in late.json()["error"]


def test_undo_and_redo_reach_back_across_restarts(serve, results):
    first = serve(results)
    beats = [own["sample"] for own in first.beats()[3:5]]
    first.edit("label", beats=beats[:1], value="V")
    first.edit("label", beats=beats[1:], value="S")
    undo(first)
    second = serve(results)
    undo(second)
    assert [own["label"] for own in second.beats()[3:5]] == ["N", "N"]
    undo(second, "redo")
    assert [own["label"] for own in first.beats()[3:5]] == ["V", "N"]
    assert second.ask("edit", {"do": "undo", "step": "2"}).status_code == 422  # not the last


def test_two_servers_and_a_hand_lose_no_edit(serve, results):
    viewers = serve(results), serve(results)
    beats = [own["sample"] for own in viewers[0].beats()[:11]]
    typed = f"action;start_s;stop_s;value;remark\r\nlabel;{beats[10] / RATE};;Q;mine\r\n"
    viewers[0].file.write_bytes(typed.encode())
    with ThreadPoolExecutor(4) as pool:
        list(
            pool.map(lambda n: viewers[n % 2].edit("label", beats=[beats[n]], value="V"), range(10))
        )
    assert "".join(own["label"] for own in viewers[1].beats()[:11]) == "V" * 10 + "Q"
    assert ";;Q;mine" in viewers[0].file.read_text()


def test_an_edit_that_is_sent_twice_is_made_once(viewer):
    beat = viewer.beats()[3]["sample"]
    assert viewer.edit("delete", beats=[beat], id="a") == viewer.edit(
        "delete", beats=[beat], id="a"
    )
    assert viewer.rows() == [("delete", "")]


def test_a_damaged_file_of_edits_is_named_and_left_alone(viewer):
    beat = viewer.beats()[3]["sample"]
    viewer.file.write_text(text := "action,start_s,stop_s,value\nlable,3,,V\n")
    answer = viewer.ask("edit", {"do": "delete", "beats": [beat]})
    assert (answer.status_code, "line 2" in answer.json()["error"]) == (503, True)
    assert viewer.file.read_text() == text


def test_what_is_written_is_a_plain_analysis_and_says_what_was_checked(viewer, analysed, tmp_path):
    viewer.edit("accept_rest", kind="nsvt")
    viewer.edit("add", at_s=viewer.findings("pause")[0]["start_s"] + 0.7)
    shown = viewer.get("overview")
    (row,) = viewer.client.get("api/recordings").json()["rows"]
    assert (row["state"], row["checked"] > 0) == ("edits not in the report yet", True)
    assert viewer.ask("write", {"now": True}).json()["status"]["written"]
    (plain := tmp_path / "plain").mkdir()
    shutil.copy(viewer.file, plain)
    with warnings.catch_warnings(action="ignore"):
        pt_numba.analyze(analysed[0], out=plain, pdf=False)
    for name in ("holter.beats.csv", "holter.qrs"):
        assert (viewer.folder / name).read_bytes() == (plain / name).read_bytes()
    ours, theirs = (
        json.loads((f / "holter.summary.json").read_text()) for f in (viewer.folder, plain)
    )
    assert ours | {"edits_file": ""} == theirs | {"edits_file": ""}
    assert ours["findings_checked_fraction"] == row["checked"]
    assert [own["status"] for own in ours["findings"]] == [
        own["status"] for own in shown["findings"]
    ]
    with pypdfium2.PdfDocument(viewer.ask("report").content) as report:
        assert "non-sustained VT 2 of 2" in " ".join(
            report[0].get_textpage().get_text_range().split()
        )


def test_waveforms_in_a_file_give_the_same_figures(serve, results, monkeypatch):
    expected = serve(results).get("overview")
    monkeypatch.setattr("pt_numba._viewer.memory._WORTH_A_FILE", 0)
    assert serve(results).get("overview") == expected
    assert "QT" in dict(expected["entries"])["Intervals"]
