"""Send the calls of a Python function through a hook, and undo that.

The function object is changed in place. Rebinding its name would miss every reference already
taken by `from module import function`; this way they all see the hook, and the function keeps
its identity, signature, documentation and pickled name. All state lives on the function, so it
survives a reload of this package.
"""

import functools
import inspect
from collections.abc import Callable
from types import FunctionType
from typing import Any

_HOOK = "_pt_numba_hook"


def _relay(*args: Any, _pt_numba_hook: Callable[..., Any], **kwargs: Any) -> Any:
    # This runs with the diverted function's globals, so the hook arrives as a keyword default.
    return _pt_numba_hook(*args, **kwargs)


def _is_diverted(function: Any) -> bool:
    return _HOOK in (getattr(function, "__kwdefaults__", None) or {})


def divertible(function: Any) -> FunctionType | None:
    """Return the plain function beneath any decorators, or None if there is none."""
    function = inspect.unwrap(function, stop=_is_diverted)
    return function if isinstance(function, FunctionType) and not function.__closure__ else None


def divert(function: FunctionType, hook: Callable[..., Any]) -> None:
    """Make `function(...)` call `hook(original, ...)`, in place of any earlier hook."""
    original = vars(function)["__wrapped__"] if _is_diverted(function) else _copy(function)
    vars(function)["__wrapped__"] = original
    # Defaults before code: the function is callable from other threads at every step.
    relayed = functools.partial(hook, original)
    function.__kwdefaults__ = {**(original.__kwdefaults__ or {}), _HOOK: relayed}
    function.__code__ = _relay.__code__


def restore(function: FunctionType) -> None:
    """Undo `divert`. A function that is not diverted is left alone."""
    if _is_diverted(function):
        original = vars(function).pop("__wrapped__")
        function.__code__ = original.__code__
        function.__kwdefaults__ = original.__kwdefaults__


def _copy(function: FunctionType) -> FunctionType:
    copy = FunctionType(function.__code__, function.__globals__, argdefs=function.__defaults__)
    copy.__kwdefaults__ = function.__kwdefaults__
    copy.__annotations__ = function.__annotations__
    return copy
