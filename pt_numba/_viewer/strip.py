"""What is drawn over a stretch of ECG: its beats, findings, unusable time and waves."""

from typing import Any

import numpy as np

from .._data.beats import spans_of
from .._data.source import ArraySource
from .._io import Recording
from .._rhythm import Concluded
from .._waves import delineate_source

_CONTEXT_S = 20.0  # a wave counts only if the neighbouring beats have it too


def plain(values: np.ndarray, decimals: int = 4) -> list[Any]:
    """JSON has no NaN."""
    return [None if x != x else x for x in np.round(values.astype(float), decimals).tolist()]


def beat_rows(beats: Concluded, rows: np.ndarray) -> list[dict[str, Any]]:
    """`rr_s` is the interval that ends at the beat."""
    table = beats.table
    rr = np.where(rows > 0, beats.rr[rows - 1], np.nan) if len(beats.rr) else rows * np.nan
    columns = {
        "sample": beats.peaks[rows].tolist(),
        "label": beats.labels[rows].tolist(),
        "rr_s": plain(rr),
        "confidence": plain(beats.confidence[rows], 2),
        "quality": plain(table.quality[rows], 2),
        "family": table.families[rows].tolist(),
        "edited": table.edited[rows].tolist(),
        "usable": beats.usable[rows].tolist(),
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def marks(beats: Concluded, start: int, stop: int) -> dict[str, Any]:
    """With one more beat on each side, for the intervals at the edges."""
    first, last = np.searchsorted(beats.peaks, [start, stop])
    rows = np.arange(max(first - 1, 0), min(last + 1, len(beats.peaks)))

    def spans(samples: np.ndarray, kinds: Any) -> list[dict[str, Any]]:
        shown = np.flatnonzero((samples[:, 1] > start) & (samples[:, 0] < stop))
        times = (samples[shown] / beats.sampling_rate).tolist()
        names = np.broadcast_to(kinds, len(samples))[shown].tolist()
        return [
            {"kind": kind, "start_s": a, "stop_s": b}
            for kind, (a, b) in zip(names, times, strict=True)
        ]

    # The ends of the noise that the user has marked can be moved, as an episode's can.
    given = spans_of(beats.rhythms[beats.rhythms["edited"]], "noise")
    return {
        "beats": beat_rows(beats, rows),
        "unusable": spans(beats.unusable, beats.unusable_kinds),
        "noise": spans(given - np.array([0, 1]), "noise"),
    }


def waves(recording: Recording, beats: Concluded, start: int, stop: int) -> list[dict[str, Any]]:
    """The onset, peak and end of each wave that can be marked."""
    margin = round(_CONTEXT_S * beats.samples_per_s)
    start, stop = max(start - margin, 0), min(stop + margin, beats.length)
    if start >= stop or len((part := beats.crop(start, stop)).peaks) == 0:
        return []
    # So short a stretch cannot tell AF, in which no P wave is marked.
    rows = slice(*np.searchsorted(beats.peaks, [start, stop]))
    vars(part).update(without_pr=beats.without_pr[rows], labels=beats.labels[rows])
    table = delineate_source(ArraySource(recording.read(start, stop), beats.sampling_rate), part)
    found = []
    for wave in ("p", "qrs", "t"):
        times = np.column_stack([table[f"{wave}_{mark}_s"] for mark in ("onset", "peak", "end")])
        for row in times[~np.isnan(times[:, [0, 2]]).any(axis=1)] + start / beats.sampling_rate:
            onset_s, peak_s, end_s = plain(row)
            found.append(
                {"wave": wave.upper(), "onset_s": onset_s, "peak_s": peak_s, "end_s": end_s}
            )
    return found
