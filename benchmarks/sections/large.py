"""Time and memory at ten times the size of the sparse family."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import cases, families, memory
from benchmarks.figures import Figure, compare
from benchmarks.measure import against_best, time_solve
from benchmarks.peers.answer import Unavailable
from benchmarks.peers.race import race
from benchmarks.settings import Settings

NODES = 327_680
QUICK_NODES = 8_192
# At this size cost scaling has overtaken network simplex.
PEERS = ("LEMON cost-scaling", "OR-Tools", "LEMON network-simplex", "LEMON capacity-scaling")


def large_network(settings: Settings) -> Iterator[Figure]:
    """A sparse network of 2.6 million edges: time, and peak bytes an edge"""
    if not settings.wants("sparse"):
        return
    instance = families.sparse(settings.seed, QUICK_NODES if settings.quick else NODES)
    case = cases.generated(instance._replace(name="large sparse"))
    run = time_solve(case, settings.repeats)
    answers = race(instance, settings.repeats, PEERS, patience=1.1)
    yield against_best(case, run, answers)

    used = _peak_bytes(instance, str(run.solution.stats["algorithm"])) / len(instance.tail)
    given = sum(getattr(instance, name).nbytes for name in memory.COLUMNS) / len(instance.tail)
    note = "the Network and the Solution included"
    yield compare("large sparse, memory", used, "the input arrays", given, unit="B", note=note)


def _peak_bytes(instance: families.Instance, algorithm: str) -> int:
    if not memory.STATUS.exists():
        raise Unavailable(f"peak memory is read from {memory.STATUS}, which only Linux has")
    with TemporaryDirectory() as folder:
        path = Path(folder, "large.npz")
        np.savez(path, **{column: getattr(instance, column) for column in memory.COLUMNS})
        command = [sys.executable, "-m", memory.__name__, str(path), algorithm]
        return int(subprocess.check_output(command, cwd=Path(memory.__file__).parents[1]))
