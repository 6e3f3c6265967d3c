"""networkx's own tests, from the installed package, with our functions in place of its."""

import importlib

import networkx as nx
import pytest

from mincostflow import networkx as drop_in

_mincost = importlib.import_module("networkx.algorithms.flow.tests.test_mincost")
_simplex = importlib.import_module("networkx.algorithms.flow.tests.test_networksimplex")
_maxflow = importlib.import_module("networkx.algorithms.flow.tests.test_maxflow")

# Each file has a test of this name.
LEFT_OUT = {"test_digraph1": "3 → 5 costs as much as 3 → 4 → 5, and it pins one of those optima"}

# pytest collects tests and fixtures from the globals of this module.
for _module in (_mincost, _simplex, _maxflow):
    globals().update({name: item for name, item in vars(_module).items() if name[0] != "_"})


@pytest.fixture(autouse=True)
def our_functions(monkeypatch, request):
    if request.node.name in LEFT_OUT and request.cls is not _maxflow.TestMaxflowMinCutCommon:
        pytest.skip(LEFT_OUT[request.node.name])
    for name in vars(drop_in).keys() & drop_in.__all__:
        monkeypatch.setattr(nx, name, getattr(drop_in, name))
    # These sets were made when the module was imported.
    for name in ("max_min_funcs", "flow_value_funcs", "interface_funcs", "all_funcs"):
        ours = {getattr(nx, each.__name__, each) for each in getattr(_maxflow, name)}
        monkeypatch.setattr(_maxflow, name, ours)
    monkeypatch.setattr(_maxflow, "compare_flows_and_cuts", _compared_without_a_flow_func)


def _compared_without_a_flow_func(graph, source, sink, *expected, capacity="capacity"):
    """Their helper names a ``flow_func``, which would leave all the work to networkx."""
    value, flows = drop_in.maximum_flow(graph, source, sink, capacity)
    cut_value, sides = drop_in.minimum_cut(graph, source, sink, capacity)
    assert value == cut_value == expected[-1]
    _maxflow.validate_flows(graph, source, sink, flows, value, capacity, drop_in.maximum_flow)
    _maxflow.validate_cuts(graph, source, sink, value, sides, capacity, drop_in.minimum_cut)


def test_their_tests_call_our_functions():
    assert _mincost.nx.capacity_scaling is drop_in.capacity_scaling
    assert _simplex.nx.network_simplex is drop_in.network_simplex


def test_the_test_left_out_passes_once_its_tie_is_broken_its_way(monkeypatch):
    def preferring_the_direct_edge(solver):
        def solve(graph, **options):
            nudged = graph.copy()
            nudged[3][5]["weight"] -= 0.001
            flow = solver(nudged, **options)[1]
            assert solver(graph, **options)[0] == drop_in.cost_of_flow(graph, flow)
            return drop_in.cost_of_flow(graph, flow), flow

        return solve

    monkeypatch.setattr(nx, "network_simplex", preferring_the_direct_edge(drop_in.network_simplex))
    _simplex.test_digraph1()
