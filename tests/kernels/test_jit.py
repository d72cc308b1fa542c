import numba
import numpy as np
import pytest
from numba.core.registry import cpu_target

from pt_numba._kernels import jit


@jit.helper
def first_of(values):
    return values[0]


def doubled(values):
    return 2 * first_of(values)


def rename_the_option(monkeypatch):
    owner = next(base for base in cpu_target.options.__mro__ if "_nrt" in vars(base))
    monkeypatch.delattr(owner, "_nrt")


def refuse_it_at_once(monkeypatch):
    njit = numba.njit
    monkeypatch.setattr(
        numba, "njit", lambda **given: njit(**given) if "_nrt" not in given else {}[0]
    )


@pytest.mark.parametrize("change", [rename_the_option, refuse_it_at_once])
def test_kernels_compile_without_numbas_private_option(monkeypatch, tmp_path, change):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(jit._Helper, "as_subroutines", True)
    change(monkeypatch)
    kernel = jit.kernel(doubled)
    assert kernel(np.array([21.0])) == 42
    assert "_nrt" not in kernel.jitted.targetoptions
