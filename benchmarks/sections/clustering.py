"""What changing one import gains a package that is built on OR-Tools."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.figures import Figure, compare
from benchmarks.measure import Disagreement
from benchmarks.peers.answer import Unavailable
from benchmarks.settings import Settings
from benchmarks.timing import fastest
from mincostflow.ortools import SimpleMinCostFlow

CLUSTERS = 20

# The least and the largest size of a cluster, as shares of the mean.
LIMITS = {"equal": (1, 1), "tight": (0.9, 1.1), "loose": (0.5, 2), "capped": (0, 1.2)}


def constrained_k_means(settings: Settings) -> Iterator[Figure]:
    """A whole fit of k-means-constrained, with our SimpleMinCostFlow against OR-Tools'"""
    if settings.inputs is not None:
        return
    try:
        from k_means_constrained import k_means_constrained_ as package
    except ImportError as error:
        raise Unavailable(f"{error}: pip install k-means-constrained") from error

    points = _blobs(settings.seed, 400 if settings.quick else 6000)
    solvers = SimpleMinCostFlow, package.SimpleMinCostFlow

    def fit(solver: type, least: int, most: int, **options: int) -> Any:
        model = package.KMeansConstrained(
            CLUSTERS, least, most, n_init=1, random_state=settings.seed, **options
        )
        with patch.object(package, "SimpleMinCostFlow", solver):
            return model.fit(points)

    for name, shares in LIMITS.items():
        least, most = (round(share * len(points) / CLUSTERS) for share in shares)
        # Ties among optimal flows can lead whole fits apart, so only the warm-ups must agree.
        first = [fit(solver, least, most, max_iter=1).inertia_ for solver in solvers]
        if not math.isclose(*first, rel_tol=0.01):
            raise Disagreement(f"{name}: the inertias after one round differ: {first}")
        (our_fit, ours), (their_fit, theirs) = fastest(
            settings.repeats, *(partial(fit, solver, least, most) for solver in solvers)
        )
        gap = our_fit.inertia_ / their_fit.inertia_ - 1
        note = f"inertia {gap:+.3%}, {our_fit.n_iter_} rounds against {their_fit.n_iter_}"
        yield compare(f"{name}, sizes {least} to {most}", ours, "OR-Tools", theirs, note=note)


def _blobs(seed: int, count: int) -> np.ndarray:
    """Overlapping clouds of uneven sizes, so that the limits bind."""
    rng = np.random.default_rng(seed)
    centres = rng.uniform(-10, 10, (CLUSTERS, 2))
    chosen = rng.choice(CLUSTERS, count, p=rng.dirichlet(np.full(CLUSTERS, 2)))
    return centres[chosen] + rng.normal(size=(count, 2))
