"""The sensitivity of an optimum."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import mincostflow as mcf
from benchmarks import cases, families
from benchmarks.figures import Figure, compare
from benchmarks.settings import Settings
from benchmarks.timing import fastest


def all_ranges(settings: Settings) -> Iterator[Figure]:
    """cost_range of every edge of about 10,000, against a cold solve for each of its two ends"""
    for name, size in (("sparse", 1_250), ("road", 50), ("assignment", 100)):
        if not settings.wants(name):
            continue
        instance = getattr(families, name)(settings.seed, 16 if settings.quick else size)
        floats = instance.cost * np.random.default_rng(settings.seed).random(len(instance.cost))
        for kind, cost in (("integers", instance.cost), ("floats", floats)):
            network = cases.to_network(instance._replace(cost=cost))
            solve = partial(mcf.solve, network, backend="compiled")
            [(solution, once)] = fastest(settings.repeats, solve)
            _ranges(solution)
            [(_, ours)] = fastest(settings.repeats, partial(_ranges, solution))
            again = 2 * network.edge_count * once
            yield compare(f"{name}, {kind}", ours, "our solves, estimated", again)


def _ranges(solution: mcf.Solution) -> object:
    fresh = solution.replace()
    return [fresh.cost_range(edge) for edge in range(len(fresh.flows))]
