"""Files of machine code: those built into the package, and the cache of those compiled later.

Nothing here raises. Code that cannot be read, or is not exactly what was asked for, is absent, and
code that cannot be saved is compiled again by the next process.
"""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

PREBUILT = Path(__file__).with_name("prebuilt")
_CHECKSUM_BYTES = 32


def cache_folders() -> list[Path]:
    """Where compiled code may be kept, the first choice first."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    folders = [Path(chosen, "pt_numba")] if chosen else []
    folders.append(Path(__file__).with_name("__pycache__"))
    with suppress(RuntimeError):  # a user without a home
        folders.append(_users_cache() / "pt_numba")
    return folders


def _users_cache() -> Path:
    variable, usual = {
        "win32": ("LOCALAPPDATA", "AppData/Local"),
        "darwin": ("XDG_CACHE_HOME", "Library/Caches"),
    }.get(sys.platform, ("XDG_CACHE_HOME", ".cache"))
    return Path(os.environ.get(variable) or Path.home() / usual)


def writable_folder() -> Path | None:
    """The first of the cache folders in which a file can be made."""
    import tempfile  # slow to import, and needed only to compile

    for folder in cache_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _checksum(name: str, code: bytes) -> bytes:
    """It covers the name, so that a file is worth nothing under that of another version."""
    return hashlib.sha256(name.encode() + code).digest()


def find(name: str) -> tuple[Path, bytes] | None:
    """The first sound file of this name: its folder, and the object file in it."""
    for folder in (PREBUILT, *cache_folders()):
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(name, code):
                return folder, code
    return None


def save(name: str, code: bytes, folders: list[Path]) -> bool:
    """Write into the first folder that takes the file, so that no reader sees half of it."""
    for folder in folders:
        partial = folder / f"{os.urandom(8).hex()}.partial"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(_checksum(name, code) + code)
            partial.replace(folder / name)
            return True
        except OSError:
            with suppress(OSError):
                partial.unlink()
    return False
