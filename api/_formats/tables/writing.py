"""Networks and flows as CSV, TSV and xlsx."""

import io
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from mincostflow._formats.numerals import printing
from mincostflow._formats.tables import plan_sheets
from mincostflow._formats.tables.assembling.sides import GRID_SIDES
from mincostflow._formats.tables.cells import tiers
from mincostflow._formats.tables.cells.areas import LAST_COLUMN, LAST_ROW
from mincostflow._formats.tables.cells.numbers import unmistakable
from mincostflow._formats.tables.cells.sheet import defused, likeness, trimmed
from mincostflow._presenting.findings import node_columns
from mincostflow._results.solution import Solution, parts_of, sensitivity_of
from mincostflow._runtime.extras import need
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import limits
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.network import Network, instance_of
from mincostflow.core.model.terms import Given
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import as_text

_CELL_CHARACTERS = 32_767
_CELL_DIGITS = 15
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')
_UNWRITABLE = re.compile(r"[\0\ud800-\udfff\ufffe\uffff]|\r\r\n")


class _Labels(NamedTuple):
    """A column of labels, as indices into a list of them."""

    indices: Array


class _Numbers(NamedTuple):
    column: Column
    present: Array | None = None
    texts: Mapping[int, str] = MappingProxyType({})
    """What some rows have in place of their numbers."""


_Table = list[tuple[str, _Labels | _Numbers]]


def network(content: Network, kind: str) -> Iterator[bytes]:
    """A workbook has a sheet of edges and one of nodes. In text, the two stand side by side."""
    own = instance_of(content)
    if content.terminals is not None:
        raise InputError("a table has no place for the source and the sink. Write DIMACS or JSON.")
    labels = _lasting_labels(own)
    nodes = _nodes(own, node_columns(own))
    if kind == "xlsx":
        return _workbook({"edges": _edges(own), "nodes": nodes}, labels, {})
    return _delimited(_edges(own) + nodes, labels, kind)


def solution(content: Solution, kind: str, as_grid: bool, sensitivity: bool) -> Iterator[bytes]:
    """A row for each edge, in order, or a grid. A workbook also has the nodes, and reports."""
    own, result = parts_of(content)
    assert result.flow is not None
    labels = [_UNWRITABLE.sub("\ufffd", str(label)) for label in own.labels]
    if as_grid and sensitivity and kind != "xlsx":
        raise InputError("a grid has no place for the sensitivity. Write rows, or a workbook.")
    rows = _edges(own, result.flow)
    flows, words = _grid(own, result.flow, labels) if as_grid else (rows, labels)
    answers = _numbers(sensitivity_of(content, "edges")) if sensitivity else []
    if kind != "xlsx":
        return _delimited(flows + answers, words, kind)
    of_nodes = node_columns(own, result)
    if sensitivity and own.term("node_capacity").where.any():
        of_nodes |= sensitivity_of(content, "nodes")
    summary: _Table = [
        ("status", _Labels(np.array([len(words)]))),
        ("balance", _Labels(np.array([len(words) + 1]))),
        ("score" if result.maximize else "cost", _Numbers(Column.of_exact([content.exact_cost]))),
    ]
    sheets = {"flows": flows, "nodes": _nodes(own, of_nodes), "summary": summary}
    if sensitivity:
        summary.append(("unique", _flags(np.array([content.is_unique]))))
        sheets["sensitivity"] = rows + answers
    reports = plan_sheets.sheets(own, result, labels)
    return _workbook(sheets, [*words, result.status.value, result.balance.value], reports)


def _numbers(columns: Mapping[str, Given]) -> _Table:
    return [(name, _Numbers(*given)) for name, given in columns.items()]


def _flags(mask: Array) -> _Numbers:
    return _Numbers(
        Column.zeros(len(mask)), None, dict(enumerate(np.where(mask, "yes", "no").tolist()))
    )


def _nodes(own: Instance, columns: Mapping[str, Given]) -> _Table:
    return [("node", _Labels(np.arange(own.nodes))), *_numbers(columns)]


def _edges(own: Instance, flow: Column | None = None) -> _Table:
    table: _Table = [("from", _Labels(own.tail)), ("to", _Labels(own.head))]
    table += [] if flow is None else [("flow", _Numbers(flow))]
    costs = _Numbers(
        own.cost, None, {edge: unmistakable(tiers.text(each)) for edge, each in own.tiers.items()}
    )
    table += [("cost", costs), ("capacity", _Numbers(own.capacity, own.bounded))]
    table += [("lower", _Numbers(own.lower))] if own.lower.values.any() else []
    return table + ([("two_way", _flags(own.two_way))] if own.two_way.any() else [])


def obstacle_to_grid(own: Instance) -> str | None:
    """Why the flows of this network make no grid."""
    for node in np.intersect1d(own.tail, own.head)[:1].tolist():
        return f"{own.node_name(node)} has edges both in and out"
    pairs = own.tail.astype(np.int64) * own.nodes + own.head
    return "some edges are parallel" if len(np.unique(pairs)) < own.edges else None


def _grid(own: Instance, flow: Column, labels: list[str]) -> tuple[_Table, list[str]]:
    """Tails go down, and heads across. Unless all amounts are 1, they are in the margins."""
    if obstacle := obstacle_to_grid(own):
        raise InputError(f"the flows make no grid, as {obstacle}. Write them as rows.")
    is_row = own.supply.values > 0
    is_row[own.tail], is_row[own.head] = True, False
    rows, columns = np.flatnonzero(is_row), np.flatnonzero(~is_row)
    limits.require("cells", len(rows) * len(columns), "the grid")
    names = [
        label.removesuffix(f" ({GRID_SIDES[not down]})")
        for label, down in zip(labels, is_row.tolist(), strict=True)
    ]
    supply = own.supply.scaled
    values = Column.joined(flow, supply.take(rows), supply.take(columns).negated())
    cells = np.full((len(rows) + 1, len(columns) + 1), len(values))
    cells[np.searchsorted(rows, own.tail), np.searchsorted(columns, own.head)] = np.arange(
        own.edges
    )
    cells[:-1, -1], cells[-1, :-1] = np.split(np.arange(own.edges, len(values)), [len(rows)])
    end = -1 if (abs(supply.values) == supply.denominator).all() else None
    down = _Labels(own.nodes + np.append(rows, own.nodes)[:end])
    across = zip([*(names[node] for node in columns), "supply"], cells[:end, :end].T, strict=False)
    numbers = values.padded(len(values) + 1)
    table: _Table = [(name, _Numbers(numbers.take(at), at < len(values))) for name, at in across]
    return [("", down), *table], [*labels, *names, "demand"]


def _lasting_labels(own: Instance) -> list[str]:
    """The labels as text that reads back as the same nodes."""
    texts = list(map(str, own.labels))
    linked = np.zeros(own.nodes, bool)
    linked[own.tail] = linked[own.head] = True
    first: dict[str, int] = {}
    seen = set()
    for node, (label, text) in enumerate(zip(own.labels, texts, strict=True)):
        changes = not text or text != trimmed(text) or _UNWRITABLE.search(text)
        if changes or not isinstance(label, str | int | np.integer):
            raise InputError(f"a table would change the label {brief(label)}. Write JSON instead.")
        twin = first.setdefault(likeness(text), node)
        if text in seen or (twin != node and not (linked[twin] and linked[node])):
            both = f"{brief(own.labels[twin])} and {brief(label)}"
            raise InputError(f"a table would not tell {both} apart. Write JSON instead.")
        seen.add(text)
    return texts


def _height(table: _Table) -> int:
    return max(len(column[0]) for _, column in table)


def _cells(column: _Labels | _Numbers, labels: Array, rows: slice, padded: bool) -> Sequence[str]:
    if isinstance(column, _Labels):
        return labels[column.indices[rows]].tolist()  # type: ignore[no-any-return]
    cells = printing.texts(column.column.take(rows))
    if column.texts:
        numbered = enumerate(cells, rows.start or 0)
        cells = [column.texts.get(row, cell) for row, cell in numbered]
    if padded and cells:
        cells = unmistakable("\n".join(cells)).split("\n")
    if column.present is None:
        return cells
    return np.where(column.present[rows], np.array(cells, object), "").tolist()  # type: ignore[no-any-return]


def _delimited(table: _Table, labels: list[str], kind: str) -> Iterator[bytes]:
    separator = "\t" if kind == "tsv" else ","
    quoted = np.array([_quoted(defused(label)) for label in labels], object)
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    yield (separator.join(_quoted(defused(name)) for name, _ in table) + "\n").encode(
        "utf-8" if all(map(str.isascii, labels)) else "utf-8-sig"
    )
    for start in range(0, _height(table), printing.ROWS):
        rows = slice(start, start + printing.ROWS)
        columns = [_cells(column, quoted, rows, kind == "tsv") for _, column in table]
        for at, (_, column) in enumerate(table):
            if isinstance(column, _Numbers) and column.texts:
                columns[at] = list(map(_quoted, columns[at]))
        lines = map(separator.join, itertools.zip_longest(*columns, fillvalue=""))
        yield ("\n".join(lines) + "\n").encode()


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _workbook(
    tables: dict[str, _Table], labels: list[str], reports: dict[str, list[plan_sheets.Line]]
) -> Iterator[bytes]:
    """A report follows the table of its title, if there is one. The first is what opens."""
    xlsxwriter = need("xlsxwriter", "Writing an xlsx workbook")
    for title, table in tables.items():
        if (rows := _height(table)) >= LAST_ROW:
            raise InputError(f"a sheet cannot hold {rows:,} {title}. Write CSV instead.")
        if len(table) > LAST_COLUMN:
            raise InputError(f"a sheet cannot hold {len(table):,} columns. Write CSV instead.")
    content, words = io.BytesIO(), np.array(labels, object)
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
    for title, table in tables.items():
        sheet = book.add_worksheet(title)
        if title not in reports:
            sheet.freeze_panes(1, 0)
        for at, (header, column) in enumerate(table):
            cells = _cells(column, words, slice(None), padded=False)
            _write_text(sheet, 0, at, header, bold)
            sheet.set_column(at, at, min(max([8, *map(len, cells)]) + 2, 40))
            for row, cell in enumerate(cells, 1):
                if (
                    isinstance(column, _Numbers)
                    and row - 1 not in column.texts
                    and _fits_a_cell(cell)
                ):
                    sheet.write_number(row, at, float(cell))
                elif cell:
                    _write_text(sheet, row, at, cell, as_text)
    for title, lines in reports.items():
        if len(lines) < LAST_ROW:
            sheet = book.get_worksheet_by_name(title) or book.add_worksheet(title)
            _write_report(book, sheet, lines, _height(tables[title]) + 1 if title in tables else 0)
    for title in list(reports)[:1]:
        book.get_worksheet_by_name(title).activate()
    book.close()
    yield content.getvalue()


def _write_report(book: Any, sheet: Any, lines: list[plan_sheets.Line], top: int) -> None:
    """Figures are rounded to what a cell holds. One of more than 15 whole digits is text."""
    styles = {
        (code, is_bold): book.add_format({"num_format": code, "bold": is_bold})
        for code in ("@", "#,##0", "#,##0.00##")
        for is_bold in (False, True)
    }
    widths: dict[int, int] = {}
    for row, (cells, is_bold) in enumerate(lines, top):
        for at, cell in enumerate(cells):
            if cell is None or cell == "":
                continue
            text = cell if isinstance(cell, str) else as_text(round(cell))
            if isinstance(cell, str) or not _fits_a_cell(text):
                _write_text(sheet, row, at, text, styles["@", is_bold])
            else:
                code = "#,##0" if cell.denominator == 1 else "#,##0.00##"
                sheet.write_number(row, at, float(cell), styles[code, is_bold])
            widths[at] = max(widths.get(at, 10), len(text) + 4 if len(cells) > 1 else 0)
    for at, width in widths.items():
        sheet.set_column(at, at, min(width + 2, 48))
    if not top:
        sheet.freeze_panes(1, 0)


def _fits_a_cell(number: str) -> bool:
    """A spreadsheet keeps 15 digits of a number, so a longer one goes in as text."""
    digits = number.replace(".", "").strip("-0")
    return 0 < len(number) < 300 and "/" not in number and len(digits) <= _CELL_DIGITS


def _write_text(sheet: Any, row: int, at: int, text: str, style: Any) -> None:
    if len(text) > _CELL_CHARACTERS:
        raise InputError(f"{brief(text)} is too long for a cell. Write JSON instead.")
    if text.startswith("<r>") and text.endswith("</r>"):
        # xlsxwriter would copy such a string into the file as markup.
        sheet.write_rich_string(row, at, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, at, text, style)
