"""Which file holds the supplied beats of a recording."""

import itertools
import re
from pathlib import Path

from .._io import is_remote
from .._io.memory import is_in_memory
from .._outputs.receipts import is_as_written
from .._outputs.slots import EDITS_ENDING, ENDINGS, Slot, claimed, identity, name_for, slots_for
from .supplied import BeatFile

_ANNOTATOR = re.compile(r"\.?(\w+)")
_TABLES = (".csv", ".tsv", ".txt", ".xlsx")
_ENDINGS = (*(f".beats{suffix}" for suffix in _TABLES), *_TABLES, ".atr", ".qrs")


def find_beats(given: str, source: str) -> BeatFile | None:
    """`given` is a file, a folder or an annotator. None if the folder has nothing for `source`."""
    path, annotator = Path(given), _ANNOTATOR.fullmatch(given)
    if given and path.is_dir():
        return _in_folder(path, source)
    if annotator and not path.is_file():
        return _of_annotator(annotator[1], source)
    if not path.is_file():
        raise ValueError(f"{given}: no such file or folder of beats")
    return BeatFile(given, path)


def supplied_for(given: str, source: str) -> BeatFile:
    """As `find_beats`, for a lone recording."""
    if file := find_beats(given, source):
        return file
    raise ValueError(f"{given}: no file of beats in it is named after {source}")


def find_edits(given: str, source: str) -> Path | None:
    """`given` is a file or a folder. None if the folder has nothing for `source`."""
    if not (given and Path(given).is_dir()):
        if not Path(given).is_file():
            raise ValueError(f"{given}: no such file or folder of edits")
        return Path(given)
    slot = claimed(Path(given), source)
    paths = (slot.edits,) if slot else (Path(given, name_for(source) + EDITS_ENDING),)
    return next(filter(Path.is_file, paths), None)


def edits_for(given: str, source: str) -> Path:
    """As `find_edits`, for a lone recording."""
    if path := find_edits(given, source):
        return path
    raise ValueError(f"{given}: no file of edits in it is named after {source}")


def _of_annotator(annotator: str, source: str) -> BeatFile:
    if is_remote(source) or is_in_memory(source):
        raise ValueError(f"{source}: an annotator's name needs a local record; give the file")
    recording = Path(source).with_name(Path(identity(source)).name)
    # WFDB's own tools keep the extension of an EDF file in the record's name.
    paths = (recording.with_suffix(f".{annotator}"), Path(f"{recording}.{annotator}"))
    path = next(filter(Path.is_file, paths), paths[0])
    return BeatFile(str(path), path, is_own=True)


def _in_folder(folder: Path, source: str) -> BeatFile | None:
    """The file named after the recording. Of an earlier run's files, the one that was edited."""
    slot, recording = claimed(folder, source), Path(identity(source))
    plain, tagged = (option.name for option in itertools.islice(slots_for(folder, source), 2))
    for name in [slot.name] if slot else [tagged, plain, recording.stem]:
        paths = filter(Path.is_file, (folder / f"{name}{ending}" for ending in _ENDINGS))
        # A recording that is itself a table may lie in the same folder.
        if others := [path for path in paths if path.resolve() != recording.resolve()]:
            return _choose(others, Slot(folder, name))
    return None


def _choose(paths: list[Path], slot: Slot) -> BeatFile:
    ours = {slot.paths()[kind]: kind for kind in ("beats", "annotations")}
    touched = [path for path in paths if not (path in ours and is_as_written(slot, ours[path]))]
    if len(touched) > 1 and not slot.state(".done").exists():
        # A copy of the results, in which nothing tells what was edited. The table is made for it.
        touched = [path for path in touched if path.suffix != ENDINGS["annotations"]]
    if len(touched) > 1:
        names = " and ".join(path.name for path in touched)
        raise ValueError(f"{slot.folder}: {names} may each hold the corrected beats: keep one")
    path, remark = (touched or paths)[0], ""
    if not (touched or slot.edits.exists()) and (
        kept := next(filter(Path.exists, map(slot.edited, ours.values())), None)
    ):
        remark = f"{path.name} was used, which is unedited; to use {kept.name}, name that file"
    return BeatFile(str(path), path, remark=remark)
