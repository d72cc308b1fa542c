"""What the speed commands share: progress on standard error, and one line for a failure."""

import argparse
import sys
from collections.abc import Callable
from subprocess import CalledProcessError
from typing import NoReturn


def tell(text: str) -> None:
    """Report progress apart from the results."""
    print(text, file=sys.stderr, flush=True)


def run(parser: argparse.ArgumentParser, work: Callable[..., int]) -> NoReturn:
    """Exit with the status that `work` returns for the arguments, or with 2 on an error."""
    arguments = parser.parse_args()
    try:
        sys.exit(work(**vars(arguments)))
    except (ImportError, OSError, RuntimeError, ValueError, CalledProcessError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
