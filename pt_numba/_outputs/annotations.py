"""The beats and the episodes of atrial fibrillation as a WFDB annotation file, in the MIT format.

`wfdb.wrann` loops over the beats in Python, and refuses an empty list. The format is a run of
little-endian 16-bit words: six bits of code above ten bits of time since the annotation before.
"""

import struct
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from .._beats import Beats
from .._rhythm.periods import Table, spans_s

_FORMAT_VERSION = 3  # version 2 has only beats, and in 1 each is an N, which means unclassified
_CODES = {"N": 1, "V": 5, "S": 9, "Q": 13}
_RHYTHM = 28
_NOTE, _SKIP, _AUX = (code << 10 for code in (22, 59, 63))
_LONGEST_STEP = 1023
_LONGEST_SKIP = 2**31 - 1
# One sample back and a null annotation one on: how WFDB ends the notes that open a file.
_END_OF_NOTES = struct.pack("<4H", _SKIP, 0xFFFF, 0xFFFF, 1)


def write_annotations(
    beats: Beats, fibrillation: Table, file: BinaryIO, supplied: bool = False
) -> None:
    """Each beat's label is its WFDB type. A rhythm mark opens and closes each episode."""
    rate = np.format_float_positional(beats.sampling_rate, trim="-")
    file.write(_note(f"## time resolution: {rate}"))
    # With a second '#' it would be a definition, and wfdb.rdann hangs on one that it does not know.
    file.write(_note(f"# pt_numba format_version {_FORMAT_VERSION}"))
    file.write(_note("# the beats were supplied") if supplied else b"")
    file.write(_END_OF_NOTES)
    file.write(_annotations(beats, fibrillation))
    file.write(b"\0\0")


def _annotations(beats: Beats, fibrillation: Table) -> bytes:
    edges = np.rint(spans_s(fibrillation) * beats.sampling_rate).astype(np.int64)
    # An episode holds the beats on its edges, and one that lasts to the end is not closed.
    places = np.searchsorted(beats.peaks, edges + np.array([0, 1]))[edges < beats.length]
    codes = np.select([beats.labels == label for label in _CODES], list(_CODES.values()))
    samples = np.insert(beats.peaks, places, edges[edges < beats.length])
    cuts = places + np.arange(len(places)) + 1
    steps, codes = np.diff(samples, prepend=0), np.insert(codes, places, _RHYTHM)
    texts = [_text("(N" if number % 2 else "(AFIB") for number in range(len(cuts))]
    parts = zip(np.split(steps, cuts), np.split(codes, cuts), [*texts, b""], strict=True)
    return b"".join(_words(*marks).astype("<u2").tobytes() + text for *marks, text in parts)


def _note(text: str) -> bytes:
    return struct.pack("<H", _NOTE) + _text(text)


def _text(text: str) -> bytes:
    """It belongs to the annotation before it."""
    return struct.pack("<H", _AUX | len(text)) + text.encode() + b"\0" * (len(text) % 2)


def _words(steps: NDArray[np.int64], codes: NDArray[np.int64]) -> NDArray[np.int64]:
    """A step beyond ten bits goes before its beat in skips of three words, high half first."""
    long = np.flatnonzero(steps > _LONGEST_STEP)
    counts = -(-steps[long] // _LONGEST_SKIP)
    skips = np.full(counts.sum(), _LONGEST_SKIP, np.int64)
    skips[np.cumsum(counts) - 1] = steps[long] - (counts - 1) * _LONGEST_SKIP
    skip_words = np.column_stack([np.full_like(skips, _SKIP), skips >> 16, skips & 0xFFFF])
    beat_words = codes << 10 | np.where(steps > _LONGEST_STEP, 0, steps)
    return np.insert(beat_words, np.repeat(long, 3 * counts), skip_words.ravel())
