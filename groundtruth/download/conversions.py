"""From a database's own files, in one folder, to those of a set, in another."""

import shutil
import warnings
from collections.abc import Sequence
from pathlib import Path

from pt_numba._io.wfdb.annotated import wfdb

from .transfer import DownloadError

ALARM_S = 300  # where every alarm of the 2015 challenge sounds
KEPT_BEFORE_ALARM_S = 60
STRIP_LABELS = "REFERENCE-v3.csv"


def copy(originals: Path, target: Path, names: Sequence[str]) -> None:
    """The files as they are."""
    for name in names:
        shutil.copyfile(originals / name, target / name)


def cut_alarms(originals: Path, target: Path, names: Sequence[str]) -> None:
    """The two ECG leads from a minute before the alarm on, with the header's verdict."""
    for name in (Path(name).stem for name in names if name.endswith(".hea")):
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            whole = wfdb.rdrecord(str(originals / name), channels=[0, 1], physical=False)
            wfdb.wrsamp(
                name,
                fs=whole.fs,
                units=whole.units,
                sig_name=whole.sig_name,
                d_signal=whole.d_signal[round((ALARM_S - KEPT_BEFORE_ALARM_S) * whole.fs) :],
                fmt=["16", "16"],
                adc_gain=whole.adc_gain,
                baseline=whole.baseline,
                comments=whole.comments,
                write_dir=str(target),
            )


def label_strips(originals: Path, target: Path, names: Sequence[str]) -> None:
    """The strips as they are, and a REFERENCE.csv that holds only their lines."""
    files = [name for name in names if name.endswith(".mat")]
    copy(originals, target, files)
    lines = (originals / STRIP_LABELS).read_text("ascii", "replace").split()
    by_strip = {line.partition(",")[0]: line for line in lines}
    strips = [Path(name).stem for name in files]
    if missing := [strip for strip in strips if strip not in by_strip]:
        raise DownloadError(f"{originals / STRIP_LABELS} has no label for {missing[0]}")
    table = "".join(f"{by_strip[strip]}\n" for strip in strips)
    (target / "REFERENCE.csv").write_text(table, "ascii", newline="\n")
