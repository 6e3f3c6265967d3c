"""The way of a balanced network: straight to an algorithm, or by rounding and repair."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mincostflow._engine.choice import (
    SMALL,
    choose_algorithms,
    choose_backend,
)
from mincostflow._engine.contest import compete
from mincostflow._engine.job import Job
from mincostflow._engine.steps import Watch
from mincostflow._registry import get_algorithm, get_backend
from mincostflow.adt import Backend
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.interface import OutOfRange
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Hints, Result, Status
from mincostflow.core.numbers.column import Column
from mincostflow.core.problem import Size
from mincostflow.core.reductions.integral import Integral, Scaling, Start
from mincostflow.core.reductions.repair import repair
from mincostflow.core.reductions.rounding import Rounding

_SPARE_BITS = 11
"""Rounded costs stay this far below what fits, for prices that drift during a run."""


_MANY_BOUNDS = 50_000
"""So many floats with long spellings are rounded, as spelling them would outweigh the repair."""


def solve_balanced(network: Instance, hints: Hints, job: Job) -> Result:
    """Amounts are exact where the algorithm can hold them. Costs decide the speed, so must fit."""
    backend = choose_backend(job)
    # An observer is shown the steps on the user's own numbers.
    if backend.largest is None or network.nodes + network.edges <= SMALL or job.observer:
        return _solve_scaled(Scaling.of(network), hints, backend, job)
    for bounds in (network.lower, network.capacity):
        if bounds.short is None and np.count_nonzero(bounds.values) > _MANY_BOUNDS:
            return _round_and_repair(network, hints, backend, job, amounts_too=True)
    is_short, free = network.cost.short is not None, Column.zeros(network.edges)
    scaling = Scaling.of(network if is_short else replace(network, cost=free))
    size, algorithm = scaling.network.size, _cautious(job)
    holds_amounts = fits_wide(size._replace(cost=2), algorithm, backend)
    if holds_amounts and is_short and fits(size._replace(amount=2), algorithm, backend):
        return _solve_scaled(scaling, hints, backend, job)
    return _round_and_repair(network, hints, backend, job, amounts_too=not holds_amounts)


def _solve_scaled(scaling: Scaling, hints: Hints, backend: Backend, job: Job) -> Result:
    if job.observer and job.network:
        job.watch = Watch(job.observer, job.network, scaling)
    return scaling.outwards(solve_integral(scaling.network, scaling.inwards(*hints), backend, job))


def solve_aside(network: Instance, job: Job) -> Result:
    return solve_balanced(network, (None, None), job.aside(get_algorithm("network-simplex")))


def fits(size: Size, algorithm: Algorithm, backend: Backend) -> bool:
    return backend.largest is None or algorithm.largest(size) <= backend.largest


def fits_wide(size: Size, algorithm: Algorithm, backend: Backend) -> bool:
    """Whether the numbers fit, with wide words for those that the algorithm can hold in them."""
    if fits(size, algorithm, backend):
        return True
    others = size._replace(**dict.fromkeys(algorithm.wide, 2))
    widest = getattr(backend, "widest", None) or 0
    return algorithm.largest(size) <= widest and fits(others, algorithm, backend)


def _cautious(job: Job) -> Algorithm:
    """The algorithm asked for, or else the one that needs the fewest spare bits."""
    return job.algorithm or get_algorithm("network-simplex")


def solve_integral(network: Integral, start: Start, backend: Backend, job: Job) -> Result:
    """Solve on ``backend`` if its words are wide enough, and else in big integers."""
    algorithms = [job.algorithm] if job.algorithm else []
    if not algorithms:
        algorithms, job.notes["reason"] = choose_algorithms(network, start, backend, job)
    usable = [algorithm for algorithm in algorithms if fits_wide(network.size, algorithm, backend)]
    with suppress(OutOfRange):
        if usable:
            return compete(network, start, usable, backend, job)
    if not job.algorithm and fits_wide(network.size, _cautious(job), backend):
        job.notes["reason"] = "of the algorithms, it needs the fewest bits beyond the numbers"
        return compete(network, start, [_cautious(job)], backend, job)
    job.notes["reason"] = f"the numbers outgrow the words of {backend.name}, so dict took over"
    return compete(network, start, [_cautious(job)], get_backend("dict"), job)


def _round_and_repair(
    network: Instance, hints: Hints, backend: Backend, job: Job, amounts_too: bool
) -> Result:
    """Solve a rounded network in machine words, and mend the result in wide ones."""

    def most_bits(kind: str) -> int:
        least = Size(network.nodes, network.edges, 2, 2)
        sizes = ((bits, least._replace(**{kind: 2**bits})) for bits in range(61, 0, -1))
        return next(bits for bits, size in sizes if fits(size, _cautious(job), backend))

    bits = most_bits("cost") - _SPARE_BITS, most_bits("amount") - 3 if amounts_too else None
    for clip in (True, False):
        rounding = Rounding(network, *bits, clip)
        rough = solve_integral(rounding.network, rounding.inwards(*hints), backend, job)
        if not rounding.is_misled(rough):
            break
    if rough.status == Status.STOPPED:
        return Result(Status.STOPPED)
    mender = replace(job, algorithm=get_algorithm("network-simplex"), notes={}, counts=Counter())
    if not getattr(backend, "widest", None):
        mender.backend = None

    def solve_exactly(part: Instance, hints: Hints) -> Result:
        job.counts["repairs"] += 1
        return _solve_scaled(Scaling.of(part), hints, choose_backend(mender), mender)

    result = repair(network, rounding.guess(rough), solve_exactly)
    job.counts["repair_pivots"] += mender.counts["pivots"]
    if mender.notes:
        job.notes["repair_backend"] = mender.notes["backend"]
    return result
