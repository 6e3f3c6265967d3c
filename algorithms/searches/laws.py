"""The paper's axioms for the two searches, as laws about one call and its result.

Each law yields what is wrong, in words, and holds if it yields nothing. They are in the order in
which to ask them: a later one may rely on the earlier ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mincostflow.adt import NONE, Adjacency
from mincostflow.algorithms.searches.interface import Query, Search
from mincostflow.core.residual import Graph, Pseudoflow


class Arc(NamedTuple):
    tail: int
    head: int
    length: int


def admitted_arcs(network: Graph, flow: Pseudoflow, query: Query) -> dict[int, Arc]:
    """The arcs that a path search may cross."""
    return {
        arc: Arc(node, network.head[arc], query.length(network, flow, node, arc))
        for node in range(network.nodes)
        for arc in network.arcs.each_edge(node)
        if query.admits(network, flow, arc)
    }


@dataclass(frozen=True)
class Call:
    """What a search was given, as plain data, and what it returned."""

    origin: int
    arcs: dict[int, Arc]
    partners: set[int]
    result: Search

    @staticmethod
    def of_path_search(network: Graph, flow: Pseudoflow, query: Query, result: Search) -> "Call":
        partners = {node for node in range(network.nodes) if query.accepts(flow.balance[node])}
        return Call(query.origin, admitted_arcs(network, flow, query), partners, result)

    @staticmethod
    def of_forest_search(
        network: Graph, forest: Adjacency, origin: int, goal: int, result: Search
    ) -> "Call":
        nodes = range(network.nodes)
        arcs = {arc: Arc(v, network.head[arc], 0) for v in nodes for arc in forest.each_edge(v)}
        return Call(origin, arcs, {goal}, result._replace(partner=goal))

    @cached_property
    def path(self) -> list[Arc]:
        """The arcs from the partner backwards, for as long as they are allowed and lead on."""
        via, node, path = self.result.via.to_dict(), self.result.partner, []
        while node != self.origin and (arc := self.arcs.get(via.pop(node, NONE))):
            if arc.head != node:
                break
            path.append(arc)
            node = arc.tail
        return path

    @cached_property
    def optimum(self) -> dict[int, int]:
        """The least length to each node that can be reached, by the Bellman equation."""
        best, is_final = {self.origin: 0}, False
        while not is_final:
            is_final = True
            for tail, head, length in self.arcs.values():
                if tail in best and (head not in best or best[tail] + length < best[head]):
                    best[head], is_final = best[tail] + length, False
        return best


def the_path_ends_at_a_partner(call: Call) -> Iterator[str]:
    if call.result.partner not in {NONE, *call.partners}:
        yield f"it ends at node {call.result.partner}, and the partners are {sorted(call.partners)}"


def the_path_joins_its_ends_over_allowed_arcs(call: Call) -> Iterator[str]:
    end = call.path[-1].tail if call.path else call.result.partner
    if end not in (NONE, call.origin):
        yield f"from node {call.result.partner}, via leads back only as far as node {end}"


def the_path_is_a_cheapest_one(call: Call) -> Iterator[str]:
    partner, length = call.result.partner, sum(arc.length for arc in call.path)
    if partner != NONE and length > call.optimum[partner]:
        yield f"its length to node {partner} is {length}, and {call.optimum[partner]} is possible"


def there_is_a_path_if_a_partner_can_be_reached(call: Call) -> Iterator[str]:
    if call.result.partner == NONE and (missed := call.partners & call.optimum.keys()):
        yield f"it finds none, but can reach node {min(missed)}"


def settled_distances_are_exact(call: Call) -> Iterator[str]:
    if not call.result.settled:
        return
    given, bound = call.result.distance.to_dict(), call.optimum.get(call.result.partner)
    for node in sorted(given.keys() | call.optimum.keys()):
        known, best = given.get(node), call.optimum.get(node)
        if bound is None:
            holds = known is not None and best is not None
        elif best is not None and (best < bound or node == call.result.partner):
            holds = known == best
        else:
            holds = known is None or known >= bound
        if not holds:
            yield f"node {node} has the distance {known}, and the least is {best}"


PATH_LAWS = (
    the_path_ends_at_a_partner,
    the_path_joins_its_ends_over_allowed_arcs,
    the_path_is_a_cheapest_one,
    there_is_a_path_if_a_partner_can_be_reached,
    settled_distances_are_exact,
)

FOREST_LAWS = (the_path_joins_its_ends_over_allowed_arcs,)
