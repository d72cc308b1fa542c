"""Fetch a database's files over HTTP, resuming where a run stopped and checking each one."""

import hashlib
import posixpath
import re
import time
from collections.abc import Iterable
from http import HTTPStatus
from pathlib import Path

import requests

TIMEOUT_S = 30  # of silence from the server
WAITS_S = (0, 2, 10)  # before each attempt at a file

# PhysioNet puts one space before the name, and sha256sum two, or a space and a star.
_CHECKSUM_LINE = re.compile(r"([0-9a-f]{64}) [ *]?(\S.*)")


class DownloadError(Exception):
    """A set cannot be completed. The message says why."""


class NotServedError(DownloadError):
    """The server has no such file."""


class UnreachableError(DownloadError):
    """The server does not answer, or keeps breaking off."""


def sha256(path: Path) -> str:
    """The file's checksum, in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def published_checksums(
    session: requests.Session, url: str, lists: Iterable[str], scratch: Path
) -> dict[str, str]:
    """By path in the database, from the first of these lists that it has; empty if it has none."""
    for name in lists:
        # A list cannot be checked itself, so it is never resumed or kept.
        scratch.unlink(missing_ok=True)
        _part_of(scratch).unlink(missing_ok=True)
        try:
            fetch(session, f"{url}/{name}", scratch, None)
        except NotServedError:
            continue
        lines = scratch.read_text("utf-8", "replace").strip().splitlines()
        entries = [entry for line in lines if (entry := _CHECKSUM_LINE.fullmatch(line))]
        if not entries or len(entries) < len(lines):
            raise DownloadError(f"{url}/{name} is not a list of SHA-256 checksums")
        folder = posixpath.dirname(name)
        return {posixpath.normpath(posixpath.join(folder, entry[2])): entry[1] for entry in entries}
    return {}


def fetch(session: requests.Session, url: str, target: Path, checksum: str | None) -> None:
    """Make `target` hold the file. It gets that name only when it is whole."""
    if target.exists() and checksum in (None, sha256(target)):
        return
    part = _part_of(target)
    for wait_s in WAITS_S:
        time.sleep(wait_s)
        try:
            _continue(session, url, part)
        except requests.RequestException as error:
            failure: DownloadError = UnreachableError(f"cannot get {url}: {error}")
            continue
        if checksum in (None, sha256(part)):
            part.replace(target)
            return
        part.unlink()
        failure = DownloadError(f"{url} does not have its published SHA-256 checksum")
    raise failure


def _part_of(target: Path) -> Path:
    return target.with_name(f"{target.name}.part")


def _continue(session: requests.Session, url: str, part: Path) -> None:
    """Add the rest of the file to `part`."""
    have = part.stat().st_size if part.exists() else 0
    headers = {"Accept-Encoding": "identity"}  # or a range would count packed bytes
    if have:
        headers["Range"] = f"bytes={have}-"
    with session.get(url, headers=headers, stream=True, timeout=TIMEOUT_S) as answer:
        status = answer.status_code
        if have and status == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            part.unlink()  # it may be whole or too long, and only a new start can tell
            return _continue(session, url, part)
        if status == HTTPStatus.NOT_FOUND:
            raise NotServedError(f"the server has no {url}")
        if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
            raise DownloadError(f"the server refuses {url} ({status} {answer.reason})")
        answer.raise_for_status()
        # A server that knows no ranges sends the whole file again.
        with part.open("ab" if status == HTTPStatus.PARTIAL_CONTENT else "wb") as file:
            for chunk in answer.iter_content(1 << 16):
                file.write(chunk)
