"""Reading from git. Nothing here writes to a repository, its index or its working tree."""

import io
import subprocess
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROBES = "probes"


def git(repository: Path, *arguments: str) -> bytes:
    """The output of a git command. Its complaint becomes a ValueError."""
    done = subprocess.run(["git", "-C", repository, *arguments], capture_output=True, check=False)
    if done.returncode:
        raise ValueError(f"git {arguments[0]}: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def resolve(revision: str, repository: Path = ROOT) -> str:
    """The hash of the commit that a revision names."""
    git(repository, "rev-parse", "--git-dir")  # so that no repository is not a bad revision
    try:
        found = git(repository, "rev-parse", "--verify", "--end-of-options", revision)
        commit = git(repository, "rev-parse", "--verify", f"{found.decode().strip()}^{{commit}}")
    except ValueError:
        raise ValueError(
            f"{revision!r} names no commit of this repository: give a branch, a tag, a hash or "
            "an expression such as HEAD~3"
        ) from None
    return commit.decode().strip()


def export_package(revision: str, folder: Path, repository: Path = ROOT) -> None:
    """Write a revision's pt_numba/ into a folder, and the probes that know its private names."""
    commit = resolve(revision, repository)
    if not git(repository, "ls-tree", commit, "pt_numba/__init__.py"):
        raise ValueError(f"{revision!r} holds no pt_numba package")
    archive = git(repository, "archive", "--format=zip", commit, "pt_numba")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    (folder / PROBES).mkdir()
    for name in ("stages.py", "candidates.py", "steps.py"):
        if git(repository, "ls-tree", commit, path := f"benchmarks/speed/{name}"):
            (folder / PROBES / name).write_bytes(git(repository, "show", f"{commit}:{path}"))
