"""What a file of beats says, before it is held against the recording."""

from collections.abc import Sequence
from typing import NamedTuple

from numpy.typing import ArrayLike

Stretch = tuple[float, float, str]  # half-open samples, and a kind


class Marks(NamedTuple):
    """Samples and labels, as `Beats` takes them."""

    samples: ArrayLike
    labels: ArrayLike | None
    origin: str  # "our table", "other table" or "annotations"
    rhythms: Sequence[Stretch] = ()  # each of `RHYTHMS`. Later ones win
    unusable: Sequence[Stretch] | None = None  # None if the file does not speak of any
    after_holes: ArrayLike = ()  # the beats before which the file shows no interval
    notes: Sequence[str] = ()
    fusions: ArrayLike = ()  # the samples of the fusion beats, whose label is Q
