"""An assignment on a sparse matrix. It becomes an edge list only if its certificate is read."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from mincostflow._engine.form import Declined, ExactSolver, Solver
from mincostflow._engine.selection import Choice, for_small_matrix
from mincostflow._engine.workspaces import has_room_for_entries, run_in_workspace
from mincostflow._forms.balanced_entries import BalancedEntries, Entries
from mincostflow._forms.cost_matrix import allows, in_type
from mincostflow._forms.matrix_costs import as_column, in_words
from mincostflow._forms.plan import Plan, Sides
from mincostflow._forms.rows_and_columns import Pairs, RowsAndColumns, allowed_pairs, summed
from mincostflow._plugins.registry import SPARSE
from mincostflow.adt import NONE, Backend
from mincostflow.adt.meter import Meter
from mincostflow.algorithms.sparse import small
from mincostflow.core.model.adjustment import Adjustment
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance, Result, Status
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array


class SparseMatrix(RowsAndColumns):
    """A start serves only its edge list, since a cold solve takes less than making that."""

    kind = SPARSE

    def __init__(self, entries: Entries, sides: Sides, maximize: bool) -> None:
        """``entries`` are our own copy, with the user's costs or scores."""
        self._entries, self.sides, self._maximize = entries, sides, maximize
        self.has_one_run = has_room_for_entries(len(entries.column), sum(sides.shape))

    def pairs(self) -> Pairs:
        _, columns, values = self._entries
        return allowed_pairs(
            *summed(self._entries.rows(), columns, values, self.sides.shape[1]), self._maximize
        )

    def in_one_run(self, backend: Backend, meter: Meter) -> tuple[Plan, Choice]:
        (first, column, _), (height, width) = self._entries, self.sides.shape
        costs = self._costs()
        bits, encoding = in_words(costs)
        given = first.astype(np.int64), column.astype(np.int64), bits
        numbers = height, width, len(costs) - len(column)
        chosen = run_in_workspace(backend, (small.assign, encoding), numbers, given, height, meter)
        if chosen.item(0) == small.OPEN:
            raise Declined("one run left it open")
        return self._plan(chosen, costs), for_small_matrix(SPARSE)

    def balanced(self, adjustment: Adjustment, solve: ExactSolver) -> Plan:
        costs = self._costs()
        chosen, prices = solve(
            BalancedEntries(self._entries._replace(values=costs), self.sides.shape[1])
        )
        return self._plan(chosen, costs)._replace(potential=prices)

    def _costs(self) -> Array:
        """Those to minimise, and after them any limit."""
        (height, width), _, balance, _, limit, _ = self.sides
        if limit is None and height != width and not allows(balance, height - width):
            raise Declined("the totals differ")
        values = self._entries.values
        if not len(values):
            raise Declined("the matrix has no entries")
        # The one integer without a negative is too long to be rounded in any case.
        values = 0 - values if self._maximize else values
        return values if limit is None else np.append(values, in_type(limit, values.dtype))

    def _plan(self, chosen: Array, costs: Array) -> Plan:
        shape, _, balance, _, limit, _ = self.sides
        is_matched = chosen != NONE
        if limit is not None:
            is_matched &= costs[chosen] < costs[-1]
        rows = is_matched.nonzero()[0]
        if limit is None and len(rows) < min(shape) and balance != Balance.PARTIAL:
            raise Declined("no matching is full")
        entries = chosen[rows]
        columns = self._entries.column[entries].astype(np.intp)
        return Plan(Status.OPTIMAL, _Matched(self, costs[entries]), rows, columns)


class _Matched(NamedTuple):
    """The source of a plan, which knows the costs of its pairs."""

    form: SparseMatrix
    own: Array

    def costs(self, plan: Plan) -> Column:
        return as_column(self.own)

    def labels(self) -> Sequence[Hashable]:
        return self.form.labels()

    def prove(self, plan: Plan, solve: Solver) -> tuple[Instance, Result]:
        return self.form.prove(plan, solve)
