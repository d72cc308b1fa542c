"""Adult ECG played faster, until its QRS is as narrow as that of a smaller heart.

This checks that a preset's times and bands fit together. It cannot stand in for the shapes of
real animals, such as the rodent's T wave that starts within the QRS.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from .records import Excerpt, Source
from .rhythms import paced_at
from .scenario import Scenario


class Species(NamedTuple):
    speed: float
    """An adult's QRS of about 90 ms over this species' QRS."""
    rate: float
    slow_bpm: float
    usual_bpm: float
    fast_bpm: float


SPECIES = {
    "neonate": Species(1.7, 500, 80, 140, 220),
    "dog": Species(1.5, 500, 50, 100, 220),
    "rabbit": Species(2.7, 1000, 140, 230, 340),
    "rat": Species(5, 1000, 240, 360, 520),
    "mouse": Species(8, 2000, 320, 600, 780),
}


def preset(source: Source) -> Iterator[Scenario]:
    for name, species in SPECIES.items():
        yield _sped_up(source.sinus(), name, "own-rhythm")
        for bpm in (species.slow_bpm, species.fast_bpm):
            yield as_species(source, name, bpm)


def as_species(source: Source, name: str, bpm: float) -> Scenario:
    """Half a minute of the species at `bpm`."""
    speed = SPECIES[name].speed
    return _sped_up(paced_at(source, (bpm / speed, 30 * speed)), name, f"{bpm}bpm")


def _sped_up(excerpt: Excerpt, name: str, label: str) -> Scenario:
    species = SPECIES[name]
    faster = replace(excerpt, rate=excerpt.rate * species.speed).resampled(species.rate)
    return faster.scenario(
        f"{name}-{label}", options={"preset": name}, window_s=0.1 / species.speed
    )
