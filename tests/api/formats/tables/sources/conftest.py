import pytest

from mincostflow._formats.tables.sources import guarding


@pytest.fixture
def in_process(monkeypatch):
    """Starting a process takes far longer than reading a small file."""
    monkeypatch.setattr(guarding, "apart", guarding.here)
