"""Imports run one way, those inside functions and those for type checking too."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# A part may use only those before it. docs/architecture.md has the same order.
ORDER = [
    *("_version", "_wording", "_data", "_jit", "_kernels", "_detect", "_review"),
    *(
        "_rhythm",
        "_edits",
        "_waves",
        "_plots",
        "_beats",
        "_api",
        "_scoring",
        "_simulation",
        "classic",
        "_io",
        "_outputs",
        "_report",
        "_stages",
    ),
    *("_analysis", "_neurokit", "_viewer", "_cli", "_old_pickles", "__init__", "__main__"),
]
MAY_USE = {
    "pt_numba": set(),
    "groundtruth": {"pt_numba"},
    "benchmarks": {"pt_numba", "groundtruth"},
    "training": {"pt_numba", "groundtruth"},
    "integration": {"pt_numba", "groundtruth", "tests"},
}


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def modules(folder):
    return {name_of(path): path for path in (ROOT / folder).rglob("*.py")}


def imported(path):
    """The dotted names that a file imports, each down to the name taken from the module."""
    package = name_of(path).split(".")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = [*package[: -node.level], *filter(None, [node.module])]
            yield from (".".join([*base, alias.name]) for alias in node.names)


@pytest.fixture(scope="module")
def graph():
    files = modules("pt_numba")

    def file_of(name):
        found = [option for option in (name, f"{name}.__init__") if option in files]
        return found[0] if found else file_of(name.rpartition(".")[0])

    return {
        name: {file_of(target) for target in imported(path) if target.startswith("pt_numba")}
        for name, path in files.items()
    }


def rank(module):
    parts = [part for part in ORDER if f"{module}.".startswith(f"pt_numba.{part}.")]
    return ORDER.index(max(parts, key=len))


def test_no_part_uses_a_later_one(graph):
    assert [(a, b) for a in graph for b in graph[a] if rank(b) > rank(a)] == []


def test_no_modules_import_one_another_in_a_circle(graph):
    assert set(TopologicalSorter(graph).static_order()) == graph.keys()  # raises on a circle


@pytest.mark.parametrize("folder", MAY_USE)
def test_the_top_folders_keep_to_what_they_may_use(folder):
    used = {name.split(".")[0] for path in modules(folder).values() for name in imported(path)}
    assert used & {"tests", *MAY_USE} <= {folder, *MAY_USE[folder]}


@pytest.mark.parametrize(("folder", "most"), [("pt_numba", 8), ("benchmarks", 10)])
def test_few_modules_lie_loose(folder, most):
    assert len(list((ROOT / folder).glob("*.py"))) <= most


def test_kernels_take_only_types_from_files_whose_edits_do_not_recompile_them(graph):
    compiled = ("pt_numba._kernels", "pt_numba._jit")
    outside = {
        (user, used)
        for user in graph
        for used in graph[user]
        if user.startswith(compiled[0])
        and not used.startswith((*compiled, "pt_numba._data.arrays"))
    }
    assert outside == {("pt_numba._kernels.plan", "pt_numba._data.constants")}  # their names
