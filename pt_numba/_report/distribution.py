"""The RR histogram and the Poincaré plot."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.ticker import MaxNLocator, StrMethodFormatter
from numpy.typing import NDArray

from .._outputs.findings import Findings
from .._plots.style import MUTED, RANGE, RATE, RULE
from .._wording import counted
from .sheets import LEFT, WIDTH, Sheets

Floats = NDArray[np.float64]

_SIDE = 56.0
_MOST_DOTS = 3000
_DENSITY = LinearSegmentedColormap.from_list("density", [RANGE, RATE, "#071626"])


def draw_distribution(sheets: Sheets, findings: Findings) -> None:
    """Both plots share one range of intervals."""
    rr_ms = 1000 * findings.beats.rr
    valid = rr_ms[np.isfinite(rr_ms)]
    if len(valid) == 0:
        return
    low, high = _range(valid)
    outside = int(((valid < low) | (valid > high)).sum())
    remark = f"{counted(len(valid), 'interval')}, ectopic beats included"
    remark += f"; {outside:,} beyond the axes" if outside else ""
    sheets.heading("RR intervals", remark, keep=_SIDE + 15)
    sample_ms = 1000 / findings.beats.sampling_rate
    histogram = sheets.axes(LEFT + 18, sheets.y + 6, 84, _SIDE)
    bins = min(max(round(4 * math.sqrt(len(valid))), 30), 110)
    _draw_histogram(histogram, valid, _edges(low, high, sample_ms, bins))
    poincare = sheets.axes(LEFT + WIDTH - _SIDE, sheets.y + 6, _SIDE, _SIDE)
    _draw_poincare(poincare, rr_ms, _edges(low, high, sample_ms, 160))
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


def _draw_histogram(ax: Axes, valid: Floats, edges: Floats) -> None:
    ax.stairs(np.histogram(valid, edges)[0], edges, fill=True, color=RATE, linewidth=0)
    ax.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.grid(axis="y", color=RULE, linewidth=0.3)
    ax.set(xlim=(edges[0], edges[-1]), xlabel="RR, ms", ylabel="Intervals", axisbelow=True)
    ax.set_title(f"Histogram, in bins of {edges[1] - edges[0]:.3g} ms", size=7.5, loc="left")


def _draw_poincare(ax: Axes, rr_ms: Floats, edges: Floats) -> None:
    paired = np.isfinite(rr_ms[:-1] + rr_ms[1:])
    this, following = rr_ms[:-1][paired], rr_ms[1:][paired]
    title, limits = "Poincaré plot", (edges[0], edges[-1])
    if len(this) <= _MOST_DOTS:
        size = 3.5 if len(this) < 100 else 2
        ax.plot(this, following, "o", markersize=size, mew=0, color=RATE, alpha=0.6)
    else:
        counts = np.histogram2d(following, this, [edges, edges])[0]
        shades = LogNorm(1, max(counts.max(), 2))
        image = _DENSITY(shades(np.ma.masked_equal(counts, 0)))
        ax.imshow(image, origin="lower", extent=limits * 2, interpolation="nearest", aspect="auto")
        title += "; darker is more frequent"
    ax.plot(limits, limits, color=MUTED, linewidth=0.4, dashes=(4, 3))
    ax.locator_params(nbins=6, steps=[1, 2, 2.5, 5, 10])
    ax.set(xlim=limits, ylim=limits, xlabel="RR, ms", ylabel="Next RR, ms")
    ax.set_title(title, size=7.5, loc="left")
