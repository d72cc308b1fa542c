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

    # The paper's.
    refractory: float = 0.200
    t_wave: float = 0.360
    learning: float = 2.0
    search_back: float = 4.0  # how far it looks: 166 % of the interval at 25 bpm

    # Gaps and ends.
    flat: float = 1.0  # no living baseline holds one value for this long
    guard: float = 0.08  # no beat this near a gap: more than a mark can move (`reach`)
    bridge: float = 0.020  # a dropout up to this long cannot hide a complex
    fade: float = 0.04  # of the recording's two ends: two periods of the mains
    shortest: float = 0.4  # a shorter recording shows too little baseline to tell a beat by
    dead_edge: float = 0.150  # the reach of the jump that ends a dead line

    # Candidates.
    masking_reach: float = 0.25  # on each side: from a complex to its P wave or its T wave
    around: float = 0.6  # on each side, for the noise floor: about an interval
    shape: float = 0.18  # a template: a wide complex
    body: float = 0.2  # a wide complex with the baseline on both sides

    # Intervals.
    t_fade: float = 0.10  # a slow heart's T wave is later, so the test fades out after `t_wave`
    t_summit: float = 0.05  # and is strictest from this long before `t_wave`
    p_wave: float = 0.25  # a long PR interval, peak to peak
    p_fade: float = 0.10  # first-degree block
    recovery: float = 0.09  # the relative refractory period
    longest_rr: float = 2.5  # 24 bpm: a longer interval is a pause and says nothing of the rate
    patience: float = 1.5  # a candidate is decided by then: the next beat has usually come

    # Relearning. With `flat`, `patience` and `outlook` these set the look-ahead, which must not
    # exceed 10 s.
    relearn: float = 2.0  # without a sure beat, before learning again
    learning_window: float = 3.5  # three beats at 50 bpm
    relearn_spacing: float = 1.5  # under half that window, so that every wave is in a first half
    longest_pause: float = 60.0  # after this the signal is unusable until beats come
    noise: float = 1.0  # the level is judged over this time before and after relearning fails
    sustained: float = 10.0  # doubt that lasts this long is no passing artefact

    # Marks.
    reach: float = 0.06  # on each side of the band-passed peak: half a complex
    baseline: float = 0.165  # on each side: the PR and ST segments

    # Several leads.
    same_beat: float = 0.150  # marks this close are one event, as in scoring
    widest: float = 0.28  # from a pacing spike in one lead to the complex's end in another
    outlook: float = 1.0  # how far ahead a lead's beats count towards trust in it
    silence: float = 3.0  # a lead with no beat for this long may have come off


@dataclass(frozen=True)
class Weights:
    """Ratios and weights, which the kernels receive as they are.

    A *size* or *share* is of SPK, and a *cost*, *bar* or unnamed
    weight is in units of evidence. Each group is read by the kernel file that it names.
    """

    # paper. It gives no formula for the first levels: shares of the largest and the mean value.
    first_signal_share: float = 0.33
    first_noise_share: float = 0.5

    # holter/peaks
    masking: float = 0.4  # of a neighbour's height
    valley_lean: float = 0.8  # towards the higher valley: the start of a noise burst has a low one
    valley_share: float = 0.67  # of the floor; the rest is the neighbourhood's mean

    # holter/screening
    least_size: float = 0.065  # under a tenfold fall in gain
    masking_size: float = 0.9  # a peak as large as a beat is weighed even beside an artefact
    gate_size: float = 0.25  # a peak under this size and this contrast is not worth a segment
    gate_contrast: float = 3.5
    clear_timing: float = 0.8  # of the RR average: not premature
    clear_size: float = 1.5  # within this factor of SPK: more than breathing changes it
    clear_contrast: float = 7.0
    clear_run: float = 15  # clear beats between two looks at the shape, which keep it fresh
    clear_evidence: float = 6.0  # about what a perfect beat gets
    rival_share: float = 0.6  # of the peak's own height
    hopeless: float = -2.5  # no rhythm can make up for less evidence
    sure: float = 2.8
    known_correlation: float = 0.85  # with this much evidence, a sign that the heart is still seen
    known_evidence: float = 0.5

    # holter/evidence
    full_contrast: float = 12.0  # more only means a quiet amplifier
    full_above_noise: float = 6.0  # times NPK
    usual_chance: float = 0.65  # the correlation that noise reaches at its best alignment
    usual_fit: float = 4.0
    usual_contrast: float = 2.0
    usual_small: float = 1.0
    misfit_small: float = 3.0  # small and not quite the shape: a P wave
    usual_above_noise: float = 0.67
    usual_bar: float = 4.2
    other_contrast: float = 2.8
    other_small: float = 2.0
    small_slack: float = 0.3  # a logarithm: a quarter under SPK is not small
    other_tiny: float = 5.0
    tiny_slack: float = 1.45  # a logarithm: under a quarter of SPK is the size of P waves
    other_body: float = 1.0
    other_above_noise: float = 0.7
    other_bar: float = 3.8
    shift_slack: float = 0.5  # a wide complex may end this far from where it began
    shift_cost: float = 6.0

    # holter/intervals
    t_sharpness: float = 0.42  # of the beat's: T waves have less, wide ectopic beats more
    early_t_sharpness: float = 0.35  # added to that
    t_cost: float = 14.0
    p_cost: float = 6.0
    crowding_cost: float = 2.0
    steady_spread: float = 0.11  # between sinus rhythm and atrial fibrillation
    early_from: float = 0.8  # these four are in RR averages
    early_cap: float = 0.5
    late_from: float = 1.3
    late_cap: float = 0.9
    early_cost: float = 1.0
    steady_early_cost: float = 4.0
    late_cost: float = 2.0
    steady_late_cost: float = 3.0
    repeat_correlation: float = (
        0.97  # from here on, and with this evidence, haste costs only a part
    )
    repeat_evidence: float = 2.5
    repeat_fade: float = 0.08
    repeat_doubt: float = 0.2

    # holter/path
    least_last: float = -1.5  # the evidence to end a path with

    # holter/levels. A *weight* here is that of the newest value in a running mean.
    spk_weight: float = 0.125  # the paper's
    npk_weight: float = 0.125  # the paper's
    spk_cap: float = 1.5
    npk_decay: float = 0.95
    gain_step: float = 2.5  # a factor that breathing and ectopy do not reach twice in a row
    gain_correlation: float = 0.9
    rr_weight: float = 0.125
    spread_weight: float = 0.1
    spread_cap: float = 0.4
    usual_correlation: float = 0.8
    usual_weight: float = 0.15
    proof: float = 3  # sure beats of the usual shape that bear out what was first learned

    # holter/learning
    alike_correlation: float = 0.91
    learning_contrast: float = 4.0  # what a lone wave needs, above the 1 of a steady tone
    repeat_discount: float = 0.7  # for each repeat
    above_crowd: float = 1.7  # the tallest few peaks of noise lie closer together than this
    unlearn_contrast: float = 4.0  # noise seldom reaches it
    familiar_correlation: float = 0.97  # the same beat at another gain

    # holter/lookalikes
    p_wave_size: float = 0.4
    p_wave_tiny: float = 0.15
    p_wave_bluntness: float = 1.3  # times the beats'
    least_in_band: float = 0.008  # of the largest step: under a small beat in heavy hum
    fewest_levels: float = 3.5  # a wave this few counts high is the converter's own
    even_spacing: float = 1.08

    # holter/readability and holter/recovery
    noise_share: float = 0.7  # a beat would barely show
    pause_noise_share: float = 0.15  # a small beat would not show, and fibrillation reaches it
    beatless_noise_share: float = 0.35
    noise_end_share: float = 0.33
    same_noise: float = 0.25  # what steady noise varies by from one window to the next
    dead_share: float = 2.0**-11  # under one count of a 12-bit recorder that the QRS half fills

    # holter/quality
    erratic_cost: float = 10.0
    shortfall_weight: float = 0.1
    doubted_shortfall: float = 4.5

    # location. A bias is added to (height - depth) / (height + depth).
    tip_share: float = 0.55  # of the wave's own size
    first_wave_bias: float = 0.12
    same_wave_bias: float = 0.2  # holds while the ratio of R to S changes by half
    same_wave_correlation: float = 0.9  # for a beat of the usual shape
    other_wave_bias: float = 0.08
    lean_weight: float = 0.2

    # fusion. Merit and trust are in units of evidence.
    merit_cap: float = 6.0
    strange_cost: float = 8.0
    recent_weight: float = 0.2
    lasting_weight: float = 0.02
    lasting_share: float = 0.5
    outlook_share: float = 0.24
    trust_power: float = 1.9
    merit_power: float = 0.7
    vote_bar: float = 1.8  # between equal leads, a mark needs a merit of 2.6 to win against none
    silent_trust: float = 4.0  # above a lead of noise, below a clean one
    switch_margin: float = 1.5


# One standard deviation of the smoothing for shapes, which passes most at 28 Hz.
SHAPE_SMOOTHING = 0.008
