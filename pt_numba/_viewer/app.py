"""The addresses of the viewer, and how errors reach the page."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from .api import POSTING, READING, Answer
from .errors import RefusedError
from .fields import Fields
from .guard import Guard
from .library import Library

_STATIC = Path(__file__).with_name("static")
# Not the system's table, since Windows may call a script plain text, which browsers refuse to run.
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
_KEPT = {"Cache-Control": "private, max-age=86400"}  # each start has other addresses
_REMEMBERED = 100


def make_app(library: Library, token: str) -> ASGIApp:
    files = {
        path.relative_to(_STATIC).as_posix(): path
        for path in _STATIC.rglob("*")
        if path.suffix in _TYPES
    }
    answered: dict[str, Answer] = {}

    async def static(request: Request) -> Response:
        if not (path := files.get(request.path_params["name"] or "index.html")):
            return _json({"error": "There is no such page."}, 404)
        return Response(path.read_bytes(), media_type=_TYPES[path.suffix], headers=_KEPT)

    async def recordings(_: Request) -> Response:
        return await run_in_threadpool(_respond, library.listing)

    async def recording(request: Request) -> Response:
        name, topic = request.path_params["name"], request.path_params["topic"]
        posted = await request.body() if request.method == "POST" else None
        handler = (READING if posted is None else POSTING).get(topic)
        if handler is None or name not in library.entries:
            return _json({"error": "The viewer was not given such a recording."}, 404)

        def answer() -> Answer:
            asked = Fields(request.query_params if posted is None else _parsed(posted))
            # An edit is sent again if its answer was lost, and must not be made twice.
            if (key := asked.text("id")) in answered:
                return answered[key]
            result = handler(library.session(name, anew=topic == "about"), asked)
            if key and topic == "edit":
                answered[key] = result
                for old in list(answered)[:-_REMEMBERED]:
                    answered.pop(old, None)
            return result

        media = "application/pdf" if topic == "report" else "application/octet-stream"
        return await run_in_threadpool(_respond, answer, media)

    routes = [
        Route("/api/recordings", recordings),
        Route("/api/recordings/{name}/{topic}", recording, methods=["GET", "POST"]),
        Route("/{name:path}", static),
    ]
    return Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token)


def _parsed(body: bytes) -> Any:
    try:
        return json.loads(body)
    except ValueError as error:
        raise RefusedError("The request is not JSON.") from error


def _respond(answer: Callable[[], Answer], media: str = "") -> Response:
    """422 says that a request is wrong, and 503 that it may succeed once a file is mended."""
    try:
        result = answer()
    except RefusedError as error:
        return _json({"error": str(error)}, 422)
    except (ValueError, OSError) as error:
        return _json({"error": str(error)}, 503)
    return Response(result, media_type=media) if isinstance(result, bytes) else _json(result)


def _json(content: Any, status: int = 200) -> Response:
    """In ASCII, since a file's name need not be valid Unicode."""
    text = json.dumps(content, allow_nan=False, separators=(",", ":"))
    return Response(text, status, media_type="application/json")
