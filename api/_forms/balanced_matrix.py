"""A matrix with integer amounts: its costs rounded, and the near ties that this hides repaired."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mincostflow._engine import searching, selection, words
from mincostflow._engine.balanced_network import BalancedNetwork
from mincostflow._engine.containers import array_of, lent
from mincostflow._engine.form import Balanced, Context, Declined, Repair, Rounded
from mincostflow._engine.options import Options
from mincostflow._engine.selection import Choice
from mincostflow._engine.steps import listener_for
from mincostflow._engine.tuning import Tuning
from mincostflow._forms.matrix_costs import RoundedCosts, in_words, rounded_costs
from mincostflow._forms.plan import Hint
from mincostflow._plugins.registry import ASSIGNMENT, MATRIX
from mincostflow.adt import INDEX, NONE, Backend, TotalMap
from mincostflow.adt.keys import WORD
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.matrix import near_ties
from mincostflow.algorithms.matrix.assignment import AUGMENTING_PATHS, largest_cost
from mincostflow.algorithms.matrix.interface import Matrix, MatrixRun, Support
from mincostflow.algorithms.matrix.near_ties import Ties
from mincostflow.algorithms.matrix.rounding import Rounding
from mincostflow.core.model.bipartite import bipartite
from mincostflow.core.model.result import Balance, Result
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.batches import batches
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.digits import excess_of
from mincostflow.core.numbers.integers import Array
from mincostflow.core.problem import Size
from mincostflow.core.reductions.balance import with_hubs

_DOUBLE = 53

_FINER = 8
"""Costs are rounded anew if that gains this many bits."""


class MatrixStart(NamedTuple):
    """Some cells with amounts, and floats near the potentials. None of them need be right."""

    rows: Array
    columns: Array
    amounts: Array
    row_prices: Array
    column_prices: Array


def start_from(
    hint: Hint, unit: int, shape: tuple[int, int], kept: list[Array] | None, is_turned: bool
) -> MatrixStart:
    """The hint for the matrix of the ``kept`` rows and columns, which may be transposed."""
    ends, amounts = [hint.rows, hint.columns], hint.amounts.in_units(unit)
    prices = [hint.prices[: shape[0]], hint.prices[shape[0] :]]
    if kept:
        stays = np.isin(ends[0], kept[0]) & np.isin(ends[1], kept[1])
        ends = [np.searchsorted(own, side[stays]) for own, side in zip(kept, ends, strict=True)]
        amounts, prices = amounts[stays], [prices[0][kept[0]], prices[1][kept[1]]]
    if is_turned:
        return MatrixStart(ends[1], ends[0], amounts, -prices[1], -prices[0])
    return MatrixStart(ends[0], ends[1], amounts, prices[0], prices[1])


class Cells(NamedTuple):
    """The cells that carry something, in any order. They are numbered row by row."""

    numbers: Array
    amounts: Array | None
    """``None`` if all are 1."""
    prices: Callable[[], Array]
    """Gives floats near the potentials of the rows, and then of the columns."""

    def carried(self) -> Array:
        return np.ones(len(self.numbers), np.int64) if self.amounts is None else self.amounts


class Guide(NamedTuple):
    """Small floats with the same optima as some costs, but for an error in each."""

    values: Array
    error: float


class BalancedMatrix(Balanced[Cells]):
    """Each row sends all of its supply, and no column takes more than its demand.

    If the columns want more than the rows have, a *hub* row that costs nothing gives the rest.
    """

    def __init__(
        self,
        cost: Array,
        supply: list[int],
        demand: list[int],
        start: MatrixStart | None = None,
        guide: Guide | None = None,
    ) -> None:
        """The costs are contiguous integers, or floats of which infinity forbids a pair.

        A ``guide`` is rounded in their place.
        """
        self.guide = guide
        self.cost, self.supply, self.demand, self.start = cost, supply, demand, start

    def rounded(self, context: Context) -> "_RoundedMatrix":
        height, width = self.cost.shape
        spare = sum(self.demand) - sum(self.supply)
        backend, kept_bytes = context.backend, context.options.tuning.kept_bytes
        if (backend.largest or WORD) < WORD:
            raise Declined(f"the costs must be rounded for the words of {backend.name}")
        is_free = context.options.algorithm is None and not (self.start or self.guide)
        if (
            is_free
            and selection.is_lopsided(min(height, width), height + width)
            and not self.is_assignment()
        ):
            raise Declined(selection.LOPSIDED)
        largest = largest_cost(height + width + 1)
        values = self.cost if self.guide is None else self.guide.values
        costs = rounded_costs(values, height, width * (spare > 0), largest, backend, kept_bytes)
        if costs is None:
            raise Declined("some cost is no finite number that fits a machine word")
        rounded = _RoundedMatrix(self, costs, spare)
        simplex = selection.most_frugal(MATRIX).algorithm
        if rounded.kind != ASSIGNMENT and not words.fits_wide(rounded.size, simplex, backend):
            raise Declined(f"the amounts must be rounded for the words of {backend.name}")
        return rounded

    def is_assignment(self) -> bool:
        return sum(self.supply) + sum(self.demand) == len(self.supply) + len(self.demand)


class _RoughOptimum(NamedTuple):
    """An optimum of the rounded costs. Amounts go by the keys of the support."""

    backend: Backend
    matrix: Matrix
    support: Support
    amounts: TotalMap | None


class _RoundedMatrix(Rounded[_RoughOptimum, Cells]):
    def __init__(self, exact: BalancedMatrix, costs: RoundedCosts, spare: int) -> None:
        self._exact, self._costs, self._spare = exact, costs, spare
        supply, demand = exact.supply, exact.demand
        nodes, total = len(supply) + len(demand), sum(demand)
        self.kind = ASSIGNMENT if exact.is_assignment() else MATRIX
        cells = (len(supply) + (spare > 0)) * len(demand)
        # Few cells ever hold an amount, so narrow words for those would only cost more kernels.
        self.size = Size(nodes + (spare > 0), cells, costs.rounding.largest, max(2 * total, INDEX))

    def choices(self, context: Context) -> list[Choice]:
        is_warm = self._exact.start is not None
        return selection.for_matrix(self.kind, self.size, is_warm, context.options.tuning)

    def run(
        self, algorithm: Algorithm, backend: Backend, meter: Meter, options: Options
    ) -> _RoughOptimum | None:
        exact, size, has_hub = self._exact, self.size, self._spare > 0
        (height, width), (cost_limit, amount_limit) = exact.cost.shape, algorithm.limits(size)
        values = self._costs.values
        if backend is not self._costs.backend or not INDEX < (cost_limit or WORD) <= WORD:
            values = lent(backend, self._costs.as_array(size.edges), cost_limit)
        matrix, supply, start = Matrix(height + has_hub, width, values, has_hub), None, None
        if algorithm is not AUGMENTING_PATHS:
            balances = [*exact.supply, *[self._spare] * has_hub, *[-need for need in exact.demand]]
            supply = lent(backend, integers.from_python(balances), amount_limit)
            if exact.start is not None:
                flow, potential = self._warm(exact.start)
                start = lent(backend, flow, amount_limit), lent(backend, potential, None)
        if options.observer is not None:
            meter.listeners = [listener_for(options.observer, meter)]
        solve: Callable[[Any], Any] = algorithm.solve
        support, amounts = solve(MatrixRun(matrix, size, backend, meter, supply, start))
        return None if meter.stopped else _RoughOptimum(backend, matrix, support, amounts)

    def _warm(self, start: MatrixStart) -> tuple[Array, Array]:
        """A flow by cell that leaves no node with more than it should have, and potentials."""
        exact, size = self._exact, self.size
        (height, width), hub = exact.cost.shape, [0.0] * (self._spare > 0)
        have, need = (np.array(side, object) for side in (exact.supply, exact.demand))
        flow = integers.holding(np.zeros(size.edges, np.int64), size.amount)
        for row, column, amount in zip(*(part.tolist() for part in start[:3]), strict=True):
            sent = max(0, min(amount, have[row], need[column]))
            flow[row * width + column] = sent
            have[row] -= sent
            need[column] -= sent
        if hub:
            flow[height * width :] = need
        span = float(size.nodes * size.cost)
        with np.errstate(over="ignore", invalid="ignore"):
            prices = np.concatenate([start.row_prices, hub, start.column_prices])
            prices = np.nan_to_num((prices - prices.max()) * self._costs.scale).clip(-span, 0)
        return flow, searching.within_range(size, np.rint(prices).astype(np.int64))

    def repair(self, rough: _RoughOptimum, context: Context) -> Repair[Cells]:
        repair = self._repair(rough, context.options.tuning)
        self._costs.release(context.options.tuning.kept_bytes)
        return repair

    def unrepaired(self, rough: _RoughOptimum, context: Context) -> Cells:
        """The optimum of the rounded costs, for a caller whose own are only estimates."""
        self._costs.release(context.options.tuning.kept_bytes)
        return self._cells(rough)

    def _cells(self, rough: _RoughOptimum) -> Cells:
        cost, costs, (_, matrix, support, carried) = self._exact.cost, self._costs, rough
        numbers = array_of(support.cell)[: support.size]
        amounts = None if carried is None else array_of(carried)[: support.size]
        if self._spare:
            is_real = numbers < cost.size
            numbers, amounts = numbers[is_real], None if amounts is None else amounts[is_real]
        if costs.rounding.forbids and np.isinf(cost.ravel()[numbers]).any():
            raise Declined("no plan avoids the forbidden pairs")
        prices = partial(_prices, support.potential, len(cost), matrix.has_hub, costs.scale)
        return Cells(numbers, amounts, prices)

    def _repair(self, rough: _RoughOptimum, tuning: Tuning) -> Repair[Cells]:
        cells, costs, (backend, matrix, support, _) = self._cells(rough), self._costs, rough
        identity, rounding, guide = costs.words, costs.rounding, self._exact.guide
        if guide is not None:
            error = math.ceil(min(guide.error * costs.scale, rounding.largest))
            rounding = rounding._replace(precision=rounding.precision or _DOUBLE, error=error)
            identity = lent(backend, in_words(self._exact.cost)[0].ravel().view(np.int64), None)
        elif not rounding.precision:
            return Repair(cells)
        elif backend is not costs.backend:
            identity = lent(backend, array_of(identity), None)
        optimum, forest = (matrix, support, identity), near_ties.new_forest(backend, matrix)
        ties, is_in_doubt = backend.run(near_ties.screened, *optimum, rounding, forest)
        if is_in_doubt:
            group, is_in_doubt = backend.run(
                near_ties.in_doubt, near_ties.new_search(backend, ties)
            )
        if not is_in_doubt:
            return Repair(cells)
        return _NearTies(self._exact, cells, costs, ties, array_of(group), tuning.ties_per_node)


def _prices(potential: TotalMap, height: int, has_hub: bool, scale: float) -> Array:
    """The potentials in the user's units, shifted so that the hub row's is zero."""
    prices = array_of(potential) / scale
    return np.delete(prices - prices[height], height) if has_hub else prices


class _NearTies(Repair[Cells]):
    """Solves the groups of rows and columns in doubt again, on their nearly tight cells alone."""

    def __init__(
        self,
        exact: BalancedMatrix,
        cells: Cells,
        costs: RoundedCosts,
        ties: Ties,
        group: Array,
        ties_per_node: int,
    ) -> None:
        super().__init__(cells)
        (height, width), first = exact.cost.shape, ties.matrix.height
        potential, rows = array_of(ties.support.potential), np.flatnonzero(group[:height] != NONE)
        slack = costs.as_array(height * width).reshape(-1, width)[rows]
        slack -= potential[first:]
        slack += potential[rows, None]
        is_open = slack <= ties.within
        columns = np.flatnonzero(is_open.any(axis=0) & (group[first:] != NONE))
        is_open = is_open[:, columns] & (group[rows, None] == group[first + columns])
        cost = exact.cost[rows][:, columns]
        is_open &= cost < math.inf
        part = BalancedMatrix(
            np.ascontiguousarray(np.where(is_open, cost, math.inf)),
            [exact.supply[row] for row in rows.tolist()],
            [exact.demand[column] for column in columns.tolist()],
        )
        self._rows, self._columns, self._width = rows, columns, width
        self._is_kept = group[cells.numbers // width] == NONE
        self._part: Balanced[Any] | None = part
        cells_open = np.flatnonzero(is_open)
        if exact.guide is None:
            in_doubt = cost.take(cells_open)
            if _is_finer(in_doubt, costs.rounding):
                return
            is_even = sum(part.supply) == sum(part.demand) and not ties.matrix.has_hub
            if is_even and len(cells_open) > ties_per_node * sum(cost.shape):
                rounded = slack[:, columns].take(cells_open)
                part.guide = _guide(
                    in_doubt, rounded, cells_open, cost.shape, costs.rounding, ties.within
                )
        if part.guide is None:
            self._open, self._part = cells_open, _as_network(part, cells_open)

    def restricted(self) -> Balanced[Any] | None:
        return self._part

    def take(self, optimum: Cells | Result) -> None:
        rough, kept, self._part = self.answer, self._is_kept, None
        if isinstance(optimum, Result):
            assert optimum.flow is not None
            flow = optimum.flow.in_units(1)[: len(self._open)]
            used = np.flatnonzero(flow)
            optimum = rough._replace(numbers=self._open[used], amounts=flow[used])
        row, column = np.divmod(optimum.numbers, len(self._columns))
        numbers = self._rows[row] * self._width + self._columns[column]
        amounts = None
        if rough.amounts is not None or optimum.amounts is not None:
            amounts = np.concatenate([rough.carried()[kept], optimum.carried()])
        self.answer = Cells(np.concatenate([rough.numbers[kept], numbers]), amounts, rough.prices)


def _guide(
    cost: Array, slack: Array, cells: Array, shape: tuple[int, ...], rounding: Rounding, within: int
) -> Guide | None:
    """The true reduced costs of some cells in the rounded units, from those that were rounded.

    No optimum uses another cell, nor does one at twice the bound of these. Where sums tie, as
    those of distances along axes do, the last digits of the spellings decide among them.
    """
    largest = np.abs(cost).max()
    if not 2.0**-100 < largest < math.ldexp(1, min(rounding.size, 100)):
        return None
    scale, values = 2.0**rounding.shift, np.full(shape, 2.0 * within)
    for batch in batches(len(cells)):
        scaled = cost[batch].astype(np.float64) * scale
        lost = scaled - np.trunc(scaled) + excess_of(cost[batch]) * scale
        values.ravel()[cells[batch]] = slack[batch] + lost
    return Guide(values, 2.0**-44 * max(float(np.spacing(largest)) * scale, 1) + 2.0**-50 * within)


def _is_finer(open_costs: Array, rounding: Rounding) -> bool:
    """Whether these are so much smaller than the largest cost that rounding them anew pays."""
    largest = float(np.abs(open_costs).max())
    is_normal = rounding.size - _FINER > np.finfo(open_costs.dtype).minexp
    return is_normal and largest < math.ldexp(1, rounding.size - _FINER)


def _as_network(matrix: BalancedMatrix, cells: Array) -> BalancedNetwork:
    """A network whose first edges are these cells."""
    height, width = matrix.cost.shape
    rows, columns = np.divmod(cells.astype(np.int32), np.int32(width))
    supply = Column(integers.from_python([*matrix.supply, *(-need for need in matrix.demand)]))
    cost = Column.of_floats(matrix.cost.ravel()[cells])
    network = bipartite(range(height + width), supply, rows, columns + height, cost)
    is_even = sum(matrix.supply) == sum(matrix.demand)
    return BalancedNetwork(network if is_even else with_hubs(network, Balance.SHORTAGE))
