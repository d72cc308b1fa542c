"""The values of a request, checked."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from .errors import RefusedError


class Fields:
    """Those of a query, which are text, or of a JSON object."""

    def __init__(self, values: Any) -> None:
        if not isinstance(values, Mapping):
            raise RefusedError("The request must be a JSON object.")
        self._values = values

    def __contains__(self, name: str) -> bool:
        return self._values.get(name) is not None

    def number(self, name: str, low: float = -1e9, high: float = 1e12) -> float:
        try:
            value = float(self._values.get(name, math.nan))
        except (TypeError, ValueError, OverflowError):
            value = math.nan
        if not low <= value <= high:
            raise RefusedError(f"{name} must be a number from {low:g} to {high:g}.")
        return value

    def whole(self, name: str, low: int = 0, high: int = 10**12) -> int:
        return round(self.number(name, low, high))

    def wholes(self, name: str) -> list[int]:
        values = self._values.get(name)
        values = values.split(",") if isinstance(values, str) else values
        if not (isinstance(values, list) and values):
            raise RefusedError(f"{name} must be a list of numbers.")
        return [Fields({name: value}).whole(name) for value in values]

    def choice(self, name: str, allowed: Collection[str]) -> str:
        if not isinstance(value := self._values.get(name), str) or value not in allowed:
            raise RefusedError(f"{name} must be one of {', '.join(allowed)}.")
        return value

    def text(self, name: str) -> str | None:
        return str(self._values[name]) if name in self else None
