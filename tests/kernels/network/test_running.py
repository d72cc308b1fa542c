"""The network's kernels, against its plain twin."""

from pathlib import Path

import numpy as np
import pytest
from scipy.signal import resample_poly

from pt_numba._detect import network
from pt_numba._kernels.network import running
from pt_numba._kernels.network.layout import TILE
from tests.kernels.compiled import kernel
from tests.kernels.front import run_front
from tests.kernels.network import plain


@kernel
def _answer_tiles(steps, tiles, plans, memories, answers):
    for k in range(len(tiles)):
        running.run(steps, 0, tiles[k], plans[0], memories[0])
        for frame in range(TILE):
            for which in range(3):
                answers[which, k, frame] = running.answer(
                    memories[0], tiles[k] * TILE + frame, which
                )


def answers(front, tiles):
    found = np.empty((3, len(tiles), TILE))
    memory = np.zeros(1, running.MEMORY)
    _answer_tiles(front.block.space.steps, np.array(tiles), front.grid.plans, memory, found)
    return found


def front_at(real_ecg, rate):
    ecg = resample_poly(real_ecg[0][: 64 * 360], rate, 360, padtype="edge")
    return run_front(ecg, rate, rules="holter")


def test_whole_numbers_give_the_answers_of_floating_point(real_ecg):
    front = front_at(real_ecg, 250)
    expected = plain.answers(front.steps[:8000].astype(float))
    np.testing.assert_allclose(answers(front, range(200)).reshape(3, -1), expected, atol=0.15)
    assert np.ptp(expected[0]) > 8


def test_the_order_in_which_tiles_are_asked_for_changes_nothing(real_ecg):
    front, rng = front_at(real_ecg, 360), np.random.default_rng(0)
    tiles = np.cumsum(rng.integers(-25, 27, 2000)) % 200
    np.testing.assert_array_equal(answers(front, tiles), answers(front, range(200))[:, tiles])


@pytest.mark.parametrize("rate", [100, 128, 160, 200, 360])
def test_the_answers_hardly_depend_on_the_working_rate(real_ecg, rate):
    usual, other = (answers(front_at(real_ecg, r), range(200))[0].ravel() for r in (250, rate))
    assert np.corrcoef(usual.clip(-4), other.clip(-4))[0, 1] > 0.97


def test_the_weights_take_under_100_kb():
    assert Path(network.__file__).with_name(network.WEIGHTS_FILE).stat().st_size < 100_000
