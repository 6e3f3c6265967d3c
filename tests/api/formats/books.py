"""One description of a workbook, saved in each of the three formats."""

import datetime
import io
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import pytest


class Percent(float):
    pass


class Styled(NamedTuple):
    value: object
    number_format: str = "General"
    struck: bool = False


class Formula(NamedTuple):
    text: str
    stored: object = 0


class Tab(NamedTuple):
    rows: list
    merges: tuple = ()
    """Each is the first row, first column, last row and last column, from 0."""
    hidden: bool = False
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    names: tuple = ()
    """Each is a name that the sheet defines, and what it refers to."""

    def cells(self):
        for row, cells in enumerate(self.rows):
            yield from ((row, at, cell) for at, cell in enumerate(cells) if cell is not None)


ERROR = Formula("=1/0", "#DIV/0!")


def xlsx(**tabs):
    content = io.BytesIO()
    options = {"default_date_format": "mmm yy", "in_memory": True}
    with pytest.importorskip("xlsxwriter").Workbook(content, options) as book:
        percent = book.add_format({"num_format": "0.0%"})
        for title, tab in tabs.items():
            sheet = book.add_worksheet(title)
            for name, meaning in tab.names:
                book.define_name(f"{title}!{name}", f"={meaning}")
            for area in tab.merges:
                sheet.merge_range(*area, "")
            for row, at, cell in tab.cells():
                if isinstance(cell, Formula):
                    sheet.write_formula(row, at, cell.text, None, cell.stored)
                elif isinstance(cell, Styled):
                    style = {"num_format": cell.number_format, "font_strikeout": cell.struck}
                    sheet.write(row, at, cell.value, book.add_format(style))
                else:
                    sheet.write(row, at, cell, percent if isinstance(cell, Percent) else None)
            for row in tab.hidden_rows:
                sheet.set_row(row, options={"hidden": True})
            for at in tab.hidden_columns:
                sheet.set_column(at, at, options={"hidden": True})
            if tab.hidden:
                sheet.hide()
    return content.getvalue()


def xls(**tabs):
    xlwt = pytest.importorskip("xlwt")
    book, content = xlwt.Workbook(), io.BytesIO()
    formats = {Percent: "0%", datetime.date: "MMM YY"}
    styles = {kind: xlwt.easyxf(num_format_str=code) for kind, code in formats.items()}
    for title, tab in tabs.items():
        sheet = book.add_sheet(title, cell_overwrite_ok=True)
        sheet.visibility = int(tab.hidden)
        for top, left, bottom, right in tab.merges:
            sheet.merge(top, bottom, left, right)
        for row, at, cell in tab.cells():
            if cell is ERROR:
                sheet.row(row).set_cell_error(at, cell.stored)
            elif isinstance(cell, Styled):
                style = xlwt.easyxf(f"font: struck_out {cell.struck:d}", cell.number_format)
                sheet.write(row, at, cell.value, style)
            else:
                value = xlwt.Formula(cell.text[1:]) if isinstance(cell, Formula) else cell
                sheet.write(row, at, value, styles.get(type(cell), xlwt.Style.default_style))
        for line in (*map(sheet.row, tab.hidden_rows), *map(sheet.col, tab.hidden_columns)):
            line.hidden = True
    book.save(content)
    return content.getvalue()


def ods(**tabs):
    return ods_of("".join(_table(title, tab) for title, tab in tabs.items()))


def ods_of(tables):
    """From the XML of its tables."""
    spaces = "".join(
        f' xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
        for prefix in ("office", "style", "table", "text", "calcext")
    )
    return ods_around(
        f"<office:document-content{spaces}><office:automatic-styles>"
        '<style:style style:name="hidden" style:family="table">'
        '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
        f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        "</office:document-content>"
    )


def ods_around(content):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part)
    return packed.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _table(title, tab):
    def shown(hidden):
        return ' table:visibility="collapse"' * hidden

    spans = {
        (top, left): f' table:number-rows-spanned="{bottom - top + 1}"'
        f' table:number-columns-spanned="{right - left + 1}"'
        for top, left, bottom, right in tab.merges
    }
    lines = [f"<table:table-column{shown(at in tab.hidden_columns)}/>" for at in range(9)]
    for row, cells in enumerate(tab.rows):
        own = "".join(_cell(cell, spans.get((row, at), "")) for at, cell in enumerate(cells))
        lines.append(f"<table:table-row{shown(row in tab.hidden_rows)}>{own}</table:table-row>")
    style = ' table:style-name="hidden"' * tab.hidden
    return f"<table:table table:name={quoteattr(title)}{style}>{''.join(lines)}</table:table>"


def _cell(cell, span):
    if cell is None:
        return "<table:table-cell/>"
    text = f"<text:p>{escape(str(cell.stored if cell is ERROR else cell))}</text:p>"
    if cell is ERROR:
        kind = '"string" office:string-value="" calcext:value-type="error" table:formula="of:=1/0"'
    elif isinstance(cell, Formula):
        kind, text = f'"float" table:formula="of:{cell.text}"', ""
    elif isinstance(cell, datetime.date):
        kind = f'"date" office:date-value="{cell}"'
    elif isinstance(cell, str):
        kind = '"string"'
    else:
        kind = f'"{"percentage" if isinstance(cell, Percent) else "float"}" office:value="{cell}"'
    return f"<table:table-cell office:value-type={kind}{span}>{text}</table:table-cell>"


def parquet(columns, **options):
    arrow, content = pytest.importorskip("pyarrow"), io.BytesIO()
    pytest.importorskip("pyarrow.parquet").write_table(arrow.table(columns), content, **options)
    return content.getvalue()


def solver_model(objective="=SUMPRODUCT(B6:D7,B2:D3)", stored=0, **names):
    """Two grids and some amounts, of which only the saved Solver model tells which is which."""
    sums = [Formula(f"=SUM({column}2:{column}3)") for column in "BCD"]
    rows = [
        [None, "N", "E", "S"],
        ["A", 9, 8, 7, Formula("=SUM(B2:D2)"), None, "A", 70, 50],
        ["B", 6, 5, 4, Formula("=SUM(B3:D3)"), None, "B", 70, 90],
        [None, *sums],
        [None, "N", "E", "S"],
        ["A", 4, 6, 9],
        ["B", 5, 3, 7],
        [],
        [None, 30, 40, 40, None, Formula(objective, stored)],
    ]
    model = {"adj": "$B$2:$D$3", "opt": "$F$9", "lhs1": "$E$2:$E$3", "rhs1": "$I$2:$I$3"}
    model |= {"lhs2": "$B$4:$D$4", "rhs2": "$B$9:$D$9", "rel1": 1, "rel2": 2, "num": 2, "typ": 2}
    meanings = {
        name: f"Plan!{it}" if "$" in str(it) else it for name, it in (model | names).items()
    }
    return xlsx(Plan=Tab(rows, names=[(f"solver_{name}", it) for name, it in meanings.items()]))
