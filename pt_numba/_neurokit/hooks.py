"""Registering the method "pt_numba" in NeuroKit2.

NeuroKit2 has no plug-in interface, so some of its functions are diverted. Each hook hands any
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
from . import calls, divert, hrv, import_hook

_PACKAGE = "neurokit2"
_NEXT = ("sampling_rate", "method")  # the parameters that follow the signal
_WITH_PEAKS = ("ecg_cleaned", "rpeaks", *_NEXT)

# Module, function, the leading parameters that the hook relies on, hook.
Hooks = tuple[tuple[str, str, tuple[str, ...], Callable[..., Any]], ...]

_lock = threading.RLock()
# Remembered because a function that a reload has replaced lives on under its other names.
_diverted: set[FunctionType] = set()


def register() -> None:
    """Make `method="pt_numba"` work in NeuroKit2, now or as soon as it is imported.

    `import pt_numba` calls this, and calling it again does no harm.

    Warns
    -----
    RuntimeWarning
        If NeuroKit2 cannot be hooked. It is then left unchanged.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> pt_numba.register()
    >>> signals, info = nk.ecg_peaks(ecg, sampling_rate=250, method="pt_numba")
    >>> list(info["ECG_R_Peaks"]) == list(pt_numba.detect(ecg, 250).peaks)
    True
    """
    with _lock:
        import_hook.watch({_PACKAGE}, _install)
    if sys.modules.get(_PACKAGE) is not None:
        _install()


def unregister() -> None:
    """Undo `register`: restore NeuroKit2's functions and stop waiting for its import.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> pt_numba.unregister()
    >>> nk.ecg_findpeaks(ecg, sampling_rate=250, method="pt_numba")
    Traceback (most recent call last):
    ValueError: ...
    >>> pt_numba.register()
    """
    with _lock:
        import_hook.unwatch()
        _diverted.update(function for function, _ in _targets(_METHOD + _HRV))
        while _diverted:
            divert.restore(_diverted.pop())


def _install() -> None:
    # Waits for another thread that is midway through the import, hence outside the lock.
    package = importlib.import_module(_PACKAGE)
    with _lock:
        if not import_hook.is_watching():
            return
        if changed := _divert_all(_METHOD):
            loss = (
                f'method="{calls.METHOD}" is not available. '
                "pt_numba.detect(ecg, sampling_rate) still works."
            )
        else:
            # Reloading one of these modules makes new functions.
            import_hook.watch({_PACKAGE, *(module for module, *_ in _METHOD + _HRV)}, _install)
            if not (changed := _divert_all(_HRV)):
                return
            loss = (
                "ecg_analyze, ecg_intervalrelated and hrv_rsa count ectopic beats even with "
                "labels=True. nk.hrv_time(info) does not."
            )
    warnings.warn(
        f"pt_numba cannot hook NeuroKit2 {getattr(package, '__version__', '(unknown version)')}, "
        f"where {', '.join(changed)} is missing or has changed, so {loss} "
        "NeuroKit2 0.2.10, 0.2.13 and 0.3.0 are known to work.",
        RuntimeWarning,
        stacklevel=users_stack_level(),
    )


def _divert_all(hooks: Hooks) -> list[str]:
    """All or none, since they work together. Returns the names of those that cannot be hooked."""
    found = list(_targets(hooks))
    if len(found) == len(hooks):
        for function, hook in found:
            divert.divert(function, hook)
            _diverted.add(function)
    return [name for _, name, _, hook in hooks if all(hook is not other for _, other in found)]


def _targets(hooks: Hooks) -> Iterator[tuple[FunctionType, Callable[..., Any]]]:
    """Yield each NeuroKit2 function that looks as its hook expects, with that hook."""
    for module, name, parameters, hook in hooks:
        # The attribute of that dotted name is a function; only sys.modules has the module.
        function = divert.divertible(getattr(sys.modules.get(module), name, None))
        if function is None:
            continue
        if tuple(inspect.signature(function).parameters)[: len(parameters)] == parameters:
            yield function, hook


_METHOD: Hooks = (
    (calls.FINDPEAKS, "_ecg_findpeaks_findmethod", ("method",), calls.lookup),
    (calls.FINDPEAKS, "ecg_findpeaks", ("ecg_cleaned", *_NEXT, "show"), calls.findpeaks),
    (calls.PEAKS, "ecg_peaks", ("ecg_cleaned", *_NEXT, "correct_artifacts", "show"), calls.peaks),
    ("neurokit2.ecg.ecg_clean", "ecg_clean", ("ecg_signal", *_NEXT), calls.clean),
    ("neurokit2.ecg.ecg_process", "ecg_process", ("ecg_signal", *_NEXT), calls.process),
    ("neurokit2.ecg.ecg_quality", "ecg_quality", (*_WITH_PEAKS, "approach"), calls.quality),
    (calls.DELINEATE, "ecg_delineate", (*_WITH_PEAKS, "show", "show_type"), calls.delineate),
)
_UTILS, _RSA = "neurokit2.hrv.hrv_utils", "neurokit2.hrv.hrv_rsa"
_BREATHS = ("rsp_onsets", "rpeaks", "sampling_rate", "continuous", "ecg_period", "rsp_peaks")
_HRV: Hooks = (
    (_UTILS, "_hrv_format_input", ("peaks",), hrv.format_input),
    (_UTILS, "_hrv_get_rri", ("peaks", "sampling_rate"), hrv.intervals),
    ("neurokit2.hrv.hrv", "hrv", ("peaks",), hrv.hrv),
    (_RSA, "hrv_rsa", ("ecg_signals", "rsp_signals", "rpeaks", "sampling_rate"), hrv.rsa),
    (_RSA, "_hrv_rsa_p2t", _BREATHS, hrv.peak_to_trough),
    ("neurokit2.ecg.ecg_intervalrelated", "_ecg_intervalrelated_hrv", ("data",), hrv.of_interval),
)
