"""Networks whose edges join nodes at random."""

import numpy as np

from benchmarks.families import Instance, netgen
from mincostflow.core.numbers.integers import net_outflow


def trickle(seed: int = 0, size: int = 65_536) -> Instance:
    """A NETGEN-8 network whose supplies are so small that few capacities bind."""
    return netgen("trickle", np.random.default_rng(seed), size, degree=8, mean_supply=10)


def market(seed: int = 0, size: int = 20_000) -> Instance:
    """Eight random edges a node, with the balances that a random flow on a quarter leaves."""
    rng = np.random.default_rng(seed)
    tail, head = rng.integers(size, size=(2, 8 * size))
    capacity = rng.integers(1, 1_001, len(tail))
    flow = rng.integers(capacity + 1) * (rng.random(len(tail)) < 0.25)
    cost = rng.integers(1, 10_001, len(tail))
    return Instance("market", tail, head, cost, capacity, net_outflow(size, tail, head, flow))
