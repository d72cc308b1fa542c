"""Redraw docs/stages.png from simulated ECG: python -m docs.draw_stages"""

import numpy as np

import pt_numba
from docs.pictures import of_figure, save
from pt_numba._simulation import simulate

RATE = 360
DOTS_PER_INCH = 85


def main() -> None:
    ecg, beats = simulate(60, RATE, seed=0)
    # Two beats are shrunk: one that the network still finds, and one that is lost.
    first = beats.searchsorted(21.5 * RATE)
    for beat, size in ((beats[first], 0.3), (beats[first + 3], 0.04)):
        wave = ecg[beat - 30 : beat + 30]
        wave[:] = wave[0] + size * (wave - wave[0])
    ecg += 0.06 * np.random.default_rng(0).standard_normal(len(ecg))
    figure = pt_numba.stages(ecg, RATE, start_s=20, duration_s=8, reference=beats).plot()
    save(of_figure(figure, DOTS_PER_INCH), "stages.png")


if __name__ == "__main__":
    main()
