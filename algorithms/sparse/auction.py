"""Sparse assignment by an auction with ε-scaling, which augmenting paths make exact.

A row bids for its best column, and lowers that column's price until the second best is better by
ε. A few phases with falling ε bring all prices near optimal ones, after which augmenting paths are
short. That holds only where every column is matched. Elsewhere the paths start from nothing.

The bids are limited to a fixed number of passes over the entries. See Bertsekas, *The
Auction Algorithm: A Distributed Relaxation Method for the Assignment Problem* (1988).
"""

from mincostflow.adt import INDEX, NONE, Event, Observer, TotalMap
from mincostflow.adt.keys import WORD
from mincostflow.algorithms.interface import Specialist
from mincostflow.algorithms.sparse import assignment
from mincostflow.algorithms.sparse.interface import Matching, SparseMatrix, SparseRun, new_matching

_PHASES, _FALL = 4, 8
"""After each phase ε is divided by the second. More phases no longer shorten the paths."""

_LAST_ONE_IN = 1000
"""A phase ends when so small a share of the rows has no column, as the last need most bids."""

_MOST_GAPS = 64
"""A row with no good second choice bids only so many usual gaps."""

_PASSES = 50
"""A phase that has read the entries so often is taken to show that no matching is perfect."""


def _solve(run: SparseRun) -> Matching:
    matrix, backend, observer = run
    pattern = matrix.pattern
    if pattern.height == pattern.width:
        bidders = backend.total_map(pattern.height, 0, INDEX)
        start, is_done = backend.run(
            auction, matrix, new_matching(backend, pattern), bidders, observer
        )
        if is_done:
            matching = assignment.completed(run, start)
            if backend.run(_is_perfect, matrix, matching):
                return matching
    return assignment.completed(run, new_matching(backend, pattern))


def auction(
    matrix: SparseMatrix, matching: Matching, bidders: TotalMap, observer: Observer
) -> tuple[Matching, bool]:
    """An empty matching with better prices, and whether all phases ended."""
    (chosen, owner, price), pattern = matching, matrix.pattern
    gap = _usual_gap(matrix)
    epsilon, is_done = gap // 4 + 1, gap > 0
    for _ in range(_PHASES if is_done else 0):
        observer.notify(Event.PHASE, matching)
        owner, price, bidders, is_done = _phase(
            matrix, owner, price, bidders, epsilon, gap, observer
        )
        owner = owner.fill(pattern.width, NONE)
        if not is_done or epsilon == 1:
            break
        epsilon = epsilon // _FALL + 1
    return Matching(chosen, owner, price), is_done


def _usual_gap(matrix: SparseMatrix) -> int:
    """The mean of what a row loses by its second best column."""
    pattern, total = matrix.pattern, 0
    for row in range(pattern.height):
        best = second = matrix.limit
        for entry in range(pattern.first[row], pattern.first[row + 1]):
            best, second = min(best, matrix.cost[entry]), min(second, max(best, matrix.cost[entry]))
        total += second - best if second < matrix.limit else 0
    return total // pattern.height


def _phase(
    matrix: SparseMatrix,
    owner: TotalMap,
    price: TotalMap,
    bidders: TotalMap,
    epsilon: int,
    gap: int,
    observer: Observer,
) -> tuple[TotalMap, TotalMap, TotalMap, bool]:
    """Let the rows bid, round by round, until each has a column."""
    (pattern, cost, limit), count = matrix, matrix.pattern.height
    for row in range(count):
        bidders = bidders.set(row, row)
    allowed, most = _PASSES * pattern.first[count], min(gap, limit // _MOST_GAPS) * _MOST_GAPS
    while count > pattern.height // _LAST_ONE_IN:
        outbid = work = 0
        for place in range(count):
            row = bidders[place]
            start, stop = pattern.first[row], pattern.first[row + 1]
            best, second, column = limit, limit, NONE
            for entry in range(start, stop):
                value = cost[entry] - price[pattern.column[entry]]
                second = min(second, max(best, value))
                column = pattern.column[entry] if value < best else column
                best = min(best, value)
            if column == NONE:
                return owner, price, bidders, False
            price = price.add(column, -min(second - best, most) - epsilon)
            bidders, outbid = bidders.set(outbid, owner[column]), outbid + (owner[column] != NONE)
            owner, work = owner.set(column, row), work + stop - start
        count, allowed = outbid, allowed - work
        if observer.spend(work) or allowed < 0:
            return owner, price, bidders, False
    return owner, price, bidders, True


def _is_perfect(matrix: SparseMatrix, matching: Matching) -> bool:
    is_perfect = True
    for row in range(matrix.pattern.height):
        is_perfect &= matching.chosen[row] != NONE
    return is_perfect


AUCTION = Specialist(
    "auction", _solve, counts=(Event.PHASE, Event.AUGMENTATION), largest=lambda _: WORD
)
