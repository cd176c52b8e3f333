from functools import partial

import pytest

from symrec.logic import kernel


@pytest.fixture(autouse=True)
def _short_searches(monkeypatch):
    """Every sound step here is easy, so a search that must fail need not be a long one."""
    monkeypatch.setattr(kernel, "solve", partial(kernel.solve, seconds=1.0))
    monkeypatch.setattr(kernel, "SECONDS", 1.0)
