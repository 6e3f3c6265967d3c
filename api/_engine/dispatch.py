"""The way of a balanced network: straight to an algorithm, or by rounding and repair."""

from dataclasses import replace

from mincostflow._engine import binding
from mincostflow._engine.choice import SMALL, choose_algorithms, choose_backend
from mincostflow._engine.job import Job
from mincostflow._engine.repair import repair
from mincostflow._engine.rounding import Rounding
from mincostflow._engine.warm import Hints
from mincostflow._registry import get_algorithm, get_backend
from mincostflow.adt import Backend
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.interface import OutOfRange
from mincostflow.core.instance import Instance
from mincostflow.core.integral import Integral, Scaling, Start
from mincostflow.core.problem import Size
from mincostflow.core.result import Result, Status


def solve_balanced(network: Instance, hints: Hints, job: Job) -> Result:
    backend = choose_backend(network.nodes, network.edges, job)
    may_round = backend.largest is not None and network.nodes + network.edges > SMALL
    columns = (network.cost, network.lower, network.capacity)
    if not may_round or all(column.short is not None for column in columns):
        scaling = Scaling.of(network)
        if not may_round or fits(scaling.network.size, _cautious(job), backend):
            start = scaling.inwards(*hints)
            return scaling.outwards(solve_integral(scaling.network, start, backend, job))
    return _round_and_repair(network, hints, backend, job)


def fits(size: Size, algorithm: Algorithm, backend: Backend) -> bool:
    return backend.largest is None or algorithm.largest(size) <= backend.largest


def _cautious(job: Job) -> Algorithm:
    """The algorithm asked for, or else the one that needs the fewest spare bits."""
    return job.algorithm or get_algorithm("network-simplex")


def solve_integral(network: Integral, start: Start, backend: Backend, job: Job) -> Result:
    """Solve on ``backend`` if its words are wide enough, and else in big integers."""
    algorithms = [job.algorithm] if job.algorithm else []
    if not algorithms:
        algorithms, job.notes["reason"] = choose_algorithms(network, start.flow is not None, job)
    for algorithm in (*algorithms, _cautious(job)):
        if fits(network.size, algorithm, backend):
            try:
                return _run(network, start, algorithm, backend, job)
            except OutOfRange:
                continue
    job.notes["reason"] = f"the numbers outgrow the words of {backend.name}, so dict took over"
    return _run(network, start, _cautious(job), get_backend("dict"), job)


def _run(
    network: Integral, start: Start, algorithm: Algorithm, backend: Backend, job: Job
) -> Result:
    meter = job.meter()
    try:
        result = binding.run(network, start, algorithm, backend, job, meter)
    finally:
        job.compile_seconds += meter.compile_seconds
    job.record(algorithm, backend, meter)
    return result


def _round_and_repair(network: Instance, hints: Hints, backend: Backend, job: Job) -> Result:
    # An algorithm that guards its range as it runs gets bits to spare, so that it seldom must.
    spare = 1 if _cautious(job).name == "network-simplex" else 64
    rounding = Rounding.of(
        network, lambda size: fits(size._replace(cost=size.cost * spare), _cautious(job), backend)
    )
    rough = solve_integral(rounding.network, rounding.inwards(*hints), backend, job)
    if rough.status == Status.STOPPED:
        return Result(Status.STOPPED)
    mender = replace(
        job, algorithm=get_algorithm("network-simplex"), notes={}, counts=type(job.counts)()
    )

    def solve_exactly(part: Instance, hints: Hints) -> Result:
        job.counts["repairs"] += 1
        scaling = Scaling.of(part)
        chosen = choose_backend(part.nodes, part.edges, job)
        return scaling.outwards(
            solve_integral(scaling.network, scaling.inwards(*hints), chosen, mender)
        )

    result = repair(network, rounding.guess(rough), solve_exactly)
    job.counts["repair_pivots"] += mender.counts["pivots"]
    job.compile_seconds = mender.compile_seconds
    return result
