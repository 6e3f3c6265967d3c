import pytest

import mincostflow as mcf
from tests.api.formats import books
from tests.api.formats.content import edges_and_doubts

pytest.importorskip("python_calamine")
pytestmark = pytest.mark.usefixtures("in_process")


def cell(text, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def sheet(*rows):
    header = row("".join(map(cell, ["from", "to", "cost", "capacity"])))
    return books.ods_of(f'<table:table table:name="a">{header}{"".join(rows)}</table:table>')


LANE = cell("A") + cell("B") + cell(3)
BLANKS = '<table:table-cell table:number-columns-repeated="16000"/>'


def test_the_empty_rest_of_a_sheet_does_not_count(file):
    data = sheet(row(LANE + BLANKS), row(BLANKS, 1_048_000))
    assert edges_and_doubts(file(data)) == ([("A", "B", 3, None)], "")


def test_repeated_rows_and_cells_are_each_read(file):
    twice = cell(3, 'office:value-type="float" office:value="3" table:number-columns-repeated="2"')
    data = sheet(row(BLANKS, 5), row(cell("A") + cell("B") + twice, 2))
    assert edges_and_doubts(file(data))[0] == [("A", "B", 3, 3)] * 2


def test_text_without_a_type_is_read_as_it_is_shown(file):
    assert (
        mcf.read(file(sheet(row(LANE + cell("<text:span>4</text:span>0", ""))))).edge(0).capacity
        == 40
    )


def test_an_error_that_excel_stores_as_zero_is_an_error(file):
    failed = cell("#DIV/0!", 'office:value-type="float" office:value="0" table:formula="of:=1/0"')
    with pytest.raises(mcf.InputError, match='column "capacity": the cell shows an error'):
        mcf.read(file(sheet(row(LANE + failed))))


@pytest.mark.parametrize(
    ("rows", "limit"),
    [
        (row(LANE, 10**12), "CELLS"),
        (row(BLANKS, 10**9) + row(LANE), "CELLS"),
        (row(BLANKS * 10 + LANE, 1000), "CELLS"),
        (row(cell('<text:s text:c="2000000000"/>')), "UNPACKED"),
        (row(cell("x" * 2000), 10**6), "UNPACKED"),
        (row(cell("<text:span>" * 200 + "</text:span>" * 200)), "NESTING"),
    ],
    ids=["rows", "far row", "far column", "spaces", "text", "nesting"],
)
def test_a_small_file_that_stands_for_too_much_is_refused(rows, limit, file):
    with pytest.raises(mcf.LimitError, match=f"MINCOSTFLOW_MAX_{limit}"):
        mcf.read(file(sheet(rows)))


def test_entities_are_not_expanded(file):
    with pytest.raises(mcf.InputError, match="document type"):
        mcf.read(file(books.ods_around('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')))


def test_two_currencies_in_a_column_are_a_doubt(file):
    book = books.ods(edges=books.Tab([["from", "to", "cost"], ["A", "B", 1], ["A", "B", 5]]))
    content = books.unzipped(book)["content.xml"]
    for currency in (b"EUR", b"JPY"):
        content = content.replace(b'"float"', b'"currency" office:currency="%b"' % currency, 1)
    with pytest.warns(mcf.ReadingWarning, match="in ¥, but .* in €"):
        mcf.read(file(books.ods_around(content)))
