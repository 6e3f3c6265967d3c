"""What the forms of transport and assignment share, and the one of them that lists its pairs."""

import math
from abc import abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincostflow._engine.form import Form, Solver
from mincostflow._forms.edge_list import EdgeList
from mincostflow._forms.plan import Hint, Plan, Sides, plan_of, unused_label
from mincostflow._plugins.registry import NETWORK
from mincostflow.core.model import intake
from mincostflow.core.model.adjustment import changed
from mincostflow.core.model.allowance import Allowance
from mincostflow.core.model.bipartite import bipartite
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance, Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact
from mincostflow.core.reductions.tolerance import has_round_off

_NO_ENDS, _NO_COSTS = np.zeros(0, np.int32), Column.zeros(0)


class Pairs(NamedTuple):
    """The pairs that a matrix allows, row by row, and the costs to minimise."""

    rows: Array
    columns: Array
    cost: Column


def allowed_pairs(
    rows: Array, columns: Array, values: Array, maximize: bool, name: str = "cost"
) -> Pairs:
    """Of some cells of one type, those that do not forbid their pair. Other faults are refused."""
    if (absent := _absent(values, maximize)).any():
        rows, columns, values = rows[~absent], columns[~absent], values[~absent]
    if values.dtype == bool:
        values = values.astype(np.int8)
    cost = intake.column(values, name, lambda edge: f"{name}[{rows[edge]}, {columns[edge]}]")
    return Pairs(rows, columns, cost.negated() if maximize else cost)


def summed(rows: Array, columns: Array, values: Array, width: int) -> tuple[Array, Array, Array]:
    """Some cells row by row, with repeated entries added up. scipy would let integers wrap."""
    place = rows.astype(np.int64) * width + columns
    if (np.diff(place) <= 0).any():
        order = np.argsort(place, kind="stable")
        place, first = np.unique(place[order], return_index=True)
        if values.dtype.kind in "iu":
            repeats = len(values) - len(first) + 1
            values = integers.holding(values, integers.magnitude(values) * repeats)
        values = np.add.reduceat(values[order], first, dtype=values.dtype)
    rows, columns = np.divmod(place, max(width, 1))
    return rows.astype(np.int32), columns.astype(np.int32), values


def pairs_in(matrix: Array, maximize: bool = False) -> Pairs:
    """The pairs that an array of costs allows, or one of scores to maximise."""
    rows, columns = (np.arange(count, dtype=np.int32) for count in matrix.shape)
    ends = np.repeat(rows, len(columns)), np.tile(columns, len(rows))
    return allowed_pairs(*ends, matrix.reshape(-1), maximize)


def _absent(values: Array, maximize: bool) -> Array:
    """A cost of minus infinity is left to be refused: it would attract, not forbid."""
    if values.dtype.kind == "f":
        return np.asarray(np.isinf(values) if maximize else values == math.inf)
    if values.dtype != object:
        return np.zeros(1, bool)
    return np.array(
        [
            intake.is_unbounded(value) or (maximize and intake.fault(value) == "is infinite")
            for value in values.tolist()
        ],
        bool,
    )


class RowsAndColumns(Form[Plan]):
    """Rows send their supplies to columns, over pairs that have a cost and no bounds."""

    sides: Sides

    @abstractmethod
    def pairs(self) -> Pairs:
        """All allowed pairs, spelt out."""

    def network(self) -> Instance:
        """The problem with an edge for each allowed pair."""
        sides, (rows, columns, cost) = self.sides, self.pairs()
        heads = columns + np.int32(sides.shape[0])
        own = bipartite(sides.labels(), sides.supplies(), rows, heads, cost)
        return own if sides.limit is None else with_limit(own, sides.shape, sides.limit)

    def as_edge_list(self, solve: Solver) -> Plan:
        sides, network = self.sides, self.network()
        form = EdgeList(network, sides.balance)
        if sides.start is not None:
            form.start = self.start_in(network, sides.start)
        return plan_of(network, solve(form), sides.shape)

    def start_in(self, network: Instance, hint: Hint) -> Result:
        """A plan as a flow and potentials in ``network()``. Pairs that it lacks are left out."""
        (height, width), amounts = self.sides.shape, hint.amounts.scaled
        cells, pairs = hint.rows * width + hint.columns, network.edges
        if network.nodes > height + width:
            pairs = int((np.maximum(network.tail, network.head) < height + width).sum())
        flow = np.zeros(pairs, amounts.values.dtype)
        if pairs == height * width:
            flow[cells] = amounts.values
        elif pairs:
            keys = network.tail[:pairs].astype(np.intp) * width + network.head[:pairs] - height
            edges = np.minimum(np.searchsorted(keys, cells), pairs - 1)
            is_allowed = keys[edges] == cells
            flow[edges[is_allowed]] = amounts.values[is_allowed]
        prices = Column.of_floats(hint.prices).padded(network.nodes)
        return Result(Status.STOPPED, _completed(network, replace(amounts, values=flow)), prices)

    def allowance(self, tolerance: Exact | None) -> Allowance | None:
        supply = self.sides.supply
        if supply is None:
            return None
        nodes = bipartite(range(len(supply)), supply, _NO_ENDS, _NO_ENDS, _NO_COSTS)
        return Allowance(nodes, self.sides.balance, tolerance)

    def to_adjust(self, answer: Plan, allowance: Allowance) -> tuple[Allowance, Result] | None:
        if not has_round_off(answer.amounts, allowance.bound):
            return None
        network, result = self.in_use(answer, allowance.network.labels)
        return replace(allowance, network=network), result

    def in_use(self, plan: Plan, labels: Sequence[Hashable]) -> tuple[Instance, Result]:
        """The network of the pairs in use, and the plan as a flow in it, without a certificate."""
        sides, amounts = self.sides, plan.amounts
        tail, head = plan.rows.astype(np.int32), (plan.columns + sides.shape[0]).astype(np.int32)
        costs = plan.source.costs(plan) if len(tail) else _NO_COSTS
        network, left = bipartite(labels, sides.supplies(), tail, head, costs), None
        if sides.balance != Balance.EXACT:
            (supply, flow), unit = aligned(changed(network.supply, plan.adjustment.supply), amounts)
            sent = integers.net_outflow(network.nodes, tail, head, flow)
            left = Column(integers.plus(supply, sent, -1), unit)
        result = Result(plan.status, amounts, balance=sides.balance, left=left)
        return network, result.but(adjustment=plan.adjustment)

    def certified(self, answer: Plan, solve: Solver) -> tuple[Instance, Result]:
        network, result = answer.source.prove(answer, solve)
        return network, result.but(tolerance=answer.tolerance)

    def stopped(self) -> Plan:
        return Plan(Status.STOPPED, self)

    def costs(self, plan: Plan) -> Column:
        """The costs of the pairs in a plan that this form found as it is."""
        raise NotImplementedError

    def labels(self) -> Sequence[Hashable]:
        return self.sides.labels()

    def prove(self, plan: Plan, solve: Solver) -> tuple[Instance, Result]:
        """Exact potentials come from a warm solve. Those of any optimum prove every other."""
        network, balance = self.network(), self.sides.balance
        hint = plan.as_hint(self.sides.shape, self.sides.shape)
        if hint is None:
            return network, Result(plan.status, Column.zeros(network.edges), balance=balance)
        start, solved = self.start_in(network, hint), plan.adjustment.applied(network)
        solved = _without_prohibitive_costs(solved, start)
        proof = solve(EdgeList(solved, balance, start=start, may_adjust=False))
        _, own = self.in_use(plan, range(sum(self.sides.shape)))
        return network, proof.but(flow=start.flow, left=own.left, adjustment=plan.adjustment)


class PairList(RowsAndColumns):
    """A matrix that is sparse, or holds what no array of machine numbers can."""

    kind = NETWORK

    def __init__(self, pairs: Pairs, sides: Sides) -> None:
        self._pairs, self.sides = pairs, sides

    def pairs(self) -> Pairs:
        return self._pairs

    def reduced(self, solve: Solver) -> Plan:
        return self.as_edge_list(solve)


def _completed(network: Instance, flow: Column) -> Column:
    """A flow on the pairs, and then on each edge to or from a further node what balances it."""
    pairs = len(flow)
    if pairs == network.edges:
        return flow
    (supply, carried), unit = aligned(network.supply, flow)
    sent = integers.net_outflow(network.nodes, network.tail[:pairs], network.head[:pairs], carried)
    served = np.minimum(network.tail[pairs:], network.head[pairs:])
    return Column.joined(flow, Column(abs(integers.plus(supply, sent, -1))[served], unit))


def _without_prohibitive_costs(network: Instance, optimum: Result) -> Instance:
    """The network with its costs capped where no cycle could earn them back.

    Potentials that prove the optimum there prove it for the higher costs too. Those from a tree
    with an idle edge of cost 1e18 would lose all other costs when they are shown as floats.
    """
    assert optimum.flow is not None
    cost, used = network.cost, optimum.flow.used
    if not len(used):
        return network
    values, in_use = cost.values, cost.values[used]
    ordinary = max(abs(values.item(values.argmin())), abs(in_use.item(in_use.argmax())))
    cap = 2 * (network.nodes + 2) * ordinary
    if not values.item(values.argmax()) > 2 * cap:
        return network
    # A float of one digit is as quick to spell as the others.
    capped = np.minimum(values, values.dtype.type(f"{cap:.0e}") if cost.is_binary else cap)
    return replace(network, cost=replace(cost, values=capped))


def with_limit(network: Instance, shape: tuple[int, int], limit: Column) -> Instance:
    """The pairs that pay, and then an edge for each row and column to a node for the unmatched."""
    (height, width), hub = shape, network.nodes
    (cost, most), _ = aligned(network.cost, limit)
    pays = np.flatnonzero(cost < most[0])
    return bipartite(
        (*network.labels, unused_label("unmatched", network.labels)),
        Column.joined(network.supply, Column.of_exact([width - height])),
        np.concatenate([network.tail[pays], range(height), [hub] * width]).astype(np.int32),
        np.concatenate([network.head[pays], [hub] * height, range(height, hub)]).astype(np.int32),
        Column.joined(network.cost.take(pays), limit.take([0] * height), Column.zeros(width)),
    )
