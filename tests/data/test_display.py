"""How results show themselves at the prompt and in a notebook."""

import dataclasses
import pickle
from xml.etree import ElementTree

import pandas as pd
import pytest

import pt_numba
from pt_numba._simulation import simulate
from tests.recordings import beats_from


def rows(result):
    table = ElementTree.fromstring(result._repr_html_())
    return {name.text: value.text for name, value in table.find("tbody")}


def test_an_analysis_is_brief_and_keeps_a_name_as_text():
    name, (ecg, peaks) = "ECG <b>&amp;</b>", simulate(400, 250, af_s=(100, 250))
    result = pt_numba.analyze(pd.Series(ecg, name=name), sampling_rate=250)
    assert rows(result)["Recording"] == f"6 min 40 s of {name} at 250 Hz"
    assert "atrial fibrillation: 1" in rows(result)["Findings"]
    assert f"beats={len(peaks)}," in repr(result)
    for own in (result, result.beats, result.rhythm):
        assert len(repr(own)) < 130
        assert rows(pickle.loads(pickle.dumps(own))) == rows(own)


def test_a_long_duration_keeps_its_digits():
    assert "duration_s=604800," in repr(pt_numba.Beats([], [], 250, 250 * 604_800))


@pytest.mark.parametrize("length", [0, 1000])
def test_no_beats_and_no_labels(length):
    beats = pt_numba.Beats([], [], 250, length)
    assert (rows(beats)["Beats"], rows(beats)["Labels"]) == ("0", "none")
    assert rows(beats.rhythm())["Heart rate"] == "unknown"
    assert "mean_hr=nan" in repr(beats.rhythm())


def test_a_rhythm_without_its_beats_claims_no_findings():
    rhythm = beats_from([0.8] * 20 + [3]).rhythm()
    bare = pt_numba.Rhythm(*(getattr(rhythm, own.name) for own in dataclasses.fields(rhythm)))
    assert rows(rhythm)["Findings"] == "pause: 1"
    assert "Findings" not in rows(bare)
