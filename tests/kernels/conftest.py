import pytest

from pt_numba._jit.declarations import Helper
from tests.kernels.compiled import call_helper


@pytest.fixture(autouse=True)
def _helpers_can_be_called(monkeypatch):
    monkeypatch.setattr(Helper, "__call__", call_helper)
