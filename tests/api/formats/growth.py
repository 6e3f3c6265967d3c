"""Measures how reading, writing and verifying grow: ``python -m tests.api.formats.growth``."""

import tempfile
import time
from pathlib import Path

import numpy as np

import mincostflow as mcf

USUAL_EDGES = {"min": 10**6, "json": 10**5, "csv": 10**5, "xlsx": 10**4}
CAPACITY = 100


def solved(edges):
    """A random network, with supplies chosen to make random potentials optimal."""
    rng, nodes = np.random.default_rng(0), edges // 8
    tail, head = rng.integers(0, nodes, (2, edges))
    price, cost = rng.integers(0, 5000, nodes), rng.integers(1, 10_000, edges)
    flows = np.where(cost + price[tail] - price[head] < 0, CAPACITY, 0)
    supply = (np.bincount(tail, flows, nodes) - np.bincount(head, flows, nodes)).astype(int)
    network = mcf.Network.from_arrays(tail, head, cost, CAPACITY, supply=supply)
    potentials = dict(enumerate(price.tolist()))
    return network, mcf.Solution(network, "optimal", flows=flows, potentials=potentials)


def seconds(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return f"{time.process_time() - start:.2f}"


def main():
    print("format", "edges", "write", "read", "verify", sep="\t")
    with tempfile.TemporaryDirectory() as folder:
        for extension, usual in USUAL_EDGES.items():
            for edges in (usual, 10 * usual):
                (network, solution), path = solved(edges), Path(folder, f"network.{extension}")
                times = seconds(mcf.write, network, path), seconds(mcf.read, path)
                print(extension, edges, *times, seconds(mcf.verify, network, solution), sep="\t")


if __name__ == "__main__":
    main()
