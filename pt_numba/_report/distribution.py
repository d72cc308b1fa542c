"""The RR histogram and the Poincaré plot."""

import math

import numpy as np

from .._outputs.results import Results
from .._plots.style import MUTED, RANGE, RATE
from .._wording import counted
from .plot import Floats, round_ticks
from .sheets import LEFT, WIDTH, Sheets

_SIDE = 56.0
_MOST_DOTS = 3000
_DENSITY, _SHADES = (RANGE, RATE, "#071626"), 24


def draw_distribution(sheets: Sheets, results: Results) -> None:
    """Both plots share one range of intervals."""
    rr_ms = 1000 * results.beats.rr
    valid = rr_ms[np.isfinite(rr_ms)]
    if len(valid) == 0:
        return
    low, high = _range(valid)
    outside = int(((valid < low) | (valid > high)).sum())
    remark = f"{counted(len(valid), 'interval')}, ectopic beats included"
    remark += f"; {outside:,} beyond the axes" if outside else ""
    sheets.heading("RR intervals", remark, keep=_SIDE + 15)
    sample_ms = 1000 / results.beats.sampling_rate
    bins = min(max(round(4 * math.sqrt(len(valid))), 30), 110)
    _draw_histogram(sheets, valid, _edges(low, high, sample_ms, bins))
    _draw_poincare(sheets, rr_ms, _edges(low, high, sample_ms, 160))
    sheets.y += _SIDE + 15


def _range(valid: Floats) -> tuple[float, float]:
    """One long pause must not squeeze all other intervals into a corner."""
    low, middle, most, nearly_all = np.quantile(valid, [0, 0.5, 0.98, 0.9999], method="higher")
    high = valid[valid <= min(nearly_all, max(3 * middle, most))].max()
    margin = max(0.08 * (high - low), 0.08 * middle)
    return max(float(low - margin), 0.0), float(high + margin)


def _edges(low: float, high: float, sample_ms: float, bins: int) -> Floats:
    """Intervals are whole samples, so any other width of bin would draw a comb."""
    step = math.ceil((high - low) / sample_ms / bins)
    first, last = math.floor(low / sample_ms), math.ceil(high / sample_ms)
    return (np.arange(first, last + step + 1, step) - 0.5) * sample_ms


def _draw_histogram(sheets: Sheets, valid: Floats, edges: Floats) -> None:
    counts, limits = np.histogram(valid, edges)[0], (edges[0], edges[-1])
    plot = sheets.plot(LEFT + 18, sheets.y + 6, 84, _SIDE, limits, (0, 1.05 * counts.max()))
    plot.y_axis("Intervals", 7, least_step=1)
    plot.bars(np.column_stack([edges[:-1], edges[1:]]), 0, counts, RATE)
    plot.x_axis(*round_ticks(limits, 8), "RR, ms")
    sheets.text(plot.left, plot.top - 2, f"Histogram, in bins of {edges[1] - edges[0]:.3g} ms")


def _draw_poincare(sheets: Sheets, rr_ms: Floats, edges: Floats) -> None:
    paired = np.isfinite(rr_ms[:-1] + rr_ms[1:])
    this, following = rr_ms[:-1][paired], rr_ms[1:][paired]
    title, limits = "Poincaré plot", (edges[0], edges[-1])
    plot = sheets.plot(LEFT + WIDTH - _SIDE, sheets.y + 6, _SIDE, _SIDE, limits, limits)
    if len(this) <= _MOST_DOTS:
        plot.dots(this, following, RATE, 3.5 if len(this) < 100 else 2, opacity=0.6)
    else:
        counts = np.histogram2d(this, following, [edges, edges])[0]
        x, y = np.nonzero(counts)
        shades = np.rint(_SHADES * np.log(counts[x, y]) / np.log(max(counts.max(), 2)))
        for shade in np.unique(shades):
            left, low = x[shades == shade], y[shades == shade]
            spans, colour = edges[left[:, None] + [0, 1]], _density_colour(shade / _SHADES)
            plot.bars(spans, edges[low], edges[low + 1], colour, pen=0.15)  # closes the seams
        title += "; darker is more frequent"
    plot.line(limits, limits, MUTED, 0.4, dash=True)
    plot.x_axis(*round_ticks(limits, 6), "RR, ms")
    plot.y_axis("Next RR, ms", 6, grid=False)
    sheets.text(plot.left, plot.top - 2, title)


def _density_colour(share: float) -> str:
    primaries = zip(*(bytes.fromhex(colour[1:]) for colour in _DENSITY), strict=True)
    return "#" + bytes(round(np.interp(share, (0, 0.5, 1), stops)) for stops in primaries).hex()
