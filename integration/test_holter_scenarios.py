"""Each kind of scenario, on a few records, must come out without a fault."""

import pytest

from integration.scenarios import KINDS, Source, all_scenarios, faults, run
from integration.scenarios.outages import hours_of_nan


@pytest.mark.parametrize("kind", KINDS)
def test_no_fault(data_dir, kind):
    found = {s.name: faults(s, run(s)) for s in all_scenarios(data_dir, kinds=[kind])}
    assert len(found) >= 4
    lines = [
        f"{name}: {len(wrong)}, {'; '.join(wrong[:3])}" for name, wrong in found.items() if wrong
    ]
    if lines:
        pytest.fail("\n".join([f"{len(lines)} of {len(found)} have faults", *lines]), pytrace=False)


def test_detection_resumes_after_hours_of_nan(data_dir):
    scenario = hours_of_nan(Source(data_dir, "mitdb/100"))
    assert faults(scenario, run(scenario)) == []
