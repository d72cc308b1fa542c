"""A function that Python calls and that runs as machine code, found or made by its first call."""

import hashlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, cast

import numpy as np

from .._data.arrays import SAMPLE_TYPES, Layout
from . import store
from .cpu import Level, chosen_level
from .declarations import Function, Parameter
from .loader import load
from .sources import fingerprint

_LOADING_S = 0.5  # a longer wait for the lock means that another process is compiling
_LONGEST_WAIT_S = 300  # by then that process must have been suspended

_first_calls = threading.Lock()
if hasattr(os, "register_at_fork"):  # or a child could be born with the lock held for ever
    os.register_at_fork(
        before=_first_calls.acquire,
        after_in_parent=_first_calls.release,
        after_in_child=_first_calls.release,
    )


def checks_bounds() -> bool:
    """Whether Numba's variable asks for every index to be checked."""
    return os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")


class Kernel:
    """A call checks the arguments against `parameters`, and releases the GIL."""

    announced = False  # whether this process has said that it compiles

    def __init__(self, function: Callable[..., Any], parameters: dict[str, Parameter]) -> None:
        self.function, self.parameters = function, parameters
        module = function.__module__.removeprefix("pt_numba._kernels.")
        self.name = f"{module}.{function.__name__.lstrip('_')}"
        self._call: Callable[[tuple[Any, ...]], Any] = self._first_call

    def __call__(self, *arguments: Any) -> Any:
        return self._call(arguments)

    def symbol(self, checked: bool) -> str:
        """The name of the entry point. It changes with all that the code depends on."""
        types = [
            (np.dtype(p.dtype).descr, p.ndim, p.strided) if isinstance(p, Layout) else p.__name__
            for p in self.parameters.values()
        ]
        # The entry point reads NumPy's arrays directly, and their fields follow an object's head.
        system = sys.platform, sys.implementation.name, object.__basicsize__
        digest = hashlib.sha256(fingerprint(self.function.__globals__["__file__"]))
        digest.update(repr((types, system, checked)).encode())
        return f"{self.name}.{digest.hexdigest()[:16]}"

    def file_name(self, level: Level, checked: bool) -> str:
        return f"{self.symbol(checked)}.{level.name}.code"

    def compile(self, levels: Sequence[Level], checked: bool) -> list[bytes]:
        """Make an object file for each of some levels."""
        from .compiler import compile_kernel

        return compile_kernel(self.function, self.parameters, self.symbol(checked), levels, checked)

    def _first_call(self, arguments: tuple[Any, ...]) -> Any:
        with _first_calls:
            if self._call == self._first_call:
                level, checked = chosen_level(), checks_bounds()
                found = store.find(self.file_name(level, checked))
                code = found[1] if found else self._make(level, checked)
                self._call = load(code, self.symbol(checked), self.parameters)
        return self._call(arguments)

    def _make(self, level: Level, checked: bool) -> bytes:
        name = self.file_name(level, checked)
        with _turn_to_compile() as lasting:
            if found := store.find(name):  # another process has made it meanwhile
                return found[1]
            announce(lasting)
            (code,) = self.compile([level], checked)
            store.save(name, code, store.cache_folders())
        return code


def announce(lasting: bool) -> None:
    """Say once why the user has to wait."""
    if not Kernel.announced and sys.stderr:
        why = "they are then cached" if lasting else "no folder to cache them in is writable"
        text = f"pt_numba: compiling its kernels, which can take a minute; {why}"
        print(text, file=sys.stderr, flush=True)
    Kernel.announced = True


@contextmanager
def _turn_to_compile() -> Iterator[bool]:
    """Of several processes that lack a kernel, one compiles it. Yields whether it can be kept."""
    folder = store.writable_folder()
    with ExitStack() as stack:
        if folder:
            from filelock import FileLock  # slow to import, and seldom needed

            start = time.monotonic()
            with suppress(OSError, NotImplementedError):  # a file system without locks
                stack.enter_context(FileLock(folder / "compiling.lock", _LONGEST_WAIT_S))
            Kernel.announced |= time.monotonic() - start > _LOADING_S
        yield folder is not None


def _declared(function: Callable[..., Any], **given: Parameter) -> dict[str, Parameter]:
    parameters = {}
    for name in function.__code__.co_varnames[: function.__code__.co_argcount]:
        annotation: Any = given.get(name) or function.__annotations__.get(name)
        parameters[name] = getattr(annotation, "__metadata__", [annotation])[0]
        if not (isinstance(parameters[name], Layout) or parameters[name] in (int, float, bool)):
            raise TypeError(f"{function.__name__}: annotate {name} as a number, or with a Layout")
    return parameters


def kernel(function: Function) -> Function:
    """Make a kernel. Its annotations give the types that it is compiled for."""
    return cast(Function, Kernel(function, _declared(function)))


def kernel_per_sample_type(function: Function) -> dict[np.dtype[Any], Function]:
    """Make a kernel for each of `SAMPLE_TYPES`, which is the type of its parameter `samples`."""
    kernels = {}
    for dtype in SAMPLE_TYPES:
        kernels[dtype] = Kernel(function, _declared(function, samples=Layout(dtype, strided=True)))
        kernels[dtype].name += f".{dtype.name}"
    return cast(dict[np.dtype[Any], Function], kernels)
