"""A named algorithm of ours against its counterpart in LEMON."""

from collections.abc import Iterator

from benchmarks import cases
from benchmarks.figures import Figure
from benchmarks.measure import against_best, time_solve
from benchmarks.peers.race import race
from benchmarks.settings import Settings

SCALING = {
    "road": "capacity-scaling",
    "assignment": "capacity-scaling",
    "tracking": "capacity-scaling",
    "image": "orlin",
}
OUR_LIMIT = 120.0
LEAST_PEER_LIMIT = 20.0


def simplex(settings: Settings) -> Iterator[Figure]:
    """Network simplex against LEMON's, on the public files"""
    for name in filter(settings.wants, cases.public_files()):
        case = cases.public(name)
        run = time_solve(case, settings.repeats, algorithm="network-simplex")
        answers = race(case.instance, settings.repeats, ["LEMON network-simplex"])
        yield against_best(case, run, answers)


def scaling(settings: Settings) -> Iterator[Figure]:
    """Capacity scaling and Orlin's algorithm against LEMON's capacity scaling"""
    for family in filter(settings.wants, SCALING):
        case = cases.generated(settings.generate(family))
        run = time_solve(case, settings.repeats, algorithm=SCALING[family], time_limit=OUR_LIMIT)
        limit = max(LEAST_PEER_LIMIT, 1.1 * run.seconds)
        answers = race(case.instance, settings.repeats, ["LEMON capacity-scaling"], limit=limit)
        yield against_best(case, run, answers)
