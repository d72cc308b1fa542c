"""Files that hold no ECG that we can read are told what they are."""

import numpy as np
import pytest
from scipy.io import savemat

import pt_numba
from pt_numba._io import ReadError, open_recording
from pt_numba._simulation import simulate

ECG, PEAKS = simulate(900, 250, seed=4, af_s=(300, 500))
RR = 4 * np.diff(PEAKS)
TIMES = np.cumsum(RR)
STAMPS = np.datetime64("2020-01-01T09:00:00.000") + TIMES.astype("m8[ms]")
# The header, and the columns.
LISTS = {
    "bare ms": ("", [RR]),
    "bare s": ("", [RR / 1000]),
    "a minute": ("", [RR[:70]]),
    "lost beats": ("", [np.where(np.arange(len(RR)) % 50, RR, 0)]),
    "vague name": ("value", [RR]),
    "named": ("RR", [RR]),
    "named s": ("beat;ibi_s", [range(len(RR)), RR / 1000]),
    "with rate": ("", [60_000 // RR, RR]),
    "strap": ("Phone timestamp;RR-interval [ms]", [STAMPS, RR]),
    "bursts": ("time;value", [STAMPS.astype("M8[s]"), RR]),
    "elapsed s": ("", [TIMES / 1000, RR / 1000]),
    "elapsed before": ("", [(TIMES - RR) / 1000, RR]),
    "unix": ("timestamp;rr;since_start", [TIMES + 1_600_000_000_000, RR, TIMES]),
}


def write(path, header, columns):
    rows = (";".join(map(str, row)) for row in zip(*columns, strict=True))
    path.write_text("\n".join([header] * bool(header) + list(rows)) + "\n")
    return path


@pytest.mark.parametrize("rate", [None, 130, 360, 1000])
@pytest.mark.parametrize("name", LISTS)
def test_a_list_of_intervals_is_refused(tmp_path, name, rate):
    with pytest.raises(ValueError, match=r"RR intervals, not an ECG; build Beats.*files\.md"):
        pt_numba.analyze(write(tmp_path / "strap.txt", *LISTS[name]), sampling_rate=rate)


def test_an_array_of_intervals_is_refused(tmp_path):
    np.save(tmp_path / "list.npy", RR)
    savemat(tmp_path / "list.mat", {"data": RR / 1000})
    for source in (RR, tmp_path / "list.npy", tmp_path / "list.mat"):
        with pytest.raises(ValueError, match="RR intervals"):
            pt_numba.analyze(source, sampling_rate=250)


def test_choosing_the_channel_overrules_the_values_but_not_the_name(tmp_path):
    options = {"channels": [0], "sampling_rate": 250}
    assert open_recording(write(tmp_path / "a.txt", "", [RR]), **options).channels == ("channel 0",)
    with pytest.raises(ReadError, match="holds RR intervals"):
        open_recording(write(tmp_path / "a.txt", "RR", [RR]), **options)


@pytest.mark.parametrize("rate", [64, 128, 360, 1000])
@pytest.mark.parametrize("trouble", ["none", "noise", "hum", "late start"])
@pytest.mark.parametrize("unit", [1, 1000])
def test_an_ecg_of_that_size_is_read(tmp_path, rate, trouble, unit):
    ecg, noise = simulate(30, rate, seed=1)[0], np.random.default_rng(0).normal(size=30 * rate)
    ecg += 0.08 * noise * (trouble == "noise")
    ecg += 0.5 * np.sin(100 * np.pi * np.arange(len(ecg)) / rate) * (trouble == "hum")
    if trouble == "late start":
        ecg[: 15 * rate] = 0.05 * noise[: 15 * rate]
    path = write(tmp_path / "adc.txt", "", [np.rint(800 + 200 * ecg) / unit])
    assert len(open_recording(path, sampling_rate=rate).read(0, len(ecg))) == len(ecg)


def test_a_coarsely_sampled_ecg_is_asked_for_its_rate(tmp_path):
    ecg = 340 + np.random.default_rng(0).normal(0, 4, 3000).round()
    ecg[20::35] -= 90
    with pytest.raises(ReadError, match="no sampling rate"):
        open_recording(write(tmp_path / "adc.txt", "", [ecg]))


@pytest.mark.parametrize("label", ["ECG", "value"])
def test_intervals_beside_the_samples_are_no_list(tmp_path, label):
    ecg, samples = np.rint(800 + 200 * ECG[:5000]), np.arange(5000)
    columns = [samples / 250, ecg, np.interp(samples, PEAKS[1:], RR).round()]
    path = write(tmp_path / "both.csv", f"time;{label};RR", columns)
    assert open_recording(path).channels == (label,)


@pytest.mark.parametrize("name", ["x.bin", "x.dat", "x.raw", "x"])
@pytest.mark.parametrize(
    ("dtype", "gain", "offset"),
    [("<i2", 200, 0), (">i2", 200, 800), ("<u2", 50, 100), ("<f4", 1, 0), ("u1", 40, 128)],
)
def test_bare_binary_samples_get_advice(tmp_path, name, dtype, gain, offset):
    (offset + gain * ECG[:5000]).astype(dtype).tofile(tmp_path / name)
    with pytest.raises(ReadError, match=r"bare binary samples.*numpy\.fromfile"):
        open_recording(tmp_path / name, sampling_rate=250)
