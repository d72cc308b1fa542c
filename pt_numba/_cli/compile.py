"""`pt-numba compile`: compile whichever kernels are missing, so that no later process waits."""

from argparse import Namespace

from .._jit import store
from .._jit.building import all_kernels, build
from .._jit.cpu import chosen_level
from .._jit.kernel import announce, checks_bounds


def run(_: Namespace) -> None:
    """Fill the cache, and say where the kernels are."""
    level, checked = chosen_level(), checks_bounds()
    files = {name: kernel.file_name(level, checked) for name, kernel in all_kernels().items()}
    if missing := [name for name, file in files.items() if not store.find(file)]:
        if store.writable_folder() is None:
            raise OSError("no folder for compiled kernels is writable: name one in NUMBA_CACHE_DIR")
        announce(lasting=True)
        build(missing, [level], checked, store.cache_folders())
    folders = {str(found[0]): None for file in files.values() if (found := store.find(file))}
    where = " and ".join(folders)
    print(f"The kernels for this CPU ({level.name}) are compiled, and cached under {where}")
