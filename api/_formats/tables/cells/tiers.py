"""Tiers in one cell, as in ``100@5; 400@7; rest@9``."""

import re
from collections.abc import Callable

from mincostflow._formats.numerals import parsing, printing
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.tiers import Tiers, columns_of, tiers_of

_REST = frozenset(["", "rest", *parsing.UNBOUNDED])


def is_tiered(cell: object) -> bool:
    return isinstance(cell, str) and "@" in cell


def pairs_in(cell: str) -> list[tuple[str, str]]:
    """The text of each amount and rate."""
    parts = (part.rpartition("@") for part in re.split(r"[;|\n]|,\s", cell) if part.strip())
    return [(amount.strip(), rate.strip()) for amount, _, rate in parts]


def read(cell: str, value: Callable[[str], parsing.Numeral]) -> Tiers:
    """``value`` reads a number as the cell's table writes them."""
    amounts, rates = map(list, zip(*pairs_in(cell), strict=True))
    amounts = amounts[:-1] if amounts[-1].lower() in _REST else amounts
    if any(amount.lower() in _REST or "@" in amount for amount in amounts):
        raise InputError(f"{brief(cell)} is no list of tiers like '100@5; 400@7; rest@9'.")
    return tiers_of(
        *(parsing.column_of(list(map(value, part)), brief(cell)) for part in (amounts, rates))
    )


def text(tiers: Tiers) -> str:
    amounts, rates = columns_of(tiers)
    pairs = zip([*printing.texts(amounts), "rest"], printing.texts(rates), strict=False)
    return "; ".join(map("@".join, pairs))
