"""Solving so that rounding in the amounts does not change the answer.

Rounding shows in three ways: the totals differ, a cut is blocked by a speck, or a speck crosses a
prohibitive edge. Each is met by an adjustment, and a network that shows none is left as it is.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from mincostflow.adt.meter import Stopped
from mincostflow.core.model.adjustment import UNADJUSTED, Adjustment
from mincostflow.core.model.allowance import Allowance
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result, Status
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact
from mincostflow.core.reductions.balance import Solver, forbidden_excess
from mincostflow.core.reductions.cuts import violation
from mincostflow.core.reductions.elastic import Elastic, changes, supply_room

_PROHIBITIVE = 16
"""The gap, as a factor, between the costs that only specks pay and all others that are paid."""

_NO_EDGES = np.zeros(0, np.intp)


def solve_with_tolerance(
    allowance: Allowance, solve: Callable[[Instance], Result], aside: Solver
) -> Result:
    """``solve`` takes the network, adjusted or not. ``aside`` takes those that find adjustments."""

    def attempt(adjustment: Adjustment) -> Result:
        return solve(adjustment.applied(allowance.network)).but(adjustment=adjustment)

    if not allowance:
        return attempt(UNADJUSTED)
    result = attempt(balancing(allowance))
    if _misses_narrowly(allowance, result):
        everything = Elastic.of(allowance, np.arange(allowance.network.edges))
        least = everything.solve(aside, _NO_EDGES, _NO_EDGES)
        if least.status != Status.OPTIMAL:
            return least.but(balance=allowance.mode)
        if least.adjustment.size <= allowance.bound:
            result = attempt(least.adjustment)
    if result.status == Status.OPTIMAL and (better := without_specks(allowance, result, aside)):
        # The old potentials would do, but they hold the prohibitive cost and drown in floats.
        return attempt(better)
    return result


def without_specks(allowance: Allowance, result: Result, aside: Solver) -> Adjustment:
    """One that spares an optimum its dear specks, if there is any. It may raise ``Stopped``."""
    assert result.flow is not None
    used = result.flow.used
    prices = partial(allowance.network.cost.take, used)
    if not len(specks := used[dear_specks(prices, result.flow.take(used), allowance.bound)]):
        return UNADJUSTED
    mended = _taken_off(allowance, result, specks, aside)
    if mended.status == Status.STOPPED:
        raise Stopped
    return mended.adjustment if mended.adjustment.size <= allowance.bound else UNADJUSTED


def balancing(allowance: Allowance) -> Adjustment:
    """Make the totals agree: at the largest supply if summing explains the miss, else at all."""
    supply, miss = allowance.network.supply, forbidden_excess(allowance.network, allowance.mode)
    if not 0 < (size := max(miss, -miss)) <= allowance.bound:
        return UNADJUSTED
    largest = int(np.argmax(supply.values))
    if size <= allowance.in_summing and size < supply.scaled[largest] and allowance.is_rounded:
        return Adjustment({largest: -miss})
    unit = 2 * supply.scaled.denominator
    marks, due = np.cumsum(supply_room(allowance, unit)), int(size * unit)
    if marks[-1] < due:
        return UNADJUSTED
    shares = np.diff(marks * due // marks[-1], prepend=0)
    return Adjustment(changes(np.arange(len(shares)), shares if miss < 0 else -shares, unit))


def _misses_narrowly(allowance: Allowance, result: Result) -> bool:
    if result.status != Status.INFEASIBLE or result.cut is None:
        return False
    return violation(allowance.network, result.cut, allowance.mode) <= allowance.bound


def dear_specks(prices: Callable[[], Column], flow: Column, bound: Exact) -> Array:
    """Among edges in use, those above the lowest wide gap in the prices that little flow passes."""
    amounts = abs(flow.scaled.values)
    little = bound.numerator * flow.scaled.denominator // bound.denominator
    if not len(amounts) or amounts.item(amounts.argmin()) > little:
        return _NO_EDGES
    price = np.abs(prices().approximately()[0])
    order = np.argsort(-np.where(np.isnan(price), np.inf, price), kind="stable")
    below = np.append(price[order][1:], 0)
    # Beside edges that are free there is no scale to go by, but for that of 1.
    gaps = np.flatnonzero(~(price[order] / _PROHIBITIVE <= np.where(below == 0, 1, below)))
    if len(gaps):
        gaps = gaps[np.cumsum(amounts[order[: gaps[-1] + 1]].astype(object))[gaps] <= little]
    return order[: gaps[-1] + 1] if len(gaps) else _NO_EDGES


def _taken_off(allowance: Allowance, result: Result, specks: Array, aside: Solver) -> Result:
    """The adjustment that takes each speck off its edge, if rounding explains all of it.

    Only flows whose reduced cost is zero change, or flows together with the bounds that hold them.
    So the flow stays optimal, and no optimum of the adjusted network pays for those specks.
    """
    assert result.flow is not None
    network, flow = allowance.network, result.flow.scaled
    edges = np.flatnonzero((flow.values != 0) | (network.lower.values != 0))
    solved = result.adjustment.applied(network)
    left = Column.zeros(network.nodes) if result.left is None else result.left
    known = (flow.take(edges), solved.lower.take(edges), solved.capacity.take(edges))
    elastic = Elastic.of(allowance, edges, *known, left, solved.supply)
    now, lower, capacity, kept, supply = (
        column.in_units(elastic.unit).astype(object) for column in (*known, left, solved.supply)
    )
    at_lower, at_capacity = now == lower, network.bounded[edges] & (now == capacity)
    elastic = elastic.keeping(at_lower, at_capacity, kept, supply)
    may_be_empty = (lower <= 0) & (~network.bounded[edges] | (capacity >= 0))
    shunned = np.flatnonzero(np.isin(edges, specks) & ~at_lower & ~at_capacity & may_be_empty)
    while len(shunned):
        mended = elastic.solve(aside, shunned, now[shunned])
        if mended.flow is None or (emptied := mended.flow.values[shunned] == 0).all():
            return mended
        shunned = shunned[emptied]
    return Result(Status.OPTIMAL)
