"""Many recordings at once, on local processes or on a Dask cluster. Finished ones are skipped."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import replace

from ..._data.options import available_cores
from ..._outputs.receipts import stored_summary
from ..job import Job
from ..measuring import Progress
from .cluster import run_on_cluster
from .local import run_on_processes
from .outcome import Outcome, attempt


def run_jobs(
    jobs: Sequence[Job],
    *,
    workers: int | None,
    scheduler: str | None,
    progress: Progress | None,
    tell: Callable[[str], None],
) -> Generator[tuple[int, Outcome], None, None]:
    """Yield each job's index and outcome, as they come. `progress` follows a lone job."""
    waiting = {}
    for index, job in enumerate(jobs):
        stored = (
            None if job.force or not job.slot else stored_summary(job.slot, job.recipe, job.pdf)
        )
        if stored:
            yield index, Outcome(stored | {"source": job.source}, reused=True)
        else:
            waiting[index] = job
    if not waiting:
        return
    if scheduler is not None:
        yield from run_on_cluster(waiting, scheduler, tell)
    elif len(jobs) == 1:
        yield 0, attempt(jobs[0], progress)
    else:
        count = min(workers or available_cores(), len(waiting))
        threads = max((workers or available_cores()) // count, 1)
        shared = {index: replace(job, threads=threads) for index, job in waiting.items()}
        yield from run_on_processes(shared, count)
