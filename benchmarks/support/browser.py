"""The viewer in a headless Chromium, for its benchmark, its tests and the manual's pictures."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Page

LAPTOP = {"width": 1366, "height": 660}  # what a browser leaves of 1366 x 768
_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


def find_chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium() -> Iterator["Browser"]:
    from playwright.sync_api import sync_playwright

    if not (program := find_chromium()):
        raise RuntimeError("chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def viewing(*arguments: Any) -> Iterator[tuple[str, subprocess.Popen[str]]]:
    """The address and the process of `pt-numba view`, which is killed afterwards."""
    command = [sys.executable, "-m", "pt_numba", "view", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            if not (address := process.stdout.readline().strip()):
                raise RuntimeError("pt-numba view ended without an address")
            yield address, process
        finally:
            process.kill()


def settle(page: "Page") -> None:
    """Wait until the page is drawn, every edit is saved, and the figures have followed."""
    page.wait_for_selector("main > :not(.message)")
    page.wait_for_selector("[aria-busy=true]", state="detached", strict=False)
