"""The one pass over the signal. It leaves some eighty bytes for each beat."""

from collections.abc import Iterable

import numpy as np

from .._data.arrays import Array
from .._data.beats import BeatData
from .._data.options import available_cores
from .._data.source import Source
from .._detect.labeller import BeatClassifier
from .._detect.pipeline import Pipeline, Stage
from .._detect.settings import Settings
from .._kernels.grid import STEP_MARGIN
from .._kernels.labels.layout import LEAD_WEIGHT
from .._kernels.shape import CENTRE
from .atria import Atria
from .batches import BATCH_BEATS, Batch, Watch, batches, step_blocks
from .families import Shapes
from .plan import plan_for
from .series import before, clipped, intervals, quantized
from .shapes import BatchFeatures, batch_features
from .skips import Skips

_WARM_UP_BEATS = 24  # beats
_BATCHES_TO_GAIN, _MOST_THREADS = 4, 2  # one stage takes turns, so more would gain nothing


def in_order(shifts: Array, gaps: Array) -> Array:
    """Shifts that cannot carry a beat past its neighbour. `gaps` lie before, between and after."""
    return clipped(shifts, -0.45 * gaps[:-1], 0.45 * gaps[1:])


def _outside(spans: Array, peaks: Array) -> Array:
    """Whether each peak lies in none of some spans, which are sorted and apart."""
    counts = np.diff(peaks.searchsorted(spans.ravel()), prepend=0, append=len(peaks))
    return np.repeat(np.arange(len(counts)) % 2 == 0, counts)


class BeatFeatures:
    """For each beat its template, lag, fit, noise, features, and the stream's `logits`."""

    def __init__(
        self,
        source: Source,
        beats: BeatData,
        settings: Settings,
        threads: int | None,
        watch: Watch | None,
    ) -> None:
        self.plan, self._settings, self._peaks = plan_for(settings), settings, beats.peaks
        count = len(beats.peaks)
        self.usable = _outside(beats.unusable, beats.peaks)
        # The samples before, between and after the beats.
        self.gaps = np.diff(beats.peaks, prepend=0, append=beats.length)
        self.slots = np.empty(count, np.intp)
        self.lags, self.fits, self.noises, self.p_waves = np.empty((4, count), np.float32)
        self.features: dict[str, Array] = {}
        self.templates: list[Shapes] = []
        self.logits = np.zeros((count, LEAD_WEIGHT + 1), np.float32)
        self._classifier: BeatClassifier | None = None
        self._predicted = self._slots_used = 0
        self.skips = Skips(self.gaps[1:-1], self.plan)
        self.atria = Atria(self.gaps[1:-1], self.plan)
        stream = map(self.skips.look_into, step_blocks(source, beats, self.plan.grid))
        stream = map(self.atria.look_into, stream)
        jobs = batches(
            map(watch, stream) if watch else stream, count, self.plan.before, self.plan.width
        )
        threads = min(threads or available_cores(), _MOST_THREADS)
        threads = threads if count >= _BATCHES_TO_GAIN * BATCH_BEATS else 1
        Pipeline(jobs, [Stage(self._measure, 0), Stage(self._store, 1)]).run(threads, threads)
        # Whether each beat lies in usable time, and some lead shows anything at it.
        self.shown = self.usable & (self.logits[:, LEAD_WEIGHT] > 0)

    def keep_features(self, names: Iterable[str]) -> None:
        """Free the others, and the stream's logits, once the review's network has read them."""
        self.features = {name: self.features[name].copy() for name in names}
        del self._codes, self.logits

    def _measure(self, batch: Batch) -> tuple[Batch, Array, BatchFeatures]:
        """The part of a batch's work that any thread may do at any time."""
        rr = intervals(self.gaps[batch.beats] * self.plan.sample_s)
        if batch.beats.start == 0:
            rr[0] = rr[:2][-1]
        return batch, rr, batch_features(batch.steps, rr, self.usable[batch.beats], self.plan)

    def _store(self, measured: tuple[Batch, Array, BatchFeatures]) -> None:
        """The part in which batches must come in order."""
        (beats, _), _, found = measured
        phases = self._phases(beats)
        self.slots[beats] = found.matches.slots + self._slots_used
        self.lags[beats] = found.matches.lags + found.offset - phases
        self.fits[beats] = found.matches.fits
        self.noises[beats], self.p_waves[beats] = found.noises, found.p_waves
        self.templates.append(found.templates)
        self._slots_used += len(found.templates.slopes)
        if not self.features:
            self._codes = np.empty((len(found.features), len(self.slots)), np.int8)
            self.features = dict(zip(found.features, self._codes, strict=True))
        self._codes[:, beats] = quantized(np.array([*found.features.values()], np.float32))
        self._predict_logits(*measured, phases)

    def _phases(self, beats: slice) -> Array:
        """How far each peak lies after the middle of its step."""
        group, upsampling = self.plan.grid.group, self.plan.grid.upsampling
        fine = self._peaks[beats] * upsampling
        return (fine - fine // group * group - (group - 1) / 2) / group  # NumPy's % is far slower

    def _warmed_up_classifier(
        self, rows: list[Array], places: Array, rr: Array, usual: Array
    ) -> BeatClassifier:
        """It first meets some usual beats, or a tachycardia at the start would be its norm."""
        classifier = BeatClassifier(self._settings, len(rows))
        sound = usual & (rr > 0.9 * before(rr))
        sound &= rr >= 0.8 * np.median(rr[sound] if sound.any() else rr)
        first = np.flatnonzero(sound)[:_WARM_UP_BEATS]
        peaks = np.cumsum(rr[first] / self.plan.sample_s).astype(np.int64)
        classifier.extractor.warm_up_templates(rows, places[first], peaks)
        return classifier

    def _predict_logits(self, batch: Batch, rr: Array, found: BatchFeatures, phases: Array) -> None:
        """Ask the stream's labeller, with marks that neither hop nor jitter."""
        (beats, steps), plan = batch, self.plan
        count, leads, width = steps.shape
        rows = [steps.ravel()[lead * width :] for lead in range(leads)]
        shifts = clipped(found.shifts, -CENTRE, CENTRE)
        places = np.arange(count, dtype=np.int64) * (leads * width) + np.rint(shifts).astype(
            np.int64
        )
        places += plan.before + found.offset - STEP_MARGIN
        if self._classifier is None:
            self._classifier = self._warmed_up_classifier(rows, places, rr, found.usual)
        shifts = (shifts - phases) / (plan.rate * plan.sample_s)
        shifts = in_order(shifts, self.gaps[beats.start : beats.stop + 1])
        peaks, final = self._peaks[beats] + shifts.astype(np.int64), beats.stop == len(self.slots)
        placed = self._classifier.extractor.place(peaks, 0, None)
        logits = self._classifier.predict_logits(rows, places, placed, final)
        self.logits[self._predicted : self._predicted + len(logits)] = logits
        self._predicted += len(logits)
