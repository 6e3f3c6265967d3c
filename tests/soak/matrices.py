"""Matrices whose rounding hides the optimum, and their answers checked against the network's."""

from collections import Counter
from functools import partial

import numpy as np
import scipy.sparse

import mincostflow as mcf
from tests import engine


def _near_ties(random, shape):
    return random.integers(0, 3, shape) / 3 * (1 + random.integers(-2, 3, shape) * 2.0**-52)


def _on_a_line(random, shape):
    return abs(random.random(shape[0])[:, None] - random.random(shape[1]))


def _sums(random, shape):
    return random.random(shape[0])[:, None] + random.random(shape[1])


def _mostly(value):
    return lambda random, shape: np.where(random.random(shape) < 0.6, value, random.random(shape))


COSTS = {
    "uniform": lambda random, shape: random.normal(size=shape),
    "integers": lambda random, shape: random.integers(-3, 4, shape),
    "long integers": lambda random, shape: random.integers(-3, 4, shape) << random.integers(40, 61),
    "big-M": lambda random, shape: random.choice([0, 1, 5, 10**18], shape),
    "decimals": lambda random, shape: random.integers(0, 9, shape) / 10,
    "near ties": _near_ties,
    "on a line": _on_a_line,
    "sums": _sums,
    "float32 sums": lambda random, shape: _sums(random, shape).astype(np.float32),
    "float32 on a line": lambda random, shape: _on_a_line(random, shape).astype(np.float32) * 1e-41,
    "mostly one": _mostly(1.0),
    "mostly 1e300": _mostly(1e300),
    "mostly forbidden": _mostly(np.inf),
    "two tiers": lambda random, shape: random.choice([0.1, 1 / 3, 1e9, 1e300, np.inf], shape),
    "any magnitude": lambda random, shape: -np.exp(-745 * random.random(shape)),
}


def masses(random, count):
    kind = random.integers(5)
    if kind < 2:
        return random.integers(0, 4, count) << 61 * int(kind)
    weights = [np.ones(count), random.random(count), np.exp(-300 * random.random(count))][kind - 2]
    return weights / weights.sum()


def _some_entries(random, cost):
    """In compressed rows, each in any order. A few matrices have an entry twice."""
    share, repeats = random.choice([0.2, 0.5, 0.9]), random.random() < 0.1
    columns = [random.choice(len(row), random.binomial(len(row), share), repeats) for row in cost]
    values = np.concatenate([row[own] for row, own in zip(cost, columns, strict=True)])
    first = np.cumsum([0, *map(len, columns)])
    return scipy.sparse.csr_array((values, np.concatenate(columns), first), cost.shape)


def check_matrix(seed, backend, largest=7):
    """The way of a matrix has the cost of the way of a network, and a certificate."""
    random = np.random.default_rng(seed)
    shape = tuple(random.integers(1, largest + 1, 2))
    shape = (shape[0], shape[0]) if random.random() < 0.4 else shape
    cost = list(COSTS.values())[seed % len(COSTS)](random, shape)
    maximize = bool(random.integers(2))
    given, options = [-cost if maximize else cost], {"maximize": maximize}
    if seed // len(COSTS) % 2:
        given = [*(masses(random, count) for count in shape), *given]
        options["balance"] = random.choice(["exact", "surplus", "shortage", "partial", "partial"])
    call = mcf.transport if len(given) == 3 else mcf.assignment
    if is_sparse := call is mcf.assignment and random.random() < 0.5:
        given = [_some_entries(random, given[0])]
        limit = {"cost_limit": cost.flat[0]} if np.isfinite(cost.flat[0]) else {}
        options |= random.choice([{}, {"balance": "partial"}, limit])
    if random.random() < 0.5:
        call = partial(getattr(engine, call.__name__), tuning=engine.AS_IF_LARGE)
    ours = call(*given, backend=backend, **options)
    theirs = call(*given, algorithm="ssp", backend="dict", **options)
    assert ours.status == theirs.status, seed
    if ours.status == "optimal" and is_sparse:
        assert ours.solution.exact_cost == theirs.solution.exact_cost, seed
    elif ours.status == "optimal":
        cost, plan = ours.exact_cost, ours.plan
        assert cost == (-1 if maximize else 1) * ours.solution.exact_cost, seed
        assert np.array_equal(plan, type(ours)(ours.solution, shape, maximize, False).plan), seed
        if ours.solution.adjustment == theirs.solution.adjustment:
            assert (cost, type(ours.cost)) == (theirs.exact_cost, type(theirs.cost)), seed
    mcf.verify(ours.solution.network, ours.solution)
    return ours


def trial(seed, backends):
    """One matrix on each backend. A few are large enough for sweeps and for vector code."""
    seen = Counter()
    for backend in backends if seed % 97 else backends[-2:]:
        stats = check_matrix(seed, backend, largest=7 if seed % 97 else 70).solution.stats
        seen.update(["solves", "solves", "matrices", stats["backend"], stats["algorithm"]])
        seen.update(repaired=int("repairs" in stats))
    return seen
