"""The Holter rules' departures from 1985, and the constants that switch each one off."""

import math
from dataclasses import dataclass, field, replace

from pt_numba._core.constants import PAPER_FILTERS, Filters
from pt_numba._core.settings import Settings

_NEVER = 1e9  # a bar, a cap or a factor that nothing reaches


@dataclass(frozen=True, eq=False)
class Departure:
    """A rule, and the values of `Weights`, `Times` and `Filters` under which it does nothing."""

    name: str
    meaning: str
    weights: dict[str, float] = field(default_factory=dict)
    times: dict[str, float] = field(default_factory=dict)
    filters: Filters | None = None

    def switched_off(self, settings: Settings) -> Settings:
        """The settings without this rule."""
        return replace(
            settings,
            filters=self.filters or settings.filters,
            times=replace(settings.times, **self.times),
            weights=replace(settings.weights, **self.weights),
        )


DEPARTURES = (
    Departure(
        "Higher band",
        "Shorter sums than the paper's, which also null the mains",
        filters=PAPER_FILTERS,
    ),
    Departure(
        "Usual template",
        "A wave of the usual shape may be small or in noise",
        {"usual_bar": _NEVER},
    ),
    Departure(
        "Small misfit", "A small wave must fit that template all the better", {"misfit_small": 0}
    ),
    Departure(
        "Contrast: valley", "Noise is measured in the troughs beside each peak", {"valley_share": 0}
    ),
    Departure(
        "Contrast: mean", "Noise is also measured over the second round it", {"valley_share": 1}
    ),
    Departure("Body", "A wave of another shape must be large as well as steep", {"other_body": 0}),
    Departure("Tiny waves", "One as small as a P wave is doubted more", {"other_tiny": 0}),
    Departure(
        "Shift", "A jump that does not return to the baseline loses evidence", {"shift_cost": 0}
    ),
    Departure("Masking", "A peak beside a much taller one is dismissed", {"masking": 0}),
    Departure(
        "T-wave cost", "A graded test of bluntness in place of the slope test", {"t_cost": 0}
    ),
    Departure(
        "Early T wave", "That test is stricter at the T wave's summit", {"early_t_sharpness": 0}
    ),
    Departure("P-wave cost", "A lower peak shortly before a beat is doubted", {"p_cost": 0}),
    Departure("Crowding", "A beat just after the refractory time is doubted", {"crowding_cost": 0}),
    Departure(
        "Early cost",
        "A premature beat needs more evidence",
        {"early_cost": 0, "steady_early_cost": 0},
    ),
    Departure(
        "Late cost",
        "A capped reward for filling a gap, in place of the search-back",
        {"late_cost": 0, "steady_late_cost": 0},
    ),
    Departure(
        "Regularity", "Timing counts for less in an irregular rhythm", {"steady_spread": _NEVER}
    ),
    Departure(
        "Exact repeats",
        "An early wave of just the usual shape is doubted less",
        {"repeat_doubt": 1},
    ),
    Departure("SPK cap", "One beat can raise SPK only so far", {"spk_cap": _NEVER}),
    Departure("NPK decay", "NPK falls with every beat", {"npk_decay": 1}),
    Departure("Gain step", "Two usual beats of a new size reset the levels", {"gain_step": _NEVER}),
    Departure(
        "Relearning", "Without sure beats, learn again or report noise", times={"relearn": 3600}
    ),
    Departure(
        "Look-alike: P waves", "The P waves of a pause are not learned as beats", {"p_wave_size": 0}
    ),
    Departure(
        "Look-alike: hum", "What the filters leave of hum is not learned", {"least_in_band": 0}
    ),
    Departure("Look-alike: last bit", "A converter's flicker is not learned", {"fewest_levels": 0}),
    Departure(
        "Noise reporting",
        "Noise that could hide beats is `unusable`",
        {"noise_share": math.inf, "pause_noise_share": math.inf, "beatless_noise_share": math.inf},
    ),
    Departure("Dead line", "A line quieter than any amplifier is `unusable`", {"dead_share": 0}),
    Departure("Faded ends", "A wave or hum that an end cuts off does not ring", times={"fade": 0}),
    Departure(
        "Mark: tip", "The centre of a wave's tip, not its highest point", {"tip_share": 0.999}
    ),
    Departure(
        "Mark: first wave", "The earlier of R and S has a head start", {"first_wave_bias": 0}
    ),
    Departure(
        "Mark: same wave",
        "So has the wave that recent marks took",
        {"same_wave_bias": 0, "other_wave_bias": 0},
    ),
    Departure("Quick path", "A clear beat on time skips the template, for speed", {"clear_run": 0}),
)
