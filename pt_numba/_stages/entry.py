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

    Pass the whole recording: the detector runs from its start until just after the stretch, so
    that it gets there in the state that it has in `detect`, which describes the other arguments.

    Args:
        start_s: Where the stretch starts, in seconds.
        duration_s: Its length, cut to the end of the recording. None is 10 s, scaled by the preset.
        lead: The column whose stages are wanted. All columns take part in finding the beats.
        reference: Sample indices of the true beats, in rising order, to be compared as by `score`.

    Raises:
        TypeError, ValueError: For a bad argument, or a stretch that starts after the end.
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
