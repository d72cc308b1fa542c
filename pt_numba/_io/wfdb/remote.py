"""A database on PhysioNet, or on the mirror that wfdb is set to use.

wfdb's own requests have no time-out, and its session is shared by the whole process.
"""

import io
import posixpath
import re
import warnings
from typing import IO, Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

import requests

from ..recording import ReadError
from .folder import REMOTE_PREFIX

TIMEOUT_S = 30  # of silence from the server

_NAME = re.compile(r"\w[\w-]*(?:/\w[\w.-]*)+", re.ASCII)
_VERSION = r"\d+(?:\.\d+)+"


class RemoteFolder:
    """The folder of the record that `physionet:DATABASE[/VERSION]/RECORD` names."""

    def __init__(self, source: str) -> None:
        name = source.removeprefix(REMOTE_PREFIX).replace("\\", "/")  # as a Windows Path has it
        if not _NAME.fullmatch(name):
            raise ReadError(source, f"a remote record is written {REMOTE_PREFIX}DATABASE/RECORD")
        # wfdb takes a second to import, and does so with calls that pandas deprecates.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            from wfdb.io import download

        self._folder, record = name.rsplit("/", 1)
        self.record = record.removesuffix(".hea").removesuffix(".dat")
        self._session = requests.Session()
        database, *rest = self._folder.split("/")
        if not (rest and re.fullmatch(_VERSION, rest[0])):
            rest.insert(0, self._latest_version(download, database))
        self._url = posixpath.join(download.config.db_index_url, database, *rest)

    def where(self, name: str) -> str:
        return f"{REMOTE_PREFIX}{self._folder}/{name}"

    def open(self, name: str) -> IO[bytes]:
        url = f"{self._url}/{name}"
        if url.startswith("file:"):
            return io.BufferedReader(io.FileIO(url2pathname(urlsplit(url).path)))
        return io.BufferedReader(_RemoteFile(self._session, url), 1 << 16)

    def _latest_version(self, download: Any, database: str) -> str:
        """From PhysioNet's page of the database, or from a mirror's own listing."""
        page, pattern = download.config.db_index_url, rf'({_VERSION})/?"'
        if urlsplit(page).netloc == urlsplit(download.PN_CONTENT_URL).netloc:
            page, pattern = download.PN_CONTENT_URL, rf"Version:\s*({_VERSION})"
        try:
            listing = _ask(self._session, "GET", posixpath.join(page, database, "")).text
            versions: list[str] = re.findall(pattern, listing)
            return max(versions, key=lambda version: [*map(int, version.split("."))])
        except (ValueError, FileNotFoundError) as error:
            cause = f"cannot find it or its latest version; name one, as in {database}/1.0.0/RECORD"
            raise ReadError(REMOTE_PREFIX + self._folder, cause) from error


class _RemoteFile(io.RawIOBase):
    """Only the bytes that are read are fetched, unless the server knows no ranges."""

    def __init__(self, session: requests.Session, url: str) -> None:
        self._session, self._url, self._position = session, url, 0
        self._whole: bytes | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            size = _ask(self._session, "HEAD", self._url).headers.get("Content-Length", "")
            if not size.isdecimal():
                raise OSError(f"the server does not tell the size of {self._url}")
            offset += int(size)
        self._position = offset + (self._position if whence == io.SEEK_CUR else 0)
        return self._position

    def readinto(self, buffer: Any) -> int:
        start, stop, data = self._position, self._position + len(buffer), b""
        if self._whole is None:
            answer = _ask(self._session, "GET", self._url, Range=f"bytes={start}-{stop - 1}")
            if answer.status_code == requests.codes.partial_content:
                data = answer.content[: len(buffer)]
            elif answer.ok:
                self._whole = answer.content
        data = self._whole[start:stop] if self._whole else data
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


def _ask(session: requests.Session, method: str, url: str, **headers: str) -> requests.Response:
    headers["Accept-Encoding"] = "identity"  # or sizes and ranges would count packed bytes
    answer = session.request(method, url, headers=headers, timeout=TIMEOUT_S)
    if not answer.ok and answer.status_code != requests.codes.range_not_satisfiable:
        failure = FileNotFoundError if answer.status_code == requests.codes.not_found else OSError
        raise failure(f"{answer.status_code} {answer.reason} for {url}")
    return answer
