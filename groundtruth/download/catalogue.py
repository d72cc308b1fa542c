"""Each folder under PT_NUMBA_DATA: its files, and where they come from."""

import posixpath
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..datasets import LUDB_LEADS
from . import conversions, records

_SIGNAL = ("hea", "dat")
_ANNOTATED = (*_SIGNAL, "atr")
_CHECKSUMS = ("SHA256SUMS.txt",)
_CHALLENGE_CHECKSUMS = (*_CHECKSUMS, "training/SHA256SUMS")


@dataclass(frozen=True)
class Served:
    """A set that PhysioNet serves: `originals` are paths in `database`, and become `files`."""

    database: str
    originals: Sequence[str]
    files: Sequence[str]
    convert: Callable[[Path, Path, Sequence[str]], None] = conversions.copy
    checksum_lists: Sequence[str] = _CHECKSUMS


@dataclass(frozen=True)
class Elsewhere:
    """A set that must be fetched by hand."""

    source: str
    files: Sequence[str]


def _files(names: Iterable[object], extensions: Sequence[str]) -> list[str]:
    return [f"{name}.{extension}" for name in names for extension in extensions]


def _copied(database: str, originals: Sequence[str]) -> Served:
    return Served(database, originals, [posixpath.basename(path) for path in originals])


def _ludb(numbers: range) -> Served:
    return _copied("ludb/1.0.1", _files((f"data/{n}" for n in numbers), (*_SIGNAL, *LUDB_LEADS)))


def _cpsc2021_path(record: str) -> str:
    patient = int(record.split("_")[1])
    return f"Training_set_{'I' if patient < 54 else 'II'}/{record}"


def _cpsc2019(numbers: Sequence[str]) -> Elsewhere:
    return Elsewhere(
        "the training set at http://2019.icbeb.org/Challenge.html",
        [name for n in numbers for name in (f"data/data_{n}.mat", f"ref/R_{n}.mat")],
    )


SERVED = {
    "mitdb": _copied("mitdb/1.0.0", _files(records.MITDB, _ANNOTATED)),
    "nstdb": _copied(
        "nstdb/1.0.0", _files(records.NSTDB, _ANNOTATED) + _files(("bw", "em"), _SIGNAL)
    ),
    "qtdb": _copied("qtdb/1.0.0", _files(records.QTDB, (*_ANNOTATED, "q1c"))),
    "ludb": _ludb(range(1, 41)),
    "ludb-more": _ludb(range(41, 161)),
    "svdb": _copied("svdb/1.0.0", _files(records.SVDB, _ANNOTATED)),
    "cudb-beats": _copied("cudb/1.0.0", _files(records.CUDB, _ANNOTATED)),
    "vfdb": _copied("vfdb/1.0.0", _files(records.VFDB, _ANNOTATED)),
    "afdb": _copied("afdb/1.0.0", _files(records.AFDB, ("atr", "qrs"))),
    "ltafdb": _copied("ltafdb/1.0.0", _files(records.LTAFDB, ("hea", "atr"))),
    "cpsc2021": _copied(
        "cpsc2021/1.0.0", _files(map(_cpsc2021_path, records.CPSC2021), _ANNOTATED)
    ),
    "asystole": Served(
        "challenge-2015/1.0.0",
        _files((f"training/{name}" for name in records.ASYSTOLE), ("hea", "mat")),
        _files(records.ASYSTOLE, _SIGNAL),
        conversions.cut_alarms,
        _CHALLENGE_CHECKSUMS,
    ),
    "cinc2017": Served(
        "challenge-2017/1.0.0",
        [conversions.STRIP_LABELS, *(f"training/{n[:3]}/{n}.mat" for n in records.CINC2017)],
        ["REFERENCE.csv", *_files(records.CINC2017, ("mat",))],
        conversions.label_strips,
        _CHALLENGE_CHECKSUMS,
    ),
}

ELSEWHERE = {
    "cpsc2019": _cpsc2019(records.CPSC2019),
    "cpsc2019-more": _cpsc2019(records.CPSC2019_MORE),
    "physiozoo": Elsewhere(
        "the folder Examples, in the history of https://github.com/physiozoo/physiozoo",
        _files(records.PHYSIOZOO, (*_SIGNAL, "qrs")),
    ),
}
