"""The results of ``transport`` and ``assignment``."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from mincostflow._engine.outcome import Outcome
from mincostflow._forms.plan import Hint, Plan, plan_of
from mincostflow._presenting.matching import blocked_rows
from mincostflow._results.solution import Solution, parts_of, solution_of
from mincostflow._results.view import View
from mincostflow._runtime.extras import need
from mincostflow.core.errors import InputError, NoMatchingError, StatusError, brief
from mincostflow.core.model.result import Balance, Status
from mincostflow.core.numbers.column import Kind, Number, shown
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact

_WHY = {
    Status.INFEASIBLE: "the problem is infeasible; see explain(), or the cut of its solution",
    Status.UNBOUNDED: "the problem is unbounded; see explain()",
    Status.STOPPED: "the solve was stopped before its end",
}


class Transport(View[Any]):
    """How much each row sends to each column. What a status lacks raises ``StatusError``.

    Each read of ``plan``, ``rows`` or ``columns`` makes a new array, which is yours to change. So
    keep it in a variable to read it in a loop.
    """

    def __init__(
        self, solution: Solution, shape: tuple[int, int], maximize: bool, sparse: bool
    ) -> None:
        self._plan = plan_of(*parts_of(solution), shape)
        self._outcome, self.solution = solution._outcome, solution
        self._shape, self._maximize, self._sparse = shape, maximize, sparse

    @classmethod
    def _of(
        cls, outcome: Outcome[Plan], shape: tuple[int, int], maximize: bool, sparse: bool
    ) -> Self:
        made = cls.__new__(cls)
        made._outcome, made._plan = outcome, outcome.answer
        made._shape, made._maximize, made._sparse = shape, maximize, sparse
        return made

    @cached_property
    def solution(self) -> Solution:
        """Of the network from rows to columns. When maximising, its costs are negated."""
        outcome = self._outcome
        return solution_of(*outcome.certified, outcome.stats, outcome.backend)

    def _optimum(self, name: str) -> Plan:
        plan = self._plan
        if plan.status != Status.OPTIMAL:
            raise StatusError(f"this solution has no {name}: {_WHY[plan.status]}")
        return plan

    @cached_property
    def _least(self) -> tuple[Exact, Kind]:
        return self._optimum("cost").least_cost()

    @property
    def cost(self) -> Number:
        """The total, in the sign of the matrix."""
        least, kind = self._least
        return 0 - shown(least, kind) if self._maximize else shown(least, kind)

    @property
    def exact_cost(self) -> Exact:
        """``cost`` without rounding."""
        return -self._least[0] if self._maximize else self._least[0]

    @cached_property
    def _amounts(self) -> Array:
        amounts = self._optimum("plan").amounts.to_array()
        return amounts.astype(np.int64) if amounts.dtype.kind == "i" else amounts

    @property
    def plan(self) -> Any:
        """The amounts in the shape of the costs: an array if those are, or a ``csr_array``."""
        amounts, places = self._amounts, (self._plan.rows, self._plan.columns)
        if self._sparse:
            held = amounts.astype(float) if amounts.dtype == object else amounts
            sparse = need("scipy.sparse", "A sparse plan")
            return sparse.csr_array((held, places), shape=self._shape, copy=True)
        plan = np.zeros(self._shape, amounts.dtype)
        plan[places] = amounts
        return plan

    @cached_property
    def duals(self) -> tuple[Array, Array]:
        """``u`` by row and ``v`` by column, read-only, with ``u[i] + v[j] <= cost[i, j]``.

        That is ``>=`` when maximising, and ``==`` where the plan is positive. Unless the balance
        is ``partial``, ``supply @ u + demand @ v`` is the cost. A pair that is at its
        ``capacity`` may have the opposite inequality, and that sum holds only without such bounds.
        """
        _ = self.solution.potentials
        network, result = parts_of(self.solution)
        potential, height = result.potential, self._shape[0]
        assert potential is not None
        u, v = (
            potential.take(slice(height)).negated(),
            potential.take(slice(height, sum(self._shape))),
        )
        # The potential of a node that keeps all it has is only a bound on its price, which is 0.
        mode = result.balance if network.nodes == sum(self._shape) else Balance.EXACT
        if mode == Balance.SURPLUS:
            u = replace(u, values=np.minimum(u.values, 0))
        if mode == Balance.SHORTAGE:
            v = replace(v, values=np.minimum(v.values, 0))
        if self._maximize:
            u, v = u.negated(), v.negated()
        return u.to_array(), v.to_array()

    def explain(self) -> str:
        """The explanation of the solution, in terms of rows and columns."""
        text = self.solution.explain()
        if self._maximize and self.status == Status.OPTIMAL:
            return f"The largest total is {brief(self.cost)}. Costs below are negated.\n{text}"
        return text

    def draw(self, path: str | os.PathLike[str] | None = None, **options: Any) -> Any:
        """Draw the plan. One between ``Distances`` is shown on the points.

        Args:
            path: A PNG, SVG or PDF file to save the picture in.
            **options: Those of ``Solution.draw``.

        Returns:
            The matplotlib figure.

        Raises:
            MissingExtraError: matplotlib is not installed.
        """
        return self.solution.draw(path, **options)

    def to_frame(self, table: str = "edges", *, library: str = "pandas") -> Any:
        """Give the pairs in use as a frame.

        Args:
            table: ``"edges"`` for those pairs, or ``"nodes"`` for the nodes of ``solution``.
            library: ``"pandas"`` or ``"polars"``.

        Returns:
            A frame in which a pair has its ``row`` and ``column`` by position, their labels as
                ``tail`` and ``head``, its ``flow``, and its unit ``cost`` in the sign of the
                matrix.

        Raises:
            MissingExtraError: That library is not installed.
        """
        from mincostflow._presenting.frame import frame_of

        if table != "edges":
            return self.solution.to_frame(table, library=library)
        plan = self._optimum("plan")
        labels, costs = plan.source.labels(), plan.source.costs(plan)
        by_node = np.fromiter(labels, object, len(labels))
        columns = {
            "row": plan.rows,
            "column": plan.columns,
            "tail": by_node[plan.rows],
            "head": by_node[plan.columns + self._shape[0]],
            "flow": self._amounts,
            "cost": (costs.negated() if self._maximize else costs).to_array(),
        }
        return frame_of(columns, library)

    def __repr__(self) -> str:
        cost = f", cost {brief(self.cost)}" if self.status == Status.OPTIMAL else ""
        return f"<{type(self).__name__}: {self.status}{cost}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _STORED}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Transport.__init__(self, *(state[name] for name in _STORED))


_STORED = ("solution", "_shape", "_maximize", "_sparse")


class Assignment(Transport):
    """Which row goes with which column. It unpacks as ``rows, columns``, like scipy's result."""

    @property
    def rows(self) -> Array:
        """The rows that are matched, in rising order."""
        return self._optimum("rows").rows.copy()

    @property
    def columns(self) -> Array:
        """The column of each of ``rows``."""
        return self._optimum("columns").columns.copy()

    def _pair(self) -> tuple[Array, Array]:
        if self._plan.status == Status.INFEASIBLE:
            blocked = blocked_rows(*parts_of(self.solution), self._shape[0])
            remedy = 'With balance="partial" alone, as many are matched as can be.'
            raise NoMatchingError(f"the cost matrix is infeasible: {blocked}. {remedy}")
        plan = self._optimum("rows")
        return plan.rows.copy(), plan.columns.copy()

    def __iter__(self) -> Iterator[Array]:
        return iter(self._pair())

    def __getitem__(self, index: Any) -> Any:
        return self._pair()[index]

    def __len__(self) -> int:
        return 2


def hint_from(start: Transport | Solution, shape: tuple[int, int]) -> Hint | None:
    """An earlier result as a start for a problem of this shape, which may have grown since."""
    if isinstance(start, Transport):
        plan, old = start._plan, start._shape
    else:
        network, result = parts_of(start)
        old = shape[0], min(shape[1], network.nodes - shape[0])
        is_pair = np.maximum(network.tail, network.head) < sum(old)
        is_astray = is_pair & ((network.tail >= old[0]) | (network.head < old[0]))
        if old[1] < 0 or network.nodes > sum(shape) + 2 or is_astray.any():
            problem = f"one from {shape[0]} rows to {shape[1]} columns"
            raise InputError(f"start is the solution of another network, and not of {problem}")
        plan = plan_of(network, result, old)
    if old[0] > shape[0] or old[1] > shape[1]:
        shapes = f"it has the shape {old}, and this one {shape}"
        raise InputError(f"start is the solution of another network: {shapes}")
    return plan.as_hint(old, shape)
