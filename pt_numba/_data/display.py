"""How a result shows itself: as one line at the prompt, and as a small table in a notebook."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._wording import FINDING_NAMES, counted, duration, figure, percent
from .arrays import Array
from .classes import LABELS

_LONGEST_CELL = 600


def as_line(name: str, **values: Any) -> str:
    """Like a call, without what is None. Four digits are as many as a glance takes in."""
    texts = {
        key: f"{value:.{max(4, _digits(value))}g}" if isinstance(value, float) else repr(value)
        for key, value in values.items()
        if value is not None
    }
    return f"{name}({', '.join(f'{key}={text}' for key, text in texts.items())})"


def _digits(value: float) -> int:
    return len(f"{abs(value):.0f}") if math.isfinite(value) else 0


def as_html(name: str, rows: Mapping[str, str]) -> str:
    """A table of the rows that have a text. None of it is taken for markup."""
    from html import escape

    def cell(tag: str, text: str) -> str:
        text = text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
        return f'<{tag} style="text-align: left; vertical-align: top">{escape(text)}</{tag}>'

    body = "".join(
        f"<tr>{cell('th', k)}{cell('td', text)}</tr>" for k, text in rows.items() if text
    )
    head = f'<tr><th colspan="2" style="text-align: left">{escape(name)}</th></tr>'
    # Without these classes, MathJax sets what lies between a name's dollar signs as a formula.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<thead>{head}</thead><tbody>{body}</tbody></table>"
    )


def rate_words(mean: float | None, lowest: float | None, highest: float | None) -> str:
    """The mean heart rate with its range."""
    if mean is None or math.isnan(mean):
        return "unknown"
    return f"{figure(mean, 0, 'bpm')}, from {figure(lowest)} to {figure(highest)}"


def label_words(labels: Array | None) -> str:
    """How many beats have each label."""
    if labels is None:
        return "none"
    counts = {label: int((labels == label).sum()) for label in (*LABELS, "")}
    return ", ".join(f"{n:,} {label or 'unlabelled'}" for label, n in counts.items() if n)


def usable_words(unusable: Array, length: int, rate: float) -> str:
    """The usable share, and what the rest comes to."""
    lost = int(np.diff(unusable).sum())
    rest = f"; {duration(lost / rate)} lost in {counted(len(unusable), 'span')}" if lost else ""
    return percent(1 - lost / length) + rest if length else ""


def finding_words(findings: Array) -> str:
    """How many findings there are of each kind, the gravest first."""
    counts = {name: int((findings["kind"] == kind).sum()) for kind, name in FINDING_NAMES.items()}
    return "; ".join(f"{name}: {n:,}" for name, n in counts.items() if n) or "none"
