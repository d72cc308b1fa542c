"""The keys of `Rhythm.hrv` and `Rhythm.ectopy`, for type checkers and for `help`."""

from typing import Generic, TypedDict, TypeVar

# The summary has the same keys. What is unknown is None there, since JSON has no NaN.
Figure = TypeVar("Figure")
Count = TypeVar("Count")


class HrvKeys(TypedDict, Generic[Figure]):
    """Heart rate variability.

    Attributes
    ----------
    nn_intervals
        The number of normal-to-normal (NN) intervals.
    nn_fraction
        Their share of all intervals, from 0 to 1.
    mean_nn_ms
        The mean NN interval.
    sdnn_ms
        The standard deviation of the NN intervals.
    rmssd_ms
        The root mean square of the differences between successive NN intervals.
    pnn50_percent
        The share of those differences that exceed 50 ms.
    pnnx_percent
        The share that exceed `pnnx_threshold_ms`.
    pnnx_threshold_ms
        The species' threshold, such as 25 ms for the dog and 50 ms for humans.
    sdann_ms
        The standard deviation of the windows' mean NN. An adult's window is five minutes.
    sdnn_index_ms
        The mean of the windows' SDNN.
    triangular_index
        The number of NN intervals divided by the number in the fullest bin of 1/128 s.
    spectral_windows
        How many windows had enough NN intervals for a spectrum.
    vlf_ms2
        Very-low-frequency power: under 0.04 Hz for a human.
    lf_ms2
        Low-frequency power: 0.04 to 0.15 Hz for a human.
    hf_ms2
        High-frequency power: 0.15 to 0.4 Hz for a human.
    total_power_ms2
        The sum of VLF, LF and HF power.
    lf_hf
        LF power over HF power.
    lf_nu
        LF power in per cent of LF + HF.
    hf_nu
        HF power in per cent of LF + HF.
    sd1_ms
        The spread of the Poincaré plot across its diagonal.
    sd2_ms
        The spread of the Poincaré plot along its diagonal.
    dfa_alpha1
        The exponent of detrended fluctuation analysis over 4 to 16 beats.
    dfa_alpha2
        The exponent of detrended fluctuation analysis over 16 to 64 beats.
    deceleration_capacity_ms
        Deceleration capacity, anchored on intervals up to 5 % longer than the last.
    day_mean_nn_ms
        The mean NN interval by day. The figures for day and night need a start time.
    day_sdnn_ms
        SDNN by day.
    day_rmssd_ms
        RMSSD by day.
    day_pnn50_percent
        pNN50 by day.
    day_lf_ms2
        LF power by day.
    day_hf_ms2
        HF power by day.
    day_lf_hf
        LF/HF by day.
    night_mean_nn_ms
        The mean NN interval at night.
    night_sdnn_ms
        SDNN at night.
    night_rmssd_ms
        RMSSD at night.
    night_pnn50_percent
        pNN50 at night.
    night_lf_ms2
        LF power at night.
    night_hf_ms2
        HF power at night.
    night_lf_hf
        LF/HF at night.
    hrv_left_out
        Why figures are missing, or None.
    hrv_caution
        Why to doubt the figures that are there, or None.
    """

    nn_intervals: int
    nn_fraction: Figure
    mean_nn_ms: Figure
    sdnn_ms: Figure
    rmssd_ms: Figure
    pnn50_percent: Figure
    pnnx_percent: Figure
    pnnx_threshold_ms: float
    sdann_ms: Figure
    sdnn_index_ms: Figure
    triangular_index: Figure
    spectral_windows: int
    vlf_ms2: Figure
    lf_ms2: Figure
    hf_ms2: Figure
    total_power_ms2: Figure
    lf_hf: Figure
    lf_nu: Figure
    hf_nu: Figure
    sd1_ms: Figure
    sd2_ms: Figure
    dfa_alpha1: Figure
    dfa_alpha2: Figure
    deceleration_capacity_ms: Figure
    day_mean_nn_ms: Figure
    day_sdnn_ms: Figure
    day_rmssd_ms: Figure
    day_pnn50_percent: Figure
    day_lf_ms2: Figure
    day_hf_ms2: Figure
    day_lf_hf: Figure
    night_mean_nn_ms: Figure
    night_sdnn_ms: Figure
    night_rmssd_ms: Figure
    night_pnn50_percent: Figure
    night_lf_ms2: Figure
    night_hf_ms2: Figure
    night_lf_hf: Figure
    hrv_left_out: str | None
    hrv_caution: str | None


class EctopyKeys(TypedDict, Generic[Figure, Count]):
    """Ectopic beats, and the extremes of the sinus rate.

    Attributes
    ----------
    v_beats
        The number of ventricular (V) beats.
    v_percent
        The V beats in per cent of all beats.
    v_per_24h
        The V beats, scaled to 24 usable hours.
    v_couplets
        How often just two V beats come in a row.
    v_runs
        How often three or more V beats come in a row.
    longest_v_run
        The beats in the longest V run, or None without a run.
    fastest_v_run_hr
        The rate of the fastest V run, in bpm.
    v_bigeminy_s
        The time in which every second beat is V.
    v_trigeminy_s
        The time in which every third beat is V.
    v_shapes
        How many shapes the V beats have, or None without a review.
    s_beats
        The number of supraventricular ectopic (S) beats.
    s_percent
        The S beats in per cent of all beats.
    s_per_24h
        The S beats, scaled to 24 usable hours.
    s_couplets
        How often just two S beats come in a row.
    s_runs
        How often three or more S beats come in a row.
    longest_s_run
        The beats in the longest S run, or None without a run.
    fastest_s_run_hr
        The rate of the fastest S run, in bpm.
    s_bigeminy_s
        The time in which every second beat is S.
    s_trigeminy_s
        The time in which every third beat is S.
    q_beats
        The number of beats that could not be classified.
    min_sinus_hr
        The lowest rate over eight NN intervals in a row, in bpm.
    max_sinus_hr
        The highest rate over eight NN intervals in a row, in bpm.
    """

    v_beats: Count
    v_percent: Figure
    v_per_24h: Figure
    v_couplets: Count
    v_runs: Count
    longest_v_run: Count | None
    fastest_v_run_hr: Figure
    v_bigeminy_s: float
    v_trigeminy_s: float
    v_shapes: Count | None
    s_beats: Count
    s_percent: Figure
    s_per_24h: Figure
    s_couplets: Count
    s_runs: Count
    longest_s_run: Count | None
    fastest_s_run_hr: Figure
    s_bigeminy_s: float
    s_trigeminy_s: float
    q_beats: Count
    min_sinus_hr: Figure
    max_sinus_hr: Figure


class Hrv(HrvKeys[float]):
    """The keys of `HrvKeys`. A figure that is unknown is NaN."""


class Ectopy(EctopyKeys[float, float]):
    """The keys of `EctopyKeys`. Without labels every value is NaN, the counts too."""
