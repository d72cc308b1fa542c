"""Errors on the annotated databases, beside the rivals'."""
