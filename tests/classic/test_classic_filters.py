"""Each filter's frequency response, measured through the public function."""

from functools import partial

import numpy as np
import pytest

from pt_numba import classic

RATES = [128, 250, 360, 512.5, 1000]
HALF_POWER = np.sqrt(0.5)
FILTERS = {
    "remove_dc": lambda ecg, rate: classic.remove_dc(ecg),
    "moving_average": classic.moving_average,
    "high_pass": classic.high_pass,
    "notch": partial(classic.notch, mains_hz=50),
    "comb": partial(classic.comb, mains_hz=50),
    "resonator": classic.resonator,
}


def response(function, rate, frequencies, seconds=20, **options):
    """The transform of the impulse response. The leading zero sets the filter at rest."""
    impulse = np.zeros(round(seconds * rate))
    impulse[1] = 1
    output = function(impulse, rate, **options)[1:]
    return np.exp(-2j * np.pi * np.outer(frequencies, np.arange(len(output))) / rate) @ output


def gain(*arguments, **options):
    return np.abs(response(*arguments, **options))


def test_remove_dc_takes_out_zero_hertz_and_nothing_else():
    noise = np.random.default_rng(0).normal(5, 1, 1000)
    ratio = np.fft.rfft(classic.remove_dc(noise)) / np.fft.rfft(noise)
    assert ratio == pytest.approx([0] + [1] * 500, abs=1e-9)


@pytest.mark.parametrize(
    ("rate", "options", "points"), [(360, {}, 10), (1000, {}, 28), (200, {"width_s": 0.15}, 30)]
)
def test_the_moving_average_is_a_delayed_dirichlet_kernel(rate, options, points):
    cycles = np.linspace(0, 0.5, 51)
    expected = (
        np.sinc(points * cycles) / np.sinc(cycles) * np.exp(-1j * np.pi * cycles * (points - 1))
    )
    assert response(classic.moving_average, rate, cycles * rate, **options) == pytest.approx(
        expected
    )


def test_the_high_pass_is_the_printed_one_at_360_hz():
    frequencies = np.array([0, 0.1, 0.3, 1, 10, 180])
    delay = np.exp(-2j * np.pi * frequencies / 360)
    expected = (1 - delay) / (1 - 0.995 * delay) / 1.0025
    assert response(classic.high_pass, 360, frequencies) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("rate", [50, *RATES])
def test_the_high_pass_keeps_its_edge_at_any_rate(rate):
    gains = gain(classic.high_pass, rate, [0, 0.287, 10])
    assert gains == pytest.approx([0, HALF_POWER, 1], abs=1e-3)


@pytest.mark.parametrize("mains", [50, 60])
@pytest.mark.parametrize("rate", RATES)
def test_the_notch_is_2_hz_wide(rate, mains):
    frequencies = mains + np.linspace(-2, 2, 201)
    gains = gain(classic.notch, rate, frequencies, 5, mains_hz=mains)
    assert gains[100] < 1e-9
    assert np.ptp(frequencies[gains <= HALF_POWER]) == pytest.approx(2, abs=0.05)


def test_the_notch_leaves_the_harmonics():
    assert gain(classic.notch, 1000, [100, 150], mains_hz=50) == pytest.approx([1, 1], abs=1e-3)


@pytest.mark.parametrize("mains", [50, 60])
@pytest.mark.parametrize("rate", [*RATES, 4096])
def test_the_comb_removes_each_harmonic_and_passes_what_lies_between(rate, mains):
    teeth = np.arange(mains, rate / 2 + 0.01, mains)
    assert gain(classic.comb, rate, teeth, 5, mains_hz=mains).max() < 1e-6
    assert gain(classic.comb, rate, teeth - mains / 2, 5, mains_hz=mains).min() > 0.98


@pytest.mark.parametrize("function", [classic.notch, classic.comb])
@pytest.mark.parametrize(("rate", "mains"), [(100, 60), (100, 50), (90, 50), (120, 60), (360, 60)])
def test_hum_goes_though_it_is_aliased_and_the_qrs_band_stays(function, rate, mains):
    gains = gain(function, rate, [mains, 0, 5, 15, 21.6], mains_hz=mains)
    assert gains == pytest.approx([0, 1, 1, 1, 1], abs=0.01)


@pytest.mark.parametrize("q", [1, 3, 10])
@pytest.mark.parametrize("rate", [50, 360, 1000])
def test_the_resonator_peaks_at_17_hz_and_q_sets_its_width(rate, q):
    frequencies = np.arange(0, min(rate / 2, 40), 0.05)
    gains = gain(classic.resonator, rate, frequencies, 4, q=q)
    assert (frequencies[gains.argmax()], gains.max(), gains[0]) == pytest.approx(
        (17, 1, 0), abs=1e-6
    )
    assert np.ptp(frequencies[gains >= HALF_POWER]) == pytest.approx(17 / q, abs=0.11)


@pytest.mark.parametrize("name", FILTERS)
@pytest.mark.parametrize("length", [1, 500])
def test_an_offset_makes_no_transient(name, length):
    level = 60_000 if name in ("moving_average", "notch", "comb") else 0
    output = FILTERS[name](np.full((length, 1), 60_000, np.uint16), 360)
    assert (output.dtype, output.shape) == (np.float64, (length,))
    assert output == pytest.approx(level, abs=1e-6)


@pytest.mark.parametrize("name", FILTERS)
@pytest.mark.parametrize(
    ("ecg", "error", "words"),
    [
        ([1, np.nan, np.inf], ValueError, "missing sample .* got 2, the first at index 1"),
        (np.ma.array([1, 2], mask=[False, True]), ValueError, "missing sample"),
        ([], ValueError, "at least one sample"),
        (np.zeros((9, 2)), ValueError, "one lead"),
        (["1"], TypeError, "numeric"),
    ],
)
def test_what_cannot_be_filtered_is_refused(name, ecg, error, words):
    with pytest.raises(error, match=words):
        FILTERS[name](ecg, 360)


@pytest.mark.parametrize(
    ("function", "rate", "options", "words"),
    [
        (classic.high_pass, 0, {}, "sampling_rate must be from 50"),
        (classic.moving_average, 360, {"width_s": 10}, "width_s must be from"),
        (classic.notch, 360, {"mains_hz": 55}, "mains_hz must be 50 or 60, got 55"),
        (classic.comb, 64, {"mains_hz": 60}, "at least 85 Hz .* aliased to 4 Hz"),
        (classic.resonator, 360, {"q": 0.95}, "q must be from 1 to 100"),
    ],
)
def test_a_bad_option_is_named(function, rate, options, words):
    with pytest.raises(ValueError, match=words):
        function([1, 2, 3], rate, **options)
