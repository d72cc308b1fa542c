"""However a recording is cut or shared among threads, the result is that of one call."""

import tracemalloc

import numpy as np
import pytest

import pt_numba
from pt_numba._data.spans import overlaps
from pt_numba._detect import stream
from pt_numba._detect.plan import grid_for
from pt_numba._detect.settings import make_settings
from tests.recordings import assert_same, heartbeats, hostile_case, pushed, random_chunks, steady

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
both_rules = pytest.mark.parametrize("rules", ["holter", "paper"])


@pytest.fixture
def shorten_blocks(monkeypatch):
    """A function that makes blocks as short as they can be, so that there are many seams."""

    def shorten():
        monkeypatch.setattr(stream, "BLOCK_SAMPLES", 1)

    return shorten


def in_chunks_of(size, samples):
    return (samples[at : at + size] for at in range(0, len(samples), size))


@both_rules
@pytest.mark.parametrize("seed", range(40))
def test_any_chunking_gives_the_result_of_one_call(real_ecg, seed, rules):
    ecg, rate, options = hostile_case(seed, real_ecg)
    whole = pt_numba.detect(ecg, rate, rules=rules, **options)
    assert_same(*pushed(random_chunks(seed, ecg), rate, rules=rules, **options), whole)


@both_rules
def test_peaks_and_spans_are_in_order_and_no_peak_is_in_a_span(real_ecg, rules):
    for seed in range(200):
        ecg, rate, options = hostile_case(seed, real_ecg)
        beats = pt_numba.detect(ecg, rate, rules=rules, **options)
        for edges in (beats.peaks, beats.unusable.ravel()):
            assert (np.diff([-1, *edges, len(ecg) + 1]) > 0).all(), seed
        assert not overlaps(beats.unusable, beats.peaks, beats.peaks + 1).any(), seed


@both_rules
@pytest.mark.parametrize("seed", range(100, 125))
def test_block_length_and_threads_change_nothing(real_ecg, shorten_blocks, seed, rules):
    ecg, rate, options = hostile_case(seed, real_ecg)
    ecg = np.tile(ecg, (3, 1))
    whole = pt_numba.detect(ecg, rate, rules=rules, threads=1, **options)
    shorten_blocks()
    for threads in (1, 2, 7, None):
        beats = pt_numba.detect(ecg, rate, rules=rules, threads=threads, **options)
        assert_same(beats.peaks, beats.unusable, whole)
    assert_same(*pushed(np.array_split(ecg, 2), rate, rules=rules, threads=3, **options), whole)


@both_rules
@pytest.mark.parametrize("leads", [1, 2])
def test_one_sample_at_a_time(real_ecg, rules, leads):
    ecg = np.column_stack([real_ecg[0][: 40 * 360 : 3], -real_ecg[0][1 : 40 * 360 : 3]])[:, :leads]
    ecg[1000:1003, 0], ecg[2000:2200], ecg[3000:3300, 0] = np.nan, 0.5, np.inf
    whole = pt_numba.detect(ecg, 120, rules=rules)
    assert len(whole.peaks) > 40
    assert len(whole.unusable) > 0
    assert_same(*pushed(in_chunks_of(1, ecg), 120, rules=rules), whole)


@both_rules
@pytest.mark.parametrize("damage", ["missing", "flat", "noise"])
def test_damage_that_starts_or_ends_at_a_seam(real_ecg, shorten_blocks, rules, damage):
    signal, rate = real_ecg
    settings = make_settings(rate, "human", rules, {})
    shorten_blocks()
    grid = grid_for(settings)
    first_stop = stream.block_length(grid)
    core = stream.Stream(settings, 1, signal[:, None])
    core.feed(signal[:first_stop, None], final=False)
    noise = np.random.default_rng(0).normal(0, 2, 6 * rate)
    fill = {"missing": np.full(400, np.nan), "flat": np.ones(400), "noise": noise}[damage]
    for seam in (first_stop, core._origin):
        for shift in (-len(fill) - 1, -len(fill), -361, -359, -200, -1, 0, 1, grid.group):
            ecg = signal[: 2 * first_stop].copy()
            ecg[seam + shift : seam + shift + len(fill)] = fill
            beats = pt_numba.detect(ecg, rate, rules=rules)
            assert_same(*pushed(in_chunks_of(5003, ecg), rate, rules=rules), beats)


def test_the_caller_may_reuse_its_buffer(real_ecg):
    signal, rate = real_ecg

    def refills(buffer):
        for chunk in in_chunks_of(len(buffer), signal):
            buffer[:] = chunk
            yield buffer

    for size in (40, 36_000):
        assert_same(*pushed(refills(np.empty(size)), rate), pt_numba.detect(signal, rate))


@both_rules
@pytest.mark.parametrize("content", ["ecg", "two leads", "missing", "flat", "noise"])
def test_memory_does_not_grow_with_the_recording(real_ecg, rules, content):
    signal, rate = real_ecg
    chunk = {
        "ecg": signal,
        "two leads": np.column_stack([signal, np.zeros(len(signal))]),
        "missing": np.full(len(signal), np.nan),
        "flat": np.zeros(len(signal)),
        "noise": np.random.default_rng(0).normal(size=len(signal)),
    }[content]
    detector = pt_numba.Detector(rate, rules=rules, threads=1)
    detector.push(chunk)

    def held_after(pushes):
        for _ in range(pushes):
            detector.push(chunk)
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        # A block's start moves on in whole stretches, so what is held goes up and down.
        early = max(held_after(1) for _ in range(10))
        late = held_after(100)
    finally:
        tracemalloc.stop()
    assert late - early < 64_000  # keeping only the beats' samples would take 400 kB


def delays(ecg, rate, **options):
    """The peaks that `push` returned, and the seconds of signal that each had to wait for."""
    detector, size = pt_numba.Detector(rate, **options), max(round(rate / 50), 1)
    peaks, waits = [], []
    for stop in range(size, len(ecg) + 1, size):
        found = detector.push(ecg[stop - size : stop])
        peaks.extend(found)
        waits.extend((stop - found) / rate)
    return np.array(peaks), np.array(waits), (stop - detector.finish()) / rate


@pytest.mark.parametrize("rate", [50, 100, 128, 200, 360, 1000])
def test_the_papers_rules_report_an_ordinary_beat_within_half_a_second(rate):
    ecg, truth = steady(20, rate)
    peaks, waits, _ = delays(ecg, rate, rules="paper")
    assert len(peaks) >= len(truth) - 1
    assert waits[peaks > 2 * rate].max() <= 0.5  # the first two seconds are for learning


@pytest.mark.parametrize("leads", [1, 3])
@pytest.mark.parametrize("rate", [50, 250])
def test_the_default_rules_never_wait_more_than_ten_seconds(leads, rate):
    rng = np.random.default_rng(leads)
    # Weak beats before pauses stay undecided longest; noise, flat lines and gaps add their waits.
    times = np.cumsum(rng.choice([0.8, 0.8, 0.8, 0.5, 2.4, 6.0], 50))
    heights = rng.choice([1.0, 1.0, 0.3], len(times))
    ecg = np.column_stack(
        [heartbeats(times, times[-1] + 12, rate, heights, 0.02, seed) for seed in range(leads)]
    )
    for lead in ecg.T:
        for start in rng.integers(0, len(ecg) - 8 * rate, 3):
            lead[start : start + 8 * rate] += rng.normal(0, 1, 8 * rate)
        for start in rng.integers(0, len(ecg), 12):
            lead[start : start + round(0.95 * rate)] = rng.choice([0.0, np.nan])
    peaks, waits, left_waiting = delays(ecg, rate)
    assert len(peaks) > 15
    assert max([*waits, *left_waiting]) <= 10


@pytest.mark.parametrize("samples", [0, 3600])
def test_a_finished_detector_refuses_more(real_ecg, samples):
    detector = pt_numba.Detector(360)
    detector.push(real_ecg[0][:samples])
    detector.finish()
    for use in (detector.finish, lambda: detector.push([0.0]), lambda: detector.push([])):
        with pytest.raises(ValueError, match="finished its recording: make a new one"):
            use()


@pytest.mark.parametrize(
    ("chunk", "error"),
    [
        (["a", "b"], TypeError),
        ([1.0, None, "x"], TypeError),
        (np.zeros((500, 2)), ValueError),
        (np.zeros((1, 500)), ValueError),
        (np.zeros((5, 1, 1)), ValueError),
        (1.0, ValueError),
    ],
)
def test_a_refused_chunk_loses_nothing(real_ecg, chunk, error):
    signal, rate = real_ecg
    detector = pt_numba.Detector(rate)
    before = detector.push(signal[:10_001])
    with pytest.raises(error, match="chunk"):
        detector.push(chunk)
    peaks = np.concatenate([before, detector.push(signal[10_001:]), detector.finish()])
    assert_same(peaks, detector.unusable, pt_numba.detect(signal, rate))


def test_a_detector_that_was_interrupted_says_so(real_ecg, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    detector = pt_numba.Detector(360)
    with monkeypatch.context() as patch:
        patch.setattr(stream, "read", interrupt)
        with pytest.raises(KeyboardInterrupt):
            detector.push(real_ecg[0])
    with pytest.raises(ValueError, match="interrupted"):
        detector.push(real_ecg[0])


def test_changing_the_returned_spans_does_not_change_the_detector(real_ecg):
    ecg = real_ecg[0].copy()
    ecg[1000:2000] = np.nan
    detector = pt_numba.Detector(360)
    detector.push(ecg)
    detector.unusable[:] = 0
    assert detector.unusable[0].tolist() == [1000, 2000]
