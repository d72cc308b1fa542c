"""Run jobs on a Dask cluster whose workers see the same files as this machine."""

import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..._io import is_remote
from ..._version import __version__
from ..job import Job
from ..supplied import BeatFile
from .outcome import Outcome, attempt, failure

_POLL_S, _MOST_NAMED = 0.2, 5


def run_on_cluster(
    jobs: Mapping[int, Job], address: str, tell: Callable[[str], None]
) -> Iterator[tuple[int, Outcome]]:
    """Dask itself hands the job of a dead worker to another."""
    distributed = _import_dask()
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(f"no Dask scheduler answers at {address}: {error}") from error
    with client:
        check = _import_check()
        _insist(address, {"the scheduler": client.run_on_scheduler(check)})
        idle = f"the scheduler at {address} has no worker; waiting for one (Ctrl-C gives up)"
        if not client.nthreads():
            tell(idle)
            # An adaptive cluster starts a worker only for a task that is waiting.
            _insist(address, {"worker": client.submit(check, pure=False).result()})
        _insist(address, {f"worker {name}": found for name, found in client.run(check).items()})
        futures = {
            client.submit(attempt, _portable(job), pure=False): index for index, job in jobs.items()
        }
        finished = distributed.as_completed(futures, loop=client.loop)
        staffed = True
        while futures:
            if not finished.has_ready():
                was_staffed, staffed = staffed, bool(client.nthreads())
                if was_staffed and not staffed:
                    tell(idle)
                time.sleep(_POLL_S)
                continue
            index = futures.pop(future := next(finished))
            yield index, _outcome(future, jobs[index])
            future.release()  # or a worker's death would make Dask compute it again


def _import_check() -> Callable[[], str]:
    """An inner function is sent whole, so it runs where pt_numba cannot be imported."""

    def check() -> str:
        import importlib

        try:
            return f"has {importlib.import_module('pt_numba._analysis.job').__version__}"
        except Exception as error:
            return f"cannot import it ({error})"

    return check


def _insist(address: str, found: Mapping[str, str]) -> None:
    if wrong := [f"{who} {what}" for who, what in found.items() if what != f"has {__version__}"]:
        more = f"; and {len(wrong) - _MOST_NAMED} more" if wrong[_MOST_NAMED:] else ""
        raise ValueError(
            f"the scheduler and every worker at {address} need pt_numba {__version__}, but "
            f"{'; '.join(wrong[:_MOST_NAMED])}{more}"
        )


def _import_dask() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise ValueError(
            "--scheduler needs Dask: install pt_numba with its `dask` extra, "
            'or run pip install "dask[distributed]"'
        ) from error
    return distributed


def _portable(job: Job) -> Job:
    """A worker has a working directory of its own, and one core to a job."""
    path = job.path if is_remote(job.path) else str(Path(job.path).absolute())
    slot = job.slot and replace(job.slot, folder=job.slot.folder.absolute())
    if isinstance(job.supplied, BeatFile):
        job = replace(job, supplied=job.supplied._replace(path=job.supplied.path.absolute()))
    if isinstance(job.epochs, Path):
        job = replace(job, epochs=job.epochs.absolute())
    return replace(job, path=path, slot=slot, edits=job.edits and job.edits.absolute(), threads=1)


def _outcome(future: Any, job: Job) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:
        return failure(job, f"the cluster could not run it: {type(error).__name__}: {error}")
    return outcome
