"""What a spreadsheet program shows of a sheet beside its values, and the doubts that come of it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mincostflow._formats.tables.cells.areas import Area
from mincostflow._formats.tables.cells.codes import Caveat, Cell, Grid, Unreadable
from mincostflow._formats.tables.cells.numbers import PERCENTAGE
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.sources.values import cell_of
from mincostflow._formats.tables.sources.workbooks.merges import Rows, get, put, unmerge
from mincostflow.core.errors import brief
from mincostflow.core.numbers.integers import Array

RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it and save it."
UNCALCULATED = Unreadable(f"the formula has no stored result. {RECALCULATE}")
_HIDDEN_COLUMN = Caveat("the column is hidden, and was read. Show it, or delete it.")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\[\]]*\]')
_SHOWN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]|[_*].|([$€£¥₹])')
_STRUCK = Caveat("the cell is struck through, and was read. Delete the row, or the line.")
_LONGEST_FORMAT = 255
_LISTED = 5


def caveats_of(number_format: str, struck: bool) -> list[Caveat]:
    """What a style adds to a cell. ``0%`` shows a hundred times the number, and ``0"%"`` does not.

    >>> [caveat.unit for caveat in caveats_of('#,##0.00 [$€-407]"/t";[Red]-0', False)]
    ['€/t']
    """
    code = number_format[:_LONGEST_FORMAT]
    found = [_STRUCK] * struck + [PERCENTAGE] * ("%" in _LITERAL.sub("", code))
    shown = _SHOWN.findall(code.partition(";")[0])
    unit = "".join(map("".join, shown)).strip()
    return [*found, showing(unit)] if unit else found


def showing(unit: str) -> Caveat:
    return Caveat("", of_numbers=True, unit=unit)


@dataclass
class Worksheet:
    """Rows and columns count from 0."""

    title: str
    hidden: bool = False
    rows: Rows = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[Area] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    caveats: dict[tuple[int, Caveat], list[int]] = field(default_factory=lambda: defaultdict(list))
    """The rows to which a caveat applies, in a column."""
    own_names: dict[str, str] = field(default_factory=dict)
    shared_names: dict[str, str] = field(default_factory=dict)
    """What the defined names of the sheet, and those of its workbook, refer to. In lower case."""
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)

    def fill(self, values: Iterable[Sequence[object]]) -> None:
        for row, cells in enumerate(values):
            if cells.count("") < len(cells):
                self.rows[row] = list(map(cell_of, cells))

    def get(self, row: int, column: int) -> Cell:
        return get(self.rows, row, column)

    def put(self, row: int, column: int, cell: Cell) -> None:
        put(self.rows.setdefault(row, []), column, cell)

    def doubt(self, row: int, column: int, caveat: Caveat) -> None:
        self.caveats[column, caveat].append(row)

    def styled(self, row: int, column: int, caveats: Iterable[Caveat], is_number: bool) -> None:
        for caveat in caveats:
            if is_number or not caveat.of_numbers:
                self.doubt(row, column, caveat)

    def sheet(self, file_name: str) -> Sheet:
        name = f"{file_name}, sheet {brief(self.title)}"
        for row, column, caveat in unmerge(self.rows, self.merges, name):
            self.doubt(row, column, caveat)
        grid = Grid.of((row + 1, cells) for row, cells in sorted(self.rows.items()))
        caveats = {key: np.array(rows) + 1 for key, rows in self.caveats.items()}
        columns = np.arange(grid.lengths.max(initial=0))
        for column in _among(columns, self.hidden_columns).tolist():
            caveats[column, _HIDDEN_COLUMN] = grid.numbers
        doubts = [f"{name}: {doubt}" for doubt in self.doubts]
        if hidden := (_among(grid.numbers - 1, self.hidden_rows) + 1).tolist():
            doubts.append(f"{name}: {_hidden(hidden)}")
        return Sheet(
            name,
            replace(grid, caveats=caveats),
            title=self.title,
            hidden=self.hidden,
            doubts=tuple(doubts),
            names=(self.own_names, self.shared_names),
            formulas=self.formulas,
        )


def _among(ascending: Array, spans: list[range]) -> Array:
    """The numbers that lie in a span. A span may be huge, and spans may overlap."""
    top = int(ascending.max(initial=0)) + 1
    ends = [min(max(end, 0), top) for s in spans if s.start < s.stop for end in (s.start, s.stop)]
    begun, ended = (np.searchsorted(sorted(ends[at::2]), ascending, "right") for at in (0, 1))
    return ascending[begun > ended]


def _hidden(rows: list[int]) -> str:
    if len(rows) == 1:
        return f"row {rows[0]} is hidden or filtered out, and was read. Show it, or delete it."
    listed = ", ".join(map(str, rows[:_LISTED]))
    more = f" and {len(rows) - _LISTED:,} more" if len(rows) > _LISTED else ""
    return (
        f"rows {listed}{more} are hidden or filtered out, and were read. Show them, or delete them."
    )
