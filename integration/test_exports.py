"""Real exports of other programs, beside the values that they should give."""

import csv

import pytest

import pt_numba

FLAGS = {
    "struct.mat": {"sampling_rate": 500, "channels": [1]},
    "one_line_below_title.csv": {"sampling_rate": 250},
}
CAUSES = {
    "only_objects.mat": "no numeric array",
    "brainvision.vhdr": "not read here",
    "withings_four_recordings.csv": "several recordings",
}


@pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
@pytest.mark.parametrize(("name", "count"), [("files", 21), ("more-files", 5)])
def test_each_file_gives_its_rate_length_and_beats_or_is_refused(data_dir, name, count):
    folder = data_dir.with_name("cases") / name
    with (folder / "expected.tsv").open(encoding="utf-8") as table:
        cases = list(csv.DictReader(table, delimiter="\t"))
    assert len(cases) >= count
    for case in cases:
        path = folder / case["file"]
        if case["sampling_rate"] == "refused":
            with pytest.raises(ValueError, match=CAUSES[path.name]):
                pt_numba.analyze(path, sampling_rate=500)
            continue
        found = pt_numba.analyze(path, **FLAGS.get(path.name, {})).summary
        assert round(found["sampling_rate"], 2) == float(case["sampling_rate"]), path.name
        assert found["duration_s"] == pytest.approx(float(case["duration_s"]), rel=3e-4), path.name
        assert abs(found["beats"] - int(case["beats"])) <= 2, path.name
