import dataclasses
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pt_numba
from pt_numba import Beats
from pt_numba._data.spans import KINDS
from tests.recordings import as_reviewed

PEAKS = [100, 190, 300, 395, 500]


def beats_of(peaks=PEAKS, unusable=(), sampling_rate=100, length=1000, **more):
    return Beats(peaks, unusable, sampling_rate, length, **more)


def reviewed():
    return as_reviewed(
        beats_of(labels="NNNVS"),
        offsets_s=np.array([0.001, 0.004, 0, 0, 0]),
        families=np.array([0, 0, 0, 1, -1]),
        quality=np.linspace(1, 0.6, 5),
    )


def test_peaks_are_sorted_with_their_labels_and_count_once():
    beats = beats_of([300, 100, 200, 100, 300], labels=["V", "N", "S", "N", ""])
    assert (beats.peaks.tolist(), "".join(beats.labels)) == ([100, 200, 300], "NSV")
    assert beats.rhythm().mean_hr == 60


@pytest.mark.parametrize(
    "peaks",
    [
        np.array(PEAKS, np.uint16),
        np.array(PEAKS, object),
        pd.Series(PEAKS, index=range(5, 10)),
        np.array(PEAKS) / 100 * 100,
        np.array(PEAKS) + 0.3,
    ],
)
def test_peaks_of_any_type_become_int64(peaks):
    beats = beats_of(peaks, length=1000.0, sampling_rate=np.array(100))
    assert (beats.peaks.dtype, beats.peaks.tolist(), beats.length) == (np.int64, PEAKS, 1000)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("LAE/F", list("NSVQQ")),
        (np.array([b"N", b"R", b"a", b"r", b"?"]), list("NNSVQ")),
        (["N ", None, np.nan, pd.NA, ""], ["N", "", "", "", ""]),
        (pd.Series(["V", None, "j", "J", "N"]), ["V", "", "N", "S", "N"]),
    ],
)
def test_mit_symbols_become_labels_and_a_missing_one_stays_empty(labels, expected):
    assert beats_of(labels=labels).labels.tolist() == expected


@pytest.mark.parametrize("seed", range(20))
def test_spans_in_any_order_cover_the_same_samples_once(seed):
    rng = np.random.default_rng(seed)
    starts = rng.integers(-5, 105, 8)
    spans, kinds = np.c_[starts, starts + rng.integers(0, 30, 8)], rng.choice(KINDS, 8)
    expected, found = np.full((2, 100), "", object)
    for kind in ("noise", "ventricular", "flat", "missing"):
        for start, stop in spans[kinds == kind].clip(0):
            expected[start:stop] = kind
    beats = beats_of([], spans, length=100, unusable_kinds=kinds)
    for (start, stop), kind in zip(beats.unusable, beats.unusable_kinds, strict=True):
        found[start:stop] += str(kind)
    assert found.tolist() == expected.tolist()
    assert (np.diff(beats.unusable.ravel()) >= 0).all()
    assert beats.rhythm().usable_fraction == pytest.approx(np.mean(expected == ""))


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"peaks": [1.0, 1.9, 3.0]}, "look like seconds"),
        ({"peaks": [1, 2, 3, 4, 6]}, "look like seconds"),
        ({"peaks": [0, 0, 1, 0, 0, 1]}, "zeros and ones"),
        ({"peaks": [True, False]}, "as numbers"),
        ({"peaks": [-1, 100]}, "got -1"),
        ({"peaks": [100, np.nan]}, "got nan"),
        ({"peaks": [PEAKS]}, "one-dimensional"),
        ({"length": 10}, "length=10, got 100"),
        ({"length": -1}, "number of samples"),
        ({"sampling_rate": 0}, "sampling_rate must be finite"),
        ({"preset": "cat"}, "preset must be one of"),
        ({"unusable": [[2.2, 2.8]]}, "look like seconds"),
        ({"unusable": [[300, 200]]}, "start <= stop"),
        ({"unusable": [[1, 2, 3], [4, 5, 6]]}, r"shape \(n, 2\)"),
        ({"unusable": [[1, 2]], "unusable_kinds": ["flat", "flat"]}, "got 2 for 1"),
        ({"unusable": [[1, 2]], "unusable_kinds": ["loud"]}, "got 'loud'"),
        ({"labels": list("NNNN")}, "got 4 for 5"),
        ({"labels": list("NN+NN")}, r"got '\+'"),
        ({"labels": [0, 0, 1, 0, 0]}, "got '0'"),
        ({"peaks": [100, 100], "labels": "NV"}, "sample 100 is given twice"),
    ],
)
def test_what_has_no_single_meaning_is_refused(given, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        beats_of(**given)


@pytest.mark.parametrize(
    ("peaks", "labels"),
    [
        (PEAKS[1:], list("VNSQ")),
        ([*PEAKS[::-1], 700], [*"NVNSQ", ""]),
        ([100, 300, 395, 450, 500], ["N", "N", "S", "", "Q"]),  # as many as before, but others
        ([100, 194, 300, 303], ["N", "V", "N", ""]),
        (np.add(PEAKS, 200), list("NVNSQ")),
        (np.multiply(PEAKS, 2)[::-1], list("NVNSQ")),
        ([], []),
    ],
)
def test_labels_stay_with_their_beats_when_the_peaks_are_replaced(peaks, labels):
    assert replace(beats_of(labels="NVNSQ"), peaks=peaks).labels.tolist() == labels


def test_labels_that_cannot_follow_are_not_lost_in_silence():
    beats = beats_of(labels="NVNSQ")
    with pytest.warns(UserWarning, match="labels are dropped") as caught:
        assert replace(beats, peaks=[40, 150, 245]).labels is None
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="got 4 for 5"):
        replace(beats, labels=beats.labels[1:])


def test_kinds_stay_with_their_spans():
    beats = beats_of(unusable=[[10, 20], [600, 700]], unusable_kinds=["flat", "ventricular"])
    changed = replace(beats, unusable=[[610, 650], [800, 810]])
    assert changed.unusable_kinds.tolist() == ["ventricular", "noise"]


def test_without_a_review_the_times_are_those_of_the_peaks():
    beats = beats_of(labels="NNNNN")
    assert_array_equal(beats.times, np.array(PEAKS) / 100)
    assert (beats.families, beats.quality) == (None, None)


def test_a_review_follows_its_peaks_or_ends():
    beats = reviewed()
    assert_allclose(beats.nn[:2], [0.903, 1.096])
    for same in (replace(beats, labels="QQQQQ"), pickle.loads(pickle.dumps(beats))):
        assert_array_equal(same.times, beats.times)
    fewer = replace(beats, peaks=beats.peaks[[1, 3]])
    assert fewer.families.tolist() == [0, 1]
    assert_array_equal(fewer.times, beats.times[[1, 3]])
    for other in (
        replace(beats, peaks=beats.peaks + 40),
        replace(beats, sampling_rate=50),
        replace(beats, preset="dog"),
    ):
        assert (other.families, other.quality) == (None, None)
        assert_array_equal(other.times, other.peaks / other.sampling_rate)


def test_a_moved_or_added_mark_changes_only_its_own_row():
    beats = replace(reviewed(), peaks=[100, 192, 300, 395, 500, 600])
    frame = beats.to_frame()
    assert frame["edited"].tolist() == [False, True, False, False, False, True]
    assert (beats.labels.tolist(), beats.families.tolist()) == (
        [*"NNNVS", ""],
        [0, 0, 0, 1, -1, -1],
    )
    assert_allclose(beats.times[:2], [1.001, 1.92])
    assert_allclose(beats.quality, [1, 0.9, 0.8, 0.7, 0.6, np.nan])


def test_a_label_that_is_changed_in_place_counts():
    beats = reviewed()
    beats.labels[1] = "V"
    assert beats.rhythm().ectopy["v_beats"] == 2
    assert pickle.loads(pickle.dumps(beats)).to_frame()["edited"].tolist()[:2] == [False, True]


def test_beats_in_new_unusable_time_have_no_quality_and_are_not_counted():
    beats = replace(reviewed(), unusable=[[350, 420]])
    assert_allclose(beats.quality, [1, 0.9, 0.8, 0, 0.6])
    assert (beats.rhythm().ectopy["v_beats"], beats.rhythm().hours["beats"].sum()) == (0, 4)
    assert replace(beats, unusable=[]).quality[3] == pytest.approx(0.7)


def test_a_frame_has_the_same_columns_with_or_without_a_review():
    for beats in (beats_of(), beats_of([]), beats_of(labels="NNNVS"), reviewed()):
        frame = beats.to_frame()
        assert list(frame) == [
            "sample",
            "time_s",
            "rr_s",
            "nn_s",
            "label",
            "confidence",
            "family",
            "quality",
            "edited",
        ]
        assert_array_equal(frame["rr_s"][1:], beats.rr)
    assert_array_equal(frame["nn_s"][1:], beats.nn)


def test_a_pickle_that_the_checks_would_refuse_still_opens():
    beats = beats_of()
    vars(beats).update(length=0)
    assert pickle.loads(pickle.dumps(beats)).peaks.tolist() == PEAKS


def test_the_detectors_unchecked_beats_would_pass_unchanged(real_ecg):
    ecg = real_ecg[0].copy()
    ecg[5000:6000] = np.nan
    beats = pt_numba.detect(ecg, real_ecg[1], labels=True)
    np.testing.assert_equal(vars(Beats(*dataclasses.astuple(beats))), vars(beats))
