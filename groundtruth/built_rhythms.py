"""Dangerous rhythms, which the databases hardly hold, built from a patient's own mean beats."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groundtruth.scenarios.respacing import ramp
from pt_numba._io.wfdb.annotated import read_annotations, read_signals

Floats = NDArray[np.float64]

_BEFORE_S, _AFTER_S, _NOISE_MV = 0.3, 0.5, 0.01
_SINUS_BPM = 72
_QRS_HALF_S = {"N": 0.065, "V": 0.09}


class Built(NamedTuple):
    """Samples x leads, and the times of the beats that are not sinus beats."""

    ecg: Floats
    rate: float
    times: Floats


class Patient:
    """A record's mean N and V beat, and the P wave of the former."""

    def __init__(self, record: Path) -> None:
        signals = read_signals(record, [0, 1])
        marks, self.rate = read_annotations(record, "atr", signals), signals.rate
        offsets = np.arange(-round(_BEFORE_S * self.rate), round(_AFTER_S * self.rate))
        self._axis, self._waves = offsets / self.rate, {}
        gaps_s = np.diff(marks.beats) / self.rate
        for label, half_s in _QRS_HALF_S.items():
            own = np.flatnonzero(marks.classes[2:-2] == label) + 2
            if len(own) < 10:
                continue
            own = own[gaps_s[own] >= np.median(gaps_s[own])][:200]
            rows = signals.samples[marks.beats[own, None] + offsets]
            end_s = min(np.median(gaps_s[own]) - 0.25, _AFTER_S)
            wave = np.median(rows - np.median(rows, axis=1, keepdims=True), axis=0)
            edges = np.searchsorted(self._axis, [-half_s - 0.01, end_s - 0.01])
            wave -= np.column_stack(
                [np.interp(self._axis, self._axis[edges], x) for x in wave[edges].T]
            )
            ventricles = ramp(self._axis, -half_s - 0.02, -half_s) * ramp(
                self._axis, end_s, end_s - 0.05
            )
            self._waves[label] = wave * ventricles[:, None]
            if label == "N":
                atria = ramp(self._axis, -_BEFORE_S, -0.25) * ramp(
                    self._axis, -half_s, -half_s - 0.02
                )
                self._waves["P"] = wave * atria[:, None]

    def _lay_out(self, **times: Floats) -> Floats:
        """A P wave's time is that of the beat which it would cause."""
        length = round((max(own[-1] for own in times.values()) + 1) * self.rate)
        ecg = np.random.default_rng(0).normal(0, _NOISE_MV, (length, 2))
        for name, own in times.items():
            # The T wave comes earlier at a fast rate.
            shrink = 1 if name == "P" else min(np.sqrt(np.median(np.diff(own)) / 0.8), 1)
            axis = np.minimum(self._axis, 0.08 + (self._axis - 0.08) * shrink)
            for at in own * self.rate:
                rows = np.arange(int(at - _BEFORE_S * self.rate), int(at + axis[-1] * self.rate))
                for lead, wave in enumerate(self._waves[name].T):
                    ecg[rows, lead] += np.interp((rows - at) / self.rate, axis, wave, 0, 0)
        return ecg

    def run(self, label: str, bpm: float, count: int) -> Built:
        """Sinus rhythm, `count` beats of a V or an S focus, and sinus rhythm again."""
        before = sinus_times(1, 200, _SINUS_BPM)
        ectopic = before[-1] + 60 / bpm * np.cumsum(_jitter(count, 0.005))
        sinus = np.r_[before, sinus_times(ectopic[-1] + 1.1, 150, _SINUS_BPM)]
        if label == "V":
            return Built(self._lay_out(P=sinus, N=sinus, V=ectopic), self.rate, ectopic)
        ecg, focus = self._lay_out(P=sinus, N=sinus), self._lay_out(N=ectopic)
        ecg[: len(focus)] += focus
        return Built(ecg, self.rate, ectopic)

    def sinus(self, bpm: float) -> Built:
        """Sinus rhythm alone."""
        times = sinus_times(1, 300, bpm)
        return Built(self._lay_out(P=times, N=times), self.rate, times)

    def block(self, kind: str, atrial_bpm: float, count: int = 300) -> Built:
        """Sinus rhythm, then so many P waves in "wenckebach", "2:1" or "complete" block."""
        atria = sinus_times(1, 200 + count, atrial_bpm)
        own = atria[200:]
        blocked = {
            "wenckebach": (own + np.resize([0, 0.07, 0.11, np.nan], count)),
            "2:1": own[::2],
            "complete": own[0] + np.cumsum(1.63 * _jitter(int(np.ptp(own) / 1.63), 0.004)),
        }[kind]
        blocked = blocked[~np.isnan(blocked)]
        return Built(self._lay_out(P=atria, N=np.r_[atria[:200], blocked]), self.rate, blocked)


def _jitter(count: int, spread: float) -> Floats:
    return np.random.default_rng(count).normal(1, spread, count)


def sinus_times(start_s: float, count: int, bpm: float) -> Floats:
    """With sinus arrhythmia."""
    cycles = (1 + 0.035 * np.sin(1.3 * np.arange(count))) * _jitter(count, 0.012)
    return start_s + 60 / bpm * (np.cumsum(cycles) - cycles[0])


patient = cache(Patient)
