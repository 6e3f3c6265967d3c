"""LEMON, through a small driver that is compiled on first use and called in this process."""

import ctypes
import hashlib
import os
import platform
import subprocess
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.families import UNBOUNDED, Instance, Integers
from benchmarks.peers.answer import Answer, Status, Unavailable

METHODS = ("network-simplex", "cost-scaling", "capacity-scaling")
STATUSES: tuple[Status, ...] = ("optimal", "infeasible", "unbounded")
SOURCE = Path(__file__).with_name("lemon_driver.cpp")
COMPILE = ("g++", "-O3", "-march=native", "-DNDEBUG", "-std=c++17", "-shared", "-fPIC")
# Without these, a shared library's calls to its own functions are not inlined.
BIND_LOCALLY = ("-fno-semantic-interposition", "-fvisibility-inlines-hidden")
COST_SCALING_FACTOR = 16


def solve(instance: Instance, method: str = "network-simplex") -> Answer:
    """Solve in the narrowest safe integers, with the statuses that mincostflow would give.

    Only network simplex decides unboundedness. The scaling methods decline a network that has an
    unbounded edge of negative cost.
    """
    if sum(instance.supply.tolist()) != 0:
        return Answer("infeasible")  # LEMON would read the supplies as inequalities.
    if len(instance.supply) == 0:
        return Answer("optimal", 0)
    if method == "cost-scaling" and _has_unbounded_edge_with_lower(instance):
        return Answer("declined")  # Its stand-in capacity can fall below the lower bound.
    answer = _run(instance, method)
    if answer.status != "unbounded":
        return answer
    if method != "network-simplex":
        return Answer("declined")
    # LEMON stops at the first negative cycle, before it knows that any flow is feasible.
    free = _run(instance._replace(cost=np.zeros_like(instance.cost)), method)
    return answer if free.status == "optimal" else free


@cache
def library() -> ctypes.CDLL:
    """The driver, built once for each source text and machine into the user's cache folder."""
    command = [*COMPILE, *BIND_LOCALLY]
    key = hashlib.sha256(repr((SOURCE.read_text(), command, platform.uname())).encode())
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    built = folder / "mincostflow-benchmarks" / f"lemon-{key.hexdigest()[:16]}.so"
    if not built.exists():
        built.parent.mkdir(parents=True, exist_ok=True)
        draft = built.with_suffix(f".{os.getpid()}")
        try:
            subprocess.run([*command, SOURCE, "-o", draft, "-llemon"], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            raise Unavailable("LEMON's driver needs g++ and liblemon-dev") from error
        draft.replace(built)
    driver = ctypes.CDLL(str(built))
    driver.solve.argtypes = [ctypes.c_int] * 5 + [ctypes.c_void_p] * 8
    return driver


def _run(instance: Instance, method: str) -> Answer:
    _, tail, head, cost, capacity, supply, lower = instance
    flow_bound = _total(supply) + _total(capacity) + 2 * _total(lower)
    # Network simplex spends half the range on its artificial cost, and adds two paths to that.
    cost_bound = (2 * len(supply) + 1) * _largest(cost)
    headroom = COST_SCALING_FACTOR * len(supply) if method == "cost-scaling" else 1
    if max(flow_bound, cost_bound * headroom) >= 2**62:
        return Answer("declined")
    if capacity is not None:
        floor = 0 if lower is None else lower
        if np.any((capacity != UNBOUNDED) & (capacity < floor)):
            return Answer("infeasible")

    flow = np.zeros(len(tail), np.int64)
    seconds = ctypes.c_double()
    columns = [
        None if column is None else np.ascontiguousarray(column, np.int64)
        for column in (tail, head, cost, capacity, lower, supply)
    ]
    code = library().solve(
        METHODS.index(method),
        32 if flow_bound < 2**30 else 64,
        32 if cost_bound < 2**30 else 64,
        len(supply),
        len(tail),
        *(None if column is None else column.ctypes.data for column in columns),
        flow.ctypes.data,
        ctypes.byref(seconds),
    )
    if STATUSES[code] != "optimal":
        return Answer(STATUSES[code], None, seconds.value)
    used = np.flatnonzero(flow)
    total = flow[used].astype(object) @ cost[used].astype(object)
    return Answer("optimal", int(total), seconds.value)


def _has_unbounded_edge_with_lower(instance: Instance) -> bool:
    if instance.lower is None:
        return False
    unbounded = True if instance.capacity is None else instance.capacity == UNBOUNDED
    return bool(np.any(unbounded & (instance.lower != 0)))


def _total(column: Integers | None) -> float:
    return 0 if column is None else float(np.abs(column, dtype=float).sum())


def _largest(column: Integers) -> int:
    return max(int(column.max(initial=0)), -int(column.min(initial=0)))
