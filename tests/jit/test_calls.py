"""What a kernel's entry point accepts, refuses and returns."""

import sys
import threading
from typing import Annotated

import numpy as np
import pytest

from pt_numba._data.arrays import Array, Doubles1D, Floats2D, Ints1D, Layout
from pt_numba._jit import cpu, helper, kernel, kernel_per_sample_type
from pt_numba._jit.compiler import lowering, subroutine

PAIR = np.dtype([("count", "i8"), ("size", "f4")], align=True)


@kernel
def mixed(rows: Floats2D, pairs: Annotated[Array, Layout(PAIR)], n: int, x: float, flag: bool):
    pairs[0].count += n
    return rows.shape[0], rows[1, 2] * x, flag


def arguments(**changed):
    rows = np.arange(6, dtype=np.float32).reshape(2, 3)
    return (
        {"rows": rows, "pairs": np.zeros(1, PAIR), "n": 2**40, "x": 0.5, "flag": True} | changed
    ).values()


def test_numbers_go_in_and_out_and_arrays_are_shared():
    pairs = np.zeros(1, np.dtype(PAIR.descr[:2], align=True))  # equal, but another object
    assert mixed(*arguments(pairs=pairs)) == (2, 2.5, 1)
    assert mixed(*arguments(pairs=pairs, n=np.int32(-1), x=2, flag=np.False_)) == (2, 10.0, 0)
    assert pairs["count"] == 2**40 - 1


@pytest.mark.parametrize(
    "rows",
    [
        np.zeros((2, 3)),
        np.zeros((2, 3), ">f4"),
        np.zeros(6, np.float32),
        np.zeros((3, 2), np.float32).T,
        np.zeros((2, 6), np.float32)[:, ::2],
        np.frombuffer(bytes(24), np.float32).reshape(2, 3),
        np.zeros(25, np.uint8)[1:].view(np.float32).reshape(2, 3),
        [[0.0] * 3] * 2,
        None,
    ],
)
def test_an_array_of_another_type_or_layout_is_refused(rows):
    with pytest.raises(
        TypeError, match=r"mixed: rows must be .* C-contiguous 2-d array of float32"
    ):
        mixed(*arguments(rows=rows))


@pytest.mark.parametrize(
    ("changed", "error"),
    [
        ({"pairs": np.zeros(1, [("count", "i4"), ("size", "f4")])}, TypeError),
        ({"n": 1.5}, TypeError),
        ({"n": 2**63}, OverflowError),
        ({"x": "1"}, TypeError),
        ({"flag": np.ones(2)}, ValueError),
    ],
)
def test_other_wrong_arguments_are_refused(changed, error):
    with pytest.raises(error):
        mixed(*arguments(**changed))


def test_the_number_of_arguments_is_checked():
    with pytest.raises(TypeError, match="takes 5 arguments"):
        mixed(*list(arguments())[:4])


def test_a_call_leaks_no_reference():
    given = list(arguments())
    mixed(*given)
    before = [sys.getrefcount(value) for value in given[:2]]
    results = [mixed(*given) for _ in range(100)]
    assert [sys.getrefcount(value) for value in given[:2]] == before
    assert sys.getrefcount(results[-1]) == sys.getrefcount([(given, 1)][0]) + 1


def _second(samples):
    return samples[1]


@pytest.mark.parametrize("dtype", [np.float64, np.int16])
def test_samples_may_be_read_only_and_strided(dtype):
    samples = np.arange(10, dtype=dtype)
    samples.flags.writeable = False
    second = kernel_per_sample_type(_second)[samples.dtype]
    assert [second(samples), second(samples[::3]), second(samples[::-2])] == [1, 3, 7]


@kernel
def count_up(counts: Ints1D, spare: Ints1D, rounds: int):
    for _ in range(rounds):
        counts[0] += 1
        spare[0] = counts[0] * spare[0] + 1  # may be the same memory, so each count is stored


def test_python_runs_while_a_kernel_does():
    counts, rounds, seen = np.zeros(1, np.int64), 2**28, set()
    thread = threading.Thread(target=count_up, args=(counts, np.zeros(1, np.int64), rounds))
    thread.start()
    while thread.is_alive():
        seen.add(0 < counts[0] < rounds)
    assert True in seen


def test_a_parameter_without_its_type_is_refused():
    with pytest.raises(TypeError, match="_second: annotate samples"):
        kernel(_second)


@helper
def first_of(values):
    return values[0]


def doubled(values: Doubles1D):
    return 2 * first_of(values)


def allocating(size: int):
    return np.ones(size).sum()


def test_a_failure_of_numbas_private_compiler_only_costs_time(monkeypatch, own_cache):
    monkeypatch.setattr(lowering._Mode, "as_subroutines", True)
    monkeypatch.setattr(subroutine, "_lower", lambda *_: {}[0])
    assert kernel(doubled)(np.array([21.0])) == 42
    assert not lowering._Mode.as_subroutines


def test_a_kernel_that_needs_numbas_runtime_is_never_stored(monkeypatch, own_cache):
    monkeypatch.setattr(lowering._Mode, "as_subroutines", True)
    with pytest.raises(TypeError, match="cannot use Numba's runtime"):
        kernel(allocating)(3)
    assert not list(own_cache.rglob("*.code"))


def test_a_level_that_is_unknown_or_too_high_is_refused(monkeypatch):
    monkeypatch.setenv("PT_NUMBA_CPU", "pentium")
    with pytest.raises(ValueError, match=r"PT_NUMBA_CPU must be one of .*, got 'pentium'"):
        cpu.chosen_level.__wrapped__()
    future = cpu.Level("pentium", "generic", ("telepathy",))
    monkeypatch.setattr(cpu, "levels", lambda: (future, cpu.Level("plain", "generic")))
    with pytest.raises(ValueError, match="this CPU lacks telepathy"):
        cpu.chosen_level.__wrapped__()
    monkeypatch.delenv("PT_NUMBA_CPU")
    assert cpu.chosen_level.__wrapped__().name == "plain"
