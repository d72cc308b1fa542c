"""A bad lead must not cost anything, even where the good lead is not an easy one."""

import numpy as np
import pytest

from groundtruth.scenarios import Source, faults, noise, run
from groundtruth.scenarios.records import read

BAD_LEADS = {
    "dead": lambda source, like: np.zeros(len(like.leads)),
    "missing": lambda source, like: np.full(len(like.leads), np.nan),
    "hum": lambda source, like: noise.mains(source, like, 60),
    "white": noise.white,
    "muscle": noise.muscle,
    "motion": noise.motion,
}
# A known limit: electrode motion can pass for beats, and then costs this many more faults.
EXCESS = {("mitdb/108", "motion"): 1, ("mitdb/203", "motion"): 1, ("mitdb/228", "motion"): 3}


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
    allowed = alone + EXCESS.get((record, bad), 0)
    assert count_faults(excerpt, np.column_stack([good, other])) <= allowed
    assert count_faults(excerpt, np.column_stack([other, good])) <= allowed


@pytest.mark.parametrize("order", [1, -1])
def test_a_paced_beat_that_two_leads_mark_at_its_two_ends_counts_once(data_dir, order):
    whole = read(data_dir / "mitdb/104")[0]
    later = np.column_stack([whole.ecg, np.roll(whole.ecg, round(0.17 * whole.rate))])
    alone, both = (run(whole.scenario("", ecg)).peaks for ecg in (whole.ecg, later[:, ::order]))
    assert len(both) == pytest.approx(len(alone), rel=0.02)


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
