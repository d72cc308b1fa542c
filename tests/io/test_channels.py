"""Choosing the ECG by label."""

import pytest

from pt_numba._io import ReadError
from pt_numba._io.channels import Kind, at_one_rate, choose_channels, classify

LABELS = {
    Kind.ECG: "ECG|ekg 2|ECG_Raw|EEG EKG1-REF|rawECG|MLII|MLIII|i|aVF|V|V4R|MCL1|CM5|V2-V3|mod.V1"
    "|Lead II|lead_3|LeadII|II (mV)|V5_uV|vx|Electrocardiogram|ECG lead I",
    Kind.OTHER: "ABP|ART|NBPSys|CVP|Blood pressure|PLETH|Resp|SpO2|EEG Fpz-Cz|EEG I|C3-A2|Fp1|Cz"
    "|EOG left|HR|ECG_Rate|ECGQuality|ECG_R_Peaks|ECG lead off|nSeq|sample|Time (s)|counter"
    "|RSP|x (mmHg)|ECG [bpm]",
    Kind.UNKNOWN: "|ch1|A1|DI|value|signal 0|X",
}


@pytest.mark.parametrize("kind", LABELS)
def test_what_labels_say(kind):
    assert [label for label in LABELS[kind].split("|") if classify(label) is not kind] == []


def test_a_unit_outweighs_a_label():
    assert classify("II", "mmHg") is Kind.OTHER


@pytest.mark.parametrize(
    ("labels", "requests", "indices", "warns"),
    [
        (["ABP", "II", "V"], None, (1, 2), False),
        (["ABP", "II", "ch9", "V"], None, (1, 3), True),
        (["channel_1", "Channel 2", "CH3 (mV)"], None, (0, 1, 2), True),
        ([""], None, (0,), False),
        (["ABP", "ch9"], None, (1,), True),
        (["I", "II"], ["ii", 0, "II"], (1, 0), False),
        (["I", "II"], "II", (1,), False),
        (["1", "0"], ["0"], (1,), False),
        (["1", "0"], [0], (0,), False),
        (["a", "A"], ["A"], (1,), False),
        (["I (mV)", "II (mV)"], ["ii"], (1,), False),
        (["II", "ABP"], ["1"], (1,), True),
    ],
)
def test_choices(labels, requests, indices, warns):
    choice = choose_channels("f", labels, requests)
    assert (choice.indices, bool(choice.warnings)) == (indices, warns)


@pytest.mark.parametrize(
    ("labels", "requests", "cause"),
    [
        (["ch1", "ch2"], None, r"several could be.*--channel.*0 \(ch1\), 1 \(ch2\)"),
        (["", "", ""], None, "several could be"),
        (["ch1", "ch2", "ABP"], None, "several could be"),
        (["ch1", "ch2", "ch3", "ch4"], None, "several could be"),
        (["ABP"], None, "something else.*--channel"),
        (["I"], ["V9"], "no channel 'V9'.*--channel"),
        (["I"], [1], "no channel '1'"),
        (["I"], [-1], "no channel '-1'"),
        (["ECG", "ECG"], ["ECG"], "several channels are named"),
        (["ECG"] * 65, None, "limit is 64.*--channel"),
    ],
)
def test_ambiguity_is_an_error(labels, requests, cause):
    with pytest.raises(ReadError, match=cause):
        choose_channels("f", labels, requests)


def test_leads_of_several_rates():
    choice, rates = choose_channels("f", ["I", "II", "V"]), [250, 500, 500]
    kept = at_one_rate("f", choice, rates, None)
    assert kept.labels == ("II", "V")
    assert "I 250 Hz" in kept.warnings[0]
    with pytest.raises(ReadError, match="must share one rate"):
        at_one_rate("f", choice, rates, [0, 1, 2])


def test_a_label_cannot_steer_the_terminal():
    assert choose_channels("f", ["ECG\x1b[2J"]).labels == ("ECG?[2J",)


def test_a_channel_that_could_be_a_lead_is_not_left_out_silently():
    (warning,) = choose_channels("f", ["ABP", "D3", "V4"]).warnings
    assert warning.startswith("left out 1 (D3): ")
    assert "--channel" in warning


def test_a_rate_that_is_no_number_is_left_for_the_reader_to_refuse():
    choice = choose_channels("a", ["ECG"])
    assert at_one_rate("a", choice, [float("nan")], None) == choice


@pytest.mark.parametrize(
    ("labels", "asked", "warned"),
    [
        (["cardiac"], None, True),
        (["respiratory", "cardiac", "trigger"], None, True),
        (["ecg", "cardiac"], ["cardiac"], True),
        (["ecg", "cardiac"], None, False),
        (["cardiac_ecg"], None, False),
    ],
)
def test_cardiac_may_be_a_pulse_wave(labels, asked, warned):
    assert ("pulse wave" in " ".join(choose_channels("f", labels, asked).warnings)) == warned
