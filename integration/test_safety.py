"""Threads, process pools, the cache, Ctrl-C, bounds checks and other CPUs.

Each runs in a child process on a private copy of the package, and must give the peaks that this
process gives. Compiling is slow, so the tests share copies, and some try two things in one run.
"""

import json
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import pt_numba
from integration import safety_job
from pt_numba._jit.cpu import levels
from tests.recordings import hostile_case

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
CAN_FORK = "fork" in multiprocessing.get_all_start_methods()
needs_fork = pytest.mark.skipif(not CAN_FORK, reason="this system cannot fork")
HUNG_S = 600


class Install:
    """A copy of the package that has never been compiled."""

    def __init__(self, folder):
        self.folder, self.package = folder, folder / "site" / "pt_numba"
        source = Path(pt_numba.__file__).parent
        shutil.copytree(source, self.package, ignore=shutil.ignore_patterns("__pycache__"))

    def lacking_one_kernel(self, folder):
        """A copy with this one's cache, less a small kernel. One shows a race as well as all do."""
        copy = Install(folder)
        ignore = shutil.ignore_patterns("location.*.code")
        shutil.copytree(self.package, copy.package, ignore=ignore, dirs_exist_ok=True)
        return copy

    @contextmanager
    def start(self, job, cases, **variables):
        (self.folder / "cases").write_bytes(pickle.dumps(cases))
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA_", "XDG_"))}
        command = [sys.executable, safety_job.__file__, job, self.folder / "cases"]
        own = {"PYTHONPATH": str(self.package.parent), "XDG_CACHE_HOME": str(self.folder / "cache")}
        variables = inherited | own | variables
        with subprocess.Popen(
            command, cwd=self.folder, env=variables, stdout=subprocess.PIPE, text=True
        ) as child:
            try:
                yield child
            finally:
                child.kill()

    def report(self, child):
        output, _ = child.communicate(timeout=HUNG_S)
        assert child.returncode == 0
        report = json.loads(output)
        assert Path(report["package"]).samefile(self.package)
        return report

    def run(self, job, cases, **variables):
        with self.start(job, cases, **variables) as child:
            return self.report(child)


@pytest.fixture(scope="module")
def cases(real_ecg):
    """Recordings with a gap, long enough for `detect` to use threads of its own."""
    ecg = np.tile(real_ecg[0], 11)
    ecg[5000:6000] = np.nan
    return [(ecg[start:], real_ecg[1], {"threads": 2}) for start in (0, 1000, 2000, 3000)]


@pytest.fixture(scope="module")
def hostile_cases(real_ecg):
    """Both rule sets, every type that has kernels of its own, and lengths down to one sample."""
    result = []
    for seed in range(200, 260):
        ecg, rate, options = hostile_case(seed, real_ecg)
        ecg = ecg[: [None, 100_000, None, seed - 202][seed % 4]]
        kind = (np.float64, np.float32, np.int16)[seed % 3]
        if kind is np.int16:
            ecg = np.nan_to_num(ecg).clip(-32_768, 32_767)
        typed, options = ecg.astype(kind), options | {"labels": seed % 5 < 2}
        result += [(typed, rate, options | {"rules": rules}) for rules in ("holter", "paper")]
    return result


@pytest.fixture(scope="module")
def first_use(tmp_path_factory, cases):
    """An install whose cache was filled by two workers at once, and what they found."""
    install = Install(tmp_path_factory.mktemp("install"))
    return install, install.run("fork" if CAN_FORK else "spawn", cases)["result"]


@pytest.fixture
def compiled(first_use):
    return first_use[0]


def test_many_threads_at_once(real_ecg):
    recordings = [hostile_case(seed, real_ecg) for seed in range(16)]
    recordings += [(real_ecg[0][n * 999 :][:3600], 360, {}) for n in range(64)]  # share workspaces
    expected = safety_job.plain(recordings)
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(safety_job.detect, recordings * 5)) == expected * 5


@needs_fork
def test_a_forked_pool_on_a_cold_cache(first_use, cases):
    assert first_use[1] == safety_job.plain(cases)


@needs_fork
def test_a_pool_forked_after_threads_have_run(compiled, cases):
    assert compiled.run("fork after use", cases)["result"] == safety_job.plain(cases)


def test_a_spawned_pool_that_has_to_compile(compiled, tmp_path, cases):
    install = compiled.lacking_one_kernel(tmp_path)
    assert not list(install.package.rglob("location.*.code"))
    assert install.run("spawn", cases)["result"] == safety_job.plain(cases)
    assert list(install.package.rglob("location.*.code"))


def test_of_several_new_processes_one_compiles_and_says_so_once(tmp_path):
    code = (
        "import sys, numpy as np; from pt_numba._kernels.correction import subspaces as k; "
        "k(np.ones(9), np.ones(6), np.ones(6)); print('numba' in sys.modules)"
    )
    site = Install(tmp_path).package.parent

    def start():
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "chosen")}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, "-c", code], cwd=site, env=variables, **pipes)

    outputs, notices = zip(
        *(child.communicate() for child in [start() for _ in range(3)]), strict=True
    )
    assert sorted(outputs) == ["False\n", "False\n", "True\n"]
    (line,) = "".join(notices).splitlines()
    assert "compiling" in line
    assert start().communicate() == ("False\n", "")
    assert [file.parts[-3] for file in tmp_path.rglob("*.code")] == ["chosen"]


def test_a_later_process_uses_the_cache(compiled, cases):
    report = compiled.run("plain", cases)
    assert not report["compiled"]
    assert report["result"] == safety_job.plain(cases)


def test_threads_that_compile_at_once_on_a_read_only_install_with_no_home(tmp_path, cases):
    install = Install(tmp_path)
    # Permissions do not stop root, but nobody can make a folder where a file is in the way.
    for module in list(install.package.rglob("__init__.py")):
        (module.parent / "__pycache__").touch()
    (tmp_path / "home").touch()
    home = dict.fromkeys(["HOME", "LOCALAPPDATA", "XDG_CACHE_HOME"], str(tmp_path / "home"))
    before = set(tmp_path.rglob("*"))
    cases = [(ecg, rate, options | {"rules": "paper"}) for ecg, rate, options in cases]  # quicker
    report = install.run("threads", cases, **home)
    assert report["result"] == safety_job.plain(cases)
    assert report["subroutines"]
    assert set(tmp_path.rglob("*")) - before == {tmp_path / "cases"}


def test_without_numbas_private_compiler_the_peaks_are_the_same(tmp_path, cases):
    report = Install(tmp_path).run("missing internals", cases[:1])
    assert report["subroutines"] is False
    assert report["result"] == safety_job.plain(cases[:1])


def test_numpys_default_integer_may_have_32_bits(tmp_path, cases):
    install = Install(tmp_path)
    for code in Path(pt_numba.__file__).parent.rglob("*.code"):
        (folder := install.package / "_jit" / "prebuilt").mkdir(exist_ok=True)
        shutil.copy(code, folder)
    assert install.run("32-bit integers", cases[:1])["result"] == safety_job.plain(cases[:1])


def test_disabling_the_jit_stops_only_a_process_that_has_to_compile(compiled, tmp_path, cases):
    report = compiled.run("plain", cases[:1], NUMBA_DISABLE_JIT="1")
    assert report["result"] == safety_job.plain(cases[:1])
    site = Install(tmp_path).package.parent
    np.save(site / "ecg.npy", cases[0][0])
    command = [sys.executable, "-m", "pt_numba", "analyze", "ecg.npy", "--sampling-rate", "360"]
    variables = os.environ | {"NUMBA_DISABLE_JIT": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(command, cwd=site, env=variables, capture_output=True, text=True)
    _, line = done.stderr.splitlines()
    assert done.returncode == 1
    assert "does not support NUMBA_DISABLE_JIT=1" in line
    assert "unexpected" not in line


def test_a_stale_cache_never_runs_old_code(compiled, tmp_path, cases):
    """The edit is to a function that a kernel in another file calls."""
    edited = Install(tmp_path)
    shutil.copytree(compiled.package, edited.package, dirs_exist_ok=True)
    report = edited.run("plain", cases[:1])
    assert not report["compiled"]
    assert [5000, 6000] in report["result"][0][1]
    with (edited.package / "_kernels" / "gaps.py").open("a") as source:
        source.write("\n\n@helper\ndef find_gaps(a, b, c, d, e, f):\n    return 0\n")
    before = set(edited.package.rglob("*.code"))
    assert [5000, 6000] not in edited.run("plain", cases[:1])["result"][0][1]
    (new,) = set(edited.package.rglob("*.code")) - before
    assert new.name.startswith("front_end.")


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_long_call_and_leaves_nothing_behind(compiled, cases, threads):
    recordings = [(*cases[0][:2], {"threads": threads})]
    with compiled.start("interrupted", recordings) as child:
        assert child.stdout.readline() == "running\n"
        child.send_signal(signal.SIGINT)
        result = compiled.report(child)["result"]
    assert result == {"threads": 1, "afterwards": safety_job.plain(recordings)}


def test_bounds_checks_pass_and_the_lowest_level_gives_the_same_peaks(compiled, hostile_cases):
    lowest = levels()[-1].name
    report = compiled.run("plain", hostile_cases, NUMBA_BOUNDSCHECK="1", PT_NUMBA_CPU=lowest)
    assert (report["compiled"], report["level"]) == (True, lowest)
    assert report["result"] == safety_job.plain(hostile_cases)
