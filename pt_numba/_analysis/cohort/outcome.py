"""What a worker does with a job, and what it sends back."""

import threading
from dataclasses import dataclass

from ..._io.recording import printable
from ..._outputs.summary import Summary, summarize
from ..._version import __version__
from ..job import Job
from ..measuring import Progress

# The readers and Matplotlib change settings of the whole process, and a Dask worker has threads.
_turn = threading.Lock()


@dataclass(frozen=True)
class Outcome:
    """A recording's summary, or else one line on why there is none."""

    summary: Summary | None = None
    error: str | None = None
    reused: bool = False
    notes: tuple[str, ...] = ()  # on this run, where the summary's warnings are on the recording


def failure(job: Job, cause: str) -> Outcome:
    """An outcome whose error starts with the recording as the user named it."""
    cause = cause.removeprefix(printable(job.path) + ": ")
    return Outcome(error=printable(f"{job.source}: {' '.join(cause.split())}"))


def attempt(job: Job, progress: Progress | None = None) -> Outcome:
    """Run a job. Nothing that goes wrong in it may stop the others."""
    if job.version != __version__:
        return failure(job, f"the worker has pt_numba {__version__}, not {job.version}")
    try:
        with _turn:
            results, notes = job.run(progress)
            return Outcome(summarize(results), notes=tuple(notes))
    except (ValueError, OSError) as error:
        return failure(job, str(error))
    except Exception as error:
        return failure(job, f"unexpected {type(error).__name__}: {error}")
