"""Successive shortest paths, for as long as the searches stay small.

A search that passes through a *hub*, a node with very many arcs, is never small. So hubs first take
whatever reaches them, then give whatever is asked of them, and only then settle among themselves.
Each augmentation is still along a cheapest path, so the flow stays optimal for what it moves.
"""

from mincostflow.adt import NONE, Event, Observer
from mincostflow.algorithms.augmenting import saturated
from mincostflow.algorithms.interface import Algorithm, Answer, Run, Unsuited
from mincostflow.algorithms.outcome import CONTINUE, INFEASIBLE, STOPPED
from mincostflow.algorithms.searches.dijkstra import dijkstra
from mincostflow.algorithms.searches.interface import (
    BACKWARDS,
    FORWARDS,
    Query,
    Search,
    new_search,
    restarted,
)
from mincostflow.algorithms.searches.paths import augment, path_room, reprice
from mincostflow.core.residual import Graph, Pseudoflow, edge_flows, residual_graph

HUB = 256

_VISITS = 10
"""A stage may reach each node this many times, earned in step with the supply that it sends.

It also goes on if this many more paths like the last would end it.
"""


def short_paths(
    network: Graph, flow: Pseudoflow, search: Search, loan: int, observer: Observer
) -> tuple[Pseudoflow, bool]:
    """The flow, and whether it meets all balances. ``loan`` is more than a hub can take or give."""
    flow, nodes = saturated(network, flow, 1), network.nodes
    for direction, lent in ((FORWARDS, loan), (BACKWARDS, loan), (FORWARDS, 0)):
        flow = _lent_to_hubs(network, flow, -direction * lent)
        total = reached = sent = amount = 0
        for node in range(nodes):
            total += max(0, direction * flow.balance[node])
        for node in range(nodes):
            while direction * flow.balance[node] > 0:
                is_behind = 2 * reached * total > nodes * (total + 2 * _VISITS * sent)
                if is_behind and total - sent > _VISITS * amount:
                    return flow, False
                query = Query(node, direction, 1, 0, 1)
                flow, search, amount, outcome = _send(network, flow, query, search, observer)
                if outcome != CONTINUE:
                    return flow, False
                sent += amount
                for _ in search.distance.each_key():
                    reached += 1
        flow = _lent_to_hubs(network, flow, direction * lent)
    return flow, True


def _lent_to_hubs(network: Graph, flow: Pseudoflow, amount: int) -> Pseudoflow:
    balance = flow.balance
    for node in range(network.nodes):
        if network.arcs.degree(node) > HUB:
            balance = balance.add(node, amount)
    return flow._replace(balance=balance)


def _send(
    network: Graph, flow: Pseudoflow, query: Query, search: Search, observer: Observer
) -> tuple[Pseudoflow, Search, int, int]:
    search = dijkstra(network, flow, query, restarted(search, query.origin), observer)
    if search.partner == NONE:
        return flow, search, 0, INFEASIBLE
    wanted = min(abs(flow.balance[query.origin]), abs(flow.balance[search.partner]))
    amount = path_room(network, flow.room, query, search, wanted)
    flow, outcome = reprice(network, augment(network, flow, query, search, amount), query, search)
    observer.notify(Event.AUGMENTATION, flow)
    return flow, search, amount, STOPPED if observer.spend(0) else outcome


def _solve(run: Run) -> Answer:
    backend, size = run.backend, run.size
    # Each of the three stages sends at most all that there is.
    limits = size.cost, 4 * size.amount
    network, flow = residual_graph(backend, run.problem, run.flow, run.potential, *limits)
    search, loan = new_search(backend, size.nodes), 2 * size.amount
    flow, is_done = backend.run(short_paths, network, flow, search, loan, run.observer)
    if not is_done and not run.observer.spend(0):
        raise Unsuited
    return Answer(edge_flows(backend, network, flow.room), flow.potential)


SHORT_PATHS = Algorithm(
    "ssp",
    _solve,
    counts=(Event.AUGMENTATION,),
    largest=lambda size: 128 * (size.nodes + 1) * max(size.cost, size.amount),
)
