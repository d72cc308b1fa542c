"""Warnings about a finished recording: the wrong preset or rate, or beats that are in doubt."""

import sys
import warnings
from typing import TYPE_CHECKING

from .settings import PRESETS, Settings
from .spans import total_length

if TYPE_CHECKING:
    from .lead import Quality
    from .stream import Stream

_SHORTEST_S = 15.0  # for a human. Less says more about one arrhythmia than about the kind of heart
_MOSTLY_NOISE = 0.8
_TOO_FAST_PER_BEAT, _FEWEST_TOO_FAST = 0.4, 10
_DOUBTED_SHARE, _DOUBTED_S = 0.1, 300.0  # either is worth a warning


class DetectionWarning(UserWarning):
    """The beats were found, but something about them calls for a look."""


def users_stack_level() -> int:
    """The `stacklevel` at which the caller's warning points to the user's own line."""
    level, frame = 1, sys._getframe(1)
    inside = ("pt_numba", "neurokit2")
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in inside:
        level, frame = level + 1, frame.f_back
    return level


def _misfit(settings: Settings, stream: "Stream", leads: "list[Quality]", beats: int) -> str:
    """What suggests that this is not the preset's heart at the stated rate, if anything."""
    preset, unusable = PRESETS[settings.preset], total_length(stream.unusable())
    if min(unusable, max(lead.noise for lead in leads)) > _MOSTLY_NOISE * stream.length:
        return "no beats can be told in most of the recording"
    usable_s = (stream.length - unusable) / settings.sampling_rate
    if all(lead.too_fast > max(_TOO_FAST_PER_BEAT * beats, _FEWEST_TOO_FAST) for lead in leads):
        return "many waves that look like beats come too fast to be counted"
    if beats == 0 or usable_s < _SHORTEST_S * preset.scale:
        return ""
    rate = 60 * beats / usable_s
    return (
        "" if preset.slowest <= rate <= preset.fastest else f"the mean heart rate is {rate:.0f} bpm"
    )


def _doubt(settings: Settings, stream: "Stream", leads: "list[Quality]") -> str:
    """Say how long even the best lead's beats were weak and erratic, if that matters."""
    best = min(leads, key=lambda lead: lead.doubted + lead.unusable)
    seconds = best.doubted / settings.sampling_rate
    if best.doubted < _DOUBTED_SHARE * stream.length and seconds < _DOUBTED_S:
        return ""
    return (
        f"for {seconds:.0f} s, first at {best.first_doubted / settings.sampling_rate:.0f} s, the "
        "beats are weak and erratic and may be noise: look at the signal there"
    )


def warn_if_implausible(settings: Settings, stream: "Stream", beats: int) -> None:
    """Give one warning at most."""
    if stream.length < _SHORTEST_S * PRESETS[settings.preset].scale * settings.sampling_rate:
        return
    leads = [lead.quality() for lead in stream.leads]
    check = f"check preset={settings.preset!r} and sampling_rate={settings.sampling_rate:g}"
    if misfit := _misfit(settings, stream, leads, beats):
        warnings.warn(f"{misfit}: {check}", DetectionWarning, stacklevel=users_stack_level())
    elif doubt := _doubt(settings, stream, leads):
        warnings.warn(f"{doubt}, and {check}", DetectionWarning, stacklevel=users_stack_level())
