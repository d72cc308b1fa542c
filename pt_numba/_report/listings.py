"""The report's tables, and the definitions behind its figures."""

from .._outputs.results import Results, listed
from .._outputs.summary import Summary, as_rows, hour_rows, summarize
from .._rhythm.intervals import WINDOW
from .._rhythm.limits import DEFAULTS
from .._rhythm.ventricular import SUSTAINED_S
from .._wording import FINDING_NAMES, duration, figure, percent
from .sheets import Column, Sheets

_ORIGINS = {
    "detected": "The beats were found and labelled automatically, and nobody has checked them.",
    "supplied": "The beats were supplied or edited by the user. Any that had no label got one "
    "automatically.",
}
_FINDING_COLUMNS = (
    Column("Start", 2, "left"),
    Column("Kind", 42, "left"),
    Column("Length", 112),
    Column("Beats", 130),
    Column("Mean, bpm", 152),
    Column("Status", 160, "left"),
)
_HOUR_COLUMNS = (
    Column("From", 2, "left"),
    Column("Length", 42),
    Column("Usable", 53.5),
    Column("Beats", 69),
    Column("Lowest", 81),
    Column("Mean", 91),
    Column("Highest", 103),
    Column("AF", 116),
    Column("V", 128),
    Column("S", 140),
    Column("Pauses", 153),
    Column("SDNN", 165),
    Column("RMSSD", 178),
)


def draw_findings(sheets: Sheets, results: Results) -> None:
    findings = results.rhythm.findings
    of_kinds = (results.findings(kind) for kind in FINDING_NAMES)
    shown = [row for own in of_kinds for row in own[listed(own["duration_s"])]]
    if not shown:
        return
    remark = f"the longest of each kind: {len(shown)} of {len(findings):,}"
    sheets.heading("Findings", remark if len(shown) < len(findings) else "", keep=25)
    rows = (
        (
            results.clock.moment(row["start_s"]),
            FINDING_NAMES[row["kind"]],
            duration(row["duration_s"]),
            figure(row["beats"]),
            figure(row["mean_hr"], 1),
            str(row["status"]),
        )
        for row in sorted(shown, key=lambda row: row["start_s"])
    )
    sheets.table(_FINDING_COLUMNS, rows)


def draw_hours(sheets: Sheets, results: Results) -> None:
    clock, summary = results.clock, summarize(results)
    hours = hour_rows(results)
    remark = f"{'clock time' if clock.start else 'time from the start'}; rates in bpm, HRV in ms"
    sheets.heading("Hour by hour", remark, keep=5 * min(len(hours) + 2, 6))
    rows = [_hour_cells(clock.hour(row["start_s"]), row) for row in hours]
    total = _hour_cells("Total", summary | {"pauses": summary["pause_count"]})
    sheets.table(_HOUR_COLUMNS, rows, total)


def draw_day_table(sheets: Sheets, results: Results) -> None:
    clock = results.clock
    if results.duration_s <= 1.05 * 86_400:
        return
    days = as_rows(results.rhythm.daily, clock.has_date)
    remark = "from midnight to midnight" if clock.start else "24 hours each, from the start"
    sheets.heading("Each day", f"{remark}; rates in bpm, HRV in ms", keep=5 * min(len(days) + 2, 6))
    columns = (Column("Day", 2, "left"), *_HOUR_COLUMNS[1:])
    sheets.table(columns, [_hour_cells(clock.day(row["start_s"]), row) for row in days])


def _hour_cells(name: str, row: Summary) -> list[str]:
    return [
        name,
        duration(row["duration_s"]),
        percent(row["usable_fraction"]),
        *(figure(row[name]) for name in ("beats", "min_hr", "mean_hr", "max_hr")),
        percent(row["af_fraction"]),
        *(figure(row[name]) for name in ("v_beats", "s_beats")),
        figure(row["pauses"] if row["usable_fraction"] else None),
        *(figure(row[name]) for name in ("sdnn_ms", "rmssd_ms")),
    ]


def draw_definitions(sheets: Sheets, results: Results) -> None:
    limits = results.rhythm.limits
    definitions = {
        "Beats": f"{_ORIGINS[results.provenance.beats_source]} N is the patient's usual "
        "beat, S supraventricular ectopic, V ventricular ectopic, and Q unclassified. All count "
        "towards the heart rate. Two V or two S beats in a row are a couplet, and three or more "
        "a run. Paced beats and ST changes are not detected.",
        "AF": "Atrial fibrillation, recognised by irregular RR intervals without P waves. Its "
        "burden is its share of the usable time. No beat in AF counts as S. Atrial flutter is not "
        "detected.",
        "VT, SVT": "Ventricular and supraventricular tachycardia: a run of V or of S beats at over "
        f"{DEFAULTS[results.beats.preset].tachycardia_bpm:g} bpm. VT is sustained if it "
        f"lasts {SUSTAINED_S:g} s or more. A slower run of V beats is idioventricular.",
        "AV block": "Second- or third-degree block: P waves come on time, but no beat follows.",
        "HRV": "Heart rate variability, computed from the NN intervals: those between two N beats, "
        "outside AF and AV block.",
        "Mean rate": "The number of RR intervals divided by their total time. It is classed as "
        f"bradycardia under {limits.bradycardia_bpm:g} bpm and as tachycardia over "
        f"{limits.tachycardia_bpm:g} bpm. A normal rate does not imply sinus rhythm.",
        "Lowest, highest": f"The rate over {WINDOW} intervals in a row, or as many as there are. "
        "The highest ignores stretches that a Q beat makes irregular, since it may be an artefact.",
        "Episode": f"The rate over {WINDOW} intervals stays beyond one of those limits "
        f"for at least {limits.episode_s:g} s and {WINDOW} intervals.",
        "Pause": f"An RR interval of {limits.pause_s:g} s or more, with a quiet baseline. If the "
        "signal is noisy or flat, it is only a possible pause and is not counted. That may still "
        "be asystole, so check its strip.",
        "Times": "pt-numba plot FILE --start TIME draws any moment. Give the time as printed "
        f"here: {results.clock.moment(0)}.",
        "Unusable": "Time in which no lead shows beats that can be trusted. The signal is missing, "
        "flat or noisy, or shows possible ventricular flutter or fibrillation (VF). This time is "
        "left out of all rates, episodes and pauses.",
    }
    sheets.heading("Definitions", keep=46)
    for term, text in definitions.items():
        sheets.entry(term, text)
