"""The tables of departures and of held-out records, on made-up data."""

from collections import Counter

import pytest

import pt_numba
from benchmarks.accuracy.ablation import Outcome, ablation_table, detect_without
from benchmarks.accuracy.departures import DEPARTURES, Departure
from benchmarks.accuracy.evaluation import Evaluation
from benchmarks.accuracy.held_out import held_out_table, tuned_records
from pt_numba._detect.plan import make_plan
from pt_numba._detect.settings import make_settings
from pt_numba._scoring import score
from tests.recordings import assert_same


@pytest.mark.parametrize("departure", DEPARTURES, ids=lambda departure: departure.name)
def test_each_switch_reaches_the_kernels_plan(departure):
    settings = make_settings(360, "human", "holter", {})
    assert make_plan(departure.switched_off(settings)) != make_plan(settings)


def test_with_nothing_switched_off_the_beats_are_those_of_detect(real_ecg):
    beats = detect_without(Departure("", ""), *real_ecg)
    assert_same(beats.peaks, beats.unusable, pt_numba.detect(*real_ecg))


def test_rows_are_changes_from_the_first():
    on = Outcome(Counter({"`mitdb`": 5, "`nstdb`": 9}), [score([0], [0], 100)], {"a"})
    off = Outcome(Counter({"`mitdb`": 1205, "`nstdb`": 7}), [score([0], [0, 90], 100)], {"a", "b"})
    rows = ablation_table({Departure("on", "x"): on, Departure("off", "y"): off}, 4).splitlines()
    assert rows[2:] == [
        "| on | x | 5 | 0 | 9 | 0 | 0 | 100.00 % | 1 of 4 |",
        "| off | y | +1,200 | 0 | -2 | 0 | 0 | -33.33 | +1 |",
    ]


def test_all_leads_of_a_subject_are_on_one_side():
    names = ["1/i", "1/ii", "10/i", "10/ii", "2/i", "2/ii"]
    assert tuned_records("ludb", names) == {"1/i", "1/ii"}


def test_tuned_and_held_out_records_are_pooled_apart():
    right, wrong = score([0, 100], [0, 100], 100), score([0], [], 100)
    scores = {"mitdb": {"100": wrong, "101": right}, "animals": {"Dog_01": right}}
    assert held_out_table(Evaluation(scores)).splitlines()[2:] == [
        "| `mitdb` | 2 | 0 | 0.000 % | 1 | 1 | 100.000 % |",
    ]
