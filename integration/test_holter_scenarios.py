"""Each kind of scenario, on a few records, must come out with exactly its known faults."""

from pathlib import Path

import pytest

from groundtruth.scenarios import KINDS, Source, all_scenarios, faults, run
from groundtruth.scenarios.known_limits import differences, listed_faults
from groundtruth.scenarios.outages import hours_of_nan

KNOWN_LIMITS = listed_faults(Path(__file__).with_name("known_limits.txt").read_text())


def check(data_dir, kind, listed):
    found = {s.name: faults(s, run(s)) for s in all_scenarios(data_dir, kinds=[kind])}
    assert len(found) >= 4
    lines = [f"{name}: {fault}" for name, wrong in found.items() for fault in wrong]
    if wrong := differences([line for line in listed if line.startswith(f"{kind}/")], lines):
        heading = f"{len(wrong)} differences from known_limits.txt"
        pytest.fail("\n".join([heading, *wrong[:30]]), pytrace=False)


@pytest.mark.parametrize("kind", KINDS)
def test_the_faults_are_the_known_ones(data_dir, kind):
    check(data_dir, kind, KNOWN_LIMITS)


def test_a_listed_fault_that_is_gone_fails(data_dir):
    sound = next(all_scenarios(data_dir, kinds=["offset"])).name
    gone = [f"{name}: missed beat at 1.00 s" for name in (sound, "offset/100/0/renamed-since")]
    with pytest.raises(pytest.fail.Exception, match="2 differences") as failure:
        check(data_dir, "offset", [*KNOWN_LIMITS, *gone])
    assert all(f"take it off the list: {line}" in str(failure.value) for line in gone)


def test_every_listed_fault_is_of_a_kind_that_runs():
    assert [line for line in KNOWN_LIMITS if line.split("/")[0] not in KINDS] == []


def test_only_the_very_fault_is_known():
    listed = listed_faults("# A comment.\n\na: missed beat at 0.39 s\nb: only 63.4% is unusable\n")
    assert differences(listed, reversed(listed)) == []
    assert differences(listed, ["a: missed beat at 9.39 s", "b: only 70.0% is unusable"]) == [
        "new fault: a: missed beat at 9.39 s",
        "new fault: b: only 70.0% is unusable",
        "gone, so take it off the list: a: missed beat at 0.39 s",
        "gone, so take it off the list: b: only 63.4% is unusable",
    ]


def test_detection_resumes_after_hours_of_nan(data_dir):
    scenario = hours_of_nan(Source(data_dir, "mitdb/100"))
    assert faults(scenario, run(scenario)) == []
