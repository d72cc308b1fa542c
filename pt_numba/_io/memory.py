"""Samples that the user has loaded: an array, a pandas object or an MNE `Raw`."""

import hashlib
import re
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from .._data.samples import as_samples, is_masked_array
from .binary import BinaryRecording
from .channels import Kind, Requests, choose_channels, classify
from .intervals import are_intervals, refusal
from .recording import Annotation, Chunk, ReadError, check_duration, chunk_rows

_SOURCE = re.compile(r"<[\w-]+-[0-9a-f]{12}>")
_LONGEST_STEM = 36  # so that a result's name has room for the digest
_RAW_MEMBERS = ("get_data", "get_channel_types", "ch_names", "info", "n_times", "first_samp")


def is_in_memory(source: str) -> bool:
    """Whether this is the `source` of a `MemoryRecording`, and so no path."""
    return bool(_SOURCE.fullmatch(source))


def open_in_memory(data: Any, requests: Requests, rate: float | None) -> "MemoryRecording":
    """Neither MNE nor pandas is imported: their objects are told by what they offer."""
    try:
        if all(hasattr(data, name) for name in _RAW_MEMBERS):
            return RawRecording(data, requests, rate)
        return ArrayRecording(data, requests, rate)
    except ReadError as error:
        raise ReadError(error.source, _in_python(error.cause)) from None


def _in_python(message: str) -> str:
    """The readers name the command's flags, and no command can be given an array."""
    for flag, keyword in (
        (" NAME|INDEX", ""),
        (", once for each lead", ""),
        ("--channel 0", "channels=0"),
        ("--channel", "channels="),
        ("--sampling-rate", "sampling_rate"),
        ("the file states", "it states"),
    ):
        message = message.replace(flag, keyword)
    return message


class MemoryRecording(BinaryRecording):
    """It has no path to be known by, so its `source` is made from its content.

    The same samples then find their edits and measurements again, and no others do.
    """

    def __init__(
        self,
        stem: str,
        format: str,
        labels: Sequence[str],
        kinds: Sequence[Kind],
        requests: Requests,
        length: int,
    ) -> None:
        choice = choose_channels(stem, labels, requests, kinds=kinds)
        super().__init__(
            stem, format, replace(choice, warnings=tuple(map(_in_python, choice.warnings)))
        )
        self.length, self._indices = length, choice.indices
        # With the leads that were not chosen, so that edits outlive another choice among them.
        self._leads = sorted({*choice.indices, *(i for i, k in enumerate(kinds) if k is Kind.ECG)})

    @abstractmethod
    def samples(self, indices: Sequence[int], start: int, stop: int) -> Chunk:
        """Of these channels, with NaN where they are missing."""

    def stored(self, start: int, stop: int) -> Iterator[Chunk]:
        return self._blocks(self._indices, start, stop)

    def warn(self, message: str) -> None:
        super().warn(_in_python(message))

    def _blocks(self, indices: Sequence[int], start: int, stop: int) -> Iterator[Chunk]:
        rows = chunk_rows(len(indices))
        for at in range(start, stop, rows):
            yield self.samples(indices, at, min(at + rows, stop))

    def _name_by_content(self) -> None:
        check_duration(self.source, self.length, self.sampling_rate)
        digest = hashlib.sha256(f"{self.sampling_rate} {len(self._leads)}".encode())
        for block in self._blocks(self._leads, 0, self.length):
            digest.update(block.dtype.str.encode())
            digest.update(np.ascontiguousarray(block).data)
        stem = re.sub(r"[^\w-]+", "_", str(self.source))[:_LONGEST_STEM]
        self.name = f"{stem}-{digest.hexdigest()[:12]}"
        self.source = f"<{self.name}>"


class ArrayRecording(MemoryRecording):
    """One lead or samples x leads. A data frame's named columns are chosen like a file's."""

    def __init__(self, data: Any, requests: Requests, rate: float | None) -> None:
        if not (hasattr(data, "__array__") or isinstance(data, list | tuple)):
            raise TypeError(
                f"path must be a str, a Path, an array or an MNE Raw, got {type(data).__name__}"
            )
        names = list(data.columns) if hasattr(data, "iloc") and data.ndim == 2 else []
        if names:
            self._data, labels = data, [name if isinstance(name, str) else "" for name in names]
            numeric = [dtype.kind in "fiu" for dtype in data.dtypes]
        else:
            self._data = as_samples(data, "ecg")
            name = getattr(data, "name", "")
            labels = [name if isinstance(name, str) else ""] * max(self._data.shape[1], 1)
            numeric = [True] * len(labels)
        kinds = [
            Kind.OTHER if not is_number else classify(label) if label else Kind.ECG
            for label, is_number in zip(labels, numeric, strict=True)
        ]
        if rate is None:
            raise TypeError("an array needs its rate, as in analyze(ecg, sampling_rate=360)")
        self._is_frame, self.length = bool(names), len(self._data)
        said_to_be_ecg = requests or any(classify(label) is Kind.ECG for label in labels)
        is_one_column = numeric == [True] and not said_to_be_ecg
        if is_one_column and are_intervals(
            (block[:, 0] for block in self._blocks([0], 0, self.length)), rate
        ):
            raise refusal("array", channel=0)
        super().__init__("array", "array", labels, kinds, requests, self.length)
        if text := [labels[i] or i for i in self._indices if not numeric[i]]:
            raise ReadError("array", f"column {text[0]!r} holds no numbers")
        self.settle_rate(None, rate)
        self._name_by_content()
        if hasattr(data, "iloc") and data.index.dtype.kind == "M":
            self._follow(data.index)

    def samples(self, indices: Sequence[int], start: int, stop: int) -> Chunk:
        if self._is_frame:
            columns = self._data.iloc[start:stop, list(indices)]
            return as_samples(columns.to_numpy(np.float64, na_value=np.nan), "ecg")
        block: Chunk = self._data[start:stop]
        if list(indices) != list(range(block.shape[1])):
            block = block[:, list(indices)]
        if is_masked_array(block):
            return np.asarray(np.ma.filled(block.astype(np.float64), np.nan))
        return block

    def _follow(self, index: Any) -> None:
        """Take the start from an index of times."""
        if index.hasnans:
            return
        self.start_time = index[0].to_pydatetime(warn=False).replace(tzinfo=None)
        self.has_date = True
        span_s, own_s = (index[-1] - index[0]).total_seconds(), self.length / self.sampling_rate
        if abs(span_s - own_s) > max(1, 0.002 * own_s):
            self.warn(
                f"its index spans {span_s:.6g} s, but its rows are taken as evenly spaced over "
                f"{own_s:.6g} s; check the rate, and put rows of NaN into any gap"
            )


class RawRecording(MemoryRecording):
    """An MNE `Raw`, loaded or not. Its first sample is at 0 s, as in `raw.times`."""

    def __init__(self, raw: Any, requests: Requests, rate: float | None) -> None:
        self._raw, labels, types = raw, raw.ch_names, raw.get_channel_types()
        # MNE's readers type most files' channels as EEG, whatever their names say.
        kinds = [
            Kind.ECG if type_ == "ecg" else Kind.OTHER if "ecg" in types else classify(label)
            for label, type_ in zip(labels, types, strict=True)
        ]
        bad = [i for i, name in enumerate(labels) if name in raw.info["bads"]]
        bad = [i for i in bad if kinds[i] is Kind.ECG and not requests]
        if len(bad) == kinds.count(Kind.ECG):
            bad = []  # there is no better one, and what is unreadable in them will be found
        if Kind.ECG in kinds and not requests:  # the other electrodes of a cap need no warning
            kinds = [
                k if k is Kind.ECG and i not in bad else Kind.OTHER for i, k in enumerate(kinds)
            ]
        file = next(filter(None, getattr(raw, "filenames", ())), "raw")
        super().__init__(Path(file).stem, "MNE Raw", labels, kinds, requests, int(raw.n_times))
        self._leads = sorted({*self._leads, *bad})
        if bad:
            self.warn(f"left out {', '.join(repr(labels[i]) for i in bad)}: marked as bad")
        self.settle_rate(float(raw.info["sfreq"]), rate)
        # MNE keeps volts, and an ECG is read in millivolts.
        self.units, self.gains = ("mV",) * len(self.channels), [1e-3] * len(self.channels)
        if began := raw.info["meas_date"]:
            # It is when the recorder began, also after a crop. MNE calls a file's local time UTC.
            since = timedelta(seconds=int(raw.first_samp) / raw.info["sfreq"])
            self.start_time, self.has_date = began.replace(tzinfo=None) + since, True
        self._name_by_content()

    def samples(self, indices: Sequence[int], start: int, stop: int) -> Chunk:
        return np.asarray(self._raw.get_data(picks=list(indices), start=start, stop=stop)).T

    def annotations(self) -> list[Annotation]:
        """MNE counts their onsets from where the recorder began, also after a crop."""
        own = self._raw.annotations
        if len(own) == 0:
            raise ReadError(self.source, "it has no annotations to take the epochs from")
        onsets_s = own.onset - self._raw.first_samp / self._raw.info["sfreq"]
        return list(
            zip(onsets_s.tolist(), own.duration.tolist(), own.description.tolist(), strict=True)
        )
