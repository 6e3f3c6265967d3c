"""Every large network that we generate. A generator takes a seed and a size, and is feasible."""

from collections.abc import Callable

from benchmarks import families
from benchmarks.families import Instance
from benchmarks.shapes import allocation, awkward, chains, grids, scattered, schedules

Generator = Callable[..., Instance]

_QUICK_SIZES: dict[Generator, int] = {
    families.sparse: 1_024,
    families.dense: 256,
    families.road: 30,
    families.image: 20,
    families.transport: 100,
    families.assignment: 100,
    families.tracking: 1_000,
    scattered.trickle: 1_024,
    scattered.market: 1_024,
    grids.depots: 30,
    grids.streets: 30,
    grids.phase: 30,
    grids.uneven_phase: 30,
    grids.blobs: 20,
    grids.torus: 1_024,
    grids.cube: 1_000,
    allocation.centres: 500,
    allocation.reviewers: 300,
    allocation.clusters: 100,
    allocation.lottery: 100,
    schedules.tracks: 20,
    schedules.lots: 100,
    schedules.fleet: 20,
    awkward.layers: 30,
    awkward.matching: 500,
    awkward.products: 30,
    awkward.charges: 30,
}

SHAPES = {make.__name__: (make, size) for make, size in _QUICK_SIZES.items()}
"""Each generator by its name, with the size for a smoke test."""

CHAINS: dict[str, Generator] = {
    make.__name__: make
    for make in (chains.path, chains.line, chains.ring, chains.ladder, chains.stock)
}
"""Long, thin networks with a balance at every node. Their size is their number of nodes."""

UNFOLDING: dict[str, Generator] = {
    make.__name__: make for make in (chains.strip, chains.places, chains.parts)
}
"""Likewise, but not series-parallel."""
