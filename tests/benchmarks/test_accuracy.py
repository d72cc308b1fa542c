"""Accuracy on the annotated databases. `python -m benchmarks.accuracy` updates the counts."""

import pytest

from benchmarks.accuracy.evaluation import OURS, evaluate
from benchmarks.accuracy.files import read_record_errors, read_rival_figures, regressions


@pytest.fixture(scope="module")
def ours(data_dir):
    return evaluate(OURS, data_dir)


@pytest.fixture(scope="module")
def holter(ours):
    return ours["holter"].figures()


def test_no_record_has_more_errors_than_committed(ours):
    worse = regressions(read_record_errors(), ours)
    assert not worse, "\n".join(worse)


def test_mitdb_first_channel(holter):
    assert holter.errors["mitdb"] <= 300


def test_mitdb_records_100_to_124_beat_the_published_error_rate(holter):
    assert holter.error_rate_100_124 < 0.0037


def test_mitdb_marks_lie_within_25_ms(holter):
    assert holter.tight_f1 >= 0.98


def test_mitdb_both_channels(holter):
    assert holter.errors["mitdb-both"] <= 200


def test_mitdb_with_the_rules_of_the_paper(ours):
    assert ours["paper"].total("mitdb").error_rate <= 0.01


@pytest.mark.parametrize(
    "dataset", ["mitdb", "mitdb-lead2", "nstdb", "qtdb", "ludb", "cpsc2019", "cpsc2021"]
)
def test_no_rival_makes_fewer_errors(holter, dataset):
    best = min(rival.errors[dataset] for rival in read_rival_figures().values())
    assert holter.errors[dataset] <= best


def test_animals(ours):
    assert ours["holter"].total("animals").error_rate <= 0.01
