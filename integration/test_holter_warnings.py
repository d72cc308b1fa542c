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
def test_bigeminy_and_fibrillation_are_no_cause_for_a_warning(data_dir, record):
    whole = read(data_dir / record)[0]
    assert_quiet(whole.ecg, whole)


@records
@pytest.mark.parametrize("cause", ["samples are missing", "the line is flat", "from the noise"])
def test_much_unusable_time_is_named_by_its_cause_and_not_blamed_on_the_preset(
    data_dir, record, cause
):
    excerpt = read(data_dir / record)[0].cut_between_beats(1, 180)
    motion = 2 * excerpt.qrs_size() * noise.motion(Source(data_dir, record), excerpt)
    filling = np.nan if "missing" in cause else 0 if "flat" in cause else motion
    spoilt = np.where(excerpt.time > 100, filling, excerpt.ecg - np.median(excerpt.ecg))
    said = re.fullmatch(
        rf"(\d+)% of the recording is unusable: [^,.]*{cause} in \1%", warning(spoilt, excerpt.rate)
    )
    assert 35 <= int(said[1]) <= 46
    assert_quiet(np.column_stack([spoilt, excerpt.ecg]), excerpt)


def test_flutter_is_named_with_its_time(data_dir):
    whole = read(data_dir / "mitdb/207")[0]
    said = re.fullmatch(
        r"possible ventricular flutter or fibrillation for (\d+) s, first at (\d+) s",
        warning(whole.leads, whole.rate),
    )
    assert 30 <= int(said[1]) <= 143  # the database marks 143 s, of which some can be counted
    assert 40 <= int(said[2]) <= 281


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
    with pytest.warns(pt_numba.DetectionWarning) as caught:
        pt_numba.detect(excerpt.ecg, 2.2 * excerpt.rate)
    said = " ".join(str(one.message) for one in caught)
    assert re.search("(come too fast to be counted:|in it,) check preset='human'", said)


def test_noise_throughout_may_also_be_the_wrong_preset_or_rate():
    said = warning(np.random.default_rng(0).normal(size=60 * 360), 360)
    assert said.startswith("100% of the recording is unusable: no heartbeat can be distinguished")
    assert said.endswith("check preset='human' and sampling_rate=360")
