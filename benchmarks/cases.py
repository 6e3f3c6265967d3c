"""One input in two forms: a Network for us, and integer arrays for the peers."""

import csv
import os
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import mincostflow as mcf
from benchmarks.families import UNBOUNDED, Floats, Instance, Integers
from benchmarks.peers.answer import Unavailable

LARGE_ARCS = 25_000


class Case(NamedTuple):
    """The costs in ``instance`` are ``scale`` times those of the network that ``build`` makes."""

    instance: Instance
    build: Callable[[], mcf.Network]
    scale: int = 1
    published_optimum: Fraction | None = None


def generated(instance: Instance) -> Case:
    return Case(instance, partial(to_network, instance))


def to_network(instance: Instance) -> mcf.Network:
    _, tail, head, cost, capacity, supply, lower = instance
    if capacity is not None and capacity.min(initial=0) == UNBOUNDED:
        capacity = np.where(capacity == UNBOUNDED, np.inf, capacity)
    return mcf.Network.from_arrays(
        tail, head, cost=cost, capacity=capacity, lower=lower, supply=supply
    )


def public_files() -> dict[str, tuple[Path, Fraction]]:
    """The path and the optimum of each public file of over 25,000 arcs, by its short name."""
    shared = os.environ.get("MINCOSTFLOW_SHARED")
    if not shared or not (index := Path(shared, "instances", "optima.tsv")).is_file():
        raise Unavailable("the public files need MINCOSTFLOW_SHARED, the folder of instances/")
    with index.open(newline="") as rows:
        return {
            row["file"].split(".")[0]: (index.with_name(row["file"]), Fraction(row["optimum"]))
            for row in csv.DictReader(rows, delimiter="\t")
            if int(row["arcs"]) > LARGE_ARCS
        }


def public(name: str) -> Case:
    """We solve the file as it is written, decimals included. The peers get scaled costs."""
    path, optimum = public_files()[name]
    tail, head, cost, capacity, lower, supply = mcf.read(path).to_arrays()
    whole_cost, scale = _scaled(cost)
    instance = Instance(
        name,
        tail.astype(np.int64),
        head.astype(np.int64),
        whole_cost,
        np.where(capacity == np.inf, UNBOUNDED, capacity).astype(np.int64),
        supply.astype(np.int64),
        lower.astype(np.int64) if lower.any() else None,
    )
    return Case(instance, partial(mcf.read, path), scale, optimum)


def _scaled(cost: Floats | Integers) -> tuple[Integers, int]:
    """The costs times the least power of ten that makes them whole, and that power."""
    decimals = cost.astype(float)
    for scale in (10**digits for digits in range(16)):
        whole = np.rint(decimals * scale)
        if np.array_equal(whole / scale, decimals):
            return whole.astype(np.int64), scale
    raise Unavailable("the costs have too many digits for the peers' integers")
