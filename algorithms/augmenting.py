"""What successive shortest paths and capacity scaling share: their state and their step."""

from typing import NamedTuple

from mincostflow.adt import NONE, Event, Observer, TotalMap
from mincostflow.algorithms.interface import Answer, OutOfRange, Run
from mincostflow.algorithms.search import (
    CONTINUE,
    FORWARDS,
    INFEASIBLE,
    OVERFLOW,
    STOPPED,
    PathSearch,
    Query,
    Search,
    augment,
    new_search,
    path_room,
    reached_nodes,
    reprice,
)
from mincostflow.core.residual import (
    Pseudoflow,
    Residual,
    edge_flows,
    push,
    reduced_cost,
    residual_network,
)


class State(NamedTuple):
    """``step`` is the paper's γ, the least that an augmentation sends."""

    network: Residual
    flow: Pseudoflow
    search: Search
    step: int
    outcome: int


def initial_state(run: Run) -> State:
    network, flow = residual_network(run.backend, run.problem, run.flow, run.potential)
    return State(network, flow, new_search(run.backend, network.nodes), 1, CONTINUE)


def answer(run: Run, network: Residual, flow: Pseudoflow, search: Search, outcome: int) -> Answer:
    """The end of a run that augments along paths, in terms of edges."""
    if outcome == OVERFLOW:
        raise OutOfRange
    cut = reached_nodes(search) if outcome == INFEASIBLE else None
    return Answer(edge_flows(run.backend, network, flow.room), flow.potential, cut)


def saturate(state: State) -> State:
    """Fill every arc that has room for the step and a negative reduced cost."""
    network, (room, balance, potential) = state.network, state.flow
    for node in range(network.nodes):
        for arc in range(network.first[node], network.first[node + 1]):
            amount = room[arc]
            if amount >= state.step and reduced_cost(network, potential, node, arc) < 0:
                room = push(network, room, arc, amount)
                balance = balance.add(node, -amount).add(network.head[arc], amount)
    return state._replace(flow=Pseudoflow(room, balance, potential))


def drain(
    state: State, source: int, unit: int, cheapest_path: PathSearch, observer: Observer
) -> State:
    """Send multiples of ``unit`` from ``source`` until it has less than the step, or is stuck.

    It is stuck, and the outcome ``INFEASIBLE``, when it can reach no node that lacks the step.
    """
    network, flow, search, step, outcome = state
    query = Query(source, FORWARDS, step, step - 1, 1)
    while flow.balance[source] >= step and outcome == CONTINUE:
        search = cheapest_path(network, flow, query, search, observer)
        if observer.spend(0):
            outcome = STOPPED
        elif search.partner == NONE:
            outcome = INFEASIBLE
        else:
            wanted = min(flow.balance[source], -flow.balance[search.partner])
            amount = path_room(network, flow.room, query, search, wanted)
            flow = augment(network, flow, query, search, amount - amount % unit)
            flow, outcome = reprice(network, flow, query, search)
            observer.notify(Event.AUGMENTATION, State(network, flow, search, step, outcome))
    return State(network, flow, search, step, outcome)


def largest_magnitude(nodes: int, values: TotalMap) -> int:
    largest = 0
    for node in range(nodes):
        largest = max(largest, abs(values[node]))
    return largest
