"""Stored code never stops a user, and only sound code of this version runs."""

import errno
from pathlib import Path

import pytest

from pt_numba._jit import kernel, store
from pt_numba._jit.kernel import Kernel


def plus_one(number: int):
    return number + 1


def plus_two(number: int):
    return number + 2


@pytest.fixture
def compilings(monkeypatch, own_cache):
    """The names of the kernels that get compiled."""
    names, original = [], Kernel.compile
    monkeypatch.setattr(Kernel, "compile", lambda k, *rest: names.append(k) or original(k, *rest))
    return names


@pytest.fixture
def stored(own_cache, compilings):
    kernel(plus_one)(0)
    compilings.clear()
    return next(own_cache.rglob("*.code"))


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-1],
        lambda data: bytes(len(data)),
        lambda data: data[:200] + bytes([data[200] ^ 1]) + data[201:],
    ],
    ids=["emptied", "cut", "zeroed", "one bit"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(stored, compilings, damage):
    stored.write_bytes(damage(stored.read_bytes()))
    assert [kernel(plus_one)(1), kernel(plus_one)(1)] == [2, 2]
    assert len(compilings) == 1


def test_sound_code_under_another_name_is_not_run(stored, own_cache):
    kernel(plus_two)(0)
    next(own_cache.rglob("*plus_two*")).replace(stored)
    assert kernel(plus_one)(1) == 2


def test_a_folder_in_a_files_place_is_passed_over(stored, compilings, own_cache):
    stored.unlink()
    stored.mkdir()
    assert [kernel(plus_one)(1), kernel(plus_one)(1)] == [2, 2]
    assert len(compilings) == 1
    assert not list(own_cache.rglob("*.partial"))


def test_a_full_disk_loses_only_the_cache(monkeypatch, own_cache):
    def fill(path, _):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill)
    assert kernel(plus_one)(1) == 2
    assert {file.suffix for file in own_cache.rglob("*.*")} <= {".lock"}


def test_a_cache_that_cannot_be_written_is_still_read(monkeypatch, stored, compilings, own_cache):
    stored.parent.rename(own_cache / "second")
    (own_cache / "first").touch()
    monkeypatch.setattr(store, "writable_folder", lambda: None)
    assert kernel(plus_one)(1) == 2
    assert compilings == []


def test_code_with_bounds_checks_is_kept_apart(monkeypatch, compilings):
    for checks in "0101":
        monkeypatch.setenv("NUMBA_BOUNDSCHECK", checks)
        assert kernel(plus_one)(1) == 2
    assert len(compilings) == 2
