"""What kernels call. These only mark functions, so that a kernel's file imports without Numba."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from .._data.arrays import Layout

Function = TypeVar("Function", bound=Callable[..., Any])
Parameter: TypeAlias = Layout | type[int] | type[float] | type[bool]


class _Compiled:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def __call__(self, *_: Any) -> Any:
        raise TypeError(f"{self.function.__name__} exists only in compiled code")


class Helper(_Compiled):
    """A Python function that is compiled into the kernels that call it."""

    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        super().__init__(function)
        self.inline = inline


class Operation(_Compiled):
    """A function that writes a few LLVM instructions where a kernel calls it."""

    def __init__(self, function: Callable[..., Any], result: Callable[..., Any]) -> None:
        super().__init__(function)
        self.result = result


class Lanes(NamedTuple):
    """The type of a vector. `dtype` is Numba's type of each lane, or its name."""

    dtype: Any
    lanes: int


def helper(function: Function) -> Function:
    """Mark a function that kernels call."""
    return cast(Function, Helper(function, inline=False))


def inlined(function: Function) -> Function:
    """Mark a helper that is copied into its callers, so that its vectors stay in registers."""
    return cast(Function, Helper(function, inline=True))


def operation(result: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Turn `emit(emitter, *values)` into a function for kernels.

    From Numba's types of the arguments, `result` gives that of the result: one of Numba's or its
    name, `Lanes`, a list of these for a tuple, or None.
    """
    return lambda emit: Operation(emit, result)
