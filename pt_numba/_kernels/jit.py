"""How every kernel is compiled and cached.

No `fastmath`: it deletes NaN checks and lets the peaks depend on the CPU. No `parallel`: Numba's
thread pools abort under Python threads or after a fork, where `nogil` kernels do not.
"""

import functools
import threading
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.extending import typeof_impl
from numpy.typing import NDArray

from . import SAMPLE_TYPES
from .compiling import first_call
from .sources import fingerprint

if numba.config.DISABLE_JIT:
    raise ValueError(
        "pt_numba does not support NUMBA_DISABLE_JIT=1: its kernels use vector instructions that "
        "exist only in compiled code. Unset the variable, or set it to 0"
    )

Function = TypeVar("Function", bound=Callable[..., Any])
Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any  # one element of a structured array: named fields, passed by reference
# An array of one record. Python passes records so, because NumPy would describe every field of a
# bare one to Numba on each call, which takes longer than a short strip does.
Boxed: TypeAlias = NDArray[Any]

_PUBLIC_OPTIONS = {"nogil": True, "error_model": "numpy"}
# Without Numba's runtime a kernel cannot allocate, and pays no reference count for each array
# that it hands to a helper. Neither option is documented, so both go if compiling fails with them.
_PRIVATE_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}

_FIRST_CALLS = threading.Lock()


class _Helper:
    """A function that kernels call. Python, as in a test, gets an ordinary jitted one."""

    as_subroutines = True  # like the private options, until compiling has failed once

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        functools.update_wrapper(self, function)
        self._function, self._options = function, options

    @functools.cached_property
    def jitted(self) -> Any:
        return numba.njit(**_PUBLIC_OPTIONS, **self._options)(self._function)

    @functools.cached_property
    def subroutine_type(self) -> Any:
        from .subroutine import subroutine_type  # needed only to compile, and may fail

        return subroutine_type(self._function, _PUBLIC_OPTIONS | _PRIVATE_OPTIONS | self._options)

    def __call__(self, *arguments: Any) -> Any:
        return self.jitted(*arguments)


@typeof_impl.register(_Helper)  # type: ignore[untyped-decorator]
def _typeof_helper(value: _Helper, _: Any) -> Any:
    return value.subroutine_type if _Helper.as_subroutines else numba.typeof(value.jitted)


def _jitted(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no writable cache folder: compile in each process
        return numba.njit(**options)(function)


class _Kernel:
    """A jitted function that is made ready by its first call."""

    def __init__(self, function: Callable[..., Any], samples: Any) -> None:
        self._function, self._samples = function, samples
        try:
            self.jitted = _jitted(function, _PUBLIC_OPTIONS | _PRIVATE_OPTIONS)
        except Exception:
            self.jitted = _jitted(function, _PUBLIC_OPTIONS)
        self._call: Callable[..., Any] = self._first_call

    def __call__(self, *arguments: Any) -> Any:
        return self._call(*arguments)

    def _first_call(self, *arguments: Any) -> Any:
        types = tuple(map(numba.typeof, arguments))
        with _FIRST_CALLS, first_call(self.jitted):
            if not self.jitted.signatures:
                self._compile((self._samples, *types[1:]) if self._samples else types)
        self._call = self.jitted
        return self.jitted(*arguments)

    def _compile(self, types: tuple[Any, ...]) -> None:
        try:
            self.jitted.compile(types)
        except Exception:  # Numba's private compiler and options may change
            _Helper.as_subroutines = False
            self.jitted = _jitted(self._function, _PUBLIC_OPTIONS)
            self.jitted.compile(types)
        self.jitted.disable_compile(self._samples is not None)


def helper(function: Function) -> Function:
    """Compile a function that kernels call."""
    return cast(Function, _Helper(function, {}))


def inlined(function: Function) -> Function:
    """Compile a helper into its callers, so that its vectors stay in registers."""
    return cast(Function, _Helper(function, {"forceinline": True}))


def kernel(function: Function, variant: str = "", samples: Any = None) -> Function:
    """Compile, on first use, a function that Python calls, and cache it on disk if possible."""
    named = FunctionType(function.__code__, function.__globals__)
    # Numba names cache files after the function, so changed sources never find old code.
    digest = fingerprint(function.__globals__["__file__"], repr(numba.config.BOUNDSCHECK))
    named.__qualname__ = f"{function.__name__}_{variant}{digest}"
    return cast(Function, _Kernel(named, samples))


def kernel_per_sample_type(function: Function) -> dict[np.dtype[Any], Function]:
    """Make one kernel for each of `SAMPLE_TYPES`, the type of the function's first argument.

    It serves read-only and strided samples too. Each has its own cache files: signatures that share
    a file can overwrite one another when several processes compile at once.
    """
    return {
        dtype: kernel(
            function,
            f"{dtype.name}_",
            numba.types.Array(numba.from_dtype(dtype), 1, "A", readonly=True),
        )
        for dtype in SAMPLE_TYPES
    }


def cache_folder() -> str | None:
    """Where kernels are cached; None if no folder is writable."""
    folder: str | None = cast(_Kernel, kernel(cache_folder)).jitted.stats.cache_path
    return folder
