"""The two-stage pipeline that shares blocks among threads."""

import random
import threading
import time

import pytest

from pt_numba._core.pipeline import Pipeline


@pytest.mark.parametrize("count", [0, 1, 3, 200])
@pytest.mark.parametrize("threads", [1, 2, 4])
def test_the_second_stage_runs_in_order_with_few_jobs_in_flight(threads, count):
    delays = [random.Random(job).random() / 2000 for job in range(count)]
    finished = []

    def first(job):
        assert job - len(finished) < threads + 1
        time.sleep(delays[job])
        return -job

    def second(half):
        finished.append(-half)
        return half

    results = Pipeline(iter(range(count)), first, second).run(threads, threads + 1)
    assert finished == list(range(count))
    assert results == [-job for job in range(count)]


@pytest.mark.parametrize("where", ["jobs", "first", "second"])
@pytest.mark.parametrize("error", [MemoryError, KeyboardInterrupt])
def test_an_error_anywhere_is_raised_and_leaves_no_thread(where, error):
    def stage(name):
        def run(job):
            if name == where and job == 17:
                raise error(name)
            return job

        return run

    before = threading.active_count()
    pipeline = Pipeline(map(stage("jobs"), range(10**9)), stage("first"), stage("second"))
    with pytest.raises(error, match=where):
        pipeline.run(3, 4)
    assert threading.active_count() == before
