"""The beats, rhythms and unusable time as a WFDB annotation file, in the MIT format.

`wfdb.wrann` loops over the beats in Python, and refuses an empty list. The format is a run of
little-endian 16-bit words: six bits of code above ten bits of time since the annotation before.
"""

import struct
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._data.arrays import Array
from .._data.beats import BeatData, spans_of
from .._data.spans import layered
from .._rhythm import Concluded
from .._rhythm.periods import Table, spans_s

_FORMAT_VERSION = 4  # docs/outputs.md says what the earlier ones hold
_CODES = {"N": 1, "V": 5, "S": 9, "Q": 13}
_FUSION = 6
# PhysioNet's names. Where two rhythms overlap, the later one shows.
_RHYTHMS = {
    "(AFL": ["atrial_flutter"],
    "(AFIB": ["af"],
    "(BII": ["av_block"],
    "(SVTA": ["svt"],
    "(IVR": ["idioventricular"],
    "(VT": ["vt", "nsvt"],
}
_NOISE, _RHYTHM, _FLUTTER_ON, _FLUTTER_OFF = 14, 28, 32, 33
_NOTE, _SKIP, _NUM, _SUBTYPE, _AUX = (code << 10 for code in (22, 59, 60, 61, 63))
_UNREADABLE = 0x3FF  # the subtype -1, in ten bits
_LONGEST_STEP = 1023
_LONGEST_SKIP = 2**31 - 1
# One sample back and a null annotation one on: how WFDB ends the notes that open a file.
_END_OF_NOTES = struct.pack("<4H", _SKIP, 0xFFFF, 0xFFFF, 1)


class _Mark(NamedTuple):
    """An annotation that is no beat, with the words that follow it."""

    sample: int
    code: int
    fields: bytes = b""


def write_annotations(
    beats: Concluded, findings: Table, file: BinaryIO, supplied: bool = False
) -> None:
    """Each beat's label is its WFDB type."""
    rate = np.format_float_positional(beats.sampling_rate, trim="-")
    file.write(_note(f"## time resolution: {rate}"))
    # With a second '#' it would be a definition, and wfdb.rdann hangs on one that it does not know.
    file.write(_note(f"# pt_numba format_version {_FORMAT_VERSION}"))
    if supplied:
        file.write(_note("# the beats were supplied"))
    file.write(_END_OF_NOTES)
    marks = sorted(
        [*_rhythm_marks(beats, findings), *_span_marks(beats)], key=lambda mark: mark.sample
    )
    codes = np.select([beats.labels == label for label in _CODES], list(_CODES.values()))
    codes[beats.fusion] = _FUSION
    file.write(_annotations(beats.peaks, codes, marks))
    file.write(b"\0\0")


def _rhythm_marks(beats: BeatData, findings: Table) -> Iterator[_Mark]:
    """A rhythm holds the beats on its edges, and one that lasts to the end is not closed."""
    samples = np.rint(spans_s(findings) * beats.sampling_rate).astype(np.int64) + np.array([0, 1])
    named = {text: samples[np.isin(findings["kind"], kinds)] for text, kinds in _RHYTHMS.items()}
    for text, kind in (("(AFL", "atrial_flutter"), ("(BII", "av_block")):
        named[text][:, 1] -= np.isin(named[text][:, 1] - 1, spans_of(beats.rhythms, kind)[:, 1])
    texts = np.repeat(list(named), [len(spans) for spans in named.values()])
    spans, tops = layered(np.concatenate(list(named.values())))
    spans[:, 0] -= np.isin(spans[:, 0], beats.peaks) & (spans[:, 0] > 0)  # it precedes its beat
    following = np.append(spans[1:, 0], beats.length).tolist()
    for (start, stop), text, coming in zip(spans.tolist(), texts[tops], following, strict=False):
        yield _Mark(start, _RHYTHM, _text(text))
        if stop < coming:
            yield _Mark(stop, _RHYTHM, _text("(N"))


def _span_marks(beats: BeatData) -> Iterator[_Mark]:
    for (start, stop), kind in zip(beats.unusable.tolist(), beats.unusable_kinds, strict=True):
        if kind == "ventricular":
            yield from (_Mark(start, _FLUTTER_ON), _Mark(stop - 1, _FLUTTER_OFF))
        else:
            yield _Mark(start, _NOISE, struct.pack("<H", _SUBTYPE | _UNREADABLE) + _text(kind))
            if stop < beats.length:
                yield _Mark(stop, _NOISE)


def _annotations(peaks: NDArray[np.int64], codes: NDArray[np.int64], marks: list[_Mark]) -> bytes:
    """WFDB tells annotations apart by their time, `num` and `chan`, and `sortann` drops all but one
    of those that agree. So at one sample they count up in `num`, which holds until reset."""
    times = np.array([mark.sample for mark in marks], np.int64)
    places = np.searchsorted(peaks, times, side="right")
    samples = np.insert(peaks, places, times)
    codes = np.insert(codes, places, [mark.code for mark in marks])
    numbers = np.arange(len(samples)) - np.searchsorted(samples, samples)
    changes = np.flatnonzero(np.diff(numbers, prepend=0)).tolist()
    fields = {at: struct.pack("<H", _NUM | numbers[at]) for at in changes}
    del numbers
    for at, mark in zip((places + np.arange(len(places))).tolist(), marks, strict=True):
        fields[at] = fields.get(at, b"") + mark.fields
    words, ends = _words(np.diff(samples, prepend=0), codes)
    cuts = sorted(fields)
    parts = zip(np.split(words, ends[cuts]), [*map(fields.__getitem__, cuts), b""], strict=True)
    return b"".join(part.tobytes() + more for part, more in parts)


def _note(text: str) -> bytes:
    return struct.pack("<H", _NOTE) + _text(text)


def _text(text: str) -> bytes:
    """It belongs to the annotation before it."""
    return struct.pack("<H", _AUX | len(text)) + text.encode() + b"\0" * (len(text) % 2)


def _words(steps: NDArray[np.int64], codes: NDArray[np.int64]) -> tuple[Array, Array]:
    """The words, and where each annotation's end. A step beyond ten bits goes before its
    annotation in skips of three words, high half first."""
    long = np.flatnonzero(steps > _LONGEST_STEP)
    counts = -(-steps[long] // _LONGEST_SKIP)
    skips = np.full(counts.sum(), _LONGEST_SKIP, np.int64)
    skips[np.cumsum(counts) - 1] = steps[long] - (counts - 1) * _LONGEST_SKIP
    skip_words = np.column_stack([np.full_like(skips, _SKIP), skips >> 16, skips & 0xFFFF])
    beat_words = codes << 10 | np.where(steps > _LONGEST_STEP, 0, steps)
    sizes = np.ones(len(steps), np.int64)
    sizes[long] += 3 * counts
    words = np.insert(beat_words, np.repeat(long, 3 * counts), skip_words.ravel())
    return words.astype("<u2"), np.cumsum(sizes)
