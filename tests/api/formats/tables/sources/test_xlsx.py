import datetime
import zipfile

import pytest

import mincostflow as mcf
from tests.api.formats.content import content
from tests.networks import build

xlsxwriter = pytest.importorskip("xlsxwriter")
calamine = pytest.importorskip("python_calamine")

EDGES = [["Routes"], [], ["From", "To", "Cost", "Max"], ["007", 8, 0.1, None]]


@pytest.fixture
def workbook(tmp_path):
    """A cell is a value, or a formula and its stored result."""

    def make(**sheets):
        path = tmp_path / "book.xlsx"
        with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
            for title, rows in sheets.items():
                sheet = book.add_worksheet(title)
                for number, row in enumerate(rows):
                    for at, cell in enumerate(row):
                        if isinstance(cell, tuple):
                            sheet.write_formula(number, at, cell[0], None, cell[1])
                        else:
                            sheet.write(number, at, cell)
        return path

    return make


@pytest.mark.parametrize(
    "sheets",
    [
        {"Nodes": [["name", "supply"], ["007", 5], [8, -5]], "Edges": EDGES},
        {"a": EDGES, "b": [["node", "demand"], ["007", -5], ["8", 5]], "Notes": [["See", "me"]]},
        {"Routes": EDGES, "Supply": [["007", ("=2+3", 5)]], "Demand": [["a", "b"], [8, "5"]]},
    ],
)
def test_sheets_are_found_by_title_or_header(sheets, workbook):
    network = mcf.read(workbook(**sheets))
    assert content(network)[0] == {"007": 5, "8": -5}
    assert mcf.solve(network).cost == 0.5


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (("=1/0", "#DIV/0!"), "shows an error"),
        (("=RAND()", ""), "no stored result"),
        (datetime.date(2024, 1, 2), "date or time"),
        (True, "not a number"),
    ],
)
def test_a_broken_cell_is_not_taken_for_no_capacity(cell, message, workbook):
    with pytest.raises(mcf.InputError, match=f"sheet 'a', row 5, column \"Max\": .*{message}"):
        mcf.read(workbook(a=[*EDGES, ["x", "y", 1, cell]]))


def test_a_sheet_that_lists_nodes_is_not_passed_over(workbook):
    with pytest.raises(mcf.InputError, match="sheet 'other' lists nodes"):
        mcf.read(workbook(edges=EDGES, other=[["plant", "tons"], ["007", 5]]))


def test_thirds_that_a_spreadsheet_computed_still_balance(workbook):
    edges = [["from", "to", "cost"], *([name, "z", 3] for name in "abc")]
    nodes = [["node", "supply"], *([name, 1 / 3] for name in "abc"), ["z", -1]]
    assert mcf.solve(mcf.read(workbook(edges=edges, nodes=nodes))).cost == 3


def test_flows_keep_their_digits_and_formulas_stay_text(tmp_path):
    network = build({"=1+1": 2**60, "007": -(2**60)}, [("=1+1", "007", 0, None, 0.5)])
    mcf.write(mcf.solve(network), tmp_path / "flows.xlsx")
    book = calamine.CalamineWorkbook.from_path(tmp_path / "flows.xlsx")
    assert book.get_sheet_by_name("flows").to_python()[1] == ["=1+1", "007", str(2**60), 0.5, ""]
    assert book.get_sheet_by_name("summary").to_python()[1] == ["optimal", "exact", str(2**59)]
    with zipfile.ZipFile(tmp_path / "flows.xlsx") as archive:
        assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")


def test_a_far_cell_is_refused_before_the_grid_is_made(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD9999", 1)
    with pytest.raises(mcf.LimitError, match="MINCOSTFLOW_MAX_CELLS"):
        mcf.read(tmp_path / "far.xlsx")


def test_a_shared_string_counts_each_time_it_is_used(workbook, monkeypatch):
    monkeypatch.setenv("MINCOSTFLOW_MAX_UNPACKED", "1000000")
    with pytest.raises(mcf.LimitError, match="unpacked"):
        mcf.read(workbook(a=[["x" * 30_000] * 40]))


def test_a_truncated_workbook_is_called_damaged(workbook, file):
    with pytest.raises(mcf.InputError, match="damaged"):
        mcf.read(file(workbook(a=EDGES).read_bytes()[:-50]))
