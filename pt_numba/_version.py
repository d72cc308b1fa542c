"""The release. A cohort's rerun skips only what the same one finished."""

__version__ = "0.4.0"
