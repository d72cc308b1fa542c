"""What took a pass over the signal, kept in the output folder so that an edit needs none."""

import json
import threading
import zipfile
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .._data.beats import BeatData
from .._data.table import BeatTable
from .._review.waveforms import Waveforms
from .atomic import drafts_of, write_whole
from .receipts import DAMAGE
from .slots import Slot

# NumPy parses each array's header with `ast`, which in Python 3.11 can raise a SystemError when
# two threads do so at once.
_LOADING = threading.Lock()


class Measurements(NamedTuple):
    """The reviewed beats before any edit, and what there was to warn of."""

    beats: BeatData
    waveforms: Waveforms
    notes: list[str]  # on the file and on supplied beats
    doubts: dict[str, str]  # the detector's, by topic
    wave_rates: dict[str, float]


def save_measurements(slot: Slot, key: Any, measured: Measurements) -> None:
    """`key` is all that they depend on. If they cannot be saved, they are only made again."""
    values = measured.beats.plain()
    arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    others = {name: value for name, value in values.items() if name not in arrays}
    about = json.dumps([_versioned(key), others, *measured[2:]])
    arrays |= {
        "about": np.array(about),
        **{f"kept_{k}": v for k, v in vars(measured.waveforms).items()},
    }
    with suppress(OSError):
        write_whole(slot.state(".npz"), lambda f: np.savez(f, **arrays), drafts_of(slot.folder))  # type: ignore[arg-type]


def load_measurements(slot: Slot, key: Any) -> Measurements | None:
    """Those that were saved under this key, if they are whole."""
    with (
        _LOADING,
        suppress(*DAMAGE, EOFError, zipfile.BadZipFile),
        slot.state(".npz").open("rb") as file,
        np.load(file) as stored,
    ):
        stored_key, others, *rest = json.loads(stored["about"].item())
        if stored_key == json.loads(json.dumps(_versioned(key))):
            arrays = {name: stored[name] for name in stored.files if name != "about"}
            waveforms = Waveforms(arrays.pop("kept_peaks"), arrays.pop("kept_steps"))
            return Measurements(BeatData.from_plain(arrays | others), waveforms, *rest)
    return None


def _versioned(key: Any) -> Any:
    return [key, list(BeatTable.__annotations__)]
