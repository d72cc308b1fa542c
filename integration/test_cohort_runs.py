"""A cohort through the real command: killed and resumed, and on a Dask cluster on loopback."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

import pt_numba
from tests.ecg_files import results_in, write_cohort

COUNT = 6
ROOT = Path(__file__).parents[1]
ANALYZE = ["pt_numba", "analyze", "data", "--json", "--no-pdf"]

# Holds the first recording that its worker is given, so that the kill is certain to come mid-job.
STALLING = """
import pathlib, time
from pt_numba._analysis.job import Job

def stall(job, progress):
    pathlib.Path({marker!r}).write_text(job.source)
    time.sleep(600)

Job.run = stall
"""


@pytest.fixture
def start():
    """Starts a Python module, and ends whatever is left of it after the test."""
    with ExitStack() as stack:

        def start(folder, *arguments, **options):
            path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
            command = [sys.executable, "-m", *map(str, arguments)]
            environment = os.environ | {"PYTHONPATH": path}
            process = subprocess.Popen(command, cwd=folder, env=environment, text=True, **options)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    """The folder that holds `data`, with one bad file in it."""
    folder = tmp_path_factory.mktemp("cohort")
    write_cohort(folder / "data", COUNT, seconds=600)
    (folder / "data" / "spoilt.edf").write_bytes(b"not an EDF file")
    return folder


@pytest.fixture(scope="module")
def expected(cohort):
    """The printed lines and the files of an undisturbed local run."""
    command = [sys.executable, "-m", *ANALYZE, "--out", "local", "--workers", "2"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, cwd=cohort, env=environment, capture_output=True, text=True)
    assert (done.returncode, len(done.stdout.splitlines())) == (1, COUNT), done.stderr
    return done.stdout, results_in(cohort / "local")


def wait_for(condition, *processes):
    deadline = time.monotonic() + 300
    while not condition():
        assert all(process.poll() is None for process in processes), "a process has ended"
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_run_is_resumed(cohort, expected, start):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = (*ANALYZE, "--out", "resumed", "--workers", 1)
    killed = start(cohort, *command, **pipes)
    finished = cohort / "resumed" / f"{json.loads(killed.stdout.readline())['output_name']}.qrs"
    workers = psutil.Process(killed.pid).children()
    killed.kill()
    assert workers
    wait_for(lambda: all(map(ended, workers)))
    written = finished.stat().st_mtime_ns

    out, err = start(cohort, *command, **pipes).communicate()
    assert "already finished" in err
    assert finished.stat().st_mtime_ns == written
    assert (out, results_in(cohort / "resumed")) == expected


# Even without a dashboard each process serves health checks, so that too is kept to loopback.
PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def start_scheduler(start, folder, *options):
    """The process, its address, and the command for a worker."""
    contact = folder / "contact.json"
    command = ("distributed.cli.dask_scheduler", *PRIVATE, "--port", 0, *options)
    scheduler = start(folder, *command, "--scheduler-file", contact)
    wait_for(lambda: contact.exists() and contact.read_text().endswith("}"), scheduler)
    address = json.loads(contact.read_text())["address"]
    worker = ("distributed.cli.dask_worker", address, *PRIVATE, "--no-nanny", "--nthreads", 1)
    return scheduler, address, worker


@pytest.mark.parametrize("lacking", ["the scheduler", "worker"])
def test_a_cluster_without_the_package_is_refused_before_any_work(cohort, start, tmp_path, lacking):
    (tmp_path / "bare.py").write_text("import sys\nsys.modules['pt_numba'] = None")
    bare = ("--preload", tmp_path / "bare.py")
    _, address, worker = start_scheduler(start, tmp_path, *(() if lacking == "worker" else bare))
    run = start(cohort, *ANALYZE, "--scheduler", address, stderr=subprocess.PIPE)
    if lacking == "worker":
        assert "has no worker" in run.stderr.readline()
        start(tmp_path, *worker, *bare)
    (line,) = run.stderr.readlines()
    assert run.wait() == 1
    assert f"need pt_numba {pt_numba.__version__}, but {lacking}" in line


def test_a_dask_cluster_that_loses_a_worker_gives_the_local_results(
    cohort, expected, start, tmp_path
):
    marker, preload = tmp_path / "held", tmp_path / "stalling.py"
    preload.write_text(STALLING.format(marker=str(marker)))
    scheduler, address, worker = start_scheduler(start, tmp_path)
    doomed = start(tmp_path, *worker, "--preload", preload)
    run = start(cohort, *ANALYZE, "--out", "dask", "--scheduler", address, stdout=subprocess.PIPE)
    wait_for(marker.exists, scheduler, doomed, run)
    survivor = start(tmp_path, *worker)
    wait_for(lambda: any((cohort / "dask").glob("*.qrs")), scheduler, doomed, survivor, run)
    doomed.kill()

    out, _ = run.communicate(timeout=300)
    assert run.returncode == 1
    assert (out, results_in(cohort / "dask")) == expected


ADAPTIVE = """
import sys
from distributed import LocalCluster
from pt_numba._cli.main import main

private = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
private["worker_dashboard_address"] = private["dashboard_address"]
with LocalCluster(n_workers=0, processes=False, threads_per_worker=1, **private) as cluster:
    cluster.adapt(minimum=0, maximum=1, interval="100ms")
    main([*sys.argv[1:], "--scheduler", cluster.scheduler_address])
"""


def test_an_adaptive_cluster_without_workers_starts_one(cohort, expected, start):
    (cohort / "adaptive.py").write_text(ADAPTIVE)
    run = start(cohort, "adaptive", *ANALYZE[1:], "--out", "adapted", stdout=subprocess.PIPE)
    assert (run.communicate(timeout=120)[0], results_in(cohort / "adapted")) == expected
