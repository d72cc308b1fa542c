"""An edit gives a new name to the kernels that it reaches, and to no others."""

import importlib.util
import shutil
from pathlib import Path

import pytest

import pt_numba

KERNELS = {"front_end.py", "holter/rules.py", "paper.py", "location.py", "fusion.py"}


def fingerprints(folder):
    spec = importlib.util.spec_from_file_location("sources", folder.parent / "_jit/sources.py")
    spec.loader.exec_module(sources := importlib.util.module_from_spec(spec))
    return {name: sources.fingerprint(str(folder / name)) for name in KERNELS}


@pytest.mark.parametrize(
    ("edited", "reached"),
    [
        ("fusion.py", {"fusion.py"}),
        ("glitches.py", {"front_end.py"}),
        ("network/running.py", {"holter/rules.py"}),
        ("../_data/constants.py", set()),
        ("candidates.py", {"holter/rules.py", "paper.py"}),
        ("../_jit/compiler/subroutine.py", KERNELS),
    ],
)
def test_only_what_an_edit_reaches_is_compiled_again(tmp_path, edited, reached):
    source, ignore = Path(pt_numba.__file__).parent, shutil.ignore_patterns("__pycache__")
    folder = shutil.copytree(source, tmp_path / "pt_numba", ignore=ignore) / "_kernels"
    before = fingerprints(folder)
    with (folder / edited).open("a") as file:
        file.write("EDITED = True\n")
    assert {name for name, now in fingerprints(folder).items() if now != before[name]} == reached
