"""The PDF report of one recording."""

from .document import report_pages, write_report

__all__ = ["report_pages", "write_report"]
