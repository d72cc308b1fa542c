"""Placing each beat's mark on the input signal."""

import math

import numpy as np

from .grid import STEP_MARGIN
from .jit import Array, Record, helper, inlined, kernel_per_sample_type
from .shape import best_of, convolve
from .simd import LANES, load

REACH = 32  # steps searched at most, centred on the beat
STATE = np.dtype([("lean", "f8"), ("next_free", "i8")], align=True)


@helper
def find_waves(steps: Array, step: int, plan: Record) -> tuple[int, float, int, float]:
    """The steps and sizes of the highest and the deepest wave, measured from the local mean."""
    first = step - plan.reach_count // 2
    up_at = down_at = step
    up = down = 0.0
    for at in range(0, plan.reach_count, 2 * LANES):
        start = STEP_MARGIN + first + at - plan.wave_count // 2 + 1
        early, late = convolve(steps, start, plan.wave_taps, plan.wave_count)
        early, late = early * load(plan.reach, at), late * load(plan.reach, at + LANES)
        place, size = best_of(early, late)
        up_at, up = (first + at + place, size) if size > up else (up_at, up)
        place, size = best_of(0.0 - early, 0.0 - late)
        down_at, down = (first + at + place, size) if size > down else (down_at, down)
    return up_at, up, down_at, down


@inlined
def choose_wave(state: Record, up: float, down: float, up_first: bool, plan: Record) -> bool:
    """Whether to mark the upward wave. No rule may prefer "up": polarity is arbitrary.

    The larger wave wins, with a head start for the earlier one (R comes before S) and for the side
    that recent beats took, so that the mark does not hop where R and S are of a size.
    """
    vote = (up - down) / (up + down) + (plan.first_wave_bias if up_first else -plan.first_wave_bias)
    vote += plan.same_wave_bias * state.lean
    upward = vote > 0.0 if vote != 0.0 else up_first
    state.lean += plan.lean_weight * ((1.0 if upward else -1.0) - state.lean)
    return bool(upward)


@inlined
def find_summit(samples: Array, centre: int, sign: float, radius: int) -> int:
    """The most extreme sample near `centre`; -1 if all are missing or outside the recording."""
    summit, best = -1, -math.inf
    for at in range(max(centre - radius, 0), min(centre + radius + 1, len(samples))):
        value = sign * np.float64(samples[at])
        better = (value > best) & (value < math.inf)
        summit, best = (at, value) if better else (summit, best)
    return summit


def _locate(
    samples: Array, steps: Array, origin: int, plan: Record, state: Record, found: Array
) -> int:
    """Turn the beats' steps into samples, in place, and return how many remain.

    `origin` is the step of the recording at which `samples` and `steps` start.
    """
    count = 0
    first_sample = origin * plan.group // plan.upsampling
    for k in range(len(found)):
        up_at, up, down_at, down = find_waves(steps, found[k].time - origin, plan)
        if up + down == 0.0:
            continue
        upward = choose_wave(state, up, down, up_at < down_at, plan)
        step = up_at if upward else down_at
        centre = (step * plan.group + plan.centre_offset) >> plan.upsampling_bits
        summit = find_summit(samples, centre, 1.0 if upward else -1.0, plan.summit_radius)
        if summit >= 0 and first_sample + summit >= state.next_free:
            found[count] = found[k]
            found[count].time = first_sample + summit
            state.next_free = first_sample + summit + plan.mark_spacing
            count += 1
    return count


locate = kernel_per_sample_type(_locate)
