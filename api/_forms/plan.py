"""A problem between rows and columns, but for its costs; and a plan for it."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from mincostflow._engine.form import Solver
from mincostflow.core.model.adjustment import UNADJUSTED, Adjustment
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance, Result, Status
from mincostflow.core.numbers.column import Column, Kind
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact, ratio

Names = tuple[Sequence[Hashable], Sequence[Hashable]]

_NONE = np.zeros(0, np.intp)


class Hint(NamedTuple):
    """An earlier plan, as a place to start. None of its numbers need be right."""

    rows: Array
    columns: Array
    amounts: Column
    prices: Array
    """Floats near the potentials of the rows, and then of the columns."""


class Sides(NamedTuple):
    """As nodes of a network, the columns are numbered after the rows."""

    shape: tuple[int, int]
    supply: Column | None
    """Of the rows, and then with a minus sign of the columns. ``None`` is 1 for each."""
    balance: Balance
    names: Names | None = None
    limit: Column | None = None
    """What it costs a row to stay unmatched, if it may."""
    start: Hint | None = None

    def supplies(self) -> Column:
        return Column(np.repeat([1, -1], self.shape)) if self.supply is None else self.supply

    def labels(self) -> tuple[Hashable, ...]:
        """The names, if they tell all nodes apart, and else with "row" and "column" before them."""
        rows, columns = self.names or map(range, self.shape)
        if self.names and set(rows).isdisjoint(columns):
            return (*rows, *columns)
        labels = (*(f"row {row}" for row in rows), *(f"column {column}" for column in columns))
        return labels if len(set(labels)) == len(labels) else self._replace(names=None).labels()


def unused_label(wanted: str, labels: Sequence[Hashable]) -> str:
    """A label for a further node."""
    while wanted in labels:
        wanted += "'"
    return wanted


def balance_of_assignment(shape: tuple[int, int], has_limit: bool) -> Balance:
    """The mode that matches all of the smaller side. With a limit, a hub balances the sides."""
    if shape[0] == shape[1] or has_limit:
        return Balance.EXACT
    return Balance.SURPLUS if shape[0] > shape[1] else Balance.SHORTAGE


class Source(Protocol):
    """What found a plan, and so knows its costs and can prove it."""

    def costs(self, plan: "Plan") -> Column:
        """The costs to minimise, of the pairs in use."""

    def labels(self) -> Sequence[Hashable]:
        """Of the rows, and then of the columns."""

    def prove(self, plan: "Plan", solve: Solver) -> tuple[Instance, Result]:
        """The problem as a network, and the plan as a flow in it with its certificate."""


class Plan(NamedTuple):
    """The pairs that carry something, by rising row. Only an optimal plan has any."""

    status: Status
    source: Source
    rows: Array = _NONE
    columns: Array = _NONE
    carried: Column | None = None
    """``None`` if all carry 1."""
    potential: Callable[[], Column] | None = None
    """Gives the potentials of the rows and then of the columns: exactly, or as floats near them."""
    adjustment: Adjustment = UNADJUSTED
    tolerance: Exact | None = None
    total: Callable[[], tuple[int, int] | None] | None = None
    """Gives the total of the costs to minimise as a numerator and a denominator, if known."""

    def but(self, **changes: Any) -> "Plan":
        return self._replace(**changes)

    @property
    def amounts(self) -> Column:
        return Column(np.ones(len(self.rows), np.int64)) if self.carried is None else self.carried

    def least_cost(self) -> tuple[Exact, Kind]:
        """The total of the costs to minimise, and the type in which to show it."""
        amounts, costs, known = self.amounts, self.source.costs(self), self.total and self.total()
        return ratio(*known) if known else amounts.dot(costs), max(amounts.kind, costs.kind)

    def as_hint(self, old: tuple[int, int], new: tuple[int, int]) -> Hint | None:
        """A start for a problem of the ``new`` shape, which is no smaller than the ``old``."""
        if self.status != Status.OPTIMAL:
            return None
        prices = np.zeros(sum(new))
        if self.potential is not None:
            known = np.nan_to_num(self.potential().approximately()[0], posinf=0, neginf=0)
            prices[: old[0]], prices[new[0] :][: old[1]] = known[: old[0]], known[old[0] : sum(old)]
        return Hint(self.rows, self.columns, self.amounts, prices)


class SolvedNetwork(NamedTuple):
    """The source of a plan that was found on an edge list."""

    network: Instance
    result: Result
    edges: Array
    """Those of the pairs in use."""

    def costs(self, plan: Plan) -> Column:
        return self.network.cost.take(self.edges)

    def labels(self) -> Sequence[Hashable]:
        return self.network.labels

    def prove(self, plan: Plan, solve: Solver) -> tuple[Instance, Result]:
        return self.network, self.result


def plan_of(network: Instance, result: Result, shape: tuple[int, int]) -> Plan:
    """The plan in a result for a network of rows and columns. Nodes after those play no part."""
    flow, potential, tolerance = result.flow, result.potential, result.tolerance
    if result.status != Status.OPTIMAL or flow is None:
        return Plan(result.status, SolvedNetwork(network, result, _NONE), tolerance=tolerance)
    edges = flow.used
    edges = edges[np.maximum(network.tail[edges], network.head[edges]) < sum(shape)]
    edges = edges[np.argsort(network.tail[edges], kind="stable")]
    return Plan(
        result.status,
        SolvedNetwork(network, result, edges),
        network.tail[edges].astype(np.intp),
        network.head[edges].astype(np.intp) - shape[0],
        flow.take(edges).of_kind(network.amount_kind),
        None if potential is None else lambda: potential,
        result.adjustment,
        tolerance,
    )
