"""From a replay to `Stages`: the user's units, the user's time axis, and only the stretch."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._data.arrays import Array
from .._data.spans import Spans
from .._detect.filtered import Filtered, filter_stages
from .._detect.plan import Grid, grid_for
from .._detect.settings import Settings
from .._kernels.found import ACCEPTED, CONFIRMED, DISMISSED, NOISE, SEARCHED_BACK, T_WAVE
from .._kernels.grid import CELL
from .._scoring import score
from .replay import Replay, replay
from .request import Reference, ShownLead
from .result import Stages
from .values import CANDIDATE, LEVELS, Caption, Method

# The verdict on a peak under threshold 1, and on one above it.
_VERDICTS = {
    ACCEPTED: ("beat", "beat"),
    SEARCHED_BACK: ("search_back", "search_back"),
    T_WAVE: ("t_wave", "t_wave"),
    NOISE: ("noise", "vetoed"),
    CONFIRMED: ("search_back", "beat"),
    DISMISSED: ("noise", "vetoed"),
}
_KERNEL_LEVELS = ("height", "threshold1", "threshold2", "spk", "npk")


def assemble(
    source: ShownLead,
    stretch: range,
    settings: Settings,
    reference: Reference | None,
    threads: int | None = None,
) -> Stages:
    """Run the detector, and describe the part of the stretch that the recording has."""
    rate = settings.sampling_rate
    run = replay(source, stretch, settings, threads)
    stretch = range(stretch.start, min(stretch.stop, run.first + len(run.samples)))
    filtered = filter_stages(run.samples, settings)
    context = _candidates(run, filtered, settings, source.gain)
    false = missed = None
    if reference is not None:
        result = score(reference.beats, run.peaks, rate, exclude=reference.exclude)
        false, missed = (
            at[_inside(at, stretch)] for at in (result.false_indices, result.missed_indices)
        )
    unscored = _clipped(reference.exclude if reference else (), stretch)
    method = Method(settings.preset, settings.rules, settings.weights.least_size)
    return Stages(
        sampling_rate=rate,
        start=stretch.start,
        **_signals(run, filtered, stretch, source),
        candidates=context[_inside(np.rint(context["time_s"] * rate), stretch)],
        peaks=run.peaks[_inside(run.peaks, stretch)],
        unusable=_clipped(run.unusable, stretch),
        false_indices=false,
        missed_indices=missed,
        _context=context,
        _caption=Caption(method, source.subject, source.unit, run.leads, unscored),
    )


def _inside(samples: Array, stretch: range) -> NDArray[np.bool_]:
    return (samples >= stretch.start) & (samples < stretch.stop)


def _clipped(spans: Any, stretch: range) -> Spans:
    cut = np.clip(np.reshape(spans, (-1, 2)), stretch.start, stretch.stop).astype(np.int64)
    kept: Spans = cut[cut[:, 1] > cut[:, 0]]
    return kept


def _signals(
    run: Replay, filtered: Filtered, stretch: range, source: ShownLead
) -> dict[str, Array]:
    start, stop = stretch.start - run.first, stretch.stop - run.first
    signals = {
        name: filtered.at_samples(getattr(filtered, name), stop)[start:] / source.gain**power
        for name, power in (
            ("low_pass", 1),
            ("band_pass", 1),
            ("derivative", 1),
            ("square", 2),
            ("integral", 2),
        )
    }
    # Rounding can leave the kernel's running sum of squares just under zero.
    signals["integral"] = np.maximum(signals["integral"], 0.0)
    ecg = (run.samples[start:stop] - source.baseline) / source.gain
    present = np.isfinite(ecg)
    if present.any():
        signals["low_pass"] += np.median((ecg - signals["low_pass"])[present])
    return signals | {"ecg": np.where(present, ecg, np.nan)}


def _candidates(run: Replay, filtered: Filtered, settings: Settings, gain: float) -> Array:
    decisions = _last_word(run.decisions)
    candidates = np.empty(len(decisions), CANDIDATE)
    summits = _summits(decisions, run.first, filtered, grid_for(settings))
    samples = run.first + filtered.positions(filtered.integral)[summits]
    candidates["time_s"] = samples / settings.sampling_rate
    tall = (decisions["height"] > decisions["threshold1"]).tolist()
    candidates["verdict"] = [_VERDICTS[k][t] for k, t in zip(decisions["kind"], tall, strict=True)]
    candidates["network"] = np.isin(decisions["kind"], (CONFIRMED, DISMISSED))
    for name, field in zip(LEVELS, _KERNEL_LEVELS, strict=True):
        candidates[name] = (decisions[field] / gain) ** 2 / filtered.integral.gain
    return candidates[np.argsort(samples, kind="stable")]


def _last_word(decisions: Array) -> Array:
    """The paper's search-back, or the network, overturns the decision that a peak had at first."""
    latest: dict[tuple[int, float], int] = {
        (decision["time"], decision["height"]): row for row, decision in enumerate(decisions)
    }
    return decisions[list(latest.values())]


def _summits(decisions: Array, first: int, filtered: Filtered, grid: Grid) -> NDArray[np.intp]:
    """The step of each peak of the integral: a decision has that of the band-passed peak in it."""
    band_peaks = decisions["time"] - grid.steps(first) + math.floor(filtered.band_pass.delay)
    reach = np.arange(-CELL, int(grid.plan["integration"]) + 2 * CELL)
    steps = np.clip(band_peaks[:, None] + reach, 0, len(filtered.integral.values) - 1)
    misfit = np.abs(filtered.integral.values[steps] - decisions["height"][:, None] ** 2)
    summits: NDArray[np.intp] = steps[np.arange(len(steps)), misfit.argmin(axis=1)]
    return summits
