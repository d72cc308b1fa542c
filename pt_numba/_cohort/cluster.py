"""Run jobs on a Dask cluster whose workers see the same files as this machine."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._analysis.job import Job
from .._io import is_remote
from .outcome import Outcome, attempt, failure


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
        if not client.nthreads():
            tell(f"the scheduler at {address} has no worker yet; waiting for one")
        futures = {
            client.submit(attempt, _portable(job), pure=False): index for index, job in jobs.items()
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            index = futures.pop(future)
            yield index, _outcome(future, jobs[index])
            future.release()  # or a worker's death would make Dask compute it again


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
    return replace(job, path=path, slot=slot, threads=1)


def _outcome(future: Any, job: Job) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:
        return failure(job, f"the cluster could not run it: {type(error).__name__}: {error}")
    return outcome
