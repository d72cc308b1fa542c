"""Supplied beats in a WFDB annotation file, with its marks of rhythm, flutter and noise."""

import math
import re
from itertools import pairwise
from pathlib import Path

from ..._data.spans import KINDS
from ..recording import ReadError, Recording
from ..wfdb.annotated import Annotations, read_annotations_of
from .marks import Marks, Stretch

# How files begin that hold annotations in another format, which wfdb would read as nonsense.
_FOREIGN = {b"0       ": "EDF+", b"\xffBIOSEMI": "BDF+", b"ANN  1.0": "ISHNE", b"ISHNE1.0": "ISHNE"}
_OUR_VERSION = re.compile(rb"# pt_numba format_version (\d+)")
_UNTYPED, _WITH_NOISE = 1, 4  # our versions in which every beat is N, and which first mark noise
# PhysioNet's names. Under any other the atria do not fibrillate and their beats are conducted.
_RHYTHMS = {"(AFIB": "af", "(AFL": "atrial_flutter", "(BII": "av_block", "(B3": "av_block"}
_BEATLESS = {"(VFL": "ventricular", "(VF": "ventricular", "(VFIB": "ventricular", "(NOISE": "noise"}
_VENTRICULAR = ("(VT", "(IVR")
_UNREADABLE = 0x30  # the bits of a noise mark's subtype that say so of both signals, as in `bxb`


def read_annotations(path: Path, recording: Recording) -> Marks:
    """The marks in the samples of a recording."""
    content = path.read_bytes()
    if foreign := _FOREIGN.get(content[:8]):
        raise ReadError(
            path,
            f"it is an {foreign} file, and {foreign} annotations are not read as beats: "
            "give a WFDB annotation file, or a table with a column named time_s",
        )
    if not path.suffix:
        raise ReadError(path, "a file of beats needs its extension, such as .csv or .atr")
    found = read_annotations_of(path.with_suffix(""), path.suffix[1:], recording)
    version = int(ours[1]) if (ours := _OUR_VERSION.search(content)) else None
    labels = found.classes
    if version == _UNTYPED:
        labels[labels == "N"] = ""
    # The end of the recording may cut the last beat in two, and leave its mark outside.
    kept = found.beats <= (recording.length or math.inf)
    rhythms, unusable = _stretches(found, "+"), _unusable(found)
    # A file of beats alone may come from a detector, and says nothing of the signal between them.
    complete = version >= _WITH_NOISE if version else bool(found.others or found.flutter)
    named = _atrial_rhythms(rhythms)
    if version is None:  # whoever marked the noise has also ruled out a pause in it
        named += [(start, stop, "noise") for start, stop, kind in unusable if kind == "noise"]
    return Marks(
        found.beats[kept],
        labels[kept],
        "annotations",
        named,
        unusable if complete else None,
        fusions=found.fusions,
    )


def _atrial_rhythms(rhythms: list[Stretch]) -> list[Stretch]:
    """A ventricular rhythm does not end AF that goes on after it."""
    kinds = [_RHYTHMS.get(text, "sinus") for _, _, text in rhythms]
    for at, (_, _, text) in enumerate(rhythms[1:-1], 1):
        if text in _VENTRICULAR and kinds[at - 1] == kinds[at + 1]:
            kinds[at] = kinds[at - 1]
    return [(start, stop, kind) for (start, stop, _), kind in zip(rhythms, kinds, strict=True)]


def _stretches(found: Annotations, symbol: str) -> list[Stretch]:
    """From each mark of a type to the next, with its text."""
    marks = [(sample, text) for sample, own, text, _ in found.others if own == symbol]
    return [(start, stop, text) for (start, text), (stop, _) in pairwise([*marks, (math.inf, "")])]


def _unusable(found: Annotations) -> list[Stretch]:
    subtypes = [subtype for _, symbol, _, subtype in found.others if symbol == "~"]
    noise = [
        (start, stop, text if text in KINDS else "noise")
        for (start, stop, text), subtype in zip(_stretches(found, "~"), subtypes, strict=True)
        if subtype & _UNREADABLE == _UNREADABLE
    ]
    named = [(a, b, _BEATLESS[text]) for a, b, text in _stretches(found, "+") if text in _BEATLESS]
    return [*noise, *named, *((start, stop, "ventricular") for start, stop in found.flutter)]
