"""The numbers that the cells of a table spell."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mincostflow._formats.numerals import parsing
from mincostflow._formats.tables.cells.codes import Caveat
from mincostflow._formats.tables.cells.sheet import Sheet, spelt
from mincostflow.core.errors import InputError, brief
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, Kind
from mincostflow.core.numbers.integers import Array

_NO_BOUND = parsing.UNBOUNDED | {""}
_EPSILON = float(np.finfo(np.float64).eps)
# Unless commas separate the cells, 1.250 could be read as 1250, and 1.2500 cannot.
_LIKE_THOUSANDS = re.compile(r"(?<![0-9])([1-9][0-9]{0,2}\.[0-9]{3})(?![0-9])")
_MOMENT = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|-?[0-9]+:[0-9]{2}:[0-9]{2}|-?PT[0-9]+H")
PERCENTAGE = Caveat(
    "the cell is a percentage, and was read as a plain number, so that 5% is 0.05. If it is a "
    "share of something else, write the amount.",
    of_numbers=True,
)


def unmistakable(numbers: str) -> str:
    """Numbers with a decimal point, spelt so that it cannot be taken for a thousands mark."""
    return _LIKE_THOUSANDS.sub(r"\g<1>0", numbers)


def _bare(cell: str) -> str:
    """Without a percent sign."""
    return cell[:-1].rstrip() if cell.endswith("%") else cell


def _hundredth(value: parsing.Numeral) -> parsing.Numeral:
    if isinstance(value, Fraction):
        return value / 100
    # Dividing would round to the context's 28 digits.
    sign, digits, exponent = Decimal(value).as_tuple()
    return Decimal((sign, digits, int(exponent) - 2))


class Numbers:
    """Reads some columns of a table, which share one decimal mark."""

    def __init__(self, sheet: Sheet, positions: Iterable[int], decimal: str | None) -> None:
        self._sheet = sheet
        self._cells = {at: sheet.cells(at) for at in positions}
        self.doubts: list[str] = []
        shown = decimal or self._evident_mark()
        # Where the separator speaks for the other mark, one stray number settles nothing.
        disputed = not decimal and (shown, sheet.delimiter) in ((".", ";"), (",", ","))
        self._mark = None if disputed else shown
        self._points_are_standard = sheet.delimiter == "," and not disputed

    def _evident_mark(self) -> str | None:
        """The mark that numbers such as ``2,5`` show. ``None`` leaves ``1,250`` in doubt."""
        proofs: dict[str, tuple[int, int]] = {}
        for at, cells in self._cells.items():
            for cell in cells.shapes.examples:
                if isinstance(cell, str) and ("," in cell or ("." in cell and "." not in proofs)):
                    marks = [mark for mark in ".," if parsing.respelt(_bare(cell), mark)]
                    if len(marks) == 1 and marks[0] not in proofs:
                        proofs[marks[0]] = cells.first_row(cell), at
        if len(proofs) == 2:
            (index, at), (other, other_at) = proofs[","], proofs["."]
            rows = self._sheet.rows
            self._sheet.fail(
                index,
                at,
                f"{brief(rows[index].cell(at))} takes a decimal comma, but "
                f"{brief(rows[other].cell(other_at))} in row {rows[other].number} "
                "takes a decimal point. Write all numbers one way.",
            )
        return next(iter(proofs), None)

    def value(self, cell: str | float) -> parsing.Numeral:
        if isinstance(cell, float):
            return parsing.plain(spelt(cell))
        if cell.isascii() and cell.isdigit():
            return parsing.plain(cell)
        if (bare := _bare(cell)) != cell and _bare(bare) == bare:
            return _hundredth(self.value(bare))
        if _MOMENT.match(cell):
            raise InputError(
                f"the cell holds the date or time {brief(cell)}. Format it as a number, and type "
                "it anew."
            )
        if self._mark:
            return parsing.typed(cell, self._mark)
        point, comma = (parsing.respelt(cell, mark) for mark in ".,")
        standard = self._points_are_standard and "," not in cell
        if point and comma and point != comma and not standard:
            raise InputError(
                f'{brief(cell)} could be {point} or {comma}. Use --decimal "." for the first, or '
                '--decimal "," for the second.'
            )
        return parsing.typed(cell, "," if comma and not point else ".")

    def column(self, at: int, *, required: bool = False) -> Column:
        """An empty cell is 0, unless a number is required."""
        return self._column(at, lambda cell: cell == "", required)[0]

    def capacities(self, at: int) -> tuple[Column, Array]:
        """The capacities, and which edges have one."""
        return self._column(at, lambda cell: str(cell).lower() in _NO_BOUND, False)

    def _column(
        self, at: int, is_empty: Callable[[str | float], bool], required: bool
    ) -> tuple[Column, Array]:
        """The numbers, and which rows have one."""
        cells = self._cells[at]
        examples, is_plain, shape, digits = cells.shapes
        # What the cells of a shape share goes into its unit, to keep the denominator least.
        shared = np.zeros(len(examples), np.int64)
        np.gcd.at(shared, shape, digits)
        units: list[parsing.Numeral] = []
        filled = [not is_empty(cell) for cell in examples]
        for index, cell in enumerate(examples):
            if required and not filled[index]:
                self._sheet.fail_empty(cells.first_row(cell), at, "Write a number, if only 0.")
            try:
                value = self.value(cell) if filled[index] else 0
            except InputError as error:
                raise parsing.placed(error, self._sheet.place(cells.first_row(cell), at)) from None
            units.append(_redigited(value, cell, int(shared[index])) if is_plain[index] else value)
        for cell in examples:
            if isinstance(cell, str) and _bare(cell) != cell:
                place = self._sheet.place(cells.first_row(cell), at)
                self.doubts.append(f"{place}: {PERCENTAGE.why}")
                break
        column = parsing.column_of(units, self._sheet.name)
        if column.kind == Kind.FLOAT and any(isinstance(cell, float) for cell in examples):
            column = replace(column, epsilon=_EPSILON)
        values = _products(column.values, shape, digits // np.maximum(shared, 1)[shape])
        rows = cells.indices
        return replace(column, values=values.take(rows)), np.array(filled, bool)[shape].take(rows)


def _redigited(value: parsing.Numeral, cell: str, digits: int) -> parsing.Numeral:
    """A cell's value with other digits. Its sign and its point stay."""
    top = -digits if cell.startswith("-") else digits
    return Decimal(f"{top}E{value.as_tuple().exponent}") if isinstance(value, Decimal) else top


def _products(units: Array, shape: Array, counts: Array) -> Array:
    most = np.zeros(len(units), np.int64)
    np.maximum.at(most, shape, counts)
    bound = integers.magnitude(units.astype(object) * np.maximum(most, 1))
    return np.asarray(integers.holding(units, bound)[shape] * counts)
