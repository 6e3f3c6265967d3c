"""Every algorithm, on every backend, gives the exact answer and proves it."""

import csv
from fractions import Fraction

import networkx as nx
import pytest

import mincostflow as mcf
from benchmarks import cases, families
from mincostflow.impls.compiled import CompiledBackend
from mincostflow.testing import random_network, strict_backend
from tests.networks import ALGORITHMS, BACKENDS, CASES, answer, build, case, shared, steps

each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)

SMALL_FAMILIES = {
    "sparse": 64,
    "dense": 40,
    "road": 7,
    "image": 6,
    "transport": 52,
    "assignment": 52,
    "tracking": 40,
}


def networkx_answer(network):
    """networkx has no lower bounds, so they are shifted into the demands here."""
    graph, forced = nx.MultiDiGraph(), 0
    graph.add_nodes_from((node, {"demand": -network.supply(node)}) for node in network.nodes)
    for tail, head, cost, capacity, lower in network.edges():
        room = {} if capacity is None else {"capacity": capacity - lower}
        graph.add_edge(tail, head, weight=cost, **room)
        graph.nodes[tail]["demand"] += lower
        graph.nodes[head]["demand"] -= lower
        forced += cost * lower
    # Its simplex can take an infeasible network with a negative cycle for an unbounded one.
    free = graph.copy()
    nx.set_edge_attributes(free, 0, "weight")
    try:
        nx.capacity_scaling(free)
        return "optimal", forced + nx.capacity_scaling(graph)[0]
    except nx.NetworkXUnfeasible:
        return "infeasible", None
    except nx.NetworkXUnbounded:
        return "unbounded", None


@each_algorithm
@pytest.mark.parametrize("backend", BACKENDS)
def test_every_case_gives_its_exact_answer(algorithm, backend):
    for name, expected in CASES.items():
        solution = mcf.solve(case(name), algorithm, backend)
        mcf.verify(case(name), solution)
        cost = expected["cost"] and Fraction(expected["cost"])
        assert answer(solution) == (expected["status"], cost), name


@each_algorithm
def test_random_networks_agree_with_networkx(algorithm):
    statuses = set()
    for seed in range(150):
        network = random_network(seed)
        solution = mcf.solve(network, algorithm)
        mcf.verify(network, solution)
        assert answer(solution) == networkx_answer(network), seed
        statuses.add(solution.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


@each_algorithm
def test_every_backend_takes_the_same_steps_to_the_same_flows(algorithm):
    network = cases.to_network(families.sparse(seed=1, size=24))
    solutions = [mcf.solve(network, algorithm, backend) for backend in BACKENDS]
    assert [solution.stats["backend"] for solution in solutions] == BACKENDS
    assert sum(steps(solutions[0]).values()) > 10
    for solution in solutions[1:]:
        assert steps(solution) == steps(solutions[0])
        assert solution.exact_flows == solutions[0].exact_flows


@each_algorithm
def test_no_index_leaves_its_array_in_compiled_code(algorithm):
    checked = CompiledBackend("checked", checked=True)
    networks = [random_network(seed, nodes=12, edges=40) for seed in range(40)]
    networks += [random_network(seed, nodes=3, edges=120) for seed in range(10)]
    for network in networks:
        cold = mcf.solve(network, algorithm, checked)
        warm = mcf.solve(network, algorithm, checked, start=cold)
        assert steps(cold) == steps(mcf.solve(network, algorithm, "compiled"))
        assert answer(warm) == answer(cold)


@pytest.mark.parametrize("family", SMALL_FAMILIES)
@pytest.mark.parametrize("algorithm", ["network-simplex", "cost-scaling"])
def test_the_tuned_algorithms_keep_the_rules_of_the_protocols(algorithm, family):
    # Only the simplex needs so many edges, to sweep them.
    is_dense = algorithm == "cost-scaling" and family in ("dense", "transport", "assignment")
    size = SMALL_FAMILIES[family] // (3 if is_dense else 1)
    network = cases.to_network(getattr(families, family)(seed=2, size=size))
    solution = mcf.solve(network, algorithm, strict_backend())
    assert solution.cost == mcf.solve(network, "ssp", "compiled").cost


def test_the_simplex_finds_edges_that_its_first_choice_left_out():
    # All of these rows like the same few columns, and the optimum is the antidiagonal.
    size = 60
    supply = dict.fromkeys(range(size), 1) | dict.fromkeys(range(size, 2 * size), -1)
    edges = [(i, size + j, 0, None, i * j) for i in range(size) for j in range(size)]
    solution = mcf.solve(build(supply, edges), "network-simplex")
    assert solution.stats["sweeps"] > 1
    assert solution.cost == sum(i * (size - 1 - i) for i in range(size))


def test_cost_scaling_uses_each_of_its_heuristics():
    stats = mcf.solve(cases.to_network(families.tracking(size=400)), "cost-scaling").stats
    assert min(stats["relabels"], stats["price_updates"], stats["refinements"]) > 0


@each_algorithm
def test_each_public_file_of_up_to_10000_arcs_gives_its_optimum(algorithm):
    with shared("instances", "optima.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    rows = [row for row in rows if int(row["arcs"]) <= 10_000 and ".max" not in row["file"]]
    assert len(rows) == 10
    for row in rows:
        network = mcf.read(shared("instances", row["file"]))
        solution = mcf.solve(network, algorithm, "compiled")
        mcf.verify(network, solution)
        assert (solution.cost, solution.stats["backend"]) == (int(row["optimum"]), "compiled")
