"""What an installed wheel must do on any platform: find beats without loading Numba."""

import sys
from pathlib import Path

import numpy as np

import pt_numba
from pt_numba._jit import store
from pt_numba._jit.building import all_kernels
from pt_numba._jit.cpu import levels
from pt_numba._simulation import simulate

if __name__ == "__main__":
    assert "site-packages" in Path(pt_numba.__file__).parts
    for kernel in all_kernels().values():
        for level in levels():
            assert store.find(kernel.file_name(level, checked=False))[0] == store.PREBUILT
    ecg, truth = simulate(600, 360)
    leads = np.column_stack([ecg, -ecg])
    beats = pt_numba.review(leads, pt_numba.detect(leads, 360))
    assert len(beats.peaks) == len(truth)
    assert np.abs(beats.peaks - truth).max() <= 4
    assert np.isfinite(pt_numba.delineate(leads, beats)["qrs_ms"]).mean() > 0.9
    assert (Path(pt_numba.__file__).parent / "_viewer/static/views/findings.js").is_file()
    assert "numba" not in sys.modules
    print(f"{len(beats.peaks)} beats, from prebuilt kernels")
