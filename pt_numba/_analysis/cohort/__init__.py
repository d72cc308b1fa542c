"""Many recordings at once, on local processes or on a Dask cluster."""

from .outcome import Outcome
from .planning import find_sources, is_folder, planned, with_beats
from .running import run_jobs

__all__ = ["Outcome", "find_sources", "is_folder", "planned", "run_jobs", "with_beats"]
