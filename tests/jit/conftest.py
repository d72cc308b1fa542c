import pytest

from pt_numba._jit import store


@pytest.fixture
def own_cache(monkeypatch, tmp_path):
    """The folders `first` and `second` in this one stand for the cache's, and are empty."""
    monkeypatch.setattr(store, "cache_folders", lambda: [tmp_path / "first", tmp_path / "second"])
    return tmp_path
