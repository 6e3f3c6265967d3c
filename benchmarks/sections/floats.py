"""What exactness costs on numbers that do not fit machine words once scaled."""

from collections.abc import Iterator
from functools import partial
from math import isclose

import numpy as np

import mincostflow as mcf
from benchmarks import wide
from benchmarks.families import Floats
from benchmarks.figures import Figure, compare
from benchmarks.measure import Disagreement
from benchmarks.peers.race import load
from benchmarks.settings import Settings
from benchmarks.timing import fastest


def wide_floats(settings: Settings) -> Iterator[Figure]:
    """Float masses through transport against POT, and float costs through solve against scipy"""
    if not settings.wants("transport"):
        return
    load("POT")
    from scipy.optimize import linear_sum_assignment

    from benchmarks.peers.pot import emd

    size, repeats = 100 if settings.quick else 1_000, settings.repeats
    for name, masses in wide.MASSES.items():
        problem = masses(np.random.default_rng(settings.seed), size)
        mcf.transport(*problem, backend="compiled")
        (ours, seconds), ((plan, _), theirs) = fastest(
            repeats, partial(_transported, *problem), partial(emd, *problem)
        )
        _confirm(name, ours.solution, float((plan * problem[2]).sum()))
        yield compare(name, seconds, "POT", theirs)
    for name, costs in wide.COSTS.items():
        cost = costs(np.random.default_rng(settings.seed), size)
        tail, head = np.divmod(np.arange(cost.size), size)
        supply = np.repeat([1, -1], size)
        network = mcf.Network.from_arrays(tail, head + size, cost.ravel(), supply=supply)
        mcf.solve(network, backend="compiled")
        (ours, seconds), (pairs, theirs) = fastest(
            repeats, partial(mcf.solve, network), partial(linear_sum_assignment, cost)
        )
        _confirm(name, ours, float(cost[pairs].sum()))
        yield compare(name, seconds, "scipy", theirs)


def _transported(have: Floats, need: Floats, cost: Floats) -> mcf.Transport:
    result = mcf.transport(have, need, cost)
    _ = result.plan, result.cost
    return result


def _confirm(name: str, solution: mcf.Solution, theirs: float) -> None:
    mcf.verify(solution.network, solution)
    if not isclose(solution.cost, theirs, rel_tol=1e-9):
        raise Disagreement(f"{name}: the optima differ: ours is {solution.cost}, theirs {theirs}")
