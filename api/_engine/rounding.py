"""A network in machine words that is close to one whose numbers do not fit them.

Nothing here has to be exact or even safe: it only decides where the repair starts.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from mincostflow._engine.repair import Guess
from mincostflow.core import integers
from mincostflow.core.column import Column, aligned
from mincostflow.core.instance import Instance
from mincostflow.core.integers import Array
from mincostflow.core.integral import Integral, Start
from mincostflow.core.problem import UNBOUNDED, Size
from mincostflow.core.result import Result, Status

_GAP_BITS = 20
_SAMPLE = 4096


@dataclass(frozen=True, eq=False)
class Rounding:
    """An amount or a cost times its unit is about the integer in ``network``."""

    network: Integral
    lower: Array
    lowered: Array
    """The edges whose capacity was too large to keep."""
    amount_unit: Fraction
    cost_unit: Fraction
    radius: Fraction

    @staticmethod
    def of(instance: Instance, fits: Callable[[Size], bool]) -> "Rounding":
        nodes, edges = instance.nodes, instance.edges
        cost_bits = max(bits for bits in range(1, 62) if fits(Size(nodes, edges, 2**bits, 2)))
        amount_bits = max(bits for bits in range(1, 62) if fits(Size(nodes, edges, 2, 2**bits)))

        (cost,), cost_unit, whole = _as_floats(instance.cost)
        ceiling = _ceiling(cost, nodes)
        shift = _shift(ceiling, cost_bits - 1, whole)
        # Rounding up keeps a cycle of no cost from turning negative.
        cost = np.ldexp(np.clip(cost, -ceiling, ceiling), shift)
        cost = np.ceil(cost, out=cost).astype(np.int64)
        cost_unit *= Fraction(2) ** shift

        (supply, lower, capacity), unit, whole = _as_floats(
            instance.supply, instance.lower, instance.capacity
        )
        forced = float(np.abs(supply).sum() + 3 * np.abs(lower[lower != 0]).sum())
        ceiling = max(2 * forced, _ceiling(capacity, edges))
        lowered = capacity > ceiling
        capacity = np.minimum(capacity, ceiling) if lowered.any() else capacity
        total = forced + float(np.abs(capacity[capacity != 0]).sum())
        shift = _shift(total, amount_bits - 2, whole)
        supply = np.rint(np.ldexp(supply, shift)).astype(np.int64)
        supply[np.argmax(supply)] -= supply.sum()
        lower, capacity = _rounded(lower, shift, np.floor), _rounded(capacity, shift, np.ceil)
        supply -= integers.net_outflow(nodes, instance.tail, instance.head, lower)
        room = np.broadcast_to(np.int64(UNBOUNDED), edges)
        if instance.bounded.any():
            room = np.where(instance.bounded, np.maximum(capacity - lower, 0), UNBOUNDED)
        network = Integral(instance.tail, instance.head, cost, room, supply)
        # Each amount was off by its float's error, and then by up to one unit.
        precision = max(instance.capacity.epsilon, instance.supply.epsilon, 2.0**-52)
        radius = Fraction(4 * (nodes + edges + math.ldexp(precision * total, shift)))
        unit *= Fraction(2) ** shift
        return Rounding(network, lower, lowered, unit, cost_unit, radius / unit)

    def inwards(self, flow: Column | None, potential: Column | None) -> Start:
        return Start(
            None if flow is None else _times(flow, self.amount_unit) - self.lower,
            None if potential is None else _times(potential, self.cost_unit),
        )

    def guess(self, rough: Result) -> Guess:
        """What a result for the rounded network suggests about the exact one."""
        assert rough.flow is not None
        network, flow = self.network, rough.flow.values
        price = integers.zeros(len(network.supply))
        full = (flow == network.capacity) & (flow > 0) & ~self.lowered
        open_ = (flow > 0) & ~full
        if rough.status == Status.OPTIMAL and rough.potential is not None:
            price = rough.potential.values
            reduced = network.cost + price[network.tail]
            reduced -= price[network.head]
            # The rounding errors along a path of the tree add up like a random walk.
            open_ |= np.abs(reduced, out=reduced) <= 2 * math.isqrt(len(price)) + 2
        open_[list(rough.cycle or ())] = True
        amounts = integers.plus(flow, self.lower)
        return Guess(
            open_,
            full & ~open_,
            lambda edges: _divided(amounts[edges], self.amount_unit),
            self.radius,
            _divided(price, self.cost_unit),
            rough.cut,
        )


def _as_floats(*columns: Column) -> tuple[list[Array], Fraction, bool]:
    """Floats far from overflow, the unit that they are in, and whether they are whole numbers."""
    if any(column.short is None for column in columns):
        floats = [column.approximately()[0] for column in columns]
        if all(np.abs(values).max(initial=0) < 2.0**900 for values in floats):
            return floats, Fraction(1), False
    numerators, denominator = aligned(*columns)
    excess = max(0, max(map(integers.magnitude, numerators)).bit_length() - 900)
    floats = [
        (part.astype(object) >> excess if excess else part).astype(float) for part in numerators
    ]
    return floats, Fraction(denominator, 2**excess), True


def _ceiling(values: Array, count: int) -> float:
    """The largest magnitude worth keeping apart.

    Values far above the bulk, like a cost of 1e25 that forbids a pair, only need to stay large.
    """
    largest = float(max(values.max(initial=0), -values.min(initial=0)))
    if largest == 0:
        return largest
    # A large prime stride spreads the sample without following the rows of a matrix.
    sample = np.sort(np.abs(values[np.arange(_SAMPLE) * 1_000_000_007 % len(values)]))
    sample = np.append(sample[sample > 0], largest)
    bulk = len(sample) // 20
    gaps = np.flatnonzero(np.ldexp(sample[bulk + 1 :], -_GAP_BITS) > sample[bulk:-1])
    if not len(gaps):
        return largest
    return min(largest, float(sample[bulk + gaps[0]]) * 4 * min(count, 2**14))


def _shift(largest: float, bits: int, whole: bool) -> int:
    """The power of two that brings ``largest`` within ``bits`` bits. Whole numbers only shrink."""
    shift = bits - math.frexp(largest)[1]
    return min(shift, 0) if whole else shift


def _rounded(values: Array, shift: int, direction: np.ufunc) -> Array:
    if not values.any():
        return integers.zeros(len(values))
    return np.asarray(direction(np.ldexp(values, shift)), np.int64)


def _times(column: Column, unit: Fraction) -> Array:
    (values,), own_unit, _ = _as_floats(column)
    factor = unit / own_unit
    exponent = factor.numerator.bit_length() - factor.denominator.bit_length()
    with np.errstate(over="ignore"):
        values = np.ldexp(values * float(factor / Fraction(2) ** exponent), exponent)
    return np.asarray(np.rint(np.clip(values, -(2.0**61), 2.0**61)), np.int64)


def _divided(values: Array, unit: Fraction) -> Column:
    return Column(integers.times(values, unit.denominator), unit.numerator)
