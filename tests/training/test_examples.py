"""What the network may learn from. Fitting itself needs PyTorch, and is not run here."""

import numpy as np
import pytest

from groundtruth.datasets import FIRST_TEST_MOTION, load
from groundtruth.splits import FITTED, fitted_records
from training.clip import RATE
from training.corpus import read_corpus
from training.examples import example
from training.labels.examples import example as labelled
from training.labels.review.examples import example as reviewed

TEST_HALF = "100 103 105 107 111 113 117 121 123 200 202 210 212 213 214 217 219 221 222 228"


@pytest.fixture(scope="module")
def corpus(data_dir):
    return read_corpus(data_dir)


def test_nothing_held_out_is_fitted_on(data_dir, corpus):
    assert not {*TEST_HALF.split(), "231", "232", "233", "234"} & {*fitted_records("mitdb")}
    in_motion = {record.name.removeprefix("sel") for record in load("motion", data_dir)}
    fitted = {
        name.removeprefix("sel") for folder in ("qtdb", "svdb") for name in fitted_records(folder)
    }
    assert not in_motion & fitted
    assert set(corpus.recordings) == set(FITTED)
    assert max(map(len, corpus.motion)) <= np.ceil(FIRST_TEST_MOTION * RATE / 360)


def test_a_seed_gives_the_same_examples_and_every_answer_occurs(corpus):
    def draw():
        rng = np.random.default_rng(1)
        return [
            np.array(part) for part in zip(*(example(rng, corpus) for _ in range(100)), strict=True)
        ]

    (steps, answers), (again, _) = draw(), draw()
    np.testing.assert_array_equal(steps, again)
    assert np.isfinite(steps).all()
    assert (
        (np.nanmean(answers, axis=(0, 2)) > 0.01) & (np.nanmean(answers, axis=(0, 2)) < 0.4)
    ).all()


def test_a_seed_gives_the_same_examples_for_the_labeller_and_every_class_occurs(corpus):
    def draw():
        rng = np.random.default_rng(1)
        return map(np.concatenate, zip(*(labelled(rng, corpus) for _ in range(25)), strict=True))

    (features, answers), (again, _) = draw(), draw()
    np.testing.assert_array_equal(features, again)
    assert np.abs(features).max() <= 2
    assert set(answers.ravel()) == {-1, 0, 1, 2, 3}


def test_a_seed_gives_the_same_examples_for_the_review_and_every_class_occurs(corpus):
    def draw():
        rng = np.random.default_rng(1)
        return map(np.concatenate, zip(*(reviewed(rng, corpus) for _ in range(12)), strict=True))

    (features, answers), (again, _) = draw(), draw()
    np.testing.assert_array_equal(features, again)
    assert len(features) == len(answers)
    assert set(answers) == {-1, 0, 1, 2, 3}
