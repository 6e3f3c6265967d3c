"""Points in fixed point, whose pairs are priced by the boxes of a k-d tree."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mincostflow._engine import searching, selection
from mincostflow._engine.containers import array_of, lent
from mincostflow._engine.form import Context, Repair, Rounded
from mincostflow._engine.options import Options
from mincostflow._engine.selection import Choice
from mincostflow._engine.steps import listener_for
from mincostflow._forms.plan import Hint
from mincostflow._forms.points.exact_pricing import ExactPricing
from mincostflow._forms.points.problem import Optimum, Points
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
from mincostflow.core.model.distances import METRICS
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.problem import Size
from mincostflow.core.rounding.rounded_points import drawn_together, fixed

_MOST_COST_BITS, _MOST_POTENTIAL_BITS = 46, 57
"""The limits that ``PointRun`` states, on a cost and on its product with the number of nodes."""

_FAR = 2**59
"""All pairs of a node whose potential is farther than this from the median are priced exactly."""


class _RoughOptimum(NamedTuple):
    run: PointRun
    answer: PointAnswer
    meter: Meter


class InBoxes(Rounded[_RoughOptimum, Optimum]):
    kind = POINTS

    def __init__(self, points: Points, nearer: Array | None = None) -> None:
        """``nearer`` are other coordinates, between which no offset is longer than the true one."""
        nodes, self._points, self._is_nearer = len(points.amounts) + 1, points, nearer is not None
        bits = min(_MOST_POTENTIAL_BITS - nodes.bit_length(), _MOST_COST_BITS)
        self._fixed = fixed(points.all_pairs.distances, 2**bits, nearer)
        self.size = Size(nodes, 0, self._fixed.largest, 2 * points.total + 2)
        checkpoint()

    def choices(self, context: Context) -> list[Choice]:
        return [selection.most_frugal(POINTS, "points need no matrix, and coarse plans guide it")]

    def run(
        self, algorithm: Algorithm, backend: Backend, meter: Meter, options: Options
    ) -> _RoughOptimum | None:
        ((distances, sign), amounts, _, hub_gives, hint, _), rounded = self._points, self._fixed
        kind, (_, amount_limit) = METRICS.index(rounded.metric), algorithm.limits(self.size)
        run = PointRun(
            backend,
            meter,
            self.size,
            Metric(kind, rounded.points.shape[1], sign * rounded.factor, rounded.radius),
            *distances.shape,
            lent(backend, rounded.points.ravel(), None),
            lent(backend, amounts, amount_limit),
            hub_gives,
            hint and self._basis(hint, backend, amount_limit),
            options.tuning.multiscale or Settings(),
        )
        if options.observer is not None:
            meter.listeners = [listener_for(options.observer, meter)]
        solve: Callable[[Any], Any] = algorithm.solve
        answer = solve(run)
        return None if answer is None or meter.stopped else _RoughOptimum(run, answer, meter)

    def _basis(self, hint: Hint, backend: Backend, amount_limit: int | None) -> Basis:
        heads = hint.columns + self._points.height
        amounts = np.minimum(hint.amounts.values, self._points.amounts[hint.rows])
        prices, span = np.append(hint.prices, 0), float(self.size.nodes * self.size.cost)
        with np.errstate(over="ignore", invalid="ignore"):
            prices = np.nan_to_num((prices - prices.max()) * self._fixed.scale).clip(-span, 0)
        potential = searching.within_range(self.size, np.rint(prices).astype(np.int64))
        return Basis(
            len(heads),
            lent(backend, hint.rows, INDEX),
            lent(backend, heads, INDEX),
            lent(backend, integers.holding(amounts, self._points.total), amount_limit),
            lent(backend, potential, None),
        )

    def sharpened(self, rough: _RoughOptimum) -> "InBoxes | None":
        """A few far points can take all the digits that the others need."""
        (distances, sign), rounded = self._points.all_pairs, self._fixed
        if self._is_nearer or not rounded.error or sign < 0:
            return None
        tail, head, amount, _ = self._optimum(rough)
        used = np.flatnonzero((amount != 0) & (np.maximum(tail, head) < len(self._points.amounts)))
        nearer = drawn_together(distances, rounded, tail[used], head[used])
        return None if nearer is None else InBoxes(self._points._replace(start=None), nearer)

    def _optimum(self, rough: _RoughOptimum) -> Optimum:
        count, *edges, potential = rough.answer.basis
        tail, head, amount = (array_of(each)[:count] for each in edges)
        amount, prices = amount.astype(self._points.amounts.dtype), array_of(potential)
        return Optimum(tail, head, amount, partial(_unscaled, prices, Fraction(self._fixed.scale)))

    def repair(self, rough: _RoughOptimum, context: Context) -> Repair[Optimum]:
        if not self._fixed.error:
            return Repair(self._optimum(rough))
        return ExactPricing(self._points, self._optimum(rough), partial(self._nearly_tight, rough))

    def _nearly_tight(
        self, rough: _RoughOptimum, potential: Column
    ) -> Iterator[tuple[Array, Array]]:
        (run, answer, meter), scale = rough, Fraction(self._fixed.scale)
        middle = np.argpartition(potential.approximately()[0], len(potential) // 2)
        zero = potential.values.item(middle[len(potential) // 2])
        values = (potential.values.astype(object) - zero) * scale.numerator
        values //= potential.denominator * scale.denominator
        if integers.magnitude(values) > _FAR:
            listed = np.where(np.arange(len(values)) < run.height, -2 * _FAR, 2 * _FAR)
            values = np.where(abs(values) > _FAR, listed, values)
        price = lent(run.backend, values.astype(np.int64), None)
        with meter.in_charge():
            for size, tail, head in pairs_below(run, answer, price, self._fixed.error + 2):
                yield array_of(tail)[:size], array_of(head)[:size]
        if meter.stopped:
            raise Stopped


def _unscaled(prices: Array, scale: Fraction) -> Column:
    return Column(integers.times(prices, scale.denominator), scale.numerator)
