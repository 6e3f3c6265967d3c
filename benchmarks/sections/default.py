"""The main table: what a user gets without choosing anything."""

from collections.abc import Iterator
from contextlib import suppress
from statistics import geometric_mean

from benchmarks import cases
from benchmarks.figures import Figure, compare
from benchmarks.measure import against_best, time_solve
from benchmarks.peers.answer import Unavailable
from benchmarks.peers.race import race
from benchmarks.settings import Settings
from benchmarks.shapes import CHAINS, SHAPES, UNFOLDING
from benchmarks.shapes.held_out import HELD_OUT

ONE_THREAD = ", threads=1"
CHAIN_NODES = 20_000
QUICK_CHAIN_NODES = 1_000
_RIVALS = ("network-simplex", "cost-scaling")


def large_shapes(settings: Settings) -> Iterator[Figure]:
    """solve(net) against the best peer, on the generated shapes and the large public files"""
    default, single = [], []
    for case in _cases(settings):
        answers = race(case.instance, settings.repeats)
        default.append(against_best(case, time_solve(case, settings.repeats), answers))
        run = time_solve(case, settings.repeats, threads=1)
        single.append(against_best(case, run, answers, ONE_THREAD))
        yield from (default[-1], single[-1])
    if len(default) > 1:
        for suffix, figures in (("", default), (ONE_THREAD, single)):
            mean = geometric_mean(figure.ratio for figure in figures)
            yield Figure("geometric mean" + suffix, mean, "best of each", note=f"of {len(figures)}")


def growth_on_chains(settings: Settings) -> Iterator[Figure]:
    """solve(net) on a long, thin network, against one with a tenth of the nodes"""
    nodes = QUICK_CHAIN_NODES if settings.quick else CHAIN_NODES
    makers = CHAINS | UNFOLDING
    for name in filter(settings.wants, makers):
        short, long = (
            time_solve(cases.generated(makers[name](settings.seed, size)), settings.repeats)
            for size in (nodes, 10 * nodes)
        )
        note = str(long.solution.stats["algorithm"])
        yield compare(name, long.seconds, f"ours on {nodes:,} nodes", short.seconds, note=note)


def held_out(settings: Settings) -> Iterator[Figure]:
    """solve(net) on shapes to which auto was not fitted: against the best peer, and our own best"""
    for name in filter(settings.wants, HELD_OUT):
        size = [2_000] * settings.quick
        case = cases.generated(HELD_OUT[name](settings.seed, *size))
        run = time_solve(case, settings.repeats)
        yield against_best(case, run, race(case.instance, settings.repeats))
        limit = {"time_limit": 2 * run.seconds + 1, "backend": "compiled"}
        named = {it: time_solve(case, settings.repeats, algorithm=it, **limit) for it in _RIVALS}
        best = min(named, key=lambda it: named[it].seconds)
        yield compare(name, run.seconds, f"our {best}", named[best].seconds)


def _cases(settings: Settings) -> Iterator[cases.Case]:
    for name in filter(settings.wants, SHAPES):
        yield cases.generated(settings.generate(name))
    if not settings.quick:
        with suppress(Unavailable):
            yield from map(cases.public, filter(settings.wants, cases.public_files()))
