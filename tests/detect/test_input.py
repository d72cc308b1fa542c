"""Whatever holds the samples, and in whatever unit, the peaks are the same."""

import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pt_numba
from tests.recordings import assert_same, pushed, steady

RATE = 360
INTEGERS = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]
both_rules = pytest.mark.parametrize("rules", ["holter", "paper"])


@pytest.fixture(scope="module")
def counts(real_ecg):
    """A minute of ECG as whole numbers from 0 to 127, which every numeric type holds."""
    signal = real_ecg[0][: 60 * RATE]
    result = np.rint((signal - signal.min()) * 127 / np.ptp(signal))
    result.flags.writeable = False
    return result


def assert_same_beats(ecg, reference, **options):
    beats, expected = (pt_numba.detect(x, RATE, **options) for x in (ecg, reference))
    assert len(expected.peaks) > 50
    assert_same(beats.peaks, beats.unusable, expected)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("kind", [*INTEGERS, "f2", "f4", "f8", "g"])
def test_every_type_and_byte_order(counts, kind, order):
    assert_same_beats(counts.astype(order + kind), counts)


@pytest.mark.parametrize("kind", INTEGERS)
def test_integers_at_either_end_of_their_range(counts, kind):
    whole, extent = counts.astype(kind), np.iinfo(kind)
    assert_same_beats(whole + extent.min, counts)
    assert_same_beats(whole + (extent.max - 127), counts)


def test_int16_that_swings_over_its_whole_range(counts):
    assert_same_beats((counts * 512 - 32768).astype(np.int16), counts)


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1)


CONTAINERS = {
    "list": lambda x: x.tolist(),
    "tuple of ints": lambda x: tuple(map(int, x)),
    "objects": lambda x: x.astype(object),
    "memoryview": memoryview,
    "column": lambda x: x[:, None],
    "list of rows": lambda x: x[:, None].tolist(),
    "strided": lambda x: np.repeat(x, 3)[::3],
    "backwards": lambda x: x[::-1].copy()[::-1],
    "field": lambda x: np.rec.fromarrays([x.astype("i1"), x])["f1"],
    "unaligned": unaligned,
    "nothing masked": np.ma.array,
    "series": pd.Series,
    "series, reversed index": lambda x: pd.Series(x, np.arange(len(x))[::-1] + 7),
    "series, repeated labels": lambda x: pd.Series(x, ["a"] * len(x)),
    "series, times": lambda x: pd.Series(x, pd.date_range("2020", periods=len(x), freq="3ms")),
    "series, nullable": lambda x: pd.Series(x).astype("Int16"),
    "frame": lambda x: pd.DataFrame({"II": x}),
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_every_container(counts, name):
    assert_same_beats(CONTAINERS[name](counts), counts)


@pytest.mark.parametrize("kind", ["i2", ">i2", "f8"])
@pytest.mark.filterwarnings("ignore:the leads disagree")
def test_a_read_only_memory_map(counts, tmp_path, kind):
    leads = np.column_stack([counts, counts[::-1]]).astype(kind)
    leads.tofile(tmp_path / "leads")
    mapped = np.memmap(tmp_path / "leads", kind, "r", shape=leads.shape)
    assert_same_beats(mapped[:, 0], counts)
    assert_same_beats(mapped, np.asfortranarray(leads, float))


MISSING = {
    "infinity": lambda x, gone: np.where(gone, np.inf, x),
    "both infinities": lambda x, gone: np.where(gone, np.resize([np.inf, -np.inf], len(x)), x),
    "float16": lambda x, gone: np.where(gone, np.nan, x).astype("f2"),
    "float32": lambda x, gone: np.where(gone, np.nan, x).astype("f4"),
    "None": lambda x, gone: np.where(gone, None, x).tolist(),
    "masked floats": lambda x, gone: np.ma.array(x, mask=gone),
    "masked integers": lambda x, gone: np.ma.array(x.astype("i2"), mask=gone),
    "masked objects": lambda x, gone: np.ma.array(x.astype(object), mask=gone),
    "masked on a huge offset": lambda x, gone: np.ma.array(x.astype("i8") + 2**62, mask=gone),
    "Int32": lambda x, gone: pd.Series(x).astype("Int32").mask(gone),
    "Float64": lambda x, gone: pd.Series(x).astype("Float64").mask(gone),
    "nullable frame": lambda x, gone: pd.Series(x).astype("Int32").mask(gone).to_frame(),
    "NA among objects": lambda x, gone: pd.Series(np.where(gone, pd.NA, x)),
}


@pytest.mark.parametrize("name", MISSING)
def test_every_way_to_say_missing_is_like_nan(counts, name):
    gone = np.zeros(len(counts), bool)
    gone[:3] = gone[5000] = gone[9000:10_000] = gone[-2:] = True
    assert_same_beats(MISSING[name](counts, gone), np.where(gone, np.nan, counts))


@both_rules
@pytest.mark.parametrize("span", [(0, 16), (0, 1000), (4100, 4116), (4000, 7000), (9000, 10_800)])
@pytest.mark.filterwarnings("ignore:.*of the recording is unusable")
def test_missing_samples_become_a_span_and_detection_resumes(rules, span):
    ecg, truth = steady(30, RATE)
    ecg[slice(*span)] = np.nan
    beats = pt_numba.detect(ecg + 1000, RATE, rules=rules)
    assert (beats.unusable.tolist(), beats.unusable_kinds.tolist()) == ([list(span)], ["missing"])
    np.testing.assert_allclose(beats.peaks, truth[(truth < span[0]) | (truth >= span[1])], atol=1)


@both_rules
@pytest.mark.parametrize("exponent", [-996, -200, -61, -59, -20, 20, 59, 61, 120, 200, 996])
def test_a_power_of_two_and_the_sign_change_nothing(counts, rules, exponent):
    assert_same_beats(np.ldexp(-counts, exponent), counts, rules=rules)


@both_rules
@pytest.mark.parametrize("unit", [1e-300, 1e-40, 1e-17, 1e-6, 1e3, 1e17, 1e38, 1e300])
@pytest.mark.parametrize("opening", [0.0, np.nan])
def test_any_unit_even_if_the_first_chunks_do_not_show_it(rules, unit, opening):
    ecg, _ = steady(60, RATE)
    ecg[: 10 * RATE] = opening
    chunks = np.array_split(ecg * unit, 100)
    assert_same(*pushed(chunks, RATE, rules=rules), pt_numba.detect(ecg, RATE, rules=rules))


@pytest.mark.parametrize("exponent", [-140, 120])
def test_float32_at_the_ends_of_its_range(counts, exponent):
    assert_same_beats(np.ldexp(counts, exponent).astype(np.float32), counts)


@both_rules
@pytest.mark.parametrize(("offset", "kind"), [(-1e6, "f4"), (1e14, "f8")])
def test_a_large_offset(counts, rules, offset, kind):
    assert_same_beats((counts + offset).astype(kind), counts, rules=rules)


@pytest.mark.parametrize("value", [1e30, 3.4e38, -1e300, np.finfo(float).max])
def test_one_absurd_sample_spoils_only_its_surroundings(value):
    ecg, truth = steady(60, RATE)
    ecg[20 * RATE] = value
    peaks = pt_numba.detect(ecg, RATE).peaks
    np.testing.assert_allclose(peaks[peaks > 25 * RATE], truth[truth > 25 * RATE], atol=1)


@both_rules
@pytest.mark.parametrize("rate", [50, 50.5, 99.99, 100, 200, 200.01, 257.3, 1000, 7777.7, 20_000])
def test_any_sampling_rate(rules, rate):
    ecg, truth = steady(12, rate, noise=0.001)
    peaks = pt_numba.detect(ecg, rate, rules=rules).peaks
    np.testing.assert_allclose(peaks, truth, atol=max(1, 0.002 * rate))


@pytest.mark.parametrize("unit", [1.0, 1e300])
def test_the_input_is_not_changed(counts, unit):
    ecg = counts * unit
    ecg[100:900], ecg[5000] = np.nan, np.inf
    before = ecg.tobytes()
    pt_numba.detect(ecg, RATE)
    assert ecg.tobytes() == before
    assert ecg.flags.writeable


LONG = {
    "float64": lambda x: x,
    "int16": lambda x: x.astype("i2"),
    "swapped int32": lambda x: x.astype(">i4"),
    "backwards": lambda x: x[::-1],
    "tiny unit": lambda x: x * 1e-300,
    "masked": lambda x: np.ma.array(x, mask=np.zeros(len(x), bool)),
    "series": pd.Series,
    "two leads": lambda x: x.astype("f4").reshape(2, -1).T,
}


@pytest.mark.parametrize("name", LONG)
def test_the_input_is_not_copied_whole(counts, name):
    ecg = LONG[name](np.tile(counts, 600))
    pt_numba.detect(ecg[:1000], RATE)  # compiling takes memory too
    tracemalloc.start()
    try:
        pt_numba.detect(ecg, RATE, threads=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2 * ecg.size  # bytes: the narrowest copy that the kernels could read


NO_BEATS = {
    "empty list": [],
    "empty integers": np.empty(0, np.int64),
    "empty leads": np.empty((0, 3)),
    "empty series": pd.Series([]),
    "one sample": [1.0],
    "two samples": [0, 1],
    "ten samples": np.arange(10) % 3,
    "short constant": np.full(100, 5.0),
    "zeros": np.zeros(5000),
    "constant": np.full(5000, 1e300),
    "constant leads": np.full((5000, 2), 7, np.uint8),
    "nan": np.full(5000, np.nan),
    "infinity": np.full(5000, -np.inf),
    "masked": np.ma.masked_all(5000, np.int64),
}


@both_rules
@pytest.mark.parametrize("name", NO_BEATS)
@pytest.mark.filterwarnings("ignore:.*of the recording is unusable")
def test_empty_short_or_constant_input_has_no_beats(rules, name):
    length = len(NO_BEATS[name])
    beats = pt_numba.detect(NO_BEATS[name], RATE, rules=rules)
    assert (beats.peaks.dtype, beats.peaks.shape, beats.length) == (np.int64, (0,), length)
    assert (beats.unusable.dtype, beats.unusable.shape[1]) == (np.int64, 2)
    if length > RATE:
        assert beats.unusable.tolist() == [[0, length]]


@both_rules
def test_a_segment_of_noise_shorter_than_a_complex_has_no_beats(rules):
    rng = np.random.default_rng(0)
    found = [pt_numba.detect(rng.normal(size=n), RATE, rules=rules).peaks for n in range(1, 19)]
    assert np.concatenate(found).tolist() == []


@pytest.mark.parametrize(
    ("ecg", "message"),
    [
        (["1", "2"], "got dtype <U1"),
        ("record.csv", "got dtype <U10"),
        (np.ones(9, complex), "got dtype complex128"),
        (np.ones(9, bool), "got dtype bool"),
        (np.arange(9).astype("m8[s]"), "got dtype timedelta64"),
        (pd.Series([1.0, 2.0, "3"]), "got '3' at index 2"),
        (pd.DataFrame({"II": [1.0], "note": ["x"]}), "got 'x' at index 0, 1"),
        ({"II": [1.0]}, "got {'II'"),
    ],
)
def test_data_that_is_not_numeric(ecg, message):
    with pytest.raises(TypeError, match=f"ecg must be numeric.*{message}"):
        pt_numba.detect(ecg, RATE)


@pytest.mark.parametrize(
    ("ecg", "message"),
    [
        (1.0, r"one lead or samples x leads, got shape \(\)"),
        (np.zeros((9, 2, 2)), r"one lead or samples x leads, got shape \(9, 2, 2\)"),
        ([[1, 2], [3]], "one lead or samples x leads"),
        (np.zeros((2, 5000)), r"transposed, so pass ecg\.T"),
        (np.zeros((1, 5000)), r"transposed, so pass ecg\.T"),
        (np.zeros((500, 65)), r"at most 64 leads, got shape \(500, 65\)$"),
        (np.zeros((500, 0)), "has no lead"),
    ],
)
def test_a_wrong_shape(ecg, message):
    with pytest.raises(ValueError, match=f"^ecg .*{message}"):
        pt_numba.detect(ecg, RATE)


def test_the_last_of_64_leads_counts_like_the_first():
    ecg, truth = steady(20, RATE)
    leads = np.full((len(ecg), 64), np.nan)
    leads[:3600, 0], leads[3500:, 63] = ecg[:3600], ecg[3500:] * 1e100
    beats = pt_numba.detect(leads, RATE)
    np.testing.assert_allclose(beats.peaks, truth, atol=1)
    assert len(beats.unusable) == 0


def test_importing_the_package_imports_neither_neurokit_nor_numba():
    code = "import sys, pt_numba; pt_numba.Detector(360); print(*sys.modules)"
    root = Path(pt_numba.__file__).parents[1]
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).split()
    assert "pt_numba" in modules
    assert not {"neurokit2", "numba", "llvmlite"} & set(modules)


@pytest.mark.parametrize("rate", [64, 128, 250, 360, 500, 1000])
@pytest.mark.parametrize("dtype", [np.int16, np.float32, np.float64])
def test_a_strided_lead_gives_the_beats_of_its_copy(real_ecg, rate, dtype):
    ecg = np.interp(np.arange(0, 120 * 360, 360 / rate), np.arange(len(real_ecg[0])), real_ecg[0])
    leads = np.column_stack([200 * ecg, -ecg, ecg]).astype(dtype)
    leads[20 * rate : 23 * rate] = 7
    leads[50 * rate : 53 * rate] = 0 if dtype is np.int16 else np.nan
    wanted = pt_numba.detect(leads[:, 0].copy(), rate)
    assert wanted.unusable[wanted.unusable_kinds != "noise", 0].tolist() == [20 * rate, 50 * rate]
    for view in (leads[:, 0], leads[::-1].copy()[::-1, 0]):
        beats = pt_numba.detect(view, rate)
        np.testing.assert_array_equal(beats.peaks, wanted.peaks)
        np.testing.assert_array_equal(beats.unusable, wanted.unusable)
