"""What `pt-numba analyze` prints for a person to read."""

from collections.abc import Sequence

from .._io.recording import printable
from .._outputs.summary import Summary
from .._wording import (
    MISSING,
    clock_of,
    counted,
    duration,
    episode_totals,
    figure,
    particulars,
    percent,
    rate_class,
    rhythm_and_ectopy,
    variability,
)

_HEADINGS = (
    *("length", "usable", "beats", "mean", "lowest", "highest"),
    *("pauses", "V", "S", "AF", "class"),
)


def summary_lines(summary: Summary) -> list[str]:
    """One recording."""
    entries = particulars(summary) | {
        "Usable": percent(summary["usable_fraction"]),
        "Beats": f"{summary['beats']:,}",
        "Heart rate": _rates(summary),
        **episode_totals(summary),
    }
    if summary["rhythm"]:
        entries["Pauses"] = _pauses(summary)
    entries |= rhythm_and_ectopy(summary) | variability(summary)
    if summary["ventricular_episodes"]:
        entries["Look at"] = summary["warnings"][0]
    lines = [summary["source"], *(f"  {term:<13}{text}" for term, text in entries.items())]
    return [printable(line) for line in lines]


def table_lines(rows: Sequence[Summary]) -> list[str]:
    """Many recordings, one to a line. A row that has an `error` has no figures."""
    cells = [("recording", *_HEADINGS, "channels"), *map(_cells, rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    aligns = "<>>>>>>>>>><<"
    return ["  ".join(map("{:{}{}}".format, row, aligns, widths)).rstrip() for row in cells]


def _rates(summary: Summary) -> str:
    if not summary["rhythm"]:
        return "unknown: there is no RR interval"
    moment = clock_of(summary).moment
    waves = summary["ventricular_max_rate"]
    return (
        f"mean {summary['mean_hr']:.1f} bpm ({rate_class(summary)}), "
        f"lowest {summary['min_hr']:.0f} at {moment(summary['min_hr_at_s'])}, "
        f"highest {summary['max_hr']:.0f} at {moment(summary['max_hr_at_s'])}"
    ) + (f"; possible ventricular flutter or fibrillation at {waves:.0f} a minute" if waves else "")


def _pauses(summary: Summary) -> str:
    count = summary["pause_count"]
    text = f"{f'{count:,}' if count else 'none'} of {summary['limits']['pause_s']:g} s or more"
    return f"{text}, the longest {summary['longest_pause_s']:.2f} s" if count else text


def _cells(row: Summary) -> tuple[str, ...]:
    source = printable(row["source"])
    if "error" in row:
        return (source, *[MISSING] * (len(_HEADINGS) - 1), "failed", "")
    supplied = "; beats supplied" if row["beats_source"] == "supplied" else ""
    supplied = f"; {counted(row['edits'], 'edit')}" if row["edits"] else supplied
    return (
        source,
        duration(row["duration_s"]),
        percent(row["usable_fraction"]),
        figure(row["beats"]),
        figure(row["mean_hr"], 1),
        figure(row["min_hr"]),
        figure(row["max_hr"]),
        *(figure(row[name]) for name in ("pause_count", "v_beats", "s_beats")),
        percent(row["af_fraction"]),
        rate_class(row) or MISSING,
        printable(f"{', '.join(row['channels'])} at {row['sampling_rate']:g} Hz{supplied}"),
    )
