"""A slowdown of known size, written into the source of a copy of the package."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# By the row that must report it, the file and the function that is made slower.
SITES = {
    "front-end": ("_detect/stream.py", "read"),
    "decision": ("_detect/stream.py", "Lead.decide"),
    "location": ("_detect/stream.py", "Lead.locate"),
    "default": ("_detect/stream.py", "Stream.feed"),
    "review": ("_review/__init__.py", "review_source"),
    "fibrillation": ("_rhythm/fibrillation/verdict.py", "fibrillating"),
    "hrv": ("_rhythm/details.py", "Details.hrv.func"),
    "delineation": ("_waves/__init__.py", "delineate_source"),
    "report": ("_report/document.py", "write_report"),
}

_PATCH = """

def _slowed(function):
    from benchmarks.regression.clock import busy_time, stay_busy_until

    def slower(*args, **kwargs):
        start = busy_time()
        result = function(*args, **kwargs)
        stay_busy_until(start + {factor} * (busy_time() - start))
        return result

    return slower


{site} = _slowed({site})
"""


@contextmanager
def planted(tree: Path, row: str, slowdown: float) -> Iterator[None]:
    """Make one function of the copy take longer by this share of its own time."""
    file, site = SITES[row]
    path = tree / "pt_numba" / file
    source = path.read_bytes()
    path.write_bytes(source + _PATCH.format(site=site, factor=1 + slowdown).encode())
    try:
        yield
    finally:
        path.write_bytes(source)
