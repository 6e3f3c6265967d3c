"""Orlin's strongly polynomial algorithm, on the network without finite capacities."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from mincostflow.adt import INDEX, NONE, AdjacencyMap, Backend, Event, Observer, Set, TotalMap
from mincostflow.algorithms.augmenting import answer, largest_magnitude
from mincostflow.algorithms.depth_first import ForestSearch, depth_first
from mincostflow.algorithms.interface import Algorithm, Answer, Run
from mincostflow.algorithms.search import (
    BACKWARDS,
    CONTINUE,
    FORWARDS,
    INFEASIBLE,
    STOPPED,
    SUCCESS,
    PathSearch,
    Query,
    Search,
    augment,
    new_search,
    reprice,
)
from mincostflow.core.problem import UNBOUNDED
from mincostflow.core.reductions.uncapacitated import remove_capacities
from mincostflow.core.residual import Pseudoflow, Residual, residual_network, tail_of

Schedule = Callable[[int, int], int]


class Forest(NamedTuple):
    """The heavy edges, as arcs in both directions, and the components that they form."""

    arcs: AdjacencyMap
    representative: TotalMap
    size: TotalMap
    """The number of nodes in the component of each representative."""
    next_member: TotalMap
    """Leads round each component."""


class State(NamedTuple):
    """``step`` is the paper's γ. An edge goes by its forward arc.

    A deactivated edge outside the forest has no room either way, which hides it from the searches,
    and its flow is in ``kept``.
    """

    network: Residual
    flow: Pseudoflow
    active: Set
    kept: TotalMap
    forest: Forest
    search: Search
    step: int
    outcome: int


def orlin(
    state: State,
    schedule: Schedule,
    cheapest_path: PathSearch,
    forest_path: ForestSearch,
    observer: Observer,
) -> State:
    """Halve the step until every balance is met, merging nodes joined by heavy edges."""
    largest = largest_magnitude(state.network.nodes, state.flow.balance)
    state = activate_edges(state._replace(step=schedule(largest, 1)))
    observer.notify(Event.START, state)
    while True:
        state = send_flow(state, cheapest_path, observer)
        if state.outcome != CONTINUE:
            break
        state = maintain_forest(shrink_step(state, schedule, observer), forest_path, observer)
    observer.notify(Event.FINISH, state)
    return reopen_edges(state)


def rounded(amount: int, divisor: int) -> int:
    """The least power of two that is at least the quotient. It keeps all flows integral."""
    step = 1
    while step * divisor < amount:
        step *= 2
    return step


def exact(amount: int, divisor: int) -> Any:
    """The quotient itself, as in the paper."""
    return Fraction(amount, divisor)


def inverse_epsilon(nodes: int) -> int:
    """1/ε. The paper needs ε < 1/2 and ε ≤ 1/N."""
    return max(3, nodes)


def is_important(state: State, balance: int) -> bool:
    """Whether ``balance`` exceeds (1 - ε)γ."""
    scale = inverse_epsilon(state.network.nodes)
    return balance * scale > (scale - 1) * state.step


def flow_on(state: State, arc: int) -> int:
    return state.flow.room[state.network.reverse[arc]] + state.kept[arc]


def shrink_step(state: State, schedule: Schedule, observer: Observer) -> State:
    """Halve the step, or jump down to the largest balance if no active edge carries flow."""
    step = schedule(state.step, 2)
    if not _active_edges_carry_flow(state):
        largest = schedule(largest_magnitude(state.network.nodes, state.flow.balance), 1)
        if largest < step:
            observer.notify(Event.JUMP, state)
            step = largest
    state = state._replace(step=step)
    observer.notify(Event.PHASE, state)
    return state


def _active_edges_carry_flow(state: State) -> bool:
    for edge in range(state.network.edges):
        arc = state.network.forward[edge]
        if state.active.contains(arc) and flow_on(state, arc) != 0:
            return True
    return False


def send_flow(state: State, cheapest_path: PathSearch, observer: Observer) -> State:
    """Send the step from each important source, and then to each important target.

    One pass is enough, because a partner never becomes important by taking part.
    """
    network = state.network
    for direction in (FORWARDS, BACKWARDS):
        for node in range(network.nodes):
            query = Query(node, direction, state.step, state.step, inverse_epsilon(network.nodes))
            while state.outcome == CONTINUE and is_important(
                state, direction * state.flow.balance[node]
            ):
                state = _send_step(state, query, cheapest_path, observer)
    if state.outcome == CONTINUE and largest_magnitude(network.nodes, state.flow.balance) == 0:
        state = state._replace(outcome=SUCCESS)
    if state.outcome == CONTINUE and observer.spend(network.nodes + network.edges):
        state = state._replace(outcome=STOPPED)
    observer.notify(Event.SEND_FLOW, state)
    return state


def _send_step(state: State, query: Query, cheapest_path: PathSearch, observer: Observer) -> State:
    network = state.network
    search = cheapest_path(network, state.flow, query, state.search, observer)
    if observer.spend(0):
        return state._replace(search=search, outcome=STOPPED)
    if search.partner == NONE:
        return state._replace(search=search, outcome=INFEASIBLE)
    flow = augment(network, state.flow, query, search, state.step)
    flow, outcome = reprice(network, flow, query, search)
    state = state._replace(flow=flow, search=search, outcome=outcome)
    observer.notify(Event.AUGMENTATION, state)
    return state


def maintain_forest(state: State, forest_path: ForestSearch, observer: Observer) -> State:
    """Add to the forest every active edge that carries more than 8Nγ.

    One pass is enough, because a merge changes the flow on forest edges only.
    """
    network = state.network
    heavy = 8 * network.nodes * state.step
    for edge in range(network.edges):
        arc = network.forward[edge]
        if state.active.contains(arc) and flow_on(state, arc) > heavy:
            state = merge(state, arc, forest_path)
            observer.notify(Event.MERGE, state)
            if observer.spend(state.search.extent):
                state = state._replace(outcome=STOPPED)
                break
    observer.notify(Event.MAINTAIN_FOREST, state)
    return state


def merge(state: State, arc: int, forest_path: ForestSearch) -> State:
    """Join the ends of ``arc``. The larger component's representative takes over all balance."""
    network, (arcs, representative, size, next_member) = state.network, state.forest
    tail, head = tail_of(network, arc), network.head[arc]
    small, large = representative[tail], representative[head]
    if size[small] > size[large]:
        small, large = large, small

    state = state._replace(active=state.active.delete(arc))
    member = small
    for _ in range(size[small]):
        for other in range(network.first[member], network.first[member + 1]):
            if representative[network.head[other]] == large:
                state = deactivate(deactivate(state, other), network.reverse[other])
        member = next_member[member]
    for _ in range(size[small]):
        representative, member = representative.set(member, large), next_member[member]
    after_small, after_large = next_member[small], next_member[large]
    forest = Forest(
        arcs.add_undirected_edge(tail, arc, head, network.reverse[arc]),
        representative,
        size.add(large, size[small]),
        next_member.set(small, after_large).set(large, after_small),
    )

    flow, balance = state.flow, state.flow.balance[small]
    search = state.search.restarted(small)
    if balance != 0:
        search = forest_path(network, forest.arcs, small, large, search)
        query = Query(small, FORWARDS if balance > 0 else BACKWARDS, 0, 0, 1)
        flow = augment(network, flow, query, search, abs(balance))
    return state._replace(flow=flow, forest=forest, search=search)


def deactivate(state: State, arc: int) -> State:
    """Close the edge of ``arc``, if it is active."""
    if not state.active.contains(arc):
        return state
    kept = state.kept.set(arc, flow_on(state, arc))
    room = state.flow.room.set(arc, 0).set(state.network.reverse[arc], 0)
    flow = state.flow._replace(room=room)
    return state._replace(flow=flow, active=state.active.delete(arc), kept=kept)


def activate_edges(state: State) -> State:
    """Make all edges active but the self-loops, which lie within a component from the start."""
    network = state.network
    for edge in range(network.edges):
        arc = network.forward[edge]
        state = state._replace(active=state.active.insert(arc))
        if network.head[arc] == tail_of(network, arc):
            state = deactivate(state, arc)
    return state


def reopen_edges(state: State) -> State:
    """Give the deactivated edges their flow back."""
    network, room, kept = state.network, state.flow.room, state.kept
    for edge in range(network.edges):
        arc = network.forward[edge]
        room = room.set(arc, UNBOUNDED).add(network.reverse[arc], kept[arc])
        kept = kept.set(arc, 0)
    return state._replace(flow=state.flow._replace(room=room), kept=kept)


def _singletons(backend: Backend, network: Residual) -> Forest:
    nodes = network.nodes
    return Forest(
        backend.adjacency_map(nodes, 2 * network.edges),
        representative=backend.total_map(nodes, 0, INDEX).load(range(nodes)),
        size=backend.total_map(nodes, 1, INDEX),
        next_member=backend.total_map(nodes, 0, INDEX).load(range(nodes)),
    )


def initial_state(run: Run) -> State:
    """The zero flow. A warm start lends only its potentials, as flows must be multiples of γ."""
    backend = run.backend
    problem, potential = remove_capacities(backend, run.problem, run.potential)
    zero = backend.total_map(problem.edges, 0)
    network, flow = residual_network(backend, problem, zero, potential)
    return State(
        network,
        flow,
        active=backend.set(2 * network.edges),
        kept=backend.total_map(2 * network.edges, 0),
        forest=_singletons(backend, network),
        search=new_search(backend, network.nodes),
        step=0,
        outcome=CONTINUE,
    )


def _solve(run: Run) -> Answer:
    schedule = exact if run.fractional else rounded
    end = run.backend.run(orlin, initial_state(run), schedule, run.paths, depth_first, run.observer)
    return answer(run, end.network, end.flow, end.search, end.outcome)


ORLIN = Algorithm("orlin", _solve, (Event.PHASE, Event.AUGMENTATION, Event.MERGE, Event.JUMP))
