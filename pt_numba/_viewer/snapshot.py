"""A recording under one content of its file of edits."""

import threading
from collections.abc import Sequence
from typing import NamedTuple

from .._analysis.concluding import conclude, edited
from .._analysis.options import Options
from .._data.edits import Edit
from .._edits.added import Reviewed
from .._io import Recording
from .._outputs.measurements import Measurements
from .._outputs.results import Provenance, Results
from .._rhythm.periods import Table


class Basis(NamedTuple):
    """What no edit changes."""

    recording: Recording
    options: Options
    measured: Measurements
    provenance: Provenance
    reviewed: Reviewed


class Snapshot:
    """Its beats are there at once. The figures take longer, and wait until they are asked for."""

    def __init__(
        self, basis: Basis, edits: Sequence[Edit], earlier: "Snapshot | None" = None
    ) -> None:
        self.basis, self.edits = basis, edits
        self.beats, self.notes = edited(
            basis.measured, edits, basis.recording, basis.options, basis.reviewed
        )
        self._changes = [str(edit[:4]) for edit in edits if edit.action != "accept"]
        self._turn = threading.Lock()
        self._results: Results | None = None
        self._findings: Table | None = None
        if earlier and earlier._changes == self._changes:
            # Accepting a finding changes no beat, so AF and the labels need not be found again.
            vars(self.beats).update(vars(earlier.beats) | vars(self.beats))
            self._findings = earlier._findings

    @property
    def results(self) -> Results:
        with self._turn:
            if self._results is None:
                recording, options, measured, provenance, _ = self.basis
                done = self.beats, self.notes
                results = conclude(recording, options, measured, provenance, self.edits, done=done)
                self._results, self._findings = results, results.rhythm.findings
            return self._results

    @property
    def findings(self) -> Table:
        """Their `status` may be outdated."""
        return self.results.rhythm.findings if self._findings is None else self._findings
