"""Train the labeller from the databases in PT_NUMBA_DATA, and write the package's weights."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pt_numba._detect.label_plan import LABEL_WEIGHTS_FILE

from ..command import Example, train
from .examples import example


def _fit(examples: list[Example], rounds: int, seed: int) -> dict[str, NDArray[Any]]:
    from .fitting import fit  # imports PyTorch

    features, answers = map(np.concatenate, zip(*examples, strict=True))
    return fit(features, answers, rounds, seed).for_kernels()


if __name__ == "__main__":
    train(
        "training.labels", __doc__, example, _fit, LABEL_WEIGHTS_FILE, examples=6000, rounds=40_000
    )
