"""The public entry point."""

from numpy.typing import ArrayLike

from .._data.options import check_threads
from .._data.samples import as_samples
from .._detect.settings import make_settings
from .request import Reference, ShownLead, check_lead, choose_stretch
from .result import Stages

_CHUNK = 1 << 22  # samples: enough for threads to gain, and few enough beats to drop as they come


def stages(
    ecg: ArrayLike,
    sampling_rate: float,
    *,
    start_s: float = 0.0,
    duration_s: float | None = None,
    lead: int = 0,
    reference: ArrayLike | None = None,
    preset: str = "human",
    rules: str = "holter",
    threads: int | None = None,
    mark: str = "main",
    **overrides: float,
) -> Stages:
    """The detector's filtered signals, thresholds and decisions over a stretch of a recording.

    The detector runs from the recording's start until just after the stretch, so that it gets
    there in the state that it has in `detect`. The stages are those of Pan and Tompkins [1]_.

    Parameters
    ----------
    ecg : array_like
        The whole recording: one lead, or samples x leads, as for `detect`.
    sampling_rate : float
        In hertz, from 50 to 20,000.
    start_s : float, default 0
        Where the stretch starts, in seconds.
    duration_s : float, optional
        Its length, cut to the end of the recording. By default 10 s, scaled by the preset.
    lead : int, default 0
        The column whose stages are wanted. All columns take part in finding the beats.
    reference : array_like, optional
        Sample indices of the true beats, in rising order, to be compared as by `score`.
    preset : str, default "human"
        "human", "neonate", "dog", "rabbit", "rat" or "mouse".
    rules : str, default "holter"
        "holter", or "paper" for the rules of Pan and Tompkins (1985).
    threads : int, optional
        The most threads to use. By default a long recording takes up to four cores. The result
        does not depend on it.
    mark : str, default "main"
        "main" marks the largest wave of each complex, whichever way it points. "positive" marks
        the upward R wave even beside a deeper S, as delineation needs in leads like V1.
    **overrides : float
        Single settings in place of the preset's: `low_pass_hz`, `high_pass_hz`, `integration_s`,
        `refractory_s`, `t_wave_s` and `flat_s`.

    Returns
    -------
    Stages
        The signals and the decisions, which can draw themselves.

    Raises
    ------
    TypeError, ValueError
        For a bad argument, or a stretch that starts after the end.

    References
    ----------
    .. [1] J. Pan and W. J. Tompkins, "A real-time QRS detection algorithm", IEEE Transactions on
       Biomedical Engineering 32(3), 230-236, 1985.

    Examples
    --------
    >>> import neurokit2 as nk
    >>> import pt_numba
    >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
    >>> pt_numba.stages(ecg, 250, start_s=2.5, duration_s=4)
    Stages(start_s=2.5, duration_s=4, beats=4)
    """
    from .assembly import assemble  # only now, to keep `import pt_numba` quick

    settings = make_settings(sampling_rate, preset, rules, overrides, mark)
    stretch = choose_stretch(settings, start_s, duration_s)
    samples = as_samples(ecg, "ecg")
    leads = max(samples.shape[1], 1)
    chunks = (samples[at : at + _CHUNK] for at in range(0, len(samples), _CHUNK))
    source = ShownLead(chunks, check_lead(lead, leads), f"Lead {lead}" if leads > 1 else "")
    marks = None if reference is None else Reference(reference)
    return assemble(source, stretch, settings, marks, check_threads(threads))
