"""Checking a solution against a network."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mincostflow._engine.binding import potentials_for
from mincostflow._engine.choice import choose_backend
from mincostflow._engine.job import Job
from mincostflow._registry import get_backend
from mincostflow._shipment import Goal, goal_of, shipment_of
from mincostflow._solution import Solution, parts_of
from mincostflow.adt.meter import Meter
from mincostflow.core.errors import CertificateError, InputError
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.network import Network, instance_of
from mincostflow.core.model.result import Balance, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.spelling import as_text
from mincostflow.core.problem import UNBOUNDED
from mincostflow.core.reductions.integral import Integral
from mincostflow.core.theory import certificate

if TYPE_CHECKING:
    from mincostflow._max_flow import MaxFlow

_EDGES_NAMED = 12


def verify(network: Network, solution: Solution | MaxFlow) -> None:
    """Raise ``CertificateError``, naming a node or an edge, unless the solution proves its status.

    An optimal solution without potentials, as other solvers give, gets them from a search, or is
    refused with a cycle that would make it cheaper. A stopped solution claims nothing and passes.
    What ``max_flow`` returns is checked too.
    """
    if not isinstance(solution, Solution):
        from mincostflow._max_flow import MaxFlow, verify_max_flow

        if isinstance(solution, MaxFlow):
            verify_max_flow(instance_of(network), solution)
            return
    if goal := goal_of(solution):
        verified_maximum(network, solution, goal)
        return
    instance, (solved, result) = instance_of(network), parts_of(solution)
    if result.status == Status.STOPPED:
        return
    if solved.nodes != instance.nodes or solved.first_other_label(instance) is not None:
        try:
            _, result = parts_of(solution.replace(network=network))
        except InputError as error:
            raise CertificateError(f"the solution is for another network: {error}") from None
    unproven = result.status == Status.OPTIMAL and result.potential is None
    if unproven and instance.pairs:
        from mincostflow._points import solve_pairs

        # The potentials of any optimum prove every other.
        problem = instance.labels, instance.supply, instance.pairs, result.balance
        result = result.but(
            potential=parts_of(solve_pairs(*problem, result.tolerance, Job()))[1].potential
        )
    elif unproven and result.flow is not None and result.balance == Balance.EXACT:
        certificate.check_feasible(instance, result)
        result = replace(result, potential=_find_potentials(instance, result.flow))
    certificate.check(instance, result)


def verified_maximum(network: Network, solution: Solution, goal: Goal) -> MaxFlow:
    """The maximum flow that saved flows prove to be."""
    from mincostflow._max_flow import proved_largest

    try:
        moved = solution.replace(network=network)
        shipment = shipment_of(moved, goal)
    except (InputError, KeyError) as error:
        why = error if isinstance(error, InputError) else f"this one has no node {error}"
        raise CertificateError(f"the maximum flow is for another network: {why}") from None
    most = proved_largest(moved, goal)
    verify(shipment.network, shipment.replace())
    return most


def potentials_or_cycle(network: Instance, flow: Column) -> tuple[Column, list[int]]:
    """Potentials that prove ``flow`` cheapest, unless there is a cycle, with ~e for e backwards.

    Only which way each edge can move matters, so the search sees amounts of 0, 1 and 2.
    """
    (amounts, lower, capacity), _ = aligned(flow, network.lower, network.capacity)
    above = (amounts > lower).astype(np.int64)
    room = np.where(network.bounded, above + (amounts < capacity), UNBOUNDED)
    cost, zero = network.cost.scaled, integers.zeros(network.nodes)
    signs = Integral(network.tail, network.head, cost.values, room, zero)
    backend = choose_backend(Job())
    if 8 * network.nodes * signs.size.cost > getattr(backend, "widest", 0):
        backend = get_backend("dict")
    potential, cycle = potentials_for(signs, above, zero, backend, Meter())
    return Column(potential, cost.denominator), cycle


def _find_potentials(network: Instance, flow: Column) -> Column:
    potential, cycle = potentials_or_cycle(network, flow)
    if not cycle:
        return potential
    cost = network.cost
    saving = sum(cost[~edge] if edge < 0 else -cost[edge] for edge in cycle)
    moves = [
        f"less on {network.edge_name(~edge)}" if edge < 0 else f"more on {network.edge_name(edge)}"
        for edge in cycle[:_EDGES_NAMED]
    ]
    if len(cycle) > _EDGES_NAMED:
        moves.append(f"and so on for {len(cycle) - _EDGES_NAMED} more edges")
    raise CertificateError(
        f"the flow is not the cheapest: each unit round this improving cycle saves "
        f"{as_text(saving)}: {', '.join(moves)}"
    )
