"""A recording under one content of its file of edits."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from .._analysis.concluding import conclude, edited
from .._analysis.options import Options
from .._data.edits import Edit
from .._edits.added import Reviewed
from .._io import Recording
from .._outputs.measurements import Measurements
from .._outputs.results import Provenance
from .._outputs.summary import Summary, summarize
from .._rhythm import Concluded
from .._rhythm.periods import Table
from .figures import overview
from .memory import ShelvedWaveforms


class Basis(NamedTuple):
    """What no edit changes."""

    recording: Recording
    options: Options
    measured: Measurements
    provenance: Provenance
    reviewed: Reviewed
    shelved: ShelvedWaveforms
    # A lock: two sets of a week's figures at once would double the memory.
    computing: AbstractContextManager[Any]


class Figures(NamedTuple):
    """What is kept of `Results`, whose arrays would take 100 MB for a week."""

    summary: Summary
    findings: Table
    overview: dict[str, Any]


class Snapshot:
    """Its beats are there at once. The figures take longer, and wait until they are asked for."""

    def __init__(
        self, basis: Basis, edits: Sequence[Edit], earlier: "Snapshot | None" = None
    ) -> None:
        self.basis, self.edits = basis, edits
        self._beats: Concluded | None = None
        beats = self.beats  # now, so that edits which cannot be applied are refused at once
        self._changes = [str(edit[:4]) for edit in edits if edit.action != "accept"]
        self._figures: Figures | None = None
        self._findings: Table | None = None
        if earlier and (known := earlier._beats) and earlier._changes == self._changes:
            # Accepting a finding changes no beat, so AF and the labels need not be found again.
            vars(beats).update(vars(known) | vars(beats))
            self._findings = earlier._findings

    @property
    def beats(self) -> Concluded:
        if (beats := self._beats) is None:
            recording, options, measured, _, reviewed, *_ = self.basis
            beats, self.notes = edited(measured, self.edits, recording, options, reviewed)
            self._beats = beats
        return beats

    @property
    def figures(self) -> Figures:
        with self.basis.computing:
            if self._figures is None:
                recording, options, measured, provenance, *_ = self.basis
                done, averages = (self.beats, self.notes), self.basis.shelved.average(self.beats)
                results = conclude(
                    recording, options, measured, provenance, self.edits, (), done, averages
                )
                summary, self._findings = summarize(results), results.rhythm.findings
                self._figures = Figures(summary, self._findings, overview(results, summary))
            return self._figures

    @property
    def findings(self) -> Table:
        """Their `status` may be outdated."""
        return self.figures.findings if self._findings is None else self._findings

    def free_beats(self) -> None:
        """Make room for a trial. They are worked out again when they are next needed."""
        self._beats = None
