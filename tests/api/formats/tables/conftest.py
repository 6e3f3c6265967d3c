import warnings
from typing import NamedTuple

import pytest

import mincostflow as mcf
from tests.api.formats import books


class Read(NamedTuple):
    network: mcf.Network
    reading: mcf.Reading
    doubts: str

    def cost(self, balance="exact"):
        return mcf.solve(self.network, backend="dict", balance=balance).cost


def _read(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        network = mcf.read(path, **options)
    reading = mcf.reading_of(network)
    assert reading.doubts == tuple(str(each.message) for each in caught)
    return Read(network, reading, "\n".join(reading.doubts))


@pytest.fixture
def read(file):
    """Reads CSV text, in which a bar ends a row. Without other tables, A ships 10 to B."""

    def run(edges, columns=None, **others):
        tables = {"edges": edges} | (others or {"nodes": "node,supply|A,10|B,-10"})
        paths = {
            kind: file(text.replace("|", "\n") + "\n", f"{kind}.csv")
            for kind, text in tables.items()
            if text
        }
        return _read(paths.pop("edges"), columns=columns, **paths)

    return run


@pytest.fixture
def read_book(file):
    """Reads a workbook of sheets written like that. A title that starts with a dot is hidden."""

    def run(sheets):
        tabs = {}
        for title, text in sheets.items():
            rows = [row.split(",") for row in text.split("|")]
            cells = [[int(c) if c.lstrip("-").isdigit() else c or None for c in r] for r in rows]
            tabs[title.lstrip(".")] = books.Tab(cells, hidden=title.startswith("."))
        return _read(file(books.xlsx(**tabs), "book.xlsx"))

    return run
