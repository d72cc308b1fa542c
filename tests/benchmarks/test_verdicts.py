"""The statistics of a comparison, on synthetic timings."""

import numpy as np
import pytest

from benchmarks.regression import comparison
from benchmarks.regression.comparison import THOROUGH, compare_trees
from benchmarks.regression.verdicts import announce, judge, pair_ratio


def simulate_machine(monkeypatch, factor, bias):
    """Processes with a lasting bias each, on a machine that drifts and interrupts them."""
    rng = np.random.default_rng(0)

    def take_turns(trees, rounds, only):
        drift = rng.lognormal(0, 0.3, rounds)

        def times(factor):
            interruptions = np.where(rng.random(rounds) < 0.1, 3, 1)
            noise = rng.lognormal(0, bias) * rng.lognormal(0, 0.03, rounds) * interruptions
            return list(factor * drift * noise)

        return [
            {"filters": times(factor if tree == "new" else 1), "input": times(1)} for tree in trees
        ], {}

    monkeypatch.setattr(comparison, "take_turns", take_turns)


def words(row, runs=100):
    return [compare_trees("old", "new", THOROUGH).verdicts[row].word for _ in range(runs)]


@pytest.mark.parametrize("bias", [0, 0.03, 0.1])
def test_no_change_raises_no_alarm_whatever_the_bias_of_a_process(monkeypatch, bias):
    simulate_machine(monkeypatch, 1, bias)
    assert words("filters").count("slower") <= 1


def test_a_fifth_slower_is_caught_in_its_own_row_only(monkeypatch):
    simulate_machine(monkeypatch, 1.2, 0.03)
    assert words("filters").count("slower") >= 99
    assert "slower" not in words("input")


def test_a_gain_is_not_a_slowdown(monkeypatch):
    simulate_machine(monkeypatch, 0.7, 0.03)
    assert words("filters").count("faster") >= 95


@pytest.mark.parametrize(("bias", "pairs"), [(0, THOROUGH.fewest_pairs), (1, THOROUGH.most_pairs)])
def test_noise_decides_how_many_pairs_are_used(monkeypatch, bias, pairs):
    simulate_machine(monkeypatch, 1, bias)
    assert compare_trees("old", "new", THOROUGH).pairs == pairs


def test_the_limits_are_students():
    # Logarithms with mean 0.2 and standard error 0.01; t is 5.893 at 99.9 % and five degrees.
    verdict = judge(np.exp(0.2 + 0.01 * np.sqrt(5) * np.array([1, -1] * 3)))
    assert np.log([verdict.low, verdict.high]) == pytest.approx([0.14107, 0.25893], abs=1e-4)


@pytest.mark.parametrize(
    ("ratios", "word"),
    [([1.03] * 6, "same"), ([1.1] * 6, "slower"), ([0.8, 1.8] * 3, "unsure")],
)
def test_a_slowdown_must_be_both_large_and_sure(ratios, word):
    assert judge(ratios).word == word


def test_an_interrupted_round_does_not_move_the_ratio():
    assert pair_ratio([1, 2, 40, 3, 1, 1], [1.2, 2.4, 1.2, 3.6, 1.2, 1.2]) == pytest.approx(1.2)


def test_the_gain_from_going_second_cancels():
    assert pair_ratio([1, 0.7, 1, 0.7, 1], [0.7, 1, 0.7, 1, 0.7]) == pytest.approx(1)


def test_the_status_and_the_last_line_name_the_slower_stage(capsys):
    verdicts = {"input": judge([1, 1]), "push": judge([0.5, 2])}
    assert announce(verdicts) == 0
    assert "Too noisy to tell: push" in capsys.readouterr().out
    assert announce({**verdicts, "filters": judge([1.2, 1.2])}) == 1
    assert capsys.readouterr().out.endswith("Slower: filters (+20%)\n")
