"""`pt-numba analyze`: results on standard output, progress and complaints on standard error."""

import io
import json
import sys
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._analysis.cohort import run_jobs
from .._analysis.cohort.outcome import Outcome
from .._analysis.cohort.planning import (
    epochs_by_source,
    expanded,
    find_sources,
    is_folder,
    with_beats,
    with_edits,
    with_slots,
)
from .._analysis.job import Job
from .._analysis.options import make_options
from .._io.recording import printable
from .._outputs.cohort_table import write_cohort_table
from .._outputs.epochs_table import write_cohort_epochs
from .._outputs.summary import Summary
from .._rhythm import Limits
from .._wording import counted
from .messages import tell, write_line
from .terminal import summary_lines, table_lines

_QUIET_S = 1.0  # work that is over by then needs no progress bar


def run(arguments: Namespace) -> int:
    """Analyse every recording named. The status is 1 unless all could be."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show
    options = make_options(
        channels=arguments.channel,
        sampling_rate=arguments.sampling_rate,
        preset=arguments.preset,
        rules=arguments.rules,
        night=arguments.night,
        **{name: getattr(arguments, name) for name in Limits._fields},
    )
    arguments.paths = expanded(arguments.paths)
    sources, complete = find_sources(arguments.paths, tell)
    if not sources:
        return 1
    if arguments.epochs is not None and not arguments.out:
        raise ValueError("--epochs needs --out, the folder that their table is written to")
    epochs = epochs_by_source(sources, arguments.epochs, tell)
    # A table of epochs that lies among the recordings is none of them.
    tables = {own.resolve() for own in epochs.values() if isinstance(own, Path)}
    sources = [source for source in sources if Path(source).resolve() not in tables] or sources
    recordings = with_beats(sources, arguments.beats, tell)
    edits = with_edits(recordings, arguments.edits)
    common = Job("", "", options, pdf=arguments.pdf, stored_edits=arguments.stored_edits)
    common = replace(common, force=arguments.force, alone=not _is_cohort(arguments))
    wanted = (
        replace(
            common,
            source=source,
            path=source,
            supplied=beats,
            edits=edits[source],
            epochs=epochs[source],
        )
        for source, beats in recordings.items()
    )
    with with_slots(wanted, arguments.out) as jobs:
        rows = _collect(jobs, arguments)
    if _is_cohort(arguments):
        _close_cohort(rows, arguments)
    elif "error" not in rows[0] and not arguments.json:
        files = jobs[0].slot.written(arguments.pdf) if jobs[0].slot else {}
        written = (printable(f"  {'Written':<13}{path}") for path in files.values())
        print(*summary_lines(rows[0]), *written, sep="\n")
    return 0 if complete and not any("error" in row for row in rows) else 1


def _is_cohort(arguments: Namespace) -> bool:
    return len(arguments.paths) > 1 or is_folder(arguments.paths[0])


def _collect(jobs: Sequence[Job], arguments: Namespace) -> list[Summary]:
    """One row for each job. Complaints and JSON lines go out as soon as their turn comes."""
    rows, reused = [], 0
    with _Bar(len(jobs)) as bar:
        outcomes = run_jobs(
            jobs,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            progress=bar.follow,
            tell=tell,
        )
        with closing(outcomes):  # stops the workers, also after Ctrl-C
            for job, outcome in zip(jobs, _in_order(outcomes, bar), strict=True):
                rows.append(_announce(job, outcome, arguments.json))
                for note in job.withdraw(_is_cohort(arguments)) if outcome.error else outcome.notes:
                    tell(f"{job.source}: {note}")
                reused += outcome.reused
    if reused:
        tell(f"{counted(reused, 'recording')} already finished in {arguments.out}; see --force")
    return rows


def _in_order(outcomes: Iterable[tuple[int, Outcome]], bar: "_Bar") -> Iterator[Outcome]:
    early, turn = {}, 0
    for index, outcome in outcomes:
        bar.count_one()
        early[index] = outcome
        while turn in early:
            yield early.pop(turn)
            turn += 1


def _announce(job: Job, outcome: Outcome, as_json: bool) -> Summary:
    if outcome.summary is None:
        tell(str(outcome.error))
        return {"source": job.source, "error": outcome.error}
    for warning in outcome.summary["warnings"]:
        tell(f"{job.source}: warning: {warning}")
    if file := outcome.summary["edits_file"]:
        tell(f"{job.source}: {counted(outcome.summary['edits'], 'edit')} from {file} applied")
    if remark := job.edits_left_aside():
        tell(f"{job.source}: {remark}")
    row = outcome.summary | {"output_name": job.slot.name if job.slot else None}
    if as_json:
        write_line(json.dumps(row, allow_nan=False), sys.stdout)
        sys.stdout.flush()
    return row


def _close_cohort(rows: Sequence[Summary], arguments: Namespace) -> None:
    table = write_cohort_table(arguments.out, rows) if arguments.out else None
    epochs = write_cohort_epochs(arguments.out, rows) if arguments.out else None
    if not arguments.json:
        done = sum("error" not in row for row in rows)
        total = f"{done:,} of {counted(len(rows), 'recording')} analysed; rates are in bpm."
        print(*table_lines(rows), "", total, sep="\n")
        if table:
            print(printable(f"The full table is {table}, beside each recording's files."))
        if epochs:
            print(printable(f"The epochs of all are in {epochs}."))


class _Bar:
    """Counts recordings, or the hours of a lone one. It shows on a terminal only."""

    def __init__(self, recordings: int) -> None:
        self._recordings, self._done, self._began = recordings, 0, time.monotonic()
        self._bar: Any = None

    def _show(self, done: float, total: float | None) -> None:
        if self._bar is None:
            if not sys.stderr.isatty() or time.monotonic() - self._began < _QUIET_S:
                return
            from tqdm import tqdm

            alone = self._recordings == 1
            unit = " h of ECG" if alone else " recordings"
            self._bar = tqdm(total=total, initial=done, unit=unit, unit_scale=alone, leave=False)
        self._bar.total = total
        self._bar.update(done - self._bar.n)

    def follow(self, done_s: float, total_s: float | None) -> None:
        self._show(done_s / 3600, total_s and max(total_s, done_s) / 3600)

    def count_one(self) -> None:
        self._done += 1
        if self._recordings > 1:
            self._show(self._done, self._recordings)

    def __enter__(self) -> "_Bar":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
