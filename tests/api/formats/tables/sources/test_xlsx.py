import datetime
import zipfile

import pytest

import mincostflow as mcf
from mincostflow._formats.tables.sources.workbooks.stored_values import stored_values
from tests.api.formats import books
from tests.api.formats.content import content, edges_and_doubts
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
    assert stored_values(book, "flows")[1] == ["=1+1", "007", str(2**60), 0.5, ""]
    assert stored_values(book, "summary")[1] == ["optimal", "exact", str(2**59)]
    with zipfile.ZipFile(tmp_path / "flows.xlsx") as archive:
        assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")


def test_a_far_cell_is_refused_before_the_grid_is_made(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD9999", 1)
    with pytest.raises(mcf.LimitError, match="MINCOSTFLOW_MAX_CELLS"):
        mcf.read(tmp_path / "far.xlsx")


@pytest.mark.parametrize(
    "adorn",
    [
        lambda sheet: sheet.add_sparkline("F1", {"range": "a!C2:C3"}),
        lambda sheet: sheet.conditional_format("C2:C3", {"type": "data_bar", "data_bar_2010": 1}),
        lambda sheet: sheet.data_validation("A2", {"validate": "list", "source": "=a!$A$2:$A$3"}),
        lambda sheet: sheet.write_comment("C2", "by rail"),
        lambda sheet: sheet.insert_textbox("F2", "draft"),
        lambda sheet: sheet.protect(),
    ],
)
def test_adornments_change_nothing(adorn, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet, blank = book.add_worksheet("a"), book.add_worksheet()
        sheet.write_row("A1", ["from", "to", "cost", "capacity"])
        sheet.write_row("A2", ["A", "B", 3])
        adorn(sheet)
        adorn(blank)
    assert edges_and_doubts(tmp_path / "book.xlsx") == ([("A", "B", 3, None)], "")


def altered(old, new, part="xl/worksheets/sheet1.xml"):
    parts = books.unzipped(books.xlsx(a=books.Tab([["from", "to", "cost", "max"], ["A", "B", 3]])))
    assert old.encode() in parts[part]
    return books.zipped(parts | {part: parts[part].replace(old.encode(), new.encode())})


@pytest.mark.parametrize(
    "extension",
    [
        '<extLst><ext><dataValidation><x:f xmlns:x="x">b!A1</x:f></dataValidation></ext></extLst>',
        '<controls><anchor><from><x:row xmlns:x="x">4</x:row><c/><v/></from></anchor></controls>',
        '<mergeCells count="4000000000"><mergeCell ref="F1:XFD1048576"/></mergeCells>',
    ],
    ids=["drop-down from another sheet", "control", "vast merge"],
)
def test_what_follows_the_cells_is_no_cell(extension, file):
    data = altered("</worksheet>", f"{extension}</worksheet>")
    assert edges_and_doubts(file(data)) == ([("A", "B", 3, None)], "")


def test_merges_that_overlap_count_against_the_limit(file, monkeypatch):
    monkeypatch.setenv("MINCOSTFLOW_MAX_CELLS", "100")
    merges = '<mergeCell ref="A1:D2"/>' * 20
    with pytest.raises(mcf.LimitError, match="MINCOSTFLOW_MAX_CELLS"):
        mcf.read(file(altered("</worksheet>", f"<mergeCells>{merges}</mergeCells></worksheet>")))


def test_a_workbook_that_was_not_surveyed_is_not_read(file):
    with pytest.raises(mcf.InputError, match="another kind of document"):
        mcf.read(file(altered("xl/workbook.xml", "other/workbook.xml", "_rels/.rels")))
