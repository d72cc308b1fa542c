"""Why a request is not carried out. The page shows each message as it is."""


class RefusedError(ValueError):
    """The request makes no sense for the beats as they are, so trying again would not help."""


class UnavailableError(OSError):
    """The recording is no longer the one that was opened."""
