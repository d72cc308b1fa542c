"""The public view of a recording's beats."""

from contextlib import suppress
from dataclasses import KW_ONLY, InitVar, dataclass, field, fields, replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._data import display, given
from ._data.beats import SAME_BEAT_S, BeatData, rr_intervals
from ._data.carrying import carried_kinds, carried_labels, same_beats
from ._data.classes import Labels
from ._data.migrations import from_first_review
from ._data.options import PRESETS, check_choice
from ._data.samples import as_samples
from ._data.spans import Kinds, Spans
from ._data.table import BeatTable, Indices
from ._rhythm import NIGHT, Concluded, Rhythm, check_night, make_limits, make_rhythm
from ._wording import duration

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_STRIP_S = 10.0  # for a human: a dozen beats, each wide enough to make out


class _UnlabelledError(ValueError, AttributeError):
    """Also an AttributeError, so that `hasattr` and `inspect.getmembers` pass over `nn`."""


class _Origin(NamedTuple):
    """What `dataclasses.replace` hands to the copy, so that all else can follow a changed field."""

    peaks: Indices
    labels: Labels | None
    unusable: Spans
    kinds: Kinds
    data: Concluded | None = None  # if there is more to know than the fields say


@dataclass(frozen=True, eq=False, repr=False)
class Beats:
    """The beats of a recording.

    `detect` makes one, and you can build one from any other marks. Peaks are sorted and repeats
    dropped, overlapping spans are joined, and MIT beat symbols become labels. The arguments are
    kept as attributes.

    Parameters
    ----------
    peaks : array_like
        The sample of each beat's R wave. It is kept as int64, strictly increasing.
    unusable : array_like
        Half-open spans of samples with no readable signal, kept as int64 of shape (n, 2).
    sampling_rate : float
        In hertz.
    length : int
        The number of samples in the recording.
    preset : str, default "human"
        The preset that the beats were found with.
    unusable_kinds : array_like of str, optional
        One for each span: "missing", "flat", "noise", or "ventricular" for possible flutter or
        fibrillation. Spans that come without kinds are "noise".
    labels : array_like of str, optional
        One for each peak: "N", "S" (supraventricular ectopic), "V" (ventricular) or "Q"
        (unclassified), or "" if it has none yet. None unless they were asked for.

    Raises
    ------
    TypeError, ValueError
        For ambiguous input, such as seconds in place of samples.

    Examples
    --------
    >>> import pt_numba
    >>> peaks = [100, 900, 1700, 2200, 3300]
    >>> beats = pt_numba.Beats(peaks, [], sampling_rate=1000, length=4000, labels="NNNVN")
    >>> beats
    Beats(beats=5, duration_s=4, sampling_rate=1000, unusable_spans=0, labels='4 N, 1 V')
    >>> beats.rr
    array([0.8, 0.8, 0.5, 1.1])
    >>> beats.nn
    array([0.8, 0.8, nan, nan])
    """

    peaks: NDArray[np.int64]
    unusable: NDArray[np.int64]
    sampling_rate: float
    length: int
    preset: str = "human"
    unusable_kinds: NDArray[np.str_] = field(default_factory=lambda: np.empty(0, str))
    labels: NDArray[np.str_] | None = None
    _: KW_ONLY
    _origin: InitVar[Any] = None  # no field, so that `dataclasses.asdict` gives those above

    def __post_init__(self, old: _Origin | None) -> None:
        rate = given.positive("sampling_rate", self.sampling_rate)
        length = given.length(self.length)
        scale = PRESETS[check_choice("preset", self.preset, PRESETS)].scale
        peaks, labels = given.peaks(self.peaks, rate, length), self.labels
        spans, kinds = given.spans(self.unusable, rate, length), self.unusable_kinds
        # What `replace` hands on belongs to the old peaks and spans, whatever its length.
        if old and labels is not None and labels is old.labels:
            labels = carried_labels(labels, old.peaks, peaks, SAME_BEAT_S * rate * scale)
        if old and kinds is old.kinds:
            kinds = carried_kinds(kinds, old.unusable, spans)
        origin = _Origin(*given.in_order(peaks, labels), *given.apart(spans, kinds))
        self._set(origin, rate, length, self.preset)
        if old and old.data and (data := _followed(old.data, self)):
            self._set(_origin_of(data), rate, length, self.preset)

    def _set(self, origin: _Origin, rate: float, length: int, preset: str) -> None:
        vars(self).update(peaks=origin.peaks, unusable=origin.unusable, sampling_rate=rate)
        vars(self).update(length=length, preset=preset, unusable_kinds=origin.kinds)
        vars(self).update(labels=origin.labels, _origin=origin)

    @classmethod
    def _unchecked(cls, origin: _Origin, rate: float, length: int, preset: str) -> Self:
        """For our own results. The checks would take as long as detecting a short strip."""
        beats = object.__new__(cls)
        beats._set(origin, rate, length, preset)
        return beats

    def __getstate__(self) -> dict[str, Any]:
        state = {own.name: getattr(self, own.name) for own in fields(self)}
        return state | {"_data": data_of(self).plain()} if vars(self)["_origin"].data else state

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may be older than some of the fields, or than the checks: it opens anyway."""
        kinds = state.get("unusable_kinds", np.full(len(state["unusable"]), "noise"))
        origin = _Origin(state["peaks"], state.get("labels"), state["unusable"], kinds)
        axis = state["sampling_rate"], state["length"], state.get("preset", "human")
        self._set(origin, *axis)
        if stored := state.get("_data"):
            self._set(origin._replace(data=Concluded.from_plain(stored)), *axis)
        elif review := state.get("_review"):
            data = Concluded.of(from_first_review(_plain_data(self), review))
            self._set(origin._replace(data=data), *axis)
        else:
            with suppress(TypeError, ValueError):
                self.__post_init__(None)

    @property
    def times(self) -> NDArray[np.float64]:
        """Each beat's time in seconds: between samples after a review, else that of its peak."""
        return data.times.copy() if (data := _reviewed(self)) else self.peaks / self.sampling_rate

    @property
    def families(self) -> NDArray[np.int64] | None:
        """After a review, the number of each beat's shape: 0 is the commonest, and -1 none."""
        return data.table.families.copy() if (data := _reviewed(self)) else None

    @property
    def quality(self) -> NDArray[np.float64] | None:
        """After a review, how far each beat can be trusted, from 0 to 1; NaN if added since."""
        return data.quality.copy() if (data := _reviewed(self)) else None

    @property
    def rr(self) -> NDArray[np.float64]:
        """Seconds from each peak to the next; NaN where an unusable span lies between."""
        return rr_intervals(self.peaks, self.unusable, self.sampling_rate)

    @property
    def nn(self) -> NDArray[np.float64]:
        """As `rr`, but from `times`, and NaN unless both beats are "N". Needs `labels`.

        A pause is NaN too, and so is an interval long enough to hide a missed beat. After a review,
        so are those in atrial fibrillation or AV block, or beside a beat that could not be timed.
        """
        if self.labels is None:
            raise _UnlabelledError("nn needs a label for each peak: call detect with labels=True")
        data = data_of(self)
        return data.nn(outside_af=data.reviewed)

    def to_frame(self) -> "pd.DataFrame":
        """A table with a row for each beat.

        Returns
        -------
        pandas.DataFrame
            The columns `sample`, `time_s` (as `times`), `rr_s` and `nn_s` (the interval that ends
            at the beat), `label`, `confidence` (the probability of the label), `family`, `quality`
            and `edited`. What needs labels or a review is empty without them.

        Examples
        --------
        >>> import pt_numba
        >>> peaks = [100, 900, 1700, 2200, 3300]
        >>> beats = pt_numba.Beats(peaks, [], sampling_rate=1000, length=4000, labels="NNNVN")
        >>> beats.to_frame()[["time_s", "rr_s", "label"]].tail(2)
           time_s  rr_s label
        3     2.2   0.5     V
        4     3.3   1.1     N
        """
        import pandas as pd

        return pd.DataFrame(data_of(self).columns(), copy=True)

    def rhythm(
        self,
        *,
        bradycardia_bpm: float | None = None,
        tachycardia_bpm: float | None = None,
        pause_s: float | None = None,
        episode_s: float | None = None,
        start_time: datetime | None = None,
        night: tuple[float, float] = NIGHT,
    ) -> Rhythm:
        """Heart rate, pauses, atrial fibrillation, ectopy and HRV, outside the unusable spans.

        Parameters
        ----------
        bradycardia_bpm : float, optional
            A rate under this is bradycardia. The default is the preset's: 60 bpm for "human".
        tachycardia_bpm : float, optional
            A rate over this is tachycardia: 100 bpm for "human".
        pause_s : float, optional
            The shortest RR interval that is a pause: 2 s for "human".
        episode_s : float, optional
            The shortest bradycardia or tachycardia that is an episode: 10 s by default.
        start_time : datetime.datetime, optional
            When the first sample was taken. Minutes, hours and days then follow the clock.
        night : tuple of float, default (22, 6)
            The clock hours at which the night begins and ends, for HRV by day and by night.

        Returns
        -------
        Rhythm
            The figures and tables.

        Examples
        --------
        >>> import pt_numba
        >>> peaks = [100, 900, 1700, 2200, 3300]
        >>> beats = pt_numba.Beats(peaks, [], sampling_rate=1000, length=4000, labels="NNNVN")
        >>> rhythm = beats.rhythm(pause_s=1)
        >>> rhythm.mean_hr, rhythm.pauses["duration_s"]
        (75.0, array([1.1]))
        """
        limits = make_limits(
            self.preset,
            bradycardia_bpm=bradycardia_bpm,
            tachycardia_bpm=tachycardia_bpm,
            pause_s=pause_s,
            episode_s=episode_s,
        )
        return make_rhythm(data_of(self), limits, start_time, check_night(night))

    def crop(self, start_s: float = 0.0, stop_s: float | None = None) -> "Beats":
        """The beats of a stretch, counted from its start.

        Their labels, review and edits stay, and so do the unusable spans. AF and the other
        findings are then judged from the stretch alone; `Rhythm.epochs` judges from the whole.

        Parameters
        ----------
        start_s : float, default 0
            Where the stretch starts, in seconds.
        stop_s : float, optional
            Where it stops, at the end of the recording at the latest. A beat there is left out.

        Returns
        -------
        Beats
            Those that belong to ``ecg[round(start_s * rate) : round(stop_s * rate)]``.

        Raises
        ------
        TypeError, ValueError
            For a stretch that is empty, or starts outside the recording.

        Examples
        --------
        >>> import pt_numba
        >>> peaks = [100, 900, 1700, 2200, 3300]
        >>> beats = pt_numba.Beats(peaks, [], sampling_rate=1000, length=4000, labels="NNNVN")
        >>> beats.crop(2, 4).peaks
        array([ 200, 1300])
        """
        rate = self.sampling_rate
        start = self._start(start_s)
        stop = self.length if stop_s is None else given.samples_in("stop_s", stop_s, rate)
        if stop_s is not None and stop <= start:
            raise ValueError(f"stop_s must lie after start_s={start_s!r}, got {stop_s!r}")
        return as_beats(data_of(self).crop(start, min(stop, self.length)))

    def plot(
        self, ecg: ArrayLike | None = None, *, start_s: float = 0.0, duration_s: float | None = None
    ) -> "Figure":
        """Draw the heart rate over time or, given the ECG, a strip of it.

        The rate has a dot for each interval, coloured by the label of the beat that ends it. Below
        it are the findings of `rhythm()`. A strip has each lead on its grid, below the beats'
        labels and RR intervals. Both shade unusable time.

        Parameters
        ----------
        ecg : array_like, optional
            The whole recording that the beats belong to: one lead, or samples x leads.
        start_s : float, default 0
            Where the picture starts, in seconds.
        duration_s : float, optional
            Its length. By default the rate goes on to the end, and a strip lasts 10 s, scaled by
            the preset.

        Returns
        -------
        matplotlib.figure.Figure
            A new pyplot figure.

        Raises
        ------
        TypeError, ValueError
            For a stretch that starts outside the recording, or an ECG of another length.

        Examples
        --------
        >>> import neurokit2 as nk
        >>> import pt_numba
        >>> ecg = nk.ecg_simulate(duration=10, sampling_rate=250, heart_rate=60, random_state=1)
        >>> beats = pt_numba.detect(ecg, 250, labels=True)
        >>> beats.plot().savefig("rate.png")
        >>> beats.plot(ecg, start_s=2, duration_s=5).axes[1].get_xlim() == (2, 7)
        True
        """
        data, start = data_of(self), self._start(start_s)
        count = self.length if ecg is None else round(_STRIP_S * data.samples_per_s)
        if duration_s is not None:
            count = given.samples_in("duration_s", duration_s, self.sampling_rate)
            if count < 2:
                raise ValueError(f"duration_s must cover two samples at least, got {duration_s!r}")
        stretch = range(start, min(start + count, self.length))
        if ecg is None:
            from ._plots.tachogram import draw_tachogram

            return draw_tachogram(data, self.rhythm().findings, stretch)
        from ._plots.strip import draw_strip

        samples = as_samples(ecg, "ecg")
        if len(samples) != self.length or not stretch:
            raise ValueError(
                f"ecg must be the whole recording of these beats, which has {self.length:,} "
                f"samples, got {len(samples):,}"
            )
        leads = samples.shape[1]
        usual = ["ECG"] if leads == 1 else [f"Lead {lead}" for lead in range(leads)]
        return draw_strip(data, samples, [*map(str, getattr(ecg, "columns", usual))], stretch)

    def _start(self, start_s: float) -> int:
        start = given.samples_in("start_s", start_s, self.sampling_rate)
        if start >= max(self.length, 1):
            end_s = self.length / self.sampling_rate
            raise ValueError(f"start_s must lie before the end at {end_s:g} s, got {start_s!r}")
        return start

    def __repr__(self) -> str:
        return display.as_line(
            "Beats",
            beats=len(self.peaks),
            duration_s=self.length / self.sampling_rate,
            sampling_rate=self.sampling_rate,
            unusable_spans=len(self.unusable),
            labels=None if self.labels is None else display.label_words(self.labels),
        )

    def _repr_html_(self) -> str:
        rate, data = self.sampling_rate, vars(self)["_origin"].data
        rows = {
            "Beats": f"{len(self.peaks):,}",
            "Recording": f"{duration(self.length / rate)} at {rate:g} Hz, {self.preset} preset",
            "Usable": display.usable_words(self.unusable, self.length, rate),
            "Labels": display.label_words(self.labels),
            "Reviewed": "yes" if data and data.reviewed else "no",
        }
        return display.as_html("Beats", rows)


def as_beats(data: BeatData) -> Beats:
    """Our own data, for the user."""
    concluded = data if isinstance(data, Concluded) else Concluded.of(data)
    return Beats._unchecked(_origin_of(concluded), data.sampling_rate, data.length, data.preset)


def detected_beats(
    peaks: Indices, labels: Labels | None, spans: tuple[Spans, Kinds], *axis: Any
) -> Beats:
    """The detector's, of which nothing more is known. `axis` is the rate, length and preset."""
    return Beats._unchecked(_Origin(peaks, labels, *spans), *axis)


def data_of(beats: Beats) -> Concluded:
    """All that is known of the beats, also if the user has changed one of their arrays in place."""
    data: Concluded | None = vars(beats)["_origin"].data
    if data is None:
        return _plain_data(beats)
    now = beats.peaks, beats.unusable, beats.unusable_kinds, beats.labels
    then = data.peaks, data.unusable, data.unusable_kinds, data.labels if data.labelled else None
    return data if all(map(np.array_equal, now, then)) else data_of(replace(beats))  # type: ignore[arg-type]


def _reviewed(beats: Beats) -> Concluded | None:
    data = data_of(beats) if vars(beats)["_origin"].data else None
    return data if data and data.reviewed else None


def _origin_of(data: Concluded) -> _Origin:
    """With copies, which the user may write into."""
    labels = data.labels.copy() if data.labelled else None
    return _Origin(
        data.peaks.copy(), labels, data.unusable.copy(), data.unusable_kinds.copy(), data
    )


def _plain_data(beats: Beats) -> Concluded:
    """What the fields say."""
    table, spans = BeatTable.of(beats.peaks, beats.labels), beats.unusable.copy()
    axis = beats.sampling_rate, beats.length, beats.preset
    return Concluded(table, spans, beats.unusable_kinds.copy(), *axis, beats.labels is not None)


def _followed(old: Concluded, beats: Beats) -> Concluded | None:
    """The old data under changed fields. None if they are no longer of the same beats."""
    new = _plain_data(beats)
    rows = same_beats(old.peaks, new.peaks, SAME_BEAT_S * new.samples_per_s)
    # The review measured in the windows of one rate and preset.
    same_axis = (old.sampling_rate, old.preset) == (new.sampling_rate, new.preset)
    if not same_axis or 2 * (rows >= 0).sum() < min(len(old.peaks), len(rows)):
        return None
    changed = np.flatnonzero(new.table.labels != np.append(old.labels, "")[rows])
    table = old.table.at_peaks(new.peaks, rows).relabelled(changed, new.table.labels[changed])
    return replace(
        new, table=table, reviewed=old.reviewed, rhythms=old.rhythms, accepted=old.accepted
    )
