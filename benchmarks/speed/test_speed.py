"""Every case and stage under pytest-benchmark. Results are checked, and times never are."""

import time
from functools import partial

import pytest

from benchmarks.speed.candidates import watch_candidates
from benchmarks.speed.cases import CASES, Signal
from benchmarks.speed.measuring import case_bytes, check_peaks, stage_bytes
from benchmarks.speed.stages import STAGES, Stopwatch, watch_stages
from benchmarks.speed.startup import Startup
from benchmarks.speed.steps import STEPS, Steps
from benchmarks.speed.tables import STAGE_LABELS

STOPWATCH = Stopwatch()


def clock_of(stage):
    """Have pytest-benchmark read a clock that runs only inside the stage."""
    return pytest.mark.benchmark(group="stages", timer=lambda: STOPWATCH.get(stage, 0.0))


@pytest.fixture
def repeat(benchmark, quick):
    return partial(benchmark.pedantic, rounds=1 if quick else 5)


@pytest.mark.benchmark(group="end to end")
@pytest.mark.parametrize("name", CASES)
def test_case(name, inputs, repeat, record):
    case = CASES[name]
    signal = inputs[case.signal]
    check_peaks(name, repeat(case.run, (signal,), warmup_rounds=1), inputs)
    record(case.label, signal, case_bytes(name, inputs))


@pytest.mark.parametrize("stage", [pytest.param(name, marks=clock_of(name)) for name in STAGES])
def test_stage(stage, inputs, repeat, record):
    memory = stage_bytes(inputs["day"])
    assert stage in memory, "detect never entered this stage"
    repeat(watch_stages, (inputs["day"], STOPWATCH))
    record(STAGE_LABELS[stage], inputs["day"], memory[stage])


@clock_of("candidates")
def test_candidates(inputs, repeat, record):
    day = inputs["day"]
    memory = stage_bytes(day)
    beats = len(CASES["default"].run(day)[0])
    assert 0.9 * beats < repeat(watch_candidates, (day, STOPWATCH)) < 4 * beats
    record("Candidates alone", day, memory["candidates"])


@pytest.mark.benchmark(group="stages")
def test_steps(inputs, repeat, tmp_path):
    seconds = repeat(Steps(inputs["day"], tmp_path).seconds, (time.perf_counter,), warmup_rounds=1)
    assert tuple(seconds) == STEPS


@pytest.mark.benchmark(group="start-up")
def test_a_new_process(inputs, repeat, tmp_path):
    day = inputs["day"]
    (expected,) = CASES["default"].run(Signal(day.pieces[:, : 60 * day.rate], day.rate))
    assert repeat(partial(Startup(tmp_path, day).run, "minute"), warmup_rounds=1) == len(expected)
