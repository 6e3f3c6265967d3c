"""A sparse assignment: its costs rounded, and the near ties that this hides repaired."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mincostflow._engine import selection
from mincostflow._engine.balanced_network import BalancedNetwork
from mincostflow._engine.containers import array_of, lent
from mincostflow._engine.form import Balanced, Context, Declined, Repair, Rounded
from mincostflow._engine.options import Options
from mincostflow._engine.selection import Choice
from mincostflow._engine.steps import listener_for
from mincostflow._forms.matrix_costs import RoundedCosts, as_column, rounded_costs
from mincostflow._forms.rows_and_columns import with_limit
from mincostflow._plugins.registry import SPARSE
from mincostflow.adt import INDEX, NONE, Backend
from mincostflow.adt.keys import WORD
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.sparse import assignment, near_ties
from mincostflow.algorithms.sparse.interface import (
    Matching,
    Pattern,
    SparseMatrix,
    SparseRun,
    has_repeats,
)
from mincostflow.core.model.bipartite import bipartite
from mincostflow.core.model.result import Result
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.problem import Size


class Entries(NamedTuple):
    """A matrix in compressed rows. Within a row, entries may come in any order, or twice."""

    first: Array
    column: Array
    values: Array
    """Of int64, float64 or float32."""

    def rows(self) -> Array:
        return np.repeat(np.arange(len(self.first) - 1, dtype=np.int32), np.diff(self.first))


class Chosen(NamedTuple):
    entries: Array
    """By row, its entry or ``NONE``."""
    prices: Callable[[], Column]
    """Gives floats near the potentials of the rows, and then of the columns."""


class BalancedEntries(Balanced[Chosen]):
    """All rows are matched that can be, unless a last value says what an unmatched one costs."""

    def __init__(self, entries: Entries, width: int) -> None:
        self.entries, self.shape = entries, (len(entries.first) - 1, width)
        self.has_limit = len(entries.values) > len(entries.column)

    def rounded(self, context: Context) -> "_RoundedEntries":
        (first, column, values), backend = self.entries, context.backend
        if (backend.largest or WORD) < WORD:
            raise Declined(f"the costs must be rounded for the words of {backend.name}")
        pattern = Pattern(*self.shape, lent(backend, first, INDEX), lent(backend, column, INDEX))
        if backend.run(has_repeats, pattern, backend.total_map(self.shape[1], NONE, INDEX)):
            raise Declined("some cell has two entries")
        rows, kept_bytes = min(self.shape), context.options.tuning.kept_bytes
        costs = rounded_costs(
            values, rows + 1, 0, assignment.largest_cost(rows), backend, kept_bytes
        )
        if costs is None or costs.rounding.forbids:
            raise Declined("some cost is no finite number that fits a machine word")
        limit = assignment.prohibitive_limit(rows, costs.rounding.largest)
        limit = int(costs.values[len(column)]) if self.has_limit else limit
        return _RoundedEntries(self, SparseMatrix(pattern, costs.values, limit), costs)


class _RoundedEntries(Rounded[Matching, Chosen]):
    kind = SPARSE

    def __init__(self, exact: BalancedEntries, matrix: SparseMatrix, costs: RoundedCosts) -> None:
        self._exact, self._matrix, self._costs = exact, matrix, costs
        nodes = sum(exact.shape)
        self.size = Size(nodes, len(exact.entries.column), costs.rounding.largest, nodes)

    def choices(self, context: Context) -> list[Choice]:
        (height, width), tuning = self._exact.shape, context.options.tuning
        may_be_perfect = height == width and not self._exact.has_limit
        return selection.for_sparse_matrix(self.size, may_be_perfect, tuning)

    def run(
        self, algorithm: Algorithm, backend: Backend, meter: Meter, options: Options
    ) -> Matching | None:
        if options.observer is not None:
            meter.listeners = [listener_for(options.observer, meter)]
        solve: Callable[[Any], Any] = algorithm.solve
        matching: Matching = solve(SparseRun(self._matrix, backend, meter))
        return None if meter.stopped else matching

    def repair(self, rough: Matching, context: Context) -> Repair[Chosen]:
        exact, (backend, _, _, _, rounding, scale) = self._exact, self._costs
        chosen = array_of(rough.chosen)
        answer = Chosen(chosen, partial(_prices, exact, chosen, array_of(rough.price), scale))
        is_in_doubt = False
        if rounding.precision:
            within = rounding.within(min(exact.shape) + 1, rounding.largest)
            search = near_ties.new_search(backend, self._matrix, rough, within)
            marks, is_in_doubt = backend.run(near_ties.in_doubt, *search)
        self._costs.release(context.options.tuning.kept_bytes)
        return (
            _NearTies(exact, answer, array_of(marks)[:-1] != 0) if is_in_doubt else Repair(answer)
        )


def _prices(exact: BalancedEntries, chosen: Array, of_columns: Array, scale: float) -> Column:
    (_, column, values), prices = exact.entries, of_columns / scale
    with np.errstate(over="ignore", invalid="ignore"):
        own = prices[column[chosen % len(column)]] - values[chosen]
    own = np.where(chosen == NONE, -values[-1] if exact.has_limit else own.min(), own)
    return Column.of_floats(np.nan_to_num(np.append(own, prices)))


class _NearTies(Repair[Chosen]):
    """Solves the rows in doubt again, among the columns that the other rows have left."""

    def __init__(self, exact: BalancedEntries, answer: Chosen, is_in_doubt: Array) -> None:
        super().__init__(answer)
        (_, column, values), every = exact.entries, exact.entries.rows()
        is_taken = np.zeros(exact.shape[1], bool)
        is_taken[column[answer.entries[~is_in_doubt & (answer.entries != NONE)]]] = True
        entries = np.flatnonzero(is_in_doubt[every] & ~is_taken[column])
        self._rows = np.flatnonzero(is_in_doubt)
        if exact.has_limit:
            entries, limit = entries[values[entries] < values[-1]], as_column(values[-1:])
        else:
            most = int(np.abs(values[entries]).max()) + 1
            limit = Column.of_exact([assignment.prohibitive_limit(len(self._rows), most)])
        tail = np.searchsorted(self._rows, every[entries]).astype(np.int32)
        columns, head = np.unique(column[entries], return_inverse=True)
        shape = len(self._rows), len(columns)
        ends, supply = (tail, (head + shape[0]).astype(np.int32)), Column(np.repeat([1, -1], shape))
        pairs = bipartite(range(sum(shape)), supply, *ends, as_column(values[entries]))
        self._entries, self._tail = entries, tail
        self._part: Balanced[Any] | None = BalancedNetwork(with_limit(pairs, shape, limit))

    def restricted(self) -> Balanced[Any] | None:
        return self._part

    def take(self, optimum: Result) -> None:
        assert optimum.flow is not None
        used, chosen = optimum.flow.take(slice(len(self._entries))).used, self.answer.entries.copy()
        chosen[self._rows] = NONE
        chosen[self._rows[self._tail[used]]] = self._entries[used]
        self.answer, self._part = self.answer._replace(entries=chosen), None
