"""What is to be shown: which part of which lead, and what to compare it with."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._data.given import samples_in
from .._data.options import PRESETS
from .._data.samples import Samples
from .._detect.settings import Settings

_USUAL_DURATION_S = 10.0  # for a human: a dozen beats, each wide enough to make out


class ShownLead(NamedTuple):
    """A recording from its first sample on, and the lead to be shown."""

    chunks: Iterable[Samples]
    lead: int
    subject: str = ""
    unit: str = ""
    # A stored value is `physical * gain + baseline`.
    gain: float = 1.0
    baseline: float = 0.0


class Reference(NamedTuple):
    """True beats, and the spans that are left out of the comparison, as `score` takes them."""

    beats: ArrayLike
    exclude: ArrayLike = ()


def choose_stretch(settings: Settings, start_s: float, duration_s: float | None) -> range:
    """The samples meant. They may run past the end of the recording."""
    if duration_s is None:
        duration_s = _USUAL_DURATION_S * PRESETS[settings.preset].scale
    start = samples_in("start_s", start_s, settings.sampling_rate)
    count = samples_in("duration_s", duration_s, settings.sampling_rate)
    if count < 2:
        raise ValueError(f"duration_s must cover two samples at least, got {duration_s!r}")
    return range(start, start + count)


def check_lead(lead: int, leads: int) -> int:
    """The index of one of so many leads."""
    if isinstance(lead, bool) or not isinstance(lead, int | np.integer):
        raise TypeError(f"lead must be a column's index, got {lead!r}")
    if not 0 <= lead < leads:
        raise ValueError(f"lead must be from 0 to {leads - 1}, the last column of ecg, got {lead}")
    return int(lead)
