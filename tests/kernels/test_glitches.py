"""Spikes and zero-filled packets leave the steps of a straight line, and nothing else changes."""

import numpy as np
import pytest

from tests.kernels.front import run_front

rates = pytest.mark.parametrize("rate", [100, 128, 200, 250, 360, 1000, 4096])


def ramp(rate):
    return 5 + np.arange(70 * rate) / rate


def places(rate):
    """In every phase of a group, a vector and a turn of the front end."""
    return np.arange(rate, 69 * rate, rate // 3 + 1)


def assert_steps_of(spoilt, whole, rate):
    found, wanted = (run_front(x, rate, rules="holter").steps for x in (spoilt, whole))
    np.testing.assert_allclose(found, wanted, atol=1e-6)


@rates
@pytest.mark.parametrize("size", [3, -40, 1e20])
def test_a_spike_is_bridged(rate, size):
    for width in {1, max(rate // 125, 1)}:
        spoilt = ramp(rate)
        spoilt[places(rate)[:, None] + np.arange(width)] += size
        assert_steps_of(spoilt, ramp(rate), rate)


@rates
def test_a_packet_of_zeros_is_bridged(rate):
    spoilt = ramp(rate)
    spoilt[places(rate)[:, None] + np.arange(round(0.036 * rate))] = 0
    assert_steps_of(spoilt, ramp(rate), rate)


@rates
@pytest.mark.parametrize("ceiling", [0.3, 1])
def test_a_narrow_r_wave_is_kept_even_if_it_is_clipped(rate, ceiling):
    since = (np.arange(70 * rate) / rate) % 0.7131 - 0.3
    ecg = np.minimum(np.exp(-0.5 * (since / 0.007) ** 2), ceiling) + 0.02 * np.sin(9 * since)
    kept, plain = (run_front(ecg, rate, rules=rules).steps for rules in ("holter", "paper"))
    np.testing.assert_array_equal(kept[10:6000], plain[10:6000])


@rates
def test_no_later_sample_changes_how_a_final_cell_was_mended(rate):
    rng = np.random.default_rng(0)
    samples = ramp(rate)[: 10 * rate] + rng.normal(0, 0.01, 10 * rate)
    for start in rng.integers(0, len(samples), 60):
        samples[start : start + rng.integers(1, 0.05 * rate)] = rng.choice([0, 0, 9, np.nan])
    whole = run_front(samples, rate, rules="holter")
    for stop in rng.integers(1, len(samples), 150):
        part = run_front(samples[:stop], rate, final=False, rules="holter")
        np.testing.assert_array_equal(part.cells, whole.cells[:, : part.count])
