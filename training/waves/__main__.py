"""Train the marker of waves from the databases in PT_NUMBA_DATA, and write its weights."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pt_numba._waves.marking import WEIGHTS_FILE

from ..command import Example, train
from .examples import example
from .strips import material


def _fit(examples: list[Example], rounds: int, seed: int) -> dict[str, NDArray[Any]]:
    from .fitting import fit  # imports PyTorch

    features, frames = map(np.concatenate, zip(*examples, strict=True))
    return fit(features, frames, rounds, seed).for_kernels()


if __name__ == "__main__":
    file = f"../_waves/{WEIGHTS_FILE}"
    train("training.waves", __doc__, example, _fit, file, 36_000, 22_000, material)
