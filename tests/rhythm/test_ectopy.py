"""Ectopic beats as a study's table gives them."""

import numpy as np
import pytest

from tests.recordings import as_reviewed, beats_from


def ectopy_of(labels, rr=None, **options):
    rr = np.ones(len(labels) - 1) if rr is None else rr
    return beats_from(rr, labels, **options).rhythm().ectopy


@pytest.mark.parametrize("x", "vs")
def test_shares_runs_and_patterns(x):
    parts = ["xx", "xxx", "xxxxx", "xNxNxNx", "xNNxNNx", "xNx", "xQxNx", "x"]
    labels = "".join("N" * 30 + part for part in parts).replace("x", x.upper()) + "N" * 30
    rr, count = np.ones(len(labels) - 1), labels.count(x.upper())
    rr[62:64] = 0.5  # within the run of three
    figures = ectopy_of(labels, rr)
    wanted = {
        f"{x}_beats": count,
        f"{x}_percent": 100 * count / len(labels),
        f"{x}_per_24h": count * 86_400 / (rr.sum() + 1),
        f"{x}_couplets": 1,
        f"{x}_runs": 2,
        f"longest_{x}_run": 5,
        f"fastest_{x}_run_hr": 120,
        f"{x}_bigeminy_s": 6,
        f"{x}_trigeminy_s": 6,
        "q_beats": 1,
    }
    assert {name: figures[name] for name in wanted} == pytest.approx(wanted)


def test_unusable_time_ends_a_run_and_a_pattern_and_is_no_part_of_the_day():
    figures = ectopy_of("VVVVNNNNVNVNVN", gaps_s=[(2, 2.4), (11, 11.3)])
    assert (figures["v_couplets"], figures["v_runs"], figures["v_bigeminy_s"]) == (2, 0, 0)
    assert figures["v_per_24h"] == pytest.approx(7 * 86_400 / (14 - 0.7))


def test_the_sinus_rates_leave_out_runs_and_pauses():
    rr = [*[1.2] * 30, 3, *[1.2] * 30, *[0.3] * 20, *[0.6] * 30]
    figures = ectopy_of("N" * 62 + "S" * 20 + "N" * 30, rr)
    assert [figures["min_sinus_hr"], figures["max_sinus_hr"]] == pytest.approx([50, 100])


def test_shapes_are_counted_after_a_review_and_a_stray_one_is_none():
    beats = beats_from(np.ones(199), "NNNV")
    assert beats.rhythm().ectopy["v_shapes"] is None
    families = np.zeros(200, int)
    families[3::4] = [1] * 30 + [2] * 16 + [3, 4, -1, -1]
    beats = as_reviewed(beats, families=families)
    assert beats.rhythm().ectopy["v_shapes"] == 2


def test_beats_without_labels_have_no_counts():
    rhythm = beats_from(np.ones(99), None).rhythm()
    assert np.isnan([*rhythm.ectopy.values(), *rhythm.hourly["v_beats"]]).all()
