"""Many numbers as text, at once."""

import numpy as np
from numpy.typing import ArrayLike

from .._kernels.printing import MOST_BYTES, fill_in


def printed(template: str, numbers: ArrayLike) -> bytes:
    """The template filled in with all the numbers, and repeated if there are more than it takes."""
    values, places = np.ascontiguousarray(numbers, np.float64).ravel(), template.count("%")
    if len(values) == 0:
        return b"" if places else template.encode()
    repeats, rest = divmod(len(values), max(places, 1))
    if rest or not places:
        raise ValueError(f"{len(values)} numbers do not fit a template with {places} places")
    out = np.empty(repeats * len(template) + MOST_BYTES * len(values), np.uint8)
    length = fill_in(np.frombuffer(bytearray(template, "ascii"), np.uint8), values, out)
    return out[:length].tobytes()
