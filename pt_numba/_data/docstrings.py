"""Lets `help` show the keys of a dictionary, which are described once, beside their types."""

from collections.abc import Callable
from inspect import cleandoc
from typing import TypeVar

Documented = TypeVar("Documented")

_ATTRIBUTES, _EXAMPLES = "Attributes\n----------\n", "Examples\n--------\n"


def listing_keys(name: str, *types: type) -> Callable[[Documented], Documented]:
    """Put the attributes of these typed dictionaries into a docstring, above its examples."""

    def decorate(item: Documented) -> Documented:
        if item.__doc__:  # `python -OO` leaves none
            keys = "\n".join(cleandoc(own.__doc__ or "").partition(_ATTRIBUTES)[2] for own in types)
            notes = f"Notes\n-----\nThe keys of `{name}` are:\n\n{keys}\n\n"
            item.__doc__ = cleandoc(item.__doc__).replace(_EXAMPLES, notes + _EXAMPLES)
        return item

    return decorate
