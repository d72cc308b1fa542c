"""The pipeline that shares blocks among threads."""

import random
import threading
import time

import pytest

from pt_numba._detect.pipeline import Pipeline, Stage


@pytest.mark.parametrize("count", [0, 1, 3, 200])
@pytest.mark.parametrize("threads", [1, 2, 4])
def test_each_stage_keeps_its_order_with_few_jobs_in_flight(threads, count):
    examined, finished = [], []

    def first(job):
        assert job - len(finished) < threads + 1
        time.sleep(random.Random(job).random() / 2000)
        return job

    def second(job):
        assert job < 2 or job - 2 in examined
        time.sleep(random.Random(job + count).random() / 1000)
        examined.append(job)
        return -job

    def third(value):
        finished.append(-value)
        return value

    stages = [Stage(first, 0), Stage(second, 2), Stage(third, 1)]
    results = Pipeline(iter(range(count)), stages).run(threads, threads + 1)
    assert finished == list(range(count))
    assert results == [-job for job in range(count)]


def test_jobs_within_the_lag_share_a_stage():
    both = threading.Barrier(2, timeout=10)
    stages = [Stage(lambda _: both.wait(), 2), Stage(int, 1)]
    assert sorted(Pipeline(iter(range(4)), stages).run(2, 3)) == [0, 0, 1, 1]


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
    stages = [Stage(stage("first"), 0), Stage(stage("second"), 1)]
    pipeline = Pipeline(map(stage("jobs"), range(10**9)), stages)
    with pytest.raises(error, match=where):
        pipeline.run(3, 4)
    assert threading.active_count() == before
