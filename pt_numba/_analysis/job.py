"""One recording's way from its file to its stored results."""

import hashlib
import pickle
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from .._io import open_recording
from .._outputs.atomic import digest, locked
from .._outputs.edits import set_aside
from .._outputs.findings import Findings
from .._outputs.receipts import fingerprint, has_same_inputs
from .._outputs.slots import Slot
from .._version import __version__
from .corrections import BeatFile, Supplied
from .examination import Progress, examine
from .options import Options
from .storing import store


@dataclass(frozen=True)
class Job:
    """What a worker needs. `source` is as the user wrote it, and `path` is what to open."""

    source: str
    path: str
    options: Options
    slot: Slot | None = None
    pdf: bool = True
    threads: int | None = None
    supplied: Supplied | None = None
    version: str = __version__

    @property
    def recipe(self) -> dict[str, Any]:
        """All that the results depend on, apart from the recording."""
        return {"version": self.version, **asdict(self.options), "beats": _essence(self.supplied)}

    @property
    def beat_files(self) -> list[Path]:
        return [self.supplied.path] if isinstance(self.supplied, BeatFile) else []

    def run(self, progress: Progress | None = None) -> tuple[Findings, list[str]]:
        """Analyse the recording, and store the results if there is a slot. Notes follow them."""
        options = self.options
        recording = open_recording(
            self.path, channels=options.channels, sampling_rate=options.sampling_rate
        )
        # Taken first, so that a file that changes meanwhile is analysed again next time.
        inputs, recipe = fingerprint(recording.files), self.recipe
        findings = examine(self.source, recording, options, self.threads, progress, self.supplied)
        if self.slot is None:
            return findings, []
        return findings, store(findings, self.slot, self.pdf, recipe, inputs, self.beat_files)

    def withdraw(self, listed: bool = False) -> list[str]:
        """After a failure, leave no earlier results that seem to be this run's. Returns notes.

        They stay if the recording is unchanged, unless the failure is `listed` in a table there.
        """
        if self.slot is None or (has_same_inputs(self.slot) and not listed):
            return []
        try:
            with locked(self.slot.folder):
                folder = set_aside(self.slot, [Path(self.path), *self.beat_files])
        except OSError as error:
            return [f"its earlier results are outdated, but cannot be moved away: {error}"]
        return [f"its earlier results are outdated, and now in {folder}"] if folder else []


def _essence(supplied: Supplied | None) -> list[str | None] | None:
    """By content: a changed label leaves a file's size, and a copy may keep its time."""
    if isinstance(supplied, BeatFile):
        try:
            return [supplied.name, digest(supplied.path)]
        except OSError:  # reading it reports that
            return [supplied.name, None]
    return None if supplied is None else [hashlib.sha256(pickle.dumps(supplied)).hexdigest()]
