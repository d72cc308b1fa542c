"""The compiled stages. Arrays in, arrays out; `docs/architecture.md` shows how they connect."""

import numpy as np

# What the kernels read in place. Here, so that checking the input need not import Numba.
SAMPLE_TYPES = (np.dtype(np.float64), np.dtype(np.float32), np.dtype(np.int16))
