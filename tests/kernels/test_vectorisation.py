"""The filters that `detect` runs are compiled to vector instructions."""

import platform
import re

import pytest

from pt_numba._data.arrays import Doubles1D, Floats1D, Floats2D
from pt_numba._jit import kernel
from pt_numba._jit.compiler import optimised, whole_module
from pt_numba._jit.cpu import levels, target_machine
from pt_numba._kernels import filters
from pt_numba._kernels.plan import Plans

# Additions, subtractions and multiplications of floats: (vector, scalar).
X86 = r"\bv?(?:add|sub|mul)p[sd]\s", r"\bv?(?:add|sub|mul)s[sd]\s"
ARM = r"\bf(?:add|sub|mul)(?:\s+v\d+)?\.(?:4s|2d)\b", r"\bf(?:add|sub|mul)\s+[sd]\d"
PATTERNS = {"x86_64": X86, "amd64": X86, "aarch64": ARM, "arm64": ARM}.get(
    platform.machine().lower()
)
pytestmark = pytest.mark.skipif(PATTERNS is None, reason="knows x86 and ARM instructions only")


def arithmetic(function, level):
    """Count the vector and the scalar instructions."""
    machine = target_machine(level)
    module = whole_module(function, kernel(function).parameters, "entry", checked=False)
    listing = machine.emit_assembly(optimised(module, level))
    return [len(re.findall(pattern, listing)) for pattern in PATTERNS]


def summarise(
    steps: Floats1D, plans: Plans, scratch: Floats1D, squares: Doubles1D, cells: Floats2D
):
    filters.summarise(steps, 0, plans[0], scratch, squares, cells, (steps, 0, 0))


@pytest.mark.parametrize("level", levels(), ids=lambda level: level.name)
def test_the_filters_are_vector_code(level):
    vector, scalar = arithmetic(summarise, level)
    assert vector >= 15  # one step of the five filters takes at least this many
    assert scalar == 0


def running_sum(x: Floats1D, y: Floats1D):
    for n in range(6, len(x)):
        y[n] = y[n - 1] + x[n] - x[n - 6]


def test_a_recursion_along_time_would_not_pass():
    vector, scalar = arithmetic(running_sum, levels()[0])
    assert vector == 0
    assert scalar > 0
