"""Ten seconds of one lead with its waves' marks: as recorded, or rebuilt as another heart's."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.signal import resample_poly

from groundtruth.datasets import FIRST_TEST_MOTION
from groundtruth.rhythms import labelled_episodes
from groundtruth.splits import fitted_records
from groundtruth.waves import LUDB_FITTED, Marked, ludb_leads, whole
from pt_numba._data.classes import BEAT_SYMBOLS
from pt_numba._io.wfdb.annotated import read_marks, read_signals

from ..clip import Random, Signal, spread

RATE, DURATION = 500, 10
TIME = np.arange(RATE * DURATION) / RATE
# In place of a mark's time. NaN is for a mark of which nothing is known.
ABSENT, SOMEWHERE = -np.inf, np.inf
P_ONSET, P_PEAK, P_END, QRS_ONSET, QRS_END, T_ONSET, T_PEAK, T_END = range(8)
P_WAVE, T_WAVE = slice(P_ONSET, QRS_ONSET), slice(T_ONSET, None)


class Strip(NamedTuple):
    """Peaks and their eight marks each are in seconds."""

    signal: Signal
    peaks: Signal
    marks: Signal


class Material(NamedTuple):
    """LUDB's leads, `mitdb`'s as whole strips with no times for the marks, and recorded noise."""

    marked: list[Strip]
    holter: list[Strip]
    noises: list[Signal]


def _by_beat(lead: Marked) -> Strip:
    p, qrs, t = (whole(waves) / lead.rate for waves in (lead.p, lead.qrs, lead.t))
    marks = np.full((len(qrs), 8), ABSENT)
    marks[:, [QRS_ONSET, QRS_END]] = qrs[:, ::2]
    # The marks open with a complex and close with one.
    marks[0, P_WAVE] = marks[-1, T_WAVE] = np.nan
    peaks = np.r_[-np.inf, qrs[:, 1], np.inf]
    for row, last, peak, following in zip(marks, peaks, peaks[1:], peaks[2:], strict=False):
        for wave in p[(p[:, 1] > max(last, peak - 0.42)) & (p[:, 1] < peak)]:
            row[P_WAVE] = wave
        for wave in t[(t[:, 1] > peak) & (t[:, 1] < min(following, peak + 0.65))][:1]:
            row[T_WAVE] = wave
    marks[marks[:, T_END] == ABSENT, T_WAVE] = np.nan  # more often skipped than flat
    return Strip(lead.signal, qrs[:, 1], marks)


def _holter(path: Path) -> list[Strip]:
    """The labels of beats and rhythms tell only whether there is a P wave."""
    samples, notes = read_signals(path, [0, 1]).samples, read_marks(path, "atr")
    rhythms = [one for one in labelled_episodes(path, len(samples)) if one.rhythm]
    is_beat = np.isin(notes.symbol, BEAT_SYMBOLS)
    beats, symbols = notes.sample[is_beat], np.array(notes.symbol)[is_beat]
    within = np.searchsorted([one.start for one in rhythms], beats, "right") - 1
    rhythm = np.array([one.rhythm for one in rhythms])[np.maximum(within, 0)]
    marks = np.full((len(beats), 8), SOMEWHERE)
    marks[:, P_WAVE] = np.nan
    marks[(rhythm == "AFIB") | (symbols == "V"), P_WAVE] = ABSENT
    sinus = np.isin(rhythm, ["N", "B", "T"]) & np.isin(symbols, list("NLR"))
    first, second = marks.copy(), marks  # the second lead often shows no P wave
    first[sinus, P_WAVE] = SOMEWHERE
    leads = resample_poly(samples, RATE, 360).T.astype(np.float32)
    return [Strip(leads[0], beats / 360, first), Strip(leads[1], beats / 360, second)]


def material(root: Path) -> Material:
    """All that may be fitted on."""
    motion, wander = (read_signals(root / "nstdb" / name, [0, 1]).samples for name in ("em", "bw"))
    noises = resample_poly(
        np.hstack([motion[:FIRST_TEST_MOTION], wander[:FIRST_TEST_MOTION]]), RATE, 360
    )
    return Material(
        [_by_beat(lead) for lead in ludb_leads(root, LUDB_FITTED)],
        [strip for name in fitted_records("mitdb") for strip in _holter(root / "mitdb" / name)],
        list(noises.T.copy()),
    )


def played(rng: Random, strip: Strip) -> Strip:
    """A part of it, a little faster or slower."""
    speed, length = spread(rng, 0.87, 1.18), len(strip.signal) / RATE
    start = rng.uniform(0, max(length - DURATION * speed, 0))
    part = strip.signal[int(start * RATE) :][: 2 * len(TIME)]
    start = int(start * RATE) / RATE
    signal = np.interp(TIME * speed * RATE, np.arange(len(part)), part)
    peaks = (strip.peaks - start) / speed
    inside = (peaks > 0.5) & (peaks < DURATION - 0.7)
    return Strip(signal, peaks[inside], (strip.marks[inside] - start) / speed)


def _add(signal: Signal, source: Signal, old: Signal, new: Signal, gains: list[float]) -> None:
    """Add a piece of the source, with its times moved from `old` to `new` and its ends level."""
    span = slice(*np.searchsorted(TIME, new[[0, -1]]))
    piece = np.interp(np.interp(TIME[span], new, old), TIME, source)
    line = np.interp(TIME[span], new[[0, -1]], np.interp(old[[0, -1]], TIME, source))
    signal[span] += (piece - line) * np.interp(TIME[span], new, gains)


def _fibrillation(rng: Random) -> Signal:
    """Atrial waves of 4 to 9 Hz that wander in rate and size."""
    knots = np.linspace(0, DURATION, 40)
    hz, size = (np.interp(TIME, knots, rng.normal(1, sd, len(knots))) for sd in (0.2, 0.5))
    phase = 2 * np.pi * rng.uniform(4, 9) * np.cumsum(hz) / RATE
    return size * (np.sin(phase) + rng.uniform(-0.4, 0.4) * np.sin(2 * phase))


def rebuilt(rng: Random, strip: Strip) -> Strip:
    """Its beats at 35 to 190 bpm, with other PR and QT intervals and other sizes of P and T.

    LUDB was recorded at rest. In a fast heart the P wave rides on the T wave before it.
    """
    ordered = np.diff(np.nan_to_num(strip.marks, neginf=np.nan), axis=1) > 0
    beats = strip.marks[ordered.all(axis=1) & np.isfinite(strip.marks).all(axis=1)]
    if len(beats) < 2:
        return played(rng, strip)
    rr, own_rr = (
        spread(rng, 0.32, 1.0 if rng.random() < 0.6 else 1.7),
        np.median(np.diff(strip.peaks)),
    )
    rhythm = rng.choice(
        ["sinus", "fibrillation", "junctional", "ventricular"], p=[0.8, 0.11, 0.03, 0.06]
    )
    scatter = 0.2 if rhythm == "fibrillation" else rng.uniform(0, 0.06)
    onsets = np.cumsum(rr * np.exp(scatter * rng.standard_normal(int(DURATION / rr) + 4))) - rr
    haste = min(rr / own_rr, 1.3)
    qt = haste ** rng.uniform(0.45, 0.7) * spread(rng, 0.85, 1.3 if rr > 0.6 else 1.05)
    p_width, qrs_width = haste**0.2 * spread(rng, 0.85, 1.15), spread(rng, 0.85, 1.15)
    qrs_width *= spread(rng, 1.2, 1.8) if rhythm == "ventricular" and rr > 0.4 else 1
    delay = haste**0.6 * spread(rng, 0.6, 1.6) + (rr > 0.7) * (rng.random() < 0.12) * rng.uniform(
        0, 3
    )
    p_gain, t_gain = spread(rng, 0.6, 2), spread(rng, 0.5, 1.8)
    p_gain *= -1 if rng.random() < 0.1 else 1
    u_gain = (rr > 0.7) * (rng.random() < 0.4) * rng.uniform(0, 0.3) * t_gain
    u_delay, signal, marks = rng.uniform(-0.02, 0.03), np.zeros(len(TIME)), []
    for onset in onsets:
        old = beats[rng.integers(len(beats))]
        new = onset + np.cumsum(
            np.diff(old, prepend=old[0]) * [0, p_width, p_width, delay, qrs_width, qt, qt, qt]
        )
        new -= new[QRS_ONSET] - onset
        after = min(0.1, max(own_rr - old[T_END] + old[P_ONSET], 0.01))
        ventricles = (np.r_[m[QRS_ONSET:], m[T_END] + after] for m in (old, new))
        _add(signal, strip.signal, *ventricles, [1, 1, *[t_gain] * 4])
        _add(
            signal,
            strip.signal,
            old[T_WAVE],
            new[T_END] + u_delay + np.array([0, 0.08, 0.19]),
            [u_gain] * 3,
        )
        if rhythm == "sinus":
            atria = (np.r_[m[P_ONSET] - 0.02, m[: QRS_ONSET + 1]] for m in (old, new))
            _add(signal, strip.signal, *atria, [p_gain] * 5)
        else:
            new[P_WAVE] = ABSENT
        marks.append(new)
    if rhythm == "fibrillation":
        signal += np.ptp(signal) * spread(rng, 0.005, 0.06) * _fibrillation(rng)
    table = np.array(marks)
    peaks = table[:, [QRS_ONSET, QRS_END]].mean(axis=1)
    table[:-1][table[:-1, T_END] > table[1:, QRS_ONSET], T_WAVE] = np.nan
    inside = np.flatnonzero((peaks > 0.8) & (peaks < DURATION - 0.7))[:10]
    return Strip(signal, peaks[inside], table[inside])
