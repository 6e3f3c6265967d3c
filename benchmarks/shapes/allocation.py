"""Networks with two sides."""

import numpy as np

from benchmarks.families import Floats, Instance, bipartite
from mincostflow._generators import split


def centres(seed: int = 0, size: int = 20_000, count: int = 20) -> Instance:
    """``size`` clustered points go to centres that take equal shares, as in balanced k-means."""
    rng = np.random.default_rng(seed)
    points = _mixture(rng, size)
    distances = ((points[:, None] - points[:count]) ** 2).sum(axis=-1)
    return bipartite("centres", distances, np.ones(size, np.int64), split(np.ones(count), size))


def reviewers(seed: int = 0, size: int = 6_000) -> Instance:
    """Each of ``size`` papers needs three of its 60 bidders. Bids have five grades, so most tie.

    The last node takes the reviews, at most seven from each reviewer.
    """
    rng = np.random.default_rng(seed)
    people = size // 2
    paper = np.repeat(np.arange(size), 60)
    offset = rng.integers(1, 1 + people // 60, (size, 60)).cumsum(axis=1)
    bidder = (paper // 2 + offset.ravel()) % people
    appeal = rng.normal(size=size)[paper] + rng.normal(size=people)[bidder]
    grade = np.digitize(appeal + rng.normal(size=len(paper)), [-3, -2, -1, 0])
    return Instance(
        "reviewers",
        np.append(paper, size + np.arange(people)),
        np.append(size + bidder, np.full(people, size + people)),
        np.append(grade, np.zeros(people, np.int64)),
        np.repeat([1, 7], [len(paper), people]),
        np.repeat([3, 0, -3 * size], [size, people, 1]),
    )


def clusters(seed: int = 0, size: int = 1_200) -> Instance:
    """Transport between two different mixtures of Gaussians, at plain distances."""
    rng = np.random.default_rng(seed)
    distances = np.linalg.norm(_mixture(rng, size)[:, None] - _mixture(rng, size), axis=-1)
    have, need = (split(rng.random(size), 100 * size) for _ in range(2))
    return bipartite("clusters", distances, have, need)


def lottery(seed: int = 0, size: int = 1_500) -> Instance:
    """An assignment whose costs are drawn independently."""
    ones = np.ones(size, np.int64)
    return bipartite("lottery", np.random.default_rng(seed).random((size, size)), ones, ones)


def _mixture(rng: np.random.Generator, count: int) -> Floats:
    return rng.random((8, 2))[rng.integers(8, size=count)] + rng.normal(0, 0.08, (count, 2))
