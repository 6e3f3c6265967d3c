"""Plug-ins written against version 0.1.0 keep working. Nothing here may use a later name."""

from typing import NamedTuple

import pytest

import mincostflow as mcf
from mincostflow import testing
from mincostflow.adt import AdjacencyMap, Set, TotalMap
from mincostflow.algorithms import Algorithm, Answer, find_potentials
from mincostflow.core.residual import Residual, edge_flows, push, residual_network, tail_of
from mincostflow.impls.compiled import CompiledBackend
from tests.containers import BasicAdjacency, BasicSet, DictMap
from tests.networks import answer, case

PLAIN = mcf.get_backend("dict")


def cheapest_arc(network):
    nodes, _edges, first, _head, _reverse, cost, _forward, _ceiling = network
    best = 0
    for node in range(nodes):
        for arc in range(first[node], network.first[node + 1]):
            best = arc if cost[arc] < cost[best] else best
    return best


def cancel_cycles(run):
    """Enough for a circulation with capacities."""
    network, flow = residual_network(run.backend, run.problem, run.flow, run.potential)
    network = Residual(*network)
    assert network.cost[run.backend.run(cheapest_arc, network)] == -5
    while True:
        flow, cycle = find_potentials(run.backend, network, flow, run.observer)
        if not cycle:
            return Answer(edge_flows(run.backend, network, flow.room))
        assert tail_of(network, cycle[0]) == network.head[cycle[-1]]
        room, amount = flow.room, min(flow.room[arc] for arc in cycle)
        for arc in cycle:
            room = push(network, room, arc, amount)
        flow = flow._replace(room=room)


@pytest.mark.parametrize("backend", ["persistent", "compiled"])
def test_an_algorithm_may_unpack_a_residual_and_loop_over_first(backend):
    network = mcf.Network.from_arrays([0, 1, 2, 1], [1, 2, 0, 0], [-5, 1, 1, 4], [6, 4, 9, 9])
    assert mcf.solve(network, Algorithm("cancelling", cancel_cycles), backend).cost == -14


def structural(cls, protocol, *derived):
    """The class with the operations that its protocol had, and without that as a base."""
    own = {name: method for name, method in vars(cls).items() if callable(method)}
    return type(cls.__name__, (), own | {name: getattr(protocol, name) for name in derived})


SET_OPERATIONS = ("choose", "union", "intersection", "difference", "filter", "for_all", "to_set")
LoneSet = structural(BasicSet, Set, *SET_OPERATIONS)
LoneAdjacency = structural(BasicAdjacency, AdjacencyMap, "add_undirected_edge")


class OwnBackend:
    name, largest = "own", None
    total_map, priority_queue = PLAIN.total_map, PLAIN.priority_queue

    def set(self, keys):
        return LoneSet()

    def map(self, keys, limit=None):
        return DictMap()

    def adjacency_map(self, nodes, edges):
        return LoneAdjacency()

    def run(self, function, *arguments):
        return function(*arguments)


ASSEMBLED = mcf.assemble(
    "basic",
    map=lambda keys, limit: DictMap(),
    set=lambda keys: BasicSet(),
    adjacency_map=lambda nodes, edges: BasicAdjacency(),
)


@pytest.mark.parametrize("backend", [ASSEMBLED, OwnBackend()], ids=lambda backend: backend.name)
def test_containers_with_only_the_released_operations_pass_the_kit(backend):
    assert testing.check_laws(backend, types=["Set", "Map"], examples=2)["Map.update"] > 0
    testing.check_solvers(backend, networks=6)


class Flags(NamedTuple):
    flags: TotalMap
    keys: int

    def insert(self, key):
        return Flags(self.flags.set(key, 1), self.keys)

    def delete(self, key):
        return Flags(self.flags.set(key, 0), self.keys)

    def contains(self, key):
        return self.flags[key] == 1

    def size(self):
        return len(self.to_list())

    def to_list(self):
        return [key for key in range(self.keys) if self.contains(key)]


def test_a_subclass_of_the_compiled_backend_may_bring_its_own_set():
    class Flagging(CompiledBackend):
        def set(self, keys):
            return Flags(self.total_map(keys, 0), keys)

    network = case("remaining_balance")
    assert answer(mcf.solve(network, "ssp", Flagging("flagging"))) == answer(mcf.solve(network))


def test_a_total_map_still_has_the_two_pricing_methods():
    price, ends = PLAIN.total_map(3, 0).load([5, 0, 2]), PLAIN.total_map(3, 0).load([1, 2, 0])
    assert price.least_slack(ends, PLAIN.total_map(3, 0), ends, 0, 3) == 0
    assert price.add_along(ends, 2, 2, 10).to_list() == [15, 0, 12]


def test_a_step_is_still_a_pair():
    seen = []
    mcf.solve(case("remaining_balance"), "ssp", observer=seen.append)
    event, state = seen[0]
    assert seen[0] == mcf.Step(event, state) == (event, state)


def test_one_of_our_searches_may_be_named_for_any_algorithm():
    network = case("remaining_balance")
    assert mcf.solve(network, "network-simplex", paths="bellman-ford").status == "optimal"
