"""Figures and times as the terminal and the report write them."""

import math
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

MISSING = "-"
FINDING_NAMES = {
    "ventricular_flutter": "possible ventricular flutter",
    "vt": "sustained VT",
    "pause": "pause",
    "discarded_pause": "possible pause, not counted",
    "av_block": "possible AV block",
    "nsvt": "non-sustained VT",
    "af": "atrial fibrillation",
    "atrial_flutter": "atrial flutter",
    "svt": "SVT",
    "idioventricular": "idioventricular run",
    "bradycardia": "bradycardia",
    "tachycardia": "tachycardia",
}


def figure(value: float | None, decimals: int = 0, unit: str = "") -> str:
    """A number with its unit, or a dash for None and NaN."""
    if value is None or math.isnan(value):
        return MISSING
    return f"{value:,.{decimals}f} {unit}".rstrip()


def percent(fraction: float | None) -> str:
    """A share that reads 0 or 100 % only when it is, or a dash for None."""
    if fraction is None:
        return MISSING
    if fraction in (0, 1):
        return f"{100 * fraction:.0f} %"
    return f"{min(max(100 * fraction, 0.1), 99.9):.1f} %"


def duration(seconds: float) -> str:
    """A length of time in its two largest units."""
    if seconds < 59.95:
        return f"{seconds:.1f}".removesuffix(".0") + " s"
    for small, names, ratio in ((1, ("min", "s"), 60), (60, ("h", "min"), 60)):
        whole, rest = divmod(round(seconds / small), ratio)
        if whole < (60 if small == 1 else 48):
            return f"{whole} {names[0]}" + (f" {rest} {names[1]}" if rest else "")
    days, hours = divmod(round(seconds / 3600), 24)
    return f"{days} d" + (f" {hours} h" if hours else "")


def counted(count: int, noun: str) -> str:
    """The count and the noun, in the plural if need be."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def clock_of(summary: dict[str, Any]) -> "Clock":
    """The clock of the recording that a summary is of."""
    start = summary["start_time"] or ""
    whole = (
        datetime.fromisoformat(start if "T" in start else f"2000-01-01T{start}") if start else None
    )
    return Clock(whole, "T" in start, summary["duration_s"])


def particulars(summary: dict[str, Any]) -> dict[str, str]:
    """What a summary says was analysed, and how."""
    start = summary["start_time"]
    since = f" from {start.replace('T', ' ').split('.')[0]}" if start else ", start time unknown"
    entries = {
        "Source": f"{summary['format']}, {duration(summary['duration_s'])}{since}",
        "Channels": f"{', '.join(summary['channels'])} at {summary['sampling_rate']:g} Hz",
        "Detector": f"{summary['preset']} preset, {summary['rules']} rules",
    }
    edits = summary.get("edits")
    if summary["beats_source"] == "supplied" and (summary["beats_file"] or not edits):
        file = f" in {summary['beats_file']}" if summary["beats_file"] else ""
        entries["Annotations"] = f"the beats were supplied{file}"
    if edits:
        file = f" from {summary['edits_file']}" if summary["edits_file"] else ""
        entries["Edits"] = f"{counted(edits, 'edit')}{file} applied"
    return entries


def episode_totals(summary: dict[str, Any]) -> dict[str, str]:
    """What a summary says of episodes and unsure pauses. Without a rate it says nothing."""
    totals = {}
    for kind, side in (("bradycardia", "under"), ("tachycardia", "over")):
        count, limit = summary[f"{kind}_episodes"], summary["limits"][f"{kind}_bpm"]
        text = f"{counted(count, 'episode') if count else 'no episode'} {side} {limit:g} bpm"
        time = f", {duration(summary[f'{kind}_s'])} in all" if count else ""
        totals[kind.capitalize()] = text + time
    if count := summary["discarded_pause_count"]:
        totals["Not counted"] = (
            f"{counted(count, 'possible pause')} with a noisy or flat signal, "
            f"the longest {summary['longest_discarded_pause_s']:.2f} s"
        )
    return totals if summary["rhythm"] else {}


def rate_class(summary: dict[str, Any]) -> str:
    """What stands beside the mean rate. In fibrillation, "normal" would be read as the rhythm."""
    besides = {"af": "AF", "vt": "VT", "av_block": "AV block?", "ventricular": "VF?"}
    found = [word for kind, word in besides.items() if summary.get(f"{kind}_episodes")]
    beside = "" if not found else found[0] if found[0].endswith("?") else f"with {found[0]}"
    words = ["" if beside and summary["rhythm"] == "normal" else summary["rhythm"], beside]
    return ", ".join(filter(None, words))


def _fibrillation(summary: dict[str, Any]) -> str:
    if summary["af_fraction"] is None:
        return "atrial fibrillation is not assessed in animals, or from very few beats"
    if not summary["af_episodes"]:
        return "no atrial fibrillation was found; atrial flutter is not detected"
    return (
        f"atrial fibrillation for {duration(summary['af_s'])}, {percent(summary['af_fraction'])} "
        f"of the usable time: {counted(summary['af_episodes'], 'episode')}, "
        f"{summary['af_episodes_30s']:,} of 30 s or more, "
        f"the longest {duration(summary['longest_af_s'])}"
    )


def _ectopy(summary: dict[str, Any], x: str) -> str:
    """`x` is the letter in the keys."""
    if not summary[f"{x}_beats"]:
        return "none"
    count, daily = summary[f"{x}_beats"], figure(summary[f"{x}_per_24h"])
    parts = [
        f"{counted(count, 'beat')} ({percent(count / summary['beats'])}, {daily} per 24 h)",
        counted(summary[f"{x}_couplets"], "couplet"),
        counted(summary[f"{x}_runs"], "run"),
    ]
    if summary[f"{x}_runs"]:
        longest, fastest = summary[f"longest_{x}_run"], summary[f"fastest_{x}_run_hr"]
        parts[-1] += f" (the longest {longest:,} beats, the fastest {fastest:.0f} bpm)"
    for pattern in ("bigeminy", "trigeminy"):
        if seconds := summary[f"{x}_{pattern}_s"]:
            parts.append(f"{pattern} for {duration(seconds)}")
    if shapes := summary.get(f"{x}_shapes"):
        parts.append(counted(shapes, "QRS shape"))
    return ", ".join(parts)


def _dangerous_rhythms(summary: dict[str, Any]) -> dict[str, str]:
    """What a summary says of VT, SVT and AV block. It names only those that were found."""

    def totals(kind: str, words: str = "") -> str:
        count, seconds = summary.get(f"{kind}_episodes"), summary.get(f"{kind}_s")
        time = f", {duration(seconds)} in all" if seconds else ""
        return f"{counted(count, words + 'episode')}{time}" if count else ""

    entries = {
        "VT": "; ".join(
            filter(None, [totals("vt", "sustained "), totals("nsvt", "non-sustained ")])
        ),
        "AV block": totals("av_block", "possible "),
        "SVT": totals("svt"),
    }
    return {term: text for term, text in entries.items() if text}


def rhythm_and_ectopy(summary: dict[str, Any]) -> dict[str, str]:
    """What a summary says of AF and of the beats' labels. Without a beat it says nothing."""
    entries = {
        **_dangerous_rhythms(summary),
        "Rhythm": _fibrillation(summary),
        "V ectopy": _ectopy(summary, "v"),
        "S ectopy": _ectopy(summary, "s"),
    }
    if summary["q_beats"]:
        entries["Unclassified"] = counted(summary["q_beats"], "beat")
    return entries if summary["beats"] else {}


def variability(summary: dict[str, Any]) -> dict[str, str]:
    """What a summary says of the sinus rate, HRV and intervals. Without a beat, nothing."""
    hrv = [
        f"SDNN {figure(summary['sdnn_ms'], 1, 'ms')}",
        f"RMSSD {figure(summary['rmssd_ms'], 1, 'ms')}",
        f"pNN50 {figure(summary['pnn50_percent'], 1, '%')}",
        f"from the {percent(summary['nn_fraction'] or 0)} of intervals that are NN",
    ]
    lowest, highest = summary["min_sinus_hr"], summary["max_sinus_hr"]
    entries = {
        "Sinus rate": lowest and f"from {lowest:.0f} to {highest:.0f} bpm",
        "HRV": ", ".join(hrv),
        "HRV caution": summary["hrv_caution"],
        "Intervals": summary.get("qrs_ms") and wave_intervals(summary),
    }
    return {term: text for term, text in entries.items() if text and summary["beats"]}


def wave_intervals(figures: dict[str, Any], brief: bool = False) -> str:
    """PR, QRS, QT and QTc, from a summary or a window. If `brief`, only Fridericia's."""
    names = {"pr_ms": "PR", "qrs_ms": "QRS", "qt_ms": "QT"}
    names |= {"qtc_ms": "QTcF"} if brief else {}
    words = {name: figure(figures.get(key)) for key, name in names.items()}
    parts = [", ".join(f"{name} {x}" for name, x in words.items() if x != MISSING) + " ms"]
    formulas = {"Fridericia": "qtc_ms", "Bazett": "qtc_bazett_ms"}
    words = {name: figure(figures.get(key)) for name, key in formulas.items()}
    if not brief and (known := [f"{x} ({name})" for name, x in words.items() if x != MISSING]):
        parts.append(f"QTc {', '.join(known)}")
    return "; ".join(parts)


class Clock(NamedTuple):
    """Names a moment of a recording: by the clock if its start is known, else by time elapsed."""

    start: datetime | None
    has_date: bool
    duration_s: float

    @property
    def time_of_day_s(self) -> float:
        """Seconds from midnight to the first sample; 0 without a clock."""
        if self.start is None:
            return 0.0
        midnight = self.start.replace(hour=0, minute=0, second=0, microsecond=0)
        return (self.start - midnight).total_seconds()

    @property
    def several_days(self) -> bool:
        return self.time_of_day_s + self.duration_s > 86_400

    def time(self, at_s: float, seconds: bool = True) -> str:
        """The time of day."""
        minutes, second = divmod(self._since_midnight(at_s) % 86_400, 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{second:02}" if seconds else "")

    def day(self, at_s: float) -> str:
        """The date, or else the day's number."""
        days = self._since_midnight(at_s) // 86_400
        if self.start and self.has_date:
            return (self.start.date() + timedelta(days)).isoformat()
        return f"day {days + 1}"

    def hour(self, at_s: float) -> str:
        """The time to the minute, after the day if the recording has more than one."""
        time = self.time(at_s, seconds=False)
        return f"{self.day(at_s)} {time}" if self.several_days else time

    def moment(self, at_s: float) -> str:
        """As `pt-numba plot --start` takes it. Without a day it is the time from the start."""
        dated = self.start or self.several_days
        return f"{self.day(at_s).replace(' ', '')}T{self.time(at_s)}" if dated else self.time(at_s)

    def seconds_to(self, day: date | int, since_midnight_s: float) -> float:
        """From the first sample to a time of day on a date, or on the day of this number."""
        if isinstance(day, date):
            if not (self.start and self.has_date):
                raise ValueError(
                    "it states no date: name the day by its number, as in day1T14:30:00"
                )
            day = (day - self.start.date()).days + 1
        return (day - 1) * 86_400 + since_midnight_s - self.time_of_day_s

    def _since_midnight(self, at_s: float) -> int:
        # The microsecond keeps an edge of an hour from falling just before it.
        return math.floor(self.time_of_day_s + at_s + 1e-6)
