"""Klein's algorithm: move the supply by any route, then cancel negative cycles until none is left.

One search serves both phases. It is Bellman-Ford, with the length of an arc passed in.
"""

from collections.abc import Callable
from typing import NamedTuple

from mincostflow.adt import INDEX, NONE, Event, Observer, TotalMap
from mincostflow.algorithms import Algorithm, Answer, Run
from mincostflow.core.problem import UNBOUNDED, Problem, Size
from mincostflow.core.residual import Graph, edge_flows, push, residual_graph, tail_of


class State(NamedTuple):
    network: Graph
    room: TotalMap
    balance: TotalMap
    distance: TotalMap
    via: TotalMap
    """The arc into each node on the shortest way found, or ``NONE``."""

    def previous(self, node: int) -> int:
        return tail_of(self.network, self.via[node])


def cycle_cancelling(state: State, observer: Observer) -> State:
    observer.notify(Event.START, state)
    state, sink = find_path(state, observer)
    while sink != NONE:
        state = send_along_path(state, sink)
        observer.notify(Event.AUGMENTATION, state)
        state, sink = find_path(state, observer)
    state, member = find_negative_cycle(state, observer)
    while member != NONE:
        state = send(state, member, member, state.room[state.via[member]])
        observer.notify(Event.AUGMENTATION, state)
        state, member = find_negative_cycle(state, observer)
    observer.notify(Event.FINISH, state)
    return state


def find_path(state: State, observer: Observer) -> tuple[State, int]:
    """A node with unmet demand that ``via`` joins to one with supply left, or ``NONE``."""
    nodes, distance = state.network.nodes, state.distance
    for node in range(nodes):
        distance = distance.set(node, 0 if state.balance[node] > 0 else nodes)
    state, improved = state._replace(distance=distance, via=state.via.fill(nodes, NONE)), 0
    while improved != NONE:
        state, improved = relax(state, one_step)
        if observer.spend(2 * state.network.edges):
            return state, NONE
    for node in range(nodes):
        if state.balance[node] < 0 and state.via[node] != NONE:
            return state, node
    return state, NONE


def find_negative_cycle(state: State, observer: Observer) -> tuple[State, int]:
    """A node on a cycle of ``via``, which is always negative, or ``NONE``."""
    nodes = state.network.nodes
    state = state._replace(distance=state.distance.fill(nodes, 0), via=state.via.fill(nodes, NONE))
    while not observer.spend(2 * state.network.edges):
        state, node = relax(state, cost_of)
        if node == NONE:
            break
        # A walk back that lasts for as many steps as there are nodes has entered a cycle.
        steps = 0
        while steps < nodes and state.via[node] != NONE:
            node, steps = state.previous(node), steps + 1
        if steps == nodes:
            return state, node
    return state, NONE


def one_step(network: Graph, arc: int) -> int:
    return 1


def cost_of(network: Graph, arc: int) -> int:
    return network.cost[arc]


def relax(state: State, length: Callable[[Graph, int], int]) -> tuple[State, int]:
    """One round of Bellman-Ford, and the last node that it improved, or ``NONE``."""
    network, room, _, distance, via = state
    improved = NONE
    for node in range(network.nodes):
        for arc in network.arcs.each_edge(node):
            head, there = network.head[arc], distance[node] + length(network, arc)
            if room[arc] > 0 and there < distance[head]:
                distance, via, improved = distance.set(head, there), via.set(head, arc), head
    return state._replace(distance=distance, via=via), improved


def send_along_path(state: State, sink: int) -> State:
    source = sink
    while state.via[source] != NONE:
        source = state.previous(source)
    return send(state, source, sink, min(state.balance[source], -state.balance[sink]))


def send(state: State, source: int, sink: int, most: int) -> State:
    """Send as much of ``most`` as fits along ``via``. If the ends are one node, it is a cycle."""
    amount, node = min(most, state.room[state.via[sink]]), state.previous(sink)
    while node != source:
        amount, node = min(amount, state.room[state.via[node]]), state.previous(node)
    room, node = push(state.network, state.room, state.via[sink], amount), state.previous(sink)
    while node != source:
        room, node = push(state.network, room, state.via[node], amount), state.previous(node)
    return state._replace(room=room, balance=state.balance.add(source, -amount).add(sink, amount))


def finite_capacities(problem: Problem, capacity: TotalMap) -> TotalMap:
    """``flow_bound`` in place of no limit, which keeps an optimum and bounds every number."""
    for edge in range(problem.edges):
        given = problem.capacity[edge]
        capacity = capacity.set(edge, problem.flow_bound if given == UNBOUNDED else given)
    return capacity


def solve(run: Run) -> Answer:
    """Plain Python that makes the containers, and hands the loops to the backend."""
    backend, problem = run.backend, run.problem
    capacity = backend.run(finite_capacities, problem, backend.total_map(problem.edges, 0))
    problem = problem._replace(capacity=capacity)
    network, flow = residual_graph(backend, problem, run.flow, run.potential)
    distance = backend.total_map(problem.nodes, 0)
    via = backend.total_map(problem.nodes, NONE, INDEX)
    start = State(network, flow.room, flow.balance, distance, via)
    end = backend.run(cycle_cancelling, start, run.observer)
    return Answer(edge_flows(backend, network, end.room))


def largest(size: Size) -> int:
    """A search has at most a round per node, in which each arc can lower a distance by its cost."""
    return (size.nodes + 1) * (2 * size.edges + 1) * max(size.cost, size.amount + 1)


CYCLE_CANCELLING = Algorithm("cycle-cancelling", solve, (Event.AUGMENTATION,), largest)
