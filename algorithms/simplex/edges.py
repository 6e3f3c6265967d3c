"""The working set: the edges that the simplex prices."""

from typing import NamedTuple

from mincostflow.adt import FLAG, INDEX, NONE, Backend, TotalMap, least_slack
from mincostflow.core.problem import UNBOUNDED, Problem, slack_of
from mincostflow.core.residual import fits

# Each sweep lets a node nominate this many edges that leave it, and as many that enter it.
NOMINEES = 4


class Edges(NamedTuple):
    """Edges in slots. One outside the tree is stored as the arc that has room.

    So an edge at its capacity has its ends swapped and its cost negated, and a slot is worth a
    pivot exactly when its reduced cost is negative. Pricing reads no state of the edge.
    """

    tail: TotalMap
    head: TotalMap
    cost: TotalMap
    capacity: TotalMap
    origin: TotalMap
    """The problem's edge e, or ~e if the slot is turned round."""
    admitted: TotalMap
    """Flags the problem's edges that have a slot. The others carry nothing."""
    used: int
    unlimited: int
    """The capacity of unbounded edges: more than any basic solution puts on an edge."""

    def slack(self, potential: TotalMap, slot: int) -> int:
        return self.cost[slot] + potential[self.tail[slot]] - potential[self.head[slot]]

    def full(self) -> int:
        """How many slots are turned round."""
        count = 0
        for slot in range(self.used):
            count += self.origin[slot] < 0
        return count

    def turned(self, slot: int) -> "Edges":
        tail, head = self.tail[slot], self.head[slot]
        return self._replace(
            tail=self.tail.set(slot, head),
            head=self.head.set(slot, tail),
            cost=self.cost.set(slot, -self.cost[slot]),
            origin=self.origin.set(slot, ~self.origin[slot]),
        )

    def admitting(self, problem: Problem, edge: int, tail: int, head: int) -> "Edges":
        """The set with ``edge``, whose ends now have the numbers ``tail`` and ``head``."""
        capacity = self.unlimited if problem.capacity[edge] == UNBOUNDED else problem.capacity[edge]
        return self.holding(edge, (tail, head), problem.cost[edge], capacity)

    def holding(self, edge: int, ends: tuple[int, int], cost: int, capacity: int) -> "Edges":
        slot = self.used
        return self._replace(
            tail=self.tail.set(slot, ends[0]),
            head=self.head.set(slot, ends[1]),
            cost=self.cost.set(slot, cost),
            capacity=self.capacity.set(slot, capacity),
            origin=self.origin.set(slot, edge),
            admitted=self.admitted.set(edge, 1),
            used=slot + 1,
        )


class Ballot(NamedTuple):
    """The best edge seen so far, and its reduced cost, in each of a few places per node."""

    edge: TotalMap
    slack: TotalMap


def no_edges(backend: Backend, edges: int, cost_limit: int, amount_limit: int) -> Edges:
    return Edges(
        tail=backend.total_map(edges, 0, INDEX),
        head=backend.total_map(edges, 0, INDEX),
        cost=backend.total_map(edges, 0, cost_limit),
        capacity=backend.total_map(edges, 0, amount_limit),
        origin=backend.total_map(edges, 0, INDEX),
        admitted=backend.total_map(edges, 0, FLAG),
        used=0,
        unlimited=amount_limit,
    )


def new_ballot(backend: Backend, nodes: int, cost_limit: int) -> Ballot:
    places = 2 * NOMINEES * nodes
    return Ballot(backend.total_map(places, 0, INDEX), backend.total_map(places, 0, cost_limit))


def admit_all(problem: Problem, edges: Edges) -> Edges:
    """Admit every open edge, interleaved so that a block of slots has edges of many nodes."""
    # With few edges a node, a block has many nodes as it is, and the given order saves pivots.
    degree = problem.edges // max(1, problem.nodes)
    stride = degree if degree > 2 else 1
    for offset in range(stride):
        for edge in range(offset, problem.edges, stride):
            if problem.capacity[edge] != 0:
                edges = edges.admitting(problem, edge, problem.tail[edge], problem.head[edge])
    return edges


def admit_likely(
    problem: Problem, edges: Edges, flow: TotalMap, price: TotalMap, below: int
) -> Edges:
    """Admit the edges that carry flow, and those with a reduced cost under ``below``."""
    for edge in range(problem.edges):
        is_cheap = slack_of(problem, price, 1, edge) < below and problem.capacity[edge] != 0
        if is_cheap or flow[edge] != 0:
            edges = edges.admitting(problem, edge, problem.tail[edge], problem.head[edge])
    return edges


def admit_sample(problem: Problem, edges: Edges, number: TotalMap) -> Edges:
    """Admit wide edges from all over, which soon give potentials of about the right shape."""
    draw = 1
    for _ in range(2 * NOMINEES * problem.nodes):
        draw = draw * 48_271 % (2**31 - 1)
        edge = draw % problem.edges
        tail, head = problem.tail[edge], problem.head[edge]
        needed = min(problem.supply[tail], -problem.supply[head])
        if needed > 0 and fits(needed, problem.capacity[edge]) and not edges.admitted[edge]:
            edges = edges.admitting(problem, edge, number[tail], number[head])
    return edges


def admit_cheapest(
    problem: Problem, edges: Edges, ballot: Ballot, price: TotalMap, number: TotalMap, below: int
) -> tuple[Edges, Ballot]:
    """Admit about the best few of each node's edges with a reduced cost under ``below``.

    Only the best edge of each short stretch stands, since the backend finds that one quickly. When
    looking for negative edges, the whole stretch does if its best is the first at one of its ends:
    the edges of a common source come together, and each is the only one of its head.
    """
    places = 2 * NOMINEES * problem.nodes
    ballot = Ballot(ballot.edge.fill(places, NONE), ballot.slack.fill(places, below))
    stretch = 16 if problem.edges < 128 * problem.nodes else 32
    for start in range(0, problem.edges, stretch):
        stop = min(start + stretch, problem.edges)
        edge = least_slack(price, problem.tail, problem.head, problem.cost, start, stop)
        if slack_of(problem, price, 1, edge) >= below:
            continue
        if _is_candidate(problem, edges, edge) and (
            below > 0 or _has_rivals(problem, ballot, edge)
        ):
            ballot = _nominating(problem, ballot, price, edge)
            continue
        for edge in range(start, stop):
            if _is_candidate(problem, edges, edge):
                ballot = _nominating(problem, ballot, price, edge)
    for offset in range(NOMINEES):
        for place in range(offset, places, NOMINEES):
            edge = ballot.edge[place]
            if edge != NONE and not edges.admitted[edge]:
                tail, head = number[problem.tail[edge]], number[problem.head[edge]]
                edges = edges.admitting(problem, edge, tail, head)
    return edges, ballot


def thinned(edges: Edges, potential: TotalMap, slot_of: TotalMap) -> tuple[Edges, TotalMap]:
    """Drop the empty edges whose reduced cost is above the mean of a sample.

    Those of the tree stay, as theirs is 0, and ``slot_of`` follows them to their new slots.
    """
    mean, kept = 0, 0
    for slot in range(0, edges.used, edges.used // 256 + 1):
        mean += max(0, edges.slack(potential, slot)) >> 8
    for slot in range(edges.used):
        if edges.origin[slot] >= 0 and edges.slack(potential, slot) > mean:
            edges = edges._replace(admitted=edges.admitted.set(edges.origin[slot], 0))
            continue
        for node in (edges.tail[slot], edges.head[slot]):
            if slot_of[node] == slot:
                slot_of = slot_of.set(node, kept)
        edges = edges._replace(
            tail=edges.tail.set(kept, edges.tail[slot]),
            head=edges.head.set(kept, edges.head[slot]),
            cost=edges.cost.set(kept, edges.cost[slot]),
            capacity=edges.capacity.set(kept, edges.capacity[slot]),
            origin=edges.origin.set(kept, edges.origin[slot]),
        )
        kept += 1
    return edges._replace(used=kept), slot_of


def _is_candidate(problem: Problem, edges: Edges, edge: int) -> bool:
    return not edges.admitted[edge] and problem.capacity[edge] != 0


def _has_rivals(problem: Problem, ballot: Ballot, edge: int) -> bool:
    leaving = entering = NONE
    for offset in range(NOMINEES):
        leaving = max(leaving, ballot.edge[NOMINEES * problem.tail[edge] + offset])
        entering = max(
            entering, ballot.edge[NOMINEES * (problem.nodes + problem.head[edge]) + offset]
        )
    return min(leaving, entering) != NONE


def _nominating(problem: Problem, ballot: Ballot, price: TotalMap, edge: int) -> Ballot:
    """An edge competes for one place at each of its ends, picked by its other end.

    That takes two comparisons, where a true selection would need a heap per node.
    """
    tail, head, slack = problem.tail[edge], problem.head[edge], slack_of(problem, price, 1, edge)
    leaving = NOMINEES * tail + head % NOMINEES
    entering = NOMINEES * (problem.nodes + head) + tail % NOMINEES
    for place in (leaving, entering):
        if slack < ballot.slack[place]:
            ballot = Ballot(ballot.edge.set(place, edge), ballot.slack.set(place, slack))
    return ballot
