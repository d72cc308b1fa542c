"""Errors on the records that the search for the Holter weights used, against the rest."""

from collections.abc import Sequence

from benchmarks.accuracy.evaluation import Evaluation
from benchmarks.accuracy.tables import per_cent
from benchmarks.support.markdown import table
from pt_numba._scoring import Score

_TUNED_MITDB = {
    *(101, 102, 104, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122, 124),
    *(201, 203, 205, 207, 208, 209, 215, 220, 223, 230),
}


def tuned_records(dataset: str, names: Sequence[str]) -> set[str]:
    """Those of a set's records, given in the order of `datasets.load`, that the search used."""
    if dataset.startswith("mitdb"):
        return {name for name in names if int(name) in _TUNED_MITDB}
    if dataset == "nstdb":
        return set(names)
    if dataset == "animals":
        return set()
    # A subject of `ludb` has a record for each lead, named subject/lead.
    subjects = list(dict.fromkeys(name.partition("/")[0] for name in names))[::2]
    return {name for name in names if name.partition("/")[0] in subjects}


def _cells(scores: Sequence[Score]) -> list[str]:
    if not scores:
        return ["0", "n/a", "n/a"]
    total = Score.pool(scores)
    return [f"{total.beats:,}", f"{total.errors:,}", per_cent(total.error_rate, 3)]


def held_out_table(evaluation: Evaluation) -> str:
    """A row for each set."""
    rows = []
    for dataset, scores in evaluation.scores.items():
        tuned = tuned_records(dataset, list(scores))
        used = [score for name, score in scores.items() if name in tuned]
        others = [score for name, score in scores.items() if name not in tuned]
        rows.append([f"`{dataset}`", *_cells(used), *_cells(others)])
    figures = ("Errors", "Error rate")
    return table(["Set", "Tuned: beats", *figures, "Held out: beats", *figures], rows)
