"""Train the review's network from the databases in PT_NUMBA_DATA, and write its weights."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pt_numba._review.context import REVIEW_WEIGHTS_FILE

from ...command import Example, train
from .examples import example


def _fit(examples: list[Example], rounds: int, seed: int) -> dict[str, NDArray[Any]]:
    from .fitting import fit  # imports PyTorch

    features, answers = map(np.concatenate, zip(*examples, strict=True))
    return fit(features, answers, rounds, seed).for_kernels()


if __name__ == "__main__":
    train("training.labels.review", __doc__, example, _fit, REVIEW_WEIGHTS_FILE, 3900, 20_000)
