"""`Beats.crop` and `Beats.plot`."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import pt_numba
from pt_numba._simulation import simulate
from tests.recordings import beats_from

RATE = 250
ECG = simulate(400, RATE, seed=2, af_s=(200, 320))[0]
ECG[50 * RATE : 54 * RATE] = np.nan


@pytest.fixture(scope="module")
def beats():
    return pt_numba.review(ECG, pt_numba.detect(ECG, RATE))


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def dots(figure):
    figure.canvas.draw()
    return {line.get_label(): line.get_xydata() for line in figure.axes[0].lines}


def test_a_crop_keeps_the_review_and_counts_from_its_start(beats):
    part, kept = beats.crop(52, 120), (beats.times >= 52) & (beats.times < 120)
    assert part.length == 68 * RATE
    assert part.times == pytest.approx(beats.times[kept] - 52)
    assert part.unusable.tolist() == [[0, beats.unusable[0, 1] - 52 * RATE]]
    for name in ("labels", "families", "quality"):
        np.testing.assert_array_equal(getattr(part, name), getattr(beats, name)[kept])
    assert beats.crop(390, 999).length == beats.crop(390).length == 10 * RATE


def test_a_crop_of_bare_peaks_has_no_labels():
    part = pt_numba.Beats([100, 400, 700], [], 100, 900).crop(1, 7)
    assert (part.peaks.tolist(), part.labels, part.quality) == ([0, 300], None, None)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda b: b.crop(-1, 5), ValueError, "start_s must be finite and not negative"),
        (lambda b: b.crop(5, 5), ValueError, "stop_s must lie after"),
        (lambda b: b.crop(400, 500), ValueError, "before the end at 400 s"),
        (lambda b: b.crop("1", 5), TypeError, "number of seconds"),
        (lambda b: b.plot(ECG[:2500]), ValueError, "whole recording"),
        (lambda b: b.plot(ECG, duration_s=0), ValueError, "two samples"),
        (lambda b: b.plot(start_s=400), ValueError, "before the end"),
    ],
)
def test_a_bad_stretch_is_refused(beats, call, error, cause):
    with pytest.raises(error, match=cause):
        call(beats)
    assert not plt.get_fignums()


def test_the_rate_is_drawn_by_label_above_the_findings(beats):
    figure, ectopic = beats.plot(), (beats.labels[1:] == "V") & np.isfinite(beats.rr)
    expected = np.c_[beats.peaks[1:] / RATE, 60 / beats.rr][ectopic]
    assert len(expected) > 1
    np.testing.assert_allclose(dots(figure)["V"], expected)
    assert "Atrial fibrillation" in [text.get_text() for text in figure.axes[1].get_yticklabels()]


def test_a_long_recording_is_thinned_until_one_zooms_in():
    rr = np.full(200_000, 0.8)
    rr[123_456] = 3
    figure = beats_from(rr).plot()
    assert len(dots(figure)["N"]) < 2000
    assert dots(figure)["N"][:, 1].min() == pytest.approx(20)
    figure.axes[0].set_xlim(1, 2)
    assert len(dots(figure)["N"]) == 4500


@pytest.mark.parametrize("peaks", [[], [100]])
def test_too_few_beats_say_so(peaks):
    figure = pt_numba.Beats(peaks, [], RATE, 1000).plot()
    assert [text.get_text() for text in figure.axes[0].texts] == ["No RR interval"]


def test_a_strip_has_each_lead_label_and_interval(beats):
    figure = beats.plot(pd.DataFrame({"$a^$": ECG, "V5": np.nan}), start_s=45)
    figure.canvas.draw()  # a name that is taken for a formula fails here
    marks, first, second = figure.axes
    assert (first.get_ylabel(), second.get_ylabel(), first.get_xlim()) == ("$a^$", "V5", (45, 55))
    np.testing.assert_array_equal(first.lines[0].get_ydata(), ECG[45 * RATE : 55 * RATE])
    part = beats.crop(45, 55)
    intervals = [f"{1000 * rr:.0f}" for rr in part.rr if np.isfinite(rr)]
    assert [text.get_text() for text in marks.texts] == [*part.labels, *intervals]
