"""What the training commands share: the options, and drawing examples on two cores."""

import argparse
import sys
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

import pt_numba._detect
from groundtruth.datasets import data_folder

from .clip import Random
from .corpus import read_corpus

Example = tuple[NDArray[Any], NDArray[Any]]  # what the network is given, and the answers
Draw = Callable[[Random, Any], Example]  # from what a `Read` gives
Read = Callable[[Path], Any]
Fit = Callable[[list[Example], int, int], Mapping[str, NDArray[Any]]]

_SHARD = 100  # examples drawn from one seed, whichever process does it


@cache
def _material(read: Read, root: Path) -> Any:
    return read(root)


def _shard(draw: Draw, read: Read, root: Path, seed: int, number: int) -> list[Example]:
    rng = np.random.default_rng([seed, number])
    return [draw(rng, _material(read, root)) for _ in range(_SHARD)]


def draw_examples(
    draw: Draw, root: Path, count: int, seed: int, read: Read = read_corpus
) -> list[Example]:
    """About `count` of them."""
    numbers = range(max(count // _SHARD, 1))
    with ProcessPoolExecutor(2) as pool:
        shards = pool.map(partial(_shard, draw, read, root, seed), numbers)
        return [
            one
            for shard in tqdm(shards, "drawing examples", len(numbers), disable=None)
            for one in shard
        ]


def train(
    name: str,
    about: str | None,
    draw: Draw,
    fit: Fit,
    file: str,
    examples: int,
    rounds: int,
    read: Read = read_corpus,
) -> None:
    """Run `python -m NAME`, which replaces the package's weights in `file`."""
    parser = argparse.ArgumentParser(prog=f"python -m {name}", description=about)
    for option, default in (("--seed", 0), ("--examples", examples), ("--rounds", rounds)):
        parser.add_argument(option, type=int, default=default, help=f"default: {default}")
    weights = Path(pt_numba._detect.__file__).parent / file
    parser.add_argument("--out", type=Path, default=weights, help="write the weights here instead")
    arguments = parser.parse_args()
    try:
        if find_spec("torch") is None:
            raise ValueError('PyTorch is missing. Install it with: pip install -e ".[train]"')
        drawn = draw_examples(draw, data_folder(), arguments.examples, arguments.seed, read)
        np.savez_compressed(arguments.out, **fit(drawn, arguments.rounds, arguments.seed))
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")
