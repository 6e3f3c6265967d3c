"""Merged cells. A file holds the value once, at the top left, and people read it in every row."""

import bisect
from collections.abc import Iterator

from mincostflow._formats.tables.cells.areas import Area
from mincostflow._formats.tables.cells.codes import Caveat, Cell
from mincostflow.core.model import limits

Rows = dict[int, list[Cell]]

_DOWN = Caveat(
    "the number is merged over several rows, and each was given all of it. Unmerge the cells, "
    "and write each row's own number.",
    of_numbers=True,
)
_ACROSS = Caveat(
    "the cell is merged with the one to its left, and was read as empty. Unmerge the cells.",
    empties=True,
)
_COVERED = Caveat("the cell lies unseen under a merged one, and was read. Unmerge the cells.")


def put(cells: list[Cell], column: int, cell: Cell) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = cell


def unmerge(rows: Rows, merges: list[Area], name: str) -> Iterator[tuple[int, int, Caveat]]:
    """Repeat each value down its first column, and yield the cells that this leaves in doubt.

    A row with nothing of its own stays empty, since it only makes the one above it taller. A
    value does not spread sideways, since a title would then pass for a header or an edge.
    """
    numbers = sorted(row for row, cells in rows.items() if cells.count("") < len(cells))
    width, most = max(map(len, rows.values()), default=0), limits.limit("cells")
    spans, work = [], 0
    for area in merges:
        first, last = (bisect.bisect_left(numbers, end) for end in (area[0].start, area[0].stop))
        columns = range(area.columns.start, min(area.columns.stop, width))
        if first < last and columns and get(rows, area.rows.start, columns.start) != "":
            # Merges that overlap could ask for the square of the sheet.
            if (work := work + (last - first) * len(columns)) > most:
                raise limits.exceeded("cells", name)
            spans.append((numbers[first:last], columns))
    for own, columns in spans:
        value = get(rows, own[0], columns.start)
        for row in own:
            for column in columns:
                cell = get(rows, row, column)
                if cell not in ("", value):
                    yield row, column, _COVERED
                elif column > columns.start and cell == "":
                    yield row, column, _ACROSS
                elif column == columns.start and len(own) > 1:
                    put(rows[row], column, value)
                    yield row, column, _DOWN


def get(rows: Rows, row: int, column: int) -> Cell:
    cells = rows.get(row, ())
    return cells[column] if column < len(cells) else ""
