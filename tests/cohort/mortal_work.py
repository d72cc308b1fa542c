"""Work that ends its process, in a module that a spawned worker can import."""

import os
from pathlib import Path

from pt_numba._analysis.cohort.outcome import Outcome


def work(job):
    tried = Path(job.path)
    if job.source == "always" or (job.source == "once" and not tried.exists()):
        tried.touch()
        os._exit(7)
    return Outcome({"source": job.source})
