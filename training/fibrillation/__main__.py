"""Fit what tells atrial fibrillation to the databases in PT_NUMBA_DATA, and write the weights."""

import argparse
import sys

import numpy as np

from groundtruth.datasets import data_folder
from pt_numba._rhythm.fibrillation.timing import TIMING_WEIGHTS
from pt_numba._rhythm.fibrillation.waves import WAVE_WEIGHTS

from . import waves


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m training.fibrillation", description=__doc__)
    for option, default in (("--seed", 0), ("--rounds", 16_000)):
        parser.add_argument(option, type=int, default=default, help=f"default: {default}")
    parser.add_argument(
        "--waves-only",
        action="store_true",
        help="keep the network of the intervals, which a change to the review does not outdate",
    )
    arguments = parser.parse_args()
    try:
        if not arguments.waves_only:
            from . import timing  # imports PyTorch

            np.savez(TIMING_WEIGHTS, *timing.fit(data_folder(), arguments.rounds, arguments.seed))
        np.savez(WAVE_WEIGHTS, *waves.fit(data_folder(), arguments.seed))
    except (ImportError, OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
