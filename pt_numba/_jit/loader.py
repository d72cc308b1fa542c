"""From an object file to a function that Python can call, through LLVM's linker."""

import ctypes
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from .._data.arrays import Layout
from .cpu import levels, target_machine
from .declarations import Parameter

# The classes that an entry point is handed, before the dtype of each parameter.
CLASSES = (np.ndarray, TypeError, IndexError)
_ENTRY_POINT = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object, ctypes.py_object)


@cache
def _engine() -> Any:
    from llvmlite import binding

    machine = target_machine(levels()[-1])
    return binding.create_mcjit_compiler(binding.parse_assembly(""), machine)


def load(
    object_file: bytes, symbol: str, parameters: dict[str, Parameter]
) -> Callable[[tuple[Any, ...]], Any]:
    """The function takes the arguments as one tuple. `compiler/entry.py` writes its other half."""
    from llvmlite import binding

    _engine().add_object_file(binding.ObjectFileRef.from_data(object_file))
    _engine().finalize_object()
    dtypes = [np.dtype(p.dtype) if isinstance(p, Layout) else None for p in parameters.values()]
    return partial(_ENTRY_POINT(_engine().get_function_address(symbol)), (*CLASSES, *dtypes))
