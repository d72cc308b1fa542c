"""What the neighbouring beats say of a beat's waves. Alone, electrode motion passes for one."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._data.arrays import Array
from .._kernels.waves import BANDS, RIM
from .frames import PEAK, steepest

_ST_T = slice(RIM + PEAK + 12, RIM + PEAK + 46)  # over before the next complex, up to 150 bpm
_NOISY = 0.075  # of the complex's steepest slope: about that of a tall T wave
_UNLIKE = 0.3  # of the stretch's own energy
_LEAST_SHARE = 0.4  # under a half, so that bigeminy passes


def _count(flags: Array, reach: int) -> Array:
    """How many are set within reach of each."""
    return np.asarray(
        sliding_window_view(np.pad(flags, reach + 1), 2 * reach + 1)[1:-1].sum(axis=1)
    )


def isolated(found: Array, among: Array) -> Array:
    """Whether too few of the beats round each have the wave for it to be more than chance."""
    return np.asarray(_count(found & among, 3) < _LEAST_SHARE * _count(among, 3))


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
