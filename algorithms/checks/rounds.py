"""The invariants of Bellman-Ford, after each round. Lengths are reduced costs."""

from typing import Any

from mincostflow.adt import Event
from mincostflow.algorithms.checks.invariant import Invariants, Witnesses
from mincostflow.algorithms.searches.bellman_ford import Round
from mincostflow.algorithms.searches.laws import Arc, admitted_arcs

INVARIANTS = Invariants()
invariant = INVARIANTS.named


class Rounds:
    """The paper's δ and π as partial maps, beside OPT from the Bellman equation."""

    def __init__(self) -> None:
        self.origin = self.nodes = self.number = 0
        self.arcs: dict[int, Arc] = {}
        """Those that the search may cross."""
        self.optimum: dict[int, int] = {}
        self.distance: dict[int, int] = {}
        self.via: dict[int, int] = {}
        self.waiting: set[int] = set()

    def note(self, event: Event, state: Any) -> bool:
        if not isinstance(state, Round):
            return False
        if state.number == 1:
            self._begin(state)
        search, earlier = state.search, dict(self.optimum)
        for tail, head, length in self.arcs.values():
            if tail in earlier:
                there = earlier[tail] + length
                self.optimum[head] = min(there, self.optimum.get(head, there))
        self.number = state.number
        self.distance, self.via = search.distance.to_dict(), search.via.to_dict()
        self.waiting = search.waiting.to_set()
        return True

    def _begin(self, state: Round) -> None:
        network, flow, query = state.network, state.flow, state.query
        self.origin, self.nodes, self.optimum = query.origin, network.nodes, {query.origin: 0}
        self.arcs = admitted_arcs(network, flow, query)

    def predecessors(self) -> list[Arc]:
        """The arcs of the predecessor graph."""
        return [self.arcs[arc] for arc in self.via.values() if arc in self.arcs]

    def slack(self, arc: Arc) -> int:
        """δ(v) - δ(π(v)) - c(π(v), v). A missing δ is for IBF-2 and IBF-5 to report."""
        return self.distance.get(arc.head, 0) - self.distance.get(arc.tail, 0) - arc.length


@invariant("IBF-1")
def no_path_of_that_many_arcs_is_shorter(search: Rounds) -> Witnesses:
    for node, best in search.optimum.items():
        if node not in search.distance or search.distance[node] > best:
            known = search.distance.get(node, "∞")
            yield f"node {node} is at {known} after round {search.number}, and OPT is {best}"


@invariant("IBF-2")
def just_the_reached_nodes_have_predecessors(search: Rounds) -> Witnesses:
    for node in sorted(search.distance.keys() ^ {*search.via, search.origin}):
        yield f"node {node} has {'no predecessor' if node in search.distance else 'no distance'}"


@invariant("IBF-3")
def the_origin_moves_only_with_a_predecessor(search: Rounds) -> Witnesses:
    if search.distance.get(search.origin) != 0 and search.origin not in search.via:
        yield f"node {search.origin} is at {search.distance.get(search.origin, '∞')}"


@invariant("IBF-4")
def a_distance_is_the_length_of_a_path(search: Rounds) -> Witnesses:
    """The predecessors are that path, but for those that have improved since they were scanned."""
    for node, arc in search.via.items():
        if arc not in search.arcs or search.arcs[arc].head != node:
            yield f"node {node} was reached across arc {arc}, which is no way there"
    for last in search.predecessors():
        if last.tail not in search.waiting and search.slack(last):
            yield f"node {last.head} is {search.slack(last)} off its path through node {last.tail}"


@invariant("IBF-5")
def a_predecessor_is_the_origin_or_has_one(search: Rounds) -> Witnesses:
    for arc in search.predecessors():
        if arc.tail != search.origin and arc.tail not in search.via:
            yield f"node {arc.head} comes after node {arc.tail}, which comes after none"


@invariant("IBF-6")
def no_node_is_nearer_than_its_predecessor_allows(search: Rounds) -> Witnesses:
    for arc in search.predecessors():
        if search.slack(arc) < 0:
            yield f"node {arc.head} is {-search.slack(arc)} nearer than by node {arc.tail}"


@invariant("IBF-7")
def the_predecessor_graph_is_acyclic(search: Rounds) -> Witnesses:
    parent = {arc.head: arc.tail for arc in search.predecessors()}
    while parent:
        node, way = next(iter(parent)), set()
        while node in parent:
            way.add(node)
            node = parent.pop(node)
        if node in way:
            yield f"node {node} is its own ancestor"


@invariant("BF-rounds")
def there_are_at_most_n_rounds(search: Rounds) -> Witnesses:
    if search.number > search.nodes:
        yield f"this is round {search.number}, with {search.nodes} nodes"
