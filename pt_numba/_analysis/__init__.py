"""From a file to beats, rhythm and stored results."""

from .entry import Analysis, analyze

__all__ = ["Analysis", "analyze"]
