"""A slowdown of known size, written into the source of a copy of the package."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# By the row that must report it, the function of _detect/stream.py that is made slower.
SITES = {
    "front-end": "read",
    "decision": "Lead.decide",
    "location": "Lead.locate",
    "default": "Stream.feed",
}

# Spinning, because a sleep is far too coarse for the microseconds that a block takes.
_PATCH = """

def _slowed(function):
    from benchmarks.regression.clock import busy_time

    def slower(*args, **kwargs):
        start = busy_time()
        result = function(*args, **kwargs)
        end = start + {factor} * (busy_time() - start)
        while busy_time() < end:
            pass
        return result

    return slower


{site} = _slowed({site})
"""


@contextmanager
def planted(tree: Path, row: str, slowdown: float) -> Iterator[None]:
    """Make one function of the copy take longer by this share of its own time."""
    path = tree / "pt_numba" / "_detect" / "stream.py"
    source = path.read_bytes()
    path.write_bytes(source + _PATCH.format(site=SITES[row], factor=1 + slowdown).encode())
    try:
        yield
    finally:
        path.write_bytes(source)
