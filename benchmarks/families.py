"""Seeded generators of feasible networks, for seven common kinds of problem.

Each takes ``seed`` and ``size``. The defaults are the sizes of the published figures.
"""

from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mincostflow import _generators as generators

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
    """A ``size`` by ``size`` grid of two-way streets, with up to 18 depots."""
    return Instance("road", *generators.road(np.random.default_rng(seed), size))


def image(seed: int = 0, size: int = 200) -> Instance:
    """The earth mover's distance between two ``size`` by ``size`` pictures, in the L1 metric."""
    rng = np.random.default_rng(seed)
    tail, head, _ = generators.grid(size)
    before, after = (rng.multinomial(128 * size * size, picture(rng, size)) for _ in range(2))
    return Instance("image", tail, head, np.ones(len(tail), np.int64), None, before - after)


def transport(seed: int = 0, size: int = 1_000) -> Instance:
    """Uneven masses on two clouds of ``size`` points, at squared distances."""
    return Instance("transport", *generators.transport(np.random.default_rng(seed), size))


def assignment(seed: int = 0, size: int = 1_000) -> Instance:
    """Unit masses on two clouds of ``size`` points, at squared distances."""
    ones = np.ones(size, np.int64)
    distances = generators.squared_distances(np.random.default_rng(seed), size)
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


def netgen(name: str, *arguments: Any, **options: Any) -> Instance:
    return Instance(name, *generators.netgen(*arguments, **options))


def bipartite(name: str, distances: Floats, have: Integers, need: Integers) -> Instance:
    return Instance(name, *generators.bipartite(distances, have, need))


def neighbours(shape: tuple[int, ...]) -> tuple[Integers, Integers]:
    """The edges of a grid, both ways."""
    cells = np.arange(prod(shape)).reshape(shape)
    low, high = (
        np.concatenate([np.delete(cells, end, axis).ravel() for axis in range(len(shape))])
        for end in (-1, 0)
    )
    return np.append(low, high), np.append(high, low)


def picture(rng: np.random.Generator, side: int) -> Floats:
    """Normalised brightness whose spectrum falls as 1/frequency, as a photograph's does."""
    frequency = np.hypot(np.fft.fftfreq(side)[:, None], np.fft.rfftfreq(side))
    frequency[0, 0] = np.inf
    noise = np.fft.rfft2(rng.normal(size=(side, side)))
    field = np.fft.irfft2(noise / frequency, (side, side)).ravel()
    field -= field.min()
    return field / field.sum()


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
