import random
import subprocess
import sys

import pytest

import mincostflow as mcf
from mincostflow._formats.tables.sources import columnar, delimited
from tests.fuzz.targets import split_both_ways

pytest.importorskip("pyarrow")

PLAIN = ["A", "b c", " A", "A\xa0", "", "", "7", "Zu\u0308rich", "Zürich", '"x,y"', '"a""b"', '""']
AWKWARD = ['"two\nlines"', '"two\r\nlines"', '5" pipe', ' "a,b"', '"a" ', '"open', "\ufeffA"]


def table(rng, cells):
    end = rng.choice(["\n", "\r\n", "\r"])
    widths = rng.choices([3, 3, 3, 3, 3, 0, 1, 2, 5], k=rng.randint(1, 12))
    lines = [",".join(rng.choices(cells, k=width)) for width in widths]
    return end.join(lines) + rng.choice(["", end])


def test_any_text_gives_the_same_cells_or_the_same_error():
    rng = random.Random(0)
    for _ in range(600):
        one_by_one, in_columns = split_both_ways(table(rng, PLAIN * 4 + AWKWARD).encode())
        assert one_by_one == in_columns


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_titles_gaps_quotes_and_totals_keep_their_rows(end):
    lines = ["Plan", "", "from,to,cost", '"A, B", C ,1', ",,", "C,A", 'C,"x""\ny",2', "Total,,3,"]
    rows = columnar.grid(end.join(lines), ",", 3)
    assert [tuple(row) for row in rows] == [
        (1, ["Plan"]),
        (3, ["from", "to", "cost"]),
        (4, ["A, B", "C", "1"]),
        (6, ["C", "A"]),
        (7, ["C", 'x"\ny', "2"]),
        (8, ["Total", "", "3", ""]),
    ]


def test_a_fault_in_a_large_file_is_named_by_its_row(file):
    rows = "".join(f"n{at},n{at + 1},{at}.5\r\n\r\n" for at in range(60_000))
    assert len(rows) > delimited.COLUMNAR_FROM
    with pytest.raises(mcf.InputError, match="row 120003, column \"cost\": '1x' is not"):
        mcf.read(file(f"Plan\r\nfrom,to,cost\r\n{rows}a,b,1x\r\n", "large.csv"))


def test_the_limit_on_a_line_holds(monkeypatch):
    monkeypatch.setenv("MINCOSTFLOW_MAX_LINE", "50")
    one_by_one, in_columns = split_both_ways(b"a,b,1\n" * 9 + b"a" * 30 + b"," + b"b" * 30 + b",1")
    assert "MAX_LINE" in in_columns == one_by_one


def test_a_large_file_is_read_without_pyarrow_too(file, monkeypatch):
    monkeypatch.setattr(delimited, "COLUMNAR_FROM", 0)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert mcf.read(file("from,to,cost\na,b,1\n", "e.csv")).edge_count == 1


@pytest.mark.parametrize(("rows", "imported"), [(1000, []), (200_000, ["pyarrow"])])
def test_only_a_large_file_imports_pyarrow_and_none_pandas(rows, imported, file):
    path = file("from,to,cost\n" + "a,b,1\n" * rows, "e.csv")
    code = "import sys, mincostflow; mincostflow.read(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code, path], text=True).split()
    assert [name for name in ("pyarrow", "pandas") if name in modules] == imported
