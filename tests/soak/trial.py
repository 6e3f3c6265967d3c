"""One seed of the soak: a network solved in many ways, which must all prove the same answer."""

import random
from collections import Counter

import numpy as np

import mincostflow as mcf
from benchmarks.families import Instance
from benchmarks.peers import lemon
from mincostflow.core.model.network import instance_of
from mincostflow.impls.compiled import CompiledBackend
from tests.networks import ALGORITHMS, answer, steps
from tests.soak.networks import changed, draw

BOUNDS_CHECKED = CompiledBackend("bounds-checked", checked=True)
INTERPRETED = ["dict"] * 9 + ["persistent", "sorted", "redblack"]
NATIVE = ["compiled", BOUNDS_CHECKED]

_SECONDS_BEFORE_A_HANG = 120


def trial(seed, native=NATIVE, oracle=True):
    """Raise if anything is wrong. The result counts what was covered."""
    dice, seen = random.Random(seed), Counter()
    network, cost, amount = draw(dice)
    balance = dice.choice(["exact"] * 5 + ["surplus", "shortage", "partial"])
    start = None
    for _ in range(1 + (dice.random() < 0.4)):
        solutions = []
        for algorithm in ALGORITHMS:
            backends = [dice.choice(INTERPRETED), *dice.sample(native, min(1, len(native)))]
            if network.node_count > 100 and native:
                backends = native
            paths = dice.choice(["dijkstra"] * 5 + ["bellman-ford"])
            pair = [
                _verified(network, algorithm, backend, balance, start, paths, seen)
                for backend in backends
            ]
            assert steps(pair[0]) == steps(pair[-1]), f"{algorithm} took different steps"
            solutions += pair
        if start is not None:
            solutions.append(_verified(network, "auto", "dict", balance, None, "dijkstra", seen))
        answers = set(map(answer, solutions))
        assert len(answers) == 1, f"the answers differ: {answers}"
        if oracle and balance == "exact" and (theirs := _lemon(network)):
            assert answers == {theirs}, f"we say {answers}, and LEMON {theirs}"
            seen["compared with LEMON"] += 1
        start, network = dice.choice(solutions), changed(network, dice, cost, amount)
    return seen


def _verified(network, algorithm, backend, balance, start, paths, seen):
    options = {"balance": balance, "start": start, "paths": paths}
    solution = mcf.solve(network, algorithm, backend, time_limit=_SECONDS_BEFORE_A_HANG, **options)
    assert solution.status != "stopped", f"{algorithm} does not end"
    mcf.verify(network, solution)
    stats = solution.stats
    seen.update(["solves", str(solution.status), balance, stats["algorithm"], stats["backend"]])
    seen.update(warm=int(start is not None), repaired=int("repairs" in stats))
    seen.update(adjusted=int(bool(solution.adjustment)), swept=int("sweeps" in stats))
    return solution


def _lemon(network):
    """LEMON's status and cost, if the network is in integers that it can hold."""
    own = instance_of(network)
    columns = (own.cost, own.capacity, own.supply, own.lower)
    if any(column.values.dtype != np.int64 or column.denominator != 1 for column in columns):
        return None
    cost, capacity, supply, lower = (np.array(column.values) for column in columns)
    if (capacity < 0).any():
        return None
    capacity = np.where(own.bounded, capacity, -1)
    theirs = lemon.solve(Instance("soak", own.tail, own.head, cost, capacity, supply, lower))
    return None if theirs.status == "declined" else (theirs.status, theirs.cost)
