"""Functions that are compiled only as parts of the kernels that call them.

Numba optimises and assembles every jitted function by itself, and again inside each caller. With
rules written as many short functions, that took most of the first call's time. A subroutine is
typed and lowered like any other, but LLVM works on it once, in the finished kernel.
"""

import functools
from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.core import compiler
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin


def _unfinished_library(name: str) -> Any:
    """A library that only gathers code. Should Numba rename these steps, it is merely slower."""
    library = cpu_target.target_context.codegen().create_library(name)
    library._optimize_functions = library._optimize_final_module = lambda *_: None
    library._finalize_final_module = lambda: setattr(library, "_finalized", True)
    return library


def _lower(function: Callable[..., Any], options: dict[str, Any], arguments: Any) -> Any:
    flags = cpu_target.options.parse_as_flags(compiler.Flags(), {"nopython": True, **options})
    flags.no_compile = flags.no_cpython_wrapper = True
    contexts = cpu_target.typing_context, cpu_target.target_context
    library = _unfinished_library(function.__name__)
    return compiler.compile_extra(*contexts, function, arguments, None, flags, {}, library=library)


def subroutine(function: Callable[..., Any], options: dict[str, Any]) -> Callable[..., Any]:
    """Make a function callable from kernels. Python, as in a test, gets an ordinary jitted one."""
    lowered = functools.cache(functools.partial(_lower, function, options))
    jitted = functools.cache(lambda: numba.njit(**options)(function))

    @functools.wraps(function)
    def entry(*arguments: Any) -> Any:
        return jitted()(*arguments)

    class Typing(AbstractTemplate):  # type: ignore[misc]
        key = entry

        def generic(self, given: Any, _: Any) -> Any:
            arguments = tuple(map(types.unliteral, given))
            return signature(lowered(arguments).signature.return_type, *arguments)

    def call(context: Any, builder: Any, called: Any, values: Any) -> Any:
        result = lowered(tuple(called.args))
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, result.signature, values)

    infer_global(entry, types.Function(Typing))
    lower_builtin(entry, types.VarArg(types.Any))(call)
    return entry
