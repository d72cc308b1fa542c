"""Compiling all kernels, on all cores. `python -m` this with a folder to prebuild them in it."""

import importlib
import multiprocessing
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

from .._data.options import available_cores
from . import store
from .cpu import Level, levels
from .kernel import Kernel

_MOST_WORKERS = 4  # each takes half a gigabyte, and the largest kernel a quarter of the time


@cache
def all_kernels() -> dict[str, Kernel]:
    """Every kernel of the package, by name."""
    package = Path(__file__).parents[1]
    found: dict[str, Kernel] = {}
    for file in sorted((package / "_kernels").rglob("[a-z]*.py")):
        name = ".".join(file.relative_to(package.parent).with_suffix("").parts)
        for value in vars(importlib.import_module(name)).values():
            members = value.values() if isinstance(value, dict) else [value]
            found |= {member.name: member for member in members if isinstance(member, Kernel)}
    return found


def _build(name: str, wanted: Sequence[Level], checked: bool, folders: list[Path]) -> None:
    kernel = all_kernels()[name]
    for level, code in zip(wanted, kernel.compile(wanted, checked), strict=True):
        if not store.save(kernel.file_name(level, checked), code, folders):
            raise OSError(f"compiled kernels cannot be saved in {folders[0]}")


def build(names: Iterable[str], wanted: Sequence[Level], checked: bool, into: list[Path]) -> None:
    """Compile kernels for some levels, into the first of the folders that takes them."""
    workers = min(available_cores(), _MOST_WORKERS)
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(partial(_build, wanted=wanted, checked=checked, folders=into), names))


if __name__ == "__main__":
    build(all_kernels(), levels(), checked=False, into=[Path(sys.argv[1])])
