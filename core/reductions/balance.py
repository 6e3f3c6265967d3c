"""The modes and prices that let something be left when supplies do not balance."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.leftovers import flexible, range_left
from mincostflow.core.model.result import Balance, Hints, Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned, summable
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact

Solver = Callable[[Instance], Result]
"""Solves a network whose supplies sum to zero."""


def solve_with_balance(network: Instance, mode: Balance, solver: Solver) -> Result:
    """The result under ``mode``, from one or two calls of ``solver``."""
    if forbidden_excess(network, mode):
        result = Result(Status.INFEASIBLE, cut=np.ones(network.nodes, bool))
    elif mode == Balance.PARTIAL:
        result = _ship_most(network, solver)
    elif mode == Balance.EXACT and not (network.terms and np.any(flexible(network, mode))):
        result = solver(network)
    else:
        result = _through_hubs(network, with_hubs(network, mode), solver)
    return result.but(balance=mode)


def forbidden_excess(network: Instance, mode: Balance) -> Exact:
    """How much of the total supply can neither be shipped nor stay. A lack is negative."""
    offered, wanted = network.supply_totals
    if network.terms:
        least, most = (left.total() for left in range_left(network, mode))
        return max(offered - wanted - most, 0) + min(offered - wanted - least, 0)
    allowed = (Balance.PARTIAL, Balance.SURPLUS if offered > wanted else Balance.SHORTAGE)
    return 0 if mode in allowed else offered - wanted


def _ship_most(network: Instance, solver: Solver) -> Result:
    """First ship as much as possible, whatever it costs; then ship just that much, cheaply.

    The reward for shipping goes on the scarce side, whose capacities bound all flows.
    """
    offered, wanted = network.supply_totals
    reward = (-1, 0) if offered <= wanted else (0, -1)
    free = with_hubs(network, Balance.PARTIAL)
    rewards = Column(np.where(free.tail[network.edges :] == network.nodes, *reward))
    free = replace(free, cost=Column.joined(Column.zeros(network.edges), rewards))
    most = _through_hubs(network, free, solver)
    if most.status != Status.OPTIMAL or most.left is None or most.potential is None:
        return most.but(potential=None)
    shipped = offered - most.left.take(most.left.values > 0).total()
    if shipped == min(offered, wanted) and not network.terms:
        # The scarce side is served in full, so one hub will do. A chain then still folds.
        mode = Balance.SHORTAGE if offered <= wanted else Balance.SURPLUS
        extended, cut = with_hubs(network, mode), np.full(network.nodes, offered > wanted)
    else:
        extended, cut = (
            with_hubs(network, Balance.PARTIAL, shipped),
            most.potential.values <= reward[0],
        )
    result = _through_hubs(network, extended, solver)
    return result.but(cut=cut if result.status == Status.OPTIMAL else None)


def with_hubs(network: Instance, mode: Balance, shipped: Exact | None = None) -> Instance:
    """The network with a hub that balances it, or with two that ship a given amount.

    A supply that may stay becomes the capacity of an edge from the first hub, and a demand that may
    go unmet that of an edge to the last. So a huge one that means "no limit" costs no bits.
    """
    nodes, supply = network.nodes, network.supply.scaled
    spare, short = map(np.flatnonzero, flexible(network, mode))
    served, fixed = np.concatenate([spare, short]), replace(supply, values=supply.values.copy())
    fixed.values[served] = 0
    hubs = [-fixed.total()] if shipped is None else [shipped, -shipped]
    cost = least = Column.zeros(len(served))
    if network.terms:
        names = "production_cost", "surplus_cost", "shortage_cost"
        (made, kept, unmet), unit = summable(*(network.term(name).column for name in names))
        cost = Column(np.concatenate([(made - kept)[spare], -unmet[short]]), unit)
        (forced, most), unit = aligned(network.term("min_production").column, supply)
        least = Column(np.minimum(forced, np.maximum(most, 0))[served], unit)
    return Instance(
        range(nodes + len(hubs)),
        Column.joined(fixed, Column.of_exact(hubs)),
        _appended(network.tail, np.full(len(spare), nodes), short),
        _appended(network.head, spare, np.full(len(short), nodes + len(hubs) - 1)),
        Column.joined(network.cost, cost),
        Column.joined(network.lower, least),
        Column.joined(network.capacity, supply.take(spare), supply.take(short).negated()),
        np.concatenate([network.bounded, np.ones(len(served), bool)]),
    )


def _through_hubs(network: Instance, extended: Instance, solver: Solver) -> Result:
    """Solve the network ``with_hubs``, and count potentials from the first of them."""
    nodes, edges, result = network.nodes, network.edges, solver(extended)
    flow, potential, cut, left = result.flow, result.potential, result.cut, None
    if flow is not None:
        served = _served(network, extended)
        (offered, moved), unit = aligned(
            network.supply.scaled.take(served), flow.take(slice(edges, None))
        )
        rest = integers.plus(offered, np.where(offered > 0, moved, -moved), -1)
        amounts = np.zeros(nodes, rest.dtype)
        amounts[served] = rest
        flow, left = flow.take(slice(edges)), Column(amounts, unit)
    if potential is not None:
        (own, zero), unit = aligned(potential.take(slice(nodes)), potential.take([nodes] * nodes))
        potential = Column(integers.plus(own, zero, -1), unit)
    if cut is not None:
        cut = cut[:nodes] != cut[nodes]
    return result.but(flow=flow, potential=potential, cut=cut, left=left)


def padded(hints: Hints, network: Instance, extended: Instance) -> Hints:
    """Hints for ``network`` as hints for it ``with_hubs``.

    Each edge from or to a hub takes what the hinted flow moves at its other end.
    """
    flow, potential = hints
    if flow is not None and extended.edges > network.edges:
        flow, ends = flow.scaled, _served(network, extended)
        sent = integers.net_outflow(network.nodes, network.tail, network.head, flow.values)
        moved = np.where(network.supply.values[ends] > 0, sent[ends], -sent[ends])
        flow = Column.joined(flow, Column(moved, flow.denominator))
    return flow, None if potential is None else potential.padded(extended.nodes)


def _served(network: Instance, extended: Instance) -> Array:
    return np.asarray(np.minimum(extended.tail[network.edges :], extended.head[network.edges :]))


def _appended(ends: Array, *more: Array) -> Array:
    return np.concatenate([ends, *more], dtype=np.int32, casting="unsafe")
