"""Train the second opinion from the databases in PT_NUMBA_DATA, and write the package's weights."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pt_numba._detect.network import WEIGHTS_FILE

from .command import Example, train
from .examples import example


def _fit(examples: list[Example], rounds: int, seed: int) -> dict[str, NDArray[Any]]:
    from .fitting import fit  # imports PyTorch

    steps, answers = zip(*examples, strict=True)
    return fit(np.array(steps), np.array(answers, np.float16), rounds, seed).for_kernels()


if __name__ == "__main__":
    train("training", __doc__, example, _fit, WEIGHTS_FILE, examples=120_000, rounds=60_000)
