"""The graph cuts of computer vision."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import mincostflow as mcf
from benchmarks import cuts, families
from benchmarks.families import neighbours
from benchmarks.figures import Figure
from benchmarks.sections.calls import peer_module
from benchmarks.sections.specialists.duel import against
from benchmarks.settings import Settings


def graph_cuts(settings: Settings) -> Iterator[Figure]:
    """Segmentations against PyMaxflow, from the arrays to the value"""
    if not settings.wants("segmentation"):
        return
    maxflow, dice = peer_module("maxflow"), np.random.default_rng(settings.seed)
    side, edge = (24, 8) if settings.quick else (512, 64)
    brightness = families.picture(dice, side)
    shades = {"picture": (brightness / brightness.max()).reshape(side, side)}
    shades["volume"] = np.where(cuts.blobs(dice, (edge,) * 3)[0], 0.7, 0.2).reshape((edge,) * 3)
    for name, clean in shades.items():
        shade, (tail, head) = dice.normal(clean, 0.2).ravel(), neighbours(clean.shape)
        near, far = tail[: len(tail) // 2], head[: len(head) // 2]
        ties = 0.1 + 0.4 * np.exp(-10 * (shade[near] - shade[far]) ** 2)
        floats = ties, (shade - 0.2) ** 2, (shade - 0.7) ** 2
        for kind, weights in (
            ("integers", [np.rint(100 * it).astype(int) for it in floats]),
            ("floats", floats),
        ):
            cells, count = np.arange(len(shade)), len(shade)
            groups = (
                (tail, head, np.tile(weights[0], 2)),
                (count, cells, weights[1]),
                (cells, count + 1, weights[2]),
            )
            ours = partial(_cut, cuts.joined(count, *groups))
            theirs = partial(_by_pymaxflow, maxflow, near, far, *weights)
            yield against(f"{name}, {kind}", ours, "PyMaxflow", theirs, settings)


def _cut(pipes: cuts.Pipes, **options: Any) -> Any:
    network = mcf.Network.from_arrays(pipes.tail, pipes.head, capacity=pipes.capacity)
    return mcf.max_flow(network, pipes.source, pipes.sink, **options).value


def _by_pymaxflow(maxflow: Any, near: Any, far: Any, ties: Any, given: Any, taken: Any) -> Any:
    graph = maxflow.Graph[float if ties.dtype.kind == "f" else int](len(given), len(near))
    cells = graph.add_nodes(len(given))
    graph.add_edges(near, far, ties, ties)
    graph.add_grid_tedges(cells, given, taken)
    return graph.maxflow()
