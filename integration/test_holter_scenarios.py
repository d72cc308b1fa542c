"""Each kind of scenario, on a few records, must come out with no fault but the known ones."""

import pytest

from groundtruth.scenarios import KINDS, Source, all_scenarios, faults, run
from groundtruth.scenarios.outages import hours_of_nan

KNOWN_LIMITS = {
    # A small aberrant beat 0.32 s after the one before, where a T wave would be.
    "fibrillation/202/0/from-1317s": ["missed beat at 21.22 s"],
    # The first beat, before the good lead has earned more trust than the electrode motion.
    "noisy-lead/123/0/motion-only-in-0": ["missed beat at 0.65 s", "false beat at 0.89 s"],
    "noisy-lead/123/0/motion-only-in-1": ["missed beat at 0.65 s", "false beat at 0.89 s"],
}


@pytest.mark.parametrize("kind", KINDS)
def test_no_fault(data_dir, kind):
    found = {s.name: faults(s, run(s)) for s in all_scenarios(data_dir, kinds=[kind])}
    assert len(found) >= 4
    lines = [
        f"{name}: {len(wrong)}, {'; '.join(wrong[:3])}"
        for name, wrong in found.items()
        if wrong != KNOWN_LIMITS.get(name, [])
    ]
    if lines:
        pytest.fail("\n".join([f"{len(lines)} of {len(found)} have faults", *lines]), pytrace=False)


def test_detection_resumes_after_hours_of_nan(data_dir):
    scenario = hours_of_nan(Source(data_dir, "mitdb/100"))
    assert faults(scenario, run(scenario)) == []
