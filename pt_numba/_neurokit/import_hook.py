"""Run a function after a module is imported or reloaded, without importing it."""

import sys
from collections.abc import Callable, Collection, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class _Loader:
    """Stands in for a module's loader until the module runs."""

    def __init__(self, loader: Any, callback: Callable[[], None]) -> None:
        self._loader = loader
        self._callback = callback

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_loader"), name)

    def exec_module(self, module: ModuleType) -> None:
        # Readers of resources and of source code expect the real loader on the module.
        module.__loader__ = self._loader
        if module.__spec__ is not None:
            module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        self._callback()


class _Finder:
    def __init__(self, names: Collection[str], callback: Callable[[], None]) -> None:
        self.names = names
        self.callback = callback

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self.names:
            return None
        for finder in list(sys.meta_path):
            if _is_ours(finder) or not hasattr(finder, "find_spec"):
                continue
            spec = finder.find_spec(name, path, target)
            if spec is not None:
                if hasattr(spec.loader, "exec_module"):
                    loader: Any = _Loader(spec.loader, self.callback)
                    spec.loader = loader
                return spec
        return None


def _is_ours(finder: object) -> bool:
    # Not isinstance: reloading this module makes a new class.
    return type(finder).__module__ == __name__


def watch(names: Collection[str], callback: Callable[[], None]) -> None:
    """Call `callback` each time one of the modules has run. Replaces any earlier watch."""
    for at, finder in enumerate(sys.meta_path):
        if _is_ours(finder):
            sys.meta_path[at] = _Finder(names, callback)
            return
    sys.meta_path.insert(0, _Finder(names, callback))


def is_watching() -> bool:
    return any(_is_ours(finder) for finder in sys.meta_path)


def unwatch() -> None:
    # A new list, because an import in another thread may be walking the old one.
    sys.meta_path = [finder for finder in sys.meta_path if not _is_ours(finder)]
