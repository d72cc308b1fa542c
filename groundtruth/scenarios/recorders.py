"""The same ECG as other recorders would store it: at another rate, or as a short strip."""

from collections.abc import Iterator

from . import noise
from .records import Source
from .scenario import Scenario

RATES = (64, 128, 512.5, 999.99, 4096)


def sampling_rate(source: Source) -> Iterator[Scenario]:
    sinus = source.sinus()
    for rate in RATES:
        yield sinus.resampled(rate).scenario(f"{rate}Hz", window_s=0.06)


def strip(source: Source) -> Iterator[Scenario]:
    """Each awkward way to begin and to end. Only a QRS that the edge cuts is forgiven."""
    sinus, rng = source.sinus(), source.rng("strip")
    for length_s in (5, 10):
        starts_s = {
            "opens-before-r": -0.1,
            "opens-before-t": 0.12,
            "ends-after-r": 0.1 - length_s,
            "ends-after-p": -0.07 - length_s,
        }
        for name, from_beat_s in starts_s.items():
            start = rng.choice(sinus.beats[25:-25]) + round(from_beat_s * sinus.rate)
            excerpt = sinus.cut(start, start + round(length_s * sinus.rate))
            edges_s = (start / sinus.rate, start / sinus.rate + length_s)
            cut = [abs(sinus.beats / sinus.rate - edge_s).min() < 0.06 for edge_s in edges_s]
            ends = ((0, 0.1), (length_s - 0.1, length_s))
            forgiven = tuple(end for end, is_cut in zip(ends, cut, strict=True) if is_cut)
            yield excerpt.scenario(f"{length_s}s-{name}", forgiven=forgiven)


def strip_in_hum(source: Source) -> Iterator[Scenario]:
    """The filters remove steady hum, but not its sudden start and end."""
    for length_s in (5, 10):
        for hz, start_s in ((50, 45), (60, 50)):
            excerpt = source.sinus().cut_between_beats(start_s, length_s)
            hum = 0.5 * excerpt.qrs_size() * noise.mains(source, excerpt, hz)
            yield excerpt.scenario(f"{length_s}s-{hz}Hz", excerpt.ecg + hum)
