"""Records by name, from a server on loopback that stands in for PhysioNet."""

import re
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from numpy.testing import assert_array_equal

from pt_numba._io import ReadError, open_recording
from pt_numba._io.wfdb.annotated import wfdb
from tests.io.writers import noise, read_all, write_wfdb

VALUES = noise(100_000, 1)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        path = self.server.root / self.path.strip("/")
        path = path / "index.html" if path.is_dir() else path
        if not path.is_file():
            return self.send_error(404)
        content = path.read_bytes()
        size = len(content)
        span = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers["Range"] or "")
        if span and self.server.ranges:
            start = int(span[1])
            content = content[start : int(span[2] or size) + 1]
            sent = f"{start}-{start + len(content) - 1}" if content else "*"
            self.send_response(206 if content else 416)
            self.send_header("Content-Range", f"bytes {sent}/{size}")
        else:
            self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(content)
            self.server.sent += len(content)

    do_HEAD = do_GET

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    folder = tmp_path / "files" / "db" / "1.2.0" / "p1"
    folder.mkdir(parents=True)
    write_wfdb(folder, VALUES)
    (folder / "all.hea").write_text("all/3 1 250\nr 100000\ngone 5\nr 100000\n")
    (tmp_path / "content").mkdir()
    (tmp_path / "content" / "db").write_text("<p>Version: 1.2.0</p>")
    (tmp_path / "content" / "odd").write_text("<p>Welcome</p>")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.root, server.requests, server.sent, server.ranges = tmp_path, [], 0, True
        url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(wfdb.io.download.config, "db_index_url", f"{url}/files/")
        monkeypatch.setattr(wfdb.io.download, "PN_CONTENT_URL", f"{url}/content/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        yield server
        server.shutdown()
        thread.join()


@pytest.mark.parametrize("name", ["db/p1/r", "db/1.2.0/p1/r", "db/1.2.0/p1/r.hea"])
def test_a_record_by_name(server, name):
    recording, read = read_all(f"physionet:{name}")
    assert_array_equal(read, VALUES / 200)
    assert (recording.name, recording.files, recording.warnings) == ("r", (), [])


def test_a_mirror_is_the_only_server_asked(server, monkeypatch):
    monkeypatch.setattr(wfdb.io.download, "PN_CONTENT_URL", "http://elsewhere.invalid/content/")
    monkeypatch.delattr(wfdb.io.download, "get_version")
    listing = "".join(f'<a href="{version}/">' for version in ("..", "1.2.0", "0.9", "1.1.10"))
    (server.root / "files" / "db" / "index.html").write_text(listing)
    assert_array_equal(read_all("physionet:db/p1/r")[1], VALUES / 200)
    with pytest.raises(ReadError, match="name one"):
        open_recording("physionet:nope/r")


def test_a_stretch_fetches_only_part_of_the_file(server):
    read = open_recording("physionet:db/p1/r").read(50_000, 50_100)
    assert_array_equal(read, VALUES[50_000:50_100] / 200)
    assert server.sent < 70_000


def test_a_multi_segment_record(server):
    recording, read = read_all("physionet:db/p1/all")
    assert_array_equal(read[100_005:], VALUES / 200)
    assert "read as gaps" in recording.warnings[0]


@pytest.mark.parametrize(
    ("name", "cause"),
    [("db/p1/nope", "404"), ("nope/r", "cannot find it"), ("odd/r", "latest version")],
)
def test_an_unknown_record(server, name, cause):
    with pytest.raises(ReadError, match=f"^physionet:.*{cause}"):
        open_recording(f"physionet:{name}")


@pytest.mark.parametrize("name", ["db/p1/r", "physionet:r", "physionet:db/../r", "physionet:/db/r"])
def test_nothing_else_goes_to_the_server(server, name):
    with pytest.raises(ReadError, match=r"no such file|is written physionet:DATABASE/RECORD"):
        open_recording(name)
    assert server.requests == []


def test_a_server_that_never_answers_is_given_up(monkeypatch):
    monkeypatch.setattr("pt_numba._io.wfdb.remote.TIMEOUT_S", 0.05)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"http://127.0.0.1:{silent.getsockname()[1]}/files/"
        monkeypatch.setattr(wfdb.io.download.config, "db_index_url", url)
        with pytest.raises(ReadError, match=r"^physionet:db/1\.0/r: .*timed out"):
            open_recording("physionet:db/1.0/r")


def test_the_session_of_wfdb_is_left_alone(server):
    session = wfdb.io._url._get_session()
    before = dict(vars(session))
    read_all("physionet:db/p1/r")
    assert vars(session) == before
    assert "request" not in before


def test_a_server_that_knows_no_ranges(server):
    server.ranges = False
    read = open_recording("physionet:db/p1/r").read(50_000, 50_100)
    assert_array_equal(read, VALUES[50_000:50_100] / 200)


def test_a_mirror_on_disk(server, monkeypatch):
    monkeypatch.setattr(wfdb.io.download.config, "db_index_url", (server.root / "files").as_uri())
    assert_array_equal(read_all("physionet:db/1.2.0/p1/r")[1], VALUES / 200)
