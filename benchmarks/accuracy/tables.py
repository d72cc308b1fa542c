"""The generated blocks of docs/accuracy.md."""

from collections.abc import Mapping

from benchmarks.accuracy.evaluation import Evaluation, Figures
from benchmarks.accuracy.held_out import tuned_records
from benchmarks.support.markdown import per_cent, table
from benchmarks.support.rivals import PINS, RIVALS

# What no list of records tells. The CPSC halves tuned only the filters and the combining of leads.
_FITTED_OTHERWISE = {"nstdb": "first two thirds", "cpsc2019": "half", "cpsc2021": "half"}


def blocks(ours: Mapping[str, Evaluation], rivals: Mapping[str, Figures]) -> dict[str, str]:
    """Each block by the name in its marker comments."""
    figures = {f"pt_numba {rules}": result.figures() for rules, result in ours.items()}
    figures.update(rivals)
    return {
        "errors": _errors(ours["holter"], figures) + _failures(figures),
        "mitdb": _mitdb(figures),
        "rmssd": _rmssd(figures),
        "rivals": _rivals(),
    }


def headline(ours: Evaluation, rivals: Mapping[str, Figures]) -> str:
    """The README's table: our errors beside those of whichever rival is best on each set."""
    rows = []
    for dataset in ours.scores:
        counts = {name: f.errors[dataset] for name, f in rivals.items() if dataset in f.errors}
        best = min(counts, key=counts.__getitem__, default=None)
        rival = f"{counts[best]:,} ({best})" if best else "one lead only"
        total, names = ours.total(dataset), list(ours.scores[dataset])
        tuned = tuned_records(dataset, names)
        share = sum(ours.scores[dataset][name].beats for name in tuned) / total.beats
        fitted = _FITTED_OTHERWISE.get(dataset, per_cent(share, 0) if share else "none")
        rows.append([f"`{dataset}`", f"{total.beats:,}", fitted, f"{total.errors:,}", rival])
    errors = ["False plus missed: pt_numba", "The best of six rivals"]
    return table(["Set", "Beats", "Fitted on", *errors], rows)


def _errors(default: Evaluation, figures: Mapping[str, Figures]) -> str:
    rows = []
    for dataset in default.scores:
        counts = [entry.errors.get(dataset) for entry in figures.values()]
        fewest = min(count for count in counts if count is not None)
        cells = ["n/a" if n is None else f"**{n:,}**" if n == fewest else f"{n:,}" for n in counts]
        rows.append([f"`{dataset}`", f"{default.total(dataset).beats:,}", *cells])
    return table(["Set", "Beats", *figures], rows)


def _failures(figures: Mapping[str, Figures]) -> str:
    failures = [
        f"{name} on {count} of `{dataset}`"
        for name, entry in figures.items()
        for dataset, count in entry.failures.items()
    ]
    lead_in = "\n\nRecords on which a detector raised an exception, scored as all beats missed: "
    return f"{lead_in}{'; '.join(failures)}." if failures else ""


def _mitdb(figures: Mapping[str, Figures]) -> str:
    headings = [
        "Detector",
        "Sensitivity",
        "Positive predictivity",
        "Error rate",
        "Error rate, records 100-124",
        "F1 at 25 ms",
        "Timing, mean ± SD",
    ]
    rows = [
        [
            name,
            per_cent(entry.sensitivity, 2),
            per_cent(entry.positive_predictivity, 2),
            per_cent(entry.error_rate, 3),
            per_cent(entry.error_rate_100_124, 3),
            per_cent(entry.tight_f1, 2),
            f"{entry.timing_mean_ms:z.1f} ± {entry.timing_std_ms:.1f} ms",
        ]
        for name, entry in figures.items()
    ]
    return table(headings, rows)


def _rmssd(figures: Mapping[str, Figures]) -> str:
    rows = [
        [
            name,
            f"{entry.rmssd_minutes:,}",
            f"{entry.rmssd_median_ms:.2f} ms",
            f"{entry.rmssd_p95_ms:.2f} ms",
            per_cent(entry.rmssd_within_5_ms, 1),
        ]
        for name, entry in figures.items()
    ]
    return table(["Detector", "Minutes", "Median", "95th percentile", "Within 5 ms"], rows)


def _rivals() -> str:
    rows = [
        [name, ", ".join(f"{package} {PINS[package]}" for package in r.packages), r.description]
        for name, r in RIVALS.items()
    ]
    return table(["Name", "Release", "Call"], rows, labels=3)
