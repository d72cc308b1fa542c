"""The suite's option, its inputs, and the throughput table that it prints at the end."""

import pytest

from benchmarks.speed.inputs import FULL, QUICK, Inputs
from benchmarks.speed.measuring import Result
from benchmarks.speed.tables import throughput

_SUMMARY = pytest.StashKey[tuple[str, dict[str, Result]]]()


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="run each benchmark once, on a few minutes of ECG"
    )


@pytest.fixture(scope="session")
def quick(pytestconfig):
    return pytestconfig.getoption("--quick")


@pytest.fixture(scope="session")
def inputs(pytestconfig, quick):
    inputs = Inputs(QUICK if quick else FULL)
    pytestconfig.stash[_SUMMARY] = (inputs.source.description, {})
    return inputs


@pytest.fixture
def record(benchmark, pytestconfig, inputs):
    """Call this after the timing, to add throughput and memory to the summary and the JSON."""

    def add(label, signal, peak_bytes):
        if benchmark.disabled:
            return
        result = Result(benchmark.stats.stats.data, signal.samples, signal.duration_s, peak_bytes)
        pytestconfig.stash[_SUMMARY][1][label] = result
        benchmark.extra_info.update(
            source=inputs.source.description,
            samples_per_second=result.samples_per_second,
            hours_per_second=result.hours_per_second,
            peak_bytes=peak_bytes,
        )

    return add


def pytest_terminal_summary(terminalreporter, config):
    source, results = config.stash.get(_SUMMARY, ("", {}))
    if results:
        terminalreporter.section(f"throughput on {source}")
        terminalreporter.line(throughput("Case", results))
