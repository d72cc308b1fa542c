"""Compiles the kernels into the wheel, for each level of this architecture."""

import os
import subprocess
import sys
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags


class KernelsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # its kernels are about to change, and compile on first use
            return
        self._folder = TemporaryDirectory()
        # Whatever the builder has set for Numba must not end up in the code of every user.
        variables = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
        command = [sys.executable, "-m", "pt_numba._jit.building", self._folder.name]
        variables["PYTHONDONTWRITEBYTECODE"] = "1"
        subprocess.run(command, cwd=self.root, env=variables, check=True)
        build_data["force_include"][self._folder.name] = "pt_numba/_jit/prebuilt"
        # The code uses only Python's stable ABI. An index refuses a bare `linux_` tag.
        platform = min(platform_tags(), key=lambda tag: tag.startswith("linux_"))
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            self._folder.cleanup()
