"""What NeuroKit2's functions do when the method is ours. Each is given the original first."""

import functools
import inspect
import sys
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._api.detector import detect
from .._beats import Beats, as_beats, data_of
from .._data import given as checks
from .._data.options import check_labels, check_threads
from .._data.samples import as_samples
from .._data.source import ArraySource
from .._data.table import BeatTable
from .._detect.detection import detect_source
from .._detect.plausibility import warn_of
from .._detect.pulse_waves import without_pulse_waves
from .._detect.settings import OPTION_NAMES, Settings, make_settings
from .._review import review_source
from . import columns, waves
from . import info as keys

METHOD = "pt_numba"
FINDPEAKS, PEAKS = "neurokit2.ecg.ecg_findpeaks", "neurokit2.ecg.ecg_peaks"
DELINEATE = "neurokit2.ecg.ecg_delineate"

Function = Callable[..., Any]

# The releases whose correction ours has been tested against, and whether theirs turns a division by
# zero into NaN.
_CHECKED = {"0.2.10": False, "0.2.13": True, "0.3.0": True}
_FEWEST_TO_CORRECT = 8  # on fewer peaks the releases differ, and their own code is quick
_ECG_COLUMNS = ("ECG_Clean", "ECG_Raw", "ECG")  # that NeuroKit2 looks for in a DataFrame
# Our keywords travel beside a call of ProMAC, which would hand them to its other detectors.
_carried: ContextVar[dict[str, Any]] = ContextVar("pt_numba_options")


def _is_ours(method: object) -> bool:
    return isinstance(method, str) and method.lower() == METHOD


def _if_ours(hook: Function) -> Function:
    """Hand any other method to the original function, arguments untouched."""
    place = list(inspect.signature(hook).parameters).index("method") - 1

    @functools.wraps(hook)
    def choose(original: Function, /, *args: Any, **kwargs: Any) -> Any:
        ours = _is_ours(args[place] if len(args) > place else kwargs.get("method"))
        return hook(original, *args, **kwargs) if ours else original(*args, **kwargs)

    return choose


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


def _ecg_of(given: Any) -> Any:
    """Of a DataFrame, NeuroKit2's own column of ECG, or else the leads, told as in a file."""
    if isinstance(given, dict) and hasattr(next(iter(given.values()), None), "columns"):  # epochs
        given = sys.modules["neurokit2"].epochs_to_df(given)
    if not hasattr(given, "columns"):
        return given
    for name in _ECG_COLUMNS:
        if name in given.columns:
            return given[name]
    from .._io.channels import Kind, classify

    kinds = [classify(str(name)) for name in given.columns]
    wanted = Kind.ECG if Kind.ECG in kinds else Kind.UNKNOWN
    return given.loc[:, [kind is wanted for kind in kinds]] if wanted in kinds else given


def _first_lead(samples: NDArray[Any]) -> NDArray[Any]:
    """A copy, with NaN in place of a mask."""
    lead = samples[:, 0]
    return np.ma.filled(lead.astype(float), np.nan) if np.ma.is_masked(lead) else np.array(lead)


def _find(ecg: Any, rate: float, /, labels: Any = False, **options: Any) -> Beats:
    if check_labels(labels):
        beats = _review(ArraySource(as_samples(ecg, "ecg"), rate), None, **options)
    else:
        beats = detect(ecg, rate, **options)
    keys.warn_of_gaps(beats)
    keys.warn_of_pacing(beats)
    return beats


def _review(source: ArraySource, rpeaks: Any, /, labels: Any = False, **options: Any) -> Beats:
    """Any peaks, or else ours. The detector runs either way, to find the unusable signal."""
    check_labels(labels)
    threads = check_threads(options.get("threads"))
    beats, doubts = detect_source(source, _settings(source.sampling_rate, **options), threads)
    if rpeaks is None:
        warn_of(doubts)
    else:
        # What a correction has moved or added is no beat.
        given = keys.peaks_in(rpeaks, "ECG_R_Peaks_Uncorrected")
        peaks = checks.peaks(given[~np.isnan(given)], beats.sampling_rate, beats.length)
        beats = replace(beats, table=BeatTable.of(np.unique(peaks)))
    return as_beats(review_source(without_pulse_waves(source, beats), beats, threads=threads))


def _plot(module: str, lead: Any, marks: Any, *args: Any, **kwargs: Any) -> None:
    """By the module's private function, or by a public one in a release that has lost it."""
    if draw := getattr(sys.modules[module], f"_{module.rpartition('.')[2]}_plot", None):
        draw(lead, *args, **kwargs)
    else:
        events = [np.flatnonzero(marks[name]) for name in marks]
        sys.modules["neurokit2"].events_plot(events, lead)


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
    ecg = _ecg_of(ecg_cleaned)
    beats = _find(ecg, sampling_rate, **options)
    if show and beats.length:
        from .._stages.browser import browse  # imports Matplotlib

        options.pop("labels", None)
        browse(ecg, beats, options)
    return keys.of_beats(beats)


@_if_ours
def peaks(
    _: Function,
    ecg_cleaned: Any,
    sampling_rate: float = 1000,
    method: str = METHOD,
    correct_artifacts: bool = False,
    show: bool = False,
    **options: Any,
) -> tuple[Any, dict[str, Any]]:
    """The original's result, without its copies and its slow correction."""
    ecg = _ecg_of(ecg_cleaned)
    beats = _find(ecg, sampling_rate, **options)
    info = _info(beats, sampling_rate, _corrected(beats, True) if correct_artifacts else {})
    marks = {"ECG_R_Peaks": columns.marks(info["ECG_R_Peaks"], beats.length)}
    if show is True:
        _plot(PEAKS, as_samples(ecg, "ecg_cleaned")[:, 0], marks, info, sampling_rate)
    return _frame(marks, beats), info


def _info(beats: Beats, rate: float, correction: dict[str, Any]) -> dict[str, Any]:
    info = {"method_peaks": METHOD, "method_fixpeaks": "None", **keys.of_beats(beats), **correction}
    return keys.with_labels_aligned(info) | {"sampling_rate": rate}


def _frame(named: dict[str, Any], beats: Beats) -> Any:
    return columns.frame(named if beats.labels is None else named | columns.normal_intervals(beats))


def _corrected(beats: Beats, wanted: bool) -> dict[str, Any]:
    """The keys of a correction, which `ecg_process` has whether or not one is wanted."""
    from . import correction  # loads kernels, which `import pt_numba` should not wait for

    nk, found, rate = sys.modules["neurokit2"], beats.peaks, beats.sampling_rate
    if not wanted or len(found) < columns.FEWEST_FOR_RATE:
        report, mended = correction.report_of_no_change(found, rate), found
    elif len(found) < _FEWEST_TO_CORRECT or nk.__version__ not in _CHECKED:
        report, mended = nk.signal_fixpeaks(found.copy(), sampling_rate=rate, method="Kubios")
    else:
        report, mended = correction.correct(found, rate, _CHECKED[nk.__version__])
    if len(beats.unusable):
        mended = correction.undone_at_gaps(found, mended, beats.unusable)
    details = {f"ECG_fixpeaks_{name}": value for name, value in report.items()}
    return {"ECG_R_Peaks": mended, "ECG_R_Peaks_Uncorrected": found.copy(), **details}


@_if_ours
def clean(
    _: Function, ecg_signal: Any, sampling_rate: float = 1000, method: str = METHOD, **options: Any
) -> NDArray[np.float64]:
    """The original refuses a name that it does not know."""
    from . import cleaning  # imports SciPy, which `import pt_numba` should not wait for

    cleaned, missing = cleaning.clean(ecg_signal, _settings(sampling_rate, **options))
    if missing:
        keys.warn(
            f"{missing} samples are missing and have been filled: long gaps with zeros, short "
            "ones by interpolation. The detector cannot see the short ones in the cleaned signal; "
            "give it the raw signal to have every gap reported."
        )
    return cleaned


@_if_ours
def quality(
    _: Function,
    ecg_cleaned: Any,
    rpeaks: Any = None,
    sampling_rate: float = 1000,
    method: str = METHOD,
    approach: object = None,  # which only one of NeuroKit2's own methods reads
    **options: Any,
) -> NDArray[np.float64]:
    """The review's quality, at each sample."""
    source = ArraySource(as_samples(_ecg_of(ecg_cleaned), "ecg_cleaned"), sampling_rate)
    return columns.quality(_review(source, rpeaks, **options))


@_if_ours
def delineate(
    _: Function,
    ecg_cleaned: Any,
    rpeaks: Any = None,
    sampling_rate: float = 1000,
    method: str = METHOD,
    show: bool = False,
    show_type: str = "peaks",
    check: bool = False,
    **options: Any,
) -> tuple[Any, dict[str, list[Any]]]:
    """Unlike the original's, each list has one entry for each peak."""
    window = {name: options.pop(name) for name in ("window_start", "window_end") if name in options}
    source = ArraySource(as_samples(_ecg_of(ecg_cleaned), "ecg_cleaned"), sampling_rate)
    beats = _review(source, rpeaks, **options)
    given = beats.peaks if rpeaks is None else np.rint(keys.peaks_in(rpeaks).astype(float))
    found = waves.of_peaks(source, beats, given)
    marks = columns.frame({key: columns.marks(found[key], beats.length) for key in found})
    if show is True and len(beats.peaks):
        lead = _first_lead(source.samples)
        _plot(DELINEATE, lead, marks, beats.peaks, marks, show_type, sampling_rate, **window)
    return marks, waves.as_lists(waves.without_outliers(found, given) if check is True else found)


@_if_ours
def process(
    _: Function,
    ecg_signal: Any,
    sampling_rate: float = 1000,
    method: str = METHOD,
    *,
    correct_artifacts: bool | None = None,
    **options: Any,
) -> tuple[Any, dict[str, Any]]:
    """The original's columns and keys, from one review and with each column written once."""
    from . import cleaning  # imports SciPy

    settings, raw = _settings(sampling_rate, **options), as_samples(_ecg_of(ecg_signal), "ecg")
    cleaned, missing = cleaning.clean(raw, settings)
    raw = _first_lead(raw)
    if missing:
        keys.warn(f"{missing} samples are missing, and have been filled in ECG_Clean.")
    # The detector must see the short gaps too, which cleaning has bridged.
    beats = reviewed = _find(
        np.where(np.isfinite(raw), cleaned, np.nan) if missing else cleaned,
        sampling_rate,
        **options,
    )
    source = ArraySource(cleaned[:, None], sampling_rate)
    if beats.quality is None:
        reviewed = as_beats(review_source(source, data_of(beats), threads=options.get("threads")))
    if correct_artifacts is None:
        correct_artifacts = beats.labels is None
    correction = _corrected(beats, check_labels(correct_artifacts, "correct_artifacts"))
    info = _info(beats, sampling_rate, correction)
    found = waves.of_peaks(source, reviewed, info["ECG_R_Peaks"], options.get("threads"))
    named = {"ECG_Raw": raw, "ECG_Clean": cleaned} | _derived(reviewed, info["ECG_R_Peaks"], found)
    return _frame(named, beats), info | waves.as_lists(found)


def _derived(beats: Beats, peaks: NDArray[np.int64], found: waves.Waves) -> dict[str, Any]:
    """The other columns of `ecg_process`, in its order."""
    distinct, length = np.unique(peaks), beats.length
    if len(distinct) < columns.FEWEST_FOR_RATE:
        keys.warn("Too few peaks detected to compute the rate: ECG_Rate is NaN.")
    phases = columns.phases(distinct, found, length)  # first, since it needs room for a while
    return {
        "ECG_Rate": columns.heart_rate(distinct, np.diff(distinct) / beats.sampling_rate, length),
        "ECG_Quality": columns.quality(beats),
        "ECG_R_Peaks": columns.marks(peaks, length),
        **{key: columns.marks(samples, length) for key, samples in found.items()},
        **phases,
    }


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
    with keys.carrying(_carried, options):
        return original(signal, sampling_rate=sampling_rate, **kwargs)
