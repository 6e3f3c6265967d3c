"""Running what was chosen: one algorithm, or several that compete."""

from functools import partial

from mincostflow._engine import binding
from mincostflow._engine.choice import head_start, may_use_two_cores
from mincostflow._engine.job import Job
from mincostflow._engine.race import race, relay
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import Algorithm
from mincostflow.core.model.result import Result
from mincostflow.core.reductions.integral import Integral, Start


def compete(
    network: Integral, start: Start, algorithms: list[Algorithm], backend: Backend, job: Job
) -> Result:
    """Run one algorithm, or let two compete."""

    def attempt(algorithm: Algorithm, meter: Meter) -> Result:
        with meter.in_charge():
            return binding.run(network, start, algorithm, backend, job, meter)

    if len(algorithms) == 1:
        place, meter = 0, job.meter()
        result = attempt(algorithms[0], meter)
    else:
        leader, challenger = (partial(attempt, algorithm) for algorithm in algorithms)
        two_cores = may_use_two_cores(network.size, job)
        contest, kind = (race, "race") if two_cores else (relay, "relay")
        place, result, meter = contest(leader, challenger, head_start(network.size), job)
        if place:
            job.notes["reason"] = f"it beat {algorithms[0].name} in a {kind}, by counted work"
    job.record(algorithms[place], backend, meter)
    return result
