"""Each kind of scenario, on a few records, must come out with no fault but the known ones."""

from pathlib import Path

import pytest

from groundtruth.scenarios import KINDS, Source, all_scenarios, faults, run
from groundtruth.scenarios.outages import hours_of_nan

KNOWN_LIMITS = Path(__file__).with_name("known_limits.txt").read_text().splitlines()


def is_known(fault):
    """The same fault at the same place; or the same noise, with no less of it reported."""
    place, _, share = fault.partition(": only ")
    known = [line.partition(": only ") for line in KNOWN_LIMITS]
    return any(
        place == other and float(share.split("%")[0] or 0) >= float(least.split("%")[0] or 0)
        for other, _, least in known
    )


@pytest.mark.parametrize("kind", KINDS)
def test_no_fault(data_dir, kind):
    found = {s.name: faults(s, run(s)) for s in all_scenarios(data_dir, kinds=[kind])}
    assert len(found) >= 4
    lines = [f"{name}: {fault}" for name, wrong in found.items() for fault in wrong]
    if new := [line for line in lines if not is_known(line)]:
        pytest.fail("\n".join([f"{len(new)} new faults", *new[:30]]), pytrace=False)


def test_only_the_very_fault_is_known():
    assert is_known("scanner/100/0/17-a-second: missed beat at 0.39 s")
    assert not is_known("scanner/100/0/17-a-second: missed beat at 9.39 s")
    motion = "motion-only/103/0/motion-from-25s: unreported span 25.00-65.00 s: only {} is unusable"
    assert is_known(motion.format("79.0%"))
    assert not is_known(motion.format("50.0%"))


def test_detection_resumes_after_hours_of_nan(data_dir):
    scenario = hours_of_nan(Source(data_dir, "mitdb/100"))
    assert faults(scenario, run(scenario)) == []
