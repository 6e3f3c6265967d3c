"""Which nodes and edges of a solution a picture shows, and what it says about each."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction

import numpy as np

from mincostflow._presenting import findings
from mincostflow._presenting.blockage import bounds_of, find_blockage
from mincostflow._presenting.wording import counted, node_text, number_text, unsigned
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result, Status
from mincostflow.core.model.totals import throughput
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact

_ROUTE_STEPS = 3
_BOTTLENECKS = 3
_IDLE_EDGES = 10
_DIGITS = 5


class Look(Enum):
    """The kinds of node and edge, by their names in the legend."""

    SUPPLY = "supply"
    DEMAND = "demand"
    TRANSIT = "transit"
    IDLE = "no flow"
    PLAIN = "edge"
    FLOW = "flow / capacity"
    FULL = "full"
    CUT = "across the cut"
    CYCLE = "negative cycle"
    PATH = "path"
    CARRYING = "flow"
    FOREST = "forest"
    ACTIVE = "active"
    DEACTIVATED = "deactivated"


@dataclass(frozen=True)
class Box:
    node: int
    name: str
    note: str
    look: Look
    is_marked: bool
    incomplete: bool
    """Some of its flow is on edges that were left out."""


@dataclass(frozen=True)
class Arrow:
    tail: int
    head: int
    """Both are places among the boxes."""
    note: str
    look: Look
    weight: float
    """The flow, as a share of the largest that is shown."""
    two_way: bool = False


@dataclass(frozen=True)
class Scene:
    boxes: list[Box]
    arrows: list[Arrow]
    caption: str
    """What was left out."""
    marked_as: str = "blocked"
    """What the legend calls the boxes that are marked."""


def scene_of(network: Instance, result: Result, max_nodes: int) -> Scene:
    network, result = findings.as_travelled(network, result)
    subject = Subject(network, result)
    choice = Choice(network, max_nodes)
    if network.nodes <= max_nodes:
        choice.add_nodes(range(network.nodes))
    if network.nodes <= max_nodes and network.edges <= min(choice.max_edges, subject.legible_edges):
        choice.add_edges(np.arange(network.edges))
        what = ""
    else:
        what = subject.choose(choice)

    nodes, edges = sorted(choice.nodes), sorted(choice.edges)
    widest = max((unsigned(subject.flow_on(edge)) for edge in edges), default=0) or 1
    arrows = [
        Arrow(
            tail,
            head,
            *subject.describe(edge),
            float(Fraction(unsigned(subject.flow_on(edge)), widest)),
            bool(network.two_way[edge]),
        )
        for edge, tail, head in choice.placed_edges()
    ]
    caption = what and choice.caption(what)
    incomplete = subject.with_flow_beyond(edges)
    if incomplete[nodes].any():
        caption += " A dashed box has more flow."
    return Scene([subject.box(node, bool(incomplete[node])) for node in nodes], arrows, caption)


def amount_text(network: Instance, value: Exact) -> str:
    return number_text(value, network.amount_kind, _DIGITS)


def signed_box(network: Instance, node: int, balance: Exact, is_marked: bool) -> Box:
    """A node that has, or lacks, so much."""
    note = (
        f"{'+' if balance > 0 else '−'}{amount_text(network, unsigned(balance))}" if balance else ""
    )
    look = Look.SUPPLY if balance > 0 else Look.DEMAND if balance < 0 else Look.TRANSIT
    return Box(node, node_text(network, node, 24), note, look, is_marked, incomplete=False)


def require_room(max_nodes: int) -> None:
    if not isinstance(max_nodes, int | np.integer) or max_nodes < 2:
        raise InputError(f"max_nodes must be a whole number of at least 2, not {brief(max_nodes)}")


class Choice:
    """Takes nodes and edges, the most important first, until the picture is full."""

    def __init__(self, network: Instance, max_nodes: int) -> None:
        require_room(max_nodes)
        self.network, self.max_nodes = network, int(max_nodes)
        # Routes read best with few edges between them, but a whole network needs its own.
        self.max_edges = 2 * max_nodes if network.nodes <= max_nodes else max_nodes + max_nodes // 8
        self.nodes: set[int] = set()
        self.edges: set[int] = set()

    def add_nodes(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            if len(self.nodes) < self.max_nodes:
                self.nodes.add(int(node))

    def add_edges(self, edges: Array) -> None:
        for edge in edges[: 4 * self.max_edges].tolist():
            ends = {int(self.network.tail[edge]), int(self.network.head[edge])}
            if len(self.edges) < self.max_edges and len(self.nodes | ends) <= self.max_nodes:
                self.nodes |= ends
                self.edges.add(edge)

    def placed_edges(self) -> list[tuple[int, int, int]]:
        """Each edge, with the places of its tail and its head among the sorted nodes."""
        places = {node: place for place, node in enumerate(sorted(self.nodes))}
        tail, head = self.network.tail, self.network.head
        return [(e, places[int(tail[e])], places[int(head[e])]) for e in sorted(self.edges)]

    def caption(self, what: str) -> str:
        return (
            f"Showing {what}: {len(self.nodes):,} of {counted(self.network.nodes, 'node')} and "
            f"{len(self.edges):,} of {counted(self.network.edges, 'edge')}."
        )

    def touching(self, edges: Array, ends: int) -> Array:
        """Those of the edges that have at least so many ends in the picture."""
        shown = np.zeros(self.network.nodes, np.int8)
        shown[list(self.nodes)] = 1
        tail, head = self.network.tail[edges], self.network.head[edges]
        return np.asarray(edges[shown[tail] + shown[head] >= ends])

    def add_routes(self, seeds: Array, used: Array) -> None:
        """An edge alone says little, so each comes with the heaviest way to it and on from it."""
        tail, head = self.network.tail, self.network.head
        ways = [(head, tail[used]), (tail, head[used])]
        for seed in seeds[: self.max_edges].tolist():
            if len(self.nodes) + 2 > self.max_nodes:
                return
            self.add_edges(np.array([seed]))
            for far, near in ways:
                edge = seed
                for _ in range(_ROUTE_STEPS):
                    onward = used[near == far[edge]][:1]
                    if not len(onward):
                        break
                    self.add_edges(onward)
                    edge = onward[0]


class Subject:
    """What the status makes worth seeing."""

    def __init__(self, network: Instance, result: Result) -> None:
        self.network, self.result = network, result
        self.flow = result.flow if result.status in (Status.OPTIMAL, Status.STOPPED) else None
        self.cycle = np.array([e for e in result.cycle or () if 0 <= e < network.edges], np.int64)
        self.inside, self.border = np.zeros(0, np.int64), findings.limiting_edges(network, result)
        self.blockage = None
        if result.status == Status.INFEASIBLE and not findings.unbalanced_by(network, result):
            self.blockage = find_blockage(network, result)
        if self.blockage:
            self.inside = self.blockage.nodes
            order = findings.largest_first(self.blockage.edge_shares.values)
            self.border = self.blockage.edges[order]
        if self.blockage and network.terms:
            expansion = bounds_of(network)
            owners = expansion.pieces.edge
            through = expansion.split[self.border[self.border >= len(owners)] - len(owners)]
            self.inside = np.concatenate([expansion.node[self.inside], through])
            self.border = owners[self.border[self.border < len(owners)]]
        self.handled = (
            throughput(network, self.flow) if network.terms and self.flow is not None else None
        )

    @property
    def legible_edges(self) -> int:
        """With more edges than this, those without flow would hide those with it."""
        used = 0 if self.flow is None else int(np.count_nonzero(self.flow.values))
        return 2 * used + _IDLE_EDGES if used else self.network.edges

    def choose(self, choice: Choice) -> str:
        """Fill the picture, and say with what."""
        network, few = self.network, choice.max_nodes // 3 + 1
        every = np.arange(network.edges)
        if len(self.cycle):
            choice.add_edges(self.cycle)
            return "the cycle" if len(choice.edges) == len(self.cycle) else "a part of the cycle"
        if self.blockage:
            ranked = np.argsort(self.blockage.node_shares.values, kind="stable")[::-1]
            choice.add_nodes(self.inside[ranked[:few]])
            choice.add_edges(choice.touching(self.border, 1))
            choice.add_edges(self.border)
            choice.add_nodes(self.inside[ranked[: choice.max_nodes]])
            within = np.isin(network.tail, self.inside) & np.isin(network.head, self.inside)
            choice.add_edges(choice.touching(every[within], 2))
            return "the blocked nodes and the edges across the cut"
        if self.flow is not None and len(used := findings.largest_first(self.flow.values)):
            bottlenecks = findings.binding(network, self.result)[0][:_BOTTLENECKS]
            choice.add_routes(
                np.concatenate([self.border[:few], used[:1], bottlenecks, used]), used
            )
            choice.add_edges(choice.touching(used, 2))
            return "the edges in use" if len(choice.edges) >= len(used) else "the main routes"
        supply = network.supply.scaled.values
        for side in (supply > 0, supply < 0):
            choice.add_nodes(findings.largest_first(np.where(side, supply, 0))[:few])
        choice.add_edges(choice.touching(every, 2)[: choice.max_nodes])
        return "the largest supplies and demands"

    def flow_on(self, edge: int) -> Exact:
        return 0 if self.flow is None else self.flow[edge]

    def _amount(self, value: Exact) -> str:
        return amount_text(self.network, value)

    def with_flow_beyond(self, edges: list[int]) -> Array:
        """A mask of the nodes that have flow on other edges than these."""
        touched = np.zeros(self.network.nodes, bool)
        if self.flow is not None:
            hidden = self.flow.values != 0
            hidden[edges] = False
            touched[self.network.tail[hidden]] = touched[self.network.head[hidden]] = True
        return touched

    def box(self, node: int, incomplete: bool) -> Box:
        supply, left = self.network.supply[node], self.result.left
        plain = signed_box(self.network, node, supply, node in self.inside)
        note = plain.note
        if self.flow is not None and left is not None and left[node]:
            note += f", {self._amount(unsigned(left[node]))} {'left' if supply > 0 else 'unmet'}"
        limit, is_limited = self.network.term("node_capacity")
        if is_limited[node]:
            used = "≤" if self.handled is None else f"{self._amount(self.handled[node])} /"
            note += f"{', ' * bool(note)}{used} {self._amount(limit[node])}"
        return replace(plain, note=note, incomplete=incomplete)

    def describe(self, edge: int) -> tuple[str, Look]:
        network, flow = self.network, self.flow_on(edge)
        capacity = network.capacity[edge] if network.bounded[edge] else None
        if edge in self.cycle:
            return f"cost {number_text(network.cost[edge], network.cost_kind, _DIGITS)}", Look.CYCLE
        limit = "" if capacity is None else self._amount(capacity)
        if self.flow is not None:
            if not flow:
                return "", Look.IDLE
            look = Look.CUT if edge in self.border else Look.FULL if flow == capacity else Look.FLOW
            return self._amount(flow) + (limit and f" / {limit}"), look
        if not self.blockage:
            return "", Look.PLAIN
        bounds = [f"≥ {self._amount(network.lower[edge])}"] if network.lower[edge] else []
        bounds += [f"≤ {limit}"] if limit else []
        return ", ".join(bounds), Look.CUT if edge in self.border else Look.PLAIN
