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

from mincostflow._formats.tables.cells.codes import Cell
from mincostflow._formats.tables.sources.workbooks.merges import Area
from mincostflow.core.model import limits

Place = tuple[str, int, int]
"""A sheet's title in lower case, a row and a column."""

_CELL = r"\$?([A-Za-z]{1,6})\$?([0-9]{1,12})"
_AREA = re.compile(rf"{_CELL}(?::{_CELL})?")
_TOKEN = re.compile(
    rf"(?:'(?:[^']|'')++'!|[\w.]++!)?{_AREA.pattern}(?![\w(])"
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


def area_of(reference: str) -> Area:
    """The cells that ``B2`` or ``$B$2:C9`` names."""
    if not (match := _AREA.fullmatch(reference)):
        raise ValueError(f"no cell is called {reference}")
    rows = sorted(int(digits) for digits in (match[2], match[4] or match[2]))
    columns = sorted(map(column_number, (match[1], match[3] or match[1])))
    return Area(range(rows[0] - 1, rows[1]), range(columns[0] - 1, columns[1]))


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


class Calculator:
    """``stored`` gives a cell that has no formula, and raises ``LookupError`` if it cannot."""

    def __init__(self, formulas: Mapping[Place, str], stored: Callable[[Place], Cell]) -> None:
        self._formulas, self._stored = formulas, stored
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
        self._tokens = ["", *reversed([m[0] for m in _TOKEN.finditer(text.removeprefix("="))])]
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
        title, _, area = reference.rpartition("!")
        if title.startswith("'"):
            title = title[1:-1].replace("''", "'")
        return self._calculator.cells(title.lower() or self._title, area_of(area))


def _is_reference(token: str) -> bool:
    return bool(_AREA.fullmatch(token.rpartition("!")[2]))


def _number(cell: Cell) -> float:
    if cell == "":
        return 0.0
    if not isinstance(cell, float) or not math.isfinite(cell):
        raise ValueError
    return cell
