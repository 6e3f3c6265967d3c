import pytest


@pytest.fixture
def file(tmp_path):
    """Makes a file from text or bytes, and returns its path."""

    def make(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return make
