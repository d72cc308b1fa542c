"""Built rhythms that no network was shown, over patients, rates and lengths; and the real ones."""

from dataclasses import replace

import numpy as np
import pytest

import pt_numba
from groundtruth.built_rhythms import patient
from pt_numba._rhythm.periods import spans_s

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")


@pytest.fixture
def heart(data_dir):
    return lambda name: patient(data_dir / "mitdb" / name)


def reviewed(built):
    beats = pt_numba.review(built.ecg, pt_numba.detect(built.ecg, built.rate))
    inside = (beats.times > built.times[0] - 0.1) & (beats.times < built.times[-1] + 0.1)
    return beats.labels, inside, beats.rhythm()


def share_named(rhythm, built, kind):
    spans = spans_s(rhythm.findings[rhythm.findings["kind"] == kind])
    return np.diff(spans.clip(*built.times[[0, -1]])).sum() / np.ptp(built.times)


@pytest.mark.parametrize("name", ["106", "119", "201", "208", "221", "233"])
@pytest.mark.parametrize(
    ("bpm", "count", "kind"),
    [
        *[(40, 30, "idioventricular"), (55, 400, "idioventricular"), (90, 100, "idioventricular")],
        *[
            (115, 3, "nsvt"),
            (150, 40, "nsvt"),
            (115, 300, "vt"),
            (180, 100, "vt"),
            (220, 300, "vt"),
        ],
    ],
)
def test_a_ventricular_shape_is_ventricular_in_any_run(heart, name, bpm, count, kind):
    built = heart(name).run("V", bpm, count)
    labels, inside, rhythm = reviewed(built)
    assert (labels[inside] == "V").mean() > 0.95
    assert not (labels[~inside] == "V").any()
    assert share_named(rhythm, built, kind) > 0.9
    assert rhythm.af_fraction == 0


@pytest.mark.parametrize("name", ["100", "103", "109", "212"])
@pytest.mark.parametrize(
    ("bpm", "count"), [(108, 300), (120, 3), (144, 300), (170, 12), (220, 300)]
)
def test_svt_lasts_from_its_onset_to_its_end(heart, name, bpm, count):
    built = heart(name).run("S", bpm, count)
    labels, inside, rhythm = reviewed(built)
    assert (labels[inside] == "S").mean() > 0.95
    assert (labels[~inside] == "N").all()
    assert share_named(rhythm, built, "svt") > 0.9
    assert rhythm.ectopy["max_sinus_hr"] < 80


@pytest.mark.parametrize(("label", "kind"), [("V", "vt"), ("S", "svt")])
def test_two_hours_of_tachycardia_are_one_finding(heart, label, kind):
    built = heart("119").run(label, 150, 18_000)
    findings = reviewed(built)[2].findings
    assert findings["beats"][findings["kind"] == kind].tolist() == pytest.approx([18_000], abs=3)


@pytest.mark.parametrize("name", ["100", "103", "112", "122", "212"])
@pytest.mark.parametrize(
    ("kind", "bpm"),
    [
        ("wenckebach", 60),
        ("wenckebach", 75),
        ("wenckebach", 100),
        ("2:1", 60),
        ("2:1", 95),
        ("complete", 75),
        ("complete", 95),
    ],
)
def test_av_block_is_named_and_kept_out_of_ectopy_and_the_sinus_rate(heart, name, kind, bpm):
    built = heart(name).block(kind, bpm)
    labels, _, rhythm = reviewed(built)
    assert share_named(rhythm, built, "av_block") > 0.9
    assert (labels == "S").sum() <= 3
    assert rhythm.ectopy["min_sinus_hr"] > 0.85 * bpm
    assert "pacemaker" not in rhythm.hrv["hrv_caution"]


@pytest.mark.parametrize("name", ["100", "103", "119"])
@pytest.mark.parametrize("bpm", [40, 50, 110])
def test_a_slow_or_fast_sinus_rhythm_has_no_other_finding(heart, name, bpm):
    built = heart(name).sinus(bpm)
    kinds = set(reviewed(built)[2].findings["kind"])
    assert kinds - {"pause"} == {"bradycardia" if bpm < 60 else "tachycardia"}


def test_the_p_wave_of_a_missed_beat_is_no_block(heart):
    built = heart("100").sinus(75)
    beats = pt_numba.detect(built.ecg, built.rate)
    for kept in (np.delete(beats.peaks, np.s_[5::7]), beats.peaks[::2]):
        findings = pt_numba.review(built.ecg, replace(beats, peaks=kept)).rhythm().findings
        assert "av_block" not in findings["kind"]


@pytest.mark.parametrize(
    ("name", "label", "kind"),
    [("106", "V", "vt"), ("201", "V", "vt"), ("208", "V", "vt"), ("203", "S", "svt")],
)
def test_a_tachycardia_that_opens_the_recording_is_told_by_its_end(heart, name, label, kind):
    built = heart(name).run(label, 160, 400)
    start_s = built.times[20] - 0.2
    cut = built.ecg[round(start_s * built.rate) :]
    built = built._replace(ecg=cut, times=built.times[20:] - start_s)
    labels, inside, rhythm = reviewed(built)
    assert share_named(rhythm, built, kind) > 0.95
    assert (labels[~inside] == "N").all()


def test_the_onset_of_a_wide_complex_does_not_hide_complete_block(data_dir):
    built = patient(data_dir / "svdb" / "801").block("complete", 55)
    built = built._replace(ecg=built.ecg[round(built.times[0] * built.rate) :])
    findings = reviewed(built)[2].findings
    assert findings["duration_s"][findings["kind"] == "av_block"].sum() > 0.8 * np.ptp(built.times)
