"""Who is answered, and which recordings can be reached."""

import gzip
import json
import shutil
import subprocess
import sys
import warnings
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest

import pt_numba
from pt_numba._cli.main import main
from pt_numba._io import open_recording
from pt_numba._io.table.reader import Table
from pt_numba._plots import style
from pt_numba._simulation import simulate
from pt_numba._viewer.signal import filtered, thinned
from tests.ecg_files import RATE, write_record, write_table
from tests.recordings import heartbeats

STATIC = Path(pt_numba.__file__).parent / "_viewer" / "static"


def analyze(*arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        return pt_numba.analyze(*arguments, pdf=False, **options)


def samples(viewer, start, stop):
    answer = viewer.ask("samples", start=start, stop=stop, step=1, filter="none")
    return np.frombuffer(answer.raise_for_status().content, "<f4")


def test_every_request_needs_the_token_and_our_own_host_and_origin(viewer):
    parts = urlsplit(viewer.address)
    root, client = f"http://{parts.netloc}", viewer.client
    assert parts.hostname == "127.0.0.1"
    for path in ("/", "/main.js", "/api/recordings", f"/{'0' * 32}/", f"{parts.path[:-2]}/", "/é/"):
        assert client.get(root + path).status_code == 403
    change = {"do": "delete", "start_s": 0, "stop_s": 9}
    for headers in (
        {"Host": "example.org"},
        {"Host": "localhost.example.org"},
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ):
        assert client.get("", headers=headers).status_code == 403
        answer = client.post("api/recordings/holter/edit", json=change, headers=headers)
        assert answer.status_code == 403
    assert not viewer.file.exists()
    tunnel = {"Host": "localhost:9000", "Origin": "http://localhost:9000"}
    page = client.get("", headers=tunnel).raise_for_status()
    assert "default-src 'self'" in page.headers["content-security-policy"]


def test_only_the_given_recording_and_the_pages_files_are_served(serve, analysed, results):
    analyze(write_record(results.parent / "other", simulate(20, RATE)[0]), out=results)
    viewer = serve(analysed[0], results)
    assert [row["name"] for row in viewer.client.get("api/recordings").json()["rows"]] == ["holter"]
    for path in ("api/recordings/other/about", "..%2Fapp.py", "api/recordings/holter/edit"):
        assert viewer.client.get(path).status_code == 404


def test_a_wrong_request_is_explained_and_changes_nothing(viewer):
    beat = viewer.beats()[5]["sample"]
    for body, words in [
        ({"do": "burn"}, "do must be one of"),
        ([1], "JSON object"),
        ({"do": "label", "beats": [beat], "value": "=1+1"}, "one of N, S, V, Q"),
        ({"do": "label", "beats": [beat + 9], "value": "V"}, "no longer there"),
        ({"do": "add", "at_s": "soon"}, "at_s must be a number"),
        ({"do": "add", "at_s": 9999}, "outside the recording"),
        ({"do": "add", "at_s": beat / RATE + 0.02}, "a beat there already"),
        ({"do": "rhythm", "start_s": 5, "stop_s": 4, "value": "af"}, "must end after it begins"),
        ({"do": "rhythm", "start_s": 5, "stop_s": 5.1, "value": "pause"}, "not counted as a pause"),
        ({"do": "accept", "kind": "vt", "start_s": 3}, "no longer there"),
        ({"do": "undo"}, "nothing to undo"),
    ]:
        answer = viewer.ask("edit", body)
        assert (answer.status_code, words in answer.json()["error"]) == (422, True), answer.text
    assert viewer.ask("samples", start=0, stop=10**10, step=1, filter="none").status_code == 422
    assert not viewer.file.exists()


def test_samples_are_the_recordings_and_missing_outside_it(viewer, analysed):
    shown, true = samples(viewer, -100, 900), open_recording(analysed[0]).read(0, 900)[:, 0]
    assert np.isnan(shown[:100]).all()
    assert shown[100:] == pytest.approx(true - np.median(true), abs=1e-6)


def test_thinning_keeps_spikes_in_their_order():
    values = np.array([[0, 5, -3, 0, 0, -7, 1, 9.0]]).T
    assert thinned(values, 2)[:, 0].tolist() == [5, -3, -7, 9]


def test_the_filter_removes_wander_and_hum_and_shifts_no_peak(tmp_path):
    ecg, seconds = heartbeats(np.arange(1, 40), 40, RATE), np.arange(40 * RATE) / RATE
    trouble = 2 * np.sin(2 * np.pi * 0.1 * seconds) + 0.5 * np.sin(2 * np.pi * 50 * seconds)
    ecg[15 * RATE + 100] = np.nan
    recording = open_recording(write_record(tmp_path / "holter", ecg + trouble))
    shown = filtered(recording, 10 * RATE, 30 * RATE, "monitor", 1)[:, 0]
    assert np.nanstd(shown - ecg[10 * RATE : 30 * RATE]) < 0.04
    assert shown[10 * RATE - 25 : 10 * RATE + 25].argmax() == 25
    assert np.flatnonzero(np.isnan(shown)).tolist() == [5 * RATE + 100]


def test_a_table_is_copied_once_and_keeps_its_options(serve, tmp_path, monkeypatch):
    plain = write_table(tmp_path / "plain.csv", simulate(30, RATE)[0], "ECG (mV)")
    (path := tmp_path / "holter.csv.gz").write_bytes(gzip.compress(plain.read_bytes()))
    analyze(path, out=tmp_path / "out", bradycardia_bpm=45)
    true = open_recording(path).read(5000, 6000)[:, 0]
    first = serve(tmp_path / "out").get("about")
    monkeypatch.delattr(Table, "_body")  # so that any parsing fails
    viewer = serve(tmp_path / "out")
    assert viewer.get("about") == first
    assert (first["limits"]["bradycardia_bpm"], first["leads"][0]["millivolts"]) == (45, 1)
    assert samples(viewer, 5000, 6000) == pytest.approx(true - np.median(true), abs=1e-6)


def test_supplied_beats_are_kept(serve, tmp_path):
    ecg, peaks = simulate(30, RATE)
    (table := tmp_path / "mine.csv").write_text("sample\n" + "\n".join(map(str, peaks[1:] + 2)))
    analyze(write_record(tmp_path / "holter", ecg), out=tmp_path / "out", beats=table)
    assert [beat["sample"] for beat in serve(tmp_path / "out").beats()] == (peaks[1:] + 2).tolist()


def test_a_recording_that_has_moved_or_changed_is_not_shown(serve, tmp_path):
    header = write_record(tmp_path / "data" / "holter", simulate(30, RATE)[0])
    analyze(header, out=tmp_path / "out")
    viewer = serve(tmp_path / "out")
    viewer.edit("label", beats=[viewer.beats()[3]["sample"]], value="V")
    shutil.move(header.parent, tmp_path / "away")
    error = viewer.ask("marks", start=0, stop=999).json()["error"]
    assert f"--edits {viewer.file}" in error
    assert "has moved" in viewer.client.get("api/recordings").json()["rows"][0]["problem"]
    write_record(tmp_path / "data" / "holter", simulate(40, RATE)[0])
    assert "has changed" in viewer.ask("status").json()["error"]
    about = viewer.get("about")
    assert (about["duration_s"], "analysed again" in about["notices"][0]) == (40, True)
    assert viewer.rows() == [("label", "V")]


def test_the_command_says_what_is_wrong(tmp_path, viewer, capsys):
    port = urlsplit(viewer.address).port
    (tmp_path / "empty" / ".pt_numba").mkdir(parents=True)
    for arguments, words in [
        ([tmp_path / "none.edf", "--out", tmp_path / "out"], "no such file"),
        ([tmp_path / "empty"], "holds no finished results"),
        ([viewer.folder, "--port", port], "choose another --port"),
    ]:
        assert main(["view", *map(str, arguments), "--no-browser"]) == 1
        printed = capsys.readouterr()
        assert (printed.out, words in printed.err) == ("", True)


def test_the_demo_says_how_to_open_its_day(serve, tmp_path, capsys):
    assert main(["demo", "--hours", "0.02", "--out", str(tmp_path)]) == 0
    assert "pt-numba view " in capsys.readouterr().out.splitlines()[-1]
    about = serve(tmp_path).client.get("api/recordings/simulated/about").json()
    assert (about["duration_s"], about["time_of_day_s"], about["notices"]) == (72, 15 * 3600, [])
    assert json.loads((tmp_path / "simulated.summary.json").read_text())["beats"] > 60


def test_no_other_command_loads_the_server():
    code = "import sys, pt_numba._cli.analyze, pt_numba._cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert not {"starlette", "uvicorn", "pt_numba._viewer"} & set(loaded.split())


def test_the_page_has_the_reports_colours():
    script = (STATIC / "canvas.js").read_text(encoding="utf-8")
    for name in ("INK", "MUTED", "RULE", "PANEL", "RATE", "RANGE"):
        assert f'{name} = "{getattr(style, name)}"' in script
