"""How the pickles beside this file were written, by version 0.1.0. They are never written anew."""

import pickle
from pathlib import Path

import mincostflow as mcf
from mincostflow import theory, trace


def caught(action):
    try:
        action()
    except mcf.FlowError as error:
        return error


network = mcf.Network()
network.add_node("a", 5)
network.add_node("b", -5)
network.add_edge("a", "b", cost=1, capacity=3)
network.add_edge("a", "b", cost=2, capacity=9)
reports = []
solution = mcf.solve(network, progress=reports.append)

objects = {
    "max_flow": mcf.max_flow(network, "a", "b", cheapest=True),
    "transport": mcf.transport([3, 2], [1, 4], [[1, 2], [5, 3]]),
    "assignment": mcf.assignment([[4, 1], [2, 6]]),
    "comparison": mcf.compare(network, "ssp", ["dict", "sorted"], repeats=1),
    "trace": trace.record(network),
    "bounds": trace.bounds(4, 3),
    "arcs": theory.augmenting_cycle(network, [0, 5]),
    "decomposition": theory.decompose_flow(network, [3, 2]),
    "reduction": theory.remove_capacities(network),
    "edge": network.edge(0),
    "arrays": network.to_arrays(),
    "progress": reports[0],
    "status": solution.status,
    "balance": solution.balance,
    "potentials": solution.potentials,
    "exact_flows": solution.exact_flows,
    "status_error": caught(lambda: solution.cycle),
    "file_error": caught(lambda: mcf.read("missing.min")),
}
for name, value in objects.items():
    Path(__file__).with_name(f"{name}.pickle").write_bytes(pickle.dumps(value))
