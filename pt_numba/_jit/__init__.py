"""How kernels are declared, compiled, stored and called. `docs/kernels.md` explains it.

Only `compiler` imports Numba, and only when no stored code fits.
"""

from .declarations import Lanes, helper, inlined, operation
from .kernel import kernel, kernel_per_sample_type

__all__ = ["Lanes", "helper", "inlined", "kernel", "kernel_per_sample_type", "operation"]
