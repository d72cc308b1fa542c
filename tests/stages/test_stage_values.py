"""`stages` gives the detector's own values, wherever the stretch lies."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pt_numba
from pt_numba._detect.plan import grid_for
from pt_numba._detect.settings import make_settings
from pt_numba._detect.stream import block_length
from pt_numba._stages.assembly import assemble
from pt_numba._stages.request import ShownLead
from tests.recordings import heartbeats, hostile_case, steady

RATE = 360
SIGNALS = ("ecg", "band_pass", "derivative", "square", "integral")
FOUND = ("beat", "search_back")
both_rules = pytest.mark.parametrize("rules", ["holter", "paper"])


def within(samples, part):
    return samples[(samples >= part.start) & (samples < part.start + len(part.ecg))]


def assert_part_of(part, whole, beats):
    assert_array_equal(part.peaks, within(beats.peaks, part), strict=True)
    cut = slice(part.start, part.start + len(part.ecg))
    for name in SIGNALS:
        expected = getattr(whole, name)[cut]
        assert_allclose(getattr(part, name), expected, rtol=1e-6, atol=1e-12, err_msg=name)
    at = np.rint(whole.candidates["time_s"] * whole.sampling_rate)
    expected = whole.candidates[(at >= cut.start) & (at < cut.stop)]
    assert_allclose(part.candidates["time_s"], expected["time_s"])
    rest = list(expected.dtype.names[1:])
    assert_array_equal(part.candidates[rest], expected[rest])
    spans = np.clip(whole.unusable, cut.start, cut.stop)
    assert_array_equal(part.unusable, spans[spans[:, 1] > spans[:, 0]])


@both_rules
def test_any_stretch_is_a_part_of_the_whole_also_across_a_seam(real_ecg, rules):
    ecg = np.tile(real_ecg[0], 6)
    beats = pt_numba.detect(ecg, RATE, rules=rules)
    whole = pt_numba.stages(ecg, RATE, duration_s=1e6, rules=rules)
    assert_array_equal(whole.peaks, beats.peaks)
    seam_s = block_length(grid_for(make_settings(RATE, "human", rules, {}))) / RATE
    assert seam_s < 1700
    for start_s in (0, 0.3, 47.11, seam_s - 12, seam_s - 5, seam_s + 1, 1780, 1797):
        part = pt_numba.stages(ecg, RATE, start_s=start_s, rules=rules, threads=2)
        assert len(part.ecg) == min(10 * RATE, len(ecg) - part.start)
        assert_part_of(part, whole, beats)


@both_rules
@pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
@pytest.mark.parametrize("seed", range(16))
def test_the_same_with_outages_several_leads_and_any_options(real_ecg, rules, seed):
    ecg, rate, options = hostile_case(seed, real_ecg)
    options["rules"], lead = rules, seed % ecg.shape[1]
    beats = pt_numba.detect(ecg, rate, **options)
    whole = pt_numba.stages(ecg, rate, duration_s=1e6, lead=lead, **options)
    assert_array_equal(whole.unusable, pt_numba.detect(ecg[:, lead], rate, **options).unusable)
    for start_s in np.random.default_rng(seed).uniform(0, 0.99 * len(ecg) / rate, 3):
        part = pt_numba.stages(ecg, rate, start_s=start_s, lead=lead, **options)
        assert_part_of(part, whole, beats)


@both_rules
def test_verdicts_agree_with_thresholds_beats_and_the_integral(real_ecg, rules):
    ecg = real_ecg[0] + 0.15 * np.random.default_rng(1).standard_normal(len(real_ecg[0]))
    shown = pt_numba.stages(ecg, RATE, duration_s=300, rules=rules)
    peaks = shown.candidates
    verdict, height = peaks["verdict"], peaks["height"]
    assert set(verdict) >= {
        "beat",
        "search_back",
        "noise",
        "t_wave" if rules == "paper" else "vetoed",
    }
    assert (peaks["threshold2"] <= peaks["threshold1"]).all()
    assert (height >= peaks["threshold1"])[np.isin(verdict, ["beat", "vetoed"])].all()
    assert (height > peaks["threshold2"])[(verdict == "search_back") & ~peaks["network"]].all()
    too_low = ["noise", "search_back"] if rules == "holter" else ["noise"]
    assert (height <= peaks["threshold1"])[np.isin(verdict, too_low)].all()
    assert_allclose(peaks["time_s"][np.isin(verdict, FOUND)], shown.peaks / RATE, atol=0.15)
    assert_allclose(np.interp(peaks["time_s"], shown.time_s, shown.integral), height, rtol=0.05)


def test_the_papers_thresholds_follow_from_its_levels():
    peaks = pt_numba.stages(steady(30, RATE)[0], RATE, start_s=15, rules="paper").candidates
    signal, noise = peaks["signal_level"], peaks["noise_level"]
    assert len(peaks) >= 12
    assert_allclose(peaks["threshold1"], noise + 0.25 * (signal - noise))
    assert_allclose(peaks["threshold2"], 0.5 * peaks["threshold1"])


def test_the_networks_decisions_are_marked_and_so_is_where_it_overruled_the_threshold():
    times = np.arange(0.5, 29, 0.8)
    ecg = heartbeats(times, 30, RATE, heights=np.where(np.arange(len(times)) == 20, 0.2, 1))
    ecg[round((times[25] + 0.45) * RATE) :][:3] += [1, 5, 1]  # a lone sample would be bridged
    peaks = pt_numba.stages(ecg, RATE, start_s=10, duration_s=15).candidates

    def at(time_s):
        return peaks[["verdict", "network"]][np.abs(peaks["time_s"] - time_s).argmin()].item()

    assert at(times[15]) == ("beat", False)
    assert at(times[20]) == ("search_back", True)
    assert at(times[25] + 0.45) == ("vetoed", True)
    assert not pt_numba.stages(ecg, RATE, duration_s=30, rules="paper").candidates["network"].any()


@both_rules
@pytest.mark.parametrize("rate", [64, 200, 360, 1000])
def test_no_stage_is_delayed_and_the_units_are_the_inputs(rules, rate):
    time = np.arange(60 * rate) / rate
    ecg = (
        5 + np.exp(-0.5 * (((time + 0.5) % 1 - 0.5) / 0.02) ** 2) + 0.01 * np.cos(2 * np.pi * time)
    )
    shown = pt_numba.stages(ecg, rate, start_s=39.5, duration_s=1, rules=rules)
    # Within a step: a high-pass of even length is not quite symmetric.
    for signal in (shown.low_pass - 5, np.abs(shown.band_pass), shown.square, shown.integral):
        assert np.average(shown.time_s, weights=signal**2) == pytest.approx(40, abs=0.009)
    assert shown.low_pass.mean() == pytest.approx(shown.ecg.mean(), abs=0.005)
    assert shown.integral.mean() == pytest.approx(shown.square.mean(), rel=0.05)


def test_false_and_missed_beats_are_those_of_score():
    ecg, true = steady(60, RATE)
    reference = np.sort([*np.delete(true, [3, 40]), true[42] + 150])
    shown = pt_numba.stages(ecg, RATE, start_s=30, reference=reference)
    assert_allclose(shown.false_indices, [true[40]], atol=2)
    assert_array_equal(shown.missed_indices, [true[42] + 150])
    assert pt_numba.stages(ecg, RATE).false_indices is None
    # A beat and its reference mark may lie on either side of an edge.
    edge = pt_numba.stages(ecg, RATE, start_s=(true[30] + 10) / RATE, reference=true + 20)
    assert (len(edge.false_indices), len(edge.missed_indices)) == (0, 0)


def test_reading_stops_soon_after_the_stretch():
    seconds = iter(steady(600, RATE)[0].reshape(600, RATE, 1))
    settings = make_settings(RATE, "human", "holter", {})
    assemble(ShownLead(seconds, 0), range(100 * RATE, 110 * RATE), settings, None)
    assert len(list(seconds)) > 450


def test_memory_does_not_grow_with_the_way_to_the_stretch(real_ecg):
    hours = np.tile(real_ecg[0], 120)
    pt_numba.stages(hours, RATE)
    tracemalloc.start()
    try:
        pt_numba.stages(hours, RATE, start_s=35_000, threads=1)
        assert tracemalloc.get_traced_memory()[1] < 9e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"start_s": 20}, ValueError, "starts at 20 s, but the recording ends at 20 s"),
        ({"start_s": -1}, ValueError, "start_s must be finite and not negative"),
        ({"start_s": "1"}, TypeError, "start_s must be a number"),
        ({"duration_s": 0}, ValueError, "duration_s must cover two samples"),
        ({"duration_s": np.nan}, ValueError, "duration_s must be finite"),
        ({"lead": 1}, ValueError, "lead must be from 0 to 0"),
        ({"lead": "II"}, TypeError, "lead must be a column's index"),
        ({"reference": [0.5, 1.3]}, ValueError, "reference must hold sample indices"),
        ({"start": 3}, TypeError, "unknown keyword 'start'"),
        ({"ecg": []}, ValueError, "no samples"),
        ({"ecg": 1e30 * steady(5, RATE)[0]}, ValueError, "extreme a unit"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        pt_numba.stages(**{"ecg": steady(20, RATE)[0], "sampling_rate": RATE} | arguments)
