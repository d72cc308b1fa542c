"""The one pass over the signal. It leaves some eighty bytes for each beat."""

import numpy as np

from .._data.arrays import Array
from .._data.beats import BeatData
from .._data.options import available_cores
from .._data.source import Source
from .._data.spans import overlaps
from .._detect.labeller import Judge
from .._detect.pipeline import Pipeline, Stage
from .._detect.settings import Settings
from .._kernels.grid import STEP_MARGIN
from .._kernels.labels.layout import SAY
from .._kernels.shape import CENTRE
from .batches import BATCH_BEATS, Batch, Watch, batches, step_blocks
from .families import Shapes
from .plan import plan_for
from .series import before, intervals
from .shapes import Study, study
from .skips import Skips

FEATURE_ONE = 32  # features are kept as bytes
_REHEARSED = 24  # beats
_BATCHES_TO_GAIN, _MOST_THREADS = 4, 2  # the odds take turns, so more threads would gain nothing


def as_bytes(values: Array) -> Array:
    """A feature as it is kept."""
    scaled = values * np.float32(FEATURE_ONE)
    return np.asarray(np.rint(scaled.clip(-127, 127, out=scaled), out=scaled), np.int8)


def in_order(shifts: Array, gaps: Array) -> Array:
    """Shifts that cannot carry a beat past its neighbour. `gaps` lie before, between and after."""
    return np.minimum(np.maximum(shifts, -0.45 * gaps[:-1]), 0.45 * gaps[1:])


class Reading:
    """For each beat its template, lag, fit, noise, features, and the stream's odds as `totals`."""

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
        self.usable = ~overlaps(beats.unusable, beats.peaks, beats.peaks + 1)
        # The samples before, between and after the beats.
        self.gaps = np.diff(beats.peaks, prepend=0, append=beats.length)
        self.slots = np.empty(count, np.intp)
        self.lags, self.fits, self.noises, self.p_waves = np.empty((4, count), np.float32)
        self.features: dict[str, Array] = {}
        self.templates: list[Shapes] = []
        self.totals = np.empty((count, SAY + 1), np.float32)
        self._judge: Judge | None = None
        self._judged = self._slots_used = 0
        self.skips = Skips(self.gaps[1:-1], self.plan)
        stream = map(self.skips.look_into, step_blocks(source, beats, self.plan.grid))
        jobs = batches(
            map(watch, stream) if watch else stream, count, self.plan.before, self.plan.width
        )
        threads = min(threads or available_cores(), _MOST_THREADS)
        threads = threads if count >= _BATCHES_TO_GAIN * BATCH_BEATS else 1
        Pipeline(jobs, [Stage(self._study, 0), Stage(self._note, 1)]).run(threads, threads)

    @property
    def shown(self) -> Array:
        """Whether each beat lies in usable time, and some lead shows anything at it."""
        return np.asarray(self.usable & (self.totals[:, SAY] > 0))

    def _study(self, batch: Batch) -> tuple[Batch, Array, Study]:
        """The part of a batch's work that any thread may do at any time."""
        rr = intervals(self.gaps[batch.beats] * self.plan.sample_s)
        if batch.beats.start == 0:
            rr[0] = rr[:2][-1]
        return batch, rr, study(batch.steps, rr, self.usable[batch.beats], self.plan)

    def _note(self, studied: tuple[Batch, Array, Study]) -> None:
        """The part in which batches must come in order."""
        (beats, _), _, found = studied
        self.slots[beats] = found.matches.slots + self._slots_used
        self.lags[beats] = found.matches.lags + found.offset - self._phases(beats)
        self.fits[beats] = found.matches.fits
        self.noises[beats], self.p_waves[beats] = found.noises, found.p_waves
        self.templates.append(found.templates)
        self._slots_used += len(found.templates.slopes)
        if not self.features:
            self.features = {name: np.empty(len(self.slots), np.int8) for name in found.features}
        for name, values in found.features.items():
            self.features[name][beats] = as_bytes(values)
        self._weigh(*studied)

    def _phases(self, beats: slice) -> Array:
        """How far each peak lies after the middle of its step."""
        group, upsampling = self.plan.grid.group, self.plan.grid.upsampling
        return (self._peaks[beats] * upsampling % group - (group - 1) / 2) / group

    def _first_judge(self, rows: list[Array], places: Array, rr: Array, usual: Array) -> Judge:
        """It first meets some usual beats, or a tachycardia at the start would be its norm."""
        judge, sound = Judge(self._settings, len(rows)), usual & (rr > 0.9 * before(rr))
        sound &= rr >= 0.8 * np.median(rr[sound] if sound.any() else rr)
        first = np.flatnonzero(sound)[:_REHEARSED]
        peaks = np.cumsum(rr[first] / self.plan.sample_s).astype(np.int64)
        judge.describer.rehearse(rows, places[first], peaks)
        return judge

    def _weigh(self, batch: Batch, rr: Array, found: Study) -> None:
        """Ask the stream's labeller, with marks that neither hop nor jitter."""
        (beats, steps), plan = batch, self.plan
        count, leads, width = steps.shape
        rows = [steps.ravel()[lead * width :] for lead in range(leads)]
        shifts = np.clip(found.shifts, -CENTRE, CENTRE)
        places = np.arange(count, dtype=np.int64) * leads * width + np.rint(shifts).astype(np.int64)
        places += plan.before + found.offset - STEP_MARGIN
        self._judge = self._judge or self._first_judge(rows, places, rr, found.usual)
        shifts = (shifts - self._phases(beats)) / (plan.rate * plan.sample_s)
        shifts = in_order(shifts, self.gaps[beats.start : beats.stop + 1])
        placed = self._judge.describer.place(self._peaks[beats] + shifts.astype(np.int64), 0, None)
        totals = self._judge.weigh(rows, places, placed, beats.stop == len(self.slots))
        self.totals[self._judged : self._judged + len(totals)] = totals
        self._judged += len(totals)
