"""Compare the faults that scenarios have with a list of those that they are known to have."""

from collections.abc import Iterable


def listed_faults(text: str) -> list[str]:
    """The lines of a list, each "scenario: fault", without comments and blank lines."""
    return [line for line in text.splitlines() if line.strip() and not line.startswith("#")]


def differences(listed: Iterable[str], found: Iterable[str]) -> list[str]:
    """What keeps the list from being true. Both directions count, or it would go stale.

    A mended fault that stayed on the list could come back unnoticed. So could a share of unusable
    time that has grown, which is why the share must match too.
    """
    known, now = set(listed), set(found)
    return [
        *(f"new fault: {line}" for line in sorted(now - known)),
        *(f"gone, so take it off the list: {line}" for line in sorted(known - now)),
    ]
