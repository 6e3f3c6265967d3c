"""Points with ties and repeats, and their answers checked against those of their matrix."""

from collections import Counter

import numpy as np

import mincostflow as mcf
from mincostflow._engine.tuning import Tuning
from mincostflow.core.model.distances import METRICS
from tests import engine
from tests.soak.matrices import masses

PLACES = [
    lambda random, shape: random.integers(-3, 4, shape),
    lambda random, shape: random.integers(0, 4, shape) / 3,
    lambda random, shape: random.normal(size=shape),
    lambda random, shape: (
        1e9 + random.random(shape) * 10.0 ** random.integers(-8, 1, (shape[0], 1))
    ),
    lambda random, shape: random.normal(size=shape) * 10.0 ** random.integers(-200, 140),
    lambda random, shape: random.integers(-3, 4, shape) << random.integers(20, 61),
    lambda random, shape: random.random(shape).astype(np.float32),
    lambda random, shape: random.integers(0, 3, shape) * 5.0,
    lambda random, shape: random.random(shape) + 1e9 * (random.random((shape[0], 1)) < 0.1),
    lambda random, shape: random.integers(3) + random.integers(0, 9, shape) * 2.0**-51,
    lambda random, shape: random.integers(3) + random.integers(0, 9, shape) * 1e-8,
]

TUNINGS = [Tuning(), Tuning(one_run=False), engine.AS_IF_MANY_POINTS, engine.AS_IF_MANY_POINTS]
"""The ways of tens, hundreds and thousands of points."""


def _on_earth(random, count):
    if random.random() < 0.5:
        return random.integers(-2, 3, (count, 2)) * [45, 90]
    return [48, 2] + random.normal(size=(count, 2)) * 10.0 ** random.integers(-9, 2) / 2


def draw(random, metric, shape):
    place, axes = PLACES[random.integers(len(PLACES))], random.choice([1, 1, 2, 2, 3, 4, 11])
    x, y = (
        _on_earth(random, n) if metric == "haversine" else place(random, (n, axes)) for n in shape
    )
    if metric == "cosine":
        x[~x.any(axis=1), 0] = y[~y.any(axis=1), 0] = 1
    return mcf.Distances(x, y, metric)


def check_points(seed, backend, largest=12):
    random, metric = np.random.default_rng(seed), METRICS[seed % len(METRICS)]
    shape = random.integers(1, largest + 1, 2)
    shape = shape[[0, 0]] if random.random() < 0.4 else shape
    distances, amounts, call = draw(random, metric, shape), [], engine.assignment
    options = {"maximize": random.random() < 0.25}
    if random.random() < 0.6:
        amounts, call = [masses(random, count) for count in shape], engine.transport
        if random.random() < 0.4:
            amounts = [random.multinomial(30, [1 / count] * count) for count in shape]
        options["balance"] = random.choice(["exact", "surplus", "shortage", "partial", "partial"])
    tuning = TUNINGS[random.integers(len(TUNINGS))]
    ours = call(*amounts, distances, backend=backend, tuning=tuning, **options)
    theirs = call(*amounts, np.asarray(distances), backend="dict", tuning=Tuning(), **options)
    assert ours.status == theirs.status, seed
    mcf.verify(ours.solution.network, ours.solution)
    if ours.status == "optimal" and ours.solution.adjustment == theirs.solution.adjustment:
        assert ours.exact_cost == theirs.exact_cost, seed
    return ours


def trial(seed, backends):
    """One problem on each backend. A few are large enough to be coarsened."""
    seen = Counter()
    for backend in backends if seed % 31 else backends[-1:]:
        stats = check_points(seed, backend, largest=12 if seed % 31 else 70).solution.stats
        seen.update(["solves", "solves", "points", stats["backend"], stats["algorithm"]])
    return seen
