"""Seeded generators of feasible integer networks, for comparisons over growing sizes."""

import numbers
from collections.abc import Callable
from math import isqrt, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mincostflow._engine.options import at_least
from mincostflow._plugins.registry import unknown
from mincostflow.core.model import limits
from mincostflow.core.model.network import Network

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Dice = np.random.Generator

LEAST_NODES = 4


class Generated(NamedTuple):
    """A network on the nodes 0 to n - 1. ``capacity`` is ``None`` if no edge has one."""

    tail: Integers
    head: Integers
    cost: Integers
    capacity: Integers | None
    supply: Integers


def generate(family: str, nodes: int, *, seed: int = 0) -> Network:
    """Make a random feasible network. The same arguments give the same network.

    Args:
        family: ``"netgen"`` has 8 random edges a node with capacities, and √n sources and sinks.
            ``"grid"`` is a square of two-way streets with capacities, and up to 18 depots.
            ``"transport"`` joins two clouds of points completely, at squared distances.
            ``"lopsided"`` has 4 edges a node without capacities, and supplies from 1 to 10⁹.
        nodes: About how many nodes it is to have, from 4.
        seed: Another seed gives another network of the family.

    Returns:
        A network whose numbers are all integers.

    Raises:
        InputError: The family is unknown, or a number is out of range.
        LimitError: The network would exceed the limit on nodes or edges.

    Examples:
        >>> mcf.generate("grid", 100)
        <Network: 100 nodes, 360 edges>
    """
    if not isinstance(family, str) or family not in FAMILIES:
        raise unknown("family", family, list(FAMILIES))
    nodes = int(at_least(LEAST_NODES, numbers.Integral, "the number of nodes", nodes or 0))
    dice = np.random.default_rng(at_least(0, numbers.Integral, "seed", seed) or 0)
    make, edges = FAMILIES[family]
    limits.require_size(nodes, edges(nodes), f"the family {family}")
    return Network.from_arrays(**make(dice, nodes)._asdict())


def netgen(rng: Dice, nodes: int, degree: int, mean_supply: int = 1_000) -> Generated:
    """Random edges over a skeleton of dearest edges, listed chain by chain as NETGEN does.

    The first √n nodes are sources and the last √n sinks. Each source heads a chain of inner nodes
    that can carry all its supply to two sinks.
    """
    terminals = round(sqrt(nodes))
    first_sink = nodes - terminals
    amounts = split(rng.random(terminals) + rng.random(terminals), mean_supply * terminals)

    sources = np.arange(terminals)
    members = np.append(sources, rng.permutation(np.arange(terminals, first_sink)))
    chain_of = np.append(sources, rng.integers(0, terminals, first_sink - terminals))
    order = np.argsort(chain_of, kind="stable")
    chained, chain = members[order], chain_of[order]
    linked = chain[:-1] == chain[1:]
    starts, ends = np.searchsorted(chain, sources), np.searchsorted(chain, sources, "right")
    outlets = chained[np.append(ends - 1, rng.integers(starts, ends))]
    sinks = first_sink + np.append(
        rng.permutation(terminals), rng.integers(0, terminals, terminals)
    )
    share = rng.integers(1, amounts + 1)
    supply = np.zeros(nodes, np.int64)
    supply[:terminals] = amounts
    np.subtract.at(supply, sinks, np.append(share, amounts - share))

    skeleton_tail = np.append(chained[:-1][linked], outlets)
    skeleton_head = np.append(chained[1:][linked], sinks)
    extra = degree * nodes - len(skeleton_tail)
    extra_tail = np.repeat(np.arange(first_sink), split(rng.random(first_sink), extra))
    extra_head = rng.integers(terminals, nodes - 1, extra)
    extra_head[extra_head == extra_tail] = nodes - 1

    chain_of_node = chain_of[np.argsort(members)]
    tail = np.append(skeleton_tail, extra_tail)
    head = np.append(skeleton_head, extra_head)
    cost = np.append(np.full(len(skeleton_tail), 10_000), rng.integers(1, 10_001, extra))
    capacity = np.append(amounts[chain_of_node[skeleton_tail]], rng.integers(1, 1_001, extra))
    listed = np.argsort(chain_of_node[tail] * nodes + tail, kind="stable")
    return Generated(tail[listed], head[listed], cost[listed], capacity[listed], supply)


def road(rng: Dice, side: int) -> Generated:
    """A ``side`` by ``side`` grid of two-way streets, with up to 18 depots and as many customers.

    Depots and customers lie anywhere, so that a typical route crosses a good part of the map.
    """
    tail, head, street = grid(side)
    streets = len(tail) // 2
    length = rng.integers(10, 1_001, streets)
    capacity = rng.choice([40, 60, 80, 100, 200], streets)[street]

    pairs = min(18, side * side // 2)
    terminals = rng.choice(side * side, 2 * pairs, replace=False)
    amounts = rng.integers(20, 121, pairs)
    supply = np.zeros(side * side, np.int64)
    supply[terminals] = np.concatenate([amounts, -amounts])

    # One L-shaped route for each pair, with streets widened where they must be, proves feasibility.
    load = np.zeros(len(tail), np.int64)
    keys = tail * side * side + head
    for depot, customer, amount in zip(terminals[:pairs], terminals[pairs:], amounts, strict=True):
        route = _corner_route(int(depot), int(customer), side)
        load[np.searchsorted(keys, route[:-1] * side * side + route[1:])] += amount
    return Generated(tail, head, length[street], np.maximum(capacity, load), supply)


def transport(rng: Dice, size: int) -> Generated:
    """Uneven masses on two clouds of ``size`` points, at squared distances."""
    distances = squared_distances(rng, size)
    have = rng.integers(1, 1_001, size)
    return bipartite(distances, have, split(rng.random(size), int(have.sum())))


def lopsided(rng: Dice, nodes: int) -> Generated:
    """A ring with three random chords a node. Supplies are spread evenly over nine decades.

    Small supplies keep the step falling while large ones have long been sent, so that the forest of
    Orlin's algorithm grows.
    """
    ring = np.arange(nodes)
    tail = np.tile(ring, 4)
    head = (tail + np.append(np.ones(nodes, int), rng.integers(1, nodes, 3 * nodes))) % nodes
    supply = np.rint(10 ** rng.uniform(0, 9, nodes)).astype(np.int64) * rng.choice([-1, 1], nodes)
    supply[-1] -= supply.sum()
    return Generated(tail, head, rng.integers(1, 101, 4 * nodes), None, supply)


FAMILIES: dict[str, tuple[Callable[[Dice, int], Generated], Callable[[int], int]]] = {
    "netgen": (lambda dice, nodes: netgen(dice, nodes, degree=8), lambda nodes: 8 * nodes),
    "grid": (lambda dice, nodes: road(dice, (isqrt(4 * nodes) + 1) // 2), lambda nodes: 4 * nodes),
    "transport": (lambda dice, nodes: transport(dice, nodes // 2), lambda nodes: nodes**2 // 4),
    "lopsided": (lopsided, lambda nodes: 4 * nodes),
}
"""By name: the generator, and about how many edges it makes for so many nodes."""


def split(weights: Floats, total: int) -> Integers:
    """Positive integers that add up to ``total``, about in proportion to ``weights``."""
    spare = total - len(weights)
    marks = np.rint(np.cumsum(weights) / weights.sum() * spare).astype(np.int64)
    return np.asarray(1 + np.diff(marks, prepend=0))


def grid(side: int) -> tuple[Integers, Integers, Integers]:
    """Tails, heads and the undirected edge behind each, sorted by tail and then by head."""
    cells = np.arange(side * side).reshape(side, side)
    near = np.append(cells[:, :-1], cells[:-1])
    far = np.append(cells[:, 1:], cells[1:])
    tail, head = np.append(near, far), np.append(far, near)
    order = np.lexsort((head, tail))
    return tail[order], head[order], order % len(near)


def _corner_route(start: int, end: int, side: int) -> Integers:
    """The cells along the row of ``start`` and then along the column of ``end``."""
    corner = start - start % side + end % side
    along = np.arange(start, corner, 1 if corner > start else -1)
    down = np.arange(corner, end, side if end > corner else -side)
    return np.concatenate([along, down, [end]])


def squared_distances(rng: Dice, size: int) -> Floats:
    """Between two clouds of points drawn uniformly from the unit square."""
    left, right = rng.random((2, size, 2))
    return np.asarray(((left[:, None] - right[None]) ** 2).sum(axis=-1))


def bipartite(distances: Floats, have: Integers, need: Integers) -> Generated:
    """An edge from each row to each column, at a million times the distance."""
    rows, columns = distances.shape
    tail = np.repeat(np.arange(rows), columns)
    head = np.tile(np.arange(rows, rows + columns), rows)
    cost = np.rint(1e6 * distances.ravel()).astype(np.int64)
    return Generated(tail, head, cost, None, np.append(have, -need))
