"""Networks on which no threshold of ``auto`` was fitted. They show if its choice carries over."""

import numpy as np

from benchmarks.families import UNBOUNDED, Instance, Integers
from mincostflow._generators import split


def attached(seed: int = 0, size: int = 30_000) -> Instance:
    """Each node joins three earlier ones both ways, and the earliest become hubs."""
    rng = np.random.default_rng(seed)
    near = np.arange(1, size).repeat(3)
    far = (near * rng.random(len(near)) ** 3).astype(np.int64)
    capacity = np.where(np.arange(len(near)) % 3, rng.integers(1, 60, len(near)), UNBOUNDED)
    cost = rng.integers(1, 1_000, len(near)) * np.where(capacity == UNBOUNDED, 4, 1)
    return _two_way("attached", near, far, cost, capacity, _balances(rng, size, size // 10))


def neighbours(seed: int = 0, size: int = 30_000) -> Instance:
    """Points in the plane, each joined to the next few along two slanted, winding orders."""
    rng = np.random.default_rng(seed)
    points, near, far = rng.random((size, 2)), [], []
    for across, along in (points.T, points.T[::-1]):
        band = (across * size**0.5 / 2).astype(int)
        order = np.lexsort((np.where(band % 2, along, -along), band))
        near += [order[:-1], order[:-2]]
        far += [order[1:], order[2:]]
    tail, head = np.concatenate(near), np.concatenate(far)
    cost = 1 + (1e5 * np.linalg.norm(points[tail] - points[head], axis=1)).astype(np.int64)
    capacity = np.where(
        np.arange(len(tail)) < size - 1, UNBOUNDED, rng.integers(20, 200, len(tail))
    )
    return _two_way("neighbours", tail, head, cost, capacity, _balances(rng, size, size // 50))


def echelons(seed: int = 0, size: int = 20_000) -> Instance:
    """Plants, depots, stores and ``size`` customers, each served by eight of the level above."""
    rng = np.random.default_rng(seed)
    counts = [size // 200 + 1, size // 40 + 1, size // 8, size]
    first, tails, heads = np.cumsum([0, *counts]), [], []
    for level in range(1, len(counts)):
        own, above = np.arange(counts[level]).repeat(8), counts[level - 1]
        offset = rng.integers(-9, 10, len(own))
        tails.append(first[level - 1] + (own * above // counts[level] + offset) % above)
        heads.append(first[level] + own)
    # Any plant can make for any other, at a price.
    plants = np.arange(counts[0])
    tail, head = np.concatenate([*tails, plants]), np.concatenate([*heads, np.roll(plants, 1)])
    capacity = np.where(np.arange(len(tail)) % 8, rng.integers(5, 400, len(tail)), UNBOUNDED)
    capacity[-len(plants) :] = UNBOUNDED
    supply, demand = np.zeros(first[-1], np.int64), rng.integers(1, 40, size)
    supply[plants], supply[-size:] = split(1 + rng.random(len(plants)), demand.sum()), -demand
    return Instance("echelons", tail, head, rng.integers(10, 500, len(tail)), capacity, supply)


def corridor(seed: int = 0, size: int = 24_000) -> Instance:
    """Nodes in a row, joined to random ones up to 400 ahead. One end supplies the other."""
    rng, reach = np.random.default_rng(seed), min(400, size // 8)
    near = np.arange(size - reach).repeat(4)
    ahead = np.where(np.arange(len(near)) % 4, rng.integers(1, reach, len(near)), reach)
    supply = np.zeros(size, np.int64)
    supply[:reach], supply[-reach:] = 25, -25
    cost, capacity = ahead + rng.integers(1, 300, len(near)), rng.integers(25, 90, len(near))
    return _two_way("corridor", near, near + ahead, cost, capacity, supply)


def _balances(rng: np.random.Generator, nodes: int, terminals: int) -> Integers:
    have, need = (split(rng.random(terminals), 100 * terminals) for _ in range(2))
    supply = np.zeros(nodes, np.int64)
    supply[rng.choice(nodes, 2 * terminals, replace=False)] = np.append(have, -need)
    return supply


def _two_way(
    name: str, near: Integers, far: Integers, cost: Integers, capacity: Integers, supply: Integers
) -> Instance:
    ends = np.append(near, far), np.append(far, near)
    return Instance(name, *ends, np.tile(cost, 2), np.tile(capacity, 2), supply)


HELD_OUT = {make.__name__: make for make in (attached, neighbours, echelons, corridor)}
