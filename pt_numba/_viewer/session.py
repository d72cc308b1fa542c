"""One open recording. Its file of edits is the only state, and is read again when it changes."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from .._analysis.cohort.local import run_on_processes
from .._analysis.job import Job
from .._data.edits import Edit
from .._io.supplied import read_supplied
from .._io.supplied.edits import REDO, UNDO
from .._outputs.atomic import drafts_of
from .._outputs.edit_log import EditLog
from .._outputs.receipts import fingerprint, has_same_inputs, stored_summary
from .._outputs.results import Provenance
from .._outputs.slots import Slot, name_for, release
from .._version import __version__
from .catalogue import Entry, revision_of
from .copies import open_quickly
from .errors import RefusedError, UnavailableError
from .history import SOURCE, History, history_of
from .memory import ShelvedWaveforms
from .snapshot import Basis, Snapshot

# From the beats as they are to the edits of one step, and some words for it.
Plan = Callable[[Snapshot], tuple[list[Edit], str]]

_NEW = "this edit"
_OVERTAKEN = "The edits were changed elsewhere meanwhile. Look again."
_CHANGED = (
    "The recording has changed since it was last analysed, and so it was analysed again. "
    "Any edits apply by their times: check that they still fit."
)


class Session:
    """Opening it analyses the recording if need be."""

    def __init__(self, entry: Entry, tell: Callable[[str], None]) -> None:
        if absence := entry.absence():
            raise UnavailableError(absence)
        self.entry, self.job, self._turn = entry, entry.job(), threading.RLock()
        assert self.job.slot
        self.slot: Slot = self.job.slot
        self.notices = [*filter(None, [self.job.edits_left_aside()])]
        try:
            self._analyse_if_need_be(tell)
        finally:
            release(self.slot)
        recording, job = open_quickly(self.job, self.slot), self.job
        self._inputs = fingerprint(recording.files)
        marks = read_supplied(job.beat_files[0], recording) if job.beat_files else None
        measured = job.measure(recording, self._inputs, marks, None)
        shelved = ShelvedWaveforms(measured.waveforms, drafts_of(self.slot.folder))
        measured = measured._replace(waveforms=shelved.waveforms)
        supplied = job.beat_files[0].name if job.beat_files else None
        provenance = Provenance(
            job.source, job.options.rules, bool(supplied), supplied, str(self.slot.edits)
        )
        self.basis = Basis(
            recording, job.options, measured, provenance, {}, shelved, threading.RLock()
        )
        log = EditLog(self.slot.edits, name_for(job.source))
        self._adopt(log, Snapshot(self.basis, log.edits))

    def _analyse_if_need_be(self, tell: Callable[[str], None]) -> None:
        receipt = self.entry.receipt()
        has_changed = bool(receipt) and not has_same_inputs(self.slot)
        is_ours = receipt.get("summary", {}).get("pt_numba_version") == __version__
        if has_changed or not (is_ours and self.slot.state(".npz").exists()):
            tell(f"{self.job.source}: analysing it into {self.slot.folder}")
            self.notices += [*[_CHANGED] * has_changed, *_run_apart(self.job)]

    def check_recording(self) -> None:
        """Samples of another file must never be shown under these beats."""
        if lost := [file for file in self._inputs if not Path(file).exists()]:
            raise UnavailableError(self.entry.moved(lost[0]))
        if self.is_outdated():
            raise UnavailableError(
                f"{self.job.source} has changed since it was opened. Your edits are saved. "
                "Reload the page to analyse it again."
            )

    def is_outdated(self) -> bool:
        with suppress(OSError):
            return fingerprint(map(Path, self._inputs)) != self._inputs
        return True

    def now(self) -> tuple[str, Snapshot, History]:
        """The revision of the file of edits, and what follows from it."""
        with self._turn:
            if revision_of(self.slot) != (self._log.digest or ""):
                log = EditLog(self.slot.edits, name_for(self.job.source))
                self._adopt(log, Snapshot(self.basis, log.edits, self._snapshot))
            return self._log.digest or "", self._snapshot, self._history

    @property
    def snapshot(self) -> Snapshot:
        return self.now()[1]

    @property
    def is_written(self) -> bool:
        """Whether the tables and the report follow from the edits as they are."""
        return stored_summary(self.slot, self.job.recipe, pdf=True) is not None

    def edit(self, plan: Plan, seen: str | None = None) -> list[Edit]:
        """Add a step, which is on the disk when this returns.

        With `seen` it is refused unless the file is still of that revision.
        """
        # The file's lock comes first, so that waiting for another process holds up no reader.
        with self.slot.turn(), self.basis.computing, self._turn:
            revision, snapshot, _ = self.now()
            if seen not in (None, revision):
                raise RefusedError(_OVERTAKEN)
            edits, words = plan(snapshot)
            self.trial(snapshot, edits)
            self._save(edits, f"{SOURCE}: {words}")
            return edits

    def trial(self, snapshot: Snapshot, edits: list[Edit]) -> Snapshot:
        """What further edits would lead to. One that would only give a warning is refused."""
        new = [edit._replace(where=_NEW, is_own=True) for edit in edits]
        tried = Snapshot(self.basis, [*snapshot.edits, *new], snapshot)
        if complaints := [note for note in tried.notes if note.startswith(_NEW)]:
            raise RefusedError(f"Not done: {complaints[0].removeprefix(f'{_NEW}: ')}.")
        return tried

    def take_back(self, action: str, number: str | None) -> None:
        """Undo or redo a step. Its `number` keeps one tab from undoing another's work unseen."""
        with self.slot.turn(), self.basis.computing, self._turn:
            history = self.now()[2]
            steps = {UNDO: history.done, REDO: history.undone}[action]
            if not steps:
                raise RefusedError(f"There is nothing to {action}.")
            if steps[-1].number != number:
                raise RefusedError(_OVERTAKEN)
            self._save([Edit(action, math.nan, value=steps[-1].number)], SOURCE)

    def write(self) -> list[str]:
        """Store the tables and the report. Returns notes on them."""
        return _run_apart(self.job)

    def _save(self, edits: list[Edit], source: str) -> None:
        """What is shown afterwards is what was read back from the file."""
        log = self._log.copy()
        log.add(edits, source)
        log.save()
        self._adopt(log, Snapshot(self.basis, log.edits, self._snapshot))

    def _adopt(self, log: EditLog, snapshot: Snapshot) -> None:
        self._log, self._snapshot, self._history = log, snapshot, history_of(log.rows)


def _run_apart(job: Job) -> list[str]:
    """As `pt-numba analyze` does it. In its own process it neither slows nor swells the server."""
    ((_, outcome),) = run_on_processes({0: job}, 1)
    if outcome.error:
        advice = ". Name such options to pt-numba analyze --out, whose choices the viewer keeps"
        raise ValueError(outcome.error + advice * (" --" in outcome.error))
    return list(outcome.notes)
