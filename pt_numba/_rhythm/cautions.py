"""Why to doubt the HRV of a recording, or of a stretch of it."""

import numpy as np

from .._data.arrays import Array
from .._wording import counted, percent
from .block import halvings
from .conclusions import Concluded
from .ectopy import Figures
from .events import Columns
from .intervals import WINDOW, Flags, Floats
from .limits import DEFAULTS
from .pacing import seems_paced
from .supraventricular import BEYOND_DOUBT

FEWEST_NN = 50  # intervals: about a minute, the shortest time that HRV is taken over
LEAST_NN_SHARE = 0.8  # of all intervals, as HRV studies commonly demand
_MUCH = 0.1  # of a recording, in AF or in AV block


def general_cautions(beats: Concluded) -> dict[str, bool]:
    """Those that hold for every stretch."""
    paced = seems_paced(beats) and float(beats.in_block.mean()) < _MUCH
    return {
        "the beats have no labels, so ectopic ones count as normal: review them first": (
            not beats.labelled
        ),
        "a pacemaker may be setting the rate, which makes HRV meaningless: check the ECG": paced,
    }


def recording_cautions(
    nn: Floats, hrv: Figures, af_fraction: float, preset: str
) -> dict[str, bool]:
    """Those that hold for the whole."""
    count, share = hrv["nn_intervals"], hrv["nn_fraction"]
    # VT and SVT are told by their onset or end, and one that fills the recording has neither.
    fast_bpm = BEYOND_DOUBT * DEFAULTS[preset].tachycardia_bpm
    always_fast = count >= FEWEST_NN and np.count_nonzero(nn >= 60 / fast_bpm) < WINDOW
    return {
        f"{counted(count, 'NN interval')}: too few for HRV": count < FEWEST_NN,
        f"only {percent(share)} of the intervals are NN: too few to trust HRV": (
            count >= FEWEST_NN and share < LEAST_NN_SHARE
        ),
        f"atrial fibrillation takes {percent(af_fraction)} of the time, and is left out": (
            af_fraction >= _MUCH
        ),
        "the rate halves or doubles abruptly, which may be AV block with hidden P waves": (
            halvings(nn) > 0
        ),
        f"the rate stays over {fast_bpm:g} bpm, and may be VT or SVT: look at the ECG": always_fast,
    }


def row_cautions(figures: Columns, general: dict[str, bool]) -> Array:
    """For each stretch that has HRV."""
    has_hrv = ~np.isnan(figures["mean_nn_ms"])
    few = f"under {100 * LEAST_NN_SHARE:g} % of the intervals are NN"
    cautions = {few: figures["nn_fraction"] < LEAST_NN_SHARE, **general}
    return joined({text: has_hrv & applies for text, applies in cautions.items()})


def joined(texts: dict[str, Flags]) -> Array:
    """For each row, the texts that apply to it."""
    codes = sum(applies.astype(np.int64) << bit for bit, applies in enumerate(texts.values()))
    kinds, which = np.unique(codes, return_inverse=True)
    joined = ["; ".join(t for bit, t in enumerate(texts) if kind >> bit & 1) for kind in kinds]
    # The same type whatever applies, so that tables can be joined. No more than three ever do.
    width = len("; ".join(sorted(texts, key=len)[-3:]))
    return np.array(joined, f"U{width}")[which]
