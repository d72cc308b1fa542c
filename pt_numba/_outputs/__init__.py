"""The files that results are stored in. docs/outputs.md describes their formats."""

from .cohort_table import is_cohort_table, write_cohort_table
from .receipts import fingerprint, stored_summary
from .slots import Slot, claim, identity, is_result

__all__ = [
    "Slot",
    "claim",
    "fingerprint",
    "identity",
    "is_cohort_table",
    "is_result",
    "stored_summary",
    "write_cohort_table",
]
