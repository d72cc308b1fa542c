"""Listening, on the loopback address alone."""

import os
import secrets
import socket

import uvicorn

from .._analysis.memory import share_freed_memory
from .app import make_app
from .library import Library

_HOST = "127.0.0.1"


class Server:
    """It holds its port from the start, so the address can be opened before `run` is called."""

    def __init__(self, library: Library, port: int = 0) -> None:
        share_freed_memory(2 << 20)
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
