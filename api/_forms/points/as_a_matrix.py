"""Points with many axes, whose distances are estimated all at once and solved as a matrix."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from mincostflow._engine.form import Context, Repair, Rounded
from mincostflow._engine.options import Options
from mincostflow._engine.selection import Choice
from mincostflow._forms.balanced_matrix import BalancedMatrix, Cells, start_from
from mincostflow._forms.points.exact_pricing import ExactPricing
from mincostflow._forms.points.problem import Optimum, Points
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import Algorithm
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.rounding.estimated_distances import Estimates

_DRIFT = 2.0**-36
"""About how far, as a share of their spread, the potentials for a matrix are from exact ones."""

_TIES_PER_NODE = 4
"""Up to so many nearly tight pairs join the first exact solve, which then seldom needs another."""


class AsAMatrix(Rounded[Any, Optimum]):
    """The side that is served in full becomes the rows. Points with no amount are left out."""

    def __init__(self, points: Points, estimates: Estimates, context: Context) -> None:
        self._points, self._estimates, cost = points, estimates, estimates.cost
        sides, is_turned = np.split(points.amounts, [points.height]), points.hub_gives is False
        kept = [np.flatnonzero(side) for side in sides]
        if tuple(map(len, kept)) != cost.shape:
            cost = cost[np.ix_(*kept)]
        start = points.start and start_from(points.start, 1, estimates.cost.shape, kept, is_turned)
        self._order = -1 if is_turned else 1
        supply, demand = [sides[at][kept[at]].tolist() for at in (0, 1)][:: self._order]
        self._nodes = [kept[0], points.height + kept[1]][:: self._order]
        cost = np.ascontiguousarray(cost.T if is_turned else cost)
        self._matrix = BalancedMatrix(cost, supply, demand, start).rounded(context)
        self.kind, self.size = self._matrix.kind, self._matrix.size

    def choices(self, context: Context) -> list[Choice]:
        return self._matrix.choices(context)

    def run(self, algorithm: Algorithm, backend: Backend, meter: Meter, options: Options) -> Any:
        return self._matrix.run(algorithm, backend, meter, options)

    def repair(self, rough: Any, context: Context) -> Repair[Optimum]:
        cells, points = self._matrix.unrepaired(rough, context), self._points
        places = np.divmod(cells.numbers, len(self._nodes[1]))
        tail, head = [nodes[at] for nodes, at in zip(self._nodes, places, strict=True)][
            :: self._order
        ]
        prices = self._prices(cells)
        ties = self._ties(prices, tail, head)
        tail, head = np.append(tail, ties[0]), np.append(head, ties[1])
        amount = np.append(cells.carried(), np.zeros(len(ties[0]), int)).astype(
            points.amounts.dtype
        )
        rough = Optimum(tail, head, amount, partial(_as_numerators, prices))
        return ExactPricing(points, rough, self._nearly_tight)

    def _prices(self, cells: Cells) -> Array:
        """Those of all nodes. One that was left out gets the best that its pairs allow."""
        amounts, cost, height = self._points.amounts, self._estimates.cost, self._points.height
        prices = np.zeros(len(amounts) + 1)
        prices[np.concatenate(self._nodes)] = self._order * cells.prices()
        rows, columns = (np.flatnonzero(side == 0) for side in np.split(amounts, [height]))
        if len(columns):
            kept = np.flatnonzero(amounts[:height])
            prices[height + columns] = (cost[np.ix_(kept, columns)] + prices[kept, None]).min(0)
        prices[rows] = (prices[height:-1] - cost[rows]).max(1)
        return prices

    def _ties(self, prices: Array, tail: Array, head: Array) -> tuple[Array, Array]:
        """The other pairs that are nearly tight, unless they are many."""
        found, room = [], _TIES_PER_NODE * len(prices)
        for tails, heads in self._estimates.below(prices, _DRIFT * np.ptp(prices)):
            found.append(tails * len(prices) + heads)
            if (room := room - len(tails)) < 0:
                return tail[:0], head[:0]
        keys = np.setdiff1d(np.concatenate(found), tail * len(prices) + head, assume_unique=True)
        return np.divmod(keys, len(prices))

    def _nearly_tight(self, potential: Column) -> Iterator[tuple[Array, Array]]:
        prices, relative, absolute = potential.approximately()
        return self._estimates.below(prices, 8 * (relative * np.abs(prices) + absolute))


def _as_numerators(prices: Array) -> Column:
    """Floats in one binary unit, which saves spelling them."""
    shift = 61 - int(np.frexp(np.abs(prices).max())[1])
    whole = np.ldexp(prices, shift).astype(np.int64)
    return Column(integers.times(whole, 2 ** max(-shift, 0)), 2 ** max(shift, 0))
