"""One recording's way from its file to its stored results."""

from contextlib import nullcontext
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from .._data.edits import Edit
from .._io import Recording, open_recording
from .._io.supplied import Marks, read_supplied
from .._outputs.atomic import digest, digest_in_memory, locked
from .._outputs.edit_log import EditLog
from .._outputs.measurements import Measurements, load_measurements, save_measurements
from .._outputs.receipts import Fingerprint, fingerprint, has_same_inputs, is_as_written
from .._outputs.replacing import is_among, set_aside
from .._outputs.results import Provenance, Results
from .._outputs.slots import EDITS_ENDING, Slot, name_for
from .._version import __version__
from .concluding import conclude, edited
from .epochs import Wanted, essence_of, with_epochs
from .measuring import Progress, Substitute, measure
from .options import Options
from .storing import store
from .supplied import BeatFile, Supplied, as_edits, from_beats, from_file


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
    edits: Path | None = None  # a file that the user has named
    stored_edits: bool = True  # whether those in the output folder apply
    force: bool = False
    alone: bool = True  # no cohort's table will be written after it
    version: str = __version__
    epochs: Wanted | None = None
    in_memory: Recording | None = None  # in place of `path`; `source` then tells its content

    @property
    def recipe(self) -> dict[str, Any]:
        """All that the results depend on, apart from the recording."""
        edits = [path and _digest(path) for path in (self.edits, self._log_path)]
        own = {"beats": _essence(self.supplied), "edits": edits, "epochs": essence_of(self.epochs)}
        return {"version": self.version, **asdict(self.options), **own}

    @property
    def beat_files(self) -> list[Path]:
        return [self.supplied.path] if isinstance(self.supplied, BeatFile) else []

    @property
    def _log_path(self) -> Path | None:
        return self.slot.edits if self.slot and self.stored_edits else None

    def open(self) -> Recording:
        options = self.options
        return self.in_memory or open_recording(
            self.path, channels=options.channels, sampling_rate=options.sampling_rate
        )

    def run(self, progress: Progress | None = None) -> tuple[Results, list[str]]:
        """Analyse the recording, and store the results if there is a slot. Notes follow them."""
        recording, slot = self.open(), self.slot
        # Taken first, so that a file that changes meanwhile is analysed again next time.
        inputs, recipe = fingerprint(recording.files), self.recipe
        marks = read_supplied(self.beat_files[0], recording) if self.beat_files else None
        if (
            slot
            and isinstance(self.epochs, Path)
            and not is_as_written(slot, "epochs")
            and is_among(self.epochs, slot.paths().values())
        ):
            raise ValueError(f"{self.epochs}: the results need this name, so rename the table")
        self._read_edits()  # so that a mistake in them is told before the work
        measured = self.measure(recording, inputs, marks, progress)
        # Runs and viewers take turns from reading a recording's edits to storing what follows.
        with slot.turn() if slot else nullcontext():
            results = self._conclude(recording, measured, marks, log := self._read_edits())
            del measured  # its waveforms are a sixth of a long recording's memory
            results = with_epochs(results, self.epochs, slot)
            if slot is None:
                return results, []
            log.save()  # only now, so that edits which cannot be applied are not kept
            recipe["edits"][1] = log.digest
            # The corrections in a table of ours are now among the edits.
            users = [] if self._log_path and _is_our_table(marks) else self.beat_files
            return results, store(results, slot, self.pdf, recipe, inputs, users, self.alone)

    def measure(
        self,
        recording: Recording,
        inputs: Fingerprint,
        marks: Marks | None,
        progress: Progress | None,
    ) -> Measurements:
        """From the output folder if they are there, and else from the signal."""
        options, substitute = self.options, self._substitute(marks)
        key: list[Any] = [
            self.version,
            [self.source, recording.channels, recording.warnings] if self.in_memory else inputs,
            options.channels,
            options.sampling_rate,
            options.preset,
        ]
        key += [options.rules, substitute and [_essence(self.supplied), options.limits.pause_s]]
        # Nothing tells whether a remote record has changed.
        slot = self.slot if inputs or self.in_memory else None
        if slot and not self.force and (measured := load_measurements(slot, key)):
            recording.length = measured.beats.length
            return measured
        measured = measure(self.source, recording, options, self.threads, progress, substitute)
        if slot:
            save_measurements(slot, key, measured)
        return measured

    def _substitute(self, marks: Marks | None) -> Substitute | None:
        supplied, pause_s = self.supplied, self.options.limits.pause_s
        if supplied is None or _is_our_table(marks):
            return None
        if isinstance(supplied, BeatFile):
            assert marks
            return lambda found, warn: from_file(supplied, marks, found, pause_s, warn)
        return lambda found, warn: from_beats(supplied, found, pause_s, warn)

    def _read_edits(self) -> EditLog:
        """Those of the output folder, and after them those of the file that was named."""
        log = EditLog(self._log_path, name_for(self.source))
        if self.edits and not (log.path and is_among(self.edits, [log.path])):
            log.take_over(self.edits)
        return log

    def _conclude(
        self, recording: Recording, measured: Measurements, marks: Marks | None, log: EditLog
    ) -> Results:
        """A table of ours that is handed back adds to the edits."""
        file, options = self.supplied, self.options
        provenance = Provenance(
            self.source, options.rules, file is not None and not _is_our_table(marks)
        )
        notes: list[str] = []
        changes: list[Edit] = []
        if isinstance(file, BeatFile) and marks:
            if _is_our_table(marks):
                ours, _ = edited(measured, log.edits, recording, options)
                changes = as_edits(file, marks, ours, options.limits.pause_s, notes.append)
                log.add(changes, f"table {file.path.name}")
            if provenance.is_supplied or changes:
                provenance = replace(provenance, beats_file=file.name)
        if log.edits and (path := self._log_path or self.edits):
            provenance = replace(provenance, edits_file=str(path))
        return conclude(recording, options, measured, provenance, log.edits, notes)

    def edits_left_aside(self) -> str:
        """A remark if the output folder has edits that may be meant, but do not apply."""
        if self.slot is None:
            return ""
        if self.slot.edits.exists():
            return (
                ""
                if self.stored_edits
                else f"the edits in {self.slot.edits} are ignored in this run"
            )
        plain = self.slot.folder / (name_for(self.source) + EDITS_ENDING)
        if not (plain.exists() and self.stored_edits) or self.edits:
            return ""
        return (
            f"{plain} is not applied, since that name belongs to a recording at another path. "
            "If this one has only moved, pass that file with --edits"
        )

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


def _is_our_table(marks: Marks | None) -> bool:
    return marks is not None and marks.origin == "our table"


def _digest(path: Path) -> str | None:
    """By content: a changed label leaves a file's size, and a copy may keep its time."""
    try:
        return digest(path)
    except OSError:  # reading it reports that
        return None


def _essence(supplied: Supplied | None) -> list[str | None] | None:
    if isinstance(supplied, BeatFile):
        return [supplied.name, _digest(supplied.path)]
    return None if supplied is None else [digest_in_memory(supplied)]
