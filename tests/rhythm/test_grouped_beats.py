"""AV block told by the grouping of beats, and the ectopy that resembles it."""

import numpy as np
import pytest

from pt_numba._data.table import MOST_P_WAVES, BeatTable
from pt_numba._rhythm.grouped_beats import grouped_episodes


def is_block(group, sinus_s=None, p_wave=True, no_hidden_beat=True):
    """Of ten such groups of intervals, after a steady rhythm if there is one."""
    rr = np.array([sinus_s] * 20 * bool(sinus_s) + group * 10)
    count = len(rr) + 1
    delays_s = np.zeros((count, MOST_P_WAVES), np.float16)
    delays_s[:, 0] = 0.15 * p_wave
    table = BeatTable.of(
        np.arange(count),
        np.full(count, "N"),
        p_waves_s=delays_s,
        no_hidden_beat=np.full(count, no_hidden_beat),
    )
    return len(grouped_episodes(rr, table)) > 0


@pytest.mark.parametrize(
    ("group", "options", "expected"),
    [
        pytest.param([0.69, 0.64, 1.07], {}, True, id="Wenckebach 4:3"),
        pytest.param([0.66, 0.64, 0.62, 0.61, 1.07], {}, True, id="Wenckebach 6:5"),
        pytest.param([0.7, 1.1], {"sinus_s": 0.6}, True, id="Wenckebach 3:2"),
        pytest.param([0.6, 0.6, 1.2], {}, True, id="Mobitz II"),
        pytest.param([0.6, 0.6, 1.2], {"no_hidden_beat": False}, False, id="missed beats"),
        pytest.param([1.0, 1.0, 2.0], {}, False, id="no P wave where it would show"),
        pytest.param([0.69, 0.64, 1.07], {"p_wave": False}, False, id="atrial flutter"),
        pytest.param([0.7, 1.1], {"sinus_s": 1.0}, False, id="atrial bigeminy"),
        pytest.param([0.69, 0.64, 1.07], {"sinus_s": 1.0}, False, id="atrial couplets"),
        pytest.param([1.0, 0.7, 1.3], {}, False, id="atrial trigeminy"),
        pytest.param([0.6, 0.6, 1.0], {"sinus_s": 0.6}, False, id="blocked premature P waves"),
    ],
)
def test_groups(group, options, expected):
    assert is_block(group, **options) == expected
