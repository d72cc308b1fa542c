"""The classic recipes against their published results."""

import pytest

from benchmarks.accuracy import recipes
from groundtruth.datasets import load


@pytest.fixture(scope="module")
def mitdb(data_dir):
    return list(load("mitdb", data_dir))


@pytest.fixture(scope="module")
def minutes(mitdb):
    return recipes.first_minutes(mitdb)


@pytest.fixture(scope="module")
def rates(data_dir):
    rates = recipes.mean_rates(recipes.RATE_FINDERS, load("qtdb", data_dir))
    assert tuple(rates) == recipes.SINUS_RECORDS
    return rates


@pytest.mark.parametrize(("name", "annotated"), [("100", 74), ("118", 73), ("217", 72)])
def test_fixed_fraction_counts_the_first_minute_within_one_beat(minutes, name, annotated):
    assert len(minutes[name].reference) == annotated
    assert abs(len(recipes.FINDERS["fixed_fraction"](minutes[name]).peaks) - annotated) <= 1


@pytest.mark.parametrize("recipe", recipes.FINDERS)
def test_f1_on_the_first_minute_of_record_100(minutes, recipe):
    assert minutes["100"].score(recipes.FINDERS[recipe](minutes["100"]).peaks).f1 >= 0.97


@pytest.mark.parametrize(
    ("finder", "within_bpm"), [("pt_numba", 0.1), ("local_max", 1.2), ("local_max with EMD", 1.2)]
)
def test_mean_heart_rate_in_sinus_rhythm(rates, finder, within_bpm):
    for record, row in rates.items():
        assert row[finder] == pytest.approx(row["Reference"], abs=within_bpm), record


def test_integral_max_classes_all_records_but_one_rightly(mitdb):
    (outcome,) = recipes.outcomes({"": recipes.FINDERS["integral_max"]}, mitdb).values()
    assert outcome.records == 48
    assert outcome.rightly_classed >= 47
