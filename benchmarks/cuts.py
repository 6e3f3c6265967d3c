"""Seeded generators of maximum-flow problems. The source and the sink are the last two nodes."""

from collections.abc import Callable
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.families import Floats, Integers, neighbours

Edges = tuple[Any, Any, Any]
"""Tails, heads and capacities. A single number stands for all."""


class Pipes(NamedTuple):
    tail: Integers
    head: Integers
    capacity: NDArray[Any]
    source: int
    sink: int


def segmentation(seed: int = 0, size: int = 400, dimensions: int = 2) -> Pipes:
    """A noisy picture. Pixels lean to either terminal, and cling to neighbours of their shade."""
    pipes = _picture(seed, (size,) * dimensions, contrast=3)
    return pipes._replace(capacity=np.rint(100 * pipes.capacity).astype(np.int64))


def smoothing(seed: int = 0, size: int = 400) -> Pipes:
    """A segmentation in which neighbours count for much more, so that flow goes far."""
    pipes = segmentation(seed, size)
    pipes.capacity[np.maximum(pipes.tail, pipes.head) < pipes.source] *= 5
    return pipes


def volume(seed: int = 0, size: int = 50) -> Pipes:
    """The segmentation of a cube."""
    return segmentation(seed, size, dimensions=3)


def gaussian(seed: int = 0, size: int = 400) -> Pipes:
    """A segmentation whose floats exp(−d²) reach down to about 1e-30."""
    return _picture(seed, (size, size), contrast=7)


def steep_gaussian(seed: int = 0, size: int = 400) -> Pipes:
    """Likewise, down to about 1e-220."""
    return _picture(seed, (size, size), contrast=19)


def scribbles(seed: int = 0, size: int = 400) -> Pipes:
    """Floats exp(−d²) between neighbours, and only a few pixels tied firmly to each terminal."""
    rng = np.random.default_rng(seed)
    inside, shade = blobs(rng, (size, size))
    tail, head = neighbours((size, size))
    marked, nodes = rng.random(size**2) < 1 / size, size**2
    return joined(
        nodes,
        (tail, head, np.exp(-((7 * (shade[tail] - shade[head])) ** 2))),
        (nodes, np.flatnonzero(marked & inside), 1e9),
        (np.flatnonzero(marked & ~inside), nodes + 1, 1e9),
    )


def frames(seed: int = 0, size: int = 32, count: int | None = None) -> Pipes:
    """GENRMF: roomy square grids, each joined to the next by narrow edges in a random order."""
    rng, area, count = np.random.default_rng(seed), size**2, count or 2 * size
    tail, head = neighbours((size, size))
    corner, nodes, roomy = area * np.arange(count)[:, None], area * count, 10_000 * area
    onward = rng.permuted(corner[1:] + np.arange(area), axis=1).ravel()
    return joined(
        nodes,
        ((corner + tail).ravel(), (corner + head).ravel(), roomy),
        (np.arange(nodes - area), onward, rng.integers(1, 10_001, nodes - area)),
        ([nodes, nodes - 1], [0, nodes + 1], 2 * roomy),
    )


def long_frames(seed: int = 0, size: int = 20) -> Pipes:
    return frames(seed, size, size**2)


def wide_frames(seed: int = 0, size: int = 80) -> Pipes:
    return frames(seed, size, 8)


def matching(seed: int = 0, size: int = 100_000) -> Pipes:
    """Each of ``size`` nodes knows four of as many others."""
    rng, left = np.random.default_rng(seed), np.arange(size)
    return joined(
        2 * size,
        (2 * size, left, 1),
        (left.repeat(4), size + rng.integers(size, size=4 * size), 1),
        (size + left, 2 * size + 1, 1),
    )


def scattered(seed: int = 0, size: int = 100_000) -> Pipes:
    """Six random edges a node. One node in a hundred adjoins each terminal."""
    rng = np.random.default_rng(seed)
    tail, head = rng.integers(size, size=(2, 6 * size))
    first, last = rng.integers(size, size=(2, size // 100 + 1))
    inner = (tail, head, rng.integers(1, 1_001, len(tail)))
    return joined(size, inner, (size, first, 10_000), (last, size + 1, 10_000))


def levels(seed: int = 0, size: int = 64, count: int | None = None) -> Pipes:
    """Levels of ``size`` nodes, each with edges to three random nodes of the next level."""
    rng, nodes = np.random.default_rng(seed), size * (count or 32 * size)
    tail = np.arange(nodes - size).repeat(3)
    head = (tail // size + 1) * size + rng.integers(size, size=len(tail))
    return joined(
        nodes,
        (nodes, np.arange(size), 30_000),
        (tail, head, rng.integers(1, 10_001, len(tail))),
        (np.arange(nodes - size, nodes), nodes + 1, 30_000),
    )


def wide_levels(seed: int = 0, size: int = 2_048) -> Pipes:
    return levels(seed, size, 64)


def path(seed: int = 0, size: int = 500_000) -> Pipes:
    stops = np.r_[size, :size, size + 1]
    capacity = np.random.default_rng(seed).integers(1_000, 1_000_000, size + 1)
    return joined(size, (stops[:-1], stops[1:], capacity))


def acyclic(seed: int = 0, size: int = 1_000) -> Pipes:
    """An edge from every node to every later one."""
    stops = np.r_[size, :size, size + 1]
    tail, head = stops[np.array(np.triu_indices(size + 2, 1))]
    return joined(size, (tail, head, np.random.default_rng(seed).integers(1, 10_001, len(tail))))


def _picture(seed: int, shape: tuple[int, ...], contrast: float) -> Pipes:
    _, shade = blobs(np.random.default_rng(seed), shape)
    (tail, head), nodes = neighbours(shape), prod(shape)
    return joined(
        nodes,
        (tail, head, np.exp(-((contrast * (shade[tail] - shade[head])) ** 2))),
        (nodes, np.arange(nodes), 0.2 * np.exp(-((shade - 0.75) ** 2))),
        (np.arange(nodes), nodes + 1, 0.2 * np.exp(-((shade - 0.25) ** 2))),
    )


def blobs(rng: np.random.Generator, shape: tuple[int, ...]) -> tuple[NDArray[np.bool_], Floats]:
    """Which cells belong to some smooth shapes, and shades that tell so through noise."""
    places = np.indices(shape).reshape(len(shape), -1).T / shape
    waves = np.sin(places @ rng.normal(0, 12, (len(shape), 6)) + rng.uniform(0, 7, 6))
    inside = waves.sum(axis=1) > 0
    return inside, rng.normal(np.where(inside, 0.75, 0.25), 0.15)


def joined(inner_nodes: int, *groups: Edges) -> Pipes:
    columns = zip(*(np.broadcast_arrays(*group) for group in groups), strict=True)
    tail, head, capacity = map(np.concatenate, columns)
    return Pipes(tail, head, capacity, inner_nodes, inner_nodes + 1)


SHAPES: dict[str, tuple[Callable[..., Pipes], int]] = {
    "segmentation": (segmentation, 12),
    "smoothing": (smoothing, 12),
    "volume": (volume, 5),
    "frames": (frames, 4),
    "long_frames": (long_frames, 3),
    "wide_frames": (wide_frames, 5),
    "matching": (matching, 100),
    "scattered": (scattered, 200),
    "levels": (levels, 3),
    "wide_levels": (wide_levels, 4),
    "path": (path, 300),
    "acyclic": (acyclic, 20),
    "gaussian": (gaussian, 12),
    "steep_gaussian": (steep_gaussian, 12),
    "scribbles": (scribbles, 16),
}
"""Each generator, and a small size for it."""
