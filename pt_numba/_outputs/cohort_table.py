"""One CSV row for each recording of a run."""

import csv
import io
import itertools
import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from .._io.recording import printable
from .atomic import STATE_FOLDER, digest, locked, prepare, publish
from .receipts import DAMAGE, read_receipt
from .slots import Slot
from .summary import FORMAT_VERSION, Summary

_COLUMNS = (
    *("format_version", "source", "output_name", "error"),
    *("format", "channels", "sampling_rate", "start_time", "duration_s", "usable_fraction"),
    *("beats", "mean_hr", "min_hr", "max_hr", "rhythm"),
    *("bradycardia_episodes", "bradycardia_s", "tachycardia_episodes", "tachycardia_s"),
    *("pause_count", "longest_pause_s", "preset", "rules"),
    *("bradycardia_bpm", "tachycardia_bpm", "pause_s", "episode_s", "pt_numba_version", "warnings"),
    *("ventricular_episodes", "ventricular_s"),
    *("v_beats", "s_beats", "q_beats", "v_couplets", "v_runs", "longest_v_run"),
    *("nn_fraction", "sdnn_ms", "rmssd_ms", "pnn50_percent", "hrv_caution"),
    *("min_hr_at_s", "min_hr_time", "max_hr_at_s", "max_hr_time"),
    *("beats_source", "beats_file"),
    *("discarded_pause_count", "longest_discarded_pause_s", "ventricular_max_rate"),
    *("af_fraction", "af_s", "af_episodes", "af_episodes_30s", "longest_af_s"),
    *("v_percent", "v_per_24h", "fastest_v_run_hr", "v_bigeminy_s", "v_trigeminy_s", "v_shapes"),
    *("s_percent", "s_per_24h", "s_couplets", "s_runs", "longest_s_run", "fastest_s_run_hr"),
    *("s_bigeminy_s", "s_trigeminy_s", "min_sinus_hr", "max_sinus_hr"),
    *("nn_intervals", "mean_nn_ms", "sdann_ms", "sdnn_index_ms", "triangular_index"),
    *("spectral_windows", "vlf_ms2", "lf_ms2", "hf_ms2", "lf_hf", "lf_nu", "hf_nu"),
    *("sd1_ms", "sd2_ms", "dfa_alpha1", "dfa_alpha2", "deceleration_capacity_ms"),
    *("day_mean_nn_ms", "day_sdnn_ms", "day_rmssd_ms", "day_pnn50_percent"),
    *("day_lf_ms2", "day_hf_ms2", "day_lf_hf"),
    *("night_mean_nn_ms", "night_sdnn_ms", "night_rmssd_ms", "night_pnn50_percent"),
    *("night_lf_ms2", "night_hf_ms2", "night_lf_hf", "night_from_h", "night_to_h"),
    *("pr_ms", "qrs_ms", "qt_ms", "qtc_ms"),
    *("edits", "edits_file"),
    "qtc_bazett_ms",
    *("vt_episodes", "vt_s", "nsvt_episodes", "svt_episodes", "svt_s"),
    *("av_block_episodes", "av_block_s", "findings_checked_fraction"),
    *("total_power_ms2", "pnnx_percent", "pnnx_threshold_ms", "hrv_left_out"),
)
_OPENING = ",".join(_COLUMNS[:4]).encode()
# Where a spreadsheet would see a formula begin. In many locales a semicolon starts a new cell.
_FORMULA = re.compile(r'(^|;)(?=[\s"]*[=+\-@])')


def write_cohort_table(folder: Path, rows: Iterable[Summary]) -> Path:
    """One row for each recording."""
    return write_sealed(
        folder, "cohort", lambda: _text(map(partial(_latest, folder), rows), _COLUMNS)
    )


def write_sealed(folder: Path, stem: str, text: Callable[[], str]) -> Path:
    """Replace the table of an earlier run, but not if it was edited, and no other file."""
    names = itertools.chain([f"{stem}.csv"], (f"{stem}-{n}.csv" for n in itertools.count(2)))
    paths = (folder / name for name in names)
    prepare(folder)
    with locked(folder):
        path = next(path for path in paths if not os.path.lexists(path) or is_sealed(path))
        publish(folder, path, text())
        publish(folder, seal_of(path), digest(path))
    return path


def _latest(folder: Path, row: Summary) -> Summary:
    """Another run may have corrected a recording since this one analysed it."""
    with suppress(*DAMAGE):
        stored: Summary = read_receipt(Slot(folder, row["output_name"]))["summary"]
        return row | stored | {"source": row["source"]}
    return row


def tables_with_row(slot: Slot, summary: Summary) -> tuple[dict[Path, str], list[str]]:
    """The new text of each cohort table that lists the recording, and of its seal.

    One that was edited stays as it is, and gets a note.
    """
    texts: dict[Path, str] = {}
    notes = []
    for path in filter(is_cohort_table, sorted(slot.folder.glob("cohort*.csv"))):
        with suppress(*DAMAGE, csv.Error):
            rows = list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8"))))
            for row in rows:
                if row["output_name"] == slot.name:
                    new = _cells(summary | {"output_name": slot.name}, _COLUMNS)
                    row |= dict(zip(_COLUMNS, new, strict=True)) | {"source": row["source"]}
                    text = as_csv(_COLUMNS, ([own.get(c) for c in _COLUMNS] for own in rows))
                    if is_sealed(path):
                        texts |= with_seal(path, text)
                    else:
                        notes.append(
                            f"{path.name} was edited, so its row is not brought up to date"
                        )
    return texts, notes


def is_cohort_table(path: Path) -> bool:
    """Whether an earlier run wrote this file as its table."""
    if not re.fullmatch(r"cohort(-\d+)?\.csv", path.name):
        return False
    try:
        with path.open("rb") as file:
            return file.read(len(_OPENING)) == _OPENING or seal_of(path).exists()
    except OSError:
        return False


def adopt_old_tables(folder: Path) -> None:
    """Earlier releases kept no digest. Their table is unedited if their receipts still give it."""
    for path in filter(is_cohort_table, folder.glob("cohort*.csv")):
        with suppress(*DAMAGE, csv.Error):
            if not seal_of(path).exists() and path.read_bytes() == _written_again(path).encode():
                publish(folder, seal_of(path), digest(path))


def _written_again(path: Path) -> str:
    reader = csv.DictReader(io.StringIO(path.read_text(encoding="utf-8")))
    rows = [
        {"error": row["error"], "source": row["source"]}
        if row["error"]
        else read_receipt(Slot(path.parent, row["output_name"] or ""))["summary"]
        | {"output_name": row["output_name"], "source": row["source"]}
        for row in reader
    ]
    return _text(rows, _COLUMNS[: len(reader.fieldnames or ())])


def seal_of(path: Path) -> Path:
    """Where the digest of a table is kept, by which an edited one is told."""
    return path.parent / STATE_FOLDER / f"{path.name}.sha256"


def with_seal(path: Path, text: str) -> dict[Path, str]:
    """The new text of a table and of its seal, which must be replaced together."""
    return {path: text, seal_of(path): sha256(text.encode()).hexdigest()}


def is_sealed(path: Path) -> bool:
    with suppress(*DAMAGE):
        return seal_of(path).read_text() == digest(path)
    return False


def _text(rows: Iterable[Summary], columns: Sequence[str]) -> str:
    return as_csv(columns, (_cells(row, columns) for row in rows))


def _cells(row: Summary, columns: Sequence[str]) -> list[Any]:
    cells = {"format_version": FORMAT_VERSION, **row, **row.get("limits", {})}
    return [as_text_cell(cells.get(column)) for column in columns]


def as_csv(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *rows])
    return text.getvalue()


def as_text_cell(value: Any) -> Any:
    """Text that a spreadsheet will not run."""
    if isinstance(value, list):
        value = " | ".join(value)
    return _FORMULA.sub(r"\1'", printable(value)) if isinstance(value, str) else value
