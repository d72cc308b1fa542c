"""A drawn recording with findings, and a viewer of a fresh copy of its results for each test."""

import csv
import shutil
import threading
import warnings
from contextlib import ExitStack, contextmanager

import httpx
import numpy as np
import pytest

import pt_numba
from pt_numba._viewer.catalogue import find_entries
from pt_numba._viewer.library import Library
from pt_numba._viewer.server import Server
from tests.ecg_files import RATE, write_record
from tests.recordings import drawn_beats, with_ectopy


@pytest.fixture(scope="session")
def analysed(tmp_path_factory):
    """It has two short VTs, lone V beats, a pause, a possible pause, and a slow and fast spell."""
    kinds = "N" * 30 + "V" * 5 + "N" * 20 + "V" * 3 + ("N" * 9 + "V") * 6 + "N" * 240
    rr = with_ectopy(kinds)
    rr[140], rr[160] = 2.9, 6
    rr[180:230] = np.interp(range(50), [0, 12, 37, 49], [0.8, 1.15, 1.15, 0.8])
    rr[240:330] = np.interp(range(90), [0, 20, 70, 89], [0.8, 0.52, 0.52, 0.8])
    ecg, times = drawn_beats(kinds, rr, RATE), np.cumsum(rr)
    ecg[round((times[159] + 0.6) * RATE) : round((times[160] - 0.4) * RATE)] = 0
    folder = tmp_path_factory.mktemp("viewer")
    header = write_record(folder / "holter", ecg, start="23:58:00 01/06/2020")
    with warnings.catch_warnings(action="ignore"):
        pt_numba.analyze(header, out=folder / "results")
    return header, folder / "results"


class Viewer:
    """A server on a thread of the test's own process."""

    def __init__(self, address, client, folder):
        self.address, self.client, self.folder = address, client, folder
        self.file = folder / "holter.edits.csv"

    def ask(self, topic, body=None, **query):
        path = f"api/recordings/holter/{topic}"
        return self.client.post(path, json=body) if body else self.client.get(path, params=query)

    def get(self, topic, **query):
        return self.ask(topic, **query).raise_for_status().json()

    def edit(self, action, **values):
        answer = self.ask("edit", {"do": action, **values})
        assert answer.status_code == 200, answer.text
        return answer.json()

    def findings(self, kind):
        return [own for own in self.get("overview")["findings"] if own["kind"] == kind]

    def beats(self, start_s=0, stop_s=400):
        return self.get("marks", start=start_s * RATE, stop=stop_s * RATE)["beats"]

    def rows(self):
        """The action and value of each row in the file of edits."""
        with self.file.open(encoding="utf-8", newline="") as file:
            return [(row["action"], row["value"]) for row in csv.DictReader(file)]


@contextmanager
def _serving(given, out):
    entries = find_entries(str(given), out, print)
    server = Server(Library(entries, print))
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        # Plain HTTP needs no certificates, which are slow to load.
        with httpx.Client(
            base_url=server.address, trust_env=False, verify=False, timeout=120
        ) as client:
            yield Viewer(server.address, client, entries[0].folder)
    finally:
        server.stop()
        thread.join()


@pytest.fixture
def serve():
    with ExitStack() as stack:
        yield lambda given, out=None: stack.enter_context(_serving(given, out))


@pytest.fixture
def results(analysed, tmp_path):
    return shutil.copytree(analysed[1], tmp_path / "results")


@pytest.fixture
def viewer(serve, results):
    return serve(results)
