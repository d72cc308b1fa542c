"""Every kind of scenario, and the records that they are built from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

from . import arrhythmias, artefacts, leads, outages, recorders, rhythms, shapes, species
from .records import Source
from .scenario import Scenario

RECORDS = ("mitdb/100", "mitdb/103", "mitdb/123", "qtdb/sel16773")
"""What the tests use: sinus rhythm under 90 bpm, a narrow QRS and two readable leads."""

MORE_RECORDS = (
    *(f"mitdb/{name}" for name in (112, 113, 115, 117, 121, 122, 220)),
    *(f"qtdb/sel{name}" for name in (307, 840, 16272, 16420, 16786, 17453, "e0303", "e0406")),
)
"""More of the same sort, for checking that a change carries over."""

BUILDERS: dict[str, Callable[[Source], Iterator[Scenario]]] = {
    builder.__name__.replace("_", "-"): builder
    for builder in (
        outages.dead_opening,
        outages.lead_off,
        outages.one_nan,
        outages.cleaned_gap,
        outages.filtered_flat_line,
        outages.noisy_opening,
        outages.noisy_stretch,
        outages.motion_only,
        outages.open_input,
        outages.hum_only,
        artefacts.spike,
        artefacts.gain_step,
        artefacts.mains,
        artefacts.wander,
        artefacts.muscle,
        artefacts.stimulator,
        artefacts.scanner,
        artefacts.tremor,
        artefacts.baseline_on_rail,
        artefacts.offset,
        rhythms.pause,
        rhythms.pause_with_p_waves,
        rhythms.steady_rate,
        rhythms.rate_change,
        shapes.tall_t,
        shapes.equal_r_and_s,
        arrhythmias.wide_ectopic,
        arrhythmias.bigeminy,
        arrhythmias.fibrillation,
        arrhythmias.paced,
        arrhythmias.gain_step_in_ectopy,
        recorders.sampling_rate,
        recorders.strip,
        recorders.strip_in_hum,
        leads.dead_lead,
        leads.noisy_lead,
        leads.intermittent_lead,
        leads.leads_take_turns,
        leads.scaled_lead,
        leads.pause_beside_noise,
        species.preset,
    )
}
KINDS = tuple(BUILDERS)


def all_scenarios(
    data_dir: Path | str,
    records: Iterable[str] = RECORDS,
    *,
    seeds: Iterable[int] = (0,),
    kinds: Iterable[str] = KINDS,
) -> Iterator[Scenario]:
    """Each variant of each kind for each record and seed, named kind/record/seed/variant.

    An arrhythmia is taken from the records that have it, whatever `records` says.
    """
    kinds, seeds = tuple(kinds), tuple(seeds)
    # Record by record, so that each is read once.
    jobs = [job for job in product(records, kinds) if job[1] not in arrhythmias.RECORDS]
    jobs += [(record, kind) for kind in kinds for record in arrhythmias.RECORDS.get(kind, ())]
    for (record, kind), seed in product(jobs, seeds):
        for scenario in BUILDERS[kind](Source(Path(data_dir), record, seed)):
            name = f"{kind}/{Path(record).name}/{seed}/{scenario.name}"
            yield replace(scenario, name=name, kind=kind)
