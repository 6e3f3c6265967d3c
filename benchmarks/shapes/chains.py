"""Long, thin networks of ``size`` nodes, with a balance at every node."""

import numpy as np

from benchmarks.families import UNBOUNDED, Instance, Integers
from mincostflow._generators import split


def path(seed: int = 0, size: int = 20_000) -> Instance:
    """A pipeline: the first node supplies all the others."""
    rng = np.random.default_rng(seed)
    tail, demand = np.arange(size - 1), rng.integers(1, 10, size - 1)
    cost = rng.integers(1, 101, len(tail))
    return Instance("path", tail, tail + 1, cost, None, np.append(demand.sum(), -demand))


def line(seed: int = 0, size: int = 20_000) -> Instance:
    """A path with edges both ways: the earth mover's distance in one dimension."""
    return _both_ways("line", seed, size, np.arange(size - 1), np.arange(1, size))


def ring(seed: int = 0, size: int = 20_000) -> Instance:
    """A cycle with edges both ways."""
    return _both_ways("ring", seed, size, np.arange(size), np.arange(1, size + 1) % size)


def ladder(seed: int = 0, size: int = 20_000) -> Instance:
    """Two lines, with a rung at every node."""
    rail, rung = np.arange(size - 2), np.arange(0, size - 1, 2)
    return _both_ways("ladder", seed, size, np.append(rail, rung), np.append(rail + 2, rung + 1))


def stock(seed: int = 0, size: int = 20_000) -> Instance:
    """Lot sizing for one plant, the last node. Prices rise, so goods are stored for long."""
    rng = np.random.default_rng(seed)
    period, demand = np.arange(size - 1), rng.integers(1, 100, size - 1)
    tail = np.append(np.full(size - 1, size - 1), period[:-1])
    cost = np.append(3 * period + rng.integers(1_000, size=size - 1), rng.integers(1, 4, size - 2))
    capacity = np.append(rng.integers(100, 300, size - 1), np.full(size - 2, UNBOUNDED))
    supply = np.append(-demand, demand.sum())
    return Instance("stock", tail, np.append(period, period[1:]), cost, capacity, supply)


def _both_ways(name: str, seed: int, size: int, near: Integers, far: Integers) -> Instance:
    rng = np.random.default_rng(seed)
    before, after = (split(rng.random(size), 50 * size) for _ in range(2))
    cost = rng.integers(1, 101, 2 * len(near))
    return Instance(name, np.append(near, far), np.append(far, near), cost, None, before - after)


def strip(seed: int = 0, size: int = 20_000) -> Instance:
    """A grid three nodes wide, which does not fold."""
    cells = np.arange(size - size % 3).reshape(-1, 3)
    near, far = np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:])
    return _both_ways("strip", seed, cells.size, near, far)


def places(seed: int = 0, size: int = 20_000) -> Instance:
    """Four places that store and exchange goods over many periods. The last node is the plant."""
    rng, cells = np.random.default_rng(seed), np.arange(size - size % 4).reshape(-1, 4)
    here, there = np.indices((4, 4)).reshape(2, -1)
    tail, head, periods = cells[:-1, here].ravel(), cells[1:, there].ravel(), len(cells)
    cost = rng.integers(1, np.tile(np.where(here == there, 4, 30), periods - 1))
    demand = np.append([0] * 4, rng.integers(20, size=cells.size - 4))
    capacity = np.concatenate(
        [np.full(len(tail), UNBOUNDED), [1_000], rng.integers(50, 90, periods - 1)]
    )
    ends = np.append(tail, np.full(periods, cells.size)), np.append(head, cells[:, 0])
    cost = np.append(cost, rng.integers(10, 100, periods))
    return Instance("places", *ends, cost, capacity, np.append(-demand, demand.sum()))


def parts(seed: int = 0, size: int = 20_000) -> Instance:
    """Rings of 30 nodes with random chords, and no edge from one to another."""
    rng, count = np.random.default_rng(seed), size // 30
    (tail, head), capacity = (
        rng.integers(30, size=(2, count, 120)),
        rng.integers(1, 30, (count, 120)),
    )
    tail[:, :30], head[:, :30], capacity[:, :30] = range(30), np.roll(range(30), 1), UNBOUNDED
    first, supply = 30 * np.arange(count)[:, None], rng.integers(20, size=(count, 30))
    supply -= rng.permuted(supply, axis=1)
    ends, cost = ((tail + first).ravel(), (head + first).ravel()), rng.integers(1, 100, tail.size)
    return Instance("parts", *ends, cost, capacity.ravel(), supply.ravel())
