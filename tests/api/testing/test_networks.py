import subprocess
import sys
from collections import Counter

import pytest

import mincostflow as mcf
from mincostflow.testing import random_network


def features(network):
    edges = list(network.edges())
    ends = [(edge.tail, edge.head) for edge in edges]
    present = {
        str(mcf.solve(network).status): True,
        "parallel edges": len(set(ends)) < len(ends),
        "loop": any(tail == head for tail, head in ends),
        "isolated node": len({node for pair in ends for node in pair}) < network.node_count,
        "lower bound": any(edge.lower for edge in edges),
        "zero capacity": any(edge.capacity == 0 for edge in edges),
        "no capacity": any(edge.capacity is None for edge in edges),
        "negative cost": any(edge.cost < 0 for edge in edges),
        "tie": len({edge.cost for edge in edges}) < len(edges),
    }
    return [feature for feature, found in present.items() if found]


def test_every_status_and_every_awkward_feature_is_common():
    seen = Counter(feature for seed in range(100) for feature in features(random_network(seed)))
    assert len(seen) == 11
    assert min(seen.values()) >= 10


def test_a_network_keeps_to_its_sizes_and_depends_only_on_its_arguments():
    for seed in range(30):
        network, again = (random_network(seed, nodes=4, edges=6, cost=3, amount=2) for _ in "ab")
        assert list(network.edges()) == list(again.edges())
        assert network.node_count <= 4 and network.edge_count <= 6
        assert all(abs(edge.cost) <= 3 and edge.lower <= 2 for edge in network.edges())
        assert sum(map(network.supply, network.nodes)) == 0


def test_a_network_without_nodes_is_refused():
    with pytest.raises(mcf.InputError, match="nodes must be a whole number from 1"):
        random_network(0, nodes=0)


def test_only_the_laws_need_hypothesis():
    script = (
        "import sys; sys.modules['hypothesis'] = None\n"
        "from mincostflow import testing\n"
        "testing.check_solvers('sorted', networks=1)\n"
        "testing.check_laws('sorted')"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "MissingExtraError: checking the laws needs hypothesis" in run.stderr
