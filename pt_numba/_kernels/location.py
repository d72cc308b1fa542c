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
from .plan import Plans
from .simd import (
    Vector,
    load,
    maximum,
    prefetch,
    repeat,
    store,
    transpose,
    where,
)

_NOWHERE = -(2**40)
REACH = 32  # steps searched at most, centred on the beat
# Eight beats are traced at once, one in each lane.
BATCH = np.dtype(
    [
        ("rows", "f4", LANES * LANES),  # a vector for each beat, to be transposed
        ("waves", "f4", REACH * LANES),  # a vector for each step
        *((name, "f4", LANES) for name in ("up", "down", "up_at", "down_at")),
    ],
    align=True,
)
STATE = np.dtype([("lean", "f8"), ("last", "i8"), ("next_free", "i8")])


@inlined
def _step_of(beats: Array, lane: int, origin: int) -> int:
    """Where a lane's beat lies in the steps. Spare lanes repeat the last beat."""
    return int(STEP_MARGIN + beats[min(lane, len(beats) - 1)].time - origin)


@inlined
def _baselines(steps: Array, beats: Array, origin: int, plan: Record, batch: Record) -> Vector:
    """The level round each complex, over the level just before it."""
    for lane in range(LANES):
        start, parts = _step_of(beats, lane, origin) - plan.baseline + 1, repeat(0.0)
        for k in range(0, 2 * plan.baseline, LANES):
            parts += load(steps, start + k) * load(plan.baseline_taps, k)
        store(batch.rows, lane * LANES, parts)
    transpose(batch.rows, 0, LANES, batch.waves, 0, LANES)
    baselines = repeat(0.0)
    for part in range(LANES):
        baselines += load(batch.waves, part * LANES)
    return baselines


@inlined
def trace_complexes(steps: Array, beats: Array, origin: int, plan: Record, batch: Record) -> None:
    """Rebuild the signal round eight beats, less its baseline, and find its height and depth."""
    level = 0.0 - _baselines(steps, beats, origin, plan, batch)
    for k in range(0, 2 * plan.reach + 1, LANES):
        for lane in range(LANES):
            start = _step_of(beats, lane, origin) - plan.reach
            store(batch.rows, lane * LANES, load(steps, start + k))
        transpose(batch.rows, 0, LANES, batch.waves, k * LANES, LANES)
    up = down = repeat(0.0)
    for at in range(0, (2 * plan.reach + 1) * LANES, LANES):
        level += load(batch.waves, at)
        store(batch.waves, at, level)
        up, down = maximum(level, up), maximum(0.0 - level, down)
    store(batch.waves, (2 * plan.reach + 1) * LANES, 0.0)
    store(batch.up, 0, up)
    store(batch.down, 0, down)


@inlined
def centres_of(waves: Array, extremes: Vector, plan: Record) -> Vector:
    """The centre of gravity of each wave's tip, in steps from the start of `waves`.

    Unlike the highest point, it does not hop between the two horns of a notched complex.
    """
    mass = moment = place = repeat(0.0)
    scale = 1.0 / extremes
    for at in range(0, (2 * plan.reach + 1) * LANES, LANES):
        tip = maximum(load(waves, at) * scale - plan.tip_share, 0.0)
        mass, moment, place = mass + tip, moment + tip * place, place + 1.0
    return where(extremes == 0.0, 0.0, moment / mass)


@helper
def _favour_r_wave(batch: Record, lane: int, plan: Record) -> None:
    """Beside a deeper S wave, aim at the highest summit before it, and let even a small one win.

    The highest point will not do: that is often on the raised ST segment.
    """
    wave = batch.waves[lane::LANES]
    if batch.up[lane] < batch.down[lane]:
        batch.up[lane] = foot = 0.0
        for k in range(1, int(batch.down_at[lane]) + 1):
            foot = min(foot, wave[k - 1]) if k > 1 else min(wave[0], wave[1])
            rise, fall = wave[k] - wave[k - 1], wave[k] - wave[k + 1]
            if rise > 0.0 and fall >= 0.0 and wave[k] - foot > batch.up[lane]:
                batch.up[lane] = wave[k] - foot
                batch.up_at[lane] = k + 0.5 * (rise - fall) / (rise + fall)
    batch.down[lane] *= plan.least_r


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
        value = sign * np.float64(samples[at])
        if value < math.inf:
            summit, best = at if value > best else summit, max(best, value)
    return summit


@inlined
def _aim(beat: Record, batch: Record, lane: int, origin: int, plan: Record, state: Record) -> None:
    """Turn a beat's step into twice the sample of its wave's centre, plus 1 if that is upward."""
    if beat.time - state.last > plan.silence:
        state.lean = 0.0  # the electrode may have moved
    state.last = beat.time
    if batch.up[lane] + batch.down[lane] == 0.0:
        beat.time = _NOWHERE
        return
    if plan.positive:
        _favour_r_wave(batch, lane, plan)
    up_at, down_at = batch.up_at[lane], batch.down_at[lane]
    usual = beat.correlation > plan.same_wave_correlation
    upward = choose_wave(state, batch.up[lane], batch.down[lane], up_at < down_at, usual, plan)
    offset = up_at if upward else down_at
    beat.time = 2 * to_sample(beat.time - origin - plan.reach, offset, plan) + upward


@inlined
def _aim_batch(
    beats: Array,
    samples: Array,
    steps: Array,
    origin: int,
    plan: Record,
    state: Record,
    batch: Record,
) -> None:
    """Aim at the first eight beats, and fetch the steps of the next eight."""
    for lane in range(LANES, 2 * LANES):
        for line in range(-WIDE, 2 * WIDE, WIDE):
            prefetch(steps, _step_of(beats, lane, origin) + line)
    trace_complexes(steps, beats, origin, plan, batch)
    store(batch.up_at, 0, centres_of(batch.waves, load(batch.up, 0), plan))
    store(batch.down_at, 0, centres_of(batch.waves, 0.0 - load(batch.down, 0), plan))
    for lane in range(min(len(beats), LANES)):
        _aim(beats[lane], batch, lane, origin, plan, state)
        prefetch(samples, (beats[lane].time >> 1) - plan.summit_radius)
        prefetch(samples, (beats[lane].time >> 1) + plan.summit_radius)


@inlined
def _summit_of(samples: Array, aim: int, plan: Record) -> int:
    """The sample for what `_aim` has left of a beat; -1 if there is none."""
    centre, sign, radius = aim >> 1, 2.0 * (aim & 1) - 1.0, plan.summit_radius
    summit = find_summit(samples, centre, sign, radius)
    while summit < 0 and radius < plan.bridge_groups * plan.group:  # its tip is in a dropout
        radius += plan.summit_radius
        summit = find_summit(samples, centre, sign, radius)
    return summit


def _locate(
    samples: Array,
    steps: Floats1D,
    origin: int,
    plans: Plans,
    states: Annotated[Array, Layout(STATE)],
    batches: Annotated[Array, Layout(BATCH)],
    beats: Beats,
) -> int:
    """Turn the beats' steps into samples, in place, and return how many remain.

    `origin` is the step of the recording at which `samples` and `steps` start. The samples have
    left the cache by now, so each batch's are fetched while the next batch is traced.
    """
    plan, state = plans[0], states[0]
    count, first_sample = 0, origin * plan.group >> plan.upsampling_bits
    for first in range(0, len(beats) + LANES, LANES):
        if first < len(beats):
            _aim_batch(beats[first:], samples, steps, origin, plan, state, batches[0])
        for k in range(max(first - LANES, 0), min(first, len(beats))):
            summit = _summit_of(samples, beats[k].time, plan)
            if summit >= 0 and first_sample + summit >= state.next_free:
                beats[count] = beats[k]
                beats[count].time = first_sample + summit
                state.next_free = first_sample + summit + plan.mark_spacing
                count += 1
    return count


locate = kernel_per_sample_type(_locate)
