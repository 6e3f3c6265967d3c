"""Seeded generators of feasible networks, for seven common kinds of problem.

Each takes ``seed`` and ``size``. The defaults are the sizes of the published figures.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

UNBOUNDED = -1


class Instance(NamedTuple):
    """An integer network on nodes 0..n-1, in a form that belongs to no solver.

    ``capacity`` is None when no edge has one, and otherwise holds UNBOUNDED for those without.
    """

    name: str
    tail: Integers
    head: Integers
    cost: Integers
    capacity: Integers | None
    supply: Integers
    lower: Integers | None = None


def sparse(seed: int = 0, size: int = 32_768) -> Instance:
    """A NETGEN-8 network of ``size`` nodes."""
    return netgen("sparse", np.random.default_rng(seed), size, degree=8)


def dense(seed: int = 0, size: int = 4_096) -> Instance:
    """A NETGEN network of ``size`` nodes with 64 edges a node."""
    return netgen("dense", np.random.default_rng(seed), size, degree=64)


def road(seed: int = 0, size: int = 300) -> Instance:
    """A ``size`` by ``size`` grid of two-way streets, with up to 18 depots and as many customers.

    Depots and customers lie anywhere, so that a typical route crosses a good part of the map.
    """
    rng = np.random.default_rng(seed)
    tail, head, street = grid(size)
    streets = len(tail) // 2
    length = rng.integers(10, 1_001, streets)
    capacity = rng.choice([40, 60, 80, 100, 200], streets)[street]

    pairs = min(18, size * size // 2)
    terminals = rng.choice(size * size, 2 * pairs, replace=False)
    amounts = rng.integers(20, 121, pairs)
    supply = np.zeros(size * size, np.int64)
    supply[terminals] = np.concatenate([amounts, -amounts])

    # One L-shaped route for each pair, with streets widened where they must be, proves feasibility.
    load = np.zeros(len(tail), np.int64)
    keys = tail * size * size + head
    for depot, customer, amount in zip(terminals[:pairs], terminals[pairs:], amounts, strict=True):
        route = _corner_route(int(depot), int(customer), size)
        load[np.searchsorted(keys, route[:-1] * size * size + route[1:])] += amount
    return Instance("road", tail, head, length[street], np.maximum(capacity, load), supply)


def image(seed: int = 0, size: int = 200) -> Instance:
    """The earth mover's distance between two ``size`` by ``size`` pictures, in the L1 metric."""
    rng = np.random.default_rng(seed)
    tail, head, _ = grid(size)
    before, after = (rng.multinomial(128 * size * size, _picture(rng, size)) for _ in range(2))
    return Instance("image", tail, head, np.ones(len(tail), np.int64), None, before - after)


def transport(seed: int = 0, size: int = 1_000) -> Instance:
    """Uneven masses on two clouds of ``size`` points, at squared distances."""
    rng = np.random.default_rng(seed)
    distances = _squared_distances(rng, size)
    have = rng.integers(1, 1_001, size)
    need = split(rng.random(size), int(have.sum()))
    return bipartite("transport", distances, have, need)


def assignment(seed: int = 0, size: int = 1_000) -> Instance:
    """Unit masses on two clouds of ``size`` points, at squared distances."""
    ones = np.ones(size, np.int64)
    distances = _squared_distances(np.random.default_rng(seed), size)
    return bipartite("assignment", distances, ones, ones)


def tracking(seed: int = 0, size: int = 20_000) -> Instance:
    """Multi-object tracking of ``size`` detections, as a circulation through hub 0.

    Detection i is the edge from node 2i + 1 to 2i + 2. Costs are log-odds in units of 1e-7.
    Like the public MOT graph, it has 50 detections a frame, a cost of 5 to open or close a track,
    about -3 for a detection, and links of about -3.5 to the nearest in each of the next two frames.
    """
    rng = np.random.default_rng(seed)
    crowd = max(2, min(50, size // 4))
    frames = -(-size // crowd)
    places = _walkers(rng, frames + 2, crowd)
    earlier = np.repeat(np.arange(size), 2)
    frame = earlier // crowd + np.tile([1, 2], size)
    gaps = np.linalg.norm(places[frame] - places.reshape(-1, 1, 2)[earlier], axis=-1)
    later = frame * crowd + gaps.argmin(axis=1)
    link = -4.2 + 50 * gaps.min(axis=1) + rng.normal(0, 0.3, len(later))
    kept = (later < size) & (gaps.min(axis=1) < 0.06)

    entry = 2 * np.arange(size) + 1
    hub = np.zeros(size, np.int64)
    toll = np.full(size, 5.0)
    detection = -3 + 3 * rng.random(size) ** 60
    tail = np.append(np.column_stack([hub, entry, entry + 1]), 2 * earlier[kept] + 2)
    head = np.append(np.column_stack([entry, entry + 1, hub]), 2 * later[kept] + 1)
    odds = np.append(np.column_stack([toll, detection, toll]), link[kept])
    cost = np.rint(1e7 * odds).astype(np.int64)
    supply = np.zeros(2 * size + 1, np.int64)
    return Instance("tracking", tail, head, cost, np.ones(len(tail), np.int64), supply)


def netgen(
    name: str, rng: np.random.Generator, nodes: int, degree: int, mean_supply: int = 1_000
) -> Instance:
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
    return Instance(name, tail[listed], head[listed], cost[listed], capacity[listed], supply)


def split(weights: Floats, total: int) -> Integers:
    """Positive integers that add up to ``total``, about in proportion to ``weights``."""
    spare = total - len(weights)
    marks = np.rint(np.cumsum(weights) / weights.sum() * spare).astype(np.int64)
    return 1 + np.diff(marks, prepend=0)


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


def _picture(rng: np.random.Generator, side: int) -> Floats:
    """Normalised brightness whose spectrum falls as 1/frequency, as a photograph's does."""
    frequency = np.hypot(np.fft.fftfreq(side)[:, None], np.fft.rfftfreq(side))
    frequency[0, 0] = np.inf
    noise = np.fft.rfft2(rng.normal(size=(side, side)))
    field = np.fft.irfft2(noise / frequency, (side, side)).ravel()
    field -= field.min()
    return field / field.sum()


def _squared_distances(rng: np.random.Generator, size: int) -> Floats:
    """Between two clouds of points drawn uniformly from the unit square."""
    left, right = rng.random((2, size, 2))
    return ((left[:, None] - right[None]) ** 2).sum(axis=-1)


def bipartite(name: str, distances: Floats, have: Integers, need: Integers) -> Instance:
    rows, columns = distances.shape
    tail = np.repeat(np.arange(rows), columns)
    head = np.tile(np.arange(rows, rows + columns), rows)
    cost = np.rint(1e6 * distances.ravel()).astype(np.int64)
    return Instance(name, tail, head, cost, None, np.append(have, -need))


def _walkers(rng: np.random.Generator, frames: int, crowd: int) -> Floats:
    """Where a crowd is seen in each frame, in no set order. One who leaves is replaced."""
    person = np.cumsum(rng.random((crowd, frames)) < 1 / 80).reshape(crowd, frames).T
    person = person + np.arange(crowd)
    origin = rng.random((person.max() + 1, 2))
    velocity = rng.normal(0, 0.004, origin.shape)
    places = (origin[person] + velocity[person] * np.arange(frames)[:, None, None]) % 1
    places += rng.normal(0, 0.005, places.shape)
    shuffle = np.argsort(rng.random((frames, crowd)), axis=1)
    return np.take_along_axis(places, shuffle[..., None], axis=1)
