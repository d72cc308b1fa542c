"""Sets of spans, against the same sets as masks of samples."""

import numpy as np
import pytest

from pt_numba import Beats
from pt_numba._data.spans import SpanLog, intersection, overlaps, union

LENGTH = 80
seeds = pytest.mark.parametrize("seed", range(4))


def random_spans(rng, least=0):
    starts = rng.integers(0, LENGTH - 12, rng.integers(least, 10))
    return np.column_stack([starts, starts + rng.integers(1, 12, len(starts))])


def as_mask(spans):
    mask = np.zeros(LENGTH, bool)
    for start, stop in spans:
        mask[start:stop] = True
    return mask


def as_spans(mask):
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


@seeds
def test_union(seed):
    rng = np.random.default_rng(seed)
    for spans in (random_spans(rng) for _ in range(100)):
        np.testing.assert_array_equal(union(spans), as_spans(as_mask(spans)), strict=True)


@seeds
def test_intersection(seed):
    rng = np.random.default_rng(seed)
    for _ in range(100):
        masks = [as_mask(random_spans(rng)) for _ in range(rng.integers(1, 4))]
        found = intersection([as_spans(mask) for mask in masks])
        np.testing.assert_array_equal(found, as_spans(np.all(masks, axis=0)), strict=True)


@seeds
def test_overlaps(seed):
    rng = np.random.default_rng(seed)
    for _ in range(100):
        mask, others = as_mask(random_spans(rng)), random_spans(rng)
        expected = [mask[start:stop].any() for start, stop in others]
        assert overlaps(as_spans(mask), *others.T).tolist() == expected


@seeds
def test_a_log_holds_the_union_of_what_was_added(seed):
    rng = np.random.default_rng(seed)
    for _ in range(30):
        log, mask = SpanLog(), np.zeros(LENGTH, bool)
        for _ in range(8):
            spans, sample = random_spans(rng, least=1)[:2], rng.integers(LENGTH)
            log.add(spans)
            mask |= as_mask(spans)
            expected = as_spans(mask)
            np.testing.assert_array_equal(log.since(0), expected)
            np.testing.assert_array_equal(log.since(sample), expected[expected[:, 1] >= sample])


def test_an_interval_across_an_unusable_span_is_nan():
    beats = Beats(np.array([0, 100, 300, 350, 500]), np.array([[150, 151], [351, 500]]), 100.0, 600)
    np.testing.assert_array_equal(beats.rr, [1.0, np.nan, 0.5, np.nan])


@pytest.mark.parametrize("peaks", [[], [5]])
def test_fewer_than_two_beats_have_no_interval(peaks):
    assert Beats(np.array(peaks, np.int64), np.empty((0, 2), np.int64), 100.0, 9).rr.shape == (0,)
