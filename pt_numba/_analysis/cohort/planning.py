"""From the paths on a command line to jobs."""

import glob
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from ..._io import find_recordings
from ..._outputs.cohort_table import adopt_old_tables, is_cohort_table, seal_of
from ..._outputs.slots import claim, identity, is_result, release
from ..epochs import Wanted, find_epochs
from ..job import Job
from ..lookup import find_beats, find_edits
from ..supplied import BeatFile


def is_folder(source: str) -> bool:
    """A WFDB record may have a folder of its own name beside it, and then the record is meant."""
    return os.path.isdir(source) and not identity(source).endswith(".hea")  # noqa: PTH112


def expanded(paths: Iterable[str]) -> list[str]:
    """Match patterns such as `*.edf`, which the shells of Windows pass on as they are.

    As in a Unix shell, one that matches nothing stays, and is then reported as missing.
    """
    found = []
    for path in paths:
        is_pattern = ("*" in path or "?" in path) and not os.path.lexists(path)
        # Brackets are common in the names of folders, and are no pattern on Windows.
        matches = glob.glob(path.replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        found += sorted(matches) or [path]
    return found


def find_sources(paths: Iterable[str], tell: Callable[[str], None]) -> tuple[list[str], bool]:
    """Each recording once, in the order given, and whether every folder held some."""
    sources: dict[str, str] = {}
    complete = True
    for path in paths:
        try:
            for source in _recordings_at(path, tell):
                sources.setdefault(identity(source), source)
        except (ValueError, OSError) as error:
            tell(str(error))
            complete = False
    return list(sources.values()), complete


def with_beats(
    sources: Sequence[str], given: str | None, tell: Callable[[str], None]
) -> dict[str, BeatFile | None]:
    """Each recording with its supplied beats. A table of those is no recording."""
    if given is None:
        return dict.fromkeys(sources)
    if len(sources) > 1 and Path(given).is_file():
        raise ValueError(f"--beats {given} is for one recording: give a folder or an annotator")
    files = {source: find_beats(given, source) for source in sources}
    if len(sources) > 1:
        taken = {file.path.resolve() for file in files.values() if file}
        files = {name: file for name, file in files.items() if Path(name).resolve() not in taken}
    if not any(files.values()):
        raise ValueError(f"{given}: no file of beats in it is named after a recording")
    if not any(file and file.path.is_file() for file in files.values()):
        raise ValueError(f"{given}: no such folder, and no recording has a file of that annotator")
    for source in (source for source, file in files.items() if file is None):
        tell(f"{source}: {given} has no beats for it, so they are detected")
    return files


def with_edits(sources: Collection[str], given: str | None) -> dict[str, Path | None]:
    """Each recording with the file of edits that was named for it."""
    if given is None:
        return dict.fromkeys(sources)
    if len(sources) > 1 and Path(given).is_file():
        raise ValueError(f"--edits {given} is for one recording: give a folder of NAME.edits.csv")
    files = {source: find_edits(given, source) for source in sources}
    if not any(files.values()):
        raise ValueError(f"{given}: no file of edits in it is named after a recording")
    return files


def epochs_by_source(
    sources: Collection[str], given: str | None, tell: Callable[[str], None]
) -> dict[str, Wanted | None]:
    """One table serves all recordings, and a folder has one for each."""
    found = {source: None if given is None else find_epochs(given, source) for source in sources}
    lacking = [source for source, own in found.items() if given is not None and own is None]
    if len(lacking) == len(sources):
        raise ValueError(f"{given}: no table of epochs in it is named after a recording")
    for source in lacking:
        tell(f"{source}: {given} has no table of epochs for it")
    # Epochs that are left from another run would pass for these in the long table.
    return found | dict.fromkeys(lacking, False)


@contextmanager
def with_slots(wanted: Iterable[Job], out: Path | None) -> Iterator[list[Job]]:
    """Names are claimed here and not by the workers, so that their speed decides nothing."""
    jobs = []
    with ExitStack() as claims:
        for job in wanted:
            if slot := claim(out, job.source) if out else None:
                claims.callback(release, slot)
            jobs.append(replace(job, slot=slot))
        if out:
            adopt_old_tables(out)
        yield jobs


def _recordings_at(path: str, tell: Callable[[str], None]) -> Iterator[str]:
    if is_folder(path):
        found = [str(file) for file in find_recordings(path, tell) if not _is_ours(file)]
        if not found:
            raise ValueError(f"{path}: the folder holds no recording")
        yield from found
    elif _is_ours(Path(path)):
        # As when `*` is run a second time, with the results beside the recordings.
        tell(f"{path}: skipped: it is a result of an earlier run, not a recording")
    else:
        yield path


def _is_ours(path: Path) -> bool:
    return is_result(path) or is_cohort_table(path) or seal_of(path).exists()
