"""What every file format is read as: a recording that yields its ECG in chunks."""

import importlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .._wording import counted

# Samples x leads, of any numeric type. Unit and offset are the file's: detection ignores both.
Chunk = NDArray[Any]

Annotation = tuple[float, float, str]  # an onset and a duration in seconds, or NaN, and a text

# The most values in one chunk: enough blocks for a second thread to gain.
CHUNK_VALUES = 1 << 21

# A gap costs the file nothing but costs us time, so the total that a file may claim is limited.
MAX_GAP_SECONDS = 31 * 86_400
MAX_GAP_SAMPLES = 1 << 30
MAX_GAP_VALUES = 1 << 32  # over all leads

# Less cannot hold the two beats of one interval at rest.
SHORTEST_S = 1.0

# The date of a start time of which only the time of day is known.
NO_DATE = date(2000, 1, 1)

_MAX_CAUSE = 2000


class ReadError(ValueError):
    """A recording cannot be read. The message is one line that names the file and the cause."""

    def __init__(self, source: Path | str, cause: str) -> None:
        self.source = str(source)
        self.cause = printable(" ".join(cause.split()))[:_MAX_CAUSE]
        super().__init__(f"{printable(self.source)}: {self.cause}")

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        # Worker processes send their errors back pickled.
        return type(self), (self.source, self.cause)


class RateError(ReadError):
    """The sampling rate is missing or unusable, which giving another can mend."""


class Recording(ABC):
    """The chosen ECG channels of one recording, on one unbroken time axis."""

    name: str
    format: str
    # Every local file that is read; none for a remote record.
    files: tuple[Path, ...]
    sampling_rate: float
    channels: tuple[str, ...]
    # The unit of each channel as `read` returns it, or "" where the file does not say.
    units: tuple[str, ...]
    # Local clock time of the first sample. Without `has_date` only the time of day is real.
    start_time: datetime | None = None
    has_date: bool = False
    # Samples, gaps included, where that is known before reading.
    length: int | None = None
    # Both are complete once `chunks` has been read through.
    warnings: list[str]
    # Whether the file is cut short or damaged. A gap that it declares is no loss.
    has_losses: bool = False
    # Whether opening it and `read` are quick however long it is. Text and packed data are not.
    seeks: bool = False

    @abstractmethod
    def chunks(self) -> Iterator[Chunk]:
        """All samples in order, NaN where missing. Each call starts again from the first.

        The type may change from one chunk to the next, and a chunk may be read-only.
        """

    @abstractmethod
    def read(self, start: int, stop: int) -> NDArray[np.float64]:
        """Samples `start` up to `stop` in `units`, cut to the part that the recording has."""

    def annotations(self) -> list[Annotation]:
        """Its own, for epochs. There is at least one."""
        cause = f"only EDF+, BDF+ and MNE have annotations to take epochs from, not {self.format}"
        raise ReadError(self.name, cause)

    def warn(self, message: str) -> None:
        """Add a warning, once however often the file is read."""
        if message not in self.warnings:
            self.warnings.append(message)

    def warn_of_loss(self, message: str) -> None:
        """Warn that samples which the file should hold are not there."""
        self.has_losses = True
        self.warn(message)


def chunk_rows(leads: int) -> int:
    """How many samples of so many leads fill one chunk."""
    return max(CHUNK_VALUES // max(leads, 1), 1)


def gap_chunks(samples: int, leads: int) -> Iterator[Chunk]:
    """A gap of any length, as views of one block of NaN."""
    rows = chunk_rows(8 * leads)  # small, because a gap holds no work for a second thread
    block = np.full((min(samples, rows), leads), np.nan, dtype=np.float32)
    block.flags.writeable = False
    for start in range(0, samples, rows):
        yield block[: samples - start]


def check_gaps(source: Path | str, samples: float, rate: float, leads: int = 1) -> None:
    """Refuse a recording whose gaps, `samples` long in all, are beyond belief."""
    limit = min(MAX_GAP_SECONDS * rate, MAX_GAP_SAMPLES, MAX_GAP_VALUES / leads)
    if not samples <= limit:
        raise ReadError(
            source,
            f"its gaps add up to {samples / rate / 86_400:.4g} days,"
            f" and the limit at {rate:g} Hz is {limit / rate / 86_400:.3g} days",
        )


def check_duration(source: Path | str, samples: int, rate: float) -> None:
    """Refuse a few numbers, which would otherwise pass for a recording without beats."""
    if samples < SHORTEST_S * rate:
        held = f"only {counted(samples, 'sample')} at {rate:g} Hz" if samples else "no samples"
        raise ReadError(source, f"it holds {held}; a recording lasts at least {SHORTEST_S:g} s")


def header_start(
    day: Sequence[int], clock: Sequence[float], first_year: int
) -> tuple[datetime | None, bool]:
    """The start from (year, month, day) and (hour, minute, second), and whether it has a date."""
    hour, minute, second = clock
    if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60):
        return None, False
    since = timedelta(hours=hour, minutes=minute, seconds=second)
    with suppress(ValueError):
        if first_year <= day[0] < 9000:
            return datetime.combine(date(*day), time()) + since, True
    # A header that is all zeros here does not mean midnight.
    return datetime.combine(NO_DATE, time()) + since if since else None, False


def printable(text: str) -> str:
    """Text from a file, without the control characters that a terminal would act on."""
    return "".join(character if character.isprintable() else "?" for character in text)


def library(name: str, path: Path) -> Any:
    """Import a library of the extra `formats`."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ReadError(
            path, f'its format needs {name}: pip install "pt_numba[formats]"'
        ) from error


@contextmanager
def reading(source: Path | str) -> Iterator[None]:
    """Turn what the operating system refuses into a `ReadError`."""
    try:
        yield
    except OSError as error:
        raise ReadError(error.filename or source, error.strerror or str(error)) from error


@contextmanager
def blaming(source: Path | str, cause: str) -> Iterator[None]:
    """On a damaged file a parser raises whatever it trips over, and may quote the patient."""
    try:
        yield
    except ReadError:
        raise
    except Exception as error:
        raise ReadError(source, cause) from error
