"""Download the annotated sets that PhysioNet serves, and say where the others come from."""

import argparse
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from filelock import FileLock, Timeout

from .catalogue import ELSEWHERE, SERVED
from .folders import UNFINISHED, describe, download
from .transfer import DownloadError, UnreachableError

PHYSIONET = "https://physionet.org/files"
_PROGRAM = "python -m groundtruth.download"


def main(words: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    arguments = _parse(words)
    root = Path(arguments.to).expanduser().absolute()
    try:
        (root / UNFINISHED).mkdir(parents=True, exist_ok=True)
        with FileLock(root / UNFINISHED / "lock", timeout=0):
            failed = _provide_all(arguments.sets or [*SERVED, *ELSEWHERE], root, arguments.address)
    except Timeout:
        return _stop(f"another download into {root} is running")
    except UnreachableError as error:
        return _stop(f"{error}\nCheck the connection, then run the same command to resume.")
    except OSError as error:
        return _stop(f"cannot write in {root}: {error}")
    except KeyboardInterrupt:
        return _stop("interrupted. Run the same command to resume.", status=130)
    return _stop(f"not complete: {', '.join(failed)}") if failed else 0


def _parse(words: Sequence[str] | None) -> argparse.Namespace:
    known = [*SERVED, *ELSEWHERE]
    parser = argparse.ArgumentParser(prog=_PROGRAM, description=__doc__)
    parser.add_argument(
        "sets", nargs="*", metavar="SET", help=f"any of {', '.join(known)} (default: all)"
    )
    parser.add_argument(
        "--to",
        default=os.environ.get("PT_NUMBA_DATA"),
        metavar="FOLDER",
        help="where the sets go (default: PT_NUMBA_DATA)",
    )
    parser.add_argument(
        "--address",
        default=PHYSIONET,
        metavar="URL",
        help="a mirror with PhysioNet's layout (default: %(default)s)",
    )
    arguments = parser.parse_args(words)
    if unknown := [name for name in arguments.sets if name not in known]:
        parser.error(f"no set is named {unknown[0]!r}; choose from {', '.join(known)}")
    if not arguments.to:
        parser.error("set PT_NUMBA_DATA, or pass --to, to name the folder for the sets")
    if not arguments.address.startswith(("http://", "https://")):
        parser.error(f"--address must start with http:// or https://, got {arguments.address!r}")
    return arguments


def _provide_all(names: Iterable[str], root: Path, address: str) -> list[str]:
    """Returns those that failed. One database's fault does not hold up the others."""
    failed = []
    for name in names:
        try:
            print(f"{name}: {_provide(name, root, address)}", flush=True)
        except UnreachableError:
            raise
        except DownloadError as error:
            print(f"{name}: {error}", file=sys.stderr)
            failed.append(name)
    return failed


def _provide(name: str, root: Path, address: str) -> str:
    folder = root / name
    if name in SERVED:
        if not folder.exists():
            download(name, SERVED[name], root, address)
        return describe(folder, SERVED[name].files)
    other = ELSEWHERE[name]
    if folder.exists():
        return describe(folder, other.files)
    return (
        f"to be fetched by hand, from {other.source}. It needs {len(other.files)} files, such as"
        f" {other.files[0]}; groundtruth/download/records.py names the records"
    )


def _stop(message: str, status: int = 1) -> int:
    print(f"{_PROGRAM}: {message}", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
