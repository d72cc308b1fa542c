"""Turns the reStructuredText in numpydoc docstrings into Markdown, for the site's reference."""

import re

import griffe

KEYS = re.compile(r"^The keys of `\w+` are:\n\n(.*?)\n\n", re.DOTALL | re.MULTILINE)


def as_list(keys: re.Match) -> str:
    """Each key stands on a line of its own, above its indented description."""
    items = re.sub(r"^(\S.*)\n +", r"- `\1`: ", keys[1], flags=re.MULTILINE)
    return keys[0].replace(keys[1], items)


class AsMarkdown(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_) -> None:
        if obj.docstring:
            text = re.sub(r"^\.\. \[(\d+)\]", r"\1.", obj.docstring.value, flags=re.MULTILINE)
            obj.docstring.value = KEYS.sub(as_list, re.sub(r"(\[\d+\])_", r"\1", text))
