"""What surrounds compiling: one line to the user, and one process at a time."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from numba.core import event

_LOADING_S = 0.5  # a longer wait for the lock means that another process is compiling


class _Notice(event.Listener):  # type: ignore[misc]
    """Numba calls this only if its cache has nothing for the kernel."""

    given = False
    lasting = True

    def on_start(self, _: Any) -> None:
        if not self.given and sys.stderr:
            why = (
                "they are then cached" if self.lasting else "no folder to cache them in is writable"
            )
            print(
                f"pt_numba: compiling its kernels, which can take a minute; {why}",
                file=sys.stderr,
                flush=True,
            )
        self.given = True

    def on_end(self, _: Any) -> None:
        """Nothing more to say."""


_notice = _Notice()


@contextmanager
def first_call(jitted: Any) -> Iterator[None]:
    """Of several processes that lack a kernel, one compiles it, and the others then load it."""
    folder = jitted.stats.cache_path
    _notice.lasting = folder is not None
    with ExitStack() as stack:
        if folder and not any(Path(folder).glob(f"*.{jitted.__qualname__}-*.nbc")):
            from filelock import FileLock  # slow to import, and seldom needed

            start = time.monotonic()
            with suppress(OSError, NotImplementedError):  # a file system without locks
                stack.enter_context(FileLock(Path(folder, "compiling.lock")))
            _notice.given |= time.monotonic() - start > _LOADING_S
        with event.install_listener("numba:compile", _notice):
            yield
