"""The modes that let something be left when supplies do not balance."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance, Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact

Solver = Callable[[Instance], Result]
"""Solves a network whose supplies sum to zero."""


def solve_with_balance(network: Instance, mode: Balance, solver: Solver) -> Result:
    """The result under ``mode``, from one or two calls of ``solver``."""
    offered, wanted = network.supply_totals
    if forbidden_excess(network, mode):
        result = Result(Status.INFEASIBLE, cut=np.ones(network.nodes, bool))
    elif mode == Balance.EXACT:
        result = solver(network)
    elif mode == Balance.PARTIAL:
        result = _ship_most(network, offered, wanted, solver)
    else:
        hub = wanted if mode == Balance.SURPLUS else -offered
        result = _through_hubs(network, mode, [hub], solver)
    return result.but(balance=mode)


def forbidden_excess(network: Instance, mode: Balance) -> Exact:
    """The total supply, if the mode does not allow it, and else 0."""
    offered, wanted = network.supply_totals
    allowed = (Balance.PARTIAL, Balance.SURPLUS if offered > wanted else Balance.SHORTAGE)
    return 0 if mode in allowed else offered - wanted


def _ship_most(network: Instance, offered: Exact, wanted: Exact, solver: Solver) -> Result:
    """First ship as much as possible, whatever it costs; then ship just that much, cheaply.

    The reward for shipping goes on the scarce side, whose capacities bound all flows.
    """
    free = replace(network, cost=Column.zeros(network.edges))
    reward = (-1, 0) if offered <= wanted else (0, -1)
    most = _through_hubs(free, Balance.PARTIAL, [0], solver, reward)
    if most.status != Status.OPTIMAL or most.left is None or most.potential is None:
        return most.but(potential=None)
    shipped = offered - most.left.take(most.left.values > 0).total()
    result = _through_hubs(network, Balance.PARTIAL, [shipped, -shipped], solver)
    cut = most.potential.values <= reward[0]
    return result.but(cut=cut if result.status == Status.OPTIMAL else None)


def _through_hubs(
    network: Instance,
    mode: Balance,
    hubs: list[Exact],
    solver: Solver,
    reward: tuple[int, int] = (0, 0),
) -> Result:
    """Solve with extra nodes of these supplies, and count potentials from the first of them.

    A supply that may stay becomes the capacity of an edge from the first hub, and a demand that may
    go unmet that of an edge to the last. So a huge one that means "no limit" costs no bits.
    """
    nodes, edges, supply = network.nodes, network.edges, network.supply.scaled
    spare = np.flatnonzero((supply.values > 0) & (mode != Balance.SHORTAGE))
    short = np.flatnonzero((supply.values < 0) & (mode != Balance.SURPLUS))
    served, first, last = np.concatenate([spare, short]), nodes, nodes + len(hubs) - 1
    fixed = supply.values.copy()
    fixed[served] = 0
    demands = replace(supply, values=integers.times(supply.values[short], -1))
    result = solver(
        Instance(
            range(nodes + len(hubs)),
            Column.joined(replace(supply, values=fixed), Column.of_exact(hubs)),
            _appended(network.tail, np.full(len(spare), first), short),
            _appended(network.head, spare, np.full(len(short), last)),
            Column.joined(network.cost, Column(np.repeat(reward, (len(spare), len(short))))),
            Column.joined(network.lower, Column.zeros(len(served))),
            Column.joined(network.capacity, supply.take(spare), demands),
            np.concatenate([network.bounded, np.ones(len(served), bool)]),
        )
    )
    flow, potential, cut, left = result.flow, result.potential, result.cut, None
    if flow is not None:
        (offered, moved), unit = aligned(supply.take(served), flow.take(slice(edges, None)))
        rest = integers.plus(offered, np.where(offered > 0, moved, -moved), -1)
        amounts = np.zeros(nodes, rest.dtype)
        amounts[served] = rest
        flow, left = flow.take(slice(edges)), Column(amounts, unit)
    if potential is not None:
        (own, zero), unit = aligned(potential.take(slice(nodes)), potential.take([first] * nodes))
        potential = Column(integers.plus(own, zero, -1), unit)
    if cut is not None:
        cut = cut[:nodes] != cut[first]
    return result.but(flow=flow, potential=potential, cut=cut, left=left)


def _appended(ends: Array, *more: Array) -> Array:
    return np.concatenate([ends, *more], dtype=np.int32, casting="unsafe")
