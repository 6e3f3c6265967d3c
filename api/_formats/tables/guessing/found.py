"""The lines that were taken for amounts, and how sure that is."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from mincostflow._formats.tables.blocks.block import Block, Constant, Value
from mincostflow._formats.tables.blocks.completing import PRICE_OF
from mincostflow._formats.tables.guessing.grids import Matrix
from mincostflow._formats.tables.guessing.lines import Line
from mincostflow._formats.tables.guessing.margins import (
    SIDES,
)
from mincostflow._formats.tables.guessing.solver_model import AT_MOST
from mincostflow.core.errors import brief

LIKELY = 2
"""The merit from which a line is taken without asking."""
_CLEAR_LEAD = 1


class Amounts(NamedTuple):
    role: str
    line: Line
    merit: float
    relation: str | None
    home: Matrix | None
    """The grid of costs whose margin it is."""
    is_a_sum: bool


@dataclass
class Found:
    amounts: list[Amounts] = field(default_factory=list)
    unclear: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def totals(self) -> list[float]:
        return [sum(it.line.total for it in self.amounts if it.role == side) for side in SIDES]

    @property
    def is_balanced(self) -> bool:
        return math.isclose(*self.totals)

    def keep(self, sides: Collection[str]) -> None:
        """Other sides have their amounts from elsewhere, unless they have a margin."""
        kept = [it for it in self.amounts if it.home or it.role in sides or it.role not in SIDES]
        if not any(each.role in SIDES for each in kept):
            self.unclear, self.doubts = [], []
        self.amounts = kept

    @property
    def merit(self) -> float:
        """That of the best line of each side. One with both signs is that of both."""
        sides = ([each.merit for each in self.amounts if each.role == side] for side in SIDES)
        best = [max(merits, default=-1) for merits in sides]
        is_signed = len(self.amounts) == 1 and min(self.amounts[0].line.figures, default=0) < 0
        return 2 * max(best) + 1 if is_signed else sum(best)

    def blocks(self) -> Iterator[tuple[Amounts, Block]]:
        """Where the sheet says "at most" of the larger side, that side may fall short."""
        totals = self.totals
        larger = None if self.is_balanced or min(totals) <= 0 else SIDES[totals[0] < totals[1]]
        for each in self.amounts:
            roles: dict[str, Value] = {"node": each.line.nodes, each.role: each.line.values}
            has_a_rest = min(each.line.figures, default=0) < 0 < each.line.total
            if (each.role == larger or has_a_rest) and each.relation == AT_MOST:
                roles[PRICE_OF[each.role]] = Constant.of("0")
            yield each, Block(roles)


def without_strays(found: Found, sides: Collection[str]) -> Found:
    """A line that little speaks for counts only beside amounts for the other side."""
    is_whole = {each.role for each in found.amounts}.issuperset(sides)
    is_sound = found.is_balanced or any(each.merit >= LIKELY for each in found.amounts)
    least = LIKELY if not is_whole else -math.inf if is_sound and len(sides) > 1 else 0
    return Found([each for each in found.amounts if each.merit >= least or each.home])


def judged(found: Found, rivals: dict[Line, Amounts], is_given: bool) -> Found:
    for each in found.amounts:
        rival, name = rivals.get(each.line), each.line.values.sheet.name
        if rival and rival.line.values in [it.line.values for it in found.amounts]:
            rival = None
        if rival and each.merit - rival.merit < _CLEAR_LEAD:
            found.unclear.append(
                f"{name}: {_named(each.line)} may be the {each.role}, but so may "
                f"{_named(rival.line)}."
            )
        elif each.merit + found.is_balanced < LIKELY and not is_given:
            found.unclear.append(unsure(each))
        elif rival and rival.merit >= LIKELY and not rival.is_a_sum:
            found.doubts.append(
                f"{name}: {_named(each.line)} is read as the {each.role}, and "
                f"{_named(rival.line)} is not used."
            )
    return found


def unsure(amounts: Amounts) -> str:
    line = amounts.line
    return (
        f"{line.values.sheet.name}: {_named(line)} may be the {amounts.role}, but nothing says so."
    )


def _named(line: Line) -> str:
    return f"{brief(line.name, 40)} in {line.values.area}" if line.name else str(line.values.area)
