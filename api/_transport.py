"""Transport and assignment problems, from a matrix of costs or from points."""

from typing import Any, TypeVar

import numpy as np

from mincostflow._engine.driver import Driver
from mincostflow._engine.options import DEFAULTS, member
from mincostflow._forms.cost_matrix import CostMatrix
from mincostflow._forms.plan import Names, Sides, balance_of_assignment
from mincostflow._forms.rows_and_columns import PairList, RowsAndColumns
from mincostflow._forms.sparse_matrix import SparseMatrix
from mincostflow._interop.cells import is_sparse, plain_entries, plain_matrix
from mincostflow._interop.matrices import flattened, limit_of, names_of, pairs_of, supplies_of
from mincostflow._keywords import options_of
from mincostflow._results.plans import Assignment, Transport, hint_from
from mincostflow._results.solution import Solution
from mincostflow.core.errors import InputError
from mincostflow.core.model.distances import Distances
from mincostflow.core.model.instance import AllPairs
from mincostflow.core.model.result import Balance
from mincostflow.core.numbers.column import Column

__all__ = ["Assignment", "Transport", "assignment", "transport"]

Kind = TypeVar("Kind", bound=Transport)


def transport(
    supply: Any,
    demand: Any,
    cost: Any,
    *,
    maximize: bool = False,
    balance: str = "exact",
    labels: Names | None = None,
    capacity: Any = None,
    min_supply: Any = None,
    min_demand: Any = None,
    amount: Any = None,
    **options: Any,
) -> Transport:
    """Find the cheapest way to ship the supplies of some rows to the demands of some columns.

    Args:
        supply: An amount for each row, or one number for all. ``None`` gives equal shares of the
            total demand, or of 1 if that is ``None`` too.
        demand: The same for each column. Neither has a sign.
        cost: For one unit from each row to each column: an array, nested lists, a frame, a scipy
            sparse matrix, or ``Distances``. A pair is forbidden if its cost is infinite, missing,
            masked or not stored. A stored zero is a cost.
        maximize: Take the matrix as scores, and find the largest total.
        balance: What may be left, as for ``solve``. Totals that differ are infeasible by default.
        labels: The names of the rows and of the columns, for explanations and pictures. A pandas
            frame brings its own.
        capacity: The most that each pair carries, as one number or as a matrix. Infinity or a
            missing entry is no limit, but what a sparse matrix does not store is 0.
        min_supply: The least that each row sends. It then sends any amount up to its supply.
        min_demand: The least that each column gets. It then gets any amount up to its demand. Where
            both sides may fall short, as much is shipped as can be.
        amount: Ship just this much in all. Supplies and demands are then only upper limits.
        **options: Those of ``solve``. A ``start`` is an earlier result with these rows and columns,
            or with the first of them. Its costs, amounts and allowed pairs may have been others.

    Returns:
        The ``plan`` with its ``cost`` and ``duals``. If there is none, the ``status`` is
            ``infeasible``, and ``explain()`` tells why.

    Raises:
        InputError: The shapes disagree, an amount is negative, a cost is NaN, or an option is
            wrong.

    Examples:
        >>> result = mcf.transport([5, 3], [4, 4], [[1, 4], [2, 3]])
        >>> result.cost, result.plan.tolist()
        (17, [[4, 1], [0, 3]])

        Each of three reviewers reads one or two papers, and each of two papers has two reviewers:

        >>> mcf.transport(2, 2, [[1, 1], [2, 3], [9, 8]], capacity=1, min_supply=1).plan.tolist()
        [[1, 1], [1, 0], [0, 1]]
    """
    is_plain = capacity is min_supply is min_demand is amount is None
    bounds = None if is_plain else (capacity, min_supply, min_demand, amount)
    amounts = supply, demand
    return _solved(Transport, cost, amounts, maximize, balance, labels, None, bounds, options)


def assignment(
    cost: Any,
    *,
    maximize: bool = False,
    balance: str | None = None,
    labels: Names | None = None,
    cost_limit: Any = None,
    amount: Any = None,
    **options: Any,
) -> Assignment:
    """Find the cheapest matching of all rows, or of all columns if those are fewer.

    Args:
        cost: The cost of each pair, in any of the forms that ``transport`` takes.
        maximize: Take the matrix as scores, and find the largest total.
        balance: ``"partial"`` matches as many as can be, where forbidden pairs keep some from being
            matched.
        labels: The names of the rows and of the columns, for explanations and pictures.
        cost_limit: A row may stay unmatched at this cost, so a pair is matched only where that
            pays. With ``maximize``, 0 gives a matching of largest weight. The result's ``cost``
            counts the pairs alone.
        amount: Match just so many pairs.
        **options: Those of ``solve``. A ``start`` is an earlier result, as for ``transport``.

    Returns:
        The pairs. The result unpacks as ``rows, columns``, like that of scipy's
            ``linear_sum_assignment``, and also has ``cost``, ``duals`` and a ``status``.

    Raises:
        InputError: The costs are no matrix or hold a NaN, or an option is wrong.

    Examples:
        >>> rows, columns = mcf.assignment([[4, 1, 6], [2, 0, 5]])
        >>> rows.tolist(), columns.tolist()
        ([0, 1], [1, 0])
    """
    bounds = None if amount is None else (None, None, None, amount)
    return _solved(Assignment, cost, None, maximize, balance, labels, cost_limit, bounds, options)


def _solved(
    kind: type[Kind],
    cost: Any,
    amounts: tuple[Any, Any] | None,
    maximize: bool,
    balance: str | None,
    labels: Names | None,
    cost_limit: Any,
    bounds: tuple[Any, ...] | None,
    options: dict[str, Any],
) -> Kind:
    start = options.pop("start", None)
    driver = Driver(options_of(**options) if options else DEFAULTS)
    form = form_of(cost, amounts, maximize, balance, labels, cost_limit, start)
    if bounds is not None:
        form = bounded(form, *bounds)
    has_sparse_plan = type(form) is not CostMatrix and (
        isinstance(cost, Distances) or is_sparse(cost)
    )
    return kind._of(driver.drive(form), form.sides.shape, maximize, has_sparse_plan)


def form_of(
    cost: Any,
    amounts: tuple[Any, Any] | None = None,
    maximize: bool = False,
    balance: str | None = None,
    labels: Names | None = None,
    cost_limit: Any = None,
    start: Transport | Solution | None = None,
) -> RowsAndColumns:
    """The problem that these arguments pose. Without ``amounts`` it is an assignment."""
    limit = None if cost_limit is None else limit_of(cost_limit, maximize)
    if limit is not None and balance is not None:
        raise InputError(
            "with a cost_limit any row or column may stay unmatched, so give no balance"
        )

    if (matrix := plain_matrix(cost, maximize)) is not None:
        sides = _sides(cost, matrix.shape, amounts, balance, labels, limit, start)
        return CostMatrix(matrix, sides, maximize)
    if isinstance(cost, Distances):
        from mincostflow._forms.points.form import PointPairs

        amounts = amounts and (flattened(amounts[0], cost), flattened(amounts[1], cost))
        sides = _sides(cost, cost.shape, amounts, balance, labels, limit, start)
        return PointPairs(AllPairs(cost, -1 if maximize else 1), sides)
    if amounts is None and (entries := plain_entries(cost)):
        sides = _sides(cost, cost.shape, None, balance, labels, limit, start)
        return SparseMatrix(entries, sides, maximize)
    shape, pairs = pairs_of(cost, maximize)
    return PairList(pairs, _sides(cost, shape, amounts, balance, labels, limit, start))


def bounded(form: RowsAndColumns, *bounds: Any) -> RowsAndColumns:
    """The problem with a ``capacity``, a ``min_supply``, a ``min_demand`` and an ``amount``."""
    from mincostflow._forms.bounded_pairs import BoundedPairs
    from mincostflow._interop.bounds import bounds_of

    pairs = form.pairs()
    return BoundedPairs(form, pairs, bounds_of(form.sides, pairs, *bounds))


def _sides(
    cost: Any,
    shape: tuple[int, int],
    amounts: tuple[Any, Any] | None,
    balance: str | None,
    labels: Names | None,
    limit: Column | None,
    start: Transport | Solution | None,
) -> Sides:
    names = None if labels is None and type(cost) is np.ndarray else names_of(cost, labels, shape)
    if amounts is not None or balance is not None:
        mode = member(Balance, "balance", balance)
    else:
        mode = balance_of_assignment(shape, limit is not None)
    supply = amounts and supplies_of(*amounts, shape, names)
    hint = None if start is None else hint_from(start, shape)
    return Sides(shape, supply, mode, names, limit, hint)
