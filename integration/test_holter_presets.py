"""The warning about a wrong preset or sampling rate: given when due, and only then."""

import warnings

import pytest

import pt_numba
from groundtruth.scenarios import RECORDS, Source, all_scenarios
from groundtruth.scenarios.species import SPECIES, as_species
from pt_numba._io.wfdb.annotated import read_signals

ANIMALS = {"Dog_01": "dog", "Dog_03": "dog", "Rabbit_02_part_2": "rabbit", "Mouse_24": "mouse"}


def warns(signal, rate, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", pt_numba.DetectionWarning)
        pt_numba.detect(signal, rate, **options)
    return any("check preset=" in str(warning.message) for warning in caught)


def read_animal(data_dir, name):
    record = read_signals(data_dir / "physiozoo" / name, [0])
    return record.samples[:, 0], record.rate


@pytest.mark.parametrize("record", RECORDS[::3])
@pytest.mark.parametrize(
    ("species", "preset"),
    [("mouse", "human"), ("rat", "human"), ("rabbit", "human"), ("mouse", "dog")],
)
def test_a_small_heart_under_a_large_preset_warns(data_dir, record, species, preset):
    scenario = as_species(Source(data_dir, record), species, SPECIES[species].usual_bpm)
    assert warns(scenario.signal, scenario.rate, preset=preset)


@pytest.mark.parametrize("record", RECORDS[::3])
@pytest.mark.parametrize("preset", ["rabbit", "rat", "mouse"])
def test_an_adult_under_a_small_preset_warns(data_dir, record, preset):
    adult = Source(data_dir, record).sinus().resampled(1000)
    assert warns(adult.ecg, adult.rate, preset=preset)


@pytest.mark.parametrize("record", RECORDS[::3])
@pytest.mark.parametrize(("true", "stated"), [(250, 1000), (128, 1000), (1000, 250), (1000, 128)])
def test_a_wrong_sampling_rate_warns(data_dir, record, true, stated):
    assert warns(Source(data_dir, record).sinus(180).resampled(true).ecg, stated)


@pytest.mark.parametrize("name", ["Rabbit_02_part_2", "Mouse_24"])
def test_a_real_animal_under_the_default_preset_warns(data_dir, name):
    assert warns(*read_animal(data_dir, name))


@pytest.mark.parametrize(("name", "preset"), ANIMALS.items())
def test_a_real_animal_under_its_own_preset_does_not_warn(data_dir, name, preset):
    assert not warns(*read_animal(data_dir, name), preset=preset)


@pytest.mark.parametrize(
    "kind",
    ["preset", "strip", "pause", "lead-off", "tall-t", "bigeminy", "fibrillation", "paced"],
)
def test_the_right_preset_and_rate_do_not_warn(data_dir, kind):
    scenarios = all_scenarios(data_dir, RECORDS[::3], kinds=[kind])
    assert [s.name for s in scenarios if warns(s.signal, s.rate, **s.options)] == []
