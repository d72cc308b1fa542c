"""What a timing depends on. Nothing here identifies a computer or its user."""

import platform
import re
from collections.abc import Mapping
from pathlib import Path

from benchmarks.support.rivals import installed
from pt_numba._data.options import available_cores

_LIBRARIES = (
    "numba",
    "llvmlite",
    "numpy",
    "scipy",
    "pandas",
    "reportlab",
    "neurokit2",
    "sleepecg",
    "wfdb",
)


def machine() -> dict[str, str | int]:
    """The processor and the kind of system."""
    from llvmlite import binding

    return {
        "processor": _processor(),
        "target": binding.get_host_cpu_name(),
        "cores": available_cores(),
        "system": f"{platform.system()} {platform.machine()}",
    }


def versions() -> dict[str, str]:
    """Python's version and those of the installed libraries that matter."""
    found = {name: version for name in _LIBRARIES if (version := installed(name))}
    return {"python": platform.python_version(), **found}


def describe(hardware: Mapping[str, str | int]) -> str:
    """The result of `machine` in a few words."""
    return "{processor} ({target}), {cores} cores, {system}".format_map(hardware)


def _processor() -> str:
    details = Path("/proc/cpuinfo")
    model = details.exists() and re.search(r"^model name\s*: (.+)", details.read_text(), re.M)
    return model[1].strip() if model else platform.processor() or platform.machine()
