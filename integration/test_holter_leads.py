"""A bad lead must not cost anything, even where the good lead is not an easy one."""

import numpy as np
import pytest

from integration.scenarios import Source, faults, noise, run
from integration.scenarios.records import read

BAD_LEADS = {
    "dead": lambda source, like: np.zeros(len(like.leads)),
    "missing": lambda source, like: np.full(len(like.leads), np.nan),
    "hum": lambda source, like: noise.mains(source, like, 60),
    "white": noise.white,
    "muscle": noise.muscle,
    "motion": noise.motion,
}


def count_faults(excerpt, signal):
    scenario = excerpt.scenario("", signal)
    return len(faults(scenario, run(scenario)))


@pytest.mark.parametrize("bad", BAD_LEADS)
@pytest.mark.parametrize("record", ["mitdb/108", "mitdb/203", "mitdb/208", "mitdb/228"])
def test_never_worse_than_the_good_lead_alone(data_dir, record, bad):
    excerpt = read(data_dir / record)[0].cut_between_beats(240, 180)
    good, other = excerpt.ecg, BAD_LEADS[bad](Source(data_dir, record), excerpt)
    alone = count_faults(excerpt, good)
    assert alone < 0.1 * len(excerpt.beats)
    assert count_faults(excerpt, np.column_stack([good, other])) <= alone
    assert count_faults(excerpt, np.column_stack([other, good])) <= alone


def test_only_the_time_when_every_lead_is_off_is_unusable(data_dir):
    sinus = Source(data_dir, "mitdb/123").sinus()
    first_off, second_off, first_on, second_on = map(sinus.between_beats, (20, 30, 45, 60))
    signal = sinus.leads.copy()
    signal[first_off:first_on, 0] = np.nan
    signal[second_off:second_on, 1] = 0
    start_s, stop_s = second_off / sinus.rate, first_on / sinus.rate
    scenario = sinus.scenario(
        "overlap",
        signal,
        reference=sinus.beats[(sinus.beats < second_off) | (sinus.beats > first_on)],
        unusable=((start_s + 0.1, stop_s - 0.1),),
        doubtful=((start_s - 1, stop_s + 1),),
    )
    assert faults(scenario, run(scenario)) == []
