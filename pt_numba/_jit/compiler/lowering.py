"""A kernel and its helpers as one module of LLVM, quickly if Numba's private compiler allows."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
from llvmlite import binding
from numba.extending import typeof_impl

from ..declarations import Helper
from . import vectors as vectors  # importing it teaches Numba the operations

_OPTIONS = {"error_model": "numpy"}


class _Mode:
    """How the kernel in hand is compiled. Numba gives no way to pass this on to its helpers."""

    checked = False
    as_subroutines = True  # until that has failed once


@cache
def jitted(helper: Helper, checked: bool = False) -> Any:
    """A helper as an ordinary function of Numba's."""
    return numba.njit(**_OPTIONS, boundscheck=checked, forceinline=helper.inline)(helper.function)


@cache
def _subroutine_type(helper: Helper, checked: bool) -> Any:
    from .subroutine import subroutine_type  # may fail

    options = {**_OPTIONS, "boundscheck": checked, "forceinline": helper.inline}
    return subroutine_type(helper.function, options)


@typeof_impl.register(Helper)  # type: ignore[untyped-decorator]
def _typeof_helper(helper: Helper, _: Any) -> Any:
    if _Mode.as_subroutines:
        return _subroutine_type(helper, _Mode.checked)
    return numba.typeof(jitted(helper, _Mode.checked))


def lower(function: Callable[..., Any], types: tuple[Any, ...], checked: bool) -> tuple[Any, Any]:
    """Numba's result of compiling, which describes the function, and the module that holds it."""
    _Mode.checked, options = checked, {**_OPTIONS, "boundscheck": checked}
    if _Mode.as_subroutines:
        try:
            from .subroutine import linked

            return linked(function, options, types)
        except Exception:  # Numba's private compiler may change
            _Mode.as_subroutines = False
    dispatcher = numba.njit(types, **options)(function)
    return dispatcher.overloads[types], binding.parse_assembly(dispatcher.inspect_llvm(types))
