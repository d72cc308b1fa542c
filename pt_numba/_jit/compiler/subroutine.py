"""Functions that are compiled only as parts of the kernels that call them.

Numba optimises and assembles every jitted function by itself, and again inside each caller. With
rules written as many short functions, that takes three times as long. A subroutine is
typed and lowered like any other, but LLVM works on it once, in the finished kernel.

This file alone uses Numba's private compiler. `lowering.py` does without it if it fails.
"""

import functools
import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import binding
from numba import types
from numba.core import compiler, lowering, typed_passes
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import register_pass
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, signature
from numba.extending import lower_builtin

# Passes for what kernels do not use. Each costs a little for every function, whatever it finds.
_NEEDLESS_PASSES = {
    "DumpParforDiagnostics",
    "FindLiterallyCalls",
    "InlineClosureLikes",
    "InlineInlinables",
    "InlineOverloads",
    "LiteralPropagationSubPipelinePass",
    "LiteralUnroll",
    "MakeFunctionToJitFunction",
    "NopythonRewrites",
    "RewriteDynamicRaises",
    "RewriteSemanticConstants",
    "WithLifting",
}


def _unsigned(called: Any) -> Any:
    """The signature of an array's indexing, with indices that cannot be negative."""
    array, index, *value = called.args
    if isinstance(array, types.Array) and isinstance(index, types.Integer):
        index = types.uintp
    elif isinstance(array, types.Array) and isinstance(getattr(index, "dtype", 0), types.Integer):
        index = types.UniTuple(types.uintp, len(index))
    return called.replace(args=(array, index, *value))


class _Lower(lowering.Lower):  # type: ignore[misc]
    """No kernel counts from an array's end, so none need test each index for its sign."""

    def lower_getitem(self, *arguments: Any) -> Any:
        return super().lower_getitem(*arguments[:-1], _unsigned(arguments[-1]))

    def lower_setitem(self, *arguments: Any) -> Any:
        return super().lower_setitem(*arguments[:-1], _unsigned(arguments[-1]))


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "pt_numba_lowering"
    lowering_class = _Lower


class _Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_Lowering if step is typed_passes.NativeLowering else step, purpose)
            for step, purpose in manager.passes
            if step.__name__ not in _NEEDLESS_PASSES
        ]
        manager.finalize()
        return [manager]


@contextmanager
def _without_collection() -> Iterator[None]:
    """The compiler makes many objects and little garbage, so collecting meanwhile is wasted."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _unfinished_library(name: str, needed: list[Any]) -> Any:
    """A library that only holds code, and lists in `needed` those that it would have linked.

    Should Numba rename the steps that are switched off, it is merely slower.
    """
    library = cpu_target.target_context.codegen().create_library(name)
    library.add_linking_library = needed.append
    library._optimize_functions = library._optimize_final_module = lambda *_: None
    library._finalize_final_module = lambda: setattr(library, "_finalized", True)
    return library


def _lower(function: Callable[..., Any], options: dict[str, Any], arguments: Any) -> Any:
    """Returns Numba's result, and the libraries that a kernel must link, callers first."""
    # Without Numba's runtime a kernel cannot allocate, and pays no reference count for each array
    # that it hands to a helper.
    options = {"nopython": True, "_nrt": False, **options}
    flags = cpu_target.options.parse_as_flags(compiler.Flags(), options)
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    contexts = cpu_target.typing_context, cpu_target.target_context
    needed: list[Any] = []
    library = _unfinished_library(function.__name__, needed)
    with _without_collection():
        result = compiler.compile_extra(
            *contexts, function, arguments, None, flags, {}, library, _Pipeline
        )
    return result, [library, *dict.fromkeys(needed)]


def subroutine_type(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """The Numba type under which kernels call a function."""
    lowered = functools.cache(functools.partial(_lower, function, options))

    class Typing(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, given: Any, _: Any) -> Any:
            arguments = tuple(map(types.unliteral, given))
            return signature(lowered(arguments)[0].signature.return_type, *arguments)

    def call(context: Any, builder: Any, called: Any, values: Any) -> Any:
        result, libraries = lowered(tuple(called.args))
        context.add_linking_libs(libraries)
        return context.call_internal(builder, result.fndesc, result.signature, values)

    lower_builtin(function, types.VarArg(types.Any))(call)
    return types.Function(Typing)


def linked(function: Callable[..., Any], options: dict[str, Any], given: Any) -> tuple[Any, Any]:
    """Numba's result for a kernel, and a module with all its code, not yet optimised."""
    with global_compiler_lock:
        result, libraries = _lower(function, options, given)
        module = binding.parse_assembly(libraries[0].get_llvm_str())
        for library in libraries[1:]:
            module.link_in(library._get_module_for_linking(), preserve=True)
    return result, module
