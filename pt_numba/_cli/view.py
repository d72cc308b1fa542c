"""`pt-numba view`: the address on standard output, all else on standard error."""

import os
import sys
import threading
import webbrowser
from argparse import Namespace
from contextlib import suppress

from .._viewer.catalogue import find_entries
from .._viewer.library import Library
from .._viewer.server import Server
from .messages import tell


def run(arguments: Namespace) -> int:
    """Serve until Ctrl-C. A lone recording is opened first, so that its errors end the command."""
    entries = find_entries(arguments.path, arguments.out, tell)
    if not entries:
        return 1
    library = Library(entries, tell)
    server = Server(library, arguments.port)
    try:
        for notice in library.session(entries[0].name).notices if len(entries) == 1 else ():
            tell(notice)
    except BaseException:
        server.close()
        raise
    print(server.address, flush=True)
    tell(f"edits are saved in {entries[0].folder} as you make them; Ctrl-C ends the viewer")
    if arguments.browser:
        threading.Thread(target=_open_browser, args=(server.address,), daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()
    return 0


def _open_browser(address: str) -> None:
    """Without a screen, Python would start a text browser in this terminal."""
    has_screen = sys.platform in ("darwin", "win32") or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    )
    if not (has_screen and webbrowser.open(address)):
        tell("no browser was opened: paste the address into one, through an SSH tunnel if need be")
