"""The recipes' entry point: it checks the arguments, and keeps gaps out of the result."""

from collections.abc import Mapping
from inspect import Parameter, signature

import numpy as np
from numpy.typing import ArrayLike

from .._beats import Beats
from .._data.options import check_choice, check_labels, check_number
from .._detect.settings import make_settings
from ._checks import check_mains, one_lead


def detect(
    ecg: ArrayLike, sampling_rate: float, *, method: str, **options: float | bool | None
) -> Beats:
    """Find the beats of one lead of a human ECG by a classic recipe.

    Three of the recipes use the filters of Pan and Tompkins [1]_.

    Parameters
    ----------
    ecg : array_like
        One lead of at least 2 s, in any unit, with upright R waves. Missing samples and flat
        lines become unusable spans, as in `pt_numba.detect`.
    sampling_rate : float
        In hertz, from 50 to 20,000.
    method : str
        "fixed_fraction", "mean_threshold", "min_distance", "integral_max" or "local_max".
    **options : float, bool or None
        Each belongs to some of the methods, and is an error with the others.

        - `mains_hz` (fixed_fraction, local_max): 60, the default, 50, or None for no filter.
        - `distance_s` (min_distance): the least time between maxima, 0.6 by default.
        - `threshold` (integral_max, local_max): a share of a typical beat's height, by default
          0.25 of the integral and 0.5 of the ECG.
        - `emd` (local_max): True first removes baseline wander by empirical mode decomposition.

    Returns
    -------
    Beats
        Without labels.

    Raises
    ------
    TypeError, ValueError
        For a bad argument.
    ImportError
        For `emd=True` without the `emd` extra.

    References
    ----------
    .. [1] J. Pan and W. J. Tompkins, "A real-time QRS detection algorithm", IEEE Transactions on
       Biomedical Engineering 32(3), 230-236, 1985.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> beats = pt_numba.classic.detect(ecg, 250, method="fixed_fraction")
    >>> round(beats.rhythm().mean_hr, -1)
    60.0
    """
    # These import SciPy, which `import pt_numba` should not wait for.
    from ._lead import SHORTEST_S, prepare
    from ._recipes import RECIPES

    settings = make_settings(sampling_rate, "human", "paper", {})
    rate, recipe = settings.sampling_rate, RECIPES[check_choice("method", method, RECIPES)]
    options = _with_defaults(options, method, signature(recipe).parameters)
    options = {name: _checked(name, value, rate) for name, value in options.items()}
    samples = one_lead(ecg)
    if len(samples) < SHORTEST_S * rate:
        raise ValueError(
            f"ecg must last at least {SHORTEST_S:g} s for a recipe to set its threshold, "
            f"got {len(samples)} samples at {rate:g} Hz"
        )
    lead = prepare(samples, settings)
    if lead is None:
        everything = np.array([[0, len(samples)]], np.int64)
        return Beats(np.empty(0, np.int64), everything, rate, len(samples))
    return Beats(lead.clear_of_gaps(recipe(lead, **options)), lead.gaps, rate, len(samples))


def _with_defaults(
    given: Mapping[str, float | None], method: str, parameters: Mapping[str, Parameter]
) -> dict[str, float | None]:
    defaults = {name: p.default for name, p in parameters.items() if p.kind is p.KEYWORD_ONLY}
    for name in given:
        if name not in defaults:
            allowed = ", ".join(defaults) or "no options"
            raise TypeError(
                f"unknown keyword {name!r} for method={method!r}, which takes {allowed}"
            )
    return {**defaults, **given}


def _checked(name: str, value: object, rate: float) -> float | None:
    """Done before the samples are looked at, so that a flat line cannot hide a bad option."""
    if name == "mains_hz":
        remedy = "; mains_hz=None leaves the filter out"
        return None if value is None else check_mains(value, rate, remedy)
    if name == "distance_s":
        return check_number(name, value, 0.1, 3, " s")
    if name == "threshold":
        return check_number(name, value, 0.01, 1, " (a share of a typical beat's height)")
    if check_labels(value, name):
        from ._baseline import decomposer

        decomposer()
    return bool(value)
