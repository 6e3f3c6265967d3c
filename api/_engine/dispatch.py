"""The way of a balanced network: straight to an algorithm, or by rounding and repair."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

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
from mincostflow.core.numbers.spelling import Exact
from mincostflow.core.problem import Size
from mincostflow.core.reductions.integral import Integral, Scaling, Start
from mincostflow.core.reductions.repair import repair
from mincostflow.core.reductions.rounding import Clipping, Rounding

_SPARE = 1024
"""Rounded costs stay this factor below what fits, for prices that drift during a run."""


_MOST_RUNS = 24
"""After this many runs in one solve, a repair goes on in big integers and rounds no more."""


def solve_balanced(network: Instance, hints: Hints, job: Job, may_round: bool = True) -> Result:
    backend = choose_backend(job)
    may_round &= backend.largest is not None and network.nodes + network.edges > SMALL
    # An observer is shown the steps on the user's own numbers.
    may_round &= job.observer is None
    columns = (network.cost, network.lower, network.capacity)
    if not may_round or all(column.short is not None for column in columns):
        scaling = Scaling.of(network)
        if not may_round or fits(scaling.network.size, _cautious(job), backend):
            if job.observer and job.network:
                job.watch = Watch(job.observer, job.network, scaling)
            start = scaling.inwards(*hints)
            return scaling.outwards(solve_integral(scaling.network, start, backend, job))
    return _round_and_repair(network, hints, backend, job)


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


def _round_and_repair(network: Instance, hints: Hints, backend: Backend, job: Job) -> Result:
    """Solve a rounded network natively, and mend the result exactly."""

    def has_room(size: Size) -> bool:
        return fits(size._replace(cost=size.cost * _SPARE), _cautious(job), backend)

    clip = Clipping()
    while True:
        rounding = Rounding(network, has_room, clip)
        rough = solve_integral(rounding.network, rounding.inwards(*hints), backend, job)
        if all(harmless := rounding.harmless(rough)):
            break
        clip = Clipping(clip.costs and harmless.costs, clip.bounds and harmless.bounds)
    if rough.status == Status.STOPPED:
        return Result(Status.STOPPED)
    mender = replace(job, algorithm=get_algorithm("network-simplex"), notes={}, counts=Counter())
    widest = _widest_cost(network)

    def solve_exactly(part: Instance, hints: Hints) -> Result:
        # The part's costs are reduced ones. While they keep shrinking, rounding gains more digits.
        job.counts["repairs"] += 1
        gains = 256 * _widest_cost(part) <= widest and len(job.meters) < _MOST_RUNS
        return solve_balanced(part, hints, mender, may_round=gains)

    result = repair(network, rounding.guess(rough), solve_exactly)
    job.counts["repair_pivots"] += mender.counts["pivots"] + mender.counts["repair_pivots"]
    if mender.notes:
        job.notes["repair_backend"] = mender.notes.get("repair_backend", mender.notes["backend"])
    return result


def _widest_cost(network: Instance) -> Exact:
    values = network.cost.values
    if not len(values):
        return 0
    least, most = network.cost[int(values.argmin())], network.cost[int(values.argmax())]
    return most if most > -least else -least
