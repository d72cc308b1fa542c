"""Warnings about a finished recording: flutter, lost signal, leads at odds, the wrong options."""

import sys
import warnings
from typing import TYPE_CHECKING

import numpy as np

from .._data.options import PRESETS
from .._data.spans import Spans, total_length
from .settings import Settings
from .unusable import VENTRICULAR_WORDS, Kinds

if TYPE_CHECKING:
    from .stream import Stream

Doubts = dict[str, str]  # by topic: a sentence, or "" if there is nothing to say

_SHORTEST_S = 15.0  # for a human. Less says more about one arrhythmia than about the kind of heart
_LARGE_SHARE, _MOSTLY = 0.2, 0.5
_TOO_FAST_PER_BEAT, _FEWEST_TOO_FAST = 0.4, 10
_DISPUTED_SHARE, _FEWEST_DISPUTED = 0.03, 5  # between leads of one heart it stays under 2 %
_BRIDGED_SHARE = 0.01
_CAUSES = {
    "missing": "samples are missing",
    "flat": "the line is flat",
    "noise": "no heartbeat can be distinguished from the noise",
    "ventricular": "there is possible ventricular flutter or fibrillation",
}


class DetectionWarning(UserWarning):
    """The beats were found, but something about them calls for a look.

    Examples
    --------
    >>> import warnings
    >>> import pt_numba
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     beats = pt_numba.detect([0] * 7500, 250)  # a flat line
    >>> caught[0].category.__name__
    'DetectionWarning'
    """


def users_stack_level() -> int:
    """The `stacklevel` at which the caller's warning points to the user's own line."""
    level, frame = 1, sys._getframe(1)
    inside = ("pt_numba", "neurokit2")
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in inside:
        level, frame = level + 1, frame.f_back
    return level


def _advice(settings: Settings) -> str:
    return f"check preset={settings.preset!r} and sampling_rate={settings.sampling_rate:g}"


def _flutter(settings: Settings, spans: Spans, kinds: Kinds) -> str:
    seconds = spans[kinds == "ventricular"] / settings.sampling_rate
    if len(seconds) == 0:
        return ""
    return f"{VENTRICULAR_WORDS} for {np.diff(seconds).sum():.0f} s, first at {seconds[0, 0]:.0f} s"


def _lost(settings: Settings, spans: Spans, kinds: Kinds, length: int) -> str:
    """Name the causes, if much is unusable. A gap casts no doubt on the options."""
    shares = {kind: total_length(spans[kinds == kind]) / length for kind in _CAUSES}
    if sum(shares.values()) < _LARGE_SHARE:
        return ""
    causes = [f"{_CAUSES[kind]} in {share:.0%}" for kind, share in shares.items() if share >= 0.005]
    text = f"{sum(shares.values()):.0%} of the recording is unusable: {', '.join(causes)}"
    if shares["noise"] + shares["ventricular"] > _MOSTLY:
        text += f". If you can see ordinary heartbeats in it, {_advice(settings)}"
    return text


def _misfit(settings: Settings, stream: "Stream", usable_s: float, beats: int) -> str:
    """What suggests that this is not the preset's heart at the stated rate, if anything."""
    preset = PRESETS[settings.preset]
    if usable_s < _SHORTEST_S * preset.scale or beats == 0:
        return ""
    most = max(_TOO_FAST_PER_BEAT * beats, _FEWEST_TOO_FAST)
    if all(lead.too_fast > most for lead in stream.leads):
        return f"many waves that look like beats come too fast to be counted: {_advice(settings)}"
    rate = 60 * beats / usable_s
    if preset.slowest <= rate <= preset.fastest:
        return ""
    return f"the mean heart rate is {rate:.0f} bpm. If that is implausible, {_advice(settings)}"


def _discord(stream: "Stream", beats: int) -> str:
    if stream.overruled < max(_DISPUTED_SHARE * beats, _FEWEST_DISPUTED):
        return ""
    return (
        f"the leads disagree: a clearly readable lead lacks {stream.overruled / beats:.0%} of the "
        "beats. Another channel may not be this patient's ECG, so look at each, and pass only the "
        "ECG leads"
    )


def _dropouts(stream: "Stream") -> str:
    share = stream.bridged / stream.length
    if share < _BRIDGED_SHARE:
        return ""
    return f"{share:.0%} of the samples are lost in short dropouts, which were interpolated"


def find_doubts(
    settings: Settings, stream: "Stream", beats: int, spans: Spans, kinds: Kinds
) -> Doubts:
    """A sentence for each thing that the user should look at."""
    lost = total_length(spans) if len(spans) else 0  # an empty sum would slow a short strip
    usable_s = (stream.length - lost) / settings.sampling_rate
    texts = {
        "misfit": _misfit(settings, stream, usable_s, beats),
        "discord": _discord(stream, beats),
        "dropouts": _dropouts(stream),
    }
    if len(spans):
        texts |= span_doubts(settings, spans, kinds, stream.length)
    return texts


def span_doubts(settings: Settings, spans: Spans, kinds: Kinds, length: int) -> Doubts:
    """Those that follow from the spans alone, and so change when the beats are corrected."""
    return {
        "flutter": _flutter(settings, spans, kinds),
        "lost": _lost(settings, spans, kinds, length),
    }


def warn_of(doubts: Doubts) -> None:
    for text in filter(None, doubts.values()):
        warnings.warn(text, DetectionWarning, stacklevel=users_stack_level())
