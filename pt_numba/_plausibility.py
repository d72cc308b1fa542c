"""Whether a finished recording looks like the heart that its preset and sampling rate describe."""

import warnings
from typing import TYPE_CHECKING

from ._settings import PRESETS, Settings

if TYPE_CHECKING:
    from ._stream import Stream

_FEWEST_BEATS = 20  # fewer say more about one arrhythmia than about the kind of heart


class DetectionWarning(UserWarning):
    """The beats were found, but something about them calls for a look."""


def warn_if_implausible(settings: Settings, stream: "Stream", beats: int) -> None:
    """Warn if the mean heart rate is one that the preset's heart does not keep up."""
    if beats < _FEWEST_BEATS:
        return
    spans = stream.unusable()
    usable = stream.length - int((spans[:, 1] - spans[:, 0]).sum())
    rate = 60 * beats * settings.sampling_rate / usable
    preset = PRESETS[settings.preset]
    if not preset.slowest <= rate <= preset.fastest:
        warnings.warn(
            f"the mean heart rate is {rate:.0f} bpm: check preset={settings.preset!r} "
            f"and sampling_rate={settings.sampling_rate:g}",
            DetectionWarning,
            stacklevel=4,
        )
