"""Points with integer amounts: distances rounded, and the nearly tight pairs priced exactly."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from mincostflow._engine import searching, selection
from mincostflow._engine.balanced_network import BalancedNetwork
from mincostflow._engine.containers import array_of, lent
from mincostflow._engine.form import Balanced, Context, Repair, Rounded
from mincostflow._engine.options import Options
from mincostflow._engine.selection import Choice
from mincostflow._engine.steps import listener_for
from mincostflow._forms.plan import Hint
from mincostflow._plugins.registry import POINTS
from mincostflow.adt import INDEX, Backend
from mincostflow.adt.meter import Meter, Stopped, checkpoint
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.multiscale import (
    Basis,
    Metric,
    PointAnswer,
    PointRun,
    Settings,
    pairs_below,
)
from mincostflow.core.model.bipartite import bipartite
from mincostflow.core.model.distances import METRICS
from mincostflow.core.model.instance import AllPairs
from mincostflow.core.model.result import Result
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array
from mincostflow.core.problem import Size
from mincostflow.core.rounding.rounded_points import fixed
from mincostflow.core.rounding.working_set import reduced, shifted

_MOST_COST_BITS, _MOST_POTENTIAL_BITS = 46, 57
"""The limits that ``PointRun`` states, on a cost and on its product with the number of nodes."""


class Optimum(NamedTuple):
    """Some edges with their amounts, and potentials. The nodes are the rows, columns and hub."""

    tail: Array
    head: Array
    amount: Array
    potential: Column


class BalancedPoints(Balanced[Optimum]):
    def __init__(
        self, all_pairs: AllPairs, amounts: Array, hub_gives: bool | None, start: Hint | None
    ) -> None:
        """``amounts`` are the supplies and then the demands. ``PointRun`` explains the hub."""
        self.all_pairs, self.hub_gives, self.start = all_pairs, hub_gives, start
        self.total = integers.total(amounts)
        self.amounts = integers.holding(amounts, self.total)

    def rounded(self, context: Context) -> "_RoundedPoints":
        return _RoundedPoints(self)


class _RoughOptimum(NamedTuple):
    run: PointRun
    answer: PointAnswer
    meter: Meter


class _RoundedPoints(Rounded[_RoughOptimum, Optimum]):
    kind = POINTS

    def __init__(self, exact: BalancedPoints) -> None:
        nodes = len(exact.amounts) + 1
        bits = min(_MOST_POTENTIAL_BITS - nodes.bit_length(), _MOST_COST_BITS)
        self.exact, self.fixed = exact, fixed(exact.all_pairs.distances, 2**bits)
        self.size = Size(nodes, 0, self.fixed.largest, 2 * exact.total + 2)
        checkpoint()

    def choices(self, context: Context) -> list[Choice]:
        return [selection.most_frugal(POINTS, "points need no matrix, and coarse plans guide it")]

    def run(
        self, algorithm: Algorithm, backend: Backend, meter: Meter, options: Options
    ) -> _RoughOptimum | None:
        (distances, sign), points = self.exact.all_pairs, self.fixed.points
        kind, (_, amount_limit) = METRICS.index(self.fixed.metric), algorithm.limits(self.size)
        hint = self.exact.start
        run = PointRun(
            backend,
            meter,
            self.size,
            Metric(kind, points.shape[1], sign * self.fixed.factor, self.fixed.radius),
            *distances.shape,
            lent(backend, points.ravel(), None),
            lent(backend, self.exact.amounts, amount_limit),
            self.exact.hub_gives,
            hint and self._basis(hint, backend, amount_limit),
            options.tuning.multiscale or Settings(),
        )
        if options.observer is not None:
            meter.listeners = [listener_for(options.observer, meter)]
        solve: Callable[[Any], Any] = algorithm.solve
        answer = solve(run)
        return None if answer is None or meter.stopped else _RoughOptimum(run, answer, meter)

    def _basis(self, hint: Hint, backend: Backend, amount_limit: int | None) -> Basis:
        heads = hint.columns + self.exact.all_pairs.distances.shape[0]
        amounts = np.minimum(hint.amounts.values, self.exact.amounts[hint.rows])
        prices, span = np.append(hint.prices, 0), float(self.size.nodes * self.size.cost)
        with np.errstate(over="ignore", invalid="ignore"):
            prices = np.nan_to_num((prices - prices.max()) * self.fixed.scale).clip(-span, 0)
        potential = searching.within_range(self.size, np.rint(prices).astype(np.int64))
        return Basis(
            len(heads),
            lent(backend, hint.rows, INDEX),
            lent(backend, heads, INDEX),
            lent(backend, integers.holding(amounts, self.exact.total), amount_limit),
            lent(backend, potential, None),
        )

    def repair(self, rough: _RoughOptimum, context: Context) -> Repair[Optimum]:
        count, *edges, potential = rough.answer.basis
        tail, head, amount = (array_of(each)[:count] for each in edges)
        amount = amount.astype(self.exact.amounts.dtype)
        optimum = Optimum(tail, head, amount, Column(array_of(potential)))
        return _ExactPricing(self, rough, optimum) if self.fixed.error else Repair(optimum)


class _ExactPricing(Repair[Optimum]):
    """Solves on the basis with the true costs, and adds the pairs that contradict the result."""

    def __init__(self, rounded: _RoundedPoints, rough: _RoughOptimum, optimum: Optimum) -> None:
        self._rounded, self._rough, self._is_proved = rounded, rough, False
        self._height, amounts = rough.run.height, rounded.exact.amounts
        self._scale = scale = Fraction(rounded.fixed.scale)
        own = np.concatenate([amounts[: self._height], -amounts[self._height :]])
        self._supply = Column(np.append(own, -own.sum(keepdims=True)))
        prices = integers.times(optimum.potential.values, scale.denominator)
        *edges, self._hub_edges = _with_hub(optimum, self._height, len(own), rough.run.hub_gives)
        super().__init__(Optimum._make([*edges, Column(prices, scale.numerator)]))

    def restricted(self) -> Balanced[Any] | None:
        if self._is_proved:
            return None
        (tail, head, amount, potential), free = self.answer, self._hub_edges
        cost = Column.joined(Column.zeros(free), self._costs(tail[free:], head[free:]))
        ends = tail.astype(np.int32), head.astype(np.int32)
        nodes = range(len(self._supply))
        network, self._base = reduced(bipartite(nodes, self._supply, *ends, cost), potential)
        return BalancedNetwork(network, (Column(amount), None))

    def take(self, optimum: Result) -> None:
        assert optimum.flow is not None and optimum.potential is not None
        potential, amount = shifted(self._base, optimum.potential), optimum.flow.in_units(1)
        with self._rough.meter.in_charge():
            near = self._nearly_tight(potential)
            wrong = [_most_negative(*ends, self._costs(*ends), potential) for ends in near]
        tail, head = map(np.concatenate, zip(self.answer[:2], *wrong, strict=True))
        self._is_proved = len(tail) == len(amount)
        amount = np.append(amount, np.zeros(len(tail) - len(amount), amount.dtype))
        self.answer = Optimum(tail, head, amount, potential)

    def _costs(self, tail: Array, head: Array) -> Column:
        return self._rounded.exact.all_pairs.costs(tail, head - self._height)

    def _nearly_tight(self, potential: Column) -> Iterator[tuple[Array, Array]]:
        """In batches, the ends of all pairs whose exact reduced cost may be negative."""
        (run, answer, meter), scale = self._rough, self._scale
        values = (potential.values.astype(object) - potential.values.item(0)) * scale.numerator
        values //= potential.denominator * scale.denominator
        price = lent(run.backend, values.astype(np.int64), None)
        for size, tail, head in pairs_below(run, answer, price, self._rounded.fixed.error + 2):
            yield array_of(tail)[:size], array_of(head)[:size]
        if meter.stopped:
            raise Stopped


def _with_hub(
    optimum: Optimum, height: int, hub: int, hub_gives: bool | None
) -> tuple[Array, Array, Array, int]:
    """All edges of the hub and then the pairs in use, with amounts; and how many are the hub's."""
    tail, head, amount, _ = optimum
    if hub_gives is None:
        return tail, head, amount, 0
    others = np.arange(height, hub) if hub_gives else np.arange(height)
    is_pair, spare = np.maximum(tail, head) < hub, np.zeros(hub, amount.dtype)
    spare[np.minimum(tail, head)[~is_pair]] = amount[~is_pair]
    tails, heads = (np.full(len(others), hub), others)[:: 1 if hub_gives else -1]
    tails, heads = np.append(tails, tail[is_pair]), np.append(heads, head[is_pair])
    return tails, heads, np.append(spare[others], amount[is_pair]), len(others)


def _most_negative(tail: Array, head: Array, cost: Column, price: Column) -> tuple[Array, Array]:
    """Of these edges, each node's one with the most negative reduced cost."""
    (exact, potential), _ = aligned(cost, price)
    slack = integers.plus(exact, integers.plus(potential[tail], potential[head], -1))
    wrong = np.flatnonzero(slack < 0)
    wrong = wrong[np.argsort(slack[wrong], kind="stable")]
    firsts = (np.unique(ends[wrong], return_index=True)[1] for ends in (tail, head))
    wrong = wrong[integers.distinct(np.concatenate(list(firsts)))]
    return tail[wrong], head[wrong]
