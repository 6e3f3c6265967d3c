"""What holds for xlsx, xls and ods alike."""

import datetime
import gzip
import re
import warnings
from pathlib import Path

import pytest

import mincostflow as mcf
from mincostflow._files.loading import load
from mincostflow._formats.tables.sources import sheets_of
from tests.api.formats import books
from tests.api.formats.books import ERROR, Formula, Percent, Styled, Tab
from tests.api.formats.content import edges_and_doubts

pytest.importorskip("python_calamine")
pytest.importorskip("xlrd")
pytestmark = pytest.mark.usefixtures("in_process")

SAVED = Path(__file__).parents[4] / "data" / "libreoffice"
HEADER = ["from", "to", "cost", "capacity"]
LANES = [["A", "B", 1, 4], ["A", "C", 5, None]]
EDGES = [("A", "B", 1, 4), ("A", "C", 5, None)]
JANUARY, FEBRUARY = datetime.date(2027, 1, 1), datetime.date(2027, 2, 1)


@pytest.fixture(params=[books.xlsx, books.xls, books.ods])
def book(request, file):
    """The file has no extension, since the content tells the format."""
    return lambda **tabs: file(request.param(**tabs))


@pytest.mark.parametrize(
    "tab",
    [
        Tab([HEADER, LANES[0], [None, "C", 5]], [(1, 0, 2, 0)]),
        Tab([["Plan"], [], HEADER, *LANES], [(0, 0, 1, 3)]),
        Tab([HEADER, [], *LANES], [(0, at, 1, at) for at in range(4)]),
        Tab([HEADER, LANES[0], [], LANES[1]], [(1, at, 2, at) for at in range(4)]),
        Tab([["Lane", None, "EUR", "Capacity"], HEADER[:3], *LANES], [(0, 0, 0, 1), (0, 3, 1, 3)]),
        Tab([HEADER, [None, None, "EUR", "t"], *LANES], [(0, 0, 1, 0), (0, 1, 1, 1)]),
        Tab(
            [["Von", "Nach", "Preis", "Menge"], [None, None, None, "Max"], *LANES],
            [(0, at, 1, at) for at in range(3)],
        ),
        Tab(
            [["Lane", None, "Freight cost", "Capacity"], ["Ship From", "Ship To"], *LANES],
            [(0, 0, 0, 1), (0, 2, 1, 2), (0, 3, 1, 3)],
        ),
        Tab([[*HEADER, "notes"], [*LANES[0], 7], LANES[1]], [(1, 4, 2, 4)]),
    ],
    ids=[
        "origin",
        "title",
        "header",
        "tall rows",
        "headings",
        "units",
        "German",
        "planner",
        "unused",
    ],
)
def test_merged_cells_are_read_as_people_read_them(tab, book):
    assert edges_and_doubts(book(edges=tab)) == (EDGES, "")


def test_a_table_of_amounts_may_have_a_tall_header(book):
    supply = Tab([["Plant", "Supply"], [None, "tons"], ["A", 3]], [(0, 0, 1, 0)])
    demand = Tab([["Market", "Demand"], [], ["B", 1], ["C", 2]], [(0, 0, 1, 0), (0, 1, 1, 1)])
    network = mcf.read(book(edges=Tab([HEADER, *LANES]), supply=supply, demand=demand))
    assert [network.supply(node) for node in "ABC"] == [3, -1, -2]


def test_a_merged_label_that_is_a_number_is_no_doubt(book):
    tab = Tab([HEADER, [1, "B", 1], [None, "C", 5]], [(1, 0, 2, 0)])
    assert edges_and_doubts(book(edges=tab)) == ([("1", "B", 1, None), ("1", "C", 5, None)], "")


@pytest.mark.parametrize(
    ("tab", "capacities", "doubt"),
    [
        (Tab([HEADER, *LANES], [(1, 3, 2, 3)]), [4, 4], 'row 2, column "capacity".* merged'),
        (Tab([HEADER, *LANES], [(2, 2, 2, 3)]), [4, None], 'row 3, column "capacity".* merged'),
        (Tab([HEADER, LANES[0], ["A", "C", 5, 9]], [(1, 3, 2, 3)]), [4, 9], "row 3.* unseen"),
        (Tab([HEADER, *LANES], hidden_rows=[2]), [4, None], "row 3 is hidden"),
        (Tab([HEADER, *LANES], hidden_rows=[1, 2]), [4, None], "rows 2, 3 are hidden"),
        (Tab([HEADER, *LANES], hidden_columns=[3]), [4, None], '"capacity".* hidden'),
        (Tab([HEADER, ["A", "B", 1, Percent(0.5)]]), [0.5], '"capacity".* percentage'),
    ],
)
def test_what_the_eye_may_read_otherwise_is_a_doubt(tab, capacities, doubt, book):
    edges, doubts = edges_and_doubts(book(edges=tab))
    assert [edge[3] for edge in edges] == capacities
    assert re.search(f"sheet 'edges'.*{doubt}", doubts)


def test_what_plays_no_part_is_no_doubt(book):
    rows = [[*HEADER, "remark", "check"], [*LANES[0], Percent(0.2), ERROR], [], LANES[1]]
    path = book(
        edges=Tab(rows, hidden_rows=[2], hidden_columns=[4, 7]),
        notes=Tab([["draft"], [Percent(0.1)]], hidden_rows=[0]),
    )
    assert edges_and_doubts(path) == (EDGES, "")


@pytest.mark.parametrize("make", [books.xlsx, books.xls])
@pytest.mark.parametrize(
    ("first", "second", "doubt"),
    [
        (
            Styled(1, "[$¥-411]#,##0"),
            Styled(5, '#,##0.00\\ "€"'),
            "row 3.* in €, but .*row 2.* in ¥",
        ),
        (Styled(1, '"$"0'), Styled(5, '_("$"* #,##0.00_)'), "^$"),
        (Styled(1, struck=True), 5, "row 2.*struck through"),
    ],
)
def test_a_style_may_change_what_a_cell_says(make, first, second, doubt, file):
    tab = Tab([HEADER, ["A", "B", first, 4], ["A", "B", second]])
    with warnings.catch_warnings(action="ignore"):
        network = mcf.read(file(make(edges=tab)))
    assert re.search(doubt, "".join(mcf.reading_of(network).doubts))


def test_a_hidden_sheet_is_marked(book):
    sheets = sheets_of(load(book(new=Tab([HEADER]), old=Tab([HEADER], hidden=True), none=Tab([]))))
    assert [(sheet.title, sheet.hidden) for sheet in sheets] == [("new", False), ("old", True)]


def test_a_date_is_a_label_that_matches_its_iso_text(book, file):
    edges = book(edges=Tab([HEADER, [JANUARY, FEBRUARY, 3]]))
    network = mcf.read(edges, nodes=file("node,supply\n2027-01-01,2\n2027-02-01,-2\n", "n.csv"))
    assert list(network.nodes) == ["2027-01-01", "2027-02-01"]
    assert mcf.solve(network, backend="dict").cost == 6


@pytest.mark.parametrize(("cell", "why"), [(ERROR, "shows an error"), (JANUARY, "date or time")])
def test_an_error_or_a_date_is_no_capacity(cell, why, book):
    with pytest.raises(mcf.InputError, match=f'row 2, column "capacity": .*{why}'):
        mcf.read(book(edges=Tab([HEADER, ["A", "B", 1, cell]])))


def test_a_formula_without_a_result_does_not_pass_for_no_capacity(file):
    tab = Tab([HEADER, ["A", "B", 1, Formula("=C2*2")]])
    with pytest.raises(mcf.InputError, match="no stored result"):
        mcf.read(file(books.ods(edges=tab)))
    with pytest.warns(UserWarning, match="formula that was never calculated"):
        mcf.read(file(books.xls(edges=tab)))
    with pytest.raises(mcf.InputError, match="formula that was never calculated"):
        mcf.read(file(books.xls(edges=Tab([HEADER, ["A", "B", Formula("=2*2")]]))))


def test_a_workbook_may_hold_the_nodes_and_be_gzipped(book, file):
    nodes = gzip.compress(book(a=Tab([["node", "supply"], ["A", 2], ["B", -2]])).read_bytes())
    network = mcf.read(file("from,to,cost\nA,B,3\n", "e.csv"), nodes=file(nodes, "n.gz"))
    assert network.supply("A") == 2


def test_escaped_characters_come_back(book):
    label = "R&D <1> _x0041_ é"
    assert mcf.read(book(edges=Tab([HEADER, [label, "B", 1]]))).edge(0).tail == label


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_what_libreoffice_saves_is_read_alike_in_each_format(extension):
    edges, doubts = edges_and_doubts(SAVED / f"kept.{extension}")
    assert edges == [
        ("Ruhr  &  Saar", "Zürich", 1, 4),
        ("Ruhr  &  Saar", "2027-01-01", 0.05, None),
        ("Ulm", "Zürich", 7, 5),
    ]
    assert "row 8 is hidden" in doubts
    assert doubts.count("percentage") == 1


def test_a_file_that_is_cut_short_is_called_damaged(book, file):
    data = book(edges=Tab([HEADER, *LANES])).read_bytes()
    with pytest.raises(mcf.InputError, match="input is damaged"):
        mcf.read(file(data[: len(data) // 2]))


@pytest.mark.parametrize(("limit", "value"), [("CELLS", 39), ("EDGES", 1), ("NODES", 2)])
def test_the_limits_hold(limit, value, book, monkeypatch):
    path = book(edges=Tab([HEADER, *LANES]), notes=Tab([["x"] * 4] * 8))
    monkeypatch.setenv(f"MINCOSTFLOW_MAX_{limit}", str(value))
    with pytest.raises(mcf.LimitError, match=f"MINCOSTFLOW_MAX_{limit}"):
        mcf.read(path)


@pytest.mark.parametrize("make", [books.xlsx, books.xls])
def test_a_shared_string_counts_each_time_it_is_used(make, file, monkeypatch):
    monkeypatch.setenv("MINCOSTFLOW_MAX_UNPACKED", "1000000")
    with pytest.raises(mcf.LimitError, match="unpacked"):
        mcf.read(file(make(a=Tab([["x" * 30_000] * 40]))))


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (books.zipped({"xl/workbook.bin": ""}), "binary Excel workbook"),
        (b"<html><table><tr><td>from</td></tr></table></html>", "web page or XML"),
        (books.zipped({"content.xml": "", "META-INF/manifest.xml": "encryption-data"}), "password"),
    ],
    ids=["xlsb", "html", "password"],
)
def test_what_only_looks_like_a_workbook_is_named(content, why, file):
    with pytest.raises(mcf.InputError, match=why):
        mcf.read(file(content, "book.xls"))


@pytest.mark.parametrize("name", ["export.xls", "export.ods", "export.parquet"])
def test_text_under_such_a_name_is_read_as_text(name, file):
    assert mcf.read(file("from\tto\tcost\nA\tB\t3\n", name)).edge(0).cost == 3
