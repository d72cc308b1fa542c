"""From a kernel's Python to object files. Numba lowers it once, and LLVM finishes it for each CPU.

No `fastmath`: it deletes NaN checks and lets the peaks depend on the CPU. No `parallel`: Numba's
thread pools abort under Python threads or after a fork, where kernels that release the GIL do not.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numba
from llvmlite import binding

from ..cpu import Level, target_machine
from ..declarations import Parameter
from .entry import entry_module, numba_type
from .lowering import lower
from .vectors import WIDE_SUMS

if numba.config.DISABLE_JIT:
    raise ValueError(
        "pt_numba has to compile a kernel, and does not support NUMBA_DISABLE_JIT=1: its kernels "
        "use vector instructions that exist only in compiled code. Unset the variable"
    )

_NUMBAS_RUNTIME = ("NRT_", "numba", "_ZN")  # how its symbols begin


def compile_kernel(
    function: Callable[..., Any],
    parameters: dict[str, Parameter],
    symbol: str,
    levels: Sequence[Level],
    checked: bool,
) -> list[bytes]:
    """An object file for each level, which defines `symbol` and needs nothing of Numba's."""
    module = whole_module(function, parameters, symbol, checked)
    return [target_machine(level).emit_object(optimised(module, level)) for level in levels]


def whole_module(
    function: Callable[..., Any], parameters: dict[str, Parameter], symbol: str, checked: bool
) -> Any:
    """The kernel with all that it calls, and its entry point."""
    result, module = lower(function, tuple(map(numba_type, parameters.values())), checked)
    entry = entry_module(symbol, function.__name__, parameters, result)
    module.link_in(binding.parse_assembly(str(entry)))
    # What only this module can see, LLVM may drop, or strip of the arguments that it ignores.
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in (symbol, WIDE_SUMS):
            value.linkage = "internal"
    return module


def optimised(module: Any, level: Level) -> Any:
    """A copy of the module."""
    module, machine = module.clone(), target_machine(level)
    module.link_in(binding.parse_assembly(f"@{WIDE_SUMS} = constant i64 {level.wide_sums}"))
    module.get_global_variable(WIDE_SUMS).linkage = "internal"
    options = binding.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization, options.slp_vectorization = True, False
    builder = binding.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    # LLVM ends the process if it cannot find a symbol, as it would not where Numba is not loaded.
    needed = [f.name for f in (*module.functions, *module.global_variables) if f.is_declaration]
    if foreign := [name for name in needed if name.startswith(_NUMBAS_RUNTIME)]:
        raise TypeError(f"a kernel cannot use Numba's runtime, as to allocate: {foreign[0]}")
    return module
