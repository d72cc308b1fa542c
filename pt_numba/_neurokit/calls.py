"""What NeuroKit2's functions do when the method is ours. Each is given the original first."""

import functools
import importlib
import inspect
import operator
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._analysis.pipeline import reviewed_beats
from .._data.options import check_labels, check_threads
from .._data.samples import as_samples
from .._data.source import ArraySource
from .._detect.detector import detect
from .._detect.plausibility import users_stack_level, warn_of
from .._detect.settings import OPTION_NAMES, Settings, make_settings
from .._wording import duration
from . import info as keys

METHOD = "pt_numba"
FINDPEAKS, PEAKS = "neurokit2.ecg.ecg_findpeaks", "neurokit2.ecg.ecg_peaks"

Function = Callable[..., Any]

# The releases whose `ecg_peaks` ours has been tested against, and whether their correction turns a
# division by zero into NaN.
_CHECKED = {"0.2.10": False, "0.2.13": True, "0.3.0": True}
_FEWEST_TO_CORRECT = 8  # on fewer peaks the releases differ, and their own code is quick
_ECG_COLUMNS = ("ECG_Clean", "ECG_Raw", "ECG")  # that NeuroKit2 looks for in a DataFrame
_LONG_S = 3600
# Our keywords travel beside a call, in its own thread, where NeuroKit2 would drop them
# (ecg_process) or hand them to its own detectors (ProMAC).
_carried: ContextVar[dict[str, Any]] = ContextVar("pt_numba_options")


def _is_ours(method: object) -> bool:
    return isinstance(method, str) and method.lower() == METHOD


def _if_ours(hook: Function) -> Function:
    """Hand any other method to the original function, arguments untouched."""

    @functools.wraps(hook)
    def choose(original: Function, /, *args: Any, **kwargs: Any) -> Any:
        ours = _is_ours(args[2] if len(args) > 2 else kwargs.get("method"))
        return hook(original, *args, **kwargs) if ours else original(*args, **kwargs)

    return choose


@contextmanager
def _carrying(options: dict[str, Any]) -> Iterator[None]:
    token = _carried.set(options)
    try:
        yield
    finally:
        _carried.reset(token)


def _settings(
    rate: float,
    /,
    preset: str = "human",
    rules: str = "holter",
    threads: Any = None,
    labels: Any = False,
    mark: str = "main",
    **overrides: Any,
) -> Settings:
    """Check keywords as `detect` does: one set of them serves cleaning and detection alike."""
    check_threads(threads), check_labels(labels)
    return make_settings(rate, preset, rules, overrides, mark)


def _warn(text: str) -> None:
    category = importlib.import_module("neurokit2.misc").NeuroKitWarning
    warnings.warn(text, category, stacklevel=users_stack_level())


def _ecg_of(given: Any) -> Any:
    """Of a DataFrame, NeuroKit2's own column of ECG, or else the leads, told as in a file."""
    if not hasattr(given, "columns"):
        return given
    for name in _ECG_COLUMNS:
        if name in given.columns:
            return given[name]
    from .._io.channels import Kind, classify

    kinds = [classify(str(name)) for name in given.columns]
    wanted = Kind.ECG if Kind.ECG in kinds else Kind.UNKNOWN
    return given.loc[:, [kind is wanted for kind in kinds]] if wanted in kinds else given


@_if_ours
def findpeaks(
    _: Function,
    ecg_cleaned: Any,
    sampling_rate: float = 1000,
    method: str = METHOD,
    show: bool = False,
    **options: Any,
) -> dict[str, Any]:
    """Unlike the original, this neither copies the signal nor strips its mask."""
    ecg, options = _ecg_of(ecg_cleaned), dict(**_carried.get({}), **options)
    if check_labels(options.pop("labels", False)):
        source = ArraySource(as_samples(ecg, "ecg"), sampling_rate)
        beats, doubts = reviewed_beats(source, **options)
        warn_of(doubts)
    else:
        beats = detect(ecg, sampling_rate, **options)
    keys.warn_of_gaps(beats)
    if show and beats.length:
        from .._stages.browser import browse  # imports Matplotlib

        browse(ecg, beats, options)
    return keys.of_beats(beats)


@_if_ours
def peaks(
    original: Function,
    ecg_cleaned: Any,
    sampling_rate: float = 1000,
    method: str = METHOD,
    correct_artifacts: bool = False,
    show: bool = False,
    **options: Any,
) -> tuple[Any, dict[str, Any]]:
    """The original's result, without its copies and its slow correction."""
    nk = sys.modules["neurokit2"]
    if nk.__version__ not in _CHECKED:
        signals, info = original(
            ecg_cleaned, sampling_rate, method, correct_artifacts, show, **options
        )
        return signals, keys.with_labels_aligned(info)
    info = {"method_peaks": METHOD, "method_fixpeaks": "None"}
    info |= nk.ecg_findpeaks(ecg_cleaned, sampling_rate, METHOD, **options)
    if correct_artifacts:
        info |= _corrected(nk, info["ECG_R_Peaks"], sampling_rate)
    info = keys.with_labels_aligned(info) | {"sampling_rate": sampling_rate}
    if show is True:
        ecg = _ecg_of(ecg_cleaned)
        lead = as_samples(ecg, "ecg_cleaned")[:, 0]
        sys.modules[PEAKS]._ecg_peaks_plot(lead, info, sampling_rate)
    return keys.frame(info["ECG_R_Peaks"], len(ecg_cleaned)), info


def _corrected(nk: Any, found: NDArray[np.int64], rate: float) -> dict[str, Any]:
    from .correction import correct  # imports Numba

    if len(found) < _FEWEST_TO_CORRECT:
        report, mended = nk.signal_fixpeaks(found, sampling_rate=rate, method="Kubios")
    else:
        report, mended = correct(found, rate, _CHECKED[nk.__version__])
    details = {f"ECG_fixpeaks_{name}": value for name, value in report.items()}
    return {"ECG_R_Peaks": mended, "ECG_R_Peaks_Uncorrected": found.copy(), **details}


@_if_ours
def clean(
    _: Function, ecg_signal: Any, sampling_rate: float = 1000, method: str = METHOD, **options: Any
) -> NDArray[np.float64]:
    """The original refuses a name that it does not know."""
    from . import cleaning  # imports SciPy and Numba, which `import pt_numba` should not wait for

    cleaned, missing = cleaning.clean(
        ecg_signal, _settings(sampling_rate, **_carried.get({}), **options)
    )
    if missing:
        _warn(
            f"{missing} samples are missing and have been filled: long gaps with zeros, short "
            "ones by interpolation. The detector cannot see the short ones in the cleaned signal; "
            "give it the raw signal to have every gap reported."
        )
    return cleaned


@_if_ours
def process(
    original: Function,
    ecg_signal: Any,
    sampling_rate: float = 1000,
    method: str = METHOD,
    **options: Any,
) -> Any:
    """The original, with our keywords and the signal's mask kept."""
    rate = _settings(sampling_rate, **options).sampling_rate
    if np.ma.is_masked(ecg_signal):
        ecg_signal = ecg_signal.astype(np.float64).filled(np.nan)
    if (seconds := operator.length_hint(ecg_signal) / rate) >= _LONG_S:
        _warn(
            f"ecg_process is about to delineate {duration(seconds)} of ECG with NeuroKit2's own "
            f"code, which takes {duration(seconds / 120)} or more. For beats, heart rate and HRV, "
            f'nk.ecg_peaks(ecg, sampling_rate, method="{METHOD}", labels=True) takes a moment.'
        )
    with _carrying(options):
        return original(ecg_signal, sampling_rate, method)


def lookup(original: Function, method: str) -> Function:
    """Make ours one of ProMAC's voters."""
    if _is_ours(method):
        return _vote
    found: Function = original(method)
    return functools.partial(_promac, found) if method in ("promac", "all") else found


def _vote(signal: Any, sampling_rate: float = 1000, **_: Any) -> NDArray[np.int64]:
    beats = detect(signal, sampling_rate, **_carried.get({}))
    keys.warn_of_gaps(beats)
    return beats.peaks


def _promac(original: Function, signal: Any, sampling_rate: float = 1000, **kwargs: Any) -> Any:
    """Take our keywords out, and check them first: the vote would swallow the error."""
    if not any(map(_is_ours, kwargs.get("promac_methods", ()))):
        return original(signal, sampling_rate=sampling_rate, **kwargs)
    theirs = {
        parameter
        for name, function in vars(sys.modules[FINDPEAKS]).items()
        if name.startswith("_ecg_findpeaks_") and callable(function)
        for parameter in inspect.signature(function).parameters
    }.difference(OPTION_NAMES)
    options = {name: kwargs.pop(name) for name in list(kwargs) if name not in theirs}
    _settings(sampling_rate, **options)
    if options.get("labels"):
        raise ValueError(f'ProMAC returns no labels: for labels=True, use method="{METHOD}"')
    with _carrying(options):
        return original(signal, sampling_rate=sampling_rate, **kwargs)
