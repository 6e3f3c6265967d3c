"""Networks that many tests share."""

import json
import os
from pathlib import Path

import pytest

import mincostflow as mcf

CASES = {
    case["name"]: case
    for case in json.loads((Path(__file__).parent / "data" / "cases.json").read_text())
}

ALGORITHMS = ["ssp", "capacity-scaling", "orlin", "network-simplex", "cost-scaling"]
BACKENDS = ["dict", "persistent", "sorted", "redblack", "compiled"]


def build(supply, edges):
    """A network from supplies by label, and edges as (tail, head, lower, capacity, cost)."""
    network = mcf.Network()
    for label, amount in supply.items():
        network.add_node(label, amount)
    for tail, head, lower, capacity, cost in edges:
        network.add_edge(tail, head, cost=cost, capacity=capacity, lower=lower)
    return network


def case(name):
    return build(CASES[name]["supply"], CASES[name]["edges"])


def shared(*parts):
    """The path of a public data file. The test is skipped if those files are not here."""
    folder = os.environ.get("MINCOSTFLOW_SHARED")
    if not folder:
        pytest.skip("MINCOSTFLOW_SHARED does not name the folder of public data files")
    return Path(folder, *parts)


def steps(solution):
    """The counts among a solution's statistics, without flags such as ``interpreted``."""
    return {name: count for name, count in solution.stats.items() if type(count) is int}


def answer(solution):
    """What all ways of solving a network must agree on."""
    return str(solution.status), solution.exact_cost if solution.status == "optimal" else None
