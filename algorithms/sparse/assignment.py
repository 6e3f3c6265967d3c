"""Sparse assignment by shortest augmenting paths, which Dijkstra's search finds with a heap.

A search may also end at a row that gives up its column and pays the limit. So one method finds a
full matching, a largest one if the limit is prohibitive, and one in which only some pairs pay.

For r rows and e entries it takes O(re log e) time at worst. Where most rows can have their best
column, as in tracking, it takes about one pass. See Jonker and Volgenant, *A Shortest Augmenting
Path Algorithm for Dense and Sparse Linear Assignment Problems* (1987).
"""

from typing import NamedTuple, Protocol

from mincostflow.adt import INDEX, NONE, Event, Observer, PriorityQueue, TotalMap
from mincostflow.adt.keys import WORD
from mincostflow.adt.workspace import MapFactory
from mincostflow.algorithms.interface import Specialist
from mincostflow.algorithms.sparse.interface import (
    Matching,
    Pattern,
    SparseMatrix,
    SparseRun,
    new_matching,
)

_UNREACHED = 2**62 - 1


class QueueFactory(MapFactory, Protocol):
    def priority_queue(self, keys: int, limit: int | None, /) -> PriorityQueue: ...


class Search(NamedTuple):
    """The maps are by column, but for the two lists."""

    distance: TotalMap
    row_before: TotalMap
    entry_before: TotalMap
    reached: TotalMap
    """Lists the columns that have a distance."""
    line: TotalMap
    """Lists those that were reached at no further cost. They bypass the queue, in this order."""
    queue: PriorityQueue


def largest_cost(rows: int) -> int:
    """Distances stay within four times the prohibitive limit for such costs."""
    return _UNREACHED // (16 * (rows + 1))


def prohibitive_limit(rows: int, largest: int) -> int:
    """More than any path can cost, so that matching one more row always pays."""
    return 2 * (rows + 1) * largest


def new_search(maps: QueueFactory, pattern: Pattern) -> Search:
    width = pattern.width
    return Search(
        maps.total_map(width, _UNREACHED, None),
        maps.total_map(width, 0, INDEX),
        maps.total_map(width, 0, INDEX),
        maps.total_map(width, 0, INDEX),
        maps.total_map(width, 0, INDEX),
        maps.priority_queue(width, None),
    )


def completed(run: SparseRun, empty: Matching) -> Matching:
    """The optimum from the prices of an empty matching, if no column with a price stays free."""
    matrix, backend, observer = run
    search = new_search(backend, matrix.pattern)
    return backend.run(shortest_augmenting_paths, matrix, empty, search, observer)


def _solve(run: SparseRun) -> Matching:
    return completed(run, new_matching(run.backend, run.matrix.pattern))


def shortest_augmenting_paths(
    matrix: SparseMatrix, matching: Matching, search: Search, observer: Observer
) -> Matching:
    """First match the rows that have a free column among their best. ``matching`` is empty."""
    pattern = matrix.pattern
    for row in range(pattern.height):
        entry = _best_if_free(matrix, matching, row)
        if entry != NONE:
            matching = _given(matching, row, entry, pattern.column[entry])
            observer.notify(Event.AUGMENTATION, matching)
    observer.spend(pattern.first[pattern.height])
    # A row that a search leaves unmatched may be yet to come. It would only fail again.
    for row in range(pattern.height):
        if matching.chosen[row] == NONE:
            matching, search, work = _augmented(matrix, matching, search, row)
            observer.notify(Event.AUGMENTATION, matching)
            if observer.spend(work):
                break
    return matching


def _best_if_free(matrix: SparseMatrix, matching: Matching, row: int) -> int:
    (pattern, cost, least), (_, owner, price), best = matrix, matching, NONE
    start, stop = pattern.first[row], pattern.first[row + 1]
    for entry in range(start, stop):
        least = min(least, cost[entry] - price[pattern.column[entry]])
    for entry in range(start, stop):
        column = pattern.column[entry]
        if cost[entry] - price[column] == least and owner[column] == NONE:
            best = entry
            break
    return best


def _given(matching: Matching, row: int, entry: int, column: int) -> Matching:
    chosen, owner, price = matching
    return Matching(chosen.set(row, entry), owner.set(column, row), price)


def _augmented(
    matrix: SparseMatrix, matching: Matching, search: Search, root: int
) -> tuple[Matching, Search, int]:
    """Take the cheapest path from ``root`` to a free column or to a row that gives up its own."""
    (pattern, cost, limit), (chosen, owner, price) = matrix, matching
    distance, row_before, entry_before, reached, line, queue = search
    row, here, base = root, -_UNREACHED, 0
    best, last_row, last_entry = _UNREACHED, root, NONE
    count = front = back = work = 0
    while True:
        if base + limit < best:
            best, last_row, last_entry = base + limit, row, NONE
        work += 1 + pattern.first[row + 1] - pattern.first[row]
        for entry in range(pattern.first[row], pattern.first[row + 1]):
            column = pattern.column[entry]
            there = base + cost[entry] - price[column]
            if there >= best or there >= distance[column]:
                continue
            if owner[column] == NONE:
                best, last_row, last_entry = there, row, entry
                continue
            is_new = distance[column] == _UNREACHED
            if is_new:
                reached, count = reached.set(count, column), count + 1
            distance = distance.set(column, there)
            row_before, entry_before = row_before.set(column, row), entry_before.set(column, entry)
            if there == here and is_new:
                line, back = line.set(back, column), back + 1
            else:
                queue = queue.push(column, there)
        if front < back:
            column, front = line[front], front + 1
        elif queue.is_empty():
            break
        else:
            column = queue.least()
            queue = queue.pop()
        here, row = distance[column], owner[column]
        if here >= best:
            break
        base = here - cost[chosen[row]] + price[column]

    for place in range(count):
        column = reached[place]
        price = price.add(column, min(distance[column] - best, 0))
        distance = distance.set(column, _UNREACHED)
    search = Search(distance, row_before, entry_before, reached, line, queue.clear())
    return (
        _shifted(pattern, Matching(chosen, owner, price), search, last_row, last_entry),
        search,
        work,
    )


def _shifted(
    pattern: Pattern, matching: Matching, search: Search, row: int, entry: int
) -> Matching:
    """Give a row this entry, or none, and the column that it had to the row before it."""
    chosen, owner, price = matching
    while True:
        old, chosen = chosen[row], chosen.set(row, entry)
        if entry != NONE:
            owner = owner.set(pattern.column[entry], row)
        if old == NONE:
            return Matching(chosen, owner, price)
        row, entry = (
            search.row_before[pattern.column[old]],
            search.entry_before[pattern.column[old]],
        )


SPARSE_PATHS = Specialist(
    "shortest-augmenting-paths", _solve, counts=(Event.AUGMENTATION,), largest=lambda _: WORD
)
