"""One phase of cost scaling: partial augment-relabel.

An arc is *admissible* if it has room and a negative reduced cost. Excess moves along short paths of
such arcs. A node that has none is relabelled: its price drops until its best arc costs -ε.
Nodes take turns in FIFO order. See Goldberg, *The partial augment-relabel algorithm for the maximum
flow problem* (2008), which LEMON also applies to cost scaling.
"""

from typing import NamedTuple

from mincostflow.adt import INDEX, Backend, Event, Fifo, Observer, TotalMap
from mincostflow.adt.backend import new_fifo
from mincostflow.algorithms.buckets import Buckets, new_buckets
from mincostflow.algorithms.cost_scaling.price_update import update_prices
from mincostflow.algorithms.outcome import CONTINUE, OVERFLOW, STOPPED
from mincostflow.core.residual import Graph, Pseudoflow

PATH_LENGTH = 3
"""The most arcs in a partial augmentation. Those of 2 to 4 do about alike, and more do worse."""

HALF_SCANS_PER_UPDATE = 3
"""All prices are updated as a phase begins, and once relabelling has scanned half the network so
many times. From 2 to 5, that changes the time on the benchmark's shapes by under a tenth.
"""

NODE_WORK = 4
"""Relabelling a node counts as reading its arcs and this many more. It is an estimate."""

ARC_WORK = 7
"""The work that the observer is told for each arc scanned.

It makes work comparable with the simplex's, whose unit is one priced edge, when the two race. It
is an estimate, with no measurement on record.
"""

OUT_OF_RANGE = -1
"""In place of the length of a path, when a price is about to outgrow its word."""


class Scale(NamedTuple):
    """Prices are in units of ``1 / factor`` of a cost."""

    factor: int
    epsilon: int
    steepest: int
    """The most that one relabelling lowers a price, ε aside."""


class Pushing(NamedTuple):
    """The containers that a phase works in."""

    current: TotalMap
    """The arc at which each node's next scan begins."""
    active: Fifo
    """The nodes with excess."""
    path: TotalMap
    buckets: Buckets


def new_pushing(backend: Backend, nodes: int) -> Pushing:
    return Pushing(
        current=backend.total_map(nodes, 0, INDEX),
        active=new_fifo(backend, nodes),
        path=backend.total_map(PATH_LENGTH, 0, INDEX),
        buckets=new_buckets(backend, nodes),
    )


def refine(
    network: Graph, arcs: int, flow: Pseudoflow, pushing: Pushing, scale: Scale, observer: Observer
) -> tuple[Pseudoflow, Pushing, int]:
    """Make the flow ε-optimal and meet all balances. None of the ``arcs`` may be unbounded."""
    nodes = network.nodes
    pushing = pushing._replace(active=pushing.active.clear())
    for node in range(nodes):
        pushing = pushing._replace(current=pushing.current.set(node, network.arcs.first_edge(node)))
        if flow.balance[node] > 0:
            pushing = pushing._replace(active=pushing.active.push(node))
    budget = HALF_SCANS_PER_UPDATE * (NODE_WORK * nodes + arcs) // 2
    outcome, relabelled = CONTINUE, budget + 1
    while not pushing.active.is_empty() and outcome == CONTINUE:
        source = pushing.active.front()
        flow, pushing, length, work = _advance(
            network, flow, pushing, source, scale, budget, observer
        )
        flow, pushing = _push_along(network, flow, pushing, source, max(0, length))
        if flow.balance[source] == 0:
            pushing = pushing._replace(active=pushing.active.pop())
        relabelled += work
        if observer.spend(ARC_WORK * work):
            outcome = STOPPED
        elif length == OUT_OF_RANGE:
            outcome = OVERFLOW
        elif relabelled > budget:
            flow, buckets, outcome = update_prices(
                network, flow, pushing.buckets, scale.factor, scale.epsilon, observer
            )
            pushing, relabelled = pushing._replace(buckets=buckets), 0
    return flow, pushing, outcome


def _advance(
    network: Graph,
    flow: Pseudoflow,
    pushing: Pushing,
    source: int,
    scale: Scale,
    budget: int,
    observer: Observer,
) -> tuple[Pseudoflow, Pushing, int, int]:
    """Grow an admissible path from ``source``, relabelling and retreating at dead ends.

    Also tells its length, which is 0 if the source itself was relabelled, and the work done. It
    settles for a short path once the work exceeds ``budget``, so that the run can be stopped.
    """
    (room, balance, price), current, path = flow, pushing.current, pushing.path
    tip, length, work = source, 0, 0
    while length < PATH_LENGTH and balance[tip] >= 0 and work <= budget:
        arc, slack, scanned = _scan(network, room, price, tip, current[tip], scale)
        current, work = current.set(tip, arc), work + 1
        if slack < 0:
            path, tip, length = path.set(length, arc), network.head[arc], length + 1
            continue
        work += NODE_WORK - 1 + scanned
        observer.notify(Event.RELABEL, Pseudoflow(room, balance, price))
        if 0 < network.ceiling < -price[tip]:
            length = OUT_OF_RANGE
            break
        if length == 0:
            price = price.add(tip, -slack - scale.epsilon)
            break
        # Counting the way back as an arc keeps a dead end from dropping further than it must.
        back = network.reverse[path[length - 1]]
        previous = network.head[back]
        slack = min(slack, network.cost[back] * scale.factor + price[tip] - price[previous])
        price = price.add(tip, -slack - scale.epsilon)
        tip, length = previous, length - 1
    return (
        Pseudoflow(room, balance, price),
        pushing._replace(current=current, path=path),
        length,
        work,
    )


def _scan(
    network: Graph, room: TotalMap, price: TotalMap, node: int, begin: int, scale: Scale
) -> tuple[int, int, int]:
    """Going round from ``begin``, the first admissible arc, or else the cheapest one with room.

    Also tells its reduced cost and the number of arcs seen. So one scan serves both to find an arc
    and, failing that, to relabel and to know the arc that this makes admissible.
    """
    best, least, arc, here = begin, scale.steepest, begin, price[node]
    degree = network.arcs.degree(node)
    for _ in range(degree):
        slack = network.cost[arc] * scale.factor + here - price[network.head[arc]]
        slack = slack if room[arc] > 0 else scale.steepest
        if slack < 0:
            return arc, slack, 0
        best, least = (arc if slack < least else best), min(least, slack)
        arc = network.arcs.next_around(node, arc)
    return best, least, degree


def _push_along(
    network: Graph, flow: Pseudoflow, pushing: Pushing, source: int, length: int
) -> tuple[Pseudoflow, Pushing]:
    """Push over each arc of the path as much as it takes."""
    room, balance, node = flow.room, flow.balance, source
    carried = balance[source]
    balance = balance.set(source, 0)
    for place in range(length):
        arc = pushing.path[place]
        amount = min(carried, room[arc])
        room = room.add(arc, -amount).add(network.reverse[arc], amount)
        if amount < carried:
            balance, pushing = _deposit(balance, pushing, source, node, carried - amount)
        node, carried = network.head[arc], amount
    balance, pushing = _deposit(balance, pushing, source, node, carried)
    return Pseudoflow(room, balance, flow.potential), pushing


def _deposit(
    balance: TotalMap, pushing: Pushing, source: int, node: int, amount: int
) -> tuple[TotalMap, Pushing]:
    if node != source and balance[node] <= 0 < balance[node] + amount:
        pushing = pushing._replace(active=pushing.active.push(node))
    return balance.add(node, amount), pushing
