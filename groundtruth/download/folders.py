"""Build a set's folder out of sight, and give it its name only when it is whole."""

import posixpath
import shutil
from collections.abc import Sequence
from pathlib import Path

import requests
from tqdm import tqdm

from .catalogue import Served
from .fingerprints import MEASURED, REWRITTEN, fingerprint
from .transfer import DownloadError, fetch, published_checksums

UNFINISHED = ".download"  # beside the sets, so that a finished one is moved in one step


def download(name: str, served: Served, root: Path, address: str) -> None:
    """Make `root / name`. What a failed or interrupted run has fetched is used by the next."""
    work, url = root / UNFINISHED / name, f"{address.rstrip('/')}/{served.database}"
    originals, built = work / "originals", work / "built"
    originals.mkdir(parents=True, exist_ok=True)
    with requests.Session() as session:
        checksums = published_checksums(session, url, served.checksum_lists, work / "checksums")
        unlisted = [path for path in served.originals if path not in checksums]
        if unlisted and name not in MEASURED:
            raise DownloadError(f"{url} publishes no checksum for {unlisted[0]}")
        for path in tqdm(served.originals, name, unit=" files", leave=False, disable=None):
            target = originals / posixpath.basename(path)
            fetch(session, f"{url}/{path}", target, checksums.get(path))
    shutil.rmtree(built, ignore_errors=True)
    built.mkdir()
    try:
        served.convert(originals, built, served.files)
    except (ValueError, IndexError) as error:  # what wfdb raises for a file that is no record
        raise DownloadError(f"cannot convert the files in {originals}: {error}") from error
    if unlisted and fingerprint(built, served.files) != MEASURED[name]:
        raise DownloadError(
            f"{url} publishes no checksum for {unlisted[0]}, and the result is not the data that"
            f" the manual was measured on. It is left in {built}; delete {work} to start again"
        )
    built.rename(root / name)
    shutil.rmtree(work)


def describe(folder: Path, files: Sequence[str]) -> str:
    """How a set's folder compares with the one that was measured. Raises if it lacks a file."""
    if missing := [name for name in files if not (folder / name).is_file()]:
        raise DownloadError(
            f"{folder} lacks {len(missing)} of its {len(files)} files, such as {missing[0]}."
            " Complete it, or move it away and run this again"
        )
    if folder.name in REWRITTEN:
        return f"complete; {REWRITTEN[folder.name]}"
    if fingerprint(folder, files) == MEASURED[folder.name]:
        return "complete, and the same data as in the manual"
    return "complete, but NOT the same data as in the manual, so figures may differ"
