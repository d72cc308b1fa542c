"""HRV and its cautions, and ventricular beats in a row."""

import neurokit2 as nk
import numpy as np
import pytest

from pt_numba import Beats
from pt_numba._rhythm.ectopy import find_salvos
from pt_numba._rhythm.variability import variability

RNG = np.random.default_rng(0)
BREATHING = 1 + 0.06 * np.sin(np.arange(600) * 1.3)


def with_holes(rr, share):
    return np.where(np.random.default_rng(1).random(len(rr)) < share, np.nan, rr)


@pytest.mark.parametrize("share", [0, 0.1])
def test_the_figures_are_neurokits(share):
    rr = RNG.integers(270, 310, 150) / 360  # some changes are exactly 50 ms
    nn = with_holes(rr, share)
    theirs = nk.hrv_time({"RRI": 1000 * nn, "RRI_Time": np.cumsum(rr)}).iloc[0]
    wanted = theirs[["HRV_SDNN", "HRV_RMSSD", "HRV_pNN50"]].tolist()
    assert variability(nn, 1)[1:4] == pytest.approx(wanted, rel=1e-12)


@pytest.mark.parametrize(
    ("nn", "caution"),
    [
        (BREATHING, None),
        (1.1 + 0.14 * np.sin(np.arange(600) * 1.3), None),
        (BREATHING[:20], "20 NN intervals: too few"),
        (np.empty(0), "0 NN intervals"),
        (with_holes(BREATHING, 0.3), "% of the intervals are NN"),
        (np.r_[BREATHING, 0.7 * RNG.lognormal(0, 0.2, 150)], "atrial fibrillation"),
    ],
)
def test_cautions(nn, caution):
    text = variability(nn, 1).hrv_caution
    assert text is None if caution is None else caution in text


def test_unusable_time_ends_a_run():
    labels = np.array(list("VNVVNVVVNVVVV"))
    beats = Beats(np.arange(13) * 50, np.array([[520, 530]]), 100.0, 700, labels=labels)
    salvos = find_salvos(beats)
    assert salvos["beats"].tolist() == [2, 3, 2, 2]
    assert salvos["start_s"].tolist() == [1, 2.5, 4.5, 5.5]
    assert salvos["mean_hr"].tolist() == [120] * 4
