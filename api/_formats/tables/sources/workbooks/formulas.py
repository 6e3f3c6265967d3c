"""The results of simple formulas, for a workbook that no spreadsheet program has calculated.

Libraries write a formula with no result, or with 0 in its place. This knows arithmetic, references
and a few functions. It gives up on all else, and wherever a spreadsheet would convert a value.
"""

import contextlib
import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from decimal import ROUND_HALF_UP, Decimal

from mincostflow._formats.tables.cells.areas import (
    CLOSED,
    Area,
    area_of,
    is_on_a_sheet,
    sheet_and_rest,
)
from mincostflow._formats.tables.cells.codes import Cell
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow.core.model import limits

Place = tuple[str, int, int]
"""A sheet's title in lower case, a row and a column."""

_TOKEN = re.compile(
    rf"(?:'(?:[^']|'')++'!|[\w.]++!)?{CLOSED.pattern}(?![\w(.])"
    r"|[0-9.]++(?:[eE][-+]?[0-9]++)?|[\w.]++\(?|\S"
)
_LONGEST = 8192
# From the loosest to the tightest. All group to the left, and a sign binds tighter than any.
_OPERATORS: list[dict[str, Callable[[float, float], float]]] = [
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.truediv},
    {"^": lambda base, power: math.pow(base, power) if base or power else math.nan},
]


def _rounded(number: float, digits: float) -> float:
    """Halves go away from zero, judged by the 15 digits that a spreadsheet keeps."""
    unit = Decimal(1).scaleb(-int(digits))
    return float(Decimal(f"{number:.15g}").quantize(unit, ROUND_HALF_UP))


_OF_NUMBERS: dict[str, Callable[..., float]] = {"ABS(": abs, "ROUND(": _rounded}
_OF_AREAS: dict[str, Callable[[list[float]], float]] = {
    "SUM(": math.fsum,
    "MIN(": min,
    "MAX(": max,
    "AVERAGE(": lambda numbers: math.fsum(numbers) / len(numbers),
}


def references(formula: str, sheet: Sheet) -> Iterator[tuple[str, Area]]:
    """The title, which may be empty, and the cells of each reference or name in a formula."""
    for token in _TOKEN.finditer(formula[:_LONGEST]):
        for part in _TOKEN.finditer((sheet.defined(token[0]) or token[0])[:_LONGEST]):
            if _is_reference(part[0]):
                title, cells = sheet_and_rest(part[0])
                yield title, area_of(cells)


class Calculator:
    """``stored`` gives a cell that has no formula, and raises ``LookupError`` if it cannot.

    ``defined`` gives what a name refers to on the sheet with a title, if anything.
    """

    def __init__(
        self,
        formulas: Mapping[Place, str],
        stored: Callable[[Place], Cell],
        defined: Callable[[str, str], str | None] = lambda title, name: None,
    ) -> None:
        self._formulas, self._stored, self.defined = formulas, stored, defined
        self._results: dict[Place, Cell | None] = {}
        self._visits_left = limits.limit("cells")

    def result(self, place: Place) -> Cell | None:
        """``None`` if it cannot be calculated here."""
        if place not in self._results:
            # A formula that leads back to itself finds this.
            self._results[place] = None
            with contextlib.suppress(
                ArithmeticError, LookupError, RecursionError, TypeError, ValueError
            ):
                self._results[place] = _Formula(self._formulas[place], place[0], self).value()
        return self._results[place]

    def cells(self, title: str, area: Area) -> Iterator[Cell]:
        size = len(area.rows) * len(area.columns)
        if size > self._visits_left:
            raise OverflowError
        self._visits_left -= size
        for place in ((title, row, column) for row in area.rows for column in area.columns):
            cell = self.result(place) if place in self._formulas else self._stored(place)
            if not isinstance(cell, str | float):
                raise LookupError
            yield cell


class _Formula:
    """Calculates as it parses."""

    def __init__(self, text: str, title: str, calculator: Calculator) -> None:
        if len(text) > _LONGEST:
            raise OverflowError
        tokens = (token[0] for token in _TOKEN.finditer(text.removeprefix("=")))
        meanings = ((token, calculator.defined(title, token) or "") for token in tokens)
        plain = [meant if _is_operand(meant) else token for token, meant in meanings]
        self._tokens = ["", *reversed(plain)]
        self._title, self._calculator = title, calculator

    def value(self) -> Cell:
        value = self._expression()
        self._expect("")
        return value if isinstance(value, str) and value else _number(value)

    def _accept(self, token: str) -> bool:
        return self._tokens[-1] == token and self._tokens.pop() == token

    def _expect(self, token: str) -> None:
        if not self._accept(token):
            raise ValueError

    def _expression(self, level: int = 0) -> Cell:
        if level == len(_OPERATORS):
            return self._signed()
        value = self._expression(level + 1)
        while self._tokens[-1] in _OPERATORS[level]:
            operation = _OPERATORS[level][self._tokens.pop()]
            value = _number(operation(_number(value), _number(self._expression(level + 1))))
        return value

    def _signed(self) -> Cell:
        if self._accept("-"):
            return 0.0 - _number(self._signed())
        value = self._signed() if self._accept("+") else self._operand()
        return _number(value) / 100 if self._accept("%") else value

    def _operand(self) -> Cell:
        token = self._tokens.pop()
        if token == "(":
            value = self._expression()
            self._expect(")")
            return value
        if token.endswith("("):
            return self._call(token.upper())
        if _is_reference(token):
            (value,) = self._cells(token)
            return value
        if not token[:1].isdigit() and not token.startswith("."):
            raise ValueError
        return float(token)

    def _call(self, function: str) -> float:
        numbers: list[float] = []
        while True:
            alone = _is_reference(self._tokens[-1]) and self._tokens[-2] in (",", ")")
            if alone and function in _OF_AREAS:
                numbers += [_number(cell) for cell in self._cells(self._tokens.pop()) if cell != ""]
            else:
                numbers.append(_number(self._expression()))
            if not self._accept(","):
                break
        self._expect(")")
        if function in _OF_AREAS:
            return _OF_AREAS[function](numbers)
        return _OF_NUMBERS[function](*numbers)

    def _cells(self, reference: str) -> Iterator[Cell]:
        title, area = sheet_and_rest(reference)
        return self._calculator.cells(title.lower() or self._title, area_of(area))


def _is_reference(token: str) -> bool:
    return is_on_a_sheet(token.rpartition("!")[2])


def _is_operand(text: str) -> bool:
    """Whether a name stands for one number, or for cells that stay the same wherever it is used."""
    is_fixed = _is_reference(text) and sheet_and_rest(text)[1].count("$") in (2, 4)
    return bool(_TOKEN.fullmatch(text)) and (is_fixed or text[0].isdigit())


def _number(cell: Cell) -> float:
    if cell == "":
        return 0.0
    if not isinstance(cell, float) or not math.isfinite(cell):
        raise ValueError
    return cell
