"""The figures of docs/accuracy.md for the labels and HRV, with floors just under them."""

import numpy as np
import pytest

from benchmarks.accuracy import classes, hrv

# Sensitivity and positive predictivity of V, then of S, in per cent: the review's, the stream's.
LEAST_SHARES = {
    "`mitdb`, held out": ([98, 97.8, 85, 91.5], [97, 98, 13, 62]),
    "The same without record 232": ([98, 97.8, 43, 67], [97, 98, 50, 61]),
    "`mitdb-both`, held out": ([99, 98.5, 85, 90], [98, 98.5, 12, 70]),
    "`svdb`, all": ([95, 95.2, 86.4, 87.3], [94, 95.5, 86.5, 86]),
    "`svdb`, held out": ([95.3, 97, 46.5, 33], [94, 96.5, 57, 34]),
}
# The records, the fewest whose RMSSD is right, and the most where it is far off.
RMSSD = {
    "`mitdb`, all": (35, 30, 1),
    "`mitdb`, held out": (16, 12, 1),
    "`svdb`, all": (37, 17, 6),
    "`svdb`, held out": (10, 4, 2),
}


@pytest.fixture(scope="module")
def sets(data_dir):
    return classes.label_sets(data_dir)


@pytest.mark.parametrize("name", LEAST_SHARES)
def test_labels(sets, name):
    group = classes.groups(sets)[name]
    shares = [classes.class_figures(group, way) for way in ("reviewed", "streamed")]
    np.testing.assert_array_less(LEAST_SHARES[name], 100 * np.array(shares))


def test_rmssd_record_by_record(sets, data_dir):
    for name, group in hrv.groups(sets, data_dir).items():
        right, far_off = hrv.right_and_far_off(group, "Review")
        records, fewest, most = RMSSD[name]
        assert (len(group), right >= fewest, far_off <= most) == (records, True, True), name


@pytest.mark.parametrize("way", ["reviewed", "streamed"])
def test_healthy_hearts_have_no_ectopy(sets, way):
    wrong, normal = classes.false_ectopy(classes.healthy(sets), way)
    assert normal > 6000
    assert wrong <= 0.002 * normal


def test_healthy_animals_have_no_ectopy(data_dir):
    for one in classes.label_set("animals", data_dir):
        assert np.isin(one.reviewed.labels, ["S", "V"]).mean() <= 0.002, one.record.name


def test_clean_records_keep_their_intervals(sets):
    assert hrv.least_kept(classes.healthy(sets)) > 0.95


def test_motion_hardly_changes_rmssd(sets, data_dir):
    error, kept = hrv.under_motion(sets["qtdb"], data_dir)
    assert error < 0.15
    assert kept > 0.6


def test_a_low_rate_hardly_moves_the_intervals(sets):
    assert hrv.at_128_hz(sets["mitdb"]) < 0.4


@pytest.mark.parametrize(("name", "least"), [("209", 0.93), ("232", 0.97), ("234", 0.7)])
def test_supraventricular_runs_stay_s(sets, name, least):
    group = [one for one in sets["mitdb"] if one.record.name == name]
    assert min(classes.class_figures(group, "reviewed")[2:]) > least


@pytest.mark.parametrize("name", ["mitdb", "mitdb-both"])
def test_the_least_sure_beats_hold_most_wrong_labels(sets, name):
    assert classes.wrong_among_least_sure(sets[name]) >= 0.595
