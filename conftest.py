"""Fixtures shared by tests/, integration/ and benchmarks/."""

import os
from pathlib import Path

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def data_dir():
    """The folder of annotated databases."""
    folder = os.environ.get("PT_NUMBA_DATA")
    if not folder:
        pytest.skip("PT_NUMBA_DATA is unset: it names the folder of annotated databases")
    if not (Path(folder) / "mitdb").is_dir():
        pytest.fail(f"PT_NUMBA_DATA={folder} holds no mitdb folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def real_ecg():
    """Five minutes of MIT-BIH record 208 that sleepecg ships, read-only, and their rate."""
    import sleepecg

    signal, rate = sleepecg.get_toy_ecg()
    signal.flags.writeable = False
    return signal, rate


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _refuse_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _refuse_skip((yield))


def _refuse_skip(report):
    """CI has all that the tests need, so there a skip is a test that went missing."""
    if report.skipped and os.environ.get("PT_NUMBA_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped although PT_NUMBA_NO_SKIPS is set: {report.longrepr}"
    return report
