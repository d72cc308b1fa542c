"""The Pan-Tompkins QRS detector as Numba kernels, registered in NeuroKit2.

Importing the package makes `method="pt_numba"` work in NeuroKit2. Research software, not a medical
device.
"""

from . import _old_pickles, classic
from ._analysis.entry import Analysis, analyze
from ._api.detector import Detector, detect
from ._api.review import delineate, review
from ._beats import Beats
from ._detect.plausibility import DetectionWarning
from ._neurokit.hooks import register, unregister
from ._rhythm import Rhythm
from ._scoring import Score, score
from ._stages.entry import stages
from ._stages.result import Stages
from ._version import __version__ as __version__

__all__ = [
    "Analysis",
    "Beats",
    "DetectionWarning",
    "Detector",
    "Rhythm",
    "Score",
    "Stages",
    "analyze",
    "classic",
    "delineate",
    "detect",
    "register",
    "review",
    "score",
    "stages",
    "unregister",
]

_old_pickles.allow()
register()
