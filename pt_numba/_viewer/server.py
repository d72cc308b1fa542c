"""Listening, on the loopback address alone."""

import ctypes
import os
import secrets
import socket
import sys

import uvicorn

from .app import make_app
from .library import Library

_HOST = "127.0.0.1"
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


class Server:
    """It holds its port from the start, so the address can be opened before `run` is called."""

    def __init__(self, library: Library, port: int = 0) -> None:
        _share_freed_memory()
        # asyncio turns Nagle's delay off only for a socket that names its protocol.
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
        try:
            if os.name == "posix":  # for a restart. On Windows it would let others take the port
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._socket.bind((_HOST, port))
            self._socket.listen()
        except OSError as error:
            self._socket.close()
            raise OSError(f"port {port}: {error.strerror}; choose another --port") from error
        token = secrets.token_hex(16)
        self.address = f"http://{_HOST}:{self._socket.getsockname()[1]}/{token}/"
        config = uvicorn.Config(
            make_app(library, token),
            loop="asyncio",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Until Ctrl-C, or `stop` from another thread."""
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True

    def close(self) -> None:
        """Give up the port of a server that will not be run."""
        self._socket.close()


def _share_freed_memory() -> None:
    """glibc keeps what a thread has freed for that thread, and any of ours may work on a week.

    It also moves a week's arrays into the heap, where the gaps between them grow with every edit.
    """
    if sys.platform == "linux" and (option := getattr(ctypes.CDLL(None), "mallopt", None)):
        option(_M_ARENA_MAX, 1)
        option(_M_MMAP_THRESHOLD, 2 << 20)
        option(_M_TRIM_THRESHOLD, 16 << 20)
