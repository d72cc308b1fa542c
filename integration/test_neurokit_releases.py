"""The same session in each supported NeuroKit2 release, and from a wheel in a new environment.

The tests install these with pip, so they need a package index.
"""

import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import numpy as np
import pytest

import pt_numba
from pt_numba._jit.cpu import chosen_level, levels

CHECKOUT = Path(__file__).resolve().parents[1]
JOB = Path(__file__).with_name("neurokit_job.py")
# 0.2.10 calls np.trapz, which NumPy 2.4 removed, and 0.2.13 requires pandas 2.
OLD_RELEASES, OLD_LIBRARIES = ("0.2.10", "0.2.13"), ("numpy>=2,<2.4", "pandas<3")
WHEEL_RELEASE = "0.3.0"


def run(*command, cwd=None, path=()):
    env = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, path))}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip_install(*arguments, python=sys.executable):
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-compile", *arguments)


def run_job(folder, real_ecg, python=sys.executable, path=()):
    np.save(folder / "ecg.npy", real_ecg[0])
    shutil.copy(CHECKOUT / "tests" / "neurokit" / "comparisons.py", folder)
    job = shutil.copy(JOB, folder)
    return json.loads(run(python, job, "ecg.npy", str(real_ecg[1]), cwd=folder, path=path))


@pytest.fixture(scope="module")
def old_libraries(tmp_path_factory):
    folder = tmp_path_factory.mktemp("libraries")
    pip_install("--target", folder, *OLD_LIBRARIES)
    return folder


@pytest.fixture(scope="module")
def wheel_python(tmp_path_factory):
    """The interpreter of a new environment that holds the wheel and only what that asks for."""
    folder = tmp_path_factory.mktemp("wheel")
    # `build` makes the wheel from the source distribution, so this covers both.
    run(sys.executable, "-m", "build", "--outdir", folder, CHECKOUT)
    (wheel,) = folder.glob("*.whl")
    venv.create(folder / "env", symlinks=os.name != "nt")
    python = folder / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    pip_install(wheel, f"neurokit2=={WHEEL_RELEASE}", python=python)
    return python


@pytest.fixture(scope="module", params=[*OLD_RELEASES, WHEEL_RELEASE])
def session(request, tmp_path_factory, real_ecg):
    folder = tmp_path_factory.mktemp("session")
    if request.param == WHEEL_RELEASE:
        results = run_job(folder, real_ecg, request.getfixturevalue("wheel_python"))
        assert "site-packages" in Path(results["package_file"]).parts
    else:
        pip_install("--no-deps", "--target", folder / "nk", f"neurokit2=={request.param}")
        path = CHECKOUT, folder / "nk", request.getfixturevalue("old_libraries")
        results = run_job(folder, real_ecg, path=path)
    assert results["neurokit2"] == request.param
    return results


def test_every_entry_point_gives_the_peaks_of_detect(session, real_ecg):
    peaks = pt_numba.detect(*real_ecg).peaks.tolist()
    assert len(peaks) > 480
    assert session["peaks"] == session["uncorrected"] == peaks
    assert session["paper"] == pt_numba.detect(*real_ecg, rules="paper").peaks.tolist()
    # ProMAC smooths the votes, which moves close beats a little and can merge them.
    assert len(set(session["voted"]) & {p + d for p in peaks for d in (-1, 0, 1)}) > 480


def test_ecg_process_honours_our_keywords_and_delineates(session):
    assert session["processed"] == session["processed_by_steps"]
    assert session["t_waves"] > 0.9 * session["default_t_waves"] > 40


def test_hrv_is_that_of_our_peaks(session, real_ecg):
    rr = 1000 * np.diff(pt_numba.detect(*real_ecg).peaks) / real_ecg[1]
    assert session["hrv"]["HRV_MeanNN"] == pytest.approx(rr.mean())
    assert session["hrv"]["HRV_RMSSD"] == pytest.approx(np.sqrt(np.mean(np.diff(rr) ** 2)))
    assert session["hrv"]["HRV_HF"] > 0


def test_hrv_with_labels_leaves_out_ectopic_beats_and_a_gap(session):
    rr, hrv = 1000 * np.array(session["nn_with_gap"]), session["hrv_with_gap"]
    assert np.isnan(rr).sum() > 100
    assert hrv["HRV_MaxNN"] == pytest.approx(np.nanmax(rr))
    assert hrv["HRV_MeanNN"] == pytest.approx(np.nanmean(rr))
    assert hrv["HRV_RMSSD"] == pytest.approx(np.sqrt(np.nanmean(np.diff(rr) ** 2)))


def test_every_route_to_hrv_is_normal_to_normal(session):
    from_info, *others = session["rmssd_by_route"]
    assert others == pytest.approx([from_info] * 3)
    assert 0 < session["rsa"] < session["nn_range"] / 2


def test_the_default_method_is_unchanged(session):
    assert len(session["default_hooked"]) > 80
    assert session["default_hooked"] == session["default_unhooked"]


def test_the_wheel_installs_the_command(wheel_python, tmp_path):
    assert "score" in run(wheel_python.with_name("pt-numba"), "--help", cwd=tmp_path)


def test_the_wheel_has_every_kernel_for_every_level_and_needs_no_numba(wheel_python, tmp_path):
    assert "from prebuilt" in run(wheel_python, JOB.with_name("wheel_job.py"), cwd=tmp_path)


@pytest.mark.parametrize(
    "level", [level.name for level in levels()[levels().index(chosen_level()) :]]
)
def test_each_level_in_the_wheel_gives_the_same_beats(wheel_python, tmp_path, real_ecg, level):
    np.save(tmp_path / "ecg.npy", real_ecg[0])
    code = (
        f"import os; os.environ['PT_NUMBA_CPU'] = {level!r}; import numpy, pt_numba as p; "
        "ecg = numpy.load('ecg.npy'); beats = p.review(ecg, p.detect(ecg, 360)); "
        "print(*beats.peaks, *beats.labels)"
    )
    beats = pt_numba.review(real_ecg[0], pt_numba.detect(*real_ecg))
    found = run(wheel_python, "-c", code, cwd=tmp_path).split()
    assert found == [*map(str, beats.peaks), *beats.labels]
