"""The way of a balanced network: straight to an algorithm, or by rounding and repair."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial

from mincostflow._engine import binding
from mincostflow._engine.choice import SMALL, choose_algorithms, choose_backend, head_start
from mincostflow._engine.job import Job
from mincostflow._engine.race import race
from mincostflow._engine.repair import repair
from mincostflow._engine.rounding import Rounding
from mincostflow._engine.warm import Hints
from mincostflow._registry import get_algorithm, get_backend
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.interface import OutOfRange
from mincostflow.core.instance import Instance
from mincostflow.core.integral import Integral, Scaling, Start
from mincostflow.core.problem import Size
from mincostflow.core.result import Result, Status

_SPARE = 1024
"""Rounded costs stay this factor below what fits, for prices that drift during a run."""


def solve_balanced(network: Instance, hints: Hints, job: Job, levels: int = 3) -> Result:
    """``levels`` is how often the numbers may be rounded before big integers take over."""
    backend = choose_backend(network.nodes, network.edges, job)
    may_round = levels and backend.largest and network.nodes + network.edges > SMALL
    columns = (network.cost, network.lower, network.capacity)
    if not may_round or all(column.short is not None for column in columns):
        scaling = Scaling.of(network)
        if not may_round or fits(scaling.network.size, _cautious(job), backend):
            start = scaling.inwards(*hints)
            return scaling.outwards(solve_integral(scaling.network, start, backend, job))
    return _round_and_repair(network, hints, backend, job, levels)


def fits(size: Size, algorithm: Algorithm, backend: Backend) -> bool:
    return backend.largest is None or algorithm.largest(size) <= backend.largest


def _cautious(job: Job) -> Algorithm:
    """The algorithm asked for, or else the one that needs the fewest spare bits."""
    return job.algorithm or get_algorithm("network-simplex")


def solve_integral(network: Integral, start: Start, backend: Backend, job: Job) -> Result:
    """Solve on ``backend`` if its words are wide enough, and else in big integers."""
    algorithms = [job.algorithm] if job.algorithm else []
    if not algorithms:
        algorithms, job.notes["reason"] = choose_algorithms(network, start, backend, job)
    usable = [algorithm for algorithm in algorithms if fits(network.size, algorithm, backend)]
    with suppress(OutOfRange):
        if usable:
            return _run(network, start, usable, backend, job)
    if not job.algorithm and fits(network.size, _cautious(job), backend):
        job.notes["reason"] = "of the algorithms, it needs the fewest bits beyond the numbers"
        return _run(network, start, [_cautious(job)], backend, job)
    job.notes["reason"] = f"the numbers outgrow the words of {backend.name}, so dict took over"
    return _run(network, start, [_cautious(job)], get_backend("dict"), job)


def _run(
    network: Integral, start: Start, algorithms: list[Algorithm], backend: Backend, job: Job
) -> Result:
    """Run one algorithm, or race two."""

    def attempt(algorithm: Algorithm, meter: Meter) -> Result:
        with meter.in_charge():
            return binding.run(network, start, algorithm, backend, job, meter)

    if len(algorithms) == 1:
        place, meter = 0, job.meter()
        result = attempt(algorithms[0], meter)
    else:
        leader, challenger = (partial(attempt, algorithm) for algorithm in algorithms)
        place, result, meter = race(leader, challenger, head_start(network.size), job)
        if place:
            job.notes["reason"] = f"it won a race against {algorithms[0].name}, by counted work"
    job.record(algorithms[place], backend, meter)
    return result


def _round_and_repair(
    network: Instance, hints: Hints, backend: Backend, job: Job, levels: int
) -> Result:
    """Solve a rounded network natively, and mend the result exactly."""
    asked = _cautious(job)
    rounding = Rounding.of(
        network, lambda size: fits(size._replace(cost=size.cost * _SPARE), asked, backend)
    )
    rough = solve_integral(rounding.network, rounding.inwards(*hints), backend, job)
    if rough.status == Status.STOPPED:
        return Result(Status.STOPPED)
    mender = replace(job, algorithm=get_algorithm("network-simplex"), notes={}, counts=Counter())

    def solve_exactly(part: Instance, hints: Hints) -> Result:
        # The part's costs are reduced ones, so rounding it again gains more digits.
        job.counts["repairs"] += 1
        return solve_balanced(part, hints, mender, levels - 1)

    result = repair(network, rounding.guess(rough), solve_exactly)
    job.counts["repair_pivots"] += mender.counts["pivots"] + mender.counts["repair_pivots"]
    return result
