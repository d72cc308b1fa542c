"""The files that results are stored in. docs/outputs.md describes their formats."""

from .cohort_table import adopt_old_tables, is_cohort_table, write_cohort_table
from .receipts import fingerprint, stored_summary
from .slots import Slot, claim, identity, is_result, release

__all__ = [
    "Slot",
    "adopt_old_tables",
    "claim",
    "fingerprint",
    "identity",
    "is_cohort_table",
    "is_result",
    "release",
    "stored_summary",
    "write_cohort_table",
]
