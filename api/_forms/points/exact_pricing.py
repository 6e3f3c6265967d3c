"""From an optimum for rounded distances to the exact one, by column generation."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from mincostflow._engine.balanced_network import BalancedNetwork
from mincostflow._engine.form import Balanced, Repair
from mincostflow._forms.points.problem import Optimum, Points
from mincostflow.core.model.bipartite import bipartite
from mincostflow.core.model.result import Result
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array
from mincostflow.core.rounding.working_set import reduced, shifted

NearlyTight = Callable[[Column], Iterable[tuple[Array, Array]]]
"""Gives in batches the ends of all pairs whose reduced cost may be negative for some potentials."""


class ManyTies(Exception):
    """So many pairs are nearly tight that their matrix is the faster way to tell them apart."""


class ExactPricing(Repair[Optimum]):
    """Solves on some edges with the true costs, and adds the pairs that contradict the result."""

    def __init__(self, points: Points, rough: Optimum, nearly_tight: NearlyTight) -> None:
        self._points, self._nearly_tight, self._is_proved = points, nearly_tight, False
        self._supply = Column(points.balances())
        tail, head, amount, self._hub_edges = _with_hub(points, rough)
        super().__init__(Optimum(tail, head, amount, rough.potential))

    def restricted(self) -> Balanced[Any] | None:
        if self._is_proved:
            return None
        (tail, head, amount, potential), free = self.answer, self._hub_edges
        cost = Column.joined(Column.zeros(free), self._costs(tail[free:], head[free:]))
        ends = tail.astype(np.int32), head.astype(np.int32)
        nodes = range(len(self._supply))
        network, self._base = reduced(bipartite(nodes, self._supply, *ends, cost), potential())
        return BalancedNetwork(network, (Column(amount), None))

    def take(self, optimum: Result) -> None:
        assert optimum.flow is not None and optimum.potential is not None
        potential, amount = shifted(self._base, optimum.potential), optimum.flow.in_units(1)
        # Pairs that have been solved on cannot be wrong, and they are most of the nearly tight.
        known, wrong = np.sort(np.append(self._keys(*self.answer[:2]), -1)), []
        room = self._points.most_ties
        for tail, head in self._nearly_tight(potential):
            if (room := room - len(tail)) < 0:
                raise ManyTies
            keys = self._keys(tail, head)
            is_new = known.take(np.searchsorted(known, keys), mode="clip") != keys
            ends = tail[is_new], head[is_new]
            wrong.append(_most_negative(*ends, self._costs(*ends), potential))
        tail, head = map(np.concatenate, zip(self.answer[:2], *wrong, strict=True))
        self._is_proved = len(tail) == len(amount)
        amount = np.append(amount, np.zeros(len(tail) - len(amount), amount.dtype))
        self.answer = Optimum(tail, head, amount, lambda: potential)

    def _keys(self, tail: Array, head: Array) -> Array:
        return tail.astype(np.int64) * len(self._supply) + head

    def _costs(self, tail: Array, head: Array) -> Column:
        return self._points.all_pairs.costs(tail, head - self._points.height)


def _with_hub(points: Points, rough: Optimum) -> tuple[Array, Array, Array, int]:
    """All edges of the hub and then the pairs, with their amounts; and how many are the hub's."""
    (tail, head, amount, _), hub = rough, len(points.amounts)
    is_pair = np.maximum(tail, head) < hub
    tail, head, amount = tail[is_pair], head[is_pair], amount[is_pair]
    if points.hub_gives is None:
        return tail, head, amount, 0
    others = np.arange(points.height, hub) if points.hub_gives else np.arange(points.height)
    spare = points.amounts - abs(integers.net_outflow(hub, tail, head, amount))
    tails, heads = (np.full(len(others), hub), others)[:: 1 if points.hub_gives else -1]
    edges = np.append(tails, tail), np.append(heads, head), np.append(spare[others], amount)
    return *edges, len(others)


def _most_negative(tail: Array, head: Array, cost: Column, price: Column) -> tuple[Array, Array]:
    """Of these edges, each node's one with the most negative reduced cost."""
    if not len(tail):
        return tail, head
    (exact, potential), _ = aligned(cost, price)
    slack = integers.plus(exact, integers.plus(potential[tail], potential[head], -1))
    wrong = np.flatnonzero(slack < 0)
    wrong = wrong[np.argsort(slack[wrong], kind="stable")]
    firsts = (np.unique(ends[wrong], return_index=True)[1] for ends in (tail, head))
    wrong = wrong[integers.distinct(np.concatenate(list(firsts)))]
    return tail[wrong], head[wrong]
