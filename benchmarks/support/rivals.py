"""The detectors that pt_numba is compared with, at their default settings.

Each imports its library on first use, so reading this table costs nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import metadata

import numpy as np
from numpy.typing import ArrayLike, NDArray

# The releases behind the published figures. The `rivals` extra installs them.
PINS = {"neurokit2": "0.3.0", "sleepecg": "0.6.0", "ts2vg": "1.2.5", "wfdb": "4.3.1"}


@dataclass(frozen=True)
class Rival:
    """A detector from another library, and the packages that it needs."""

    description: str
    packages: tuple[str, ...]
    _find: Callable[[NDArray[np.float64], float], ArrayLike]

    def detect(self, signal: NDArray[np.float64], rate: float) -> NDArray[np.int64]:
        """The peaks of one lead, as sample indices."""
        # Some of them size their windows with the rate and need an int for that.
        rate = int(rate) if rate == int(rate) else rate
        return np.asarray(self._find(signal, rate), dtype=np.int64)

    def unmet_pins(self) -> list[str]:
        """The requirements, as pip takes them, that this environment does not meet."""
        return [f"{name}=={PINS[name]}" for name in self.packages if installed(name) != PINS[name]]


def installed(package: str) -> str | None:
    """The installed version of a package, if there is one."""
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _sleepecg(signal: NDArray[np.float64], rate: float) -> ArrayLike:
    import sleepecg

    return sleepecg.detect_heartbeats(signal, rate, backend="c")


def _neurokit(signal: NDArray[np.float64], rate: float, method: str, clean: bool) -> ArrayLike:
    import neurokit2 as nk

    if clean:
        signal = nk.ecg_clean(signal, sampling_rate=rate, method=method)
    return nk.ecg_peaks(signal, sampling_rate=rate, method=method)[1]["ECG_R_Peaks"]


def _xqrs(signal: NDArray[np.float64], rate: float) -> ArrayLike:
    from wfdb import processing

    return processing.xqrs_detect(signal, rate, verbose=False)


RIVALS = {
    "sleepecg": Rival("`detect_heartbeats` with its C backend", ("sleepecg",), _sleepecg),
    "nk-default": Rival(
        "`ecg_clean`, then `ecg_peaks`, with `neurokit`",
        ("neurokit2",),
        partial(_neurokit, method="neurokit", clean=True),
    ),
    "nk-pantompkins": Rival(
        "`ecg_clean`, then `ecg_peaks`, with `pantompkins1985`",
        ("neurokit2",),
        partial(_neurokit, method="pantompkins1985", clean=True),
    ),
    "nk-unsw": Rival(
        "`ecg_peaks` with `unsw`, which does its own filtering",
        ("neurokit2",),
        partial(_neurokit, method="unsw", clean=False),
    ),
    "nk-fastnvg": Rival(
        "`ecg_clean`, then `ecg_peaks`, with `fastnvg`",
        ("neurokit2", "ts2vg"),
        partial(_neurokit, method="fastnvg", clean=True),
    ),
    "xqrs": Rival("`processing.xqrs_detect`", ("wfdb",), _xqrs),
}
