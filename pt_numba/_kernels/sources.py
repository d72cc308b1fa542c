"""What a kernel's compiled code depends on. Numba itself only watches the kernel's own file."""

import hashlib
import re
from functools import cache
from pathlib import Path

_KERNELS = Path(__file__).parent
_IMPORT = re.compile(r"^\s*from (\.+|pt_numba\.)([\w.]*) import (.*)", re.MULTILINE)


@cache
def _read(file: Path) -> tuple[bytes, list[Path]]:
    """A file's digest, and the files among the kernels that it imports, or imports from."""
    source, files = file.read_bytes(), []
    for start, module, names in _IMPORT.findall(source.decode()):
        base = file.parents[len(start) - 1] if start[0] == "." else _KERNELS.parent
        base = base.joinpath(*module.split("."))
        if base.is_dir():
            files += [base / f"{name}.py" for name in ("__init__", *re.findall(r"\w+", names))]
        files.append(base.with_suffix(".py"))
    kept = [path for path in files if path.is_relative_to(_KERNELS) and path.is_file()]
    return hashlib.sha256(source).digest(), kept


@cache
def fingerprint(file: str, options: str) -> str:
    """A digest of a file and of all that it imports, so that an edit recompiles no other kernel."""
    files = [Path(file)]
    for found in files:
        files += [path for path in dict.fromkeys(_read(found)[1]) if path not in files]
    digests = b"".join(_read(path)[0] for path in files)
    return hashlib.sha256(options.encode() + digests).hexdigest()[:12]
