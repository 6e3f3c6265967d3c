"""The algorithms really run on the abstract data types, whatever stands behind them."""

from collections import Counter
from typing import NamedTuple

import pytest

import mincostflow as mcf
from mincostflow.adt import NONE, walk
from mincostflow.adt.backend import new_set
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import dijkstra
from mincostflow.algorithms.augmenting import NOTHING_SENT, State
from mincostflow.algorithms.outcome import CONTINUE, SUCCESS
from mincostflow.algorithms.searches.interface import new_search
from mincostflow.algorithms.ssp import successive_shortest_paths
from mincostflow.core.problem import UNBOUNDED
from mincostflow.core.residual import Graph, Pseudoflow
from mincostflow.testing._networks import lopsided_network
from tests.containers import BasicAdjacency, BasicSet, DictMap

PLAIN = mcf.get_backend("dict")


def counting(cls, calls, *names):
    def counted(name):
        def method(self, *arguments):
            calls[cls.__name__, name] += 1
            return getattr(cls, name)(self, *arguments)

        return method

    return type(cls.__name__, (cls,), {name: counted(name) for name in names})


def calls_of(algorithm):
    calls = Counter()
    a_set = counting(BasicSet, calls, "insert", "delete", "contains")
    a_map = counting(DictMap, calls, "update", "lookup")
    a_graph = counting(BasicAdjacency, calls, "first_edge", "next_edge")
    backend = mcf.assemble(
        "counting",
        set=lambda keys: a_set(),
        map=lambda keys, limit: a_map(),
        adjacency_map=lambda nodes, edges: a_graph(),
        total_map=PLAIN.total_map,
    )
    return calls, mcf.solve(lopsided_network(1, 30), algorithm, backend).stats


@pytest.mark.parametrize("algorithm", ["ssp", "capacity-scaling", "orlin"])
def test_the_papers_algorithms_live_on_sets_maps_and_adjacency_maps(algorithm):
    calls, stats = calls_of(algorithm)
    each_search = [("DictMap", "update"), ("DictMap", "lookup"), ("BasicAdjacency", "next_edge")]
    assert min(calls[call] for call in each_search) > stats["augmentations"] > 20
    assert min(calls["BasicSet", name] for name in ("insert", "delete", "contains")) > 10


def test_cost_scaling_scans_through_the_adjacency_map():
    calls, stats = calls_of("cost-scaling")
    assert calls["BasicAdjacency", "next_edge"] > stats["relabels"] > 20


# Edge (i, j) of a complete bipartite graph has the arcs n·i + j and, backwards, n·(n + j) + i.


class Rows(NamedTuple):
    n: int

    def first_edge(self, node):
        return node * self.n

    def next_edge(self, arc):
        return arc + 1 if (arc + 1) % self.n else NONE

    def degree(self, node):
        return self.n

    def each_edge(self, node):
        return walk(self, self.first_edge(node), arc_after)


def arc_after(rows, arc):
    return rows.next_edge(arc)


class Heads(NamedTuple):
    n: int

    def __getitem__(self, arc):
        return arc % self.n + (self.n if arc < self.n * self.n else 0)


class Reverses(NamedTuple):
    head: Heads

    def __getitem__(self, arc):
        n = self.head.n
        return self.head[arc] * n + arc // n % n


class Products(NamedTuple):
    n: int

    def __getitem__(self, arc):
        cost = (arc // self.n % self.n) * (arc % self.n)
        return cost if arc < self.n * self.n else -cost


class Same(NamedTuple):
    n: int

    def __getitem__(self, edge):
        return edge


@pytest.mark.parametrize("name", ["persistent", "compiled"])
def test_a_graph_need_not_store_its_edges(name):
    backend, n = mcf.get_backend(name), 12
    graph = Graph(2 * n, n * n, Rows(n), Heads(n), Reverses(Heads(n)), Products(n), Same(n), 0)
    flow = Pseudoflow(
        backend.total_map(2 * n * n, 0).fill(n * n, UNBOUNDED),
        backend.total_map(2 * n, -1).fill(n, 1),
        backend.total_map(2 * n, 0),
    )
    search = new_search(backend, 2 * n)
    start = State(graph, flow, new_set(backend, 2 * n), search, NOTHING_SENT, 1, CONTINUE)
    end = backend.run(successive_shortest_paths, start, dijkstra, Meter())
    used = [edge for edge in range(n * n) if end.flow.room[graph.reverse[edge]]]
    assert end.outcome == SUCCESS
    assert [divmod(edge, n) for edge in used] == [(i, n - 1 - i) for i in range(n)]
