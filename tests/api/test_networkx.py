import inspect
import math
import pickle
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mincostflow as mcf
from mincostflow import networkx as drop_in
from mincostflow.testing import random_network
from tests.networks import case

OURS = sorted(vars(drop_in).keys() & drop_in.__all__)


def random_graph(seed, kind):
    pick = random.Random(seed)
    graph = kind()
    demands = [pick.randint(-2, 2) for _ in range(4)]
    graph.add_nodes_from((node, {"demand": d}) for node, d in enumerate([*demands, -sum(demands)]))
    for _ in range(14):
        data = {"weight": pick.randint(-1, 6), "capacity": pick.randint(0, 6)}
        kept = {name: value for name, value in data.items() if pick.random() < 0.7}
        graph.add_edge(pick.randrange(5), pick.randrange(5), **kept)
    return graph


def pair(weight=2, amount=3, **data):
    graph = nx.DiGraph([("s", "t", {"weight": weight, **data})])
    nx.set_node_attributes(graph, {"s": -amount, "t": amount}, "demand")
    return graph


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except nx.NetworkXException as error:
        return type(error), str(error)


def keys(flows):
    return (
        {key: keys(inner) for key, inner in flows.items()} if type(flows) is dict else type(flows)
    )


@pytest.mark.parametrize("name", OURS)
def test_signatures_are_those_of_networkx(name):
    ours, theirs = (inspect.signature(getattr(m, name)).parameters.values() for m in (drop_in, nx))
    assert [(p.name, p.kind, p.default) for p in ours] == [
        (p.name, p.kind, p.default) for p in theirs
    ]


def test_a_star_brings_the_names_of_networkx_with_ours_in_their_places():
    ours, theirs = {}, {}
    exec("from mincostflow.networkx import *", ours)
    exec("from networkx import *", theirs)
    assert ours.keys() == theirs.keys()
    assert sorted(name for name in ours if ours[name] is not theirs[name]) == OURS
    assert "DiGraph" in dir(drop_in)


@pytest.mark.parametrize("name", OURS)
def test_the_backend_may_be_named(name):
    function = pickle.loads(pickle.dumps(getattr(drop_in, name)))
    has_terminals = name.startswith(("max", "minimum"))
    more = ("s", "t") if has_terminals else ({"s": {"t": 3}},) * (name == "cost_of_flow")
    arguments = pair(capacity=3), *more
    for backend in (None, "mincostflow", "networkx"):
        assert function(*arguments, backend=backend) == getattr(nx, name)(*arguments)
    with pytest.raises(ImportError, match="'absent' backend is not installed"):
        function(*arguments, backend="absent")
    with pytest.raises((TypeError, nx.NetworkXError), match=r"colour|via kwargs"):
        function(*arguments, colour="red")


def test_the_backend_networkx_is_networkx():
    assert drop_in.min_cost_flow_cost(pair(0.1), backend="networkx") == 0.1 * 3 != 0.3
    assert drop_in.min_cost_flow_cost(pair(0.1), backend="mincostflow") == 0.3


@pytest.mark.parametrize("function", [drop_in.network_simplex, drop_in.capacity_scaling])
def test_a_blank_from_a_frame_is_no_capacity_and_no_weight(function):
    assert function(pair(capacity=pd.NA))[0] == 6
    with pytest.raises(nx.NetworkXError, match="the cost of edge 0"):
        function(pair(pd.NA))


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_results_and_exceptions_agree_with_networkx(kind):
    seen = set()
    for seed in range(120):
        graph = random_graph(seed, kind)
        ours, theirs = (outcome(module.capacity_scaling, graph) for module in (drop_in, nx))
        simplex = outcome(drop_in.network_simplex, graph)
        seen.add(theirs[0] if isinstance(theirs[0], type) else "solved")
        if isinstance(theirs[0], type):
            assert ours == theirs
            assert simplex[0] in (theirs[0], nx.NetworkXUnfeasible)
            continue
        for cost, flows in (ours, simplex):
            assert cost == theirs[0] == drop_in.cost_of_flow(graph, flows)
            assert keys(flows) == keys(theirs[1])
    assert len(seen) == 3


def test_max_flow_min_cost_agrees_with_networkx():
    for seed in range(60):
        graph = random_graph(seed, nx.DiGraph if seed % 3 else nx.Graph)
        nx.set_node_attributes(graph, 0, "demand")
        for *_, data in graph.edges(data=True):
            data["weight"] = abs(data.get("weight", 0))
        ours, theirs = (outcome(m.max_flow_min_cost, graph, 0, 4) for m in (drop_in, nx))
        if isinstance(theirs, tuple):
            assert ours == theirs
        else:
            both_ways = nx.DiGraph(graph)
            assert nx.cost_of_flow(both_ways, ours) == nx.cost_of_flow(both_ways, theirs)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_maximum_flows_and_cuts_agree_with_networkx(kind):
    for seed in range(60):
        dice, graph = random.Random(seed), nx.empty_graph(7, kind)
        for _ in range(16):
            capacity = dice.choice([-1, 0, 1, 2, 5, 9, 9, math.inf])
            graph.add_edge(dice.randrange(7), dice.randrange(7), size=capacity)
        try:
            theirs = nx.minimum_cut(graph, 0, 1, "size")
        except nx.NetworkXUnbounded:
            with pytest.raises(nx.NetworkXUnbounded):
                drop_in.maximum_flow_value(graph, 0, 1, "size")
            continue
        assert nx.minimum_cut(graph, 0, 1, "size", backend="mincostflow") == theirs
        value, flows = drop_in.maximum_flow(graph, 0, 1, "size")
        assert value == theirs[0] == sum(flows[0].values())
        assert not any(flows[u][v] and flows[v].get(u) for u, v in graph.edges)


def test_a_flow_func_is_heeded_through_the_backend_too():
    def method(*arguments, **options):
        called.append(options["cutoff"])
        return nx.flow.edmonds_karp(*arguments, **options)

    called, options = [], {"flow_func": method, "cutoff": 9, "backend": "mincostflow"}
    assert nx.maximum_flow_value(pair(capacity=3), "s", "t", **options) == 3
    assert called == [9]


def test_max_flow_min_cost_takes_a_multigraph():
    graph = nx.MultiDiGraph([("s", "a", {"capacity": 3})])
    graph.add_edge("a", "t", "dear", capacity=2, weight=9)
    graph.add_edge("a", "t", "cheap", capacity=2, weight=1)
    assert drop_in.max_flow_min_cost(graph, "s", "t")["a"] == {"t": {"dear": 1, "cheap": 2}}


def test_max_flow_min_cost_keeps_decimals_and_tells_a_cycle_from_a_path():
    graph = nx.DiGraph([("s", "a", {"capacity": 0.1}), ("s", "b", {"capacity": 0.2})])
    graph.add_edges_from(["ac", "bc", "ct"])
    assert drop_in.max_flow_min_cost(graph, "s", "t")["c"] == {"t": 0.3}
    graph.add_edge("c", "a", weight=-1)
    with pytest.raises(nx.NetworkXUnbounded, match="negative cycle"):
        drop_in.max_flow_min_cost(graph, "s", "t")


def test_the_two_solvers_differ_on_a_negative_cycle_without_a_feasible_flow():
    graph = mcf.to_networkx(case("infeasible_beats_unbounded"))
    with pytest.raises(nx.NetworkXUnfeasible) as caught:
        drop_in.network_simplex(graph)
    assert "at most 1" in caught.value.__notes__[0]
    with pytest.raises(nx.NetworkXUnbounded):
        drop_in.capacity_scaling(graph)


@pytest.mark.parametrize("data", [{"capacity": -1}, {"weight": math.inf}])
def test_capacity_scaling_closes_the_edges_that_networkx_does(data):
    graph = pair()
    graph.add_edge("t", "s", **data)
    assert drop_in.capacity_scaling(graph) == nx.capacity_scaling(graph)
    assert outcome(drop_in.network_simplex, graph)[0] == outcome(nx.network_simplex, graph)[0]


@pytest.mark.parametrize("weight", [2, 2.5, Fraction(1, 3), Decimal("2.5"), 10**30])
@pytest.mark.parametrize("capacity", [5, math.inf])
def test_types_are_those_of_networkx(weight, capacity):
    graph = pair(weight, capacity=capacity)
    (cost, flows), (their_cost, their_flows) = (m.network_simplex(graph) for m in (drop_in, nx))
    assert (cost, type(cost), keys(flows)) == (their_cost, type(their_cost), keys(their_flows))
    assert repr(drop_in.cost_of_flow(graph, flows)) == repr(cost)


def test_floats_mean_what_they_spell():
    graph = pair(0.1)
    cost, flows = drop_in.network_simplex(graph)
    assert cost == drop_in.cost_of_flow(graph, flows) == 0.3
    assert drop_in.min_cost_flow_cost(pair(np.float32(0.1))) == 0.3


@pytest.mark.parametrize("weight", [math.nan, "2"])
def test_what_is_no_number_is_refused_by_its_edge(weight):
    with pytest.raises(nx.NetworkXError, match="'s' → 't'"):
        drop_in.min_cost_flow(pair(weight))


def test_a_view_is_solved_as_it_appears():
    graph = pair()
    nx.add_path(graph, "sxt")
    assert drop_in.min_cost_flow_cost(graph) == 0
    assert drop_in.min_cost_flow_cost(graph.subgraph("st")) == 6


@pytest.mark.filterwarnings("error")
def test_the_backend_sees_each_change_to_the_graph():
    graph = pair(0.1)
    assert nx.min_cost_flow_cost(graph, backend="mincostflow") == 0.3
    graph["s"]["t"]["weight"] = 7
    assert nx.min_cost_flow_cost(G=graph, backend="mincostflow") == 21
    assert nx.min_cost_flow(graph, backend="mincostflow") == {"s": {"t": 3}, "t": {}}
    assert nx.capacity_scaling(graph, backend="mincostflow")[0] == 21


def test_importing_networkx_does_not_import_us():
    code = "import networkx, sys; sys.exit('mincostflow' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_network_survives_the_way_there_and_back():
    for seed in range(40):
        network = random_network(seed)
        back = mcf.from_networkx(mcf.to_networkx(network))
        assert sorted(back.edges(), key=repr) == sorted(network.edges(), key=repr)
        assert list(map(back.supply, network.nodes)) == list(map(network.supply, network.nodes))


def test_a_solution_brings_its_flows_and_potentials():
    solution = mcf.solve(case("parallel_and_opposite_edges"))
    graph = mcf.to_networkx(solution)
    assert {key: flow for *_, key, flow in graph.edges(keys=True, data="flow")} == {
        0: 3,
        1: 8,
        2: 4,
    }
    assert dict(graph.nodes(data="potential")) == dict(solution.potentials)
    assert graph.nodes["u"]["demand"] == -7


def test_a_conversion_that_would_change_the_problem_is_refused():
    with pytest.raises(mcf.InputError, match="to_directed"):
        mcf.from_networkx(nx.path_graph(2))
    with pytest.raises(mcf.InputError, match="parallel"):
        mcf.to_networkx(case("parallel_and_opposite_edges"), multigraph=False)
