"""Who supplies whom: a flow as the lanes in use, and as routes from supplies to demands."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from mincostflow._presenting.wording import aligned_rows, figure_text, printable
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result
from mincostflow.core.model.tiers import charge
from mincostflow.core.numbers.column import Number, shown
from mincostflow.core.numbers.spelling import Exact, ratio
from mincostflow.core.theory.decomposition import parts_of_flow


@dataclass(frozen=True)
class Route:
    """An amount that goes along a path from a supply to a demand, or round a cycle."""

    nodes: tuple[Hashable, ...]
    """The labels in the order of travel. A cycle ends with the one that it starts with."""
    edges: tuple[int, ...]
    """The index of the edge between each two of them."""
    amount: Number
    cost: Number
    """For each unit: the costs of the edges, and of production and handling on the way. An edge
    with tiers counts at its average rate."""

    @property
    def is_cycle(self) -> bool:
        """Whether the route ends where it starts, and so supplies nobody."""
        return self.nodes[0] in {self.nodes[-1]}


class Lane(NamedTuple):
    """An edge in use, with its ends in the order of travel."""

    edge: int
    tail: int
    head: int
    amount: Exact
    rate: Exact
    """What a unit pays on average."""


class Walk(NamedTuple):
    """A ``Route`` by node and edge number, and in exact numbers."""

    nodes: list[int]
    edges: list[int]
    amount: Exact
    rate: Exact


def lanes_in_use(network: Instance, result: Result) -> list[Lane]:
    """In the order of the edges. A negative flow on a one-way edge earns its cost back."""
    assert result.flow is not None
    used, lanes = result.flow.used, []
    ends = network.tail[used].tolist(), network.head[used].tolist()
    numbers = result.flow.take(used).to_exact(), network.cost.take(used).to_exact()
    for edge, tail, head, flow, rate in zip(used.tolist(), *ends, *numbers, strict=True):
        if flow < 0:
            tail, head, flow = head, tail, -flow
            rate = rate if network.two_way[edge] else -rate
        if edge in network.tiers:
            rate = ratio(*Fraction(charge(network.tiers[edge], flow), flow).as_integer_ratio())
        lanes.append(Lane(edge, tail, head, flow, rate))
    return lanes


def walks(network: Instance, result: Result) -> Iterator[Walk]:
    """A decomposition of the flow. Each walk takes time linear in its length."""
    lanes, sign = lanes_in_use(network, result), -1 if result.maximize else 1
    handling, making = (network.term(name).column for name in ("node_cost", "production_cost"))
    ends, amounts = [lane[1:3] for lane in lanes], [lane.amount for lane in lanes]
    for (places, amount), is_cycle in parts_of_flow(ends, amounts):
        taken = [lanes[place] for place in places]
        nodes = [taken[0].tail, *(lane.head for lane in taken)]
        rate = sum(lane.rate for lane in taken)
        if network.terms:
            rate += sign * handling.take(nodes[is_cycle:]).total()
            rate += 0 if is_cycle else sign * making[nodes[0]]
        yield Walk(nodes, [lane.edge for lane in taken], amount, rate)


def routes_of(network: Instance, result: Result) -> list[Route]:
    """The paths, supply by supply, and then the cycles."""
    amounts, costs = network.amount_kind, network.cost_kind
    routes = [
        Route(
            tuple(network.labels[node] for node in walk.nodes),
            tuple(network.indices_of(walk.edges)),
            shown(walk.amount, amounts),
            shown(walk.rate, costs),
        )
        for walk in walks(network, result)
    ]
    return sorted(routes, key=lambda route: route.is_cycle)


def text(routes: Sequence[Route]) -> str:
    """A line for each route."""
    if not routes:
        return "Nothing is shipped."
    rows = [
        (
            " → ".join(map(printable, route.nodes)) + " (a cycle)" * route.is_cycle,
            f"{figure_text(route.amount)} at {figure_text(route.cost)} each",
        )
        for route in routes
    ]
    return "\n".join(["Who supplies whom:", *aligned_rows(rows)])
