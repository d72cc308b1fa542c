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
    dropout: float = 0.04  # a gap up to this long cannot hide a whole complex
    bridge: float = 0.12  # and a line across one up to this long spares the beats beside it
    fade: float = 0.04  # of the recording's two ends: two periods of the mains
    shortest: float = 0.4  # a shorter recording shows too little baseline to tell a beat by

    # Peaks.
    masking_reach: float = 0.25  # on each side: from a complex to its P wave or its T wave
    shape: float = 0.18  # a template: a wide complex

    # The second opinion. With `flat`, `outlook` and the network's reach, `patience` sets the
    # look-ahead, which must not exceed 10 s.
    patience: float = 2.5  # a candidate is decided by then: two more beats have usually come
    usual_rr: float = 0.8  # in a slower heart the T wave comes later than `t_wave`
    pause: float = 1.9  # a longer interval needs a quiet baseline
    silence: float = 3.0  # a lead with no beat for this long may have come off or changed its gain
    t_wave_end: float = 0.55  # after a beat: where the baseline begins
    p_wave_start: float = 0.25  # before a beat's middle
    slowest_run: float = 0.42  # the longest interval of a run that is taken for flutter
    standstill: float = 10.0  # for this long after the usual beat, a small wave may be a P wave
    longest_pause: float = 60.0  # by then a loose electrode is likelier than a pause

    # Marks.
    reach: float = 0.06  # on each side of the band-passed peak: half a complex
    baseline: float = 0.165  # on each side: the PR and ST segments

    # Several leads.
    same_beat: float = 0.150  # marks this close are one event, as in scoring
    widest: float = 0.28  # from a pacing spike in one lead to the complex's end in another
    outlook: float = 1.0  # how far ahead a lead's beats count towards trust in it


@dataclass(frozen=True, eq=False, repr=False)  # each would cost a millisecond on import
class Weights:
    """Ratios and weights, which the kernels receive as they are.

    Evidence, rewards and costs are in the network's unit, log-odds. Each group is read by the
    kernel file that it names.
    """

    # paper. It gives no formula for the first levels: shares of the largest and the mean value.
    first_signal_share: float = 0.33
    first_noise_share: float = 0.5

    # glitches
    glitch_contrast: float = 2.0  # three steps, over the six round them
    glitch_steepness: float = 8.0  # times the steepest sample beside it: more than any R wave

    # holter/screening
    least_size: float = 0.1  # of SPK: lower peaks are left to the network, if a beat is overdue
    masking: float = 0.4  # of a neighbour's height
    clear_timing: float = 0.75  # of the RR average: not premature
    clear_size: float = 1.6  # within this factor of the usual beat: more than breathing changes it
    clear_contrast: float = 7.0  # times the valley beside it
    clear_run: float = 15  # clear beats between two looks at the shape, which keep it fresh
    clear_evidence: float = 6.0  # about what a perfect beat gets
    rival_share: float = 0.6  # of the peak's own height
    known_contrast: float = 3.5
    swing_weight: float = 1.8  # a wide beat has little in the band, but swings as far as any
    wave_weight: float = 0.5  # of a peak where a P wave or a T wave belongs
    first_threshold: float = 0.4  # of the way from NPK to SPK
    second_threshold: float = 0.1
    late: float = 1.35  # in RR averages: from here on the second threshold applies
    overdue: float = 1.8  # and from here on the network is asked in any case

    # holter/templates
    known_correlation: float = 0.8
    known_size: float = 2.0  # within this factor of the template
    spike_steepness: float = 1.8  # times the template's, for its height

    # holter/levels
    level_weight: float = 0.125  # the paper's, for the newest value in a running mean
    spread_cap: float = 0.25  # an ectopic beat must not move the RR average far
    gain_step: float = 2.5  # a factor that breathing and ectopy do not reach twice in a row

    # holter/evidence
    hopeless: float = -4.5  # no rhythm can make up for lower odds
    absent_from: float = -2.6  # from these odds on, the doubt that any heart is beating counts
    absent_weight: float = 0.8
    flutter_weight: float = 1.0
    chance_correlation: float = 0.85  # what noise reaches at its best alignment
    shape_reward: float = 2.0  # for a perfect fit to the usual beat
    run_size: float = 0.7  # of the beats' swing: above any P wave
    chance_repetition: float = 0.65  # what motion reaches
    tremor_repetition: float = 0.4  # in half the time: more than a run's waves do
    run_reward: float = 4.0  # for a cycle that repeats the last exactly
    small_size: float = 0.3  # of the beats: P waves are under this
    tiny_size: float = 0.01  # and above this
    blunter: float = 1.05  # times the beats' swing over their height
    p_sharpness: float = 2.8  # band-passed slope over swing per `shape`: more than a P wave has
    beyond_noise: float = 2.7  # odds that a baseline's ripples do not reach
    beyond_p_waves: float = 4.5
    tallest_p: float = 0.42  # of SPK, in a heart whose own P waves are large
    p_margin: float = 2.3  # times their mean swing, which jitter blunts and wander adds to
    p_blunter: float = 1.35  # as `blunter`, for those
    own_p_weight: float = 0.5  # beside that of a small wave
    rounding_share: float = 2.0**-16  # of SPK: under one count of a 16-bit recorder
    small_cost: float = 10.0  # times the shortfall from those odds

    # holter/path
    least_spread: float = 0.02  # a frame's jitter
    erratic_spread: float = 0.16  # as in atrial fibrillation, where timing says nothing
    punctual_reward: float = 3.3
    timing_cost: float = 0.3  # times the squared departure, in spreads
    untimely_cost: float = 0.4
    opening_cost: float = 3.0  # for a first beat: about one clear beat's evidence
    opening_beats: float = 5.0  # and up to this many times that, on a lead that has shown no ECG
    conviction: float = 1.2  # for odds beyond `sure`, so that no rhythm outweighs a clear beat

    # holter/asking
    sure: float = 1.3
    noise_doubt: float = 13.0  # more odds are needed, times NPK over SPK
    trusted: float = -0.5  # an interval beside a weaker beat is unusable

    # holter/noise
    noise_odds: float = 0.0  # that no heart is beating
    noise_settling: float = 32  # tiles: ten seconds
    noise_crest: float = 3.2  # times its level: more than steady noise reaches
    noise_sway: float = 1.6  # the same, for the mean of a second

    # holter/baseline
    quiet_share: float = 0.27  # of the beats' swing: above P waves, below a beat that could hide
    loudest_share: float = 0.75  # the same, however large this heart's P waves are
    overload: float = 2.0  # times the beats' swing: further than a T wave or breathing moves it
    hum_rise: float = 4.0  # times the hum under the beats: more than a change of posture brings
    least_hum: float = 0.03  # of the beats' swing: above a resting muscle's noise
    faded: float = 0.5  # of SPK
    one_missing: float = 3.0  # RR averages, if the beat before was premature
    dead_share: float = 2.0**-11  # under one count of a 12-bit recorder that the QRS half fills

    # location. A bias is added to (height - depth) / (height + depth).
    tip_share: float = 0.55  # of the wave's own size
    first_wave_bias: float = 0.12
    same_wave_bias: float = 0.2  # holds while the ratio of R to S changes by half
    same_wave_correlation: float = 0.9  # for a beat of the usual shape
    other_wave_bias: float = 0.08
    lean_weight: float = 0.2
    least_r: float = 0.02  # of the S wave, with mark="positive": a lower one is a ripple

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
