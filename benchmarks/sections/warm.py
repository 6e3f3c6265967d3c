"""Solving again after a small change."""

from collections.abc import Iterator

import numpy as np

import mincostflow as mcf
from benchmarks import cases
from benchmarks.figures import Figure, compare
from benchmarks.measure import require_agreement, time_solve
from benchmarks.settings import Settings

TARGET = 0.25


def warm_start(settings: Settings) -> Iterator[Figure]:
    """solve(net, start=previous) against a cold solve, after 1% of the costs are drawn anew"""
    if not settings.wants("sparse"):
        return
    before = settings.generate("sparse")
    previous = mcf.solve(cases.to_network(before))

    rng = np.random.default_rng([settings.seed, 1])
    cost = before.cost.copy()
    changed = rng.choice(len(cost), len(cost) // 100, replace=False)
    cost[changed] = rng.integers(1, 10_001, len(changed))
    after = cases.generated(before._replace(cost=cost))

    cold = time_solve(after, settings.repeats)
    warm = time_solve(after, settings.repeats, start=previous)
    optima = {"cold": cold.solution.exact_cost, "warm": warm.solution.exact_cost}
    require_agreement("sparse, warm", optima)
    note = str(warm.solution.stats["algorithm"])
    yield compare("sparse, warm", warm.seconds, "our cold solve", cold.seconds, TARGET, note=note)
