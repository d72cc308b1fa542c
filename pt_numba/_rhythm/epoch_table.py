"""The columns of the table of epochs, with the reason for each figure that is left out."""

import numpy as np

from .cautions import joined, row_cautions
from .epochs import Epochs
from .events import Columns
from .variability import TIE_S, Variability, ratio

OUTSIDE, PARTLY_OUTSIDE = "it lies outside the recording", "it lies partly outside the recording"


def epoch_columns(
    epochs: Epochs,
    duration_s: float,
    counts: Columns,
    variability: Variability,
    cautions: dict[str, bool],
) -> Columns:
    """`counts` are the rates, AF and ectopy of the part of each epoch inside the recording."""
    totals, need_s = variability.totals(epochs.cut_to(duration_s)), variability.needs.time_domain
    figures = counts | variability.figures(totals)
    del figures["start_s"]
    inside_s = figures.pop("duration_s")
    usable_s = figures["usable_fraction"] * inside_s
    figures["usable_fraction"] = ratio(usable_s, epochs.durations_s).round(9)
    short, unread = inside_s < need_s - TIE_S, usable_s < need_s / 2
    rated = ~(short | unread)
    for name in ("mean_hr", "min_hr", "max_hr"):
        figures[name] = np.where(rated, figures[name], np.nan)

    onsets_s, stops_s = epochs.onsets_s, epochs.onsets_s + epochs.durations_s
    untimed, too_early = np.isnan(stops_s), (onsets_s < 0) & (stops_s <= 0)
    outside = ~untimed & (too_early | (onsets_s >= duration_s))
    placed = ~(untimed | outside)
    figures["left_out"] = joined(
        {
            "it has no onset or no duration": untimed,
            OUTSIDE: outside,
            PARTLY_OUTSIDE: placed & (inside_s < epochs.durations_s - TIE_S),
            f"rates and HRV need {need_s:g} s": placed & short,
            "rates and HRV need more usable time": unread & ~short,
            **{text: rated & own for text, own in variability.left_out(totals).items()},
        }
    )
    figures["hrv_caution"] = row_cautions(figures, cautions)
    times = {"start_s": onsets_s, "duration_s": epochs.durations_s}
    return times | epochs.apart_from([*times, *figures, "start_time", "format_version"]) | figures
