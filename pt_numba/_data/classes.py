"""The classes of beat, and the annotation symbols that belong to each."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Labels = NDArray[np.str_]

LABELS = ("N", "S", "V", "Q")
SHORTEST_RUN = 3  # ectopic beats. Two are a couplet
BEAT_SYMBOLS = tuple("NLRBAaJSVrFejnE/fQ?")  # the annotation codes that EC57 counts as a heartbeat
_SYMBOLS = {"N": "NLRBej", "S": "AaJSn", "V": "VEr"}


def class_of(symbols: ArrayLike) -> Labels:
    """The class of each WFDB beat symbol. Fusion, paced and unclassified beats are "Q"."""
    members = [np.isin(symbols, list(symbols_of_class)) for symbols_of_class in _SYMBOLS.values()]
    return np.select(members, list(_SYMBOLS), "Q")
