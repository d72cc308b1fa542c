"""Baseline wander removed by empirical mode decomposition (EMD), which is an extra."""

from typing import Any

from scipy.signal import welch

from ._checks import Signal

_WANDER_HZ = 0.5
_SEGMENT_S = 10.0  # resolves 0.1 Hz
# A fixed count: on an ECG the library's own test of convergence takes many times as long.
_SIFTINGS = 10


def decomposer() -> Any:
    """A fresh `PyEMD.EMD`."""
    try:
        from PyEMD import EMD
    except ImportError as error:
        raise ImportError(
            'emd=True needs the EMD-signal package: pip install "pt_numba[emd]"'
        ) from error
    return EMD(FIXE=_SIFTINGS)


def without_wander(signal: Signal, rate: float) -> Signal:
    """Subtract the residue, and the modes whose spectrum peaks at 0.5 Hz or below."""
    emd = decomposer()
    emd.emd(signal)
    modes, residue = emd.get_imfs_and_residue()
    slow = (mode for mode in modes if _peak_hz(mode, rate) <= _WANDER_HZ)
    steady: Signal = signal - sum(slow, residue)
    return steady


def _peak_hz(mode: Signal, rate: float) -> float:
    """Of an averaged spectrum. In one long transform a varying heart rate spreads over so many
    bins that the mean of a mode full of beats would outweigh each."""
    length = min(round(_SEGMENT_S * rate), len(mode))
    frequencies, power = welch(mode, rate, nperseg=length, detrend=False)
    return float(frequencies[power.argmax()])
