"""Many transport or assignment problems in one call."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from mincostflow._batch import StopSignal, check_options, cores, in_order, local_threads, run_solver
from mincostflow._forms.matrix_stack import AssignmentStack, MatrixStack, TransportStack
from mincostflow._interop.cells import is_sparse, plain_stack
from mincostflow._interop.matrices import is_single, limit_of
from mincostflow._keywords import options_of
from mincostflow._results.batch import Batch, Item
from mincostflow._results.plans import Assignment, Transport
from mincostflow._transport import assignment, transport
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.distances import Distances, grid_of
from mincostflow.core.numbers.integers import Array

_CELLS_FOR_A_THREAD = 40_000
"""A smaller problem spends most of its time in Python, where threads only take turns."""

_BOUNDS = ("capacity", "min_supply", "min_demand", "amount")
_OF_THE_PROBLEM = ("labels", "cost_limit", *_BOUNDS)
_FOR_A_SOLVE_OF_EACH = ("balance", "labels", "start", *_BOUNDS)


def assignment_many(
    costs: Any, *, maximize: bool = False, cost_limit: Any = None, **options: Any
) -> Batch[Assignment]:
    """Solve an ``assignment`` for each of many matrices, much faster than in a loop.

    Args:
        costs: An array with a matrix at each first index, or a sequence of what ``assignment``
            takes, in any shapes.
        maximize: Find the largest totals.
        cost_limit: The cost at which a row may stay unmatched, in each problem.
        **options: Those of ``assignment``, the same for all. All cores are used, unless ``threads``
            says how many.

    Returns:
        A sequence of the results, which also has their ``costs`` as an array. An infeasible problem
            has NaN there, and does not spoil the others.

    Raises:
        InputError: A matrix or an option is wrong. The message says which problem it is.

    Examples:
        >>> results = mcf.assignment_many([[[4, 1], [2, 6]], [[1, 5], [7, 3]]])
        >>> results.costs.tolist(), results[0].columns.tolist()
        ([3, 4], [1, 0])
    """
    problems = _listed(costs, "costs", _axes(costs) or 3, 2, may_be_one=False)
    solve = partial(assignment, maximize=maximize, cost_limit=cost_limit)
    threads = _checked(options)
    stack = None
    if options.keys().isdisjoint(_FOR_A_SOLVE_OF_EACH):
        limit, plain = limit_of(cost_limit, maximize), plain_stack(problems, maximize)
        if plain is not None:
            stack = AssignmentStack(plain, maximize, limit).solved(options_of(**options), threads)
    return _batch(Assignment, solve, [problems], len(problems), stack, maximize, options, threads)


def transport_many(supplies: Any, demands: Any, costs: Any, **options: Any) -> Batch[Transport]:
    """Solve many ``transport`` problems, much faster than in a loop.

    Args:
        supplies: A stack or a sequence with the supplies of each problem, or those of one problem,
            which then serve them all.
        demands: The same for the demands.
        costs: The same for the matrices.
        **options: Those of ``transport``, the same for all. All cores are used, unless ``threads``
            says how many.

    Returns:
        A sequence of the results, which also has their ``costs`` as an array. An infeasible problem
            has NaN there, and does not spoil the others.

    Raises:
        InputError: The stacks differ in length, or a problem or an option is wrong.

    Examples:
        >>> mcf.transport_many([[2, 0], [1, 1], [0, 2]], [1, 1], [[0, 3], [5, 0]]).costs.tolist()
        [3, 0, 5]
    """
    matrices = _listed(costs, "costs", _axes(costs), 2, may_be_one=True)
    grid = grid_of(matrices[0]) if len(matrices) and isinstance(matrices[0], Distances) else None
    columns = {
        name: _listed(amounts, name, _axes(amounts), _axes_of_one(amounts, grid), may_be_one=True)
        for name, amounts in (("supplies", supplies), ("demands", demands))
    } | {"costs": matrices}
    counts = {len(column) for column in columns.values()} - {1}
    if len(counts) > 1:
        given = ", ".join(f"{len(column)} {name}" for name, column in columns.items())
        raise InputError(f"there are {given}; each must have one entry, or one for each problem")
    count, threads = counts.pop() if counts else 1, _checked(options)
    maximize, stack = options.pop("maximize", False), None
    if count and options.keys().isdisjoint(_FOR_A_SOLVE_OF_EACH):
        plain = plain_stack(matrices, maximize)
        signed = _signed(columns["supplies"], columns["demands"], count, plain)
        if plain is not None and signed is not None:
            stack = TransportStack(plain, signed, maximize).solved(options_of(**options), threads)
    solve = partial(transport, maximize=maximize)
    return _batch(
        Transport, solve, list(columns.values()), count, stack, maximize, options, threads
    )


def _batch(
    kind: type[Item],
    solve: Callable[..., Item],
    columns: list[Any],
    count: int,
    stack: MatrixStack | None,
    maximize: bool,
    options: dict[str, Any],
    threads: int,
) -> Batch[Item]:
    """The results of the stack, and of a solve for each problem that it leaves open."""
    results: list[Item | None] = [None] * count
    places = range(count) if stack is None else stack.left_open()
    problems = [tuple(each[at % len(each)] for each in columns) for at in places]
    for place, result in zip(places, _each(solve, problems, places, options, threads), strict=True):
        results[place] = result
    if stack is None:
        return Batch(results)

    def make(place: int) -> Item:
        return kind._of(stack.outcome(place), stack.shape, maximize, False)

    return Batch(results, make, stack.totals)


def _signed(supplies: Any, demands: Any, count: int, costs: Array | None) -> Array | None:
    """A row of supplies and negated demands for each problem, if all are of one machine type."""
    have, need = plain_stack(supplies, False, axes=1), plain_stack(demands, False, axes=1)
    if costs is None or have is None or need is None or have.dtype != need.dtype:
        return None
    if (have.shape[1], need.shape[1]) != costs.shape[1:] or not need.min() >= 0:
        return None
    return np.hstack([np.broadcast_to(side, (count, side.shape[1])) for side in (have, 0 - need)])


def _axes(values: Any) -> int:
    """How deeply numbers are nested, to judge by the first. Rows need not be of one length."""
    if isinstance(values, Distances) or is_sparse(values) or hasattr(values, "columns"):
        return 2
    if getattr(values, "dtype", object) != np.dtype(object) and hasattr(values, "shape"):
        return len(values.shape)
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        return 0
    if iter(values) is values:
        raise InputError(f"a batch takes arrays or sequences, not {brief(values)}")
    return next((1 + _axes(first) for first in values), 0)


def _axes_of_one(amounts: Any, grid: tuple[int, ...] | None) -> int:
    """The amounts of one problem are a vector, or an image if they end in the shape of the grid."""
    first = amounts
    for _ in range(_axes(amounts) - len(grid or ())):
        first = next(iter(first), ())
    return len(grid) if grid and np.shape(first) == grid else 1


def _listed(values: Any, name: str, axes: int, axes_of_one: int, may_be_one: bool) -> Any:
    """An entry for each problem, by position."""
    if may_be_one and (axes == axes_of_one or (name != "costs" and is_single(values))):
        return [values]
    is_empty = isinstance(values, Sequence) and not isinstance(values, str | bytes) and not values
    if not is_empty and (axes != axes_of_one + 1 or not isinstance(values, Iterable)):
        what = "matrices" if name == "costs" else "vectors"
        raise InputError(f"{name} must be a stack or a sequence of {what}, not {brief(values)}")
    if hasattr(values, "columns"):
        return np.asarray(values)
    return values if isinstance(values, np.ndarray) else list(values)


def _checked(options: dict[str, Any]) -> int:
    """Refuse a wrong option at once, and tell how many threads to use."""
    shared = {name: value for name, value in options.items() if name not in _OF_THE_PROBLEM}
    check_options(shared | {"balance": options.get("balance") or "exact"})
    return int(options.get("threads") or cores())


def _each(
    solve: Callable[..., Item],
    problems: list[tuple[Any, ...]],
    places: Sequence[int],
    options: dict[str, Any],
    threads: int,
) -> list[Item]:
    """The results in order. An error in the input is raised with the place of its problem."""
    results: list[Item] = []
    try:
        if threads == 1 or len(problems) < 2 or not any(map(_is_large, problems)):
            for problem in problems:
                results.append(solve(*problem, **options))
            return results

        def task(problem: Any, stop: StopSignal) -> Item:
            def call(arguments: Any, **own: Any) -> Item:
                return solve(*arguments, **own)

            return run_solver(call, options | {"threads": 1}, problem, stop)

        with local_threads(threads) as pool, closing(in_order(task, problems, pool)) as outcomes:
            for outcome in outcomes:
                if isinstance(outcome, Exception):
                    raise outcome
                results.append(outcome)
    except InputError as error:
        raise type(error)(f"problem {places[len(results)]}: {error}") from None
    return results


def _is_large(problem: tuple[Any, ...]) -> bool:
    shape: Any = getattr(problem[-1], "shape", ())
    return len(shape) == 2 and bool(shape[0] * shape[1] >= _CELLS_FOR_A_THREAD)
