"""Placing each beat's mark on the input signal."""

import math
from typing import Annotated

import numpy as np

from .._data.arrays import (
    Array,
    Floats1D,
    Layout,
    Record,
)
from .._jit import helper, inlined, kernel_per_sample_type
from .found import Beats
from .grid import LANES, STEP_MARGIN, WIDE
from .plan import REACH, Plans
from .simd import lane_of, largest, load, maximum, prefetch, repeat, running_total, store, total

_NOWHERE = -(2**40)
_FETCH_AHEAD = 12  # beats
# One beat's arithmetic is a long chain, each link waiting for the last. So beats go through it a
# batch at a time, in short loops whose rounds the CPU can overlap.
_BATCH = 16
_COMPLEX = np.dtype(
    [("wave", "f4", REACH), ("up", "f4"), ("down", "f4"), ("up_at", "f4"), ("down_at", "f4")],
    align=True,
)
STATE = np.dtype(
    [("batch", _COMPLEX, _BATCH), ("lean", "f8"), ("last", "i8"), ("next_free", "i8")], align=True
)


@inlined
def trace_complex(steps: Array, step: int, plan: Record, wave: Array) -> tuple[float, float]:
    """Rebuild the signal round a beat, less its baseline. Returns its height and its depth."""
    baseline = repeat(0.0)
    start = STEP_MARGIN + step - plan.baseline + 1
    for k in range(0, 2 * plan.baseline, LANES):
        baseline += load(steps, start + k) * load(plan.baseline_taps, k)
    level, up, down = -total(baseline), repeat(0.0), repeat(0.0)
    for k in range(0, 2 * plan.reach + 1, LANES):
        part = running_total(load(steps, STEP_MARGIN + step - plan.reach + k)) + level
        level = lane_of(part, LANES - 1)
        part *= load(plan.reach_window, k)
        store(wave, k, part)
        up, down = maximum(part, up), maximum(0.0 - part, down)
    return largest(up), largest(down)


@inlined
def centre_of(wave: Array, extreme: float, plan: Record) -> float:
    """The centre of gravity of a wave's tip, in steps from the start of `wave`.

    Unlike the highest point, it does not hop between the two horns of a notched complex.
    """
    mass = moment = repeat(0.0)
    scale = 1.0 / extreme
    for k in range(0, 2 * plan.reach + 1, LANES):
        tip = maximum(load(wave, k) * scale - plan.tip_share, 0.0)
        mass, moment = mass + tip, moment + tip * load(plan.ramp, k)
    return float(total(moment) / total(mass)) if extreme != 0.0 else 0.0


@helper
def _favour_r_wave(traced: Record, plan: Record) -> None:
    """Beside a deeper S wave, aim at the highest summit before it, and let even a small one win.

    The highest point will not do: that is often on the raised ST segment.
    """
    wave = traced.wave
    if traced.up < traced.down:
        traced.up = foot = 0.0
        for k in range(1, int(traced.down_at) + 1):
            foot = min(foot, wave[k - 1]) if k > 1 else min(wave[0], wave[1])
            rise, fall = wave[k] - wave[k - 1], wave[k] - wave[k + 1]
            if rise > 0.0 and fall >= 0.0 and wave[k] - foot > traced.up:
                traced.up, traced.up_at = wave[k] - foot, k + 0.5 * (rise - fall) / (rise + fall)
    traced.down *= plan.least_r


@inlined
def choose_wave(
    state: Record, up: float, down: float, up_first: bool, usual: bool, plan: Record
) -> bool:
    """Whether to mark the upward wave. No rule may prefer "up": polarity is arbitrary.

    The larger wave wins, with a head start for the earlier one (R comes before S) and for the side
    that recent beats took, so that the mark does not hop where R and S are of a size.
    """
    vote = (up - down) / (up + down) + (plan.first_wave_bias if up_first else -plan.first_wave_bias)
    vote += state.lean * (plan.same_wave_bias if usual else plan.other_wave_bias)
    upward = vote > 0.0 if vote != 0.0 else up_first
    weight = plan.lean_weight if state.lean else 1.0
    state.lean += weight * ((1.0 if upward else -1.0) - state.lean)
    return bool(upward)


@inlined
def to_sample(step: int, offset: float, plan: Record) -> int:
    """The sample nearest to a place between steps. The fraction is kept apart from the whole
    steps, so that its rounding cannot depend on where the block starts."""
    fine = step * plan.group + math.floor(offset * plan.group + plan.centre_offset)
    return int(fine >> plan.upsampling_bits)


@inlined
def find_summit(samples: Array, centre: int, sign: float, radius: int) -> int:
    """The most extreme sample near `centre`; -1 if all are missing or outside the recording."""
    summit, best = -1, -math.inf
    for at in range(max(centre - radius, 0), min(centre + radius + 1, len(samples))):
        value = sign * np.float64(samples[np.uint64(at)])
        if value < math.inf:
            summit, best = at if value > best else summit, max(best, value)
    return summit


@inlined
def _aim(beat: Record, traced: Record, origin: int, plan: Record, state: Record) -> None:
    """Turn a beat's step into twice the sample of its wave's centre, plus 1 if that is upward."""
    if beat.time - state.last > plan.silence:
        state.lean = 0.0  # the electrode may have moved
    state.last = beat.time
    if traced.up + traced.down == 0.0:
        beat.time = _NOWHERE
        return
    if plan.positive:
        _favour_r_wave(traced, plan)
    usual = beat.correlation > plan.same_wave_correlation
    upward = choose_wave(state, traced.up, traced.down, traced.up_at < traced.down_at, usual, plan)
    offset = traced.up_at if upward else traced.down_at
    beat.time = 2 * to_sample(beat.time - origin - plan.reach, offset, plan) + upward


@inlined
def _aim_batch(
    beats: Array, first: int, steps: Array, origin: int, plan: Record, state: Record
) -> None:
    count, batch = min(len(beats) - first, _BATCH), state.batch
    for k in range(count):
        step = beats[first + k].time - origin
        batch[k].up, batch[k].down = trace_complex(steps, step, plan, batch[k].wave)
    for k in range(count):
        soon = STEP_MARGIN + beats[min(first + _BATCH + k, len(beats) - 1)].time - origin
        for at in range(soon - plan.baseline, soon + plan.baseline + WIDE, WIDE):
            prefetch(steps, at)
        batch[k].up_at = centre_of(batch[k].wave, batch[k].up, plan)
        batch[k].down_at = centre_of(batch[k].wave, -batch[k].down, plan)
    for k in range(count):
        _aim(beats[first + k], batch[k], origin, plan, state)


def _locate(
    samples: Array,
    steps: Floats1D,
    origin: int,
    plans: Plans,
    states: Annotated[Array, Layout(STATE)],
    beats: Beats,
) -> int:
    """Turn the beats' steps into samples, in place, and return how many remain.

    `origin` is the step of the recording at which `samples` and `steps` start. The samples have
    left the cache by now, so a first pass works out which the second should fetch in good time.
    """
    plan, state = plans[0], states[0]
    for first in range(0, len(beats), _BATCH):
        _aim_batch(beats, first, steps, origin, plan, state)
    count = 0
    first_sample = origin * plan.group >> plan.upsampling_bits
    for k in range(len(beats)):
        soon, aim = beats[min(k + _FETCH_AHEAD, len(beats) - 1)].time >> 1, beats[k].time
        prefetch(samples, soon - plan.summit_radius)
        prefetch(samples, soon + plan.summit_radius)
        summit = find_summit(samples, aim >> 1, 2.0 * (aim & 1) - 1.0, plan.summit_radius)
        radius = plan.summit_radius
        while summit < 0 and radius < plan.bridge_groups * plan.group:  # its tip is in a dropout
            radius += plan.summit_radius
            summit = find_summit(samples, aim >> 1, 2.0 * (aim & 1) - 1.0, radius)
        if summit >= 0 and first_sample + summit >= state.next_free:
            beats[count] = beats[k]
            beats[count].time = first_sample + summit
            state.next_free = first_sample + summit + plan.mark_spacing
            count += 1
    return count


locate = kernel_per_sample_type(_locate)
