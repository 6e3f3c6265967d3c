"""Networks and flows as CSV, TSV and xlsx."""

import io
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mincostflow._extras import need
from mincostflow._formats.numerals import printing
from mincostflow._formats.tables.cells.numbers import unmistakable
from mincostflow._formats.tables.cells.sheet import defused, likeness, trimmed
from mincostflow._solution import Solution, parts_of
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.network import Network, instance_of
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array

_SHEET_ROWS = 1_048_576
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


_Table = dict[str, _Labels | _Numbers]


def network(content: Network, kind: str) -> Iterator[bytes]:
    """A workbook has a sheet of edges and one of nodes. In text, the two stand side by side."""
    own = instance_of(content)
    if content.terminals is not None:
        raise InputError("a table has no place for the source and the sink. Write DIMACS or JSON.")
    labels = _lasting_labels(own)
    nodes: _Table = {"node": _Labels(np.arange(own.nodes)), "supply": _Numbers(own.supply)}
    if kind == "xlsx":
        return _workbook({"edges": _edges(own), "nodes": nodes}, labels)
    return _delimited(_edges(own) | nodes, labels, kind)


def solution(content: Solution, kind: str) -> Iterator[bytes]:
    """A row for each edge, in order. A workbook also has the nodes and a summary."""
    own, result = parts_of(content)
    assert result.flow is not None
    labels = [_UNWRITABLE.sub("\ufffd", str(label)) for label in own.labels]
    flows = _edges(own, flow=_Numbers(result.flow))
    if kind != "xlsx":
        return _delimited(flows, labels, kind)
    optional = {"supply": own.supply, "left": result.left, "potential": result.potential}
    nodes: _Table = {"node": _Labels(np.arange(own.nodes))}
    nodes |= {name: _Numbers(column) for name, column in optional.items() if column is not None}
    summary: _Table = {
        "status": _Labels(np.array([own.nodes])),
        "balance": _Labels(np.array([own.nodes + 1])),
        "cost": _Numbers(Column.of_exact([content.exact_cost])),
    }
    words = [*labels, result.status.value, result.balance.value]
    return _workbook({"flows": flows, "nodes": nodes, "summary": summary}, words)


def _edges(own: Instance, **more: _Numbers) -> _Table:
    table: _Table = {"from": _Labels(own.tail), "to": _Labels(own.head), **more}
    table |= {"cost": _Numbers(own.cost), "capacity": _Numbers(own.capacity, own.bounded)}
    if own.lower.values.any():
        table["lower"] = _Numbers(own.lower)
    return table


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


def _length(column: _Labels | _Numbers) -> int:
    return len(column[0])


def _cells(column: _Labels | _Numbers, labels: Array, rows: slice, padded: bool) -> Sequence[str]:
    if isinstance(column, _Labels):
        return labels[column.indices[rows]].tolist()  # type: ignore[no-any-return]
    cells = printing.texts(column.column.take(rows))
    if padded:
        cells = unmistakable(" ".join(cells)).split()
    if column.present is None:
        return cells
    return np.where(column.present[rows], np.array(cells, object), "").tolist()  # type: ignore[no-any-return]


def _delimited(table: _Table, labels: list[str], kind: str) -> Iterator[bytes]:
    separator = "\t" if kind == "tsv" else ","
    quoted = np.array([_quoted(defused(label)) for label in labels], object)
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    yield (separator.join(table) + "\n").encode(
        "utf-8" if all(map(str.isascii, labels)) else "utf-8-sig"
    )
    for start in range(0, max(map(_length, table.values())), printing.ROWS):
        rows = slice(start, start + printing.ROWS)
        columns = [_cells(column, quoted, rows, kind == "tsv") for column in table.values()]
        lines = map(separator.join, itertools.zip_longest(*columns, fillvalue=""))
        yield ("\n".join(lines) + "\n").encode()


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _workbook(tables: dict[str, _Table], labels: list[str]) -> Iterator[bytes]:
    xlsxwriter = need("xlsxwriter", "Writing an xlsx workbook")
    for title, table in tables.items():
        if (rows := max(map(_length, table.values()))) >= _SHEET_ROWS:
            raise InputError(f"a sheet cannot hold {rows:,} {title}. Write CSV instead.")
    content, words = io.BytesIO(), np.array(labels, object)
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
    for title, table in tables.items():
        sheet = book.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        for at, (header, column) in enumerate(table.items()):
            cells = _cells(column, words, slice(None), padded=False)
            sheet.write_string(0, at, header, bold)
            sheet.set_column(at, at, min(max([8, *map(len, cells)]) + 2, 40))
            for row, cell in enumerate(cells, 1):
                if isinstance(column, _Numbers) and _fits_a_cell(cell):
                    sheet.write_number(row, at, float(cell))
                elif cell:
                    _write_text(sheet, row, at, cell, as_text)
    book.close()
    yield content.getvalue()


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
