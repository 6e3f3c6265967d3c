"""Maximum flow by the push-relabel method, with lower bounds and from any starting flow.

This is Goldberg and Tarjan's method (*A New Approach to the Maximum-Flow Problem*, 1988), in
Goldberg's partial augment-relabel variant (2008). It takes O(n²m) time at worst, and close to
linear time on most networks. It runs in stages, each of which gives the terminals a role and then
routes all excess.

A terminal that *gives* fills every arc that leaves it, and one that *takes* has a deficit that all
the excess cannot fill. Other nodes start with a balance only where lower bounds, or a starting
flow that no longer fits, leave one.

    SHED     Both take. Excess that is left over proves the bounds infeasible.
    FILL     Both give. So does a deficit that is left over.
    FORWARD  The source gives and the sink takes. The nodes that end far from it are a minimum cut.
    RETURN   The source takes back what could not reach the sink.

Without either ``FORWARD`` is enough, as all excess came from the source and can drain back to it.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from mincostflow.adt import FLAG, INDEX, NONE, AdjacencyMap, Event, Observer, TotalMap
from mincostflow.adt.keys import Lookup
from mincostflow.algorithms.buckets import unreached
from mincostflow.algorithms.interface import Answer, Run, Specialist, View
from mincostflow.algorithms.push_relabel.checks import invariants
from mincostflow.algorithms.push_relabel.draining import Trail, drained, new_trail
from mincostflow.algorithms.push_relabel.routing import Routing, new_routing, route
from mincostflow.core.problem import Problem
from mincostflow.core.residual import (
    Graph,
    Residual,
    blank_arcs,
    blank_layout,
    lay_out,
    loaded,
    read_flows,
    unmet,
)

SHED, FILL, FORWARD, RETURN = range(4)


@dataclass(frozen=True)
class TerminalRun:
    """One call of a maximum-flow algorithm.

    Every edge of the run costs 1, which tells its two arcs apart, and has a capacity.
    """

    run: Run
    source: int
    sink: int
    widest: int
    """No capacity or supply exceeds this."""
    has_lower_bounds: bool = False
    """Whether they have left supplies at the nodes."""


class Task(NamedTuple):
    """The problem, and what its stages work in."""

    problem: Problem
    source: int
    sink: int
    is_warm: bool
    skipped: TotalMap
    layout: Residual
    arcs: AdjacencyMap
    trail: Trail
    flow: TotalMap
    distance: TotalMap


class State(NamedTuple):
    """What an observer is shown."""

    network: Graph
    routing: Routing


class _Within(NamedTuple):
    observer: Observer
    network: Graph

    def notify(self, event: Event, state: Any) -> None:
        self.observer.notify(event, State(self.network, state))

    def spend(self, work: int) -> bool:
        return self.observer.spend(work)


def maximum_flow(
    task: Task, routing: Routing, observer: Observer
) -> tuple[TotalMap, TotalMap, bool]:
    """The flow, the distances that prove it largest or none feasible, and whether one is."""
    nodes = task.problem.nodes
    task = _without_stray_flow(task)
    routing = routing._replace(balance=unmet(task.problem, task.flow, routing.balance))
    is_forced = _any_balance(task, task.problem.supply) or _any_balance(task, routing.balance)
    network, routing = _laid_out(task, routing, is_forced)
    within, distance = _Within(observer, network), task.distance
    within.notify(Event.START, routing)
    for stage in range(SHED, RETURN + 1) if is_forced else range(FORWARD, RETURN):
        routing = route(network, _with_roles(task, network, routing, stage), within)
        if stage < FORWARD and _has_balance(task, routing.balance, 1 if stage == SHED else -1):
            within.notify(Event.FINISH, routing)
            return task.flow, routing.levels.distance, False
        if stage == FORWARD:
            for node in range(nodes):
                distance = distance.set(node, routing.levels.distance[node])
    room, balance = drained(network, routing.room, routing.balance, task.trail, observer)
    within.notify(Event.FINISH, routing._replace(room=room, balance=balance))
    return read_flows(network, room, task.flow), distance, True


def _without_stray_flow(task: Task) -> Task:
    """Empty the edges into the source and out of the sink, which may be left without arcs."""
    problem, flow = task.problem, task.flow
    for edge in range(problem.edges if task.is_warm else 0):
        if problem.head[edge] == task.source or problem.tail[edge] == task.sink:
            flow = flow.set(edge, 0)
    return task._replace(flow=flow)


def _laid_out(task: Task, routing: Routing, is_forced: bool) -> tuple[Graph, Routing]:
    """Only a lower bound can call for flow into the source or out of the sink."""
    problem, skipped = task.problem, task.skipped
    for edge in range(problem.edges):
        tail, head = problem.tail[edge], problem.head[edge]
        is_astray = ((head == task.source) | (tail == task.sink)) & (not is_forced)
        skipped = skipped.set(edge, int(is_astray | (tail == head) | (problem.capacity[edge] == 0)))
    layout, room = lay_out(problem, task.flow, skipped, task.layout, routing.room)
    return loaded(layout, task.arcs), routing._replace(room=room)


def _any_balance(task: Task, balances: Lookup) -> bool:
    return _has_balance(task, balances, 1) or _has_balance(task, balances, -1)


def _has_balance(task: Task, balances: Lookup, sign: int) -> bool:
    """Whether any node but the terminals has a balance of this sign."""
    for node in range(task.problem.nodes):
        if node != task.source and node != task.sink:
            balance = balances[node]
            if balance > 0 if sign > 0 else balance < 0:
                return True
    return False


def _with_roles(task: Task, network: Graph, routing: Routing, stage: int) -> Routing:
    source, sink = task.source, task.sink
    for terminal in (source, sink):
        if stage == FILL or (stage == FORWARD and terminal == source):
            routing = _giving(network, routing, terminal)
    routing = routing._replace(balance=routing.balance.set(source, 0).set(sink, 0))
    for terminal in (source, sink):
        if stage == SHED or stage == (RETURN if terminal == source else FORWARD):
            routing = _taking(network, routing, terminal)
    return routing


def _giving(network: Graph, routing: Routing, terminal: int) -> Routing:
    room, balance = routing.room, routing.balance
    for arc in network.arcs.each_edge(terminal):
        balance = balance.add(network.head[arc], room[arc])
        room = room.add(network.reverse[arc], room[arc]).set(arc, 0)
    return routing._replace(room=room, balance=balance)


def _taking(network: Graph, routing: Routing, terminal: int) -> Routing:
    balance = routing.balance.set(terminal, -1)
    for node in range(network.nodes):
        if balance[node] > 0:
            balance = balance.add(terminal, -balance[node])
    return routing._replace(balance=balance)


def _solve(call: TerminalRun) -> Answer:
    """The potentials of the answer are the distances to the sink in the residual network."""
    run = call.run
    backend, problem, nodes = run.backend, run.problem, run.problem.nodes
    layout = blank_layout(backend, problem, FLAG)
    task = Task(
        problem,
        call.source,
        call.sink,
        run.warm,
        backend.total_map(problem.edges, 0, FLAG),
        layout,
        blank_arcs(backend, layout),
        new_trail(backend, nodes),
        run.flow,
        backend.total_map(nodes, 0, INDEX),
    )
    room = backend.total_map(2 * problem.edges, 0, call.widest)
    # Narrow balances would gain little, and take a kernel of their own.
    balance = backend.total_map(nodes, 0, max(run.size.amount, INDEX) + 1)
    routing = new_routing(backend, nodes, room, balance)
    flow, distance, is_feasible = backend.run(maximum_flow, task, routing, run.observer)
    return Answer(flow, distance) if is_feasible else Answer(flow, cut=unreached(distance))


def _view(run: Run, event: Event, state: State) -> View:
    network, room = state.network, state.routing.room
    arcs = (network.forward[edge] for edge in range(network.edges))
    return View([0 if arc == NONE else room[network.reverse[arc]] for arc in arcs])


PUSH_RELABEL = Specialist(
    "push-relabel",
    _solve,
    counts=(Event.RELABEL, Event.PRICE_UPDATE),
    largest=lambda size: size.amount + 1,
    wide=("amount",),
    invariants=invariants,
    view=_view,
)
