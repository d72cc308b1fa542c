"""What a kernel's machine code depends on: its file, all that this imports, and the compiler's."""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# Kernels take nothing from other parts but the types of their parameters, which are named apart.
_WATCHED = ("_kernels", "_jit")
_IMPORT = re.compile(rb"\n *from (\.+|pt_numba\.)([\w.]*) import (\([^)]*|.*)")


@cache
def _read(file: Path) -> tuple[bytes, list[Path]]:
    """A file's digest, and the watched files that it imports, or imports from."""
    source, files = file.read_bytes(), []
    for start, module, names in _IMPORT.findall(b"\n" + source):
        base = file.parents[len(start) - 1] if start.startswith(b".") else _PACKAGE
        files += _files(base, module.decode(), names.decode())
    return hashlib.sha256(source).digest(), files


def _files(base: Path, module: str, names: str) -> list[Path]:
    file, is_package = _module_file(base, module)
    if file is None:
        return []
    members = [
        _module_file(file.parent, name)[0] for name in re.findall(r"\w+", names) * is_package
    ]
    return [file, *filter(None, members)]


@cache
def _module_file(base: Path, module: str) -> tuple[Path | None, bool]:
    """A watched module's file, and whether it is a package."""
    path = base.joinpath(*module.split("."))
    file = path / "__init__.py" if (is_package := path.is_dir()) else path.with_suffix(".py")
    watched = any(file.is_relative_to(_PACKAGE / part) for part in _WATCHED) and file.is_file()
    return file if watched else None, is_package


@cache
def fingerprint(file: str) -> bytes:
    """A digest of a file and of all that it imports, so that an edit recompiles no other kernel."""
    files = [Path(file)]
    known = set(files)
    for found in files:
        files += [path for path in dict.fromkeys(_read(found)[1]) if path not in known]
        known.update(_read(found)[1])
    return hashlib.sha256(b"".join(_read(path)[0] for path in files)).digest()
