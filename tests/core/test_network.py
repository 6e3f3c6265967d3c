import copy
import pickle
from decimal import Decimal

import numpy as np
import pytest

import mincostflow as mcf

NAN, INF = float("nan"), float("inf")
GOOD = {"tail": [0, 1], "head": [1, 2], "cost": [4, 1], "capacity": [9, 9], "supply": [3, 0, -3]}


@pytest.mark.parametrize(
    ("change", "culprit"),
    [
        ({"head": [1, 3]}, r"head\[1\] is 3, but the network has 3 nodes"),
        ({"tail": [-1, 1]}, r"tail\[0\] is -1"),
        ({"tail": [0, 2**40]}, r"tail\[1\] is 1099511627776"),
        ({"tail": [0, 0.5]}, r"tail\[1\] is 0.5"),
        ({"head": [1]}, "head has 1 entries, but tail has 2"),
        ({"cost": [1, 2, 3]}, "cost has 3 entries, but tail has 2"),
        ({"cost": [[1, 2]]}, "cost has 1 entries"),
        ({"cost": np.ones((2, 1))}, "cost must have one dimension"),
        ({"cost": np.array([1, NAN])}, r"cost of edge 1 \(1 → 2\) is NaN"),
        ({"cost": [INF, 1]}, r"cost of edge 0 \(0 → 1\) is infinite"),
        ({"cost": ["4", 1]}, "cost of edge 0 .* is the text '4'"),
        ({"cost": np.array(["4", "1"])}, "cost of edge 0 .* is the text"),
        ({"cost": [1, 2j]}, "cost of edge 1 .* not a number"),
        ({"cost": [1, None]}, "cost of edge 1 .* not a number"),
        ({"cost": np.ma.array([1, 2], mask=[0, 1])}, "masked value at index 1"),
        ({"capacity": np.array([1, NAN])}, "capacity of edge 1 .* is NaN"),
        ({"capacity": [-INF, 1]}, "capacity of edge 0 .* is infinite"),
        ({"capacity": [9, -1]}, "edge 1 .* negative capacity -1"),
        ({"lower": [0, 9.5]}, "edge 1 .* lower bound 9.5, above its capacity 9"),
        ({"supply": [3, INF, -3]}, "supply of node 1 is infinite"),
        ({"supply": {0: 3}}, "supply must be a sequence"),
        ({"labels": ["a", "b", "a"]}, "labels has 'a' twice"),
        ({"supply": None, "head": [1, 10**8]}, "MINCOSTFLOW_MAX_NODES"),
    ],
)
def test_bad_arrays_are_refused_by_name(change, culprit):
    with pytest.raises(mcf.InputError, match=culprit):
        mcf.Network.from_arrays(**GOOD | change)


@pytest.mark.parametrize(
    ("call", "culprit"),
    [
        (lambda net: net.add_edge("a", "c", cost=NAN), r"cost of edge 1 \('a' → 'c'\) is NaN"),
        (lambda net: net.add_edge("a", "c", cost="1"), "is the text '1'"),
        (lambda net: net.add_edge("a", "c", capacity=1, lower=2), "above its capacity"),
        (lambda net: net.add_edge("a", "c", cost=Decimal("1e999999999")), "EXPONENT"),
        (lambda net: net.add_edge("c", ["d"]), "must be hashable"),
        (lambda net: net.add_node("c", supply=INF), "supply of node 'c' is infinite"),
        (lambda net: net.update_edge(1, cost=2), "there is no edge 1"),
        (lambda net: net.update_edge(0, lower=6), "above its capacity 5"),
        (lambda net: net.supply("c"), "no node 'c'"),
    ],
)
def test_a_refused_call_leaves_the_network_as_it_was(call, culprit):
    network = mcf.Network()
    network.add_edge("a", "b", cost=1, capacity=5)
    with pytest.raises(mcf.InputError, match=culprit):
        call(network)
    assert list(network.nodes) == ["a", "b"]
    assert list(network.edges()) == [("a", "b", 1, 5, 0)]


@pytest.mark.parametrize(
    "dtype", ["i1", "i2", "i4", "i8", ">i4", "f2", "f4", "f8", ">f8", np.longdouble, object]
)
def test_any_dtype_works_strided_and_read_only(dtype):
    columns = {name: np.repeat(np.array(values, dtype), 2)[::2] for name, values in GOOD.items()}
    for column in columns.values():
        column.flags.writeable = False
    assert mcf.solve(mcf.Network.from_arrays(**columns)).cost == 15


def test_unsigned_numbers_keep_their_value():
    cost = np.array([2**64 - 1, 1], np.uint64)
    assert mcf.solve(mcf.Network.from_arrays(**GOOD | {"cost": cost})).cost == 3 * 2**64


def test_changing_an_array_afterwards_changes_nothing():
    columns = {name: np.array(values, np.int32) for name, values in GOOD.items()}
    network = mcf.Network.from_arrays(**columns)
    for column in columns.values():
        column[:] = 10**9
    assert mcf.solve(network, "ssp", "compiled").cost == 15
    with pytest.raises(ValueError, match="read-only"):
        network.to_arrays().head[0] = 10**9


def test_a_network_from_arrays_can_be_extended_and_changed():
    network = mcf.Network.from_arrays(**GOOD)
    before = mcf.solve(network)
    network.update_edge(0, cost=0.5)
    assert network.add_edge(0, "new", capacity=1) == 2
    network.add_edge("new", 2)
    assert list(network.nodes) == [0, 1, 2, "new"]
    assert network.edge(0) == (0, 1, 0.5, 9, 0)
    assert (mcf.solve(network).cost, before.cost) == (3.0, 15)


def test_adding_a_node_again_keeps_its_supply_unless_one_is_given():
    network = mcf.Network()
    network.add_node("a", 4)
    network.add_node("a")
    assert network.supply("a") == 4
    network.add_node("a", 0)
    assert network.supply("a") == 0


@pytest.mark.parametrize("twin_of", [copy.copy, lambda net: pickle.loads(pickle.dumps(net))])
def test_a_copy_is_independent(twin_of):
    network = mcf.Network.from_arrays(**GOOD)
    twin_of(network).update_edge(0, cost=100)
    assert mcf.solve(network).cost == 15


def test_arrays_make_the_same_network_again():
    network = mcf.Network.from_arrays(**GOOD | {"capacity": [None, 2**70]})
    again = mcf.Network.from_arrays(*network.to_arrays())
    assert list(again.edges()) == [(0, 1, 4, None, 0), (1, 2, 1, 2**70, 0)]


@pytest.mark.parametrize("look_between", [False, True])
def test_a_replaced_float_leaves_no_trace(look_between):
    network = mcf.Network()
    network.add_node("a", 1.0)
    network.add_node("b", -(10**17))
    edge = network.add_edge("a", "b", cost=1.5)
    if look_between:
        network.to_arrays()
    network.update_edge(edge, cost=2**60 + 1)
    network.add_node("a", 10**17 + 1)
    assert mcf.solve(network).status == "infeasible"
    network.add_node("a", 10**17)
    assert repr(mcf.solve(network).cost) == repr(10**17 * (2**60 + 1))


def test_a_narrow_float_is_listed_as_it_is_spelt():
    network = mcf.Network.from_arrays([0], [1], cost=np.array([0.1], np.float32))
    assert [edge.cost for edge in network.edges()] == [network.edge(0).cost] == [0.1]


def test_a_range_of_labels_has_the_limit_of_nodes():
    with pytest.raises(mcf.LimitError, match="labels"):
        mcf.Network.from_arrays([0], [1], labels=range(2**70))
