"""A small sparse assignment, from its raw costs to its pairs in one run.

It takes the steps that a large one takes in separate runs, and is left open if it needs more.
"""

from mincostflow.adt import INDEX, NONE, Observer, TotalMap
from mincostflow.adt.keys import Lookup
from mincostflow.adt.workspace import Workspace
from mincostflow.algorithms.matrix.rounding import Encoding, rounded_cells
from mincostflow.algorithms.sparse import assignment, near_ties
from mincostflow.algorithms.sparse.interface import Pattern, SparseMatrix, has_repeats, new_matching

OPEN = NONE - 1


def assign(
    space: Workspace,
    encoding: Encoding,
    height: int,
    width: int,
    has_limit: int,
    first: Lookup,
    column: Lookup,
    words: Lookup,
    chosen: TotalMap,
    observer: Observer,
) -> TotalMap:
    """By row, its entry or ``NONE``. If the problem is left open, the first row has ``OPEN``.

    ``words`` has the cost of each entry, and after them any limit.
    """
    space.clear()
    pattern, entries, rows = (
        Pattern(height, width, first, column),
        first[height],
        min(height, width),
    )
    cost, largest = space.total_map(entries + 1, 0, None), assignment.largest_cost(rows)
    cost, rounding = rounded_cells(words, encoding, entries + has_limit, rows + 1, 0, largest, cost)
    chosen = chosen.set(0, OPEN)
    if not rounding.largest or rounding.forbids:
        return chosen
    if has_repeats(pattern, space.total_map(width, NONE, INDEX)):
        return chosen
    limit = cost[entries] if has_limit else assignment.prohibitive_limit(rows, rounding.largest)
    matrix, search = SparseMatrix(pattern, cost, limit), assignment.new_search(space, pattern)
    matching = assignment.shortest_augmenting_paths(
        matrix, new_matching(space, pattern), search, observer
    )
    if observer.spend(0):
        return chosen
    if rounding.precision:
        within = rounding.within(rows + 1, rounding.largest)
        moves, state = near_ties.new_search(space, matrix, matching, within)
        if near_ties.in_doubt(moves, state)[1]:
            return chosen
    for row in range(height):
        chosen = chosen.set(row, matching.chosen[row])
    return chosen
