"""The Holter rules' departures from 1985, and the constants that switch each one off."""

from dataclasses import dataclass, field, replace

from pt_numba._data.constants import PAPER_FILTERS, Filters
from pt_numba._detect.settings import Settings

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
        "A higher pass band than the paper's, which also cancels mains hum",
        filters=PAPER_FILTERS,
    ),
    Departure("Masking", "A peak beside a much taller one is dismissed", {"masking": 0}),
    Departure("Swing", "A wide, smooth wave is judged by its size in the ECG", {"swing_weight": 0}),
    Departure(
        "Spike test",
        "A wave too steep for its height matches no known QRS shape",
        {"spike_steepness": _NEVER},
    ),
    Departure("Gain step", "Two beats of a new size reset the levels", {"gain_step": _NEVER}),
    Departure("Noise level", "In noise, the network keeps deciding for longer", {"noise_doubt": 0}),
    Departure(
        "Rhythm",
        "Among the network's candidates, one that comes on time is favoured",
        {"punctual_reward": 0, "untimely_cost": 0},
    ),
    Departure("Usual shape", "A candidate of the usual shape is favoured", {"shape_reward": 0}),
    Departure("Small waves", "A candidate as small as a P wave scores less", {"small_cost": 0}),
    Departure(
        "No heart",
        "A candidate scores less where the network sees no heartbeat",
        {"absent_weight": 0},
    ),
    Departure(
        "Weak beats", "An interval beside an uncertain beat is `unusable`", {"trusted": -_NEVER}
    ),
    Departure(
        "Own P waves", "A candidate like this patient's P waves scores less", {"own_p_weight": 0}
    ),
    Departure("Runs", "A large wave that repeats the one before is favoured", {"run_reward": 0}),
    Departure(
        "Glitches", "A spike or a packet of zeros is interpolated over", {"glitch_contrast": _NEVER}
    ),
    Departure(
        "Quiet baseline",
        "A pause with a noisy baseline is `unusable`",
        {"quiet_share": _NEVER, "loudest_share": _NEVER},
    ),
    Departure("Dead line", "A line quieter than any amplifier is `unusable`", {"dead_share": 0}),
    Departure("Faded ends", "The recording's ends do not make the filters ring", times={"fade": 0}),
    Departure(
        "Mark: tip", "The centre of a wave's tip, not its highest point", {"tip_share": 0.999}
    ),
    Departure("Mark: first wave", "The earlier of R and S is preferred", {"first_wave_bias": 0}),
    Departure(
        "Mark: same wave",
        "The wave that recent marks took is preferred",
        {"same_wave_bias": 0, "other_wave_bias": 0},
    ),
    Departure("Rest", "The network skips steady noise, for speed", {"noise_odds": _NEVER}),
    Departure(
        "Quick path",
        "A clear beat that is on time skips the test of its shape, for speed",
        {"clear_run": 0},
    ),
)
