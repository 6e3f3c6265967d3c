"""Formulas that a library wrote, and that no spreadsheet program has calculated."""

import datetime

import pytest

import mincostflow as mcf
from tests.api.formats import books
from tests.api.formats.books import Formula, Tab
from tests.api.formats.content import edges_and_doubts

pytest.importorskip("python_calamine")

RATES = Tab(
    [[2, 0.5, None, "x"], [Formula("=A1*10"), Formula("=NOW()"), datetime.date(2027, 1, 1)]]
)


def workbook(*costs):
    rows = [["from", "to", "cost", "factor"], *(["A", "B", cost, 30] for cost in costs)]
    return books.xlsx(edges=Tab(rows), **{"Al's rates": RATES})


def cost_and_doubts(data, file):
    edges, doubts = edges_and_doubts(file(data))
    return edges[0][2], doubts


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("=D2*2", 60),
        ("= $D$2 / 4 + 1.5E1", 22.5),
        ("=10-4-3", 3),
        ("=-2^2", 4),
        ("=2^3^2", 64),
        ("=2*(3+d2)*50%", 33),
        ("=+D2*'Al''s rates'!B1", 15),
        ("='Al''s rates'!A2+EDGES!E2", 20),
        ("=SUM('Al''s rates'!A1:C1,D2,1+1)", 34.5),
        ("=MIN('Al''s rates'!A1:C1)+MAX(1,ABS(-7))", 7.5),
        ("=AVERAGE('Al''s rates'!A1:C1)", 1.25),
        ("=ROUND(2.675,2)+ROUND(-2.5,0)+ROUND(1250,-2)", 2.68 - 3 + 1300),
        ("=D2-30", 0),
    ],
)
def test_a_simple_formula_is_calculated(formula, value, file):
    assert cost_and_doubts(workbook(Formula(formula)), file) == (value, "")


@pytest.mark.parametrize(
    "formula",
    [
        "=VLOOKUP(A2,F1:G9,2)",
        "=C2+1",
        "=1/E2",
        "=A2*2",
        "=D2>1",
        "=rate*2",
        "=missing!A1",
        "=[1]edges!D2",
        "=D2:D3",
        "=SUM(D:D)",
        "=SUM(E1:XFD1048576)",
        "=9^9^9^9",
        "=ROUND(1,1E9)",
        "='Al''s rates'!B2+1",
        "='Al''s rates'!C2+1",
        pytest.param("=" + "(" * 3000 + "1" + ")" * 3000, id="deep"),
    ],
)
def test_any_other_leaves_its_stored_zero_in_doubt(formula, file):
    cost, doubts = cost_and_doubts(workbook(Formula(formula)), file)
    assert cost == 0
    assert 'row 2, column "cost"' in doubts
    assert "formula was not calculated" in doubts


@pytest.mark.parametrize(("stored", "is_doubt"), [(60, False), ("", False), (45, True)])
def test_a_stored_result_is_checked(stored, is_doubt, file):
    cost, doubts = cost_and_doubts(workbook(Formula("=D2*2", stored)), file)
    assert (cost, "out of date" in doubts) == (60, is_doubt)


@pytest.mark.parametrize(
    ("settings", "cost"),
    [
        (b"", 7),
        (b'calcMode="manual"', 7),
        (b'calcMode="manual" calcOnSave="0"', 60),
        (b'calcCompleted="0"', 60),
    ],
)
def test_results_are_trusted_unless_the_workbook_says_otherwise(settings, cost, file):

    parts = books.unzipped(workbook(Formula("=D2*2", 7)))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', settings)
    assert cost_and_doubts(books.zipped(parts), file)[0] == cost


def test_a_long_chain_is_calculated(file):
    data = workbook(1, *(Formula(f"=C{row}+1") for row in range(2, 1501)))
    assert mcf.read(file(data)).edge(1499).cost == 1500


def test_a_formula_may_give_a_label(file):
    rows = [["from", "to", "cost"], ["A", "B", 1], [Formula("=B2"), "C", 1]]
    assert mcf.read(file(books.xlsx(edges=Tab(rows)))).edge(1).tail == "B"


def test_the_zeros_of_an_array_formula_are_not_built_on(tmp_path):
    with pytest.importorskip("xlsxwriter").Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["from", "to", "cost", "first", "second"])
        sheet.write_row("A2", ["A", "B", "=E2+5"])
        sheet.write_array_formula("D2:E2", "{={1,2}*3}")
    edges, doubts = edges_and_doubts(tmp_path / "book.xlsx")
    assert edges == [("A", "B", 0, None)]
    assert "fills several cells" in doubts


def test_a_defined_name_that_looks_like_a_cell_has_its_own_value(file):
    rows = [["from", "to", "cost"], ["A", "B", Formula("=100*Rate2027")]]
    book = books.xlsx(edges=Tab(rows, names=[("Rate2027", "rates!$A$1")]), rates=Tab([[2]]))
    assert cost_and_doubts(book, file)[0] == 200


def test_a_formula_of_text_without_a_stored_value_is_not_taken_for_no_limit(file):
    rows = [["from", "to", "cost", "capacity"], ["A", "B", 1, Formula("=2*3", "x")]]
    parts = books.unzipped(books.xlsx(edges=Tab(rows)))
    sheet = "xl/worksheets/sheet1.xml"
    assert b"<v>x</v>" in parts[sheet]
    parts[sheet] = parts[sheet].replace(b"<v>x</v>", b"")
    assert edges_and_doubts(file(books.zipped(parts)))[0][0][3] == 6
