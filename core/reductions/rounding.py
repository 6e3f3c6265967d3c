"""A network in machine words that is close to one whose numbers do not fit them.

Nothing here has to be exact or even safe: it only decides where the repair starts.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array
from mincostflow.core.problem import UNBOUNDED, Size
from mincostflow.core.reductions.integral import Integral, Start
from mincostflow.core.reductions.repair import Guess

_GAP_BITS = 20
_MOST_BITS = 900
_SAMPLE = 4096


class Clipping(NamedTuple):
    """Whether to clip the costs, and the bounds, that are far above the bulk of their kind.

    A cost of 1e25 that forbids a pair, or a capacity that means "no limit", need only stay large.
    """

    costs: bool = True
    bounds: bool = True


class _Costs(NamedTuple):
    rounded: Array
    unit: Fraction
    flattened: Array
    """The edges whose costs were clipped, unless those were all the same."""


class _Amounts(NamedTuple):
    supply: Array
    lower: Array
    room: Array
    unit: Fraction
    radius: Fraction
    raised: Array
    """The edges whose lower bound was clipped."""
    lowered: Array
    """The edges whose capacity was clipped."""


class Rounding:
    """An amount or a cost times its unit is about the integer in ``network``."""

    def __init__(self, instance: Instance, fits: Callable[[Size], bool], clip: Clipping) -> None:
        nodes, edges = instance.nodes, instance.edges
        cost_bits = max(bits for bits in range(1, 62) if fits(Size(nodes, edges, 2**bits, 2)))
        amount_bits = max(bits for bits in range(1, 62) if fits(Size(nodes, edges, 2, 2**bits)))
        self._costs = costs = _round_costs(instance, cost_bits - 1, clip.costs)
        self._amounts = amounts = _round_amounts(instance, amount_bits - 3, clip.bounds)
        self.network = Integral(
            instance.tail, instance.head, costs.rounded, amounts.room, amounts.supply
        )

    def inwards(self, flow: Column | None, potential: Column | None) -> Start:
        return Start(
            None if flow is None else _times(flow, self._amounts.unit) - self._amounts.lower,
            None if potential is None else _times(potential, self._costs.unit),
        )

    def harmless(self, rough: Result) -> Clipping:
        """Which clipping did not shape this result."""
        if rough.status != Status.OPTIMAL or rough.flow is None:
            return Clipping()
        flow, (_, _, room, _, _, raised, lowered) = rough.flow.values, self._amounts
        at_bound = (flow[raised] == 0).any() or (flow[lowered] == room[lowered]).any()
        return Clipping(not flow[self._costs.flattened].any(), not at_bound)

    def guess(self, rough: Result) -> Guess:
        """What a result for the rounded network suggests about the exact one."""
        assert rough.flow is not None
        network, amounts, flow = self.network, self._amounts, rough.flow.values
        price = integers.zeros(len(network.supply))
        full = (flow == network.capacity) & (flow > 0)
        open_ = (flow > 0) & ~full
        if rough.status == Status.OPTIMAL and rough.potential is not None:
            price = rough.potential.values
            reduced = network.cost + price[network.tail]
            reduced -= price[network.head]
            # The rounding errors along a path of the tree add up like a random walk.
            open_ |= np.abs(reduced, out=reduced) <= 2 * math.isqrt(len(price)) + 2
        open_[list(rough.cycle or ())] = open_[amounts.raised] = True
        open_[amounts.lowered] |= full[amounts.lowered]
        carried = integers.plus(flow, amounts.lower)
        return Guess(
            open_,
            full & ~open_,
            lambda edges: _divided(carried[edges], amounts.unit),
            amounts.radius,
            _divided(price, self._costs.unit),
            rough.cut,
        )


def _round_costs(instance: Instance, bits: int, clip: bool) -> _Costs:
    (cost,), unit, whole = _as_floats(instance.cost)
    least, ceiling = float(cost.min(initial=0)), float(cost.max(initial=0))
    if clip:
        ordinary = max(-least, _top_of_bulk(cost))
        ceiling = min(ceiling, ordinary * 4 * min(instance.nodes, 2**14))
    clipped = np.flatnonzero(cost > ceiling)
    flattened = clipped if len(clipped) and np.ptp(cost[clipped]) else clipped[:0]
    shift = _shift(max(-least, ceiling), bits, whole)
    cost = np.ldexp(np.minimum(cost, ceiling) if len(clipped) else cost, shift)
    # Rounding up keeps a cycle of no cost from turning negative.
    return _Costs(np.ceil(cost, out=cost).astype(np.int64), unit * Fraction(2) ** shift, flattened)


def _round_amounts(instance: Instance, bits: int, clip: bool) -> _Amounts:
    columns = (instance.supply, instance.lower, instance.capacity)
    (supply, lower, capacity), unit, whole = _as_floats(*columns)
    forced = float(
        np.abs(supply).sum() + 2 * (lower[lower > 0].sum() - capacity[capacity < 0].sum())
    )
    bounds = np.concatenate([-lower[lower < 0], capacity[capacity > 0]])
    ceiling = math.inf
    if clip and len(bounds):
        ordinary = bounds <= (forced * 2**_GAP_BITS or 4 * _top_of_bulk(bounds))
        ceiling = 2 * (forced + float(bounds[ordinary].sum()))
    raised, lowered = np.flatnonzero(lower < -ceiling), np.flatnonzero(capacity > ceiling)
    total = forced + 3 * float(np.minimum(bounds, ceiling).sum())
    shift = _shift(total, bits, whole)

    supply = np.rint(np.ldexp(supply, shift)).astype(np.int64)
    supply[np.argmax(supply)] -= supply.sum()
    lower = _rounded(lower, shift, ceiling, np.floor)
    supply -= integers.net_outflow(instance.nodes, instance.tail, instance.head, lower).astype(
        np.int64
    )
    room = np.broadcast_to(np.int64(UNBOUNDED), instance.edges)
    if instance.bounded.any():
        room = np.maximum(_rounded(capacity, shift, ceiling, np.ceil) - lower, 0)
        room = np.where(instance.bounded, room, UNBOUNDED)
    # Each amount was off by its float's error, and then by up to one unit.
    precision = max(2.0**-52, *(column.epsilon for column in columns))
    radius = Fraction(4 * (instance.nodes + instance.edges + math.ldexp(precision * total, shift)))
    unit *= Fraction(2) ** shift
    return _Amounts(supply, lower, room, unit, radius / unit, raised, lowered)


def _as_floats(*columns: Column) -> tuple[list[Array], Fraction, bool]:
    """Floats far from overflow, the unit that they are in, and whether they are whole numbers."""
    if any(column.short is None for column in columns):
        floats = [column.approximately()[0] for column in columns]
        largest = [max(part.max(initial=0), -part.min(initial=0)) for part in floats]
        if all(size < 2.0**_MOST_BITS for size in largest):
            return floats, Fraction(1), False
        if np.isfinite(largest).all():
            return [part / 2.0**128 for part in floats], Fraction(1, 2**128), False
    numerators, denominator = aligned(*columns)
    excess = max(0, max(map(integers.magnitude, numerators)).bit_length() - _MOST_BITS)
    floats = [
        (part.astype(object) / 2**excess if excess else part).astype(float) for part in numerators
    ]
    return floats, Fraction(denominator, 2**excess), not excess


def _top_of_bulk(values: Array) -> float:
    """The largest magnitude below the first wide gap, leaving aside a few tiny ones."""
    largest = float(max(values.max(initial=0), -values.min(initial=0)))
    if largest == 0:
        return largest
    # A large prime stride spreads the sample without following the rows of a matrix.
    sample = np.sort(np.abs(values[np.arange(_SAMPLE) * 1_000_000_007 % len(values)]))
    sample = np.append(sample[sample > 0], largest)
    bulk = len(sample) // 20
    gaps = np.flatnonzero(np.ldexp(sample[bulk + 1 :], -_GAP_BITS) > sample[bulk:-1])
    return float(sample[bulk + gaps[0]]) if len(gaps) else largest


def _shift(largest: float, bits: int, whole: bool) -> int:
    """The power of two that brings ``largest`` within ``bits`` bits. Whole numbers only shrink."""
    shift = bits - math.frexp(largest)[1]
    return min(shift, 0) if whole else shift


def _rounded(values: Array, shift: int, ceiling: float, direction: np.ufunc) -> Array:
    if not values.any():
        return integers.zeros(len(values))
    return np.asarray(direction(np.ldexp(values.clip(-ceiling, ceiling), shift)), np.int64)


def _times(column: Column, unit: Fraction) -> Array:
    (values,), own_unit, _ = _as_floats(column)
    factor = unit / own_unit
    exponent = factor.numerator.bit_length() - factor.denominator.bit_length()
    with np.errstate(over="ignore"):
        values = np.ldexp(values * float(factor / Fraction(2) ** exponent), exponent)
    return np.asarray(np.rint(np.clip(values, -(2.0**61), 2.0**61)), np.int64)


def _divided(values: Array, unit: Fraction) -> Column:
    return Column(integers.times(values, unit.denominator), unit.numerator)
