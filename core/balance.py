"""Supplies that do not balance: rounding errors, and the modes that let something be left."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mincostflow.core import integers
from mincostflow.core.column import Column, aligned
from mincostflow.core.instance import Instance
from mincostflow.core.integers import Array
from mincostflow.core.result import Balance, Result, Status
from mincostflow.core.spelling import Exact

Solver = Callable[[Instance], Result]
"""Solves a network whose supplies sum to zero."""


def solve_with_balance(network: Instance, mode: Balance, solver: Solver) -> Result:
    """The result under ``mode``, from one or two calls of ``solver``."""
    network, adjustment = _without_rounding_error(network)
    excess = network.supply.total()
    hopeless = {
        Balance.EXACT: excess != 0,
        Balance.SURPLUS: excess < 0,
        Balance.SHORTAGE: excess > 0,
    }
    if hopeless.get(mode):
        result = Result(Status.INFEASIBLE, cut=np.ones(network.nodes, bool))
    elif mode == Balance.PARTIAL:
        result = _ship_most(network, excess, solver)
    elif mode == Balance.EXACT:
        result = solver(network)
    else:
        result = _with_slack(network, mode, [-excess], solver)
    return replace(result, balance=mode, adjustment=adjustment)


def _without_rounding_error(network: Instance) -> tuple[Instance, tuple[int, Exact] | None]:
    """Summing k floats in pairs errs by at most ε ⌈log₂ k⌉ times the sum of their magnitudes."""
    if not network.supply.epsilon:
        return network, None
    supply = network.supply.scaled
    miss, terms = integers.total(supply.values), int(np.count_nonzero(supply.values))
    allowed = Fraction(supply.epsilon) * (terms - 1).bit_length()
    if miss == 0 or abs(miss) > allowed * integers.absolute_total(supply.values):
        return network, None
    node = int(np.argmax(supply.values))
    values = integers.holding(supply.values, integers.magnitude(supply.values) + abs(miss)).copy()
    values[node] -= miss
    adjusted = replace(network, supply=replace(supply, values=values))
    return adjusted, (node, Fraction(-miss, supply.denominator))


def _ship_most(network: Instance, excess: Exact, solver: Solver) -> Result:
    """First leave as little as possible, whatever it costs; then leave just that much, cheaply."""
    free = replace(network, cost=Column.zeros(network.edges))
    most = _with_slack(free, Balance.PARTIAL, [-excess], solver)
    if most.status != Status.OPTIMAL:
        return replace(most, potential=None)
    assert most.left is not None
    assert most.potential is not None
    kept = most.left.take(most.left.values > 0).total()
    result = _with_slack(network, Balance.PARTIAL, [-kept, kept - excess], solver)
    return replace(result, cut=most.potential.values < 0 if result.status == "optimal" else None)


def _with_slack(network: Instance, mode: Balance, slack: list[Exact], solver: Solver) -> Result:
    """Solve with extra nodes of these supplies. The first takes spare supply, the last fills in.

    A single node that does both charges 1 for what it takes. Potentials count from the first.
    """
    nodes, supply = network.nodes, network.supply.scaled
    spare = np.flatnonzero((supply.values > 0) & (mode != Balance.SHORTAGE))
    short = np.flatnonzero((supply.values < 0) & (mode != Balance.SURPLUS))
    served, first, last = np.concatenate([spare, short]), nodes, nodes + len(slack) - 1
    sizes = integers.times(supply.values[short], -1)
    charge = (np.arange(len(served)) < len(spare)) & (mode == Balance.PARTIAL and first == last)
    result = solver(
        Instance(
            range(nodes + len(slack)),
            Column.joined(supply, Column.of_exact(slack)),
            _appended(network.tail, spare, np.full(len(short), last)),
            _appended(network.head, np.full(len(spare), first), short),
            Column.joined(network.cost, Column(charge.astype(np.int64))),
            Column.joined(network.lower, Column.zeros(len(served))),
            Column.joined(network.capacity, supply.take(spare), replace(supply, values=sizes)),
            np.concatenate([network.bounded, np.ones(len(served), bool)]),
        )
    )
    flow, potential, cut, left = result.flow, result.potential, result.cut, None
    if flow is not None:
        amounts = np.zeros(nodes, flow.values.dtype)
        amounts[served] = flow.values[network.edges :]
        amounts[short] *= -1
        flow, left = flow.take(slice(network.edges)), replace(flow, values=amounts)
    if potential is not None:
        (own, zero), unit = aligned(potential.take(slice(nodes)), potential.take([first] * nodes))
        potential = Column(integers.plus(own, zero, -1), unit)
    if cut is not None:
        cut = cut[:nodes] != cut[first]
    return replace(result, flow=flow, potential=potential, cut=cut, left=left)


def _appended(ends: Array, *more: Array) -> Array:
    return np.concatenate([ends, *more], dtype=np.int32, casting="unsafe")
