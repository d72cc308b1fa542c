"""Running a test's own kernel, or one of the package's helpers, from Python."""

from functools import cache

import numpy as np

from pt_numba._data.arrays import Layout
from pt_numba._jit.compiler.lowering import jitted
from pt_numba._jit.kernel import Kernel


def _parameter(value):
    return Layout(value.dtype, value.ndim) if isinstance(value, np.ndarray) else type(value)


def kernel(function):
    """A kernel for whatever types it is called with."""

    @cache
    def made(*parameters):
        return Kernel(function, dict(zip(function.__code__.co_varnames, parameters, strict=False)))

    return lambda *arguments: made(*map(_parameter, arguments))(*arguments)


def call_helper(helper, *arguments):
    """Helpers take records and tuples, which a kernel does not."""
    return jitted(helper)(*arguments)
