"""Transport on a dense array of costs. It becomes an edge list only if its certificate is read."""

from functools import cached_property
from typing import Any

import numpy as np

from mincostflow._engine.form import Declined, ExactSolver
from mincostflow._engine.selection import Choice, for_small_matrix
from mincostflow._forms.balanced_matrix import BalancedMatrix, Cells, MatrixStart, start_from
from mincostflow._forms.matrix_costs import as_column
from mincostflow._forms.plan import Plan, Sides
from mincostflow._forms.rows_and_columns import Pairs, RowsAndColumns, pairs_in
from mincostflow._forms.shortlist import by_shortlist, is_far_from_square
from mincostflow._forms.small_matrices import (
    Record,
    are_small,
    pairs_of_each,
    record_in,
    records_of_each,
)
from mincostflow._plugins.registry import ASSIGNMENT, MATRIX
from mincostflow.adt import NONE, Backend
from mincostflow.adt.meter import Meter
from mincostflow.core.model import intake
from mincostflow.core.model.adjustment import Adjustment, changed
from mincostflow.core.model.result import Balance, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array


class CostMatrix(RowsAndColumns):
    def __init__(self, cost: Array, sides: Sides, is_negated: bool = False) -> None:
        """``cost`` is our own copy of the costs to minimise, as int64, float64 or float32."""
        self.cost, self.sides, self._is_negated = cost, sides, is_negated
        self.has_one_run = sides.start is None and are_small(*sides.shape)

    @cached_property
    def kind(self) -> str:  # type: ignore[override]
        supply = self.sides.supply
        is_assignment = supply is None or integers.magnitude(supply.scaled.values) == 1
        return ASSIGNMENT if is_assignment else MATRIX

    def pairs(self) -> Pairs:
        # The user's scores tell what their negatives cannot: that infinity of either sign forbids,
        # and what became of the one integer that has no negative.
        return pairs_in(0 - self.cost, True) if self._is_negated else pairs_in(self.cost)

    def costs(self, plan: Plan) -> Column:
        return as_column(self.cost[plan.rows, plan.columns])

    def in_one_run(self, backend: Backend, meter: Meter) -> tuple[Plan, Choice]:
        (height, width), supply, balance, _, limit, _ = self.sides
        if supply is not None:
            if balance != Balance.EXACT or not _is_in_words(supply):
                raise Declined("one run takes only plain amounts that balance")
            found = record_in(records_of_each(self.cost, supply.values, backend, meter))
            if found.is_open:
                raise Declined("one run left it open")
            return self.shipped(found), for_small_matrix(MATRIX)
        if limit is None and height != width and not allows(balance, height - width):
            raise Declined("the totals differ")
        cost = (
            self.cost if limit is None else np.minimum(self.cost, in_type(limit, self.cost.dtype))
        )
        pairs, count = pairs_of_each(cost, 1, height, width, backend, meter), min(height, width)
        if pairs.item(0) == NONE:
            raise Declined("one run left it open")
        return self.matched(pairs[:count], pairs[count:]), for_small_matrix(ASSIGNMENT)

    def matched(self, rows: Array, columns: Array) -> Plan:
        """The plan for the pairs that one run found."""
        plan = Plan(Status.OPTIMAL, self, rows, columns)
        return plan if self.sides.limit is None else self._paying(plan)

    def shipped(self, record: Record) -> Plan:
        """The plan for the amounts that one run found."""
        assert self.sides.supply is not None
        rows, columns, amounts = record.pairs()
        carried = Column(amounts, record.unit, self.sides.supply.kind)
        made = record.adjustment()
        return Plan(Status.OPTIMAL, self, rows, columns, carried, None, made, None, record.total)

    def _paying(self, plan: Plan) -> Plan:
        """With a limit, a pair that does not pay was given just that cost, and is left out now."""
        assert self.sides.limit is not None
        pays = self.cost[plan.rows, plan.columns] < in_type(self.sides.limit, self.cost.dtype)
        return plan._replace(rows=plan.rows[pays], columns=plan.columns[pays], carried=None)

    def balanced(self, adjustment: Adjustment, solve: ExactSolver) -> Plan:
        (height, width), supply, balance, _, limit, _ = self.sides
        if supply is not None:
            exact = changed(supply, adjustment.supply).scaled
            amounts, unit = exact.values.tolist(), exact.denominator
            wanted = [-amount for amount in amounts[height:]]
            plan = self._planned(self.cost, amounts[:height], wanted, unit, balance, solve)
            return plan._replace(carried=Column(plan.amounts.values, unit, supply.kind))
        if limit is None:
            return self._planned(self.cost, [1] * height, [1] * width, 1, balance, solve)
        capped, ones = (
            np.minimum(self.cost, in_type(limit, self.cost.dtype)),
            [1] * max(height, width),
        )
        return self._paying(
            self._planned(capped, ones[:height], ones[:width], 1, Balance.PARTIAL, solve)
        )

    def _planned(
        self,
        cost: Array,
        supply: list[int],
        demand: list[int],
        unit: int,
        balance: Balance,
        solve: ExactSolver,
    ) -> Plan:
        """The side that is served in full becomes the rows. Those with no amount are left out."""
        excess, kept, height = sum(supply) - sum(demand), None, len(supply)
        if excess and not allows(balance, excess):
            raise Declined("the totals differ")
        if 0 in supply or 0 in demand:
            if not (any(supply) and any(demand) and cost.min() > -np.inf):
                raise Declined("a side has no amounts")
            kept = [np.flatnonzero(np.array(side, bool)) for side in (supply, demand)]
            cost = cost[np.ix_(*kept)]
            supply, demand = ([amount for amount in side if amount] for side in (supply, demand))
        hint, start = self.sides.start, None
        if hint is not None:
            start = start_from(hint, unit, self.sides.shape, kept, is_turned=excess > 0)
        if excess > 0:
            cost, supply, demand = cost.T, demand, supply
        cells = _optimum(cost, supply, demand, start, solve)
        rows, columns = np.divmod(cells.numbers, len(demand))
        if excess > 0:
            rows, columns = columns, rows
        order = rows.argsort()
        rows, columns = rows[order], columns[order]
        if kept:
            rows, columns = kept[0][rows], kept[1][columns]

        def potential() -> Column:
            prices = np.zeros(sum(self.sides.shape))
            with np.errstate(over="ignore"):
                own = cells.prices() if excess <= 0 else -np.roll(cells.prices(), len(demand))
            prices[np.append(kept[0], height + kept[1]) if kept else slice(None)] = own
            return Column.of_floats(np.nan_to_num(prices))

        carried = None if cells.amounts is None else Column(cells.amounts[order])
        return Plan(Status.OPTIMAL, self, rows, columns, carried, potential)


def _optimum(
    cost: Array, supply: list[int], demand: list[int], start: MatrixStart | None, solve: ExactSolver
) -> Cells:
    may_be_listed = is_far_from_square(*cost.shape) and max(supply) == max(demand) == 1
    cells = by_shortlist(cost, solve) if may_be_listed else None
    return cells or solve(BalancedMatrix(np.ascontiguousarray(cost), supply, demand, start))


def _is_in_words(amounts: Column) -> bool:
    """Whether they are floats of 32 or 64 bits, or whole numbers that did not come as floats."""
    kind = amounts.values.dtype
    return kind.char in "df" or (
        kind.kind == "i" and amounts.denominator == 1 and not amounts.epsilon
    )


def allows(balance: Balance, excess: int) -> bool:
    """Whether the supply may be so much more, or less, than the demand."""
    return balance in (Balance.PARTIAL, Balance.SURPLUS if excess > 0 else Balance.SHORTAGE)


def in_type(number: Column, dtype: np.dtype[Any]) -> Any:
    """The one number of a column as a value of this type that means the same."""
    if number.values.dtype == dtype and number.denominator == 1:
        return number.values[0]
    exact = number[0]
    if -(2**53) < exact < 2**53 and intake.exact(held := dtype.type(float(exact))) == exact:
        return held
    raise Declined("the type of the costs cannot hold the limit")
