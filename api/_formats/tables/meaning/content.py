"""What the cells of a column look like."""

import functools
import numbers
import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from mincostflow._formats.numerals.parsing import UNBOUNDED
from mincostflow._formats.tables.cells.codes import Unreadable
from mincostflow._formats.tables.meaning.phrases import kinds, phrase

PROSE = re.compile(r"^[*†‡#(]|: |^(?:\S+ ){3}")
"""Finds the signs of a remark, in what could otherwise be a label."""

_NUMERIC = re.compile(r"[-+−($€£¥₹ ]*(?:[A-Z]{3} )?[.,]?[0-9]")
_NEGATIVE = re.compile(r"[$€£¥₹ ]*[-−–(][$€£¥₹ ]*[0.,]*[1-9]")
_DATE = re.compile(r"[0-9]{1,4}([-./])[0-9]{1,2}\1(?:[0-9]{1,2}|[0-9]{4})\b")
_CROSSES = frozenset(["x", "×", "✗", "m"])
_BETWEEN_ENDS = [re.compile(each) for each in ("-?->|=>|[→⇒>]", " (?:[-–—]|to) ", ",", "[-–—]")]
_SAMPLE = 200
_INSPECTED = 200
"""The columns beyond go by their headers alone, so that a very wide table stays quick."""


def is_number(cell: object) -> bool:
    """Whether the cell seems to be one. Reading it is left to those who know the decimal mark."""
    if isinstance(cell, str):
        return bool(_NUMERIC.match(cell)) and not _DATE.match(cell)
    return isinstance(cell, numbers.Number | Unreadable) and not isinstance(cell, bool)


def is_negative(cell: object) -> bool:
    return is_number(cell) and bool(_NEGATIVE.match(str(cell)))


def is_no_limit(cell: object) -> bool:
    return str(cell).lower() in UNBOUNDED or phrase(cell).senses == {"no limit"}


def is_nothing(cell: object) -> bool:
    """A dash or "n/a", which may stand for no limit as well as for no capacity."""
    text = str(cell)
    return not text.strip("-–—") or phrase(text.replace("/", " ")).senses == {"nothing"}


def is_forbidden(cell: object) -> bool:
    """Whether a cell in a grid of costs says that its pair has no edge."""
    return isinstance(cell, str) and (
        cell.lower() in _CROSSES or is_nothing(cell) or is_no_limit(cell)
    )


def ends_in(text: str) -> tuple[str, str] | None:
    """The two ends in a cell that names a lane.

    >>> ends_in("Saint-Malo - Ulm"), ends_in("(1, 2)"), ends_in("A→B"), ends_in("Ulm")
    (('Saint-Malo', 'Ulm'), ('1', '2'), ('A', 'B'), None)
    """
    text = text[1:-1] if text[:1] + text[-1:] in ("()", "[]") else text
    for separator in _BETWEEN_ENDS:
        if len(ends := [end.strip() for end in separator.split(text, 2)]) == 2 and all(ends):
            return ends[0], ends[1]
    return None


def is_unit(cell: object) -> bool:
    """Whether the text is nothing but a unit, such as ``EUR/t`` or ``[pallets]``."""
    said = phrase(cell)
    found = kinds(said.measure | said.per) - {"case"}
    named = found and found <= {"amount", "money", "distance", "time", "scale", "share"}
    return bool(named or (said.bracketed and not said.senses)) and not is_number(cell)


def as_label(cell: object) -> str:
    """What the cells of two tables share if they name one node."""
    return " ".join(str(cell).casefold().split()).removesuffix(".0")


class Known(NamedTuple):
    """The labels that other tables have, each ``as_label``."""

    givers: set[str]
    takers: set[str]
    labels: set[str]


class Content:
    """A table's columns. ``distinct`` gives the different cells of one, an empty one as ""."""

    def __init__(self, distinct: Callable[[int], Sequence[object]]) -> None:
        self.distinct = functools.cache(lambda at: distinct(at) if at < _INSPECTED else ())
        self.labels = functools.cache(lambda at: set(map(as_label, self.filled(at, None))))

    def filled(self, at: int, most: int | None = _SAMPLE) -> list[object]:
        return [cell for cell in self.distinct(at)[:most] if cell != ""]

    def has_numbers(self, at: int) -> bool:
        """At least half of what it says is numbers, so that a slip does not hide the column."""
        cells = [
            c for c in self.filled(at) if is_number(c) or not (is_no_limit(c) or is_nothing(c))
        ]
        return 2 * sum(map(is_number, cells)) >= len(cells) > 0

    def is_all_numbers(self, at: int) -> bool:
        return all(map(is_number, self.distinct(at)))

    def has_negatives(self, at: int) -> bool:
        return any(map(is_negative, self.distinct(at)))

    def varies(self, at: int) -> bool:
        return len(self.distinct(at)) > 1

    def qualifies_rows(self, at: int) -> bool:
        """Whether a cell says "closed" or "two-way", or the cells differ in their units."""
        texts = [cell for cell in self.filled(at) if isinstance(cell, str) and not is_number(cell)]
        said = {phrase(text).senses for text in texts}
        units = len(said) > 1 and any(
            all(kinds(senses) == {kind} for senses in said) for kind in ("money", "amount")
        )
        return units or {"closed"} in said or (len(said) > 1 and {"two-way"} in said)

    def share_in(self, at: int, labels: Collection[str]) -> float:
        """How much the column and the labels have in common, as a share of the smaller."""
        own = self.labels(at) if labels else ()
        return len(self.labels(at).intersection(labels)) / min(len(own), len(labels)) if own else 0
