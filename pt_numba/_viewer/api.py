"""What the page can ask of an open recording. Each function answers one address."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._data.options import PRESETS
from .._io.supplied.edits import REDO, UNDO
from . import families, plans, signal, strip, verdicts
from .about import describe_recording
from .catalogue import note_summary
from .errors import RefusedError
from .fields import Fields
from .preview import preview
from .session import Session

Answer = dict[str, Any] | bytes
Handler = Callable[[Session, Fields], Answer]

_PLANS = {
    plan.__name__: plan
    for plan in (
        *(plans.label, plans.delete, plans.add, plans.move, plans.rhythm),
        *(verdicts.accept, verdicts.accept_rest, verdicts.reject, verdicts.rename, verdicts.resize),
    )
}
_MOST_VALUES = 1 << 23  # that one request may read
_MOST_STEPS, _MOST_STRIPS, _MOST_POINTS = 200, 200, 400


def status(session: Session, _: Fields) -> dict[str, Any]:
    """The page asks for this all the time, to learn of other tabs and of changes by hand."""
    revision, _snapshot, history = session.now()
    return {
        "revision": revision,
        "written": session.is_written,
        "done": [step._asdict() for step in history.done[-_MOST_STEPS:]],
        "undone": [step._asdict() for step in history.undone[-_MOST_STEPS:]],
        "steps": len(history.done),
        "typed": history.typed,
    }


def about(session: Session, asked: Fields) -> Answer:
    return describe_recording(session) | {"status": status(session, asked)}


def overview(session: Session, _: Fields) -> Answer:
    revision, snapshot, _history = session.now()
    if revision:
        note_summary(session.slot, revision, snapshot.figures.summary)
    return snapshot.figures.overview


def _samples_asked(session: Session, asked: Fields) -> tuple[int, int]:
    start = asked.whole("start", -_MOST_VALUES)
    most = _MOST_VALUES // len(session.basis.recording.channels)
    return start, asked.whole("stop", start + 1, start + most)


def _as_bytes(samples: signal.Floats) -> bytes:
    with np.errstate(over="ignore"):
        return samples.astype("<f4").tobytes()


def samples(session: Session, asked: Fields) -> Answer:
    """One lead after another."""
    basis, name = session.basis, asked.choice("filter", signal.FILTERS)
    start, stop = _samples_asked(session, asked)
    values = signal.filtered(
        basis.recording, start, stop, name, PRESETS[basis.options.preset].scale
    )
    step = asked.whole("step", 1, max((stop - start) // 2, 1))
    return _as_bytes(signal.centred(signal.thinned(values, step)).T)


def snippets(session: Session, asked: Fields) -> Answer:
    """Beats x leads x points, aligned on the beats' exact times."""
    beats, recording = session.basis.measured.beats, session.basis.recording
    peaks = np.array(asked.wholes("beats")[:_MOST_STRIPS])
    before_s, after_s = asked.number("before_s", 0, 5), asked.number("after_s", 0.01, 5)
    offsets = np.linspace(-before_s, after_s, asked.whole("points", 2, _MOST_POINTS))
    places = peaks.astype(float)
    if len(beats.peaks):
        rows = np.searchsorted(beats.peaks, peaks).clip(0, len(beats.peaks) - 1)
        places += beats.table.offsets_s[rows] * beats.sampling_rate * (beats.peaks[rows] == peaks)
    parts = []
    for own in places[:, None] + offsets * beats.sampling_rate:
        first = int(np.floor(own[0]))
        values = signal.centred(signal.read(recording, first, int(own[-1]) + 2))
        parts.append([np.interp(own - first, np.arange(len(values)), lead) for lead in values.T])
    return _as_bytes(np.array(parts))


def marks(session: Session, asked: Fields) -> Answer:
    return strip.marks(session.snapshot.beats, *_samples_asked(session, asked))


def waves(session: Session, asked: Fields) -> Answer:
    recording, beats = session.basis.recording, session.snapshot.beats
    return {"waves": strip.waves(recording, beats, *_samples_asked(session, asked))}


def ectopic(session: Session, asked: Fields) -> Answer:
    """The next beat that is not N, after a sample or before it."""
    beats, sample = session.snapshot.beats, asked.whole("from")
    peaks = beats.peaks[(beats.labels != "N") & beats.usable]
    found = peaks[peaks > sample] if asked.number("way") > 0 else peaks[peaks < sample][::-1]
    if len(found) == 0:
        raise RefusedError("There is no further S, V or Q beat that way.")
    return {"sample": int(found[0])}


def groups(session: Session, _: Fields) -> Answer:
    return {"groups": families.groups(session.snapshot.beats)}


def sheet(session: Session, asked: Fields) -> Answer:
    beats, first = session.snapshot.beats, asked.whole("first")
    rows = families.members(beats, asked)
    rows = families.ordered(beats, rows, asked.choice("order", families.ORDERS))
    shown = rows[first : first + asked.whole("count", 1, _MOST_STRIPS)]
    return {"beats": strip.beat_rows(beats, shown)}


def edit(session: Session, asked: Fields) -> Answer:
    """`added` is the sample of a beat that was added or moved."""
    action, added = asked.choice("do", (*_PLANS, UNDO, REDO)), None
    if action in (UNDO, REDO):
        session.take_back(action, asked.text("step"))
    else:
        last = session.edit(lambda now: _PLANS[action](now, asked), asked.text("revision"))[-1]
        if last.action == "add":
            added = round(last.start_s * session.basis.measured.beats.sampling_rate)
    return {"status": status(session, asked), "added": added}


def write(session: Session, asked: Fields) -> Answer:
    return {"notes": session.write(), "status": status(session, asked)}


def report(session: Session, _: Fields) -> Answer:
    if not (path := session.slot.paths()["report"]).is_file():
        raise RefusedError("The report has not been written yet.")
    return path.read_bytes()


READING: dict[str, Handler] = {
    handler.__name__: handler
    for handler in (
        *(status, about, overview, report),
        *(samples, marks, waves, ectopic),
        *(groups, sheet, snippets),
    )
}
POSTING: dict[str, Handler] = {handler.__name__: handler for handler in (preview, edit, write)}
