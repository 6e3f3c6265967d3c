"""Transport and assignment problems, from a matrix of costs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from mincostflow._extras import need
from mincostflow._interop.cells import is_sparse
from mincostflow._interop.matrices import Names, amounts_of, names_of, negated, pairs_of
from mincostflow._solution import Solution, parts_of
from mincostflow._solve import solve
from mincostflow.core.errors import brief
from mincostflow.core.model.network import Network
from mincostflow.core.model.result import Balance, Status
from mincostflow.core.numbers.column import Column, Number
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact


class Transport:
    """How much each row sends to each column. What a status lacks raises ``StatusError``."""

    solution: Solution
    """Of the network from rows to columns. When maximising, its costs are negated."""

    def __init__(
        self, solution: Solution, shape: tuple[int, int], maximize: bool, sparse: bool
    ) -> None:
        self.solution = solution
        self._shape, self._maximize, self._sparse = shape, maximize, sparse

    @property
    def status(self) -> Status:
        return self.solution.status

    @property
    def cost(self) -> Number:
        """The total, in the sign of the matrix."""
        return 0 - self.solution.cost if self._maximize else self.solution.cost

    @property
    def exact_cost(self) -> Exact:
        return -self.solution.exact_cost if self._maximize else self.solution.exact_cost

    @cached_property
    def _used(self) -> tuple[Array, Array, Array]:
        """The rows, columns and amounts of the pairs in use, by rising row."""
        network, _ = parts_of(self.solution)
        _ = self.solution.exact_cost  # a stopped solve has flows, but they are no plan
        edges = np.flatnonzero(self.solution.flows != 0)
        edges = edges[np.argsort(network.tail[edges], kind="stable")]
        rows, columns = network.tail[edges], network.head[edges] - self._shape[0]
        return rows.astype(np.intp), columns.astype(np.intp), self.solution.flows[edges]

    @cached_property
    def plan(self) -> Any:
        """The amounts in the shape of the costs: an array, or a ``csr_array`` for sparse costs."""
        rows, columns, amounts = self._used
        if amounts.dtype.kind == "i":
            amounts = amounts.astype(np.int64)
        if self._sparse:
            held = amounts.astype(float) if amounts.dtype == object else amounts
            sparse = need("scipy.sparse", "A sparse plan")
            return sparse.csr_array((held, (rows, columns)), shape=self._shape)
        plan = np.zeros(self._shape, amounts.dtype)
        plan[rows, columns] = amounts
        return plan

    @cached_property
    def duals(self) -> tuple[Array, Array]:
        """``u`` by row and ``v`` by column, with ``u[i] + v[j] <= cost[i, j]``.

        That is ``>=`` when maximising, and ``==`` where the plan is positive. Unless the balance
        is ``partial``, ``supply @ u + demand @ v`` is the cost.
        """
        _ = self.solution.potentials
        potential, height = parts_of(self.solution)[1].potential, self._shape[0]
        assert potential is not None
        u, v = negated(potential.take(slice(height))), potential.take(slice(height, None))
        # The potential of a node that keeps all it has is only a bound on its price, which is 0.
        if self.solution.balance == Balance.SURPLUS:
            u = replace(u, values=np.minimum(u.values, 0))
        if self.solution.balance == Balance.SHORTAGE:
            v = replace(v, values=np.minimum(v.values, 0))
        if self._maximize:
            u, v = negated(u), negated(v)
        return u.to_array(), v.to_array()

    def explain(self) -> str:
        """The explanation of the solution, in terms of rows and columns."""
        text = self.solution.explain()
        if self._maximize and self.status == Status.OPTIMAL:
            return f"The largest total is {brief(self.cost)}. Costs below are negated.\n{text}"
        return text

    def __repr__(self) -> str:
        cost = f", cost {brief(self.cost)}" if self.status == Status.OPTIMAL else ""
        return f"<{type(self).__name__}: {self.status}{cost}>"


class Assignment(Transport):
    """Which row goes with which column. It unpacks as ``rows, columns``, like scipy's result."""

    @property
    def rows(self) -> Array:
        """The rows that are matched, in rising order."""
        return self._used[0]

    @property
    def columns(self) -> Array:
        """The column of each of ``rows``."""
        return self._used[1]

    def __iter__(self) -> Iterator[Array]:
        return iter((self.rows, self.columns))


def transport(
    supply: Any,
    demand: Any,
    cost: Any,
    *,
    maximize: bool = False,
    balance: str = "exact",
    labels: Names | None = None,
    **options: Any,
) -> Transport:
    """The cheapest way to send ``supply[i]`` from each row so that column j gets ``demand[j]``.

    Args:
        cost: A matrix, dense or sparse, or a frame. A pair is forbidden if its cost is infinite,
            missing, masked or not stored. A stored zero is a cost.
        labels: The names of the rows and of the columns, for explanations and pictures.
        balance, options: As for ``solve``.

    >>> result = transport([5, 3], [4, 4], [[1, 4], [2, 3]])
    >>> result.cost, result.plan.tolist()
    (17, [[4, 1], [0, 3]])
    """
    pairs = pairs_of(cost, maximize)
    names = names_of(cost, labels, pairs.shape)
    rows, columns = names or (None, None)
    network = pairs.network(
        amounts_of(supply, "supply", pairs.shape[0], "rows", rows),
        amounts_of(demand, "demand", pairs.shape[1], "columns", columns),
        names,
    )
    return Transport(_solved(network, balance, options), pairs.shape, maximize, is_sparse(cost))


def assignment(
    cost: Any,
    *,
    maximize: bool = False,
    balance: str | None = None,
    labels: Names | None = None,
    **options: Any,
) -> Assignment:
    """The cheapest matching of all rows, or of all columns if those are fewer.

    ``balance="partial"`` matches as many as can be. The rest is as for ``transport``.

    >>> rows, columns = assignment([[4, 1, 6], [2, 0, 5]])
    >>> rows.tolist(), columns.tolist()
    ([0, 1], [1, 0])
    """
    pairs = pairs_of(cost, maximize)
    height, width = pairs.shape
    if balance is None:
        balance = "exact" if height == width else "surplus" if height > width else "shortage"
    supply, demand = (Column(np.ones(count, np.int64)) for count in pairs.shape)
    network = pairs.network(supply, demand, names_of(cost, labels, pairs.shape))
    return Assignment(_solved(network, balance, options), pairs.shape, maximize, is_sparse(cost))


def _solved(network: Network, balance: str, options: dict[str, Any]) -> Solution:
    if isinstance(options.get("start"), Transport):
        options = {**options, "start": options["start"].solution}
    return solve(network, balance=balance, **options)
