"""Findings from given beats and labels."""

import numpy as np
import pytest

import pt_numba


def beats_of(*parts):
    """Each part is some labels, and the interval before each of those beats."""
    labels = "".join(own for own, _ in parts)
    peaks = np.rint(1000 * np.cumsum([rr for own, rr in parts for _ in own])).astype(int)
    return pt_numba.Beats(peaks, [], 1000, int(peaks[-1]) + 500, labels=list(labels))


def findings(*parts):
    rows = beats_of(("N" * 20, 0.8), *parts, ("N" * 20, 0.8)).rhythm(episode_s=999).findings
    return rows[["kind", "beats"]].tolist()


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([("VV", 0.4)], []),
        ([("VVV", 0.59)], [("nsvt", 3)]),
        ([("VVV", 0.6)], [("idioventricular", 3)]),
        ([("V" * 75, 0.4)], [("nsvt", 75)]),
        ([("V" * 76, 0.4)], [("vt", 76)]),
        ([("V" * 50, 1.0), ("V" * 10, 0.4)], [("idioventricular", 50), ("nsvt", 11)]),
        ([("VVV", 0.4), ("V", 1.3)], [("nsvt", 3)]),
        ([("VVVQVVV", 0.4)], [("nsvt", 7)]),
        ([("SSS", 0.5)], [("svt", 3)]),
        ([("SSS", 0.65)], []),
        ([("S" * 40 + "V" + "S" * 40, 0.4)], [("svt", 81)]),
        ([("N", 2.5)], [("pause", 2)]),
    ],
)
def test_kinds(parts, expected):
    assert findings(*parts) == expected


def test_a_finding_has_its_time_rate_and_status():
    (row,) = beats_of(("N" * 10, 0.8), ("VVVV", 0.4), ("N" * 10, 0.8)).rhythm().findings
    assert row.tolist()[1:] == (8.4, 1.2, "nsvt", 4, 150, "automatic")


@pytest.mark.parametrize("label", "NV")
@pytest.mark.parametrize("rr", [1.0, 0.6, 0.4, 0.3])
def test_no_regular_rhythm_is_af(label, rr):
    assert beats_of((label * 600, rr)).rhythm().af_fraction == 0


def test_a_rate_beyond_the_sinus_node_is_not_a_sinus_rate():
    rhythm = beats_of(("N" * 60, 0.8), ("N" * 60, 0.24)).rhythm()
    assert rhythm.max_hr == pytest.approx(250)
    assert rhythm.ectopy["max_sinus_hr"] < 215


@pytest.mark.parametrize(("rr", "warned"), [(1.6, True), (1.1, False)])
def test_an_abrupt_halving_gives_hrv_a_caution(rr, warned):
    caution = beats_of(("N" * 100, 0.8), ("N" * 100, rr)).rhythm().hrv["hrv_caution"]
    assert ("halves" in (caution or "")) == warned


@pytest.mark.parametrize(("slow_beats", "warned"), [(0, True), (20, False)])
def test_a_tachycardia_that_fills_the_recording_gives_hrv_a_caution(slow_beats, warned):
    caution = beats_of(("N" * slow_beats, 0.5), ("N" * 300, 0.4)).rhythm().hrv["hrv_caution"]
    assert ("may be VT or SVT" in (caution or "")) == warned
