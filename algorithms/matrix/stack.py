"""Assignments for a stack of small matrices, from their raw costs to their pairs in one run.

Each matrix takes the steps that a large one takes in separate runs: rounding, shortest augmenting
paths, and the test for near ties. One that would need more is left open.
"""

from mincostflow.adt import NONE, Observer, TotalMap
from mincostflow.adt.keys import Lookup
from mincostflow.adt.workspace import Workspace
from mincostflow.algorithms.matrix import assignment, near_ties
from mincostflow.algorithms.matrix.interface import Matrix, Support
from mincostflow.algorithms.matrix.rounding import Encoding, Rounding, rounded


def assign_each(
    space: Workspace,
    encoding: Encoding,
    count: int,
    rows: int,
    columns: int,
    costs: Lookup,
    pairs: TotalMap,
    observer: Observer,
) -> TotalMap:
    """Match all rows of each matrix, or all columns if those are fewer.

    ``costs`` has the words of so many matrices, one after another and each row by row.
    For k pairs, a matrix gets 2k keys: its rows, rising, and then their columns. If it is left
    open, the first of them is ``NONE``.
    """
    height, width = min(rows, columns), max(rows, columns)
    for place in range(count):
        space.clear()
        words = _lying(space, costs, rows, columns, place)
        has_hub, largest = height < width, assignment.largest_cost(height + width + 1)
        cost = space.total_map((height + has_hub) * width, 0, None)
        cost, rounding = rounded(words, encoding, height, width, has_hub, largest, cost)
        first = 2 * height * place
        pairs = pairs.set(first, NONE)
        if rounding.largest:
            matrix = Matrix(height + has_hub, width, cost, has_hub)
            state, potential = assignment.new_state(space, matrix)
            support = assignment.shortest_augmenting_paths(matrix, state, potential, observer)
            if not observer.spend(0) and is_proved(space, matrix, support, words, rounding):
                pairs = _listed(matrix, support, rows > columns, first, pairs)
    return pairs


def _lying(space: Workspace, given: Lookup, height: int, width: int, place: int) -> TotalMap:
    """The words of one matrix, transposed if it has more rows than columns."""
    words, start = space.total_map(height * width, 0, None), place * height * width
    if height <= width:
        for cell in range(height * width):
            words = words.set(cell, given[start + cell])
    else:
        for column in range(width):
            for row in range(height):
                words = words.set(column * height + row, given[start + row * width + column])
    return words


def is_proved(
    space: Workspace, matrix: Matrix, support: Support, words: Lookup, rounding: Rounding
) -> bool:
    """Whether the optimum of the rounded costs uses no forbidden pair, and is that of the true."""
    for key in range(support.size if rounding.forbids else 0):
        if matrix.cost[support.cell[key]] == rounding.largest:
            return False
    if not rounding.precision:
        return True
    forest = near_ties.new_forest(space, matrix)
    ties, may_be = near_ties.screened(matrix, support, words, rounding, forest)
    return not (may_be and near_ties.in_doubt(near_ties.new_search(space, ties))[1])


def _listed(
    matrix: Matrix, support: Support, is_transposed: bool, first: int, pairs: TotalMap
) -> TotalMap:
    count, listed = matrix.height - matrix.has_hub, 0
    for column in range(matrix.width):
        row = support.cell[column] // matrix.width
        if row < count:
            at = first + (listed if is_transposed else row)
            ends = (column, row) if is_transposed else (row, column)
            pairs, listed = pairs.set(at, ends[0]).set(at + count, ends[1]), listed + 1
    return pairs
