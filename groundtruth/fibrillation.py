"""Recordings that are labelled for atrial fibrillation (AF): marked beats, and short strips."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.io
from numpy.typing import NDArray
from wfdb.io.annotation import ann_label_table

from pt_numba import Beats
from pt_numba._data.classes import BEAT_SYMBOLS

RATES = {"afdb": 250, "ltafdb": 128, "mitdb": 360, "svdb": 128, "qtdb": 250, "cpsc2021": 200}
STRIP_RATE = 300
_SKIP, _AUX = 59, 63  # codes of the MIT format. From the first on, a word is no annotation
_SYMBOLS = np.full(64, "")
_SYMBOLS[ann_label_table["label_store"]] = ann_label_table["symbol"]


class Marked(NamedTuple):
    """A record's reference beats, as V or N, and the rhythm at each, such as "AFIB"."""

    name: str
    beats: Beats
    rhythms: NDArray[np.str_]


class Strip(NamedTuple):
    """One of `cinc2017`. Its `kind` is A (AF), N (normal), O (other) or ~ (noisy)."""

    name: str
    signal: NDArray[np.float64]
    kind: str
    fitted: bool


def read_quickly(path: Path) -> tuple[NDArray[np.int64], NDArray[np.str_], dict[int, str]]:
    """The samples and symbols in an annotation file, and the notes by the index of their mark.

    `wfdb.rdann` gives the same, but takes minutes over `ltafdb`.
    """
    words = np.fromfile(path, "<u2")
    codes = words >> 10
    is_mark = codes < _SKIP
    steps, notes, free = (words & 1023).astype(np.int64) * is_mark, {}, 0
    for at in np.flatnonzero((codes == _SKIP) | (codes == _AUX)).tolist():
        if at < free:
            continue
        size = int(words[at] & 1023) if codes[at] == _AUX else 4
        free = at + 1 + (size + 1) // 2
        content = words[at + 1 : free]
        is_mark[at + 1 : free], steps[at + 1 : free] = False, 0
        if codes[at] == _AUX:
            notes[at] = content.tobytes()[:size].decode("latin-1")
        else:
            steps[at] = content[::-1].copy().view("<i4")[0]
    numbers = np.cumsum(is_mark) - 1
    notes = {int(numbers[at]): note for at, note in notes.items()}
    return np.cumsum(steps)[is_mark], _SYMBOLS[codes[is_mark]], notes


def read_marked(folder: Path, name: str) -> Marked:
    """One record. Only `afdb` keeps its beats apart from its rhythms."""
    samples, symbols, notes = read_quickly(folder / f"{name}.atr")
    changes = {at: note.strip("(\0") for at, note in notes.items() if note.startswith("(")}
    starts, rhythms = samples[list(changes)], np.array(["N", *changes.values()])
    if folder.name == "afdb":
        samples, symbols, _ = read_quickly(folder / f"{name}.qrs")
    is_beat = np.isin(symbols, BEAT_SYMBOLS)
    peaks, first = np.unique(samples[is_beat], return_index=True)
    labels = np.where(symbols[is_beat][first] == "V", "V", "N")
    beats = Beats(peaks, [], RATES[folder.name], peaks[-1] + 1, labels=labels)
    return Marked(name, beats, rhythms[np.searchsorted(starts, peaks, side="right")])


def marked_records(folder: Path) -> Iterator[Marked]:
    """Every record of a folder."""
    paths = sorted(folder.glob("*.atr"))
    if not paths:
        raise FileNotFoundError(f"{folder}: no annotation files")
    return (read_marked(folder, path.stem) for path in paths)


def strips(root: Path, fitted: bool) -> Iterator[Strip]:
    """Those that may be fitted on, or every fifth, which may not."""
    folder = root / "cinc2017"
    for number, line in enumerate((folder / "REFERENCE.csv").read_text("ascii").split(), 1):
        name, kind = line.split(",")
        if fitted == (number % 5 != 0):
            microvolts = scipy.io.loadmat(folder / f"{name}.mat")["val"].ravel()
            yield Strip(name, microvolts / 1000, kind, fitted)
