import json
from pathlib import Path
from typing import NamedTuple

import pytest

from mincostflow._cli import main

FILES = {
    "good.min": "p min 2 2\nn 1 5\nn 2 -5\na 1 2 0 3 1\na 1 2 0 9 2\n",
    "tight.min": "p min 2 1\nn 1 5\nn 2 -5\na 1 2 0 3 1\n",
    "endless.min": "p min 2 2\na 1 2 0 -1 -2\na 2 1 0 -1 1\n",
    "broken.min": "p min 2 1\na 1 2 0 three 1\n",
    "pipes.max": "p max 3 3\nn 1 s\nn 3 t\na 1 2 5\na 2 3 3\na 1 3 1\n",
    "routes.csv": "from,to,cost,capacity\nMill,Port,1,4\nPort,Shop,7,3\nPort,Shop,2,3\n",
    "places.csv": "name,supply\nMill,4\nShop,-4\n",
}


class Ended(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def objects(self):
        """Decimals stay text, so that no digit is lost."""
        return [json.loads(line, parse_float=str) for line in self.out.splitlines()]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, which holds ``FILES``."""
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)
    return tmp_path


@pytest.fixture
def run(capsys):
    """Runs the command in this process: words in a string, then arguments as they are."""

    def command(words, *more):
        code = main([*words.split(), *map(str, more)])
        ended = Ended(code, *capsys.readouterr())
        assert "MINCOSTFLOW_TRACEBACK" not in ended.err
        return ended

    return command


@pytest.fixture
def no_solving(monkeypatch):
    """Fails the test if a problem is solved."""
    calls = []
    monkeypatch.setattr("mincostflow.solve", lambda *arguments, **_: calls.append(arguments))
    yield
    assert not calls
