"""Transport between points, without a matrix."""

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from math import isclose
from time import perf_counter
from typing import Any

import numpy as np

import mincostflow as mcf
from benchmarks.figures import Figure, compare
from benchmarks.measure import Disagreement
from benchmarks.memory import status_bytes
from benchmarks.peers.race import load
from benchmarks.settings import Settings
from benchmarks.timing import fastest

Dice = np.random.Generator


def between_points(settings: Settings) -> Iterator[Figure]:
    """transport with Distances against POT's emd2, whose matrix is not counted"""
    if not settings.wants("transport"):
        return
    load("POT")
    import ot

    from benchmarks.peers.pot import PIVOTS

    ratios = []
    for name, problem in _problems(np.random.default_rng(settings.seed), settings.quick):
        mcf.transport(*problem, backend="compiled")
        dense = problem[0].ravel(), problem[1].ravel(), np.asarray(problem[2], float)
        calls = partial(mcf.transport, *problem), partial(ot.emd2, *dense, numItermax=PIVOTS)
        (result, ours), (cost, theirs) = fastest(settings.repeats, *calls)
        mcf.verify(result.solution.network, result.solution)
        if not isclose(result.cost, cost, rel_tol=1e-9):
            raise Disagreement(f"{name}: the optima differ: ours is {result.cost}, POT's {cost}")
        ratios.append(ours / theirs)
        yield compare(name, ours, "POT", theirs)
    yield Figure("geometric mean", float(np.exp(np.log(ratios).mean())), "POT")
    yield _large(500 if settings.quick else 50_000, settings.seed)


def _problems(dice: Dice, quick: bool) -> Iterator[tuple[str, Any]]:
    count, side = (100, 8) if quick else (4_000, 64)
    for axes, metric, is_alike in (
        (2, "sqeuclidean", True),
        (2, "euclidean", False),
        (3, "sqeuclidean", False),
        (3, "euclidean", True),
    ):
        x = dice.random((count, axes)) if is_alike else dice.normal(0, 1 / 3, (count, axes))
        have, need = dice.random((2, count))
        distances = mcf.Distances(x, dice.random((count, axes)), metric)
        name = f"{axes}-D {metric}, {'like' if is_alike else 'unlike'}"
        yield name, (have / have.sum(), need / need.sum(), distances)
    pixels = np.indices((side, side)).transpose(1, 2, 0) / side
    blobs = np.exp(-30 * ((pixels - dice.random((2, 8, 1, 1, 2))) ** 2).sum(axis=-1)).sum(axis=1)
    have, need = blobs + 0.05 * dice.random(blobs.shape)
    distances = mcf.Distances.on_grid((side, side))
    yield f"image of {side} × {side}", (have / have.sum(), need / need.sum(), distances)


def _large(count: int, seed: int) -> Figure:
    """No peer holds this, so the figure is the time of a solve over that of its verification."""
    command = [sys.executable, "-c", f"from {__name__} import _alone; _alone({count}, {seed})"]
    solving, verifying, megabytes = json.loads(subprocess.check_output(command))
    note = f"{megabytes} MB at the peak"
    return compare(f"assignment of {count:,} points", solving, "our verify", verifying, note=note)


def _alone(count: int, seed: int) -> None:
    dice = np.random.default_rng(seed)
    distances = mcf.Distances(dice.normal(0, 1 / 3, (count, 2)), dice.random((count, 2)))
    solution = mcf.assignment(distances, backend="compiled").solution
    began = perf_counter()
    mcf.verify(solution.network, solution)
    assert solution.status == "optimal"
    seconds = solution.stats["seconds"], perf_counter() - began
    print(json.dumps([*seconds, status_bytes("VmHWM") >> 20]))
