"""Every constant of the detector, for an adult human heart. A preset scales all times together.

Times are in seconds. `docs/accuracy.md` says which recordings the Holter weights were tuned on.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Filters:
    """The lengths of the running sums."""

    low_pass: tuple[float, float]
    high_pass: float
    integration: float


PAPER_FILTERS = Filters(low_pass=(0.030, 0.030), high_pass=0.160, integration=0.150)
# A higher band keeps splintered complexes and weakens T waves and motion. A sum over one period
# of the mains removes it: one for 50 Hz, one for 60 Hz.
HOLTER_FILTERS = Filters(low_pass=(1 / 50, 1 / 60), high_pass=0.080, integration=0.100)


@dataclass(frozen=True)
class Times:
    """Durations, which the kernels receive as whole numbers of steps."""

    refractory: float = 0.200  # the paper's
    t_wave: float = 0.360  # the paper's
    learning: float = 2.0  # the paper's
    search_back: float = 4.0  # how far it looks: 166 % of the interval at 25 bpm
    flat: float = 1.0  # no living baseline holds one value for this long
    guard: float = 0.08  # no beat this near a gap: more than half a complex
    bridge: float = 0.020  # a dropout up to this long cannot hide a complex
    fade: float = 0.04  # of the recording's two ends: two periods of the mains
    shortest: float = 0.4  # a shorter recording shows too little baseline to tell a beat by
    dead_edge: float = 0.150  # the reach of the jump that ends a dead line
    # Candidates.
    shadow_before: float = 0.25
    shadow_after: float = 0.25
    around: float = 0.6  # on each side, for the noise floor
    # Intervals.
    t_fade: float = 0.10  # the T-wave test fades out over this time after `t_wave`
    p_wave: float = 0.25
    p_fade: float = 0.10
    recovery: float = 0.09  # after the refractory time
    longest_rr: float = 2.5
    patience: float = 1.5  # the longest that a candidate stays undecided
    # Lessons.
    relearn: float = 2.0  # without a sure beat, before a lesson is held
    lesson: float = 3.5  # three beats at 50 bpm
    lesson_spacing: float = 1.5
    longest_pause: float = 60.0  # after this the signal is unusable until beats come
    noise: float = 1.0  # loud for this long before and after a failed lesson
    sustained: float = 10.0  # doubtful beats for this long are worth a warning
    # Shapes and marks.
    shape: float = 0.18  # a template: a wide complex
    body: float = 0.2
    reach: float = 0.06  # on each side of the band-passed peak, for the R wave
    baseline: float = 0.165  # on each side, for the level that a wave is measured from
    # Several leads.
    same_beat: float = 0.150
    widest: float = 0.28
    outlook: float = 1.0  # how far ahead a lead's trustworthiness is judged
    silence: float = 3.0  # a lead with no beat for this long may have come off


@dataclass(frozen=True)
class Weights:
    """Ratios, and weights in units of evidence, which the kernels receive as they are."""

    # The paper gives no formula for its first levels: shares of the largest and the mean value.
    first_signal_share: float = 0.33
    first_noise_share: float = 0.5
    paper_evidence: float = 1.0
    # Peaks that are not worth weighing.
    least_size: float = 0.065
    shadow: float = 0.4
    gate_size: float = 0.25
    gate_contrast: float = 3.5
    valley_share: float = 0.67
    valley_lean: float = 0.8
    shadow_size: float = 0.9
    shift_cost: float = 6.0
    shift_slack: float = 0.5
    twin_likeness: float = 0.97
    twin_evidence: float = 2.5
    twin_fade: float = 0.08
    twin_doubt: float = 0.2
    known_likeness: float = 0.85
    known_evidence: float = 0.5
    noise_end_share: float = 0.33
    misfit_small: float = 3.0
    p_wave_tiny: float = 0.15
    unlearn_contrast: float = 4.0
    pause_noise_share: float = 0.35
    # Beats that need no weighing.
    clear_timing: float = 0.8
    clear_size: float = 1.5
    clear_contrast: float = 7.0
    clear_run: float = 15
    clear_evidence: float = 6.0
    rival_share: float = 0.6
    # Evidence.
    full_contrast: float = 12.0
    full_above_noise: float = 6.0
    usual_chance: float = 0.65
    usual_fit: float = 4.0
    usual_contrast: float = 2.0
    usual_small: float = 1.0
    usual_above_noise: float = 0.67
    usual_bar: float = 4.2
    other_contrast: float = 2.8
    other_small: float = 2.0
    small_slack: float = 0.3
    other_body: float = 1.0
    other_above_noise: float = 0.7
    other_bar: float = 3.8
    ectopic_chance: float = 0.7
    ectopic_fit: float = 1.5
    hopeless: float = -2.5
    sure: float = 2.8
    # Intervals.
    t_cost: float = 14.0
    t_sharpness: float = 0.42
    least_last: float = -1.5
    p_share: float = 1.0
    p_cost: float = 6.0
    crowding_cost: float = 2.0
    steady_spread: float = 0.11
    early_from: float = 0.8
    early_cap: float = 0.5
    early_cost: float = 1.0
    steady_early_cost: float = 4.0
    late_from: float = 1.25
    late_cap: float = 0.9
    late_cost: float = 2.0
    steady_late_cost: float = 3.0
    # Running levels and shapes.
    spk_weight: float = 0.125  # the paper's
    npk_weight: float = 0.125  # the paper's
    spk_cap: float = 1.5
    npk_decay: float = 0.95
    gain_step: float = 2.5
    gain_likeness: float = 0.9
    rr_weight: float = 0.2
    rr_cap: float = 0.4
    spread_weight: float = 0.1
    spread_cap: float = 0.4
    usual_likeness: float = 0.8
    usual_weight: float = 0.15
    ectopic_likeness: float = 0.8
    ectopic_weight: float = 0.25
    ectopic_evidence: float = 1.0
    # Lessons.
    repeat_likeness: float = 0.91
    lesson_contrast: float = 4.0
    above_crowd: float = 1.7
    repeat_discount: float = 0.7
    proof: float = 3
    least_in_band: float = 0.005
    fewest_levels: float = 3.5
    even_spacing: float = 1.15
    p_wave_size: float = 0.4
    p_wave_bluntness: float = 1.3
    familiar_likeness: float = 0.97
    # Readability.
    noise_share: float = 0.7
    dead_share: float = 2.0**-11  # under one count of a 12-bit recorder that the QRS half fills
    # Warnings.
    erratic_cost: float = 10.0
    shortfall_weight: float = 0.1
    doubted_shortfall: float = 4.5
    # Marks.
    first_wave_bias: float = 0.08
    same_wave_bias: float = 0.2
    tip_share: float = 0.55
    other_wave_bias: float = 0.08
    same_wave_likeness: float = 0.95
    lean_weight: float = 0.2
    # Several leads.
    lasting_weight: float = 0.02
    lasting_share: float = 0.5
    recent_weight: float = 0.2
    strange_cost: float = 6.0
    merit_cap: float = 6.0
    outlook_share: float = 0.24
    trust_power: float = 1.9
    merit_power: float = 0.7
    vote_bar: float = 1.5
    silent_trust: float = 4.0
    switch_margin: float = 1.5


# One standard deviation of the smoothing for shapes.
SHAPE_SMOOTHING = 0.008
