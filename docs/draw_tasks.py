"""Redraw the pictures of the manual's tasks from the simulated day: python -m docs.draw_tasks"""

import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from PIL import Image

import pt_numba
from docs.pictures import of_figure, of_report, save
from pt_numba._cli.demo import examine_demo, simulate_demo
from pt_numba._plots.style import RATE as COLOUR
from pt_numba._simulation import _VENTRICULAR, _add_beats

RATE = 360
DOTS_PER_INCH = 90
GAP = 16  # pixels between two figures
MISLABELLED_S = 24264.0  # the beat that docs/corrections.md relabels


def stacked(figures) -> Image.Image:
    parts = [of_figure(figure, DOTS_PER_INCH) for figure in figures]
    size = max(part.width for part in parts), sum(part.height + GAP for part in parts) - GAP
    picture, top = Image.new("RGB", size, "white"), 0
    for part in parts:
        picture.paste(part, (0, top))
        top += part.height + GAP
    return picture


def without_beats(ecg, peaks, first: int, count: int):
    """Put a baseline in place of `count` beats, and return a view of it."""
    part = ecg[peaks[first] - RATE // 4 : peaks[first + count] - RATE // 4]
    noise = 0.015 * np.random.default_rng(0).standard_normal(len(part))
    part[:] = np.linspace(part[0], part[-1], len(part)) + noise
    return part


def draw_findings(ecg, peaks) -> None:
    """The simulated heart has neither pauses nor VT, so one of each is added."""
    ecg = ecg.copy()
    without_beats(ecg, peaks, 45_000, 2)
    run = without_beats(ecg, peaks, 9_000, 4)
    times = 0.1 + 0.37 * np.arange(6)
    _add_beats(run, RATE, times, np.full(len(times), _VENTRICULAR), np.random.default_rng(0))
    (page,) = of_report(examine_demo(ecg), [1], 110)
    save(page.crop((45, 45, page.width - 45, round(0.467 * page.height))), "findings.png")


def draw_correction(ecg) -> None:
    with tempfile.TemporaryDirectory() as folder:
        edits = Path(folder, "edits.csv")
        edits.write_text(f"action,start_s,stop_s,value\nlabel,{MISLABELLED_S},,S\n")
        figures = []
        for title, given in (("Before the edit", False), ("After the edit", edits)):
            beats = pt_numba.analyze(ecg, sampling_rate=RATE, edits=given).beats
            figures.append(beats.plot(ecg, start_s=MISLABELLED_S - 5))
            figures[-1].suptitle(title, fontweight="bold")
    save(stacked(figures), "corrections.png")


def draw_epochs(beats) -> None:
    epochs = pd.DataFrame(beats.rhythm().epochs(1800))
    edges_h = np.append(epochs["start_s"], beats.length / RATE) / 3600
    columns = {"mean_hr": "mean_hr, bpm", "rmssd_ms": "rmssd_ms", "af_fraction": "af_fraction"}
    figure, panels = plt.subplots(3, sharex=True, figsize=(9, 4.2), layout="constrained")
    for panel, (column, label) in zip(panels, columns.items(), strict=True):
        panel.stairs(epochs[column], edges_h, baseline=None, color=COLOUR, linewidth=1.5)
        panel.set_ylabel(label)
        panel.spines[["top", "right"]].set_visible(False)
    panels[-1].set(xlabel="Hours from the start", xlim=(0, 24), xticks=range(0, 25, 3))
    figure.align_ylabels()
    save(stacked([figure]), "epochs.png", 32)


def main() -> None:
    ecg, peaks = simulate_demo(24)
    beats = pt_numba.review(ecg, pt_numba.detect(ecg, RATE))
    draw_findings(ecg, peaks)
    draw_correction(ecg)
    draw_epochs(beats)
    save(stacked([beats.plot(), beats.plot(ecg, start_s=60, duration_s=10)]), "notebook.png")


if __name__ == "__main__":
    main()
