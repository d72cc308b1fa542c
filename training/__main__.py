"""Train the network from the databases in PT_NUMBA_DATA, and write the package's weights."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from groundtruth.datasets import data_folder
from pt_numba._core import network

from .corpus import read_corpus
from .examples import example

_SHARD = 100  # examples drawn from one seed, whichever process does it
_corpus = cache(read_corpus)


def _shard(root: Path, seed: int, number: int) -> tuple[NDArray[np.float32], NDArray[np.float16]]:
    rng = np.random.default_rng([seed, number])
    steps, answers = zip(*(example(rng, _corpus(root)) for _ in range(_SHARD)), strict=True)
    return np.array(steps), np.array(answers, np.float16)


def draw_examples(root: Path, count: int, seed: int) -> list[NDArray[np.floating]]:
    """The steps and the answers of about `count` examples."""
    numbers = range(max(count // _SHARD, 1))
    with ProcessPoolExecutor(2) as pool:
        drawn = pool.map(partial(_shard, root, seed), numbers)
        shards = list(tqdm(drawn, "drawing examples", len(numbers), disable=None))
    return [np.concatenate(part) for part in zip(*shards, strict=True)]


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="default: 0")
    parser.add_argument("--examples", type=int, default=120_000, help="default: 120000")
    parser.add_argument("--rounds", type=int, default=60_000, help="default: 60000")
    default = Path(network.__file__).with_name(network.WEIGHTS_FILE)
    parser.add_argument("--out", type=Path, default=default, help="write the weights here instead")
    arguments = parser.parse_args()
    try:
        from .fitting import fit

        steps, answers = draw_examples(data_folder(), arguments.examples, arguments.seed)
        weights = fit(steps, answers, arguments.rounds, arguments.seed).for_kernels()
        np.savez(arguments.out, **weights)
    except ImportError as error:
        sys.exit(f'{parser.prog}: {error}. Install it with: pip install -e ".[train]"')
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
