"""The recordings that the viewer was given, and the job that analyses each."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from .._analysis.cohort.planning import expanded, find_sources, is_folder
from .._analysis.job import Job
from .._analysis.options import Options, make_options
from .._analysis.supplied import BeatFile
from .._io.supplied import read_supplied
from .._outputs.atomic import STATE_FOLDER, digest, publish
from .._outputs.receipts import DAMAGE, read_receipt
from .._outputs.slots import ENDINGS, Slot, claim, claimed, name_for, slots_for
from .._outputs.summary import Summary
from .._rhythm import Limits

DEFAULT_FOLDER = Path("pt-numba-results")


@dataclass(frozen=True)
class Entry:
    """`source` is as the user wrote it, and `path` is what to open."""

    name: str
    source: str
    path: str
    folder: Path
    known_slot: Slot | None = None

    @property
    def slot(self) -> Slot | None:
        """None until the recording has been analysed into the folder."""
        return self.known_slot or claimed(self.folder, self.path)

    def receipt(self) -> dict[str, Any]:
        """That of the last analysis, or an empty one."""
        with suppress(*DAMAGE):
            return dict(read_receipt(slot)) if (slot := self.slot) else {}
        return {}

    def absence(self) -> str:
        """What to say if the recording is not where it was."""
        lost = [file for file in self.receipt().get("inputs", ()) if not Path(file).exists()]
        return self.moved(lost[0]) if lost else ""

    def moved(self, file: str) -> str:
        slot = self.slot
        edits = f" --edits {slot.edits}" if slot and slot.edits.exists() else ""
        return (
            f"{file} is not there. If the recording has moved, put it back, or run "
            f"pt-numba analyze NEW_PATH --out {self.folder}{edits} and view it at its new path."
        )

    def job(self) -> Job:
        """With the options and the supplied beats of the last analysis."""
        recipe = self.receipt().get("recipe", {})
        slot = self.slot or claim(self.folder, self.path)
        job = Job(self.source, self.path, _options(recipe), slot)
        supplied = self._supplied(recipe["beats"], job) if recipe.get("beats") else None
        return replace(job, supplied=supplied)

    def _supplied(self, essence: list[str], job: Job) -> BeatFile | None:
        """The corrections in a table of ours have become edits, so that is not needed again."""
        if len(essence) == 1:
            raise ValueError(
                f"{self.source}: its beats were supplied from Python, so they cannot be found "
                "again. Save them in a file, and analyse it with --beats"
            )
        name = essence[0]
        # The name may be relative to another working directory than ours.
        paths = (Path(name), self.folder.parent / name, Path(self.path).parent / Path(name).name)
        if path := next(filter(Path.is_file, paths), None):
            is_ours = read_supplied(path, job.open()).origin == "our table"
            return None if is_ours else BeatFile(name, path, is_own=True)
        if name.endswith(ENDINGS["beats"]):
            return None
        raise ValueError(
            f"{self.source}: its beats were supplied in {name}, which is not there. "
            "Analyse it again, with --beats or without"
        )

    def standing(self) -> tuple[Summary | None, str]:
        """The latest summary that is known without opening the recording, and how it stands."""
        slot, receipt = self.slot, self.receipt()
        if not (slot and "summary" in receipt):
            return None, "not analysed yet"
        revision = revision_of(slot)
        if (receipt["recipe"].get("edits", [None])[-1] or "") == revision:
            return receipt["summary"], "up to date"
        with suppress(*DAMAGE):
            note = json.loads(slot.state(".viewed").read_bytes())
            if note["revision"] == revision:
                return note["summary"], "edits not in the report yet"
        return receipt["summary"], "edited since these figures"


def revision_of(slot: Slot) -> str:
    """What tells one content of the file of edits from another."""
    return digest(slot.edits) if slot.edits.exists() else ""


def note_summary(slot: Slot, revision: str, summary: Summary) -> None:
    """For the list of a cohort, which would otherwise have to open every edited recording."""
    with suppress(OSError):
        note = json.dumps({"revision": revision, "summary": summary})
        publish(slot.folder, slot.state(".viewed"), note)


def find_entries(given: str, out: Path | None, tell: Callable[[str], None]) -> list[Entry]:
    """`given` is a recording, a folder of them, or a folder of results."""
    if is_folder(given) and Path(given, STATE_FOLDER).is_dir() and out is None:
        if entries := _of_results(Path(given)):
            return entries
        raise ValueError(f"{given}: the folder holds no finished results")
    sources, _ = find_sources(expanded([given]), tell)
    folder, found = out or DEFAULT_FOLDER, dict[str, Entry]()
    for source in sources:
        slot = claimed(folder, source)
        names = (own.name for own in slots_for(folder, source) if own.name not in found)
        name = slot.name if slot and slot.name not in found else next(names)
        found[name] = Entry(name, source, source, folder)
    return list(found.values())


def _of_results(folder: Path) -> list[Entry]:
    entries = []
    for file in sorted(folder.glob(f"*{ENDINGS['summary']}")):
        name = file.name.removesuffix(ENDINGS["summary"])
        slot = Slot(folder, name, Slot(folder, name).holder())
        with suppress(*DAMAGE):
            receipt = read_receipt(slot)
            source = receipt["summary"]["source"]
            paths = [*receipt["inputs"], source]
            own = (path for path in paths if next(slots_for(folder, path)).owner == slot.owner)
            path = next(own, paths[0])
            # The edits are checked against the source's name, which a relative path may have lost.
            source = source if name_for(source) == name_for(path) else path
            entries.append(Entry(name, source, path, folder, slot))
    return entries


def _options(recipe: dict[str, Any]) -> Options:
    known = {own.name: recipe[own.name] for own in fields(Options) if own.name in recipe}
    limits = dict(zip(Limits._fields, known.pop("limits", ()), strict=False))
    return make_options(**known, **limits)
