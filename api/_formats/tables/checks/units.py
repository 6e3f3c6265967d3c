"""Units in cells and headers. Nothing is converted, so they must agree."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mincostflow._formats.tables.meaning.phrases import Phrase, Senses, kinds, phrase, units

_SIGNS = "$€£¥₹"
_WITH_UNIT = re.compile(
    rf"(?P<sign>[-+−(]?)(?P<before>[A-Za-z{_SIGNS}]{{0,3}})\s?"
    r"(?P<number>[-+−]?[.,]?[0-9](?:[0-9.,'’\s]*[0-9])?)\.?\s?"
    rf"(?P<after>(?:[^\W\d_]|[/{_SIGNS}]|(?<=m)3|(?<=\D)[ .])*)(?P<close>\)?)"
)
_LONGEST = 60
_OF_COSTS = frozenset(["money", "distance", "time"])


class Measured(NamedTuple):
    """A column of numbers or one of its cells, and what it says of its unit."""

    role: str
    name: str
    said: Phrase


def split(cell: str, role: str, header: str) -> tuple[str, Phrase] | None:
    """The number in a cell such as ``12 km`` or ``EUR 5``, and a unit that suits the role.

    >>> split("1,5 €/t", "cost", "")[0], split("5 km", "capacity", ""), split("5k", "cost", "")
    ('1,5', None, None)
    """
    match = _WITH_UNIT.fullmatch(cell) if len(cell) <= _LONGEST else None
    if not match:
        return None
    unit = phrase(f"({match['before'].replace('US$', '$').replace('R$', 'BRL')} {match['after']})")
    allowed = _OF_COSTS if role == "cost" else {"amount"}
    maybe_millions = "distance:m" in unit.bracketed and "distance" not in phrase(header).kinds
    if not unit.bracketed or not kinds(unit.bracketed) <= allowed or maybe_millions:
        return None
    if not kinds(unit.per) <= {"amount", "time"}:
        return None
    return match["sign"] + match["number"] + match["close"], unit


def disagreements(columns: Iterable[Measured]) -> Iterator[str]:
    """A sentence for each quantity that two columns give in different units."""
    first: dict[str, tuple[str, Measured]] = {}
    told = set()
    for column in columns:
        for quantity, unit in _stated(column).items():
            if unit and quantity not in told:
                other_unit, other = first.setdefault(quantity, (unit, column))
                if other_unit != unit:
                    told.add(quantity)
                    yield (
                        f"{column.name} counts in {unit}, but {other.name} in {other_unit}. "
                        "Nothing is converted, so give both in one unit."
                    )


def _stated(column: Measured) -> dict[str, str]:
    said = column.said
    if column.role == "cost":
        per = _named(said.per, "amount")
        scale = _named(said.per, "scale") or (per and "ones")
        return {"cost": _named(said.measure, *sorted(_OF_COSTS)), "amount": per, "scale": scale}
    return {
        "amount": _named(said.bracketed, "amount") or _named(said.senses, "amount"),
        "scale": _named(said.measure, "scale") or "ones",
        "period": _named(said.per, "time") or _named(said.senses, "time"),
    }


def _named(senses: Senses, *wanted: str) -> str:
    return " ".join(name for kind in wanted for name in sorted(units(senses, kind)))
