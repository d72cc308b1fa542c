"""Accuracy on the annotated databases. `python -m benchmarks.accuracy` updates the counts."""

import pytest

from benchmarks.accuracy.evaluation import OURS, evaluate
from benchmarks.accuracy.files import read_record_errors, read_rival_figures, regressions
from benchmarks.accuracy.held_out import tuned_records
from benchmarks.accuracy.rhythms import count_all

# As measured: on the records that were fitted on, and on the others. No CPU changes a peak.
MOST_ERRORS = {
    "mitdb": (102, 36),
    "mitdb-lead2": (800, 834),
    "mitdb-both": (76, 41),
    "nstdb": (1027, 0),
    "qtdb": (2, 0),
    "ludb": (1, 6),
    "cpsc2019": (0, 9),
    "cpsc2021": (0, 5),
    "animals": (0, 11),
    "svdb": (78, 20),
    "cudb-beats": (255, 23),
    "cpsc2019-more": (0, 75),
    "motion": (0, 625),
}


@pytest.fixture(scope="module")
def ours(data_dir):
    return evaluate(OURS, data_dir)


@pytest.fixture(scope="module")
def holter(ours):
    return ours["holter"].figures()


def test_no_record_has_more_errors_than_committed(ours):
    worse = regressions(read_record_errors(), ours)
    assert not worse, "\n".join(worse)


@pytest.mark.parametrize("dataset", MOST_ERRORS)
def test_no_set_has_more_errors_than_measured(ours, dataset):
    scores = ours["holter"].scores[dataset]
    fitted = sum(scores[name].errors for name in tuned_records(dataset, list(scores)))
    assert fitted <= MOST_ERRORS[dataset][0]
    assert ours["holter"].total(dataset).errors - fitted <= MOST_ERRORS[dataset][1]


def test_pauses_fast_rhythms_and_asystole(data_dir):
    every, held_out = count_all(data_dir)
    for counts, found, right, slow in ((every, 110, 0.966, 0.0014), (held_out, 105, 0.99, 0.0)):
        assert counts["false pauses"] == counts["false alarms seen"] == 0
        assert counts["found"] >= found
        assert counts["right s"] >= right * counts["fast s"] > 500
        assert counts["slow s"] <= slow * counts["fast s"]
        assert counts["called ventricular s"] < 1
        assert counts["true alarms seen"] >= 9


def test_mitdb_records_100_to_124_beat_the_published_error_rate(holter):
    assert holter.error_rate_100_124 < 0.0011  # published: 0.0037


def test_mitdb_marks_lie_within_25_ms(holter):
    assert holter.tight_f1 >= 0.981


def test_mitdb_with_the_rules_of_the_paper(ours):
    assert ours["paper"].total("mitdb").error_rate <= 0.0053


@pytest.mark.parametrize("dataset", [name for name in MOST_ERRORS if name != "mitdb-both"])
def test_no_rival_makes_fewer_errors(holter, dataset):
    best = min(rival.errors[dataset] for rival in read_rival_figures().values())
    assert holter.errors[dataset] <= best
