"""A recording's results as plain values: what `--json` prints and the summary file stores."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._rhythm import Rhythm
from .._rhythm.fibrillation.episodes import CLINICAL_S
from .._rhythm.periods import as_table, clock_of
from .._version import __version__
from .results import Results

# Of all files but the annotations. A new key or column leaves it; any other change raises it.
FORMAT_VERSION = 1

Summary = dict[str, Any]


def summarize(results: Results) -> Summary:
    """The figures that fit on one line."""
    recording, rhythm = results.recording, results.rhythm
    start = recording.start_time and recording.start_time.replace(tzinfo=None)
    summary = {
        "format_version": FORMAT_VERSION,
        "pt_numba_version": __version__,
        "source": results.provenance.source,
        "format": recording.format,
        "channels": list(recording.channels),
        "sampling_rate": results.beats.sampling_rate,
        "start_time": _clock_texts(np.array([start], "M8[us]"), recording.has_date)[0],
        "duration_s": _plain(results.duration_s),
        "preset": results.beats.preset,
        "rules": results.provenance.rules,
        "beats_source": results.provenance.beats_source,
        "beats_file": results.provenance.beats_file,
        "edits": results.provenance.edits,
        "edits_file": results.provenance.edits_file,
        "limits": rhythm.limits._asdict(),
        "usable_fraction": _plain(rhythm.usable_fraction),
        "beats": int(results.beats.usable.sum()),
        "mean_hr": _plain(rhythm.mean_hr),
        "min_hr": _plain(rhythm.min_hr),
        "max_hr": _plain(rhythm.max_hr),
        **_extreme_times(results),
        "rhythm": rhythm.label,
    }
    ventricular = {
        "ventricular_episodes": len(results.ventricular),
        "ventricular_s": _plain(float(np.diff(results.ventricular).sum())),
        "ventricular_max_rate": _largest(results.ventricular_rates),
    }
    discarded = {
        "discarded_pause_count": len(results.discarded_pauses),
        "longest_discarded_pause_s": _largest(results.discarded_pauses["duration_s"]),
    }
    night = dict(zip(("night_from_h", "night_to_h"), results.details.night, strict=True))
    figures = {
        **_fibrillation(results),
        **rhythm.ectopy,
        **rhythm.hrv,
        **night,
        **results.intervals,
        **_findings(results),
    }
    summary |= (
        _events(rhythm)
        | discarded
        | ventricular
        | {name: _plain(figures[name]) for name in figures}
    )
    return summary | {"warnings": list(results.warnings)}


def tables(results: Results) -> dict[str, list[Summary]]:
    """The lists that only the summary file has room for."""
    rhythm, has_date = results.rhythm, results.recording.has_date
    spans = zip(results.beats.unusable.tolist(), results.beats.unusable_kinds, strict=True)
    names = ("episodes", "pauses", "minutes", "fibrillation", "windows", "findings")
    starts_s, stops_s = results.ventricular.T
    flutter = {
        "start_s": starts_s,
        "duration_s": stops_s - starts_s,
        "rate": results.ventricular_rates,
    }
    return {
        "unusable": [
            {"start_sample": start, "stop_sample": stop, "kind": str(kind)}
            for (start, stop), kind in spans
        ],
        **{name: as_rows(getattr(rhythm, name), has_date) for name in names},
        "hours": hour_rows(results),
        "days": as_rows(rhythm.daily, has_date),
        "runs": as_rows(results.runs["V"], has_date),
        "supraventricular_runs": as_rows(results.runs["S"], has_date),
        "discarded_pauses": as_rows(results.discarded_pauses, has_date),
        "ventricular": as_rows(as_table(flutter, clock_of(results.recording.start_time)), has_date),
    }


def hour_rows(results: Results) -> list[Summary]:
    """The rates of each hour, with its AF, ectopy and HRV."""
    rhythm, has_date = results.rhythm, results.recording.has_date
    pairs = zip(as_rows(rhythm.hours, has_date), as_rows(rhythm.hourly, has_date), strict=True)
    return [rates | more for rates, more in pairs]


def _extreme_times(results: Results) -> Summary:
    times: Summary = {}
    for name in ("min_hr", "max_hr"):
        at_s = times[f"{name}_at_s"] = _plain(getattr(results.rhythm, f"{name}_at_s"))
        start = clock_of(None if at_s is None else results.recording.start_time)
        table = as_table({"start_s": np.array([at_s or 0.0])}, start)
        times[f"{name}_time"] = _clock_texts(table["start_time"], results.recording.has_date)[0]
    return times


def _fibrillation(results: Results) -> Summary:
    rhythm = results.rhythm
    durations = rhythm.fibrillation["duration_s"]
    figures = {
        "af_fraction": rhythm.af_fraction,
        "af_s": rhythm.af_fraction * rhythm.usable_fraction * results.duration_s,
        "af_episodes": len(durations),
        "af_episodes_30s": int((durations >= CLINICAL_S).sum()),
        "longest_af_s": _largest(durations),
    }
    return dict.fromkeys(figures) if math.isnan(rhythm.af_fraction) else figures


def _findings(results: Results) -> Summary:
    figures: Summary = {}
    for kind in ("vt", "nsvt", "svt", "av_block"):
        durations = results.findings(kind)["duration_s"]
        figures |= {f"{kind}_episodes": len(durations), f"{kind}_s": float(durations.sum())}
    del figures["nsvt_s"]
    checked = results.rhythm.findings["status"] != "automatic"
    return figures | {"findings_checked_fraction": float(checked.mean()) if len(checked) else None}


def _events(rhythm: Rhythm) -> Summary:
    events: Summary = {}
    for kind in ("bradycardia", "tachycardia"):
        durations = rhythm.episodes["duration_s"][rhythm.episodes["kind"] == kind]
        events[f"{kind}_episodes"] = len(durations)
        events[f"{kind}_s"] = _plain(float(durations.sum()))
    pauses = rhythm.pauses["duration_s"]
    events["pause_count"] = len(pauses)
    events["longest_pause_s"] = _largest(pauses)
    return events


def _largest(values: NDArray[np.float64]) -> Any:
    return _plain(float(np.fmax.reduce(values, initial=math.nan)))


def as_rows(table: NDArray[np.void], has_date: bool) -> list[Summary]:
    """In plain values."""
    names = table.dtype.names or ()
    columns = [
        _clock_texts(table[name], has_date) if name == "start_time" else _plain_column(table[name])
        for name in names
    ]
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def _plain_column(values: NDArray[Any]) -> list[Any]:
    """As `_plain` for each."""
    if values.dtype.kind == "O":
        return list(map(_plain, values))
    if values.dtype.kind == "f":
        values = np.where(np.isnan(values), None, values.round(6))  # type: ignore[call-overload]
    return list(values.tolist())


def _clock_texts(times: NDArray[Any], has_date: bool) -> list[str | None]:
    """ISO 8601. Where the file gives only a time of day, no date is made up."""
    texts = np.datetime_as_string(times, "ms").tolist()
    return [None if text == "NaT" else text if has_date else text.split("T")[1] for text in texts]


def _plain(value: Any) -> Any:
    """JSON has no NaN, and digits beyond a microsecond are noise."""
    if isinstance(value, float):
        return None if math.isnan(value) else round(value, 6)
    return value
