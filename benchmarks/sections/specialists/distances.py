"""Transport between samples, and between pictures."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import mincostflow as mcf
from benchmarks import families
from benchmarks.families import Instance
from benchmarks.figures import Figure, compare
from benchmarks.measure import Disagreement
from benchmarks.peers.race import race
from benchmarks.sections.calls import peer_module
from benchmarks.sections.specialists.duel import against, sizes
from benchmarks.settings import Settings
from benchmarks.timing import fastest
from mincostflow._generators import grid, split

Dice = np.random.Generator


def samples(settings: Settings) -> Iterator[Figure]:
    """Points on a line, in many dimensions and with ties, from the coordinates to the cost"""
    if not settings.wants("transport"):
        return
    dice, ot = np.random.default_rng(settings.seed), peer_module("ot")
    pivots = peer_module("benchmarks.peers.pot").PIVOTS
    for count in sizes(settings, 300, 10_000, 100_000):
        x, y = dice.normal(0, 1, count), dice.normal(1, 2, count)
        whole, even = (np.rint(1e6 * x), np.rint(1e6 * y)), np.full((2, count), 1 / count)
        for name, masses, points, metric in (
            ("squared", even, (x, y), "sqeuclidean"),
            ("uneven", _masses(dice, count), (x, y), "sqeuclidean"),
            ("whole cityblock", even, whole, "cityblock"),
        ):
            ours = partial(_transported, *masses, *points, metric)
            theirs = partial(ot.emd2_1d, *points, *masses, metric)
            yield against(f"line of {count:,}, {name}", ours, "POT", theirs, settings)

    def by_pot(have: Any, need: Any, x: Any, y: Any, metric: str) -> float:
        return float(ot.emd2(have, need, ot.dist(x, y, metric), numItermax=pivots))

    for count, axes, metric in (
        (300, 64, "sqeuclidean"),
        (1_000, 64, "sqeuclidean"),
        (1_000, 768, "cosine"),
        (3_000, 256, "euclidean"),
        (1_000, 1, "cityblock"),
    ):
        count = 60 if settings.quick else count
        problem = *_masses(dice, count), *dice.normal(size=(2, count, axes)), metric
        ours, theirs = partial(_transported, *problem), partial(by_pot, *problem)
        yield against(f"{count:,} in {axes}-D, {metric}", ours, "POT", theirs, settings)


def _masses(dice: Dice, count: int) -> Any:
    masses = dice.random((2, count))
    return masses / masses.sum(axis=1, keepdims=True)


def _transported(have: Any, need: Any, x: Any, y: Any, metric: str, **options: Any) -> Any:
    return mcf.transport(have, need, mcf.Distances(x, y, metric), **options).cost


def images(settings: Settings) -> Iterator[Figure]:
    """Transport between two pictures; the squares have no peer here, and stand against cityblock"""
    dice = np.random.default_rng(settings.seed)
    for side in sizes(settings, 16, 128, 256) if settings.wants("image") else ():
        have, need = (split(families.picture(dice, side), 100 * side**2) for _ in range(2))
        cells = mcf.Distances.on_grid((side, side)).x
        blocks, squares = (
            partial(_transported, have, need, cells, cells, it)
            for it in ("cityblock", "sqeuclidean")
        )
        tail, head, _ = grid(side)
        streets = Instance("grid", tail, head, np.ones_like(tail), None, have - need)
        peer = "LEMON network-simplex"
        theirs = race(streets, settings.repeats, [peer])[peer]
        blocks(backend="compiled")
        (cost, ours), (_, squared) = fastest(settings.repeats, blocks, squares)
        if cost != theirs.cost:
            raise Disagreement(f"pictures: the optima differ: {cost} and LEMON's {theirs.cost}")
        yield compare(f"{side} × {side}, cityblock", ours, peer, theirs.seconds)
        yield compare(f"{side} × {side}, squared", squared, "our cityblock", ours)
