"""The download command, against a server on loopback that holds made-up files."""

import hashlib
import re
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
import scipy.io
from filelock import FileLock

from groundtruth.download import __main__ as command
from groundtruth.download import conversions, transfer
from groundtruth.download.catalogue import ELSEWHERE, SERVED, Served
from groundtruth.download.fingerprints import MEASURED, REWRITTEN, fingerprint
from groundtruth.fibrillation import strips
from groundtruth.rhythms import asystole_alarms
from groundtruth.splits import FITTED, fitted_records

FILES = {"a.hea": b"a 1 250\n", "a.dat": np.random.default_rng(0).bytes(300_000)}
SIGNAL, LIST = "/db/1.0.0/data/a.dat", "/db/1.0.0/SHA256SUMS.txt"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, span = self.server, re.fullmatch(r"bytes=(\d+)-", self.headers["Range"] or "")
        start = int(span[1]) if span and server.ranges else 0
        server.requests.append((self.path, start))
        if self.path not in server.files or server.errors:
            return self.send_error(server.errors.pop() if server.errors else 404)
        rest = server.files[self.path][start:]
        if start and not rest:
            return self.send_error(416)
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(rest)))
        self.end_headers()
        self.wfile.write(rest[: server.breaks_after])

    def log_message(self, *_):
        pass


def publish(server, files, checksums="SHA256SUMS.txt"):
    server.files = {f"/db/1.0.0/{path}": content for path, content in files.items()}
    within = checksums.rpartition("/")[0] + "/"
    server.files[f"/db/1.0.0/{checksums}"] = "".join(
        f"{hashlib.sha256(content).hexdigest()} {path.removeprefix(within)}\n"
        for path, content in files.items()
    ).encode()


@pytest.fixture
def server(tmp_path, monkeypatch):
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content)
    paths = {f"data/{name}": content for name, content in FILES.items()}
    monkeypatch.setattr(command, "SERVED", {"made": Served("db/1.0.0", [*paths], [*FILES])})
    monkeypatch.setitem(MEASURED, "made", fingerprint(tmp_path, FILES))
    monkeypatch.setattr(transfer, "WAITS_S", (0, 0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.errors, server.ranges, server.breaks_after = [], [], True, None
        publish(server, paths)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def root(tmp_path):
    return tmp_path / "sets"


@pytest.fixture
def run(server, root, capsys):
    def run(*words):
        address = f"http://127.0.0.1:{server.server_port}/"
        status = command.main(["--to", str(root), "--address", address, *words])
        return status, "".join(capsys.readouterr())

    return run


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_set_arrives_once_and_the_others_are_named(run, server, root):
    status, said = run()
    assert (status, held(root / "made")) == (0, FILES)
    assert "made: complete, and the same data" in said
    assert all(f"{name}: to be fetched by hand" in said for name in ELSEWHERE)
    server.requests.clear()
    assert run() == (0, said)
    assert server.requests == []


@pytest.mark.parametrize("ranges", [True, False])
def test_a_broken_transfer_leaves_no_set_and_is_resumed(run, server, root, ranges):
    server.breaks_after, server.ranges = 70_000, ranges
    status, said = run()
    assert status == 1
    assert "run the same command to resume" in said
    assert not (root / "made").exists()
    server.breaks_after, server.requests = None, []
    assert (run()[0], held(root / "made")) == (0, FILES)
    assert [(path, start > 0) for path, start in server.requests] == [
        (LIST, False),
        (SIGNAL, ranges),
    ]


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.dat", b"wrong"), ("a.dat.part", b"wrong"), ("a.dat.part", FILES["a.dat"] + b"more")],
    ids=["file", "part", "long part"],
)
def test_damaged_leftovers_are_replaced(run, root, name, content):
    (leftovers := root / ".download/made/originals").mkdir(parents=True)
    (leftovers / name).write_bytes(content)
    assert (run()[0], held(root / "made")) == (0, FILES)


def test_a_busy_server_is_asked_again(run, server, root):
    server.errors = [503, 429]
    assert (run()[0], held(root / "made")) == (0, FILES)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda server: server.files.update({SIGNAL: b"other"}), "its published SHA-256"),
        (lambda server: server.files.update({LIST: b"<p>Log in</p>"}), "is not a list of"),
        (lambda server: server.files.pop(SIGNAL), "the server has no http"),
        (lambda server: server.errors.append(403), "the server refuses"),
    ],
)
def test_a_fault_is_named_and_leaves_no_set(run, server, root, spoil, message):
    spoil(server)
    status, said = run()
    assert status == 1
    assert message in said
    assert "physiozoo: " in said  # the later sets still had their turn
    assert not (root / "made").exists()


def test_without_checksums_only_the_measured_data_pass(run, server, root):
    del server.files[LIST]
    assert (run()[0], held(root / "made")) == (0, FILES)
    shutil.rmtree(root)
    server.files[SIGNAL] = b"other"
    assert "publishes no checksum" in run()[1]
    assert not (root / "made").exists()


def test_a_database_that_was_revised_is_kept_with_a_warning(run, server):
    publish(server, {"data/a.hea": FILES["a.hea"], "data/a.dat": b"revised"})
    status, said = run()
    assert status == 0
    assert "NOT the same data" in said


def test_a_folder_of_the_users_is_not_touched(run, root):
    (root / "made").mkdir(parents=True)
    (root / "made/a.hea").write_bytes(b"mine")
    status, said = run("made")
    assert (status, held(root / "made")) == (1, {"a.hea": b"mine"})
    assert "lacks 1 of its 2 files, such as a.dat" in said


def test_two_runs_do_not_share_a_folder(run, root):
    (root / ".download").mkdir(parents=True)
    with FileLock(root / ".download/lock"):
        assert "another download" in run()[1]


@pytest.mark.parametrize("words", [["mit"], ["--to", ""], ["--address", "127.0.0.1"]])
def test_wrong_arguments_are_refused(run, server, words):
    with pytest.raises(SystemExit, match="2"):
        run(*words)
    assert server.requests == []


def test_an_alarm_is_cut_to_its_last_minute_of_ecg(run, server, root):
    values = np.random.default_rng(0).integers(-999, 999, (82_500, 3)).astype("<i2")
    signals = [f"a1l.mat 16+24 200/mV 16 0 0 0 0 {name}" for name in ("II", "V", "PLETH")]
    header = "\n".join(["a1l 3 250 82500", *signals, "#Asystole", "#True alarm", ""])
    files = {"training/a1l.hea": header.encode(), "training/a1l.mat": bytes(24) + values.tobytes()}
    publish(server, files, "training/SHA256SUMS")
    like = SERVED["asystole"]
    command.SERVED["asystole"] = Served(
        "db/1.0.0", [*files], ["a1l.hea", "a1l.dat"], like.convert, like.checksum_lists
    )
    assert run("asystole")[0] == 0
    ((name, leads, is_true),) = asystole_alarms(root)
    assert (name, is_true) == ("a1l", True)
    np.testing.assert_allclose(leads, values[60_000:, :2] / 200)


def test_only_the_chosen_strips_keep_their_labels(run, server, root, tmp_path):
    scipy.io.savemat(tmp_path / "strip.mat", {"val": [[1000, -500]]})
    files = {
        "REFERENCE-v3.csv": b"A1,N\r\nA2,~\r\n",
        "A2.mat": (tmp_path / "strip.mat").read_bytes(),
    }
    publish(server, files)
    command.SERVED["cinc2017"] = Served(
        "db/1.0.0", [*files], ["REFERENCE.csv", "A2.mat"], conversions.label_strips
    )
    assert run("cinc2017")[0] == 0
    assert [(s.name, s.kind, list(s.signal)) for s in strips(root, True)] == [
        ("A2", "~", [1, -0.5])
    ]


@pytest.mark.parametrize("name", FITTED)
def test_every_record_that_is_fitted_on_is_downloaded(name):
    assert {f"{record}.dat" for record in fitted_records(name)} <= {*SERVED[name].files}


@pytest.mark.parametrize("name", [*SERVED, *ELSEWHERE])
def test_the_catalogue_describes_the_data_that_are_measured_on(data_dir, name):
    folder, files = data_dir / name, (SERVED | ELSEWHERE)[name].files
    present = [path.relative_to(folder).as_posix() for path in folder.rglob("*.*")]
    assert sorted(present) == sorted(files)
    assert name in REWRITTEN or fingerprint(folder, files) == MEASURED[name]


def test_a_real_alarm_is_cut_to_the_very_bytes_that_are_measured_on(data_dir, tmp_path):
    conversions.cut_alarms(data_dir / "formats/wfdb", tmp_path, ["a103l.hea"])
    names = ["a103l.hea", "a103l.dat"]
    assert fingerprint(tmp_path, names) == fingerprint(data_dir / "asystole", names)
