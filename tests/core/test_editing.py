"""Removals and bulk updates, as the network itself shows them."""

import copy
import gc
import pickle
import weakref
from fractions import Fraction

import numpy as np
import pytest

import mincostflow as mcf

NAN, INF = float("nan"), float("inf")


def path():
    """a → b → c → d, where each edge costs its index."""
    return mcf.Network.from_arrays([0, 1, 2], [1, 2, 3], [0, 1, 2], 5, labels=list("abcd"))


def by_index(network):
    return dict(zip(network.edge_indices.tolist(), network.edges(), strict=True))


def test_other_edges_keep_their_indices():
    network = path()
    network.remove_edge(1)
    assert network.edge(2) == ("c", "d", 2, 5, 0)
    assert repr(network) == "<Network: 4 nodes, 2 edges>"
    assert by_index(network) == {0: ("a", "b", 0, 5, 0), 2: ("c", "d", 2, 5, 0)}
    assert network.to_arrays().cost.tolist() == [0, 2]
    with pytest.raises(ValueError, match="read-only"):
        network.edge_indices[0] = 1


@pytest.mark.parametrize("look_between", [False, True])
def test_the_lowest_vacant_place_is_taken_first(look_between):
    network = path()
    network.remove_node("d")
    if look_between:
        network.to_arrays()
    network.remove_node("a")
    assert [network.add_edge("b", label) for label in "xyz"] == [0, 2, 3]
    assert list(network.nodes) == ["x", "b", "c", "y", "z"]


@pytest.mark.parametrize("look_between", [False, True])
@pytest.mark.parametrize(
    "call",
    [
        lambda net: net.edge(1),
        lambda net: net.update_edge(1, cost=1),
        lambda net: net.update_edges([0, 1], cost=1),
        lambda net: net.remove_edge(1),
    ],
)
def test_a_vacant_index_is_refused(call, look_between):
    network = path()
    network.remove_edge(1)
    if look_between:
        network.to_arrays()
    with pytest.raises(mcf.InputError, match="there is no edge 1: it was removed"):
        call(network)


@pytest.mark.parametrize(
    ("call", "culprit"),
    [
        (lambda net: net.remove_edge(3), "no edge 3: the network has 3 edge indices"),
        (lambda net: net.remove_edge(-1), "no edge -1"),
        (lambda net: net.remove_edge("b"), "no edge 'b'"),
        (lambda net: net.remove_node("a"), "no node 'a'"),
        (lambda net: net.remove_node([]), "must be hashable"),
        (lambda net: net.add_edge("x", "b", NAN), r"cost of edge 0 \('x' → 'b'\) is NaN"),
        (lambda net: net.update_edge(2, lower=6), r"edge 2 \('c' → 'd'\) has the lower bound 6"),
    ],
)
def test_a_refused_call_vacates_and_takes_nothing(call, culprit):
    network = path()
    network.remove_node("a")
    with pytest.raises(mcf.InputError, match=culprit):
        call(network)
    assert (list(network.nodes), list(by_index(network))) == (["b", "c", "d"], [1, 2])
    assert network.add_edge("b", "c") == 0


def test_what_takes_a_vacated_place_inherits_nothing():
    network = mcf.Network()
    network.add_node("a", 5, capacity=3, min_production=2)
    network.add_edge("a", "b", mcf.Tiers([(1, 1), (None, 2)]), two_way=True)
    network.remove_node("a")
    network.add_edge("a", "b")
    assert network.node("a") == ("a", 0, *[None] * 6)
    assert not network.edge(0).two_way
    assert network.to_arrays().cost.tolist() == [0]


def test_many_nodes_go_with_all_their_edges():
    tail, head = np.random.default_rng(0).integers(0, 90, (2, 600))
    network = mcf.Network.from_arrays(tail[:400], head[:400], supply=[0] * 100)
    for ends in zip(tail[400:].tolist(), head[400:].tolist(), strict=True):
        network.add_edge(*ends)
    for node in range(0, 100, 2):
        network.remove_node(node)
    assert network.edge_indices.tolist() == np.flatnonzero(tail & head & 1).tolist()


def test_removing_a_terminal_clears_the_terminals():
    network = path()
    network.terminals = "a", "c"
    network.remove_node("d")
    assert network.terminals == ("a", "c")
    network.remove_node("c")
    assert network.terminals is None


def test_a_removed_label_is_freed():
    class Task:
        pass

    network, task = path(), Task()
    network.add_edge("a", task)
    solution, reference = mcf.solve(network, backend="dict"), weakref.ref(task)
    network.remove_node(task)
    solution = mcf.solve(network, backend="dict", start=solution)
    del task
    gc.collect()
    assert reference() is None


def test_a_network_that_is_never_read_stays_small():
    network, sizes = path(), []
    for task in range(6000):
        network.add_edge("a", task)
        network.remove_node(task)
        if task % 100 == 0:
            sizes.append(len(pickle.dumps(network)))
    assert max(sizes[30:]) < 1.2 * max(sizes[:30])


@pytest.mark.parametrize("twin_of", [copy.copy, lambda net: pickle.loads(pickle.dumps(net))])
def test_a_copy_has_the_same_gaps_and_is_independent(twin_of):
    network = path()
    network.remove_node("a")
    twin = twin_of(network)
    twin.remove_edge(2)
    assert [twin.add_edge("x", "b") for _ in range(3)] == [0, 2, 3]
    assert list(twin.nodes) == ["x", "b", "c", "d"]
    assert list(by_index(network)) == [1, 2]


@pytest.mark.parametrize(
    "number", [0.5, np.float32(0.1), Fraction(1, 3), Fraction(1, 3**50), 2**70]
)
@pytest.mark.parametrize(
    "drop", [lambda net: net.remove_edge(1), lambda net: net.update_edges([1], cost=9, capacity=1)]
)
def test_a_number_that_is_gone_leaves_no_trace(number, drop):
    network = mcf.Network.from_arrays([0], [1], cost=2, capacity=4, supply=[3, -3])
    network.add_edge(0, 1, cost=number, capacity=number)
    network.to_arrays()
    drop(network)
    solution = mcf.solve(network, backend="dict")
    assert (repr(solution.cost), solution.flows.dtype.kind) == ("6", "i")
    assert network.to_arrays().cost.dtype.kind == "i"


def test_the_pairs_of_points_cannot_be_removed():
    points = mcf.Distances([[0, 0], [1, 0]], [[0, 1], [1, 1]])
    network = mcf.assignment(points, backend="dict").solution.network
    with pytest.raises(mcf.InputError, match="remove_edge would miss the others"):
        network.remove_edge(0)


@pytest.mark.parametrize("edges", [[2, 1], (2, 1), range(2, 0, -1), np.array([2, 1], np.uint8)])
def test_a_bulk_update_takes_a_value_for_each_or_one_for_all(edges):
    network = path()
    network.update_edges(edges, cost=np.array([0.5, 7]), capacity=[INF, 2**70], lower=1)
    assert [edge[2:] for edge in network.edges()] == [(0, 5, 0), (7, 2**70, 1), (0.5, None, 1)]
    network.update_edges(edges, capacity=None)
    assert [edge.capacity for edge in network.edges()] == [5, None, None]


def test_a_bulk_update_of_no_edges_changes_nothing():
    for network in (path(), mcf.Network()):
        before = by_index(network)
        network.update_edges([], cost=0.5, capacity=[], lower=np.zeros(0), two_way=True)
        assert repr(by_index(network)) == repr(before)


def test_a_bulk_update_sets_and_clears_terms():
    network, tiers = path(), mcf.Tiers([(1, 1), (None, 2)])
    network.update_edges([0, 2], cost=tiers, two_way=np.array([False, True]))
    network.update_edges([0], cost=3)
    assert [(e.cost, e.two_way) for e in network.edges()] == [(3, False), (1, False), (tiers, True)]
    network.update_edges([2], cost=4, two_way=False)
    assert network.to_arrays().cost.tolist() == [3, 1, 4]


def test_a_bulk_update_copies_its_arrays_and_spares_copies():
    network, costs = path(), np.array([4, 5, 6])
    twin = network.copy()
    network.update_edges(range(3), cost=costs)
    costs[:] = 0
    assert network.to_arrays().cost.tolist() == [4, 5, 6]
    assert twin.to_arrays().cost.tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("change", "culprit"),
    [
        ({"edges": [1, 3]}, "there is no edge 3"),
        ({"edges": [1, -1]}, r"edges\[1\] is -1, not an edge index"),
        ({"edges": [1, 1.5]}, r"edges\[1\] is 1.5"),
        ({"edges": [2, 2]}, r"edges has edge 2 \('c' → 'd'\) twice"),
        ({"edges": np.array([False, True])}, "not a mask"),
        ({"edges": 1}, "edges must be a sequence"),
        ({"cost": [1, 2, 3]}, "cost has 3 entries, but edges has 2"),
        ({"cost": None}, "cost of edge 2 .* not a number"),
        ({"capacity": np.array([1, NAN])}, r"capacity of edge 1 \('b' → 'c'\) is NaN"),
        ({"lower": ["1", 0]}, "lower bound of edge 2 .* is the text"),
        ({"lower": [0, 5.5]}, "edge 1 .* lower bound 5.5, above its capacity 5"),
        ({"capacity": -1}, "edge 1 .* negative capacity -1"),
        ({"two_way": [True, "no"]}, "two_way of edge 1 .* not True or False"),
        ({"two_way": True, "lower": [1, 0]}, "edge 2 .* is two-way, so it takes no lower bound"),
        ({"cost": mcf.Tiers([(1, 1)]), "lower": [2, 0]}, "edge 2 .* above the 1 that its tiers"),
    ],
)
def test_a_wrong_bulk_update_names_the_edge_and_changes_nothing(change, culprit):
    network = path()
    network.remove_edge(0)
    with pytest.raises(mcf.InputError, match=culprit):
        network.update_edges(**{"edges": [2, 1], "cost": 0.5} | change)
    assert repr([network.edge(1)[2:], network.edge(2)[2:]]) == "[(1, 5, 0), (2, 5, 0)]"
    assert network.to_arrays().cost.tolist() == [1, 2]
