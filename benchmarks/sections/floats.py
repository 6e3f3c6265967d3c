"""What exactness costs on numbers that do not fit machine words once scaled."""

from collections.abc import Iterator
from math import isclose

import numpy as np

from benchmarks import cases, families
from benchmarks.figures import Figure, compare
from benchmarks.measure import Disagreement, time_solve
from benchmarks.peers.race import load
from benchmarks.settings import Settings
from benchmarks.timing import fastest


def float_transport(settings: Settings) -> Iterator[Figure]:
    """Transport with float64 distances and masses, solved exactly, against POT"""
    if not settings.wants("transport"):
        return
    load("POT")
    from benchmarks.peers.pot import emd

    size = 100 if settings.quick else 1_000
    have, need, distances = families.float_transport(settings.seed, size)
    instance = settings.generate("transport")._replace(
        cost=distances.ravel(), supply=np.append(have, -need)
    )
    run = time_solve(cases.generated(instance), settings.repeats)
    (plan, _), seconds = fastest(lambda: emd(have, need, distances), settings.repeats)

    ours, theirs = float(run.solution.cost), float((plan * distances).sum())
    if not isclose(ours, theirs, rel_tol=1e-9):
        raise Disagreement(f"float transport: the optima differ: mincostflow {ours}, POT {theirs}")
    note = str(run.solution.stats["algorithm"])
    yield compare("transport, float64", run.seconds, "POT", seconds, note=note)
