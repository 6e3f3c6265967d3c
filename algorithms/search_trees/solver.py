"""Growing the two trees until they touch, augmenting, and adopting the orphans that this leaves."""

from typing import NamedTuple

from mincostflow.adt import FLAG, INDEX, NONE, Backend, Event, Fifo, Observer, TotalMap
from mincostflow.adt.backend import new_fifo
from mincostflow.algorithms.buckets import FAR
from mincostflow.algorithms.interface import Answer, Inapplicable, Specialist
from mincostflow.algorithms.push_relabel import TerminalRun
from mincostflow.algorithms.search_trees.folded_network import (
    Folded,
    Scratch,
    Terminals,
    edge_flows,
    folded,
    new_network,
    new_scratch,
)

FROM_SOURCE, FREE, TO_SINK = 1, 0, -1
ROOT, ORPHAN = NONE - 1, NONE


class Trees(NamedTuple):
    """The maps are by node. A *root* has a balance, and so an edge with room at its terminal."""

    side: TotalMap
    parent: TotalMap
    """The arc from the node to its parent, ``ROOT`` or ``ORPHAN``."""
    depth: TotalMap
    stamp: TotalMap
    """The augmentation at which the node was last seen to hang from a root, at that depth."""
    is_active: TotalMap
    active: Fifo
    orphans: Fifo
    time: int


def _new_trees(backend: Backend, nodes: int) -> Trees:
    limits = FLAG, INDEX, INDEX, None, FLAG
    side, parent, depth, stamp, is_active = (backend.total_map(nodes, 0, it) for it in limits)
    queues = new_fifo(backend, nodes), new_fifo(backend, nodes)
    return Trees(side, parent, depth, stamp, is_active, *queues, 0)


def _solve(call: TerminalRun) -> Answer:
    """A node's potential in the answer is ``FAR`` if it cannot reach the sink, and else 0."""
    if call.has_lower_bounds:
        raise Inapplicable("it takes no lower bounds")
    run = call.run
    backend, problem = run.backend, run.problem
    terminals, total = Terminals(problem, call.source, call.sink), max(run.size.amount, INDEX) + 1
    blanks = new_network(backend, problem, call.widest, total), new_scratch(backend, problem)
    trees = _new_trees(backend, problem.nodes)
    return Answer(*backend.run(maximum_flow, terminals, *blanks, trees, run.flow, run.observer))


def maximum_flow(
    terminals: Terminals,
    network: Folded,
    scratch: Scratch,
    trees: Trees,
    flow: TotalMap,
    observer: Observer,
) -> tuple[TotalMap, TotalMap]:
    """The flow, and the marks of a minimum cut. It always starts from the zero flow."""
    nodes = terminals.problem.nodes
    network, arc_of = folded(terminals, network, scratch)
    network = _between_neighbours(network, nodes)
    trees = _planted(network, trees, nodes)
    node = NONE
    while node != NONE or not trees.active.is_empty():
        if node == NONE:
            node = trees.active.front()
            trees = trees._replace(
                active=trees.active.pop(), is_active=trees.is_active.set(node, 0)
            )
        trees, bridge = _grown(network, trees, node)
        work = network.arcs.degree(node)
        if bridge == NONE:
            node = NONE
        else:
            network, trees, length = _augmented(network, trees, bridge)
            trees, looks = _adopted(network, trees._replace(time=trees.time + 1))
            work += length + looks
            observer.notify(Event.AUGMENTATION, trees)
        if observer.spend(work):
            break
    marks = trees.depth
    for node in range(nodes):
        marks = marks.set(node, 0 if trees.side[node] == TO_SINK else FAR)
    return edge_flows(terminals, network, arc_of, flow), marks.set(terminals.sink, 0)


def _between_neighbours(network: Folded, nodes: int) -> Folded:
    """Fill the paths of one arc, which need no trees."""
    arcs, head, reverse, room, balance = network
    for node in range(nodes):
        if balance[node] > 0:
            for arc in arcs.each_edge(node):
                amount = max(min(min(balance[node], -balance[head[arc]]), room[arc]), 0)
                room = room.add(arc, -amount).add(reverse[arc], amount)
                balance = balance.add(node, -amount).add(head[arc], amount)
    return Folded(arcs, head, reverse, room, balance)


def _planted(network: Folded, trees: Trees, nodes: int) -> Trees:
    side, parent = trees.side, trees.parent.fill(nodes, ROOT)
    for node in range(nodes):
        side = side.set(node, int(network.balance[node] > 0) - int(network.balance[node] < 0))
    trees = trees._replace(side=side, parent=parent)
    for node in range(nodes):
        is_at_a_border = False
        for arc in network.arcs.each_edge(node):
            is_at_a_border |= side[network.head[arc]] != side[node]
        if is_at_a_border and side[node] != FREE:
            trees = _activated(trees, node)
    return trees


def _activated(trees: Trees, node: int) -> Trees:
    if trees.is_active[node]:
        return trees
    return trees._replace(is_active=trees.is_active.set(node, 1), active=trees.active.push(node))


def _grown(network: Folded, trees: Trees, node: int) -> tuple[Trees, int]:
    """Take in the node's free neighbours, until some arc leads from the one tree to the other."""
    own = trees.side[node]
    if own == FREE:
        return trees, NONE
    for arc in network.arcs.each_edge(node):
        back, other = network.reverse[arc], network.head[arc]
        outwards = arc if own == FROM_SOURCE else back
        if network.room[outwards] == 0:
            continue
        side = trees.side[other]
        if side == -own:
            return trees, outwards
        if side == FREE:
            trees = _activated(trees._replace(side=trees.side.set(other, own)), other)
        elif trees.stamp[other] > trees.stamp[node] or trees.depth[other] <= trees.depth[node]:
            continue
        trees = _hung(trees, other, back, trees.depth[node] + 1, trees.stamp[node])
    return trees, NONE


def _hung(trees: Trees, node: int, arc: int, depth: int, stamp: int) -> Trees:
    return trees._replace(
        parent=trees.parent.set(node, arc),
        depth=trees.depth.set(node, depth),
        stamp=trees.stamp.set(node, stamp),
    )


def _orphaned(trees: Trees, node: int) -> Trees:
    return trees._replace(parent=trees.parent.set(node, ORPHAN), orphans=trees.orphans.push(node))


def _augmented(network: Folded, trees: Trees, bridge: int) -> tuple[Folded, Trees, int]:
    """Fill the path from root to root over this arc. Also tells its length."""
    tail, head = network.head[network.reverse[bridge]], network.head[bridge]
    given, before = _bottleneck(network, trees, tail, network.room[bridge])
    amount, after = _bottleneck(network, trees, head, given)
    network, trees = _carried(_pushed(network, bridge, amount), trees, tail, amount)
    network, trees = _carried(network, trees, head, amount)
    return network, trees, before + 1 + after


def _downstream(network: Folded, arc: int, side: int) -> int:
    """Of a child's arc to its parent and the reverse, the one that flow takes in this tree."""
    return network.reverse[arc] if side == FROM_SOURCE else arc


def _pushed(network: Folded, arc: int, amount: int) -> Folded:
    return network._replace(room=network.room.add(arc, -amount).add(network.reverse[arc], amount))


def _bottleneck(network: Folded, trees: Trees, node: int, most: int) -> tuple[int, int]:
    """How much of ``most`` fits between a node and its terminal, and the arcs on the way."""
    side, least, length = trees.side[node], most, 0
    while trees.parent[node] != ROOT:
        least = min(least, network.room[_downstream(network, trees.parent[node], side)])
        node, length = network.head[trees.parent[node]], length + 1
    return min(least, abs(network.balance[node])), length


def _carried(network: Folded, trees: Trees, node: int, amount: int) -> tuple[Folded, Trees]:
    """Send an amount between a node and its terminal. Each arc that fills leaves an orphan."""
    side = trees.side[node]
    while trees.parent[node] != ROOT:
        arc, above = (
            _downstream(network, trees.parent[node], side),
            network.head[trees.parent[node]],
        )
        network = _pushed(network, arc, amount)
        if network.room[arc] == 0:
            trees = _orphaned(trees, node)
        node = above
    balance = network.balance.add(node, -amount if side == FROM_SOURCE else amount)
    return network._replace(balance=balance), _orphaned(trees, node) if balance[
        node
    ] == 0 else trees


def _adopted(network: Folded, trees: Trees) -> tuple[Trees, int]:
    """Hang each orphan from its shallowest neighbour that has a root, or else free it."""
    work = 0
    while not trees.orphans.is_empty():
        node, trees = trees.orphans.front(), trees._replace(orphans=trees.orphans.pop())
        own, best, least = trees.side[node], NONE, FAR
        for arc in network.arcs.each_edge(node):
            if trees.side[network.head[arc]] == own and _may_hang(network, arc, own):
                trees, depth, steps = _traced(network, trees, network.head[arc])
                best, least, work = (
                    (arc if depth < least else best),
                    min(depth, least),
                    work + steps,
                )
        trees = (
            _freed(network, trees, node)
            if best == NONE
            else _hung(trees, node, best, least + 1, trees.time)
        )
        work += network.arcs.degree(node)
    return trees, work


def _may_hang(network: Folded, arc: int, side: int) -> bool:
    """Whether the arc's tail can be the child of its head in this tree."""
    return network.room[_downstream(network, arc, side)] > 0


def _traced(network: Folded, trees: Trees, start: int) -> tuple[Trees, int, int]:
    """The node's depth, or ``FAR`` if it hangs from an orphan; and the steps taken."""
    parent, depth, stamp, node, steps = trees.parent, trees.depth, trees.stamp, start, 0
    while stamp[node] != trees.time and parent[node] >= 0:
        node, steps = network.head[parent[node]], steps + 1
    if parent[node] == ORPHAN:
        return trees, FAR, steps
    total, node = steps + depth[node], start
    for step in range(steps):
        depth, stamp = depth.set(node, total - step), stamp.set(node, trees.time)
        node = network.head[parent[node]]
    if parent[node] == ROOT:
        stamp = stamp.set(node, trees.time)
    return trees._replace(depth=depth, stamp=stamp), total, steps


def _freed(network: Folded, trees: Trees, node: int) -> Trees:
    """Its children become orphans, and the neighbours that could take it in become active."""
    own = trees.side[node]
    for arc in network.arcs.each_edge(node):
        other = network.head[arc]
        if trees.side[other] == own:
            if _may_hang(network, arc, own):
                trees = _activated(trees, other)
            if trees.parent[other] == network.reverse[arc]:
                trees = _orphaned(trees, other)
    return trees._replace(side=trees.side.set(node, FREE))


BOYKOV_KOLMOGOROV = Specialist(
    "boykov-kolmogorov",
    _solve,
    counts=(Event.AUGMENTATION,),
    largest=lambda size: size.amount + 1,
    wide=("amount",),
)
