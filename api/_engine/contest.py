"""Running what was chosen: one algorithm, or several that compete."""

from contextlib import suppress
from functools import partial

from mincostflow._engine import binding
from mincostflow._engine.choice import TRIALS, head_start, may_use_two_cores
from mincostflow._engine.job import Job
from mincostflow._engine.race import race, relay
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.interface import Unsuited
from mincostflow.algorithms.simplex import NETWORK_SIMPLEX
from mincostflow.core.model.result import Result
from mincostflow.core.reductions.integral import Integral, Start


def compete(
    network: Integral, start: Start, algorithms: list[Algorithm], backend: Backend, job: Job
) -> Result:
    """Run the trials in turn until one does not give up, and else the one or two after them."""

    def attempt(algorithm: Algorithm, meter: Meter) -> Result:
        with meter.in_charge():
            return binding.run(network, start, algorithm, backend, job, meter)

    while algorithms[0] in TRIALS and not job.algorithm:
        (trial, *algorithms), meter = algorithms, job.meter()
        with suppress(Unsuited):
            result = attempt(trial, meter)
            job.notes["reason"] = TRIALS[trial]
            job.record(trial, backend, meter)
            return result

    two_cores = len(algorithms) > 1 and may_use_two_cores(network.size, job)
    # Cost scaling is never far off, so on one core it is not worth giving up on.
    if len(algorithms) == 1 or not (two_cores or algorithms[0] is NETWORK_SIMPLEX):
        place, meter = 0, job.meter()
        result = attempt(algorithms[0], meter)
    else:
        leader, challenger = (partial(attempt, algorithm) for algorithm in algorithms)
        contest, kind = (race, "race") if two_cores else (relay, "relay")
        lead = head_start(network.size, algorithms[0])
        place, result, meter = contest(leader, challenger, lead, job)
        if place:
            job.notes["reason"] = f"it beat {algorithms[0].name} in a {kind}, by counted work"
    job.record(algorithms[place], backend, meter)
    return result
