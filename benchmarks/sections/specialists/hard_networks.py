"""Networks on which some other general solver is at its best."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import mincostflow as mcf
from benchmarks import cases, families
from benchmarks.families import UNBOUNDED, Instance
from benchmarks.figures import Figure
from benchmarks.measure import against_best, time_solve
from benchmarks.peers.race import race
from benchmarks.settings import Settings
from benchmarks.shapes import allocation, chains, grids

Dice = np.random.Generator


def networks(settings: Settings) -> Iterator[Figure]:
    """Tiers, and shapes that are hard for the simplex, against the best of LEMON and OR-Tools"""
    seed, shrink = settings.seed, 16 if settings.quick else 1
    plain = {
        "sparse": partial(families.sparse, seed, 32_768 // shrink),
        "torus": partial(grids.torus, seed, 8_192 // shrink),
        "centres": partial(allocation.centres, seed, 20_000 // shrink, 40),
        "strip": partial(chains.strip, seed, 60_000 // shrink),
    }
    for name in filter(settings.wants, plain):
        case = cases.generated(plain[name]())
        answers = race(case.instance, settings.repeats)
        yield against_best(case, time_solve(case, settings.repeats), answers)
    bases = families.image(seed, 64 // min(shrink, 4)), families.sparse(seed, 4_096 // shrink)
    for base in bases if settings.wants("sparse") else ():
        case = _tiered(base, np.random.default_rng(seed))
        answers = race(case.instance, settings.repeats)
        yield against_best(case, time_solve(case, settings.repeats), answers)


def _tiered(base: Instance, dice: Dice) -> cases.Case:
    """Each edge gets 16 tiers of one width, the last unlimited. Peers get an edge for each."""
    width = dice.integers(5, 60, len(base.tail))
    rates = dice.integers(10, 100, (len(width), 1)) * np.arange(4, 20)
    widths = np.where(np.arange(16) < 15, width[:, None], UNBOUNDED)
    ends = base.tail.repeat(16), base.head.repeat(16)
    name = f"16 tiers on {len(width):,} edges"
    parallel = Instance(name, *ends, rates.ravel(), widths.ravel(), base.supply)

    def build() -> mcf.Network:
        rows = zip(width.tolist(), rates.tolist(), strict=True)
        tiers = [mcf.Tiers(zip([each] * 15 + [None], own, strict=True)) for each, own in rows]
        return mcf.Network.from_arrays(base.tail, base.head, tiers, supply=base.supply)

    return cases.Case(parallel, build)
