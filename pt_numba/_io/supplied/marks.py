"""What a file of beats says, before it is held against the recording."""

from collections.abc import Sequence
from typing import NamedTuple

from numpy.typing import ArrayLike


class Marks(NamedTuple):
    """Samples and labels, as `Beats` takes them."""

    samples: ArrayLike
    labels: ArrayLike | None
    flutter: Sequence[tuple[float, float]] = ()
    after_holes: ArrayLike = ()  # the beats before which the file shows no interval
    home_made: bool = False  # a table that no analysis wrote
    notes: Sequence[str] = ()
