"""Time and peak memory of `pt-numba analyze` on long recordings: python -m benchmarks.long_files

Each file holds three leads at 256 Hz: one simulated hour, repeated. It is written to a temporary
folder, analysed in a process of its own, and removed before the next one is written. The
figures go into docs/performance.md.
"""

import argparse
import json
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import edfio
import numpy as np
from numpy.typing import NDArray

from benchmarks.speed.machine import describe, machine
from benchmarks.support.markdown import fill, table
from pt_numba._io import open_recording
from pt_numba._simulation import simulate

RATE = 256
LEADS = ("I", "II", "V5")
STEPS_PER_MV = 400
HOUR_S = 3600
PAGE = Path(__file__).resolve().parents[1] / "docs" / "performance.md"
HEADINGS = ("Format", "Report", "Days", "File, MB", "Beats", "Time, s", "Reading, s", "Peak, MB")

Block = NDArray[np.int16]

# A child's peak starts from its parent's, so a bare interpreter stands between us and the command.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, peak / 1e6)
"""


class Usage(NamedTuple):
    """What a process took."""

    seconds: float
    cpu_seconds: float
    peak_mb: float


def simulated_leads(seconds: int) -> tuple[Block, NDArray[np.int64]]:
    """Three views of one heart, each with noise of its own, and the beats."""
    ecg, beats = simulate(seconds, RATE)
    noise = np.random.default_rng(0).normal(0, 0.02, (len(ecg), len(LEADS)))
    return np.rint((ecg[:, None] * [0.6, 1.0, -0.8] + noise) * STEPS_PER_MV).astype("<i2"), beats


def write_repeated(path: Path, header: bytes, block: Block, seconds: int) -> Path:
    """The header, then the block over and over. Any whole seconds of it are contiguous bytes."""
    data, size = block.tobytes(), seconds * RATE * len(LEADS) * block.itemsize
    with path.open("wb") as file:
        file.write(header)
        for start in range(0, size, len(data)):
            file.write(data[: size - start])
    return path


def write_wfdb(folder: Path, block: Block, seconds: int) -> Path:
    lines = [f"long {len(LEADS)} {RATE} {seconds * RATE} 08:00:00 01/06/2020"]
    lines += [f"long.dat 16 {STEPS_PER_MV}/mV 16 0 0 0 0 {lead}" for lead in LEADS]
    (folder / "long.hea").write_text("\n".join(lines) + "\n")
    return write_repeated(folder / "long.dat", b"", block, seconds)


def write_edf(folder: Path, block: Block, seconds: int) -> Path:
    limits = (-32_000, 32_000)
    signals = [
        edfio.EdfSignal(
            np.zeros(RATE),
            RATE,
            label=f"ECG {lead}",
            physical_dimension="mV",
            physical_range=(limits[0] / STEPS_PER_MV, limits[1] / STEPS_PER_MV),
            digital_range=limits,
        )
        for lead in LEADS
    ]
    header = bytearray(edfio.Edf(signals).to_bytes()[: 256 * (len(LEADS) + 1)])
    header[236:244] = b"%-8d" % seconds  # the number of data records
    records = block.reshape(-1, RATE, len(LEADS)).swapaxes(1, 2)
    return write_repeated(folder / "long.edf", bytes(header), records, seconds)


def write_ishne(folder: Path, block: Block, seconds: int) -> Path:
    header = bytearray(b"ISHNE1.0".ljust(522, b"\0"))
    struct.pack_into("<Iii", header, 14, seconds * RATE, 522, 522)
    struct.pack_into("<4h", header, 156, len(LEADS), 5, 6, 15)  # the codes of I, II and V5
    struct.pack_into("<3h", header, 206, *[1_000_000 // STEPS_PER_MV] * len(LEADS))
    struct.pack_into("<h", header, 272, RATE)
    return write_repeated(folder / "long.ecg", bytes(header), block, seconds)


WRITERS: dict[str, Callable[[Path, Block, int], Path]] = {
    "WFDB 16": write_wfdb,
    "EDF": write_edf,
    "ISHNE": write_ishne,
}


def reading_seconds(path: Path) -> float:
    """How long the chunks alone take."""
    start = time.perf_counter()
    for _ in open_recording(path).chunks():
        pass
    return time.perf_counter() - start


def usage_of(arguments: list[str], **process: Any) -> tuple[int, Usage]:
    """Run `pt-numba analyze`. Returns its count of beats, and what it took."""
    command = [sys.executable, "-m", "pt_numba", "analyze", "--json", *arguments]
    done = subprocess.run(
        [sys.executable, "-c", _MEASURE, *command], capture_output=True, text=True, **process
    )
    if done.returncode:
        raise RuntimeError(f"analyze failed:\n{done.stderr}")
    *summaries, measures = done.stdout.splitlines()
    beats = sum(json.loads(summary)["beats"] for summary in summaries)
    return beats, Usage(*map(float, measures.split()))


def measure(
    format: str, block: Block, beats: NDArray[np.int64], seconds: int, pdf: bool = False
) -> list[str]:
    """One row of the table."""
    repeats, rest = divmod(seconds * RATE, len(block))
    true = repeats * len(beats) + np.count_nonzero(beats < rest)
    with tempfile.TemporaryDirectory() as folder:
        path = WRITERS[format](Path(folder), block, seconds)
        flags = ["--out", str(path.parent / "results"), *([] if pdf else ["--no-pdf"])]
        found, (total, _, peak) = usage_of([str(path), *flags])
        size, reading = path.stat().st_size / 1e6, reading_seconds(path)
    if abs(found - true) > 0.01 * true + 1:
        raise SystemExit(f"{format}: found {found} beats of {true}, so the time means nothing")
    sizes = [f"{seconds / 86_400:.3g}", f"{size:,.0f}", f"{found:,}"]
    return [
        format,
        "PDF" if pdf else "none",
        *sizes,
        f"{total:.1f}",
        f"{reading:.1f}",
        f"{peak:.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, nargs="+", default=[7, 14], help="default: 7 14")
    parser.add_argument("--out", type=Path, default=PAGE, help="write the page here instead")
    arguments = parser.parse_args()
    lengths = [max(round(days * 86_400), 10) for days in arguments.days]
    block, beats = simulated_leads(min(max(lengths), HOUR_S))
    measure("WFDB 16", block, beats, 10, pdf=True)  # fills the caches of kernels and fonts
    cases = [(format, seconds, False) for seconds in lengths for format in WRITERS]
    rows = []
    for format, seconds, pdf in [*cases, ("WFDB 16", lengths[0], True)]:
        rows.append(measure(format, block, beats, seconds, pdf))
        print(", ".join(map(": ".join, zip(HEADINGS, rows[-1], strict=True))), flush=True)
    figures = f"{table(HEADINGS, rows, labels=2)}\n\nOn {describe(machine())}."
    page = fill(PAGE.read_text(encoding="utf-8"), {"long files": figures})
    arguments.out.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
