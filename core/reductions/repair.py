"""From a good guess to the exact answer, with exact arithmetic on few edges.

The edges that the guess leaves open form a small network, which is solved exactly while all other
edges stay at a bound. Any edge that contradicts the certificate of that part is opened, and the
part is solved again. The end is exact however poor the guess, as all edges are open at the latest.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Hints, Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array
from mincostflow.core.reductions.cuts import violation

Solver = Callable[[Instance, Hints], Result]

_CUTS_BEFORE_OPENING_ALL = 3


@dataclass(frozen=True, eq=False)
class Guess:
    """Masks of the open edges and of the full ones. The rest are at their lower bounds."""

    open: Array
    full: Array
    flow: Callable[[Array], Column]
    """The rough flow on some edges."""
    radius: Fraction
    """How far rounding alone can have moved that flow."""
    potential: Column
    cut: Array | None


def repair(network: Instance, guess: Guess, solve_exactly: Solver) -> Result:
    if guess.cut is not None and violation(network, guess.cut):
        return Result(Status.INFEASIBLE, cut=guess.cut)
    open_, full, cuts = guess.open.copy(), guess.full.copy(), 0
    while True:
        edges = np.flatnonzero(open_)
        fixed, amounts = _fixed_flow(network, open_, full)
        part, base = _open_part(network, edges, fixed, amounts, guess.potential)
        result = _solved_near(part, guess.flow(edges), guess.radius, solve_exactly)
        if result.status == Status.STOPPED:
            return Result(Status.STOPPED)
        if result.cut is not None:
            if violation(network, result.cut):
                return Result(Status.INFEASIBLE, cut=result.cut)
            cuts += 1
            crossing = result.cut[network.tail] != result.cut[network.head]
            wrong = np.flatnonzero(~open_ & (crossing | (cuts > _CUTS_BEFORE_OPENING_ALL)))
        else:
            assert result.flow is not None
            flow = _spread(network.edges, (fixed, amounts), (edges, result.flow))
            if result.potential is None:
                cycle = tuple(edges[list(result.cycle or ())].tolist())
                return Result(Status.UNBOUNDED, flow, cycle=cycle)
            (old, change), unit = aligned(base, result.potential)
            potential = Column(integers.plus(old, change), unit)
            wrong = _mispriced(network, potential, open_, full)
            if not len(wrong):
                return Result(Status.OPTIMAL, flow, potential)
        open_[wrong], full[wrong] = True, False


def _solved_near(part: Instance, rough: Column, radius: Fraction, solve_exactly: Solver) -> Result:
    """Try bounds close round the rough flow first: what lies between those fits machine words."""
    (lower, capacity, _), unit = aligned(part.lower, part.capacity, part.supply)
    centre, reach = rough.in_units(unit), integers.from_python([math.ceil(radius * unit) + 1])
    least = np.maximum(lower, integers.plus(centre, reach, -1))
    least = np.where(part.bounded, np.minimum(least, capacity), least)
    most = np.where(part.bounded, np.clip(integers.plus(centre, reach), least, capacity), 0)
    near = replace(part, lower=Column(least, unit), capacity=Column(most, unit))
    result = solve_exactly(near, (rough, None))
    if result.status in (Status.STOPPED, Status.UNBOUNDED):
        return result
    if result.status == Status.OPTIMAL and result.flow is not None:
        flow = result.flow.in_units(unit)
        held = ((flow == least) & (least > lower)) | ((flow == most) & (most < capacity))
        if not held.any():
            return result
    return solve_exactly(part, (rough, None))


def _fixed_flow(network: Instance, open_: Array, full: Array) -> tuple[Array, Column]:
    """The closed edges that carry something, and what they carry."""
    at_capacity = np.flatnonzero(full)
    at_lower = np.flatnonzero(~open_ & ~full & (network.lower.values != 0))
    amounts = Column.joined(network.capacity.take(at_capacity), network.lower.take(at_lower))
    return np.concatenate([at_capacity, at_lower]), amounts.scaled


def _open_part(
    network: Instance, edges: Array, fixed: Array, amounts: Column, potential: Column
) -> tuple[Instance, Column]:
    """The network of the open edges, and the potentials that its costs are reduced by.

    The reduced costs are tiny, so they tend to fit machine words where the costs did not.
    """
    (supply, carried), unit = aligned(network.supply, amounts)
    sent = integers.net_outflow(network.nodes, network.tail[fixed], network.head[fixed], carried)
    tail, head, cost = network.tail[edges], network.head[edges], network.cost.take(edges).scaled
    price = potential.in_units(cost.denominator)
    reduced = integers.plus(cost.values, integers.plus(price[tail], price[head], -1))
    part = replace(
        network,
        supply=Column(integers.plus(supply, sent, -1), unit),
        tail=tail,
        head=head,
        cost=Column(reduced, cost.denominator),
        lower=network.lower.take(edges),
        capacity=network.capacity.take(edges),
        bounded=network.bounded[edges],
    )
    return part, Column(price, cost.denominator)


def _spread(count: int, *parts: tuple[Array, Column]) -> Column:
    """A column of zeros, but for each part's values at its places."""
    numerators, unit = aligned(*(amounts for _, amounts in parts))
    values = integers.holding(integers.zeros(0), max(map(integers.magnitude, numerators)))
    values = np.zeros(count, values.dtype)
    for (places, _), amounts in zip(parts, numerators, strict=True):
        values[places] = amounts
    return Column(values, unit)


def _mispriced(network: Instance, potential: Column, open_: Array, full: Array) -> Array:
    """The closed edges whose reduced cost asks for more flow, or for less."""
    cost, relative, absolute = network.cost.approximately()
    price, price_relative, _ = potential.approximately()
    with np.errstate(all="ignore"):
        margin = 8 * price_relative * np.abs(price) + 8 * absolute
        # A lower bound on the reduced cost of each edge, and an upper bound for the full ones.
        least = (price - margin)[network.tail]
        least -= (price + margin)[network.head]
        least += cost
        unsure = ~(least > 8 * relative * np.abs(cost)) & ~full
        edges = np.flatnonzero(full)
        most = (
            cost[edges]
            + (price + margin)[network.tail[edges]]
            - (price - margin)[network.head[edges]]
        )
        unsure[edges] = ~(most < -8 * relative * np.abs(cost[edges]))
    edges = np.flatnonzero(unsure & ~open_)
    (exact, price), _ = aligned(network.cost.take(edges), potential)
    gain = integers.plus(price[network.head[edges]], price[network.tail[edges]], -1)
    return np.asarray(edges[np.where(full[edges], exact > gain, exact < gain)])
