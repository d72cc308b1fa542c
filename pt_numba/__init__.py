"""The Pan-Tompkins QRS detector as Numba kernels, registered in NeuroKit2.

Importing the package makes `method="pt_numba"` work in NeuroKit2. Research software, not a medical
device.
"""

from . import classic
from ._analysis import Analysis, analyze
from ._beats import Beats
from ._detector import Detector, detect
from ._neurokit import register, unregister
from ._plausibility import DetectionWarning
from ._rhythm import Rhythm
from ._scoring import Score, score
from ._stages import Stages, stages

__version__ = "0.1.0"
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
    "detect",
    "register",
    "score",
    "stages",
    "unregister",
]

register()
