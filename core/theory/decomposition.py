"""A flow as a sum of paths and cycles."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mincostflow.core.model.instance import Instance
from mincostflow.core.numbers.spelling import Exact
from mincostflow.core.theory.flow_theory import Arc, ends


class Part(NamedTuple):
    """``amount`` on each of ``edges``, which are in order and form a simple path or cycle."""

    edges: list[int]
    amount: Exact


class Decomposition(NamedTuple):
    """Paths from nodes that send to nodes that receive, and cycles."""

    paths: list[Part]
    cycles: list[Part]


def decompose(edges: Sequence[Sequence[int]], flows: Sequence[Exact]) -> Decomposition:
    """The parts of a non-negative flow on edges given as (tail, head), in time O(nm)."""
    parts = Decomposition([], [])
    for part, is_cycle in parts_of_flow(edges, flows):
        (parts.cycles if is_cycle else parts.paths).append(part)
    return parts


def parts_of_flow(
    edges: Sequence[Sequence[int]], flows: Sequence[Exact]
) -> Iterator[tuple[Part, bool]]:
    """The parts of ``decompose`` as they are found, each with whether it is a cycle.

    A walk follows edges that still carry flow. Where it meets itself, it sheds a cycle, and where
    it meets a node that still receives, it is a path. Each part uses up an edge or a node.
    """
    left = list(flows)
    sends: defaultdict[int, Exact] = defaultdict(int)
    leaving: defaultdict[int, list[int]] = defaultdict(list)
    for edge, (tail, head) in reversed(list(enumerate(edges))):
        if left[edge]:
            leaving[tail].append(edge)
            sends[tail] += left[edge]
            sends[head] -= left[edge]

    def way_out(node: int) -> int | None:
        while leaving[node] and not left[leaving[node][-1]]:
            leaving[node].pop()
        return leaving[node][-1] if leaving[node] else None

    def shed(walk: list[int], *limits: Exact) -> Part:
        amount = min([*limits, *(left[edge] for edge in walk)])
        for edge in walk:
            left[edge] -= amount
        return Part(walk, amount)

    def walk_from(start: int) -> Iterator[tuple[Part, bool]]:
        node, place = start, {start: 0}
        walk: list[int] = []
        while sends[node] >= 0 and (edge := way_out(node)) is not None:
            walk.append(edge)
            node = edges[edge][1]
            if node in place:
                yield shed(walk[place[node] :]), True
                del walk[place[node] :]
                while len(place) > len(walk) + 1:
                    place.popitem()
            place[node] = len(walk)
        if walk:
            path = shed(walk, sends[start], -sends[node])
            sends[start] -= path.amount
            sends[node] += path.amount
            yield path, False

    starts = sorted(leaving)
    for start in starts:
        while sends[start] > 0:
            yield from walk_from(start)
    for start in starts:
        yield from walk_from(start)


def without_pairs(network: Instance, arcs: Iterable[Arc]) -> tuple[list[Arc], list[list[Arc]]]:
    """What remains of one path and some cycles when opposite arcs cancel: again the same."""
    used = Counter(arcs)
    kept = used - Counter({arc.reverse: count for arc, count in used.items()})
    order = list(kept)
    paths, cycles = decompose([ends(network, arc) for arc in order], list(kept.values()))
    return (
        [order[place] for path in paths for place in path.edges],
        [[order[place] for place in c.edges] for c in cycles for _ in range(int(c.amount))],
    )
