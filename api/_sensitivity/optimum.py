"""A flow that is said to be cheapest, as one of a plain, balanced network with exact potentials."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from mincostflow._engine import searching
from mincostflow._engine.driver import solve_again
from mincostflow._engine.options import Options
from mincostflow._engine.selection import backend_for
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter
from mincostflow.core.errors import CertificateError
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance, Result
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import as_text
from mincostflow.core.problem import UNBOUNDED
from mincostflow.core.reductions.balance import padded, with_hubs
from mincostflow.core.reductions.expansion import Expansion
from mincostflow.core.reductions.integral import Integral
from mincostflow.core.theory import certificate

_EDGES_NAMED = 12


class Move(NamedTuple):
    """More or less on an edge of the user's, along it or against it."""

    edge: int
    backward: bool
    more: bool


def ways_to_move(network: Instance, flow: Column) -> tuple[Array, Array]:
    """Masks of the edges whose flow can rise, and of those whose flow can fall."""
    (amounts, lower, capacity), _ = aligned(flow, network.lower, network.capacity)
    return ~network.bounded | (amounts < capacity), amounts > lower


def potentials_or_cycle(
    network: Instance, flow: Column, hint: Column | None = None, backend: Backend | None = None
) -> tuple[Column, list[int]]:
    """Potentials that prove ``flow`` cheapest, unless there is a cycle, with ~e for e backwards."""
    cost, (rises, falls) = network.cost.scaled, ways_to_move(network, flow)
    tail, head, above = network.tail, network.head, falls.astype(np.int64)
    # Only which way each edge can move matters, so the search sees amounts of 0, 1 and 2.
    signs = Integral(tail, head, cost.values, above + rises, integers.zeros(network.nodes))
    start = searching.within_range(
        signs.size, None if hint is None else hint.in_units(cost.denominator)
    )
    if hint is not None:
        reduced = integers.plus(cost.values, integers.plus(start[tail], start[head], -1))
        if not ((rises & (reduced < 0)) | (falls & (reduced > 0))).any():
            return Column(start, cost.denominator), []
    backend = backend_for(Options(backend=backend))
    potential, cycle = searching.potentials_for(signs, above, start, backend, Meter())
    return Column(potential, cost.denominator), cycle


def with_potentials(network: Instance, result: Result, backend: Backend | None) -> Result:
    """An optimal result that has flows, with the potentials that should prove it."""
    if network.pairs is None:
        return Optimum(network, result, backend).proved(result)
    from mincostflow._forms.plan import Sides
    from mincostflow._forms.points.form import PointPairs

    # The potentials of any optimum prove every other.
    solved = result.adjustment.applied(network.negated() if result.maximize else network)
    assert solved.pairs is not None
    height, width = solved.pairs.distances.shape
    supply = solved.supply.take(slice(height + width))
    if (supply.values[:height] < 0).any() or (supply.values[height:] > 0).any():
        raise CertificateError("a point of x has a demand, or one of y a supply")
    form = PointPairs(
        solved.pairs, Sides((height, width), supply, result.balance), needs_boxes=True
    )
    plan = solve_again(backend, form)
    potential = (plan.potential() if plan.potential else Column.zeros(0)).padded(network.nodes)
    return result.but(potential=potential.negated() if result.maximize else potential)


class Optimum:
    """``network`` has the model's pieces, then the edges through its nodes, then those of hubs.

    Raises ``CertificateError`` unless the result's flow is feasible and cheapest.
    """

    def __init__(self, model: Instance, result: Result, backend: Backend | None = None) -> None:
        assert result.flow is not None
        self.backend = backend_for(Options(backend=backend))
        certificate.check_feasible(model, result)
        shipped = result.shipped(model.supply) if result.balance == Balance.PARTIAL else None
        model, self.sign = result.adjustment.applied(model), -1 if result.maximize else 1
        if result.maximize:
            model, result = model.negated(), result.negated()
        self.expansion = expansion = Expansion(model)
        expansion.require_convex()
        self.network = with_hubs(expansion.network, result.balance, shipped)
        hints = expansion.inwards(result.flow, result.potential, result.toll)
        flow, hint = padded(hints, expansion.network, self.network)
        assert flow is not None
        self.flow = flow
        self.potential, cycle = potentials_or_cycle(self.network, flow, hint, backend)
        if cycle:
            raise self._improvable(cycle)

    def proved(self, result: Result) -> Result:
        """The result with these potentials."""
        potential, toll = self.expansion.potentials_outwards(self.potential)
        proof = Result(result.status, potential=potential, toll=toll)
        proof = proof.negated() if result.maximize else proof
        return result.but(potential=proof.potential, toll=proof.toll)

    @cached_property
    def integral(self) -> tuple[Integral, Array, int]:
        """The network without lower bounds, the flow in it, and the denominator of both."""
        network = self.network
        (flow, lower, capacity), unit = aligned(self.flow, network.lower, network.capacity)
        flow = integers.plus(flow, lower, -1)
        room = np.where(network.bounded, integers.plus(capacity, lower, -1), UNBOUNDED)
        supply = integers.net_outflow(network.nodes, network.tail, network.head, flow)
        return (
            Integral(network.tail, network.head, network.cost.scaled.values, room, supply),
            flow,
            unit,
        )

    def gains(self, tail: Array, head: Array) -> Array:
        """What reducing adds to the costs of edges with these ends."""
        return integers.plus(self.potential.values[tail], self.potential.values[head], -1)

    @cached_property
    def reduced(self) -> Array:
        network = self.network
        return integers.plus(network.cost.scaled.values, self.gains(network.tail, network.head))

    def moves(self, cycle: list[int]) -> list[Move]:
        pieces = self.expansion.pieces
        own = ((max(arc, ~arc), arc >= 0) for arc in cycle if max(arc, ~arc) < len(pieces.edge))
        return [Move(int(pieces.edge[at]), bool(pieces.backward[at]), more) for at, more in own]

    def _improvable(self, cycle: list[int]) -> CertificateError:
        cost, name = self.network.cost, self.expansion.model.edge_name
        saving = sum(cost[~edge] if edge < 0 else -cost[edge] for edge in cycle)
        moves = [
            f"{'more' if more else 'less'} on {name(edge)}{' backwards' * backward}"
            for edge, backward, more in self.moves(cycle)
        ]
        if len(moves) > _EDGES_NAMED:
            moves[_EDGES_NAMED:] = [f"and so on for {len(moves) - _EDGES_NAMED} more edges"]
        return CertificateError(
            f"the flow is not the cheapest: each unit round this improving cycle saves "
            f"{as_text(saving)}: {', '.join(moves)}"
        )
