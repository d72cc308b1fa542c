"""The recordings that the network may learn from, at one sampling rate."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.signal import resample_poly, welch

from groundtruth.datasets import FIRST_TEST_MOTION, LUDB_LEADS
from groundtruth.rhythms import FAST_VENTRICULAR, labelled_episodes
from groundtruth.splits import fitted_records
from pt_numba._data.classes import BEAT_SYMBOLS
from pt_numba._io.wfdb.annotated import read_annotations, read_marks, read_signals

from .clip import RATE, Signal, filtered

_COUNTABLE_HZ = 3.6  # a tachycardia faster than this is taught as flutter, whatever its label


class Recording(NamedTuple):
    """Samples x leads, with beats in samples. `labelled` and `ventricular` are as in a clip."""

    leads: NDArray[np.float32]
    beats: Signal
    symbols: NDArray[np.str_]
    labelled: NDArray[np.bool_]
    ventricular: NDArray[np.float32]
    tachycardias: tuple[tuple[int, int], ...] = ()  # ventricular, where only rhythms are labelled


class Corpus(NamedTuple):
    """Recordings by folder, and recorded noise."""

    recordings: dict[str, list[Recording]]
    motion: list[Signal]
    wander: list[Signal]


def read_corpus(root: Path) -> Corpus:
    """Read all that `groundtruth.splits` allows."""
    readers = {"ludb": _twelve_leads, "vfdb": _rhythms_only}
    recordings = {
        folder: [
            recording
            for name in fitted_records(folder)
            for recording in readers.get(folder, _annotated)(root / folder / name)
        ]
        for folder in ("mitdb", "qtdb", "svdb", "cudb-beats", *readers)
    }
    motion, wander = (read_signals(root / "nstdb" / name, [0, 1]).samples for name in ("em", "bw"))
    return Corpus(
        recordings,
        list(_resampled(motion[:FIRST_TEST_MOTION], 360).T.astype(float)),
        list(_resampled(wander, 360).T.astype(float)),
    )


def _resampled(samples: Signal, rate: float) -> NDArray[np.float32]:
    """A missing sample, which in these records is a saturated one, holds the level before it."""
    present = np.where(np.isnan(samples), 0, np.arange(len(samples))[:, None])
    held = np.nan_to_num(np.take_along_axis(samples, np.maximum.accumulate(present), axis=0))
    centred = held - np.median(held, axis=0)
    return resample_poly(centred, RATE, round(rate), padtype="edge").astype(np.float32)


def _annotated(path: Path) -> Iterator[Recording]:
    signals = read_signals(path, [0] if path.parent.name == "cudb-beats" else [0, 1])
    leads, marks = _resampled(signals.samples, signals.rate), read_marks(path, "atr")
    scale, is_beat = RATE / signals.rate, np.isin(marks.symbol, BEAT_SYMBOLS)
    beats, at = marks.sample[is_beat] * scale, np.arange(len(leads))
    labelled, ventricular = (at >= beats[0]) & (at <= beats[-1]), np.zeros(len(at), np.float32)
    if path.parent.name == "cudb-beats":  # its gaps are uncertain
        for gap in np.flatnonzero(np.diff(beats) > 2.5 * RATE):
            labelled[int(beats[gap]) : int(beats[gap + 1])] = False
    ventricular[~labelled] = np.nan
    for start, stop in read_annotations(path, "atr", signals).flutter:
        inside = np.flatnonzero((at >= start * scale) & (at < stop * scale))
        _label_fast(leads, inside, labelled, ventricular)
    yield Recording(leads, beats, np.array(marks.symbol)[is_beat], labelled, ventricular)


def _rhythms_only(path: Path) -> Iterator[Recording]:
    leads = _resampled(read_signals(path, [0, 1]).samples, RATE)
    labelled, ventricular = np.zeros(len(leads), bool), np.zeros(len(leads), np.float32)
    episodes = labelled_episodes(path, len(leads))
    for rhythm, start, stop in episodes:
        if rhythm in ("VF", "VFIB"):
            labelled[start:stop], ventricular[start:stop] = True, 1
        elif rhythm in FAST_VENTRICULAR:
            _label_fast(leads, np.arange(start, stop), labelled, ventricular)
        elif rhythm in ("NOISE", "ASYS"):
            ventricular[start:stop] = np.nan
    tachycardias = tuple((start, stop) for rhythm, start, stop in episodes if rhythm == "VT")
    yield Recording(leads, np.empty(0), np.empty(0, str), labelled, ventricular, tachycardias)


def _label_fast(
    leads: NDArray[np.float32],
    inside: NDArray[np.int64],
    labelled: NDArray[np.bool_],
    ventricular: NDArray[np.float32],
) -> None:
    """Where a fast rhythm is slow enough to count, either answer is right, so none is taught."""
    for part in np.array_split(inside, len(inside) // (4 * RATE) + 1):
        waves = filtered(leads[part, 0].astype(float), 2, 1.5, "highpass", both_ways=True)
        hz, power = welch(waves, RATE, nperseg=min(len(part), 2 * RATE), nfft=8 * RATE)
        fast = hz[power.argmax()] > _COUNTABLE_HZ
        labelled[part], ventricular[part] = fast, 1 if fast else np.nan


def _twelve_leads(path: Path) -> Iterator[Recording]:
    signals = read_signals(path, LUDB_LEADS)
    leads = _resampled(signals.samples, signals.rate)
    at = np.arange(len(leads))
    for lead, name in enumerate(LUDB_LEADS):
        beats = read_annotations(path, name, signals).beats * RATE / signals.rate
        labelled = (at > beats[0] - RATE / 5) & (at < beats[-1] + RATE / 5)
        symbols, ventricular = np.full(len(beats), "N"), np.zeros(len(at), np.float32)
        yield Recording(leads[:, [lead]], beats, symbols, labelled, ventricular)
