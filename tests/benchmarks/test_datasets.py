"""The sets' scoring rules, against counts that were reached with another scorer."""

from dataclasses import asdict

import numpy as np
import pytest

from benchmarks.accuracy.evaluation import evaluate
from benchmarks.accuracy.files import read_rival_figures
from benchmarks.accuracy.rival_cache import without_gaps
from benchmarks.support.rivals import RIVALS
from groundtruth.datasets import load


@pytest.fixture(scope="module")
def sleepecg(data_dir):
    detect = RIVALS["sleepecg"].detect
    finders = {"sleepecg": lambda record: detect(without_gaps(record.signal), record.rate)}
    return evaluate(finders, data_dir, several_leads=False)["sleepecg"]


@pytest.mark.parametrize(
    ("dataset", "records", "beats", "errors"),
    [
        ("mitdb", 48, 109_494, 1829),
        ("mitdb-lead2", 48, 109_494, 8377),
        ("nstdb", 6, 13_668, 2725),
        ("qtdb", 32, 33_417, 27),
        ("ludb", 480, 4269, 35),
        ("cpsc2019", 25, 381, 61),
        ("cpsc2021", 9, 1756, 14),
        ("animals", 4, 12_703, 13_428),
    ],
)
def test_beats_and_sleepecg_errors_are_the_known_ones(sleepecg, dataset, records, beats, errors):
    total = sleepecg.total(dataset)
    assert (len(sleepecg.scores[dataset]), total.beats, total.errors) == (records, beats, errors)


def test_the_committed_rival_figures_follow_the_present_rules(sleepecg):
    committed = asdict(read_rival_figures()["sleepecg"])
    for name, value in asdict(sleepecg.figures()).items():
        assert value == pytest.approx(committed[name]), name


def test_both_leads_are_the_two_single_ones(data_dir):
    first, second, both = (next(load(f"mitdb{s}", data_dir)) for s in ("", "-lead2", "-both"))
    assert both.signal.shape == (650_000, 2)
    assert np.array_equal(both.signal.T, [first.signal, second.signal])


def test_animals_come_with_their_preset_and_window(data_dir):
    rules = {(record.preset, record.window_s) for record in load("animals", data_dir)}
    assert rules == {("dog", 0.075), ("rabbit", 0.05), ("mouse", 0.02)}


def test_a_cpsc2019_detection_in_the_outer_half_second_matches_nothing(data_dir):
    record = next(load("cpsc2019", data_dir))
    assert record.reference[0] == 282
    assert [record.score([peak]).true for peak in (250, 251)] == [0, 1]
