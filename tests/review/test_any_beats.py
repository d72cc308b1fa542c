"""`review` takes any beats and any samples, and neither chunks nor threads change it."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pt_numba
from pt_numba import Beats, review
from pt_numba._beats import data_of
from pt_numba._review import batches, context, reading, review_source
from pt_numba._review.blocks import blocks
from tests.recordings import drawn_beats, with_ectopy

pytestmark = pytest.mark.filterwarnings("ignore::pt_numba.DetectionWarning")
RATE = 250
KINDS = ("N" * 14 + "V" + "N" * 9 + "S") * 6 + "NNN"


@dataclass
class Chunked:
    """A source that can be read once, and uses one array for all its chunks."""

    samples: np.ndarray
    sampling_rate: float
    size: int
    length = None

    def chunks(self):
        samples, self.samples, room = self.samples, None, self.samples[: self.size].copy()
        for at in range(0, len(samples), self.size):
            part = samples[at : at + self.size]
            room[: len(part)] = part
            yield room[: len(part)]


@pytest.fixture(scope="module")
def drawn():
    ecg = drawn_beats(KINDS, with_ectopy(KINDS), RATE)
    return ecg, pt_numba.detect(ecg, RATE)


def found(beats):
    return (data_of(beats) if isinstance(beats, pt_numba.Beats) else beats).table.columns()


def assert_sound(reviewed, beats):
    assert_array_equal(reviewed.peaks, beats.peaks)
    assert set(reviewed.labels) <= set("NSVQ")
    assert (np.diff(reviewed.times) > 0).all()
    assert (np.abs(reviewed.times - beats.times) < 0.2).all()
    assert ((reviewed.times >= 0) & (reviewed.times <= beats.length / beats.sampling_rate)).all()
    for name in ("quality", "p_wave"):
        assert ((found(reviewed)[name] >= 0) & (found(reviewed)[name] <= 1)).all()
    sizes = np.bincount(reviewed.families[reviewed.families >= 0])
    assert sizes.all()
    assert (np.diff(sizes) <= 0).all()
    assert len(reviewed.nn) == max(len(beats.peaks) - 1, 0)


@pytest.mark.parametrize("size", [1, 7, 100, 1000])
def test_blocks_hold_each_beat_once_with_its_margins(size):
    samples, peaks, seen = np.arange(333)[:, None], np.array([0, 49, 50, 170, 332]), []
    for block, start, beats in blocks(Chunked(samples, 1, size), peaks, 50, 20):
        assert_array_equal(block, samples[start : start + len(block)])
        for peak in peaks[beats]:
            assert start <= max(peak - 20, 0)
            assert start + len(block) > min(peak + 20, 332)
            seen.append(peak)
    assert seen == peaks.tolist()


@pytest.mark.parametrize(("size", "threads"), [(333, 1), (20_000, 2), (10**6, 3)])
def test_chunks_and_threads_change_nothing(real_ecg, monkeypatch, size, threads):
    leads = np.column_stack([real_ecg[0], np.roll(real_ecg[0], 3) ** 2])
    leads[20_000:31_000], leads[50_000:52_000, 0] = np.nan, 1.0
    beats = pt_numba.detect(leads, 360)
    monkeypatch.setattr(batches, "_BLOCK_SAMPLES", 1)
    for module in (batches, reading):
        monkeypatch.setattr(module, "BATCH_BEATS", 70)
    wanted = review(leads, beats, threads=1)
    assert_sound(wanted, beats)
    assert {"N", "V"} <= set(wanted.labels)
    np.testing.assert_equal(
        found(review_source(Chunked(leads, 360, size), data_of(beats), threads=threads)),
        found(wanted),
    )


def test_pieces_change_nothing(real_ecg, monkeypatch):
    ecg = np.concatenate(
        [np.roll(real_ecg[0], 777 * k) for k in range(4_000_000 // len(real_ecg[0]))]
    )
    beats = pt_numba.detect(ecg, 360)
    assert len(beats.peaks) > 2 * context._OVERLAP + 2048
    wanted = review(ecg, beats)
    monkeypatch.setattr(context, "_PIECE", 1024)
    np.testing.assert_equal(found(review(ecg, beats)), found(wanted))


@pytest.mark.parametrize(
    "changed",
    [
        lambda ecg: -ecg * 1e-200,
        lambda ecg: ecg * 1e200,
        lambda ecg: (ecg * 1e15).astype(np.float32),
        lambda ecg: np.rint(ecg * 1000).astype(np.int16),
        lambda ecg: np.rint(ecg * 1000).astype(np.int64) + 2**60,
        lambda ecg: np.ma.masked_array(ecg + 5, np.arange(len(ecg)) == 40),
        lambda ecg: ecg.tolist(),
        lambda ecg: np.column_stack([np.full_like(ecg, np.nan), 0 * ecg, ecg]),
        lambda ecg: np.column_stack([np.random.default_rng(0).normal(0, 50, len(ecg)), ecg]),
    ],
)
def test_unit_polarity_type_and_useless_leads_change_nothing(drawn, changed):
    ecg, beats = drawn
    wanted, got = review(ecg, beats), review(changed(ecg), beats)
    assert "".join(got.labels) == KINDS
    assert_array_equal(got.families, wanted.families)
    assert_allclose(got.times, wanted.times, atol=5e-4, rtol=0)
    assert_allclose(got.quality, wanted.quality, atol=0.05)


@pytest.mark.parametrize("seed", range(40))
def test_any_marks_on_any_signal_get_a_sound_review(drawn, seed):
    rng = np.random.default_rng(seed)
    length = int(rng.choice([0, 1, 9, 300, 3000, len(drawn[0])]))
    rate = float(rng.choice([50, 99, 128, 200, 201, 250, 311, 1000, 20_000]))
    choices = [
        drawn[0][:length],
        rng.normal(size=length),
        np.zeros(length),
        np.full(length, np.nan),
    ]
    ecg = np.column_stack([choices[k] for k in rng.integers(4, size=rng.integers(1, 4))])
    ecg[length // 3 : length // 2] *= rng.choice([1, np.nan, 1e9])
    peaks = rng.integers(length + 1, size=rng.choice([0, 1, 2, 5, 200]) if length > 999 else 0)
    peaks = np.unique([*peaks, *[0, length][: rng.integers(3)]])
    beats = Beats(peaks, [[0, length // 4]] * rng.integers(2), rate, length)
    assert_sound(review(ecg, beats), beats)


def test_a_beat_in_unusable_time_is_unclassified_and_has_no_quality(drawn):
    ecg, beats = drawn
    reviewed = review(ecg, replace(beats, unusable=[[beats.peaks[30], beats.peaks[34]]]))
    assert "".join(reviewed.labels[30:34]) == "QQQQ"
    assert (reviewed.quality[30:34] == 0).all()
    assert (reviewed.families[30:34] == -1).all()
    assert (np.delete(reviewed.quality, slice(30, 34)) > 0.8).all()


def test_given_labels_stay_only_if_asked_and_empty_ones_are_filled_in(drawn):
    ecg, beats = drawn
    given = replace(beats, labels=["V", "S", "Q", *[""] * (len(KINDS) - 3)])
    assert "".join(review(ecg, given, keep_labels=True).labels) == "VSQ" + KINDS[3:]
    assert "".join(review(ecg, given).labels) == KINDS
    assert "".join(review(ecg, beats, keep_labels=True).labels) == KINDS
    assert (given.labels[3], given.quality) == ("", None)


def test_an_ecg_that_does_not_fit_the_beats_is_refused(drawn):
    ecg, beats = drawn
    for wrong in (ecg[:-1], ecg[:900], ecg[:0], np.tile(ecg, 2)):
        with pytest.raises(ValueError, match=f"has {len(wrong):,} samples, but the beats belong"):
            review(wrong, beats)
    with pytest.raises(ValueError, match="sampled at 360 Hz, but the beats were found at 250"):
        review_source(Chunked(ecg[:, None], 360, 999), data_of(beats))
    with pytest.raises(TypeError, match="beats must be a Beats, got ndarray"):
        review(ecg, beats.peaks)
    with pytest.raises(TypeError, match="keep_labels must be True or False"):
        review(ecg, beats, keep_labels="no")
