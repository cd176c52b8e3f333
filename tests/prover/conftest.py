import pytest


@pytest.fixture
def benchmarks(root, monkeypatch):
    """Makes the scripts in benchmarks/ importable, so that tests and benchmarks judge alike."""
    monkeypatch.syspath_prepend(root / "benchmarks")
    return root / "benchmarks"
