"""A named algorithm of ours against its counterpart in LEMON."""

from collections.abc import Iterator

from benchmarks import cases
from benchmarks.figures import Figure
from benchmarks.measure import against_best, time_solve
from benchmarks.peers.race import race
from benchmarks.settings import Settings

SIMPLEX_TARGETS = {"netgen_8_13a": 1.5, "scheduler_26203": 1.5, "fleet_4531": 1.5}
SCALING_TARGETS = {
    "road": ("capacity-scaling", 1.5),
    "assignment": ("capacity-scaling", 1.5),
    "tracking": ("capacity-scaling", 1.5),
    "image": ("orlin", 3.0),
}
OUR_LIMIT = 120.0
LEAST_PEER_LIMIT = 20.0


def simplex(settings: Settings) -> Iterator[Figure]:
    """Network simplex against LEMON's, on the public files"""
    for name in filter(settings.wants, cases.public_files()):
        case = cases.public(name)
        run = time_solve(case, settings.repeats, algorithm="network-simplex")
        answers = race(case.instance, settings.repeats, ["LEMON network-simplex"])
        yield against_best(case, run, answers, SIMPLEX_TARGETS.get(name))


def scaling(settings: Settings) -> Iterator[Figure]:
    """Capacity scaling and Orlin's algorithm against LEMON's capacity scaling"""
    for family in filter(settings.wants, SCALING_TARGETS):
        algorithm, target = SCALING_TARGETS[family]
        case = cases.generated(settings.generate(family))
        run = time_solve(case, settings.repeats, algorithm=algorithm, time_limit=OUR_LIMIT)
        # A peer that is still running at this limit has settled the verdict.
        limit = max(LEAST_PEER_LIMIT, 1.1 * run.seconds / target)
        answers = race(case.instance, settings.repeats, ["LEMON capacity-scaling"], limit=limit)
        yield against_best(case, run, answers, target)
