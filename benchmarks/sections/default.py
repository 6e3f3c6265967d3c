"""The main table: what a user gets without choosing anything."""

from collections.abc import Iterator
from statistics import geometric_mean

from benchmarks import cases
from benchmarks.awkward import SHAPES
from benchmarks.families import FAMILIES
from benchmarks.figures import Figure
from benchmarks.measure import against_best, time_solve
from benchmarks.peers.race import race
from benchmarks.settings import Settings

EACH_TARGET = 1.2
MEAN_TARGET = 0.7
ONE_THREAD = ", threads=1"


def families(settings: Settings) -> Iterator[Figure]:
    """solve(net) against the best peer, on the generated families"""
    pairs = []
    for family in filter(settings.wants, FAMILIES):
        pairs.append(_measure(cases.generated(settings.generate(family)), settings))
        yield from pairs[-1]
    if len(pairs) == len(FAMILIES):
        default, single = (
            geometric_mean(figure.ratio for figure in column) for column in zip(*pairs, strict=True)
        )
        yield Figure("geometric mean", default, MEAN_TARGET, "best of each")
        yield Figure("geometric mean" + ONE_THREAD, single, None, "best of each")


def public_files(settings: Settings) -> Iterator[Figure]:
    """solve(net) against the best peer, on the public files of over 25,000 arcs"""
    for name in filter(settings.wants, cases.public_files()):
        yield from _measure(cases.public(name), settings)


def awkward_shapes(settings: Settings) -> Iterator[Figure]:
    """solve(net) against the best peer, on shapes that do not suit us"""
    for shape in filter(settings.wants, SHAPES):
        yield from _measure(cases.generated(settings.generate(shape)), settings, target=None)


def _measure(
    case: cases.Case, settings: Settings, target: float | None = EACH_TARGET
) -> tuple[Figure, Figure]:
    answers = race(case.instance, settings.repeats)
    default = time_solve(case, settings.repeats)
    single = time_solve(case, settings.repeats, threads=1)
    return (
        against_best(case, default, answers, target),
        against_best(case, single, answers, None, ONE_THREAD),
    )
