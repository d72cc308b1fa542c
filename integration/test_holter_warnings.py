"""Each warning about a result says what it has seen, and clean ECG earns none."""

import re

import numpy as np
import pytest

import pt_numba
from groundtruth.scenarios import RECORDS, Source, noise
from groundtruth.scenarios.records import read
from groundtruth.scenarios.rhythms import paced_at

records = pytest.mark.parametrize("record", RECORDS)


def warning(signal, rate):
    with pytest.warns(pt_numba.DetectionWarning) as caught:
        pt_numba.detect(signal, rate)
    (only,) = caught
    assert only.filename == __file__
    assert f"check preset='human' and sampling_rate={rate:g}" in str(only.message)
    return str(only.message)


def assert_quiet(signal, excerpt):
    """A warning would be an error."""
    assert len(pt_numba.detect(signal, excerpt.rate).peaks) == pytest.approx(
        len(excerpt.beats), rel=0.01
    )


@records
def test_a_whole_clean_record_earns_none(data_dir, record):
    whole = read(data_dir / record)[0]
    assert_quiet(whole.ecg, whole)
    assert_quiet(whole.leads, whole)


@pytest.mark.parametrize("record", ["mitdb/119", "mitdb/219", "mitdb/221"])
def test_bigeminy_and_fibrillation_are_erratic_but_not_weak(data_dir, record):
    whole = read(data_dir / record)[0]
    assert_quiet(whole.ecg, whole)


@records
@pytest.mark.parametrize("seed", range(3))
def test_two_minutes_of_electrode_motion_are_weak_and_erratic(data_dir, record, seed):
    """Most of it is not `unusable`, so this is how the user learns of it."""
    whole = read(data_dir / record)[0]
    excerpt = whole.cut_between_beats(1, 180)
    motion = 2 * excerpt.qrs_size() * noise.motion(Source(data_dir, record, seed), excerpt)
    spoilt = np.where(excerpt.time > 60, motion, excerpt.ecg - np.median(excerpt.ecg))
    said = re.match(r"for (\d+) s, first at (\d+) s.*weak and erratic", warning(spoilt, whole.rate))
    length_s, first_s = map(int, said.groups())
    assert 60 <= first_s < first_s + length_s <= 182
    assert_quiet(np.column_stack([spoilt, excerpt.ecg]), excerpt)


@records
@pytest.mark.parametrize("bpm", [25, 250])
def test_a_mean_rate_outside_the_presets_range_warns_even_if_it_is_true(data_dir, record, bpm):
    excerpt = paced_at(Source(data_dir, record), (bpm, 120))
    said = re.match(r"the mean heart rate is (\d+) bpm", warning(excerpt.ecg, excerpt.rate))
    assert int(said[1]) == pytest.approx(bpm, rel=0.05)


@records
@pytest.mark.parametrize("bpm", [25, 250])
def test_an_episode_at_such_a_rate_earns_none(data_dir, record, bpm):
    excerpt = paced_at(Source(data_dir, record), (70, 60), (bpm, 30), (70, 60))
    assert_quiet(excerpt.ecg, excerpt)


@records
def test_beats_that_come_within_the_refractory_time(data_dir, record):
    excerpt = paced_at(Source(data_dir, record), (160, 60))
    assert "come too fast to be counted" in warning(excerpt.ecg, 2.2 * excerpt.rate)


def test_a_recording_of_noise_unless_it_is_only_a_strip():
    hiss = np.random.default_rng(0).normal(size=60 * 360)
    assert "no beats can be told in most of the recording" in warning(hiss, 360)
    assert len(pt_numba.detect(hiss[:3600], 360).peaks) == 0
