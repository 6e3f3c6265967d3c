import itertools
import pickle
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import mincostflow as mcf
from mincostflow.core.model.network import instance_of
from mincostflow.core.numbers.column import Column
from mincostflow.core.theory import max_flow_certificate
from tests.networks import ALGORITHMS, build, shared

DIAMOND = [
    ("s", "a", 0, 5, 1),
    ("a", "t", 0, 4, 7),
    ("a", "t", 0, 4, 2),
    ("s", "t", 0, 1, 0),
]
OPEN = [("a", "t", 0, None, 0), ("s", "t", 0, 3, 0), ("s", "a", 0, None, 0)]
FORCED = [("s", "a", 4, 9, 0), ("a", "t", 0, 3, 0)]


def tiny_network(seed):
    rng, edges = random.Random(seed), []
    for _ in range(rng.randint(1, 5)):
        lower = rng.choice([0, 0, 0, 1, -1])
        ends = rng.choices("sat", k=2)
        edges.append((*ends, lower, lower + rng.randint(0, 2), rng.randint(-3, 5)))
    return edges


def best_by_trying_all(edges):
    """The largest value and its least cost, or None if no flow is feasible."""
    found = []
    for flows in itertools.product(*(range(edge[2], edge[3] + 1) for edge in edges)):
        sent, cost = Counter(), 0
        for (tail, head, _, _, price), flow in zip(edges, flows, strict=True):
            sent.update({tail: flow})
            sent.subtract({head: flow})
            cost += price * flow
        if sent["a"] == 0:
            found.append((sent["s"], cost))
    return max(found, key=lambda pair: (pair[0], -pair[1]), default=None)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_value_and_least_cost_match_an_exhaustive_search(algorithm):
    signs = set()
    for seed in range(120):
        edges = tiny_network(seed)
        network, best = build(dict.fromkeys("sat", 0), edges), best_by_trying_all(edges)
        most = mcf.max_flow(network, "s", "t", cheapest=True, algorithm=algorithm)
        mcf.verify(network, most)
        assert best == (None if most.status == "infeasible" else (most.value, most.cost))
        assert most.explain()
        signs.add(best and np.sign(best[0]))
    assert signs == {None, -1, 0, 1}


def test_the_value_is_that_of_networkx_and_the_capacity_of_the_cut():
    for seed in range(20):
        rng = random.Random(seed)
        graph = nx.gnm_random_graph(25, 90, seed, directed=True)
        nx.set_edge_attributes(
            graph, {edge: rng.randint(0, 50) for edge in graph.edges}, "capacity"
        )
        edges = [(u, v, 0, capacity, 0) for u, v, capacity in graph.edges(data="capacity")]
        most = mcf.max_flow(build(dict.fromkeys(graph, 0), edges), 0, 1)
        assert most.value == nx.maximum_flow_value(graph, 0, 1)
        assert most.value == sum(edges[edge][3] for edge in most.cut_edges)


def test_the_glpk_sample_gives_29_with_its_cut():
    network = mcf.read(shared("instances", "glpk_sample.max"))
    most = mcf.max_flow(network)
    mcf.verify(network, most)
    assert most.value == 29
    assert most.cut == {1, 2, 4, 5, 6}
    assert sum(network.edge(edge).capacity for edge in most.cut_edges) == 29


def test_a_path_without_capacities_is_the_proof_of_unboundedness():
    network = build({}, OPEN)
    most = mcf.max_flow(network, "s", "t", cheapest=True)
    mcf.verify(network, most)
    assert (most.status, most.path) == ("unbounded", [2, 0])
    with pytest.raises(mcf.StatusError, match=r"no value.*s → a → t"):
        _ = most.value


def test_a_negative_cycle_matters_only_for_the_cheapest():
    network = build({}, [*DIAMOND, ("a", "a", 0, None, -1)])
    assert mcf.max_flow(network, "s", "t").status == "optimal"
    most = mcf.max_flow(network, "s", "t", cheapest=True)
    mcf.verify(network, most)
    assert (most.status, most.value, most.cycle) == ("unbounded", 6, [4])
    assert "no flow is cheapest" in most.explain()


def test_lower_bounds_that_cannot_hold_are_explained():
    most = mcf.max_flow(build({}, FORCED), "s", "t")
    assert most.status == "infeasible"
    assert "at least 4 must" in most.explain()
    assert "at most 3 can" in most.explain()


@pytest.mark.parametrize(
    ("capacities", "value", "exact"),
    [
        ([0.1, 0.2], 0.3, Fraction(3, 10)),
        ([Fraction(1, 3), 1], Fraction(4, 3), Fraction(4, 3)),
        ([2**200, 1], 2**200 + 1, 2**200 + 1),
    ],
)
def test_the_value_is_exact_and_of_the_capacities_type(capacities, value, exact):
    network = mcf.Network.from_arrays([0, 0], [1, 1], cost=2, capacity=capacities)
    most = mcf.max_flow(network, 0, 1, cheapest=True)
    mcf.verify(network, most)
    assert (most.value, type(most.value), most.exact_value) == (value, type(value), exact)
    assert (most.flows.tolist(), most.exact_cost) == (capacities, 2 * exact)


def test_supplies_are_ignored_and_the_explanation_says_so():
    network = build({"a": 7.5, "t": -1}, DIAMOND)
    most = mcf.max_flow(network, "s", "t")
    mcf.verify(network, most)
    assert (most.value, type(most.value)) == (6, int)
    assert most.explain() == (
        "At most 6 can go from s to t: these edges are full (s → a 5, s → t 1).\n"
        "The supplies of the nodes play no part in a maximum flow."
    )


def test_terminals_are_the_default_and_the_result_survives_pickling():
    network = build({}, DIAMOND)
    network.terminals = ("s", "t")
    assert mcf.max_flow(network, "a").value == 8
    most = pickle.loads(pickle.dumps(mcf.max_flow(network, cheapest=True, check=True)))
    assert (most.source, most.sink, most.value, most.cost) == ("s", "t", 6, 20)
    assert most.potentials["t"] - most.potentials["a"] == 7


def test_a_stopped_run_claims_nothing():
    network = build({}, DIAMOND)
    most = mcf.max_flow(network, "s", "t", algorithm="ssp", time_limit=0)
    mcf.verify(network, most)
    assert most.status == "stopped"
    with pytest.raises(mcf.StatusError, match="Stopped"):
        _ = most.flows


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((), {}, "name the source"),
        (("s",), {}, "name the sink"),
        (("s", "x"), {}, "the sink 'x' is no node"),
        (([], "t"), {}, r"the source \[\] is no node"),
        (("s", "s"), {}, "must differ"),
        (("s", "t"), {"balance": "partial"}, "no option 'balance'"),
    ],
)
def test_bad_arguments_are_named(arguments, options, message):
    with pytest.raises(mcf.InputError, match=message):
        mcf.max_flow(build({}, DIAMOND), *arguments, **options)


def test_verify_follows_labels_and_refuses_another_network():
    most = mcf.max_flow(build({}, DIAMOND), "s", "t", cheapest=True)
    reordered = build(dict.fromkeys("tas", 0), DIAMOND)
    mcf.verify(reordered, most)
    reordered.update_edge(0, capacity=6)
    with pytest.raises(mcf.CertificateError, match=r"edge 0 .* lets more flow out"):
        mcf.verify(reordered, most)
    with pytest.raises(mcf.CertificateError, match="node 'x'"):
        mcf.verify(build({"x": 0}, DIAMOND), most)


def mask(*inside):
    return np.array([label in inside for label in "sat"])


@pytest.mark.parametrize(
    ("edges", "changes", "message"),
    [
        (DIAMOND, {"value": 7}, "node 's' sends 6"),
        (DIAMOND, {"flow": None}, "needs flows"),
        (DIAMOND, {"value": 5, "flow": Column.of_exact([5, 1, 4, 0])}, "edge 3 .* lets more"),
        (DIAMOND, {"flow": Column.of_exact([5, 4, 1, 1])}, "reduced cost"),
        (DIAMOND, {"cut": mask("s", "a")}, "edge 1 .* lets more"),
        (DIAMOND, {"cut": mask("s", "a", "t")}, "needs a cut with node 's'"),
        (DIAMOND, {"cut": None}, "needs a cut"),
        (DIAMOND, {"status": mcf.Status.UNBOUNDED}, "ends at node 's'"),
        (DIAMOND, {"status": mcf.Status.UNBOUNDED, "cycle": (0,)}, "has a capacity"),
        (OPEN, {"path": (1,)}, "edge 1 .* has a capacity"),
        (OPEN, {"path": (0,)}, "does not leave node 's'"),
        (OPEN, {"path": (2,)}, "ends at node 'a'"),
        (OPEN, {"path": (9,)}, "has not"),
        (OPEN, {"status": mcf.Status.OPTIMAL, "cut": mask("s")}, "edge 2 .* has no capacity"),
        (FORCED, {"cut": mask("s")}, "does not rule out every value"),
        (FORCED, {"cut": mask()}, "proves nothing"),
    ],
)
def test_the_checker_refuses_a_false_claim(edges, changes, message):
    network = build(dict.fromkeys("sat", 0), edges)
    found = mcf.max_flow(network, "s", "t", cheapest=True)._found
    with pytest.raises(mcf.CertificateError, match=message):
        max_flow_certificate.check(instance_of(network), replace(found, **changes))
