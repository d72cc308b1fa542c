"""The keys of `Analysis.summary`, for type checkers and for `help`."""

from typing import Literal, TypedDict

from .._rhythm.keys import EctopyKeys, HrvKeys
from .._rhythm.limits import Label


class AppliedLimits(TypedDict):
    """The limits that `Beats.rhythm` describes."""

    bradycardia_bpm: float
    tachycardia_bpm: float
    pause_s: float
    episode_s: float


class AnalysisSummary(EctopyKeys[float | None, int], HrvKeys[float | None]):
    """A recording's figures, with those of ectopy and HRV. What is unknown is None.

    Attributes
    ----------
    format_version
        The version of the summary's format.
    pt_numba_version
        The release that made it.
    source
        The input as it was named. For samples in memory, a name made from their content.
    format
        The kind of input, such as "EDF" or "array".
    channels
        The names of the channels that were used.
    sampling_rate
        Their rate, in hertz.
    start_time
        The local time of the first sample in ISO 8601, without a date if the input has none.
    duration_s
        The length of the recording, gaps included.
    preset
        The preset that was applied, such as "human".
    rules
        The detector's rules: "holter" or "paper".
    beats_source
        "supplied" if any beat was supplied or anything edited, and else "detected".
    beats_file
        The file that supplied the beats.
    edits
        How many edits were applied.
    edits_file
        The file that holds them.
    limits
        `bradycardia_bpm`, `tachycardia_bpm`, `pause_s` and `episode_s`, as applied.
    night_from_h
        The hour of the clock at which night begins, for HRV.
    night_to_h
        The hour at which it ends.
    usable_fraction
        The share of the recording outside the unusable spans, from 0 to 1.
    beats
        The number of beats in that time.
    mean_hr
        The number of RR intervals over their total time, in bpm.
    min_hr
        The lowest rate over eight intervals in a row.
    max_hr
        The highest rate over eight intervals in a row.
    min_hr_at_s
        When the rate was lowest, in seconds from the start.
    min_hr_time
        The same moment by the clock.
    max_hr_at_s
        When the rate was highest, in seconds from the start.
    max_hr_time
        The same moment by the clock.
    rhythm
        "bradycardia", "normal" or "tachycardia": the class of the mean rate, in AF too.
    bradycardia_episodes
        The number of episodes under the lower limit.
    bradycardia_s
        Their total length.
    tachycardia_episodes
        The number of episodes over the upper limit.
    tachycardia_s
        Their total length.
    pause_count
        The number of pauses.
    longest_pause_s
        The longest of them.
    discarded_pause_count
        The number of possible pauses that are not counted, since their baseline is noisy or flat.
    longest_discarded_pause_s
        The longest of those.
    ventricular_episodes
        The number of episodes of possible ventricular flutter or fibrillation.
    ventricular_s
        Their total length.
    ventricular_max_rate
        The waves a minute in the fastest of them.
    vt_episodes
        The number of ventricular tachycardias (VT) of 30 s or more.
    vt_s
        Their total length.
    nsvt_episodes
        The number of shorter, non-sustained VTs.
    svt_episodes
        The number of supraventricular tachycardias.
    svt_s
        Their total length.
    av_block_episodes
        The number of episodes of possible AV block of the second or third degree.
    av_block_s
        Their total length.
    af_fraction
        The share of the usable time in atrial fibrillation (AF), which is not judged in animals.
    af_s
        The time in AF.
    af_episodes
        The number of episodes of AF.
    af_episodes_30s
        The number of those that last 30 s or more.
    longest_af_s
        The longest episode of AF.
    findings_checked_fraction
        The share of the findings that are accepted or edited.
    pr_ms
        The PR interval. Like the next four, it is the median over the windows' averaged beats.
    qrs_ms
        The width of the QRS complex.
    qt_ms
        The QT interval.
    qtc_ms
        QT corrected by Fridericia's formula.
    qtc_bazett_ms
        QT corrected by Bazett's formula.
    warnings
        Sentences on what calls for a look. Their wording may change.
    """

    format_version: int
    pt_numba_version: str
    source: str
    format: str
    channels: list[str]
    sampling_rate: float
    start_time: str | None
    duration_s: float
    preset: str
    rules: str
    beats_source: Literal["detected", "supplied"]
    beats_file: str | None
    edits: int
    edits_file: str | None
    limits: AppliedLimits
    night_from_h: float
    night_to_h: float
    usable_fraction: float
    beats: int
    mean_hr: float | None
    min_hr: float | None
    max_hr: float | None
    min_hr_at_s: float | None
    min_hr_time: str | None
    max_hr_at_s: float | None
    max_hr_time: str | None
    rhythm: Label | None
    bradycardia_episodes: int
    bradycardia_s: float
    tachycardia_episodes: int
    tachycardia_s: float
    pause_count: int
    longest_pause_s: float | None
    discarded_pause_count: int
    longest_discarded_pause_s: float | None
    ventricular_episodes: int
    ventricular_s: float
    ventricular_max_rate: float | None
    vt_episodes: int
    vt_s: float
    nsvt_episodes: int
    svt_episodes: int
    svt_s: float
    av_block_episodes: int
    av_block_s: float
    af_fraction: float | None
    af_s: float | None
    af_episodes: int | None
    af_episodes_30s: int | None
    longest_af_s: float | None
    findings_checked_fraction: float | None
    pr_ms: float | None
    qrs_ms: float | None
    qt_ms: float | None
    qtc_ms: float | None
    qtc_bazett_ms: float | None
    warnings: list[str]
