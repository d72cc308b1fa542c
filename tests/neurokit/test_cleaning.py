import numpy as np
import pytest
from scipy.signal import sosfiltfilt

import pt_numba
from pt_numba._data.options import PRESETS
from pt_numba._detect.settings import make_settings
from pt_numba._neurokit import cleaning


def clean(ecg, rate, preset="human", **overrides):
    return cleaning.clean(ecg, make_settings(rate, preset, "holter", overrides))


def times(seconds, rate):
    return np.arange(round(seconds * rate)) / rate


def pulses(seconds, rate, interval, width):
    """Gaussian complexes of height 1 and the given width at the base, one in each interval."""
    phase = times(seconds, rate) % interval - interval / 2
    return np.exp(-0.5 * (phase / (width / 6)) ** 2)


def middle(samples):
    return samples[len(samples) // 3 : 2 * len(samples) // 3]


@pytest.mark.parametrize("rate", [50, 100.5, 128, 360, 999.99, 20_000])
@pytest.mark.parametrize("hertz", [2, 10, 20])
def test_the_waves_of_an_ecg_pass_with_no_delay(rate, hertz):
    wave = np.sin(2 * np.pi * hertz * times(20, rate))
    assert np.abs(middle(clean(wave, rate)[0] - wave)).max() < 0.015


@pytest.mark.parametrize("rate", [128, 360, 20_000])
@pytest.mark.parametrize("hertz", [0.1, 50, 60])
def test_wander_and_mains_are_removed(rate, hertz):
    wave = 1e4 + np.sin(2 * np.pi * hertz * times(30, rate))
    assert np.abs(middle(clean(wave, rate)[0])).max() < 0.005


@pytest.mark.parametrize(
    ("preset", "interval", "width"),
    [
        ("human", 0.8, 0.08),
        ("neonate", 0.4, 0.05),
        ("dog", 0.5, 0.05),
        ("rabbit", 0.25, 0.03),
        ("rat", 0.16, 0.016),
        ("mouse", 0.1, 0.01),
    ],
)
def test_each_preset_keeps_the_shape_of_its_qrs(preset, interval, width):
    beats = pulses(12, 4000, interval, width)
    assert np.ptp(middle(clean(beats, 4000, preset)[0] - beats)) < 0.05


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("rate", [150, 20_000])
@pytest.mark.parametrize("length", [0, 1, 2, 30])
def test_short_input_keeps_its_length_and_scale(preset, rate, length):
    samples = np.random.default_rng(0).uniform(99, 101, length)
    cleaned, _ = clean(samples, rate, preset)
    assert cleaned.shape == (length,)
    assert np.all(np.abs(cleaned) < 2)


@pytest.mark.parametrize("value", [0.0, 1234.5, np.nan])
@pytest.mark.parametrize("length", [10, 5000])
def test_constant_input_becomes_zeros(value, length):
    np.testing.assert_array_equal(clean(np.full(length, value), 360)[0], np.zeros(length))


def test_a_strip_that_starts_on_an_r_wave_keeps_its_baseline():
    beats = pulses(20, 500, 0.8, 0.08)
    whole, cut = clean(beats, 500)[0], clean(beats[4200:], 500)[0]
    assert beats[4200] == pytest.approx(1)
    assert np.abs(cut - whole[4200:]).max() < 0.01


@pytest.mark.parametrize("fill", [np.nan, np.inf, 0.123, 1000.0])
@pytest.mark.parametrize("seconds", [1, 20])
@pytest.mark.filterwarnings("ignore:.*of the recording is unusable")
def test_a_gap_stays_unusable_and_adds_no_beat(real_ecg, fill, seconds):
    ecg, rate = real_ecg
    start, stop = 10_000, 10_000 + round(seconds * rate)
    broken = ecg[:30_000].copy()
    broken[start:stop] = fill
    broken[stop:] += 50  # The lead returns at another level.
    cleaned, missing = clean(broken, rate)
    intact, _ = clean(ecg[:30_000], rate)
    assert missing == (0 if np.isfinite(fill) else stop - start)
    assert np.abs(np.delete(cleaned - intact, np.s_[start:stop])).max() < 0.2 * np.ptp(intact)

    beats = pt_numba.detect(cleaned, rate)
    assert beats.unusable.tolist() == [[start, stop]]
    near = beats.peaks[(beats.peaks > start - 5 * rate) & (beats.peaks < stop + 5 * rate)]
    assert len(near) > 12
    distances = np.abs(near[:, None] - pt_numba.detect(intact, rate).peaks)
    assert distances.min(axis=1).max() <= 0.02 * rate


@pytest.mark.parametrize(
    ("rate", "options", "length"), [(2000, {"preset": "mouse"}, 400), (360, {"flat_s": 0.5}, 180)]
)
def test_a_flat_line_is_as_long_as_the_detector_says(real_ecg, rate, options, length):
    ecg = real_ecg[0][:10_000].copy()
    ecg[5000 : 5000 + length] = 7
    cleaned, _ = clean(ecg, rate, **options)
    assert pt_numba.detect(cleaned, rate, **options).unusable.tolist() == [[5000, 5000 + length]]


def test_scattered_missing_samples_are_bridged():
    beats = pulses(20, 500, 0.8, 0.08) + 0.1 * np.sin(times(20, 500))
    holed = beats.copy()
    holed[::101] = holed[-1] = np.nan
    cleaned, missing = clean(holed, 500)
    assert missing == np.isnan(holed).sum()
    assert np.abs(cleaned - clean(beats, 500)[0]).max() < 0.01


def test_masked_samples_are_missing(real_ecg):
    masked = np.ma.masked_array(real_ecg[0][:5000], np.arange(5000) // 1000 == 2)
    cleaned, missing = clean(masked, 360)
    assert missing == 1000
    np.testing.assert_array_equal(cleaned, clean(masked.filled(np.nan), 360)[0])


@pytest.mark.parametrize(
    "form", [list, np.uint16, np.float32, lambda x: x[:, None], lambda x: np.repeat(x, 2)[::2]]
)
def test_the_form_of_the_input_does_not_matter(real_ecg, form):
    counts = np.round(200 * real_ecg[0][:3000]) + 40_000
    counts.flags.writeable = False
    np.testing.assert_array_equal(clean(form(counts), 360)[0], clean(counts, 360)[0])


@pytest.mark.parametrize(
    ("ecg", "error", "message"),
    [
        (["1", "2"], TypeError, "numeric"),
        (np.ones(9, complex), TypeError, "numeric"),
        (np.ones((9, 2)), ValueError, r"one lead.*\(9, 2\)"),
        (1.0, ValueError, "one lead"),
    ],
)
def test_bad_input_is_refused(ecg, error, message):
    with pytest.raises(error, match=message):
        clean(ecg, 360)


@pytest.mark.parametrize(
    ("length", "rate"),
    [(1, 360), (2, 360), (700, 360), (5000, 50), (108_000, 20_000), (540_000, 360)],
)
def test_the_result_is_scipys_to_a_millionth(real_ecg, length, rate):
    ecg = np.resize(real_ecg[0], length) + np.linspace(1000, 1100, length)
    padded = np.pad(ecg - ecg[0], 4 * rate, "reflect")
    wanted = sosfiltfilt(cleaning._design(rate, 0.5, 40), padded, padtype=None)[
        4 * rate : -4 * rate
    ]
    assert np.abs(clean(ecg, rate)[0] - wanted).max() <= 1e-6 * np.ptp(wanted)


def test_stretches_between_gaps_are_filtered_as_if_alone(real_ecg):
    parts = [real_ecg[0][:9000], real_ecg[0][20_000:20_050], real_ecg[0][30_000:]]
    gap = np.full(360, np.nan)
    wanted = np.concatenate([clean(x, 360)[0] for part in parts for x in (part, gap)])
    joined = np.concatenate([x for part in parts for x in (part, gap)])
    np.testing.assert_array_equal(clean(joined, 360)[0], wanted)
