"""The north-west corner rule, which is optimal if the costs form a Monge matrix.

They do for points on a line, in sorted order, if the cost is a convex function of the offset. It
takes linear time. See Hoffman, *On Simple Linear Programming Problems* (1963).
"""

from typing import NamedTuple

from mincostflow.adt import INDEX, Backend, Event, Observer, TotalMap
from mincostflow.adt.keys import WORD, Lookup, if_wide
from mincostflow.algorithms.interface import Specialist
from mincostflow.core.problem import Size

_STEPS = 4096
"""The observer hears of so many steps at a time."""


class LineRun(NamedTuple):
    """One call of an algorithm on a Monge matrix with at least one cell. It gives a ``Walk``."""

    height: int
    width: int
    amounts: Lookup
    """What each row has, and then what each column needs. The two totals are equal."""
    size: Size
    backend: Backend
    observer: Observer


class Walk(NamedTuple):
    """A basis. Each of its steps is a cell below the one before, or else to the right of it."""

    row: TotalMap
    """By step. The column is the step less the row."""
    amount: TotalMap


def _solve(run: LineRun) -> Walk:
    height, width, amounts, size, backend, observer = run
    steps, limit = height + width - 1, if_wide(size.amount)
    walk = Walk(backend.total_map(steps, 0, INDEX), backend.total_map(steps, 0, limit))
    return backend.run(north_west_corner, height, width, amounts, walk, observer)


def north_west_corner(
    height: int, width: int, amounts: Lookup, walk: Walk, observer: Observer
) -> Walk:
    """Send as much as a cell allows, and then leave the row if it is spent, or else the column."""
    (rows, sent), row, column = walk, 0, height
    has, needs = amounts[row], amounts[column]
    for step in range(height + width - 1):
        amount = min(has, needs)
        rows, sent = rows.set(step, row), sent.set(step, amount)
        has, needs = has - amount, needs - amount
        if has == 0 and row < height - 1:
            row += 1
            has = amounts[row]
        elif column < height + width - 1:
            column += 1
            needs = amounts[column]
        if amount > 0:
            observer.notify(Event.AUGMENTATION, Walk(rows, sent))
        if step % _STEPS == 0 and observer.spend(_STEPS):
            break
    return Walk(rows, sent)


NORTH_WEST_CORNER = Specialist(
    "north-west-corner",
    _solve,
    counts=(Event.AUGMENTATION,),
    largest=lambda size: max(size.amount, WORD),
    limits=lambda size: (None, if_wide(size.amount)),
    wide=("amount",),
)
