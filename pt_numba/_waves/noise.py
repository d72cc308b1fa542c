"""What the neighbouring beats say of a beat's waves. Alone, electrode motion passes for one."""

import numpy as np

from .._data.arrays import Array
from .._kernels.wave_shapes import LIMB, PEAK, steepest_limbs
from .._kernels.waves import BANDS, RIM
from .frames import steepest
from .marking import QRS_END, T_END, T_ONSET

_ST_T = slice(RIM + PEAK + 12, RIM + PEAK + 46)  # over before the next complex, up to 150 bpm
_NOISY = 0.075  # of the complex's steepest slope: about that of a tall T wave
_UNLIKE = 0.3  # of the stretch's own energy
_LEAST_SHARE = 0.4  # under a half, so that bigeminy passes
_P_START = 38  # frames before a peak: a PR of 0.26 s, and half a complex
_LATE = 60  # frames after a peak. A T wave that is over by then is well within reach


def _count(flags: Array, reach: int) -> Array:
    """How many are set within reach of each."""
    sums = np.cumsum(np.pad(flags, (reach + 1, reach)))
    return np.asarray(sums[2 * reach + 1 :] - sums[: len(flags)])


def isolated(found: Array, among: Array) -> Array:
    """Whether too few of the beats round each have the wave for it to be more than chance."""
    return np.asarray(_count(found & among, 3) < _LEAST_SHARE * _count(among, 3))


def mostly(flags: Array, among: Array) -> Array:
    """Whether it holds for most of the beats round each. Noise can make it hold for any one."""
    return np.asarray(2 * _count(flags & among, 3) > _count(among, 3))


def outdone(slopes: Array, marks: Array, following: Array) -> Array:
    """Whether a steeper wave comes after the marked T wave, and before the next beat's P wave.

    Then the T wave ends beyond the network's reach, and a ripple of the ST segment or its own
    first half was marked. `following` is the next peak's distance. Both are in frames.
    """
    own = np.fmax(marks[T_ONSET] - LIMB / 2, marks[QRS_END]), marks[T_END]
    later = np.fmax(marks[T_END], PEAK + _LATE), np.floor(PEAK + following - _P_START - LIMB) + 1
    rises = np.empty((len(slopes), 2))
    steepest_limbs(np.ascontiguousarray(slopes), np.column_stack([*own, *later]), rises)
    return np.asarray(rises[:, 1] > rises[:, 0])


def restless(slopes: Array) -> Array:
    """Whether most of the beats round each have a T wave that is like none of their neighbours'."""
    if len(slopes) < 3:
        return np.zeros(len(slopes), bool)
    waves = slopes[:, 1::BANDS][:, _ST_T].astype(float)
    change = np.full(len(waves), np.inf)
    for apart in (1, 2):
        rest = waves[apart:] - waves[:-apart]
        for side in (change[apart:], change[:-apart]):
            np.minimum(side, np.einsum("bt,bt->b", rest, rest), out=side)
    large = change > waves.shape[1] * (_NOISY * steepest(slopes).astype(float)) ** 2
    odd = large & (change > _UNLIKE * np.einsum("bt,bt->b", waves, waves))
    return np.asarray(2 * _count(odd, 2) > _count(np.ones_like(odd), 2))
