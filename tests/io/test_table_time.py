"""The rate, the gaps and the start of a table."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from pt_numba._io import ReadError
from pt_numba._io.table.reader import open_table


@pytest.fixture
def opened(tmp_path):
    def write_and_open(times, label="time", rate=None, top=""):
        path = tmp_path / "ecg.csv"
        rows = "".join(f"{time},{i * i % 97}\n" for i, time in enumerate(times))
        path.write_text(f"{top}{label},ECG\n{rows}", encoding="utf-8")
        return open_table(path, None, rate)

    return write_and_open


def gaps(recording):
    missing = np.isnan(np.concatenate(list(recording.chunks()))[:, 0])
    assert len(missing) == recording.length
    return np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2).tolist()


def without(count, *spans):
    return np.delete(np.arange(count), [i for span in spans for i in range(*span)])


@pytest.mark.parametrize(
    ("label", "scale"),
    [
        *[("Time (s)", 1), ("t", 1), ("time_ms", 1e3), ("timeMs", 1e3), ("Time [µs]", 1e6)],
        *[("timestamp [ns]", 1e9), ("Time (min)", 1 / 60), ("millis", 1e3), ("x", 1)],
    ],
)
def test_units(opened, label, scale):
    recording = opened(np.arange(900) / 360 * scale, label)
    assert (recording.sampling_rate, recording.warnings) == (360, [])


@pytest.mark.parametrize(
    ("step", "unit"), [(4, "milliseconds"), (4000, "microseconds"), (4_000_000, "nanoseconds")]
)
def test_a_unit_that_is_not_stated_is_reported(opened, step, unit):
    recording = opened(np.arange(900) * step + 1_700_000_000 * 250 * step, "timestamp")
    assert recording.sampling_rate == 250
    assert unit in recording.warnings[0]


@pytest.mark.parametrize("label", ["time", "sample", "x"])
def test_steps_of_one_could_be_rows_or_milliseconds(opened, label):
    with pytest.raises(ReadError, match=r"count rows or milliseconds.*--sampling-rate"):
        opened(range(900), label)
    assert opened(range(900), "ms").sampling_rate == 1000


def test_a_step_that_fits_no_unit_asks_for_the_rate(opened):
    with pytest.raises(ReadError, match=r"states no unit.*--sampling-rate"):
        opened(np.arange(900) / 10)


@pytest.mark.parametrize("rate", [64, 128, 333, 360, 490, 512, 600, 720, 990, 1024, 2000, 4096])
@pytest.mark.parametrize("rounding", [np.round, np.floor])
def test_rounded_stamps_give_the_rate_and_only_the_real_gap(opened, rate, rounding):
    rows = without(8000, (3000, 3400))
    recording = opened(rounding(rows / rate * 1000) / 1000, "seconds")
    assert recording.sampling_rate == rate
    ((start, stop),) = gaps(recording)
    assert start == 3000
    assert abs(stop - 3400) <= max(1, rate / 1000)


@pytest.mark.parametrize("rate", [250, 360, 1000])
def test_single_lost_rows_are_gaps(opened, rate):
    lost = [[9, 10], [700, 701], [703, 705], [1200, 1201], [2990, 2991]]
    recording = opened(np.round(without(3000, *lost) / rate, 3))
    assert (recording.sampling_rate, gaps(recording)) == (rate, lost)
    assert recording.warnings == [f"5 jumps in time left {6 / rate:.6g} s without samples"]


def test_one_row_in_ten_lost(opened):
    rows = np.flatnonzero(np.random.default_rng(0).random(5000) > 0.1)
    recording = opened(rows / 360)
    values = recording.read(0, 5000)[:, 0]
    assert recording.sampling_rate == 360
    np.testing.assert_array_equal(np.flatnonzero(~np.isnan(values)), rows - rows[0])


def stalled(times, _):
    late = times % 4 < 0.2
    return np.where(late, times - times % 4 + 0.2 - (0.2 - times % 4) / 100, times)


UNSTEADY = {
    "jitter": lambda t, random: t + random.uniform(-0.45, 0.45, len(t)) / 250,
    "gaussian jitter": lambda t, random: t + random.normal(0, 0.3, len(t)) / 250,
    "wander": lambda t, random: t + np.cumsum(random.normal(0, 0.1, len(t))) / 250,
    "packets": lambda t, _: np.floor(t * 25 + 1e-6) / 25,
    "bursts": lambda t, _: np.floor(t * 25 + 1e-6) / 25 + np.arange(len(t)) % 10 * 1e-5,
    "stalls": stalled,
    "system ticks": lambda t, _: np.floor(t * 64) / 64,
    "whole seconds": lambda t, _: np.floor(t),
    "six digits": lambda t, _: [f"{x:g}" for x in t + 980],
}


@pytest.mark.parametrize("kind", UNSTEADY)
def test_unsteady_stamps_make_no_gap_and_hide_none(opened, kind):
    for lost in ([], [[5000, 7000]]):
        times = (without(12_000, *lost) + 150) / 250
        recording = opened(UNSTEADY[kind](times, np.random.default_rng(1)), "seconds")
        assert recording.sampling_rate == pytest.approx(250, rel=0.002)
        np.testing.assert_allclose(gaps(recording), lost, atol=10)


def test_gaps_are_found_once_wherever_the_windows_and_blocks_end(opened):
    lost = [[at, at + 3] for at in [*range(32_000, 33_600, 50), 70_000, 99_000]]
    recording = opened(without(100_000, *lost) / 360)
    assert (recording.sampling_rate, gaps(recording)) == (360, lost)


def test_a_fractional_rate_is_kept(opened):
    assert opened(np.round(np.arange(9000) / 513.625, 6)).sampling_rate == 513.625


EVENING = datetime(2024, 1, 31, 23, 59, 58)


@pytest.mark.parametrize(
    ("form", "dated"),
    [
        *[("%H:%M:%S.%f", False), ("'[%H:%M:%S.%f]'", False), ("%I:%M:%S.%f %p", False)],
        *[("%Y-%m-%d %H:%M:%S.%f", True), ("%Y-%m-%dT%H:%M:%S.%f+01:00", True)],
        *[('"%d.%m.%Y %H:%M:%S,%f"', True), ("%m/%d/%y %I:%M:%S.%f %p", True)],
        *[("[%H:%M:%S.%f %d/%m/%Y]", True), ("%d-%b-%Y %H:%M:%S.%f", True)],
        ("%Y/%m/%d,%H:%M:%S.%f", True),
    ],
)
def test_clock_times_and_dates_across_midnight(opened, form, dated):
    moments = [EVENING + timedelta(seconds=i / 200) for i in without(1000, (700, 800))]
    recording = opened(
        [m.strftime(form) for m in moments], "date,time" if ",%H" in form else "time"
    )
    assert (recording.sampling_rate, gaps(recording)) == (200, [[700, 800]])
    assert (recording.start_time.time(), recording.has_date) == (EVENING.time(), dated)
    assert not dated or recording.start_time == EVENING


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_dates_with_two_readings_make_no_gap_at_midnight(opened, form):
    moments = [EVENING + timedelta(days=2, seconds=i / 200) for i in range(1000)]
    recording = opened([m.strftime(f"{form} %H:%M:%S.%f") for m in moments])
    assert (recording.sampling_rate, gaps(recording)) == (200, [])


def test_a_spreadsheet_s_dates(opened):
    moments = [EVENING + timedelta(seconds=i // 200) for i in range(100, 1000)]
    assert opened([str(m).removesuffix(" 00:00:00") for m in moments]).sampling_rate == 200
    assert opened(45_355.5 + np.arange(900) / 200 / 86_400).sampling_rate == 200


def test_an_ambiguous_first_date_is_not_reported(opened):
    recording = opened([f"01/02/2024 10:00:{i / 200:06.3f}" for i in range(900)])
    assert (recording.start_time.hour, recording.has_date) == (10, False)


def test_a_change_of_zone_is_no_gap(opened):
    before = [f"2024-03-31T01:59:{58 + i / 200:.3f}+01:00" for i in range(400)]
    after = [f"2024-03-31T03:00:{i / 200:06.3f}+02:00" for i in range(400)]
    assert gaps(opened(before + after)) == []


def test_elapsed_time_is_no_time_of_day(opened):
    recording = opened([timedelta(seconds=86_399 + i / 200) for i in range(150)], "Elapsed")
    assert (recording.sampling_rate, recording.start_time) == (200, None)


def test_rows_without_a_time_keep_their_place(opened):
    times = ["" if i in (0, 5, 6, 899) else i / 360 for i in range(900)]
    recording = opened(times)
    assert (recording.sampling_rate, recording.length, gaps(recording)) == (360, 900, [])
    assert recording.warnings == ["4 rows with an empty or non-numeric time, kept in place"]


EVEN = np.arange(2000) / 250
BROKEN = {
    "time runs backwards in line 2002": np.r_[EVEN, EVEN],
    "time runs backwards in line 3": EVEN[::-1],
    "time jumps by .* days, which is implausible": np.r_[EVEN, EVEN + 1e12],
    "time jumps by 11.57 days": np.r_[EVEN, EVEN + 1e6],
    "the time in line 2002 is implausible": np.r_[EVEN, 1e308],
    "the sampling rate changes": np.r_[EVEN, 8 + EVEN * 1.2],
    "uneven|rate changes": np.r_[EVEN, 8 + EVEN[:1500] * 2],
}


@pytest.mark.parametrize("cause", BROKEN)
def test_a_broken_time_column_is_an_error_unless_the_rate_is_given(opened, cause):
    with pytest.raises(ReadError, match=f"({cause}).*--sampling-rate"):
        opened(BROKEN[cause])
    recording = opened(BROKEN[cause], rate=250)
    assert gaps(recording) == []
    assert "ignored the time column" in recording.warnings[0]


def test_a_long_gap_comes_in_small_chunks(opened):
    recording = opened(np.r_[EVEN, EVEN + 40_000])
    sizes = [len(chunk) for chunk in recording.chunks()]
    assert sum(sizes) == 40_008 * 250
    assert max(sizes) <= 1 << 20


def test_the_given_rate_wins_with_a_warning_and_keeps_the_gaps(opened):
    recording = opened(without(900, (300, 350)) / 250, rate=500)
    assert (recording.sampling_rate, gaps(recording)) == (500, [[300, 350]])
    assert "using 500 Hz as asked, but the time column gives 250 Hz" in recording.warnings


@pytest.mark.parametrize("wrap", [16, 256, 1 << 20])
def test_a_counter_shows_lost_rows(opened, wrap):
    assert gaps(opened(without(900, (300, 311)) % wrap, "nSeq", rate=250)) == [[300, 311]]


@pytest.mark.parametrize(
    ("line", "rate"),
    [
        *[("Sample Rate,513.625 hertz", 513.625), ("Abtastrate;513,625 Hz", 513.625)],
        *[("# Sampling Rate (Hz):= 1000.00", 1000), ("fs=360", 360), ("FS: 1,000 Hz", 1000)],
        *[("sampling_frequency,2 kHz", 2000), ("Sampling interval: 4 ms", 250)],
        *[("Interval=\t0.002 s", 500), ("sample_rate_hz,128", 128), ("Sample rate,360", 360)],
    ],
)
def test_the_rate_in_a_header_line(opened, line, rate):
    assert opened(range(99), "n", top=f"Heart rate,72\n{line}\n").sampling_rate == rate


@pytest.mark.parametrize("top", ["fs=500\n", "fs=250.5\nfs=249.5\n"])
def test_rates_that_disagree_ask_for_the_rate(opened, top):
    with pytest.raises(ReadError, match=r"header states.*--sampling-rate"):
        opened(EVEN, top=top)


def test_the_start_in_a_header_line(opened):
    top = "Born,1950-02-03 04:05:06\nRecorded Date,2021-12-17 12:58:58 +0800\n"
    assert opened(EVEN, top=top).start_time == datetime(2021, 12, 17, 12, 58, 58)
