"""From the measurements and the edits to all that is known of a recording."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._data.beats import BeatData, spans_of
from .._data.edits import Edit
from .._data.spans import inside, union
from .._detect.plausibility import span_doubts
from .._detect.settings import make_settings
from .._detect.unusable import VENTRICULAR_WORDS
from .._edits import apply_edits
from .._edits.added import Reviewed
from .._edits.stretches import samples_of
from .._io import Recording
from .._outputs.measurements import Measurements
from .._outputs.results import MOST_LISTED, Provenance, Results, listed
from .._rhythm import Concluded, make_rhythm
from .._rhythm.findings import named_by
from .._rhythm.periods import spans_s
from .._waves.averages import Averages, average
from .._wording import Clock, counted, duration
from .options import Options
from .supplied import mention_differences

_PAUSES_TO_MENTION = 2  # a shorter silence is what the edge of an unusable span leaves


def edited(
    measured: Measurements,
    edits: Sequence[Edit],
    recording: Recording,
    options: Options,
    reviewed: Reviewed | None = None,
) -> tuple[Concluded, list[str]]:
    """The beats after the edits, and what there is to say of those."""
    notes: list[str] = []
    pause_s = options.limits.pause_s
    beats = apply_edits(measured.beats, edits, pause_s, recording.read, notes.append, reviewed)
    mention_differences(beats, measured.beats, pause_s, notes.append)
    return Concluded.of(beats), notes


def conclude(
    recording: Recording,
    options: Options,
    measured: Measurements,
    provenance: Provenance,
    edits: Sequence[Edit] = (),
    notes: Sequence[str] = (),
    done: tuple[Concluded, list[str]] | None = None,
    averages: Averages | None = None,
) -> Results:
    """`notes` are further warnings. `done`, from `edited`, and the `averages` may be at hand."""
    beats, on_edits = done or edited(measured, edits, recording, options)
    averages = averages or average(beats, measured.waveforms)
    rhythm = make_rhythm(
        beats, options.limits, recording.start_time, options.night, averages.intervals
    )
    results = Results(
        replace(provenance, edits=len(edits)),
        recording,
        beats,
        rhythm,
        [],
        averages,
        measured.wave_rates,
    )
    settings = make_settings(beats.sampling_rate, beats.preset, options.rules, {})
    doubts = measured.doubts | span_doubts(
        settings, beats.unusable, beats.unusable_kinds, beats.length
    )
    del doubts["flutter"]  # told first, and by the clock, which the detector does not know
    silences = _silences(beats, options.limits.pause_s, results.clock)
    texts = [
        *_flutter(results),
        *measured.notes,
        *notes,
        *on_edits,
        *_unfitting(results, edits),
        *_runs_in_sinus(results),
        *doubts.values(),
        *silences,
    ]
    results.warnings.extend(filter(None, texts))
    return results


def _runs_in_sinus(results: Results) -> list[str]:
    """Calling a stretch sinus keeps its beats' labels, so the user must learn of runs that stay."""
    beats, runs = results.beats, results.findings("vt", "nsvt", "idioventricular", "svt")
    runs = runs[runs["status"] == "automatic"]
    sinus = spans_of(beats.rhythms[beats.rhythms["edited"]], "sinus")
    middles = np.rint(spans_s(runs).mean(axis=1) * beats.sampling_rate).astype(np.int64)
    if len(runs := runs[inside(middles, sinus)]) == 0:
        return []
    return [
        f"the time that you called sinus still holds {counted(len(runs), 'run')} of V or S beats, "
        f"first at {runs['start_s'][0]:.1f} s; to remove one, label its beats N"
    ]


def _unfitting(results: Results, edits: Sequence[Edit]) -> list[str]:
    """Of the edits that accept a finding which is not there, unless a later edit explains that."""
    beats, lost = results.beats, []
    spans = {
        kind: np.rint(spans_s(results.findings(kind)) * beats.sampling_rate).astype(np.int64)
        for kind in {edit.value for edit in edits if edit.action == "accept"}
    }
    for number, edit in enumerate(edits):
        if edit.action != "accept":
            continue
        start, stop = samples_of(edit, beats)
        if named_by(spans[edit.value], np.array([[start, stop]]), beats) == [-1]:
            later = (samples_of(own, beats) for own in edits[number:] if own.action != "accept")
            if not any(first < stop and last > start for first, last in later):
                lost.append(
                    f"{edit.where}: there is no {edit.value} to accept at {edit.start_s:g} s"
                )
    more = f"{len(lost) - MOST_LISTED:,} more accepted findings were not found either"
    return lost[:MOST_LISTED] + [more] * (len(lost) > MOST_LISTED)


def _flutter(results: Results) -> list[str]:
    episodes = results.ventricular
    times = [results.flutter_words(index) for index in listed(np.diff(episodes)).tolist()]
    more = f", and {len(episodes) - len(times):,} shorter" if len(episodes) > len(times) else ""
    return [f"{VENTRICULAR_WORDS} at {', '.join(times)}{more}"] if times else []


def _silences(beats: BeatData, pause_s: float, clock: Clock) -> list[str]:
    """Mention readable time without a beat that no pause records, for want of a beat at one end."""
    if len(beats.peaks) == 0:
        return ["no beat was found"]
    walls = union(np.concatenate([[[-1, 0], [beats.length, beats.length + 1]], beats.unusable]))
    opens, closes = walls[:-1, 1], walls[1:, 0]
    padded = np.concatenate([[-1], beats.peaks, [beats.length]])
    first = np.minimum(padded[np.searchsorted(padded, opens)], closes)
    last = np.maximum(padded[np.searchsorted(padded, closes) - 1], opens)
    starts_s = np.concatenate([opens, last]) / beats.sampling_rate
    lengths_s = np.concatenate([first - opens, closes - last]) / beats.sampling_rate
    if lengths_s.max(initial=0) < _PAUSES_TO_MENTION * pause_s:
        return []
    longest = lengths_s.argmax()
    return [
        f"no beat in {duration(lengths_s[longest])} of readable signal from "
        f"{clock.moment(starts_s[longest])} on; "
        "it is not listed as a pause, which needs a beat at each end"
    ]
