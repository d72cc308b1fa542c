"""`pt-numba compile`: call every kernel once, so that no later process has to wait."""

from argparse import Namespace

import numpy as np

from .._detect.detector import detect
from .._detect.settings import RULES, make_settings
from .._kernels import SAMPLE_TYPES, jit
from .._neurokit.cleaning import clean
from .._neurokit.correction import correct
from .._review import review
from .._simulation import simulate
from .._stages.entry import stages
from .._waves import delineate

_RATE = 360


def run(_: Namespace) -> None:
    """Fill the cache, and say where it is."""
    folder = jit.cache_folder()
    if folder is None:
        raise OSError("no folder for compiled kernels is writable: name one in NUMBA_CACHE_DIR")
    ecg, peaks = simulate(30, _RATE)
    for dtype in SAMPLE_TYPES:
        detect((200 * ecg).astype(dtype), _RATE)
    for rules in RULES:
        detect(np.column_stack([ecg, -ecg]), _RATE, rules=rules, labels=True)
    review(ecg, detect(ecg, _RATE))
    delineate(ecg, detect(ecg, _RATE))
    stages(ecg, _RATE)
    correct(peaks, _RATE, nan_for_no_spread=True)
    ecg[_RATE] = np.nan
    clean(ecg, make_settings(_RATE, "human", "holter", {}))
    print(f"The kernels for this CPU are compiled, and cached under {folder}")
