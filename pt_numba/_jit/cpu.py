"""The levels of instruction set that kernels are compiled for, and the one that this CPU gets."""

import os
import platform
from functools import cache
from typing import Any, NamedTuple


class Level(NamedTuple):
    """LLVM compiles for `cpu` with the further `features`. A CPU must have all that it `needs`."""

    name: str
    cpu: str
    needs: tuple[str, ...] = ()
    features: str = ""

    @property
    def wide_sums(self) -> int:
        """How many sums of sixteen numbers stay in its registers, beside what is added to them."""
        return 8 if "avx512f" in self.needs else 4


_V2 = ("cx16", "sahf", "popcnt", "sse3", "ssse3", "sse4.1", "sse4.2")
_V3 = (*_V2, "avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave")
_V4 = (*_V3, "avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl")
_X86_64 = (
    # VNNI multiplies and adds in one instruction, which LLVM splits unless it is called fast.
    Level("x86-64-v4-vnni", "x86-64-v4", (*_V4, "avx512vnni"), "+avx512vnni,+fast-dpwssd"),
    Level("x86-64-v4", "x86-64-v4", _V4),
    Level("x86-64-v3", "x86-64-v3", _V3),
    Level("x86-64", "x86-64"),
)


def architecture() -> str:
    """Under one name on every system."""
    machine = platform.machine().lower()
    return {"amd64": "x86-64", "x86_64": "x86-64", "arm64": "aarch64"}.get(machine, machine)


def levels() -> tuple[Level, ...]:
    """Those of this architecture, the best first. Every 64-bit ARM has the same vectors."""
    return _X86_64 if architecture() == "x86-64" else (Level(architecture(), "generic"),)


def _lacking(level: Level) -> list[str]:
    from llvmlite import binding

    present = binding.get_host_cpu_features() if level.needs else {}
    return [feature for feature in level.needs if not present.get(feature)]


@cache
def chosen_level() -> Level:
    """The one that `PT_NUMBA_CPU` names, or else the best that this CPU can run."""
    name, named = os.environ.get("PT_NUMBA_CPU"), {level.name: level for level in levels()}
    if not name:
        return next(level for level in levels() if not _lacking(level))
    if name not in named:
        raise ValueError(f"PT_NUMBA_CPU must be one of {', '.join(named)}, got {name!r}")
    if lacking := _lacking(named[name]):
        raise ValueError(f"PT_NUMBA_CPU is {name}, but this CPU lacks {', '.join(lacking)}")
    return named[name]


def target_machine(level: Level) -> Any:
    """LLVM's description of a level on this system."""
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    # LLVM before 19 never splits VNNI, and would complain of a feature that it does not know.
    old = binding.llvm_version_info[0] < 19
    features = level.features.removesuffix(",+fast-dpwssd") if old else level.features
    # The code model that Numba uses, with which the linker can put the code anywhere.
    reloc = "static" if architecture() == "x86-64" else "default"
    return target.create_target_machine(
        level.cpu, features, opt=3, reloc=reloc, codemodel="jitdefault", jit=True
    )
