"""Registering the method "pt_numba" in NeuroKit2.

NeuroKit2 has no plug-in interface, so five of its functions are diverted. Each hook hands any
other method to the original function, arguments untouched.
"""

import importlib
import inspect
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

from .._detect.plausibility import users_stack_level
from . import calls, divert, import_hook

_PACKAGE = "neurokit2"
_NEXT = ("sampling_rate", "method")  # the parameters that follow the signal

_lock = threading.RLock()
# Remembered because a function that a reload has replaced lives on under its other names.
_diverted: set[FunctionType] = set()


def register() -> None:
    """Make `method="pt_numba"` work in NeuroKit2, now or as soon as it is imported.

    `import pt_numba` calls this, and calling it again does no harm. A NeuroKit2 that cannot be
    hooked is left unchanged, with a RuntimeWarning.
    """
    with _lock:
        import_hook.watch({_PACKAGE}, _install)
    if sys.modules.get(_PACKAGE) is not None:
        _install()


def unregister() -> None:
    """Undo `register`: restore NeuroKit2's functions and stop waiting for its import."""
    with _lock:
        import_hook.unwatch()
        _diverted.update(function for function, _ in _targets())
        while _diverted:
            divert.restore(_diverted.pop())


def _install() -> None:
    # Waits for another thread that is midway through the import, hence outside the lock.
    package = importlib.import_module(_PACKAGE)
    with _lock:
        if not import_hook.is_watching():
            return
        found = list(_targets())
        # All or none: with only some hooks, ecg_process would drop keywords.
        if len(found) == len(_HOOKS):
            for function, hook in found:
                divert.divert(function, hook)
                _diverted.add(function)
            # Reloading one of these modules makes new functions.
            import_hook.watch({_PACKAGE, *(module for module, *_ in _HOOKS)}, _install)
            return
    names = {function.__name__ for function, _ in found}
    warnings.warn(
        f"pt_numba cannot hook NeuroKit2 {getattr(package, '__version__', '(unknown version)')}, "
        f"where {', '.join(name for _, name, *_ in _HOOKS if name not in names)} is missing or "
        f'has changed, so method="{calls.METHOD}" is not available. '
        "pt_numba.detect(ecg, sampling_rate) still works. "
        "NeuroKit2 0.2.10, 0.2.13 and 0.3.0 are known to work.",
        RuntimeWarning,
        stacklevel=users_stack_level(),
    )


def _targets() -> Iterator[tuple[FunctionType, Callable[..., Any]]]:
    """Yield each NeuroKit2 function that looks as its hook expects, with that hook."""
    for module, name, parameters, hook in _HOOKS:
        # The attribute of that dotted name is a function; only sys.modules has the module.
        function = divert.divertible(getattr(sys.modules.get(module), name, None))
        if function is None:
            continue
        if tuple(inspect.signature(function).parameters)[: len(parameters)] == parameters:
            yield function, hook


# Module, function, the leading parameters that the hook relies on, hook.
_HOOKS: tuple[tuple[str, str, tuple[str, ...], Callable[..., Any]], ...] = (
    (calls.FINDPEAKS, "_ecg_findpeaks_findmethod", ("method",), calls.lookup),
    (calls.FINDPEAKS, "ecg_findpeaks", ("ecg_cleaned", *_NEXT, "show"), calls.findpeaks),
    (calls.PEAKS, "ecg_peaks", ("ecg_cleaned", *_NEXT, "correct_artifacts", "show"), calls.peaks),
    ("neurokit2.ecg.ecg_clean", "ecg_clean", ("ecg_signal", *_NEXT), calls.clean),
    ("neurokit2.ecg.ecg_process", "ecg_process", ("ecg_signal", *_NEXT), calls.process),
)
