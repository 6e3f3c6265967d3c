"""Where rounding the costs of a sparse matrix may have hidden a cheaper matching.

Such a matching differs from the one found by cycles of nearly tight moves, which lie within the
strong components of their graph. Its nodes are the rows, each with its column, and a *hub* that
stands for all that is unmatched. It takes one pass over the entries.
"""

from typing import NamedTuple

from mincostflow.adt import INDEX, NONE, TotalMap
from mincostflow.adt.observer import Unobserved
from mincostflow.adt.workspace import MapFactory
from mincostflow.algorithms.sparse.interface import Matching, SparseMatrix
from mincostflow.algorithms.traversal.strong_components import State, new_state, strong_components


class Moves(NamedTuple):
    """A row's edges are its other entries, and then its way to the hub. The hub's are rows."""

    matrix: SparseMatrix
    matching: Matching
    within: int
    """The reduced cost up to which a move is nearly tight."""
    is_on_a_cycle: TotalMap
    """By node."""

    def first_edge(self, node: int) -> int:
        pattern = self.matrix.pattern
        return self.edge_after(node, (pattern.first[node] if node < pattern.height else 0) - 1)

    def edge_after(self, node: int, edge: int) -> int:
        (pattern, cost, limit), (chosen, _, price) = self.matrix, self.matching
        if node == pattern.height:
            for row in range(edge + 1, pattern.height):
                if chosen[row] == NONE or -price[pattern.column[chosen[row]]] <= self.within:
                    return row
            return NONE
        own, stop = chosen[node], pattern.first[node + 1]
        most = self.within + (limit if own == NONE else cost[own] - price[pattern.column[own]])
        for entry in range(edge + 1, stop):
            # No price is above 0, so most entries fail without a look at theirs.
            may_be_tight = cost[entry] <= most and entry != own
            if may_be_tight and cost[entry] - price[pattern.column[entry]] <= most:
                return entry
        return stop if edge < stop and own != NONE and limit <= most else NONE

    def head_of(self, node: int, edge: int) -> int:
        pattern = self.matrix.pattern
        if node == pattern.height:
            return edge
        owner = (
            NONE if edge == pattern.first[node + 1] else self.matching.owner[pattern.column[edge]]
        )
        return pattern.height if owner == NONE else owner

    def noting(self, node: int, edge: int) -> "Moves":
        return self._replace(is_on_a_cycle=self.is_on_a_cycle.set(node, 1))


def new_search(
    maps: MapFactory, matrix: SparseMatrix, matching: Matching, within: int
) -> tuple[Moves, State]:
    nodes = matrix.pattern.height + 1
    return Moves(matrix, matching, within, maps.total_map(nodes, 0, INDEX)), new_state(maps, nodes)


def in_doubt(moves: Moves, state: State) -> tuple[TotalMap, bool]:
    """By row, whether it is on a cycle of nearly tight moves; and whether any is."""
    rows = moves.matrix.pattern.height
    moves, _ = strong_components(rows + 1, moves, state, Unobserved(0))
    found = False
    for row in range(rows):
        found |= moves.is_on_a_cycle[row] != 0
    return moves.is_on_a_cycle, found
