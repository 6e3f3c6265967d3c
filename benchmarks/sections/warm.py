"""Solving again after a small change."""

from collections.abc import Iterator

import numpy as np

import mincostflow as mcf
from benchmarks import cases
from benchmarks.figures import Figure, compare
from benchmarks.measure import require_agreement, time_solve
from benchmarks.settings import Settings


def warm_start(settings: Settings) -> Iterator[Figure]:
    """solve(net, start=previous) against a cold solve, after 1% of the costs change"""
    if not settings.wants("sparse"):
        return
    before = settings.generate("sparse")
    previous = mcf.solve(cases.to_network(before))

    rng = np.random.default_rng([settings.seed, 1])
    changed = rng.choice(len(before.cost), len(before.cost) // 100, replace=False)
    changes = {
        "sparse, costs drawn anew": rng.integers(1, 10_001, len(changed)),
        "sparse, costs moved by up to 10%": np.rint(
            before.cost[changed] * rng.uniform(0.9, 1.1, len(changed))
        ),
    }
    for name, values in changes.items():
        cost = before.cost.copy()
        cost[changed] = values
        after = cases.generated(before._replace(cost=cost))
        cold = time_solve(after, settings.repeats)
        warm = time_solve(after, settings.repeats, start=previous)
        optima = {"cold": cold.solution.exact_cost, "warm": warm.solution.exact_cost}
        require_agreement(name, optima)
        note = f"{warm.solution.stats.get('pivots', 0):,} pivots"
        yield compare(name, warm.seconds, "our cold solve", cold.seconds, note=note)
