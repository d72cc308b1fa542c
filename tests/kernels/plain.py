"""The front end, slowly: whole signals in float64, straight from the equations."""

import numpy as np
from scipy.signal import lfilter


def polynomial(terms):
    """Coefficients from {delay: weight}."""
    result = np.zeros(max(terms) + 1)
    result[list(terms)] = list(terms.values())
    return result


def published_stages(x):
    """The five difference equations of the paper, for 200 Hz, from rest."""
    low = lfilter(polynomial({0: 1, 6: -2, 12: 1}), [1, -2, 1], x)
    running = lfilter(polynomial({0: 1, 32: -1}), [1, -1], low)
    band = lfilter(polynomial({16: 1}), 1, low) - running / 32
    slope = lfilter([1, 2, 0, -2, -1], 8, band)
    return np.array([low, band, slope, slope**2, lfilter(np.ones(30), 30, slope**2)])


def working_signal(samples, plan):
    """The signal at the working rate, starting from zero."""
    group, factor = plan["group"], plan["upsampling"]
    sums = np.asarray(samples[: len(samples) // group * group], float).reshape(-1, group).sum(1)
    at = (np.arange(len(sums) * factor) + 1) / factor - 1
    return factor * (np.interp(at, np.arange(len(sums)), sums) - sums[0])


def faded(signal, fade):
    """With its slope brought in over the first `fade` steps, and out over the last."""
    count = len(signal)
    gain = np.interp(np.arange(count), [0, fade, count - 1 - fade, count], [0, 1, 1, 0])
    return np.cumsum(gain * np.diff(signal, prepend=0)) if fade else signal


def stages(samples, plan):
    """The same five filters with a plan's lengths, and with no recursion."""
    low = faded(working_signal(samples, plan), plan["fade"])
    for width in plan["low_pass"]:
        low = lfilter(np.ones(width), 1, low)
    width, window = plan["high_pass"], plan["integration"]
    band = lfilter(polynomial({width // 2: 1}), 1, low) - lfilter(np.ones(width), width, low)
    slope = lfilter([1, 2, 0, -2, -1], 8, band)
    return np.array([low, band, slope, slope**2, lfilter(np.ones(window), window, slope**2)])


def in_cells(values, size):
    """A row for each whole cell."""
    return values[: len(values) // size * size].reshape(-1, size)


def assert_close(found, expected, share):
    """Within a share of the largest expected value."""
    np.testing.assert_allclose(found, expected, rtol=0, atol=share * np.abs(expected).max())
