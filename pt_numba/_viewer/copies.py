"""A copy of the samples, for a recording that cannot be read from any moment at once."""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from .._analysis.job import Job
from .._io import Recording
from .._io.binary import BinaryRecording, physical
from .._io.recording import Chunk, chunk_rows, reading
from .._outputs.atomic import drafts_of, publish, write_whole
from .._outputs.receipts import DAMAGE, fingerprint
from .._outputs.slots import Slot

_SAMPLE = np.dtype("<f4")  # exact for the 24 bits of the finest converters
_AS_THEY_ARE = ("name", "format", "sampling_rate", "has_date", "length", "warnings", "has_losses")


class CopiedRecording(Recording):
    """It stands for the original, whose `files` it names."""

    length: int

    def __init__(self, samples: Path, about: dict[str, Any]) -> None:
        self._samples = samples
        vars(self).update({name: about[name] for name in _AS_THEY_ARE})
        self.files = tuple(map(Path, about["inputs"]))
        self.channels, self.units = tuple(about["channels"]), tuple(about["units"])
        self.start_time = about["start_time"] and datetime.fromisoformat(about["start_time"])

    def chunks(self) -> Iterator[Chunk]:
        rows = chunk_rows(len(self.channels))
        return (self.read(start, start + rows) for start in range(0, self.length, rows))

    def read(self, start: int, stop: int) -> NDArray[np.float64]:
        start, leads = max(start, 0), len(self.channels)
        count = max(min(stop, self.length) - start, 0) * leads
        with reading(self._samples):
            values = np.fromfile(
                self._samples, _SAMPLE, count, offset=start * leads * _SAMPLE.itemsize
            )
        return values.reshape(-1, leads).astype(np.float64)


def open_quickly(job: Job, slot: Slot) -> Recording:
    """The recording itself if it can seek, and else its copy, which is made if need be."""
    key = json.dumps([job.version, job.options.channels, job.options.sampling_rate])
    if copy := _stored(slot, key):
        return copy
    recording = job.open()
    return recording if recording.seeks else _copied(recording, slot, key)


def _stored(slot: Slot, key: str) -> Recording | None:
    with suppress(*DAMAGE):
        about = json.loads(slot.state(".copied").read_bytes())
        copy = CopiedRecording(slot.state(".samples"), about)
        size = copy.length * len(copy.channels) * _SAMPLE.itemsize
        # Nothing tells whether a remote record, which has no files, has changed.
        is_same = about["key"] == key and copy.files and about["inputs"] == fingerprint(copy.files)
        if is_same and slot.state(".samples").stat().st_size == size:
            return copy
    return None


def _copied(recording: Recording, slot: Slot, key: str) -> Recording:
    def write(file: BinaryIO) -> None:
        for chunk in recording.chunks():
            if isinstance(recording, BinaryRecording):
                chunk = physical(chunk, recording.gains, recording.baselines)
            with np.errstate(over="ignore"):
                file.write(chunk.astype(_SAMPLE).tobytes())

    inputs = fingerprint(recording.files)
    slot.state(".copied").unlink(missing_ok=True)
    write_whole(slot.state(".samples"), write, drafts_of(slot.folder))
    about = {name: getattr(recording, name) for name in (*_AS_THEY_ARE, "channels", "units")}
    start = recording.start_time and recording.start_time.isoformat()
    about |= {"key": key, "inputs": inputs, "start_time": start}
    publish(slot.folder, slot.state(".copied"), json.dumps(about))
    return CopiedRecording(slot.state(".samples"), about)
