"""The float capacities of a maximum flow, rounded down to machine words.

A maximum flow for those is feasible, and lacks at most what the edges of its cut lost by rounding.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.batches import batches, gathered
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.reductions.finite_capacities import (
    at_unit_costs,
    has_unbounded_exit,
    known_cuts,
)
from mincostflow.core.reductions.integral import Integral

_TOTAL_BITS = 61
"""All rounded capacities together fit this, and so does any excess."""

_WORTH_ANOTHER_RUN = 12
"""The bits of precision for which it pays to solve the rounded network again."""


class Cut(NamedTuple):
    """Masks of the source's side, by node and by each end of the edges; and the edges out of it."""

    inside: Array
    has_tail: Array
    has_head: Array
    edges: Array

    @staticmethod
    def round(network: Instance, inside: Array) -> "Cut":
        has_tail, has_head = (gathered(inside, ends) for ends in (network.tail, network.head))
        return Cut(inside, has_tail, has_head, np.flatnonzero(has_tail > has_head))


class NearlyLargest(NamedTuple):
    """A feasible flow, in units of ``2 ** -shift``, and its cut."""

    flow: Array
    capacity: Array
    """At most the true one of each edge."""
    shift: int
    cut: Cut
    lack: int
    """At least what the flow lacks of a maximum flow."""

    def on(self, edges: Array | slice) -> Column:
        flow = integers.times(self.flow[edges], 2 ** max(0, -self.shift))
        return Column(flow, 2 ** max(0, self.shift))


def are_worth_rounding(network: Instance) -> bool:
    """Whether it has no lower bounds, and capacities that have many digits and are safe to add."""
    capacity = network.capacity
    if capacity.short is not None or capacity.values.itemsize > 8 or network.lower.values.any():
        return False
    return float(capacity.values.max()) < 2.0**900


class _Floats(NamedTuple):
    """The capacities as float64, each within a ``relative`` and an ``absolute`` error."""

    values: Array
    relative: float
    absolute: float
    bounded: Array

    def least(self, edges: Array | slice) -> Array:
        """At most each true capacity, and infinite where there is none."""
        least = np.maximum(self.values[edges] * (1 - 2 * self.relative) - self.absolute, 0)
        least[~self.bounded[edges]] = np.inf
        return np.asarray(least)

    def most(self, edges: Array) -> Array:
        return np.asarray(self.values[edges] * (1 + 2 * self.relative) + self.absolute)


class RoundedCapacities:
    """No edge needs more than a cut holds, so each narrower cut makes room for more digits."""

    def __init__(self, network: Instance, floats: _Floats, cut_holds: float) -> None:
        self._network, self._floats = network, floats
        self._enough = 2 * cut_holds + floats.absolute

    @staticmethod
    def of(network: Instance, source: int, sink: int) -> "RoundedCapacities":
        """Rounded by the narrowest of the cuts that need no search."""
        floats = _Floats(*network.capacity.approximately(), network.bounded)
        cuts = known_cuts(network, source, sink) + _behind_widest_edges(
            network, source, sink, floats
        )
        return RoundedCapacities(network, floats, min(floats.most(cut).sum() for cut in cuts))

    def _clipped(self, edges: slice) -> Array:
        return np.asarray(np.minimum(self._floats.least(edges), self._enough))

    @cached_property
    def _shift(self) -> int:
        edges = self._network.edges
        total = sum(self._clipped(batch).sum() for batch in batches(edges))
        return _TOTAL_BITS - math.frexp(total + 2 * self._floats.absolute * edges)[1]

    def integral(self) -> Integral:
        network, capacity = self._network, np.empty(self._network.edges, np.int64)
        # Two factors, since one may be beyond floats. They are several times as fast as ldexp.
        one, other = 2.0 ** (self._shift // 2), 2.0 ** (self._shift - self._shift // 2)
        for batch in batches(network.edges):
            capacity[batch] = self._clipped(batch) * one * other
        return at_unit_costs(network.tail, network.head, capacity, integers.zeros(network.nodes))

    def inwards(self, flow: Column) -> Array:
        """Roughly this flow, in the rounded units and within the capacities."""
        amounts = np.nan_to_num(flow.approximately()[0]).clip(0, self._clipped(slice(None)))
        return np.asarray(np.ldexp(amounts, self._shift), np.int64)

    def finer(self, cut: Cut) -> "RoundedCapacities | None":
        """Rounded by this cut, if that gains enough digits."""
        other = RoundedCapacities(self._network, self._floats, self._floats.most(cut.edges).sum())
        may_gain = other._enough * 2**_WORTH_ANOTHER_RUN < 2 * self._enough
        gains = may_gain and other._shift >= self._shift + _WORTH_ANOTHER_RUN
        return other if gains and self._network.bounded[cut.edges].all() else None

    def nearly_largest(self, capacity: Array, flow: Array, cut: Cut) -> NearlyLargest:
        """A maximum flow for the ``capacity`` of the integral network, with how far it is off."""
        most = np.ldexp(self._floats.most(cut.edges), self._shift).astype(np.int64) + 1
        return NearlyLargest(flow, capacity, self._shift, cut, int((most - flow[cut.edges]).sum()))


def _behind_widest_edges(network: Instance, source: int, sink: int, floats: _Floats) -> list[Array]:
    """The cut behind the source's largest edges, which often stand for "no limit", if it is one."""
    edges = np.flatnonzero(network.tail == source)
    inside, capacity = np.arange(network.nodes) == source, floats.least(edges)
    widest = capacity == capacity.max(initial=0)
    if capacity[widest].sum() <= capacity[~widest].sum():
        return []
    inside[network.head[edges[widest]]] = True
    if inside[sink] or has_unbounded_exit(network, inside):
        return []
    return [Cut.round(network, inside).edges]
