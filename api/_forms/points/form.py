"""Transport between points. Its network holds only the pairs in use, and stands for them all."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from mincostflow._engine.form import Declined, ExactSolver, Solver
from mincostflow._engine.selection import Choice
from mincostflow._forms.cost_matrix import CostMatrix
from mincostflow._forms.plan import Plan, Sides
from mincostflow._forms.points.balanced import BalancedPoints
from mincostflow._forms.points.exact_pricing import ManyTies
from mincostflow._forms.points.on_a_line import is_on_a_line
from mincostflow._forms.points.problem import Points
from mincostflow._forms.rows_and_columns import PairList, Pairs, RowsAndColumns, pairs_in
from mincostflow._forms.small_matrices import are_small
from mincostflow._plugins.registry import ASSIGNMENT, LINE, POINTS
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter
from mincostflow.core.model.adjustment import Adjustment, changed
from mincostflow.core.model.instance import AllPairs, Instance
from mincostflow.core.model.result import Balance, Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array

_LONG, _SAMPLE = 2**40, 8

_MOST_TERMS = 2**20
"""Up to so many pairs times axes, the true costs take less time than a repair of estimates."""

_MOST_ON_A_LINE = 2**13
"""With more pairs, sorting is faster."""


class PointPairs(RowsAndColumns):
    def __init__(self, all_pairs: AllPairs, sides: Sides, needs_boxes: bool = False) -> None:
        """If it ``needs_boxes``, it goes the way that always gives exact potentials."""
        self.all_pairs, self.sides, self._needs_boxes = all_pairs, sides, needs_boxes
        self.kind = POINTS if sides.limit is None else ASSIGNMENT

    @property
    def has_one_run(self) -> bool:  # type: ignore[override]
        (height, width), axes = self.sides.shape, self.all_pairs.distances.x.shape[1]
        most = _MOST_TERMS if axes > 1 else _MOST_ON_A_LINE
        return are_small(height, width) and 0 < height * width * axes <= most

    def in_one_run(self, backend: Backend, meter: Meter) -> tuple[Plan, Choice]:
        if (matrix := self._matrix()).dtype == object:
            raise Declined("some cost is beyond machine words")
        plan, choice = CostMatrix(matrix, self.sides).in_one_run(backend, meter)
        return plan if self.sides.limit is not None else plan.but(source=self), choice

    def kinds(self) -> list[str]:
        supply, kinds = self.sides.supplies(), [self.kind]
        is_even = self.sides.balance == Balance.EXACT or not supply.total()
        if self.kind == POINTS and is_even and is_on_a_line(self.all_pairs.distances):
            kinds.append(LINE)
        return kinds + [ASSIGNMENT] * (integers.magnitude(supply.scaled.values) == 1)

    def _matrix(self) -> Array:
        matrix = np.asarray(self.all_pairs.distances)
        return matrix if self.all_pairs.sign > 0 else 0 - matrix

    def pairs(self) -> Pairs:
        return pairs_in(self._matrix())

    def costs(self, plan: Plan) -> Column:
        return self.all_pairs.costs(plan.rows, plan.columns)

    def reduced(self, solve: Solver) -> Plan | None:
        """A limit on the costs needs their matrix. So does a side without any point."""
        if self.sides.limit is None and all(self.sides.shape):
            return None
        matrix = self._matrix()
        if matrix.size and matrix.dtype != object:
            return solve(CostMatrix(matrix, self.sides))
        return solve(PairList(pairs_in(matrix), self.sides))

    def balanced(self, adjustment: Adjustment, solve: ExactSolver) -> Plan:
        sides, (height, _) = self.sides, self.sides.shape
        supply = changed(sides.supplies(), adjustment.supply).scaled
        excess, hub_gives = integers.total(supply.values), None
        if sides.balance != Balance.EXACT:
            hub_gives = self._is_short(excess)
        if excess and (hub_gives is None or hub_gives != (excess < 0)):
            return Plan(Status.INFEASIBLE, self)
        amounts, total, lot = _in_lots(supply.values)
        hub, start = len(amounts), sides.start
        if start is not None:
            known = start.amounts.in_units(supply.denominator)
            known = integers.holding(known, max(lot, integers.magnitude(known)))
            start = start._replace(amounts=Column(known // lot))
        points = Points(self.all_pairs, amounts, total, hub_gives if excess else None, start)
        try:
            tail, head, amount, prices = solve(BalancedPoints(points, self._needs_boxes))
        except ManyTies:
            return self._by_matrix(adjustment, solve)
        used = np.flatnonzero((amount != 0) & (np.maximum(tail, head) < hub))
        used = used[np.argsort(tail[used] * hub + head[used])]

        def potential() -> Column:
            """Counted from one that suits the hub, or without a hub from the first column's."""
            price, zero = prices(), hub if excess else height
            if price.is_binary:
                return price.take(slice(hub))
            values = price.values[:hub]
            if hub_gives is not None and not excess:
                zero = int(
                    height + values[height:].argmax() if hub_gives else values[:height].argmin()
                )
            return Column(integers.plus(values, price.values[[zero] * hub], -1), price.denominator)

        rows, columns = tail[used].astype(np.intp), head[used].astype(np.intp) - height
        carried = Column(integers.times(amount[used], lot), supply.denominator, supply.kind)
        return Plan(Status.OPTIMAL, self, rows, columns, carried, potential)

    def _by_matrix(self, adjustment: Adjustment, solve: ExactSolver) -> Plan:
        matrix = self._matrix()
        if matrix.dtype.kind == "f":
            with suppress(Declined):
                return CostMatrix(matrix, self.sides).balanced(adjustment, solve).but(source=self)
        return PointPairs(self.all_pairs, self.sides, needs_boxes=True).balanced(adjustment, solve)

    def _is_short(self, excess: int) -> bool:
        """Whether demand may go unmet, in a mode in which either that happens or supply stays."""
        balance = self.sides.balance
        return balance == Balance.SHORTAGE or (balance == Balance.PARTIAL and excess <= 0)

    def prove(self, plan: Plan, solve: Solver) -> tuple[Instance, Result]:
        network, result = self.in_use(plan, self.sides.labels())
        network, everyone = replace(network, pairs=self.all_pairs), np.ones(network.nodes, bool)
        if plan.status != Status.OPTIMAL:
            cut = everyone if plan.status == Status.INFEASIBLE else None
            return network, result.but(flow=None, left=None, cut=cut)
        if self.sides.balance == Balance.PARTIAL:
            supply = changed(network.supply, plan.adjustment.supply).scaled
            result = result.but(cut=everyone ^ self._is_short(integers.total(supply.values)))
        potential = plan.potential and plan.potential()
        if potential is None or potential.is_binary:
            potential = self._exact_potentials(plan, solve)
        return network, result.but(potential=potential)

    def _exact_potentials(self, plan: Plan, solve: Solver) -> Column:
        """They come from a warm solve. Those of any optimum prove every other."""
        sides, shape = self.sides, self.sides.shape
        supply = changed(sides.supplies(), plan.adjustment.supply).scaled
        settled = Column(supply.values, supply.denominator)
        sides = sides._replace(supply=settled, start=plan.as_hint(shape, shape))
        potential = solve(PointPairs(self.all_pairs, sides, needs_boxes=True)).potential
        assert potential is not None
        return potential()


def _in_lots(supply: Array) -> tuple[Array, int, int]:
    """The amounts without signs, their total, and the lot in which both are counted.

    Equal shares such as 1/3000 have many digits, but take no wide words once each is one lot.
    """
    amounts = abs(integers.holding(supply, integers.magnitude(supply)))
    total, lot = integers.total(amounts), 1
    if total > _LONG and np.gcd.reduce(amounts[:_SAMPLE]) > _LONG // _SAMPLE:
        lot = int(np.gcd.reduce(amounts))
        amounts, total = amounts // lot, total // lot
    return integers.holding(amounts, total), total, lot
