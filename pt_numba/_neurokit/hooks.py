"""The method "pt_numba" for NeuroKit2.

NeuroKit2 has no plug-in interface, so three of its functions are diverted. Each hook hands any
other method to the original function, arguments untouched.
"""

import importlib
import inspect
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import FunctionType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.detector import detect
from .._core.plausibility import DetectionWarning, users_stack_level
from .._core.settings import OPTION_NAMES, Settings, check_threads, make_settings
from . import divert, import_hook

_METHOD = "pt_numba"
_PACKAGE = "neurokit2"
_FINDPEAKS = "neurokit2.ecg.ecg_findpeaks"

_lock = threading.RLock()
# Remembered because a function that a reload has replaced lives on under its other names.
_diverted: set[FunctionType] = set()
# ecg_process gives ecg_peaks no keywords, so ours travel beside the call, in its own thread.
_process_options: ContextVar[dict[str, Any]] = ContextVar("pt_numba_process_options")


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
        f'has changed, so method="{_METHOD}" is not available. pt_numba.detect(ecg, sampling_rate) '
        "still works. NeuroKit2 0.2.10, 0.2.13 and 0.3.0 are known to work.",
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


def _is_ours(method: object) -> bool:
    return isinstance(method, str) and method.lower() == _METHOD


def _asks_for_ours(args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
    return _is_ours(args[2] if len(args) > 2 else kwargs.get("method"))


def _hook_lookup(original: Callable[..., Any], method: str) -> Any:
    if _is_ours(method):
        return _find_peaks
    found = original(method)
    return _checked_promac(found) if method in ("promac", "all") else found


def _hook_clean(original: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    return (_clean if _asks_for_ours(args, kwargs) else original)(*args, **kwargs)


def _hook_process(original: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    if not _asks_for_ours(args, kwargs):
        return original(*args, **kwargs)
    theirs = {name: kwargs.pop(name) for name in _SIGNATURE if name in kwargs}
    token = _process_options.set(kwargs)
    try:
        return original(*args, **theirs)
    finally:
        _process_options.reset(token)


_SIGNATURE = ("ecg_signal", "sampling_rate", "method")
# Module, function, the leading parameters that the hook relies on, hook.
_HOOKS: tuple[tuple[str, str, tuple[str, ...], Callable[..., Any]], ...] = (
    (_FINDPEAKS, "_ecg_findpeaks_findmethod", ("method",), _hook_lookup),
    ("neurokit2.ecg.ecg_clean", "ecg_clean", _SIGNATURE, _hook_clean),
    ("neurokit2.ecg.ecg_process", "ecg_process", _SIGNATURE, _hook_process),
)


def _find_peaks(
    signal: Any, sampling_rate: float = 1000, show: bool | None = None, **options: Any
) -> NDArray[np.int64]:
    if show is None:  # Only ProMAC leaves `show` out.
        options = _without_other_voters(options)
    options = dict(**_process_options.get({}), **options)
    beats = detect(signal, sampling_rate, **options)
    _warn_of_gaps(beats.rr)
    if show and beats.length:
        from .._stages.browser import browse  # Imports Matplotlib.

        browse(signal, beats, options)
    return beats.peaks


def _warn_of_gaps(rr: NDArray[np.float64]) -> None:
    """NeuroKit2 keeps only the peaks, in which a gap looks like one long heartbeat."""
    if crossing := np.count_nonzero(np.isnan(rr)):
        warnings.warn(
            f"{crossing} of {len(rr)} RR intervals cross a stretch of unusable signal, and "
            "NeuroKit2 will take them for true intervals in heart rate and HRV; its artefact "
            "correction may put beats inside them. "
            "pt_numba.detect(ecg, sampling_rate) gives the stretches as .unusable, and .rr with "
            "NaN for these intervals.",
            DetectionWarning,
            stacklevel=users_stack_level(),
        )


def _checked_promac(promac: Callable[..., Any]) -> Callable[..., Any]:
    """Check our keywords before the vote, which would swallow the error and go on without us."""

    def vote(signal: Any, sampling_rate: float = 1000, show: bool = False, **kwargs: Any) -> Any:
        if any(_is_ours(method) for method in kwargs.get("promac_methods", ())):
            _settings(sampling_rate, **_without_other_voters(kwargs))
        return promac(signal, sampling_rate=sampling_rate, show=show, **kwargs)

    return vote


def _without_other_voters(options: dict[str, Any]) -> dict[str, Any]:
    """Drop the keywords of NeuroKit2's own methods: ProMAC gives every voter all of them."""
    theirs = {
        parameter
        for name, function in vars(sys.modules[_FINDPEAKS]).items()
        if name.startswith("_ecg_findpeaks_") and callable(function)
        for parameter in inspect.signature(function).parameters
    }.difference(OPTION_NAMES)
    return {name: value for name, value in options.items() if name not in theirs}


def _clean(
    ecg_signal: Any, sampling_rate: float = 1000, method: str = _METHOD, **options: Any
) -> NDArray[np.float64]:
    from .cleaning import clean  # Imports SciPy, which `import pt_numba` should not wait for.

    settings = _settings(sampling_rate, **_process_options.get({}), **options)
    cleaned, missing = clean(ecg_signal, settings)
    if missing:
        warnings.warn(
            f"{missing} samples are missing and have been filled: long gaps with zeros, short "
            "ones by interpolation. The detector cannot see the short ones in the cleaned signal; "
            "give it the raw signal to have every gap reported.",
            importlib.import_module("neurokit2.misc").NeuroKitWarning,
            stacklevel=users_stack_level(),
        )
    return cleaned


def _settings(
    rate: float, /, preset: str = "human", rules: str = "holter", threads: Any = None, **rest: Any
) -> Settings:
    """Check keywords as `detect` does: one set of them serves cleaning and detection alike."""
    check_threads(threads)
    return make_settings(rate, preset, rules, rest)
