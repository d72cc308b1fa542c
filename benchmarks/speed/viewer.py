"""How quick `pt-numba view` is in Chromium, and its memory: python -m benchmarks.speed.viewer

The day is both leads of the 48 MIT-BIH records end to end, under PT_NUMBA_DATA. The week and the
CSV file hold three simulated leads. The figures go into docs/viewer.md.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.long_files import HOUR_S, LEADS, RATE, STEPS_PER_MV, simulated_leads, write_edf
from benchmarks.speed.machine import describe, machine
from benchmarks.support import command
from benchmarks.support.browser import LAPTOP, chromium, settle, viewing
from benchmarks.support.markdown import fill, table
from benchmarks.whole_command import write_day

PAGE = Path(__file__).resolve().parents[2] / "docs" / "viewer.md"
_STARTS, _TRIES = 3, 15

# The page's own clock runs from a key until a selector matches, and then to the next frame.
_TIMED = """async ([target, key, selectors]) => {
  const start = performance.now();
  document.querySelector(target).dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  await null;
  const times = [];
  for (const selector of selectors) {
    while (!document.querySelector(selector)) await new Promise((wake) => setTimeout(wake));
    await new Promise(requestAnimationFrame);
    times.push((performance.now() - start) / 1000);
  }
  return times;
}"""
_DRAWN = ".paper[aria-busy=false]"


def _write_csv(folder: Path, block: np.ndarray, seconds: int) -> Path:
    rows = [",".join(f"{x:g}" for x in row) for row in (block / STEPS_PER_MV).tolist()]
    with (path := folder / "table.csv").open("w") as file:
        file.write(f"time_s,{','.join(f'ECG {lead} (mV)' for lead in LEADS)}\n")
        file.writelines(f"{n / RATE:.4f},{rows[n % len(rows)]}\n" for n in range(seconds * RATE))
    return path


def _jumps(page, duration_s: float) -> list[float]:
    times = []
    for at_s in np.random.default_rng(0).uniform(0, duration_s, _TRIES):
        page.get_by_label("Go to a time").fill(f"{at_s:.0f}")
        times += page.evaluate(_TIMED, ["header input", "Enter", [_DRAWN]])
        page.wait_for_timeout(100)
    return times


def _edits(page) -> list[list[float]]:
    """Until each is on the screen, and until its figures are."""
    times = []
    page.keyboard.press("ArrowRight")
    page.keyboard.press("d")  # from now on the table of beats is a copy, as after real work
    for _ in range(_TRIES):
        page.keyboard.press("ArrowRight")
        settle(page)
        before = page.locator(".paper").get_attribute("data-labels")
        label = "s" if page.locator(".selection .words").inner_text()[0] == "V" else "v"
        shown = f".paper:not([data-labels='{before}'])"
        times.append(page.evaluate(_TIMED, ["body", label, [shown, "main[aria-busy=false]"]]))
    return times


def _peak_mb(process: subprocess.Popen[str]) -> float:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


def _measure(browser, path: Path, duration_s: float) -> dict[str, list[float]]:
    out, starts = path.with_name(f"{path.name}-results"), []
    with viewing(path, "--out", out):  # which analyses it
        pass
    for number in range(_STARTS):
        page = browser.new_page(viewport=LAPTOP)
        start = time.perf_counter()
        with viewing(path, "--out", out) as (address, process):
            page.goto(f"{address}#view=ecg", wait_until="commit")
            page.wait_for_function(f"() => document.querySelector('{_DRAWN}')")
            starts.append(time.perf_counter() - start)
            if number == _STARTS - 1:
                settle(page)
                jumps, edits = _jumps(page, duration_s), np.array(_edits(page))
                for key in "2513":
                    page.keyboard.press(key)
                    settle(page)
                page.keyboard.press("Shift+Q")  # a preview holds two sets of figures
                page.wait_for_selector("dialog")
                peak_mb = _peak_mb(process)
        page.close()
    return {
        "From the command to the first ECG, s": starts,
        "A jump, s": jumps,
        "An edit on the screen, s": edits[:, 0].tolist(),
        "Its figures, s": edits[:, 1].tolist(),
        "The server's peak memory, MB": [peak_mb],
    }


def _cell(values: list[float]) -> str:
    return f"{values[0]:.0f}" if len(values) == 1 else f"{median(values):.2f} ({max(values):.2f})"


def _run(days: float, csv_hours: float, out: Path) -> int:
    if sys.platform != "linux":
        raise RuntimeError("reading the server's memory needs Linux")
    block, _ = simulated_leads(HOUR_S)
    week_s, csv_s = round(days * 86_400), round(csv_hours * HOUR_S)
    cases = {
        "A day, 2 leads, WFDB": (write_day, 86_400),
        f"{days:g} days, 3 leads, EDF": (lambda own: write_edf(own, block, week_s), week_s),
        f"{csv_hours:g} h, 3 leads, CSV": (lambda own: _write_csv(own, block, csv_s), csv_s),
    }
    columns = []
    with chromium() as browser:
        for name, (write, duration_s) in cases.items():
            with tempfile.TemporaryDirectory() as folder:
                columns.append(_measure(browser, write(Path(folder)), duration_s))
            command.tell(f"{name}: {', '.join(map(_cell, columns[-1].values()))}")
        where = f"On {describe(machine())}, with headless Chromium {browser.version}."
    rows = [[name, *(_cell(column[name]) for column in columns)] for name in columns[0]]
    figures = f"{table(('Median (longest)', *cases), rows)}\n\n{where}"
    print(figures)
    out.write_text(fill(PAGE.read_text(encoding="utf-8"), {"viewer": figures}), encoding="utf-8")
    return 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, default=7, help="of the EDF file (default: 7)")
    parser.add_argument("--csv-hours", type=float, default=24, help="default: 24")
    parser.add_argument("--out", type=Path, default=PAGE, help="write the page here instead")
    command.run(parser, _run)


if __name__ == "__main__":
    main()
