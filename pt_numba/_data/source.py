"""Where samples come from. All that reads a whole recording takes an array or a file alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from .samples import Samples


class Source(Protocol):
    """One unbroken time axis. An open `Recording` is one."""

    @property
    def sampling_rate(self) -> float:
        """In hertz."""

    @property
    def length(self) -> int | None:
        """The number of samples, where that is known before reading."""

    def chunks(self) -> Iterator[Samples]:
        """All samples x leads, in order. Each call starts again from the first."""


@dataclass(frozen=True, eq=False)
class ArraySource:
    """Samples x leads in memory, as `as_samples` gives them."""

    samples: Samples
    sampling_rate: float

    @property
    def length(self) -> int:
        return len(self.samples)

    def chunks(self) -> Iterator[Samples]:
        yield self.samples
