"""One table of everything that a reader must check."""

import numpy as np

from .._data.beats import spans_of
from .._data.classes import SHORTEST_RUN
from .._data.edits import FINDING_KINDS
from .._data.spans import Spans, holding, overlaps, union
from .conclusions import Concluded
from .events import Columns, find_discarded_pauses, find_episodes, find_pauses
from .intervals import WINDOW, Intervals, runs
from .limits import DEFAULTS, Limits
from .ventricular import ONE_RUN_S, SUSTAINED_S, flutter_episodes, ventricular_runs

_FROM_LABELS = ("vt", "nsvt", "idioventricular", "svt", "pause")  # so an edited beat changes them
_REACH_S = 1.0  # of an accepted moment, since a report prints times to the second


def find_findings(beats: Concluded, intervals: Intervals, limits: Limits, af: Spans) -> Columns:
    """In order of time, and at one time the gravest first."""
    by_kind = _episodes(beats, intervals, limits) | {"af": af}
    spans = np.concatenate([by_kind[kind] for kind in FINDING_KINDS])
    kinds = np.repeat(FINDING_KINDS, [len(by_kind[kind]) for kind in FINDING_KINDS])
    status = np.concatenate([_status(beats, kind, by_kind[kind]) for kind in FINDING_KINDS])
    first, stop = np.searchsorted(beats.peaks, spans + np.array([0, 1])).T
    count, samples = intervals.totals(first, np.maximum(stop - 1, first))
    columns = {
        "start_s": spans[:, 0] / beats.sampling_rate,
        "duration_s": np.diff(spans)[:, 0] / beats.sampling_rate,
        "kind": kinds,
        "beats": stop - first,
        "mean_hr": intervals.bpm(count, samples),
        "status": status,
    }
    order = np.argsort(spans[:, 0], kind="stable")
    return {name: column[order] for name, column in columns.items()}


def _episodes(beats: Concluded, intervals: Intervals, limits: Limits) -> dict[str, Spans]:
    """In samples, mostly from beat to beat."""
    peaks, rate, flutter = beats.peaks, beats.sampling_rate, flutter_episodes(beats)
    fast, slow = (peaks[own] for own in ventricular_runs(beats, flutter))
    sustained = np.diff(fast)[:, 0] >= SUSTAINED_S * rate
    rates = find_episodes(intervals, limits)

    def samples(columns: Columns) -> Spans:
        starts_s = columns["start_s"]
        return np.array(np.rint(np.c_[starts_s, starts_s + columns["duration_s"]] * rate), np.int64)

    return {
        "ventricular_flutter": flutter,
        "vt": fast[sustained],
        "nsvt": fast[~sustained],
        "idioventricular": slow,
        "svt": peaks[_supraventricular_runs(beats, intervals)],
        "av_block": _block(beats),
        "atrial_flutter": spans_of(beats.rhythms, "atrial_flutter"),
        "pause": samples(find_pauses(intervals, limits)),
        "discarded_pause": samples(find_discarded_pauses(beats, limits)),
        **{kind: samples(rates)[rates["kind"] == kind] for kind in ("bradycardia", "tachycardia")},
    }


def _supraventricular_runs(beats: Concluded, intervals: Intervals) -> Spans:
    """The first and last beat of each SVT. A lone beat of another kind does not end a long one."""
    ectopic = beats.counted == "S"
    found = runs(ectopic[:-1] & ectopic[1:] & intervals.valid)
    found = found[np.diff(found)[:, 0] >= SHORTEST_RUN - 1]
    bpm = intervals.bpm(*intervals.totals(*found.T))
    found = found[bpm > DEFAULTS[beats.preset].tachycardia_bpm]
    gaps, long = np.column_stack([found[:-1, 1], found[1:, 0]]), np.diff(found)[:, 0] >= 2 * WINDOW
    brief = np.diff(beats.peaks[gaps])[:, 0] < ONE_RUN_S * beats.samples_per_s
    one = brief & (long[:-1] | long[1:]) & ~holding(gaps, np.flatnonzero(beats.counted == "N"))
    return union(np.concatenate([found, gaps[one]]))


def _block(beats: Concluded) -> Spans:
    """One that was given begins and ends where it was said to."""
    found = runs(beats.in_block & ~beats.within()) - np.array([0, 1])
    found = beats.peaks[found[found[:, 1] > found[:, 0]]]
    given = spans_of(beats.rhythms, "av_block")
    # Our own annotation files put the edges one sample outside the beats.
    inner = given + np.array([1, -1])
    return union(np.concatenate([found, np.where(np.isin(inner, beats.peaks), inner, given)]))


def _status(beats: Concluded, kind: str, spans: Spans) -> np.ndarray:
    if len(spans) == 0:
        return np.empty(0, "U9")
    edited = overlaps(spans_of(beats.rhythms[beats.rhythms["edited"]], kind), *spans.T)
    if kind in _FROM_LABELS:
        edited |= holding(spans + np.array([0, 1]), beats.peaks[beats.table.edited])
    accepted = np.zeros(len(spans), bool)
    checked = spans_of(beats.accepted, kind)
    accepted[[at for at in named_by(spans, checked, beats) if at >= 0]] = True
    # A stretch accepts every finding that lies mostly inside it.
    middles = spans.sum(axis=1) // 2
    accepted |= overlaps(union(checked), middles, middles + 1)
    return np.select([accepted, edited], ["accepted", "edited"], "automatic")


def named_by(spans: Spans, checked: Spans, beats: Concluded) -> list[int]:
    """For each stretch that was checked, the span that shares most with it, or -1."""
    reach = round(_REACH_S * beats.samples_per_s)
    # A row at a time, since a week may have thousands of each.
    shared = (np.minimum(spans[:, 1], b) - np.maximum(spans[:, 0], a) for a, b in checked.tolist())
    return [int(row.argmax()) if row.max(initial=-reach - 1) >= -reach else -1 for row in shared]
