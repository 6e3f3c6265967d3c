"""Pricing all pairs of a row, by branch and bound on the boxes round the columns.

The reduced cost of a pair is its cost, plus the row's potential, less the column's. A lower bound
on the costs into a box, and an upper bound on the potentials in it, can so rule out all its pairs.

Every float that becomes an integer here is at most twice the cost across the box round all points.
So nothing leaves a machine word while potentials and thresholds are within ``POTENTIAL_LIMIT``.
"""

import math
from typing import NamedTuple, Protocol, Self, TypeVar

from mincostflow.adt import Backend, Observer, TotalMap
from mincostflow.adt.keys import WORD, Lookup
from mincostflow.algorithms.multiscale.bounding_boxes import Boxes, columns_in
from mincostflow.algorithms.multiscale.point_set import ON_A_SPHERE, SQUARED, Points

POTENTIAL_LIMIT = 2**61

_BOX_WORK, _LEAF_WORK, _PAIR_WORK = 16, 32, 4
"""Rough work to bound a box, to test a leaf and to offer a pair. It only paces the observer."""

_TRUNCATIONS = 4
"""The floats that a sloped bound and the cost that it bounds cut to integers, each by under 1."""

_HEAD_BITS = 31


class Bounds(NamedTuple):
    """For each box, two planes above its columns' potentials, by their heights at its centre."""

    flat: TotalMap
    sloped: TotalMap
    """With the slope of the cost from the box's anchor, which optimal potentials follow closely.
    Only a convex metric has it."""


class Pricing(NamedTuple):
    """All that is read to find the pairs with a reduced cost under ``below``."""

    points: Points
    boxes: Boxes
    bounds: Bounds
    potential: Lookup
    below: int


class _Collector(Protocol):
    def offered(self, edge: int, tail: int, head: int, slack: int) -> Self: ...


Collector = TypeVar("Collector", bound=_Collector)


def ends_of(pair: int) -> tuple[int, int]:
    """The row and the column of a pair, from the number under which it was offered."""
    return pair >> _HEAD_BITS, pair & ((1 << _HEAD_BITS) - 1)


def new_bounds(backend: Backend, boxes: Boxes) -> Bounds:
    return Bounds(backend.total_map(2 * boxes.leaves, 0), backend.total_map(2 * boxes.leaves, 0))


def with_bounds(pricing: Pricing, observer: Observer) -> Pricing:
    """Fit the bounds to the potentials. If the observer stops the run, they mean nothing."""
    points, boxes, (flat, sloped), potential, _ = pricing
    for box in range(1, 2 * boxes.leaves):
        highest, work = -WORD, 0
        for column in columns_in(points, box):
            highest, work = max(highest, potential[column]), work + 1
        flat = flat.set(box, highest)
        if points.metric.is_convex():
            sloped = sloped.set(box, _sloped_bound(points, boxes, potential, box))
        if observer.spend(work):
            break
    return pricing._replace(bounds=Bounds(flat, sloped))


def price_row(pricing: Pricing, row: int, collector: Collector) -> tuple[Collector, int]:
    """Offer the row's pairs with a reduced cost under ``below``. Also tells the work."""
    box, work, needed = 1, 0, pricing.below - pricing.potential[row]
    while box > 0:
        work += _BOX_WORK
        if _is_ruled_out(pricing, row, box, needed):
            box = _next_outside(box)
        elif box < pricing.boxes.leaves:
            box *= 2
        else:
            collector, offered = _price_leaf(pricing, row, box, needed, collector)
            box, work = _next_outside(box), work + _LEAF_WORK + _PAIR_WORK * offered
    return collector, work


def _next_outside(box: int) -> int:
    """The next box in preorder that is not inside this one, or 0 if there is none."""
    while box & 1:
        box >>= 1
    return box + (box > 0)


def _price_leaf(
    pricing: Pricing, row: int, box: int, needed: int, collector: Collector
) -> tuple[Collector, int]:
    points, potential, offered = pricing.points, pricing.potential, 0
    if _is_leaf_ruled_out(points, potential, row, box, needed):
        return collector, offered
    for column in columns_in(points, box):
        slack = points.cost(row, column) + potential[row] - potential[column]
        if slack < pricing.below:
            collector = collector.offered(row << _HEAD_BITS | column, row, column, slack)
            offered += 1
    return collector, offered


def _is_ruled_out(pricing: Pricing, row: int, box: int, needed: int) -> bool:
    """Whether each cost from the row into the box surely exceeds the potential there by ``needed``.

    A convex cost stays above its tangent plane at the box's centre. Across the box, that plane dips
    towards the sloped bound by no more than the difference of their slopes allows.
    """
    points, boxes, bounds, _, _ = pricing
    if _least_cost(points, boxes, row, box) - bounds.flat[box] >= needed:
        return True
    if not points.metric.is_convex():
        return False
    cost, slope = _tangent(points, boxes, points.coordinates, row, box)
    _, anchor_slope = _tangent(points, boxes, boxes.anchor, box, box)
    axes, dip = points.metric.axes, 0.0
    for axis in range(axes):
        key = box * axes + axis
        centre = boxes.centre(key)
        from_row, from_anchor = centre - points.at(row, axis), centre - boxes.anchor[key]
        dip += abs(slope * from_row - anchor_slope * from_anchor) * (boxes.high[key] - centre)
    # Round-off in the sums stays below one unit for each axis.
    return cost - int(dip) - bounds.sloped[box] >= needed + _TRUNCATIONS + axes


def _least_cost(points: Points, boxes: Boxes, row: int, box: int) -> int:
    """The cost to the box's nearest place, or to its farthest if costs are negated lengths."""
    metric, terms = points.metric, 0.0
    for axis in range(metric.axes):
        at, key = points.at(row, axis), box * metric.axes + axis
        below, above = boxes.low[key] - at, at - boxes.high[key]
        terms = metric.joined(
            terms, max(below, above, 0) if metric.factor >= 0 else min(below, above)
        )
    return metric.cost(terms)


def _tangent(
    points: Points, boxes: Boxes, coordinates: Lookup, point: int, box: int
) -> tuple[int, float]:
    """The convex cost from a point to the box's centre, and its gradient over their offset."""
    metric, axes, terms = points.metric, points.metric.axes, 0.0
    for axis in range(axes):
        terms = metric.joined(
            terms, boxes.centre(box * axes + axis) - coordinates[point * axes + axis]
        )
    slope = 2.0 if metric.kind == SQUARED else 1 / math.sqrt(max(terms, 1.0))
    return metric.cost(terms), slope * metric.factor


def _sloped_bound(points: Points, boxes: Boxes, potential: Lookup, box: int) -> int:
    _, slope = _tangent(points, boxes, boxes.anchor, box, box)
    axes, highest = points.metric.axes, -WORD
    for column in columns_in(points, box):
        rise = 0.0
        for axis in range(axes):
            centre = boxes.centre(box * axes + axis)
            offset = float(points.at(column, axis) - centre)
            rise += offset * float(centre - boxes.anchor[box * axes + axis])
        highest = max(highest, potential[column] - int(slope * rise))
    return highest


def _is_leaf_ruled_out(points: Points, potential: Lookup, row: int, box: int, needed: int) -> bool:
    """Like ``_is_ruled_out``, pair by pair, where that is fast.

    In a branch that knows the number of axes, the compiler makes vector code of the loop.
    """
    if points.metric.kind == ON_A_SPHERE:
        return False
    if points.metric.axes == 2:
        return _least_in(points, potential, row, box) >= needed
    return points.metric.axes == 3 and _least_in(points, potential, row, box) >= needed


def _least_in(points: Points, potential: Lookup, row: int, box: int) -> int:
    least = WORD
    for column in columns_in(points, box):
        least = min(least, points.cost(row, column) - potential[column])
    return least
