"""Print the peak bytes that loading and solving a saved network take, in a fresh process.

Usage: python -m benchmarks.memory ARRAYS.npz ALGORITHM
"""

import sys
from pathlib import Path

import numpy as np

import mincostflow as mcf
from benchmarks.cases import to_network
from benchmarks.families import Instance, sparse

STATUS = Path("/proc/self/status")
COLUMNS = ("tail", "head", "cost", "capacity", "supply")


def peak_bytes(path: str, algorithm: str) -> int:
    """Beyond the interpreter with its libraries and the compiled ``algorithm`` loaded."""
    mcf.solve(to_network(sparse(size=1_024)), algorithm=algorithm, backend="compiled")
    baseline = status_bytes("VmRSS")
    with np.load(path) as arrays:
        network = to_network(Instance("large", *(arrays[column] for column in COLUMNS)))
    mcf.solve(network)
    return status_bytes("VmHWM") - baseline


def status_bytes(key: str) -> int:
    # Unlike getrusage's peak, these figures are not inherited from the parent process.
    fields = dict(line.split(":", 1) for line in STATUS.read_text().splitlines())
    return 1024 * int(fields[key].split()[0])


if __name__ == "__main__":
    print(peak_bytes(*sys.argv[1:]))
