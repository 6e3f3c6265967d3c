"""The numbers that the cells of a table spell."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mincostflow._formats.numerals import parsing
from mincostflow._formats.tables.cells.codes import Caveat
from mincostflow._formats.tables.cells.sheet import spelt
from mincostflow._formats.tables.cells.values import Values
from mincostflow.core.errors import InputError, brief
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, Kind
from mincostflow.core.numbers.integers import Array

_NO_BOUND = parsing.UNBOUNDED | {""}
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


def approximately(cell: object) -> float | None:
    """The number in a cell, well enough to compare sums while the decimal mark is still open."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    if cell.isascii() and cell.isdecimal():
        return float(cell)
    text = parsing.respelt(cell, ".") or parsing.respelt(cell, ",")
    return float(text) if text and "/" not in text else None


def _evident_mark(roles: Sequence[Values]) -> str | None:
    """The mark that numbers such as ``2,5`` show. ``None`` leaves ``1,250`` in doubt."""
    proofs: dict[str, tuple[Values, str]] = {}
    for values in roles:
        for cell in values.cells.shapes.examples:
            if isinstance(cell, str) and ("," in cell or ("." in cell and "." not in proofs)):
                marks = [mark for mark in ".," if parsing.respelt(_bare(cell), mark)]
                if len(marks) == 1:
                    proofs.setdefault(marks[0], (values, cell))
    if len(proofs) == 2:
        (values, comma), (others, point) = proofs[","], proofs["."]
        values.fail(
            comma,
            f"{brief(comma)} takes a decimal comma, but {brief(point)} in {others.place_of(point)} "
            "takes a decimal point. Write all numbers one way.",
        )
    return next(iter(proofs), None)


class Numbers:
    """Reads the cells of some roles, which share one decimal mark."""

    def __init__(self, roles: Sequence[Values], decimal: str | None) -> None:
        self.doubts: list[str] = []
        shown, delimiter = decimal or _evident_mark(roles), roles[0].delimiter
        # Where the separator speaks for the other mark, one stray number settles nothing.
        disputed = not decimal and (shown, delimiter) in ((".", ";"), (",", ","))
        self._mark = None if disputed else shown
        self._points_are_standard = delimiter in (",", " ") and not disputed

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

    def column(self, values: Values, *, required: bool = False) -> Column:
        """An empty cell is 0, unless a number is required."""
        return self._column(values, lambda cell: cell == "", required)[0]

    def capacities(self, values: Values) -> tuple[Column, Array]:
        """The capacities, and which edges have one."""
        return self._column(values, lambda cell: str(cell).lower() in _NO_BOUND, False)

    def _column(
        self, given: Values, is_empty: Callable[[str | float], bool], required: bool
    ) -> tuple[Column, Array]:
        """The numbers, and which entries have one."""
        cells, is_float = given.readable(), False
        examples, is_plain, shape, digits = cells.shapes
        # What the cells of a shape share goes into its unit, to keep the denominator least.
        shared = np.zeros(len(examples), np.int64)
        np.gcd.at(shared, shape, digits)
        units: list[parsing.Numeral] = []
        filled = [not is_empty(cell) for cell in examples]
        for index, cell in enumerate(examples):
            if required and not filled[index]:
                given.fail_empty("Write a number, if only 0.")
            try:
                value = self.value(cell) if filled[index] else 0
            except InputError as error:
                raise parsing.placed(error, given.place_of(cell)) from None
            is_float = is_float or isinstance(cell, float) or parsing.is_a_float(value)
            units.append(_redigited(value, cell, int(shared[index])) if is_plain[index] else value)
        for cell in examples:
            if isinstance(cell, str) and _bare(cell) != cell:
                self.doubts.append(f"{given.place_of(cell)}: {PERCENTAGE.why}")
                break
        column = parsing.column_of(units, given.name)
        column = replace(column, epsilon=parsing.EPSILON * (is_float and column.kind == Kind.FLOAT))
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
