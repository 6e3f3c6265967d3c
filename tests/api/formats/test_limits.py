import gzip
import tracemalloc
import zipfile

import pytest

import mincostflow as mcf
from mincostflow._formats.tables.sources import guarding
from tests.api.formats import books

ARC = "p min 2 1\na 1 2 0 1 {}\n"
NODE = '{{"nodes": [{{"id": 1, "demand": {}}}], "edges": []}}'

BOMBS = {
    "nodes in a header": ("NODES", "p min 1000000000000 1\n"),
    "edges in a header": ("EDGES", "p min 2 1000000000000\n"),
    "exponent in dimacs": ("EXPONENT", ARC.format("1e999999999")),
    "long exponent": ("EXPONENT", ARC.format("1e-" + "9" * 5000)),
    "exponent in csv": ("EXPONENT", "from,to,cost\na,b,1e999999999\n"),
    "exponent in json": ("EXPONENT", NODE.format("1e999999999")),
    "digits in dimacs": ("DIGITS", ARC.format("9" * 5000)),
    "digits in json": ("DIGITS", NODE.format("9" * 5000)),
    "denominators": (
        "DIGITS",
        "from,to,cost\n" + "".join(f"a,b,1/{10**99 + n}\n" for n in range(99)),
    ),
    "line in dimacs": ("LINE", "c " + "x" * 1_000_000 + "\n" + ARC.format(1)),
    "line in csv": ("LINE", "from,to,cost\n" + "," * 1_000_001),
    "nesting": ("NESTING", "[" * 100_000),
}


@pytest.mark.parametrize("bomb", BOMBS)
def test_what_is_beyond_a_limit_is_refused_with_the_way_to_raise_it(bomb, file):
    limit, text = BOMBS[bomb]
    with pytest.raises(mcf.LimitError, match=f"input.*MINCOSTFLOW_MAX_{limit}"):
        mcf.read(file(text))


def test_a_limit_can_be_raised(file, monkeypatch):
    monkeypatch.setenv("MINCOSTFLOW_MAX_DIGITS", "5000")
    assert mcf.read(file(ARC.format("9" * 5000))).edge(0).cost == 10**5000 - 1


def test_brackets_in_a_label_are_not_nesting(file):
    assert mcf.read(file(NODE.format(1).replace("1,", f'"\\"{"[" * 200}",'))).node_count == 1


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    pytest.importorskip("python_calamine")
    monkeypatch.setenv("MINCOSTFLOW_MAX_UNPACKED", "100000")
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 200_000)
    with pytest.raises(mcf.LimitError, match="MINCOSTFLOW_MAX_UNPACKED"):
        mcf.read(tmp_path / "bomb.xlsx")


def test_a_gzip_bomb_is_refused_without_being_held_in_memory(file, monkeypatch):
    monkeypatch.setenv("MINCOSTFLOW_MAX_UNPACKED", "60_000_000")
    bomb, read = file(gzip.compress(b"\n" * 2**22) * 1000), mcf.read
    tracemalloc.start()
    try:
        with pytest.raises(mcf.LimitError, match="MINCOSTFLOW_MAX_UNPACKED"):
            read(bomb)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("kind", ["xls", "ods", "parquet"])
@pytest.mark.parametrize(
    ("limit", "cost"), [("NODES", "1"), ("EDGES", "1"), ("DIGITS", "1" * 30), ("EXPONENT", "1e9")]
)
def test_the_limits_on_networks_and_numbers_hold_in_each_format(
    kind, limit, cost, file, monkeypatch
):
    columns = {"from": ["a", "b"], "to": ["b", "c"], "cost": [cost] * 2}
    tab = books.Tab([list(columns), *zip(*columns.values(), strict=True)])
    path = file(books.parquet(columns) if kind == "parquet" else getattr(books, kind)(edges=tab))
    monkeypatch.setattr(guarding, "apart", guarding.here)
    monkeypatch.setenv(f"MINCOSTFLOW_MAX_{limit}", "1")
    with pytest.raises(mcf.LimitError, match=f"MAX_{limit}"):
        mcf.read(path)
