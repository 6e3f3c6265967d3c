"""A first tree from any flow and potentials, be they zero or an earlier optimum.

A forest grows backwards from the nodes that lack flow, by Dijkstra's rule on reduced costs, taking
first the edges that are strictly between their bounds. Each subtree's balance then goes up those
free edges. Any other subtree with a balance hangs from the root by an artificial edge: loading the
empty edges too gives deep trees, whose pivots cost more than they save.
"""

from typing import NamedTuple

from mincostflow.adt import FLAG, INDEX, NONE, AdjacencyMap, Backend, PriorityQueue, TotalMap
from mincostflow.adt.keys import if_wide
from mincostflow.algorithms.simplex.edges import Edges
from mincostflow.algorithms.simplex.tree import ROOT, Tree
from mincostflow.core.problem import Problem

UNSEEN, QUEUED, GROWN = 0, -1, 1


class Forest(NamedTuple):
    """Arc 2s is slot s as it is stored, and arc 2s + 1 is its reverse."""

    entering: AdjacencyMap
    queue: PriorityQueue
    mark: TotalMap
    key: TotalMap
    """The priority of a queued node, and the potential of a grown one."""
    balance: TotalMap
    order: TotalMap
    """The first ``grown`` keys list the grown nodes, parents first."""
    grown: int


def new_forest(
    backend: Backend, nodes: int, edges: int, cost_limit: int, amount_limit: int
) -> Forest:
    return Forest(
        backend.adjacency_map(nodes, 2 * edges),
        backend.priority_queue(nodes, if_wide(cost_limit)),
        mark=backend.total_map(nodes, UNSEEN, FLAG),
        key=backend.total_map(nodes, 0, if_wide(max(cost_limit, amount_limit))),
        balance=backend.total_map(nodes, 0, if_wide(amount_limit)),
        order=backend.total_map(nodes, 0, INDEX),
        grown=0,
    )


def first_basis(
    problem: Problem,
    flow: TotalMap,
    start: TotalMap,
    edges: Edges,
    tree: Tree,
    number: TotalMap,
    forest: Forest,
    penalty: int,
) -> tuple[Tree, Edges, TotalMap]:
    """The tree in the problem's numbering, with its root last and no thread, and a preorder."""
    nodes = problem.nodes
    edges, forest = _at_bounds(problem, flow, edges, forest)
    tree = tree._replace(slot=tree.slot.fill(nodes + 1, NONE), size=tree.size.fill(nodes + 1, 1))
    for node in range(nodes):
        if forest.key[node] < 0:
            forest = _queued(forest, node, 0)
    spare = 0
    while forest.grown < nodes:
        if forest.queue.is_empty():
            while forest.mark[spare] != UNSEEN:
                spare += 1
            forest = _queued(forest, spare, 0)
        tree, forest = _grown(flow, start, edges, tree, forest, -16 * penalty)
    tree, edges = _loaded(flow, edges, tree, forest)
    tree, number = _priced(edges, tree, number, forest, penalty)
    return tree, edges, number


def _at_bounds(
    problem: Problem, flow: TotalMap, edges: Edges, forest: Forest
) -> tuple[Edges, Forest]:
    """Empty the edges that are not full. ``key`` gets the balances that ``flow`` leaves."""
    entering, balance, unmet = forest.entering, forest.balance, forest.key
    for node in range(problem.nodes):
        balance = balance.set(node, problem.supply[node])
        unmet = unmet.set(node, problem.supply[node])
    for slot in range(edges.used):
        amount, tail, head = flow[edges.origin[slot]], edges.tail[slot], edges.head[slot]
        if amount > 0:
            unmet = unmet.add(tail, -amount).add(head, amount)
            if amount < edges.capacity[slot]:
                entering = entering.add_edge(tail, 2 * slot + 1)
            else:
                edges, balance = edges.turned(slot), balance.add(tail, -amount).add(head, amount)
        entering = entering.add_edge(edges.head[slot], 2 * slot)
    return edges, forest._replace(entering=entering, balance=balance, key=unmet)


def _queued(forest: Forest, node: int, key: int) -> Forest:
    return forest._replace(
        queue=forest.queue.push(node, key),
        mark=forest.mark.set(node, QUEUED),
        key=forest.key.set(node, key),
    )


def _is_free(flow: TotalMap, edges: Edges, slot: int) -> bool:
    return edges.origin[slot] >= 0 and flow[edges.origin[slot]] > 0


def _cost_upwards(edges: Edges, slot: int, child: int) -> int:
    return edges.cost[slot] if edges.tail[slot] == child else -edges.cost[slot]


def _grown(
    flow: TotalMap, start: TotalMap, edges: Edges, tree: Tree, forest: Forest, urgent: int
) -> tuple[Tree, Forest]:
    """Add the first queued node, and offer it as a parent to those that can send to it."""
    node = forest.queue.least()
    potential = start[node]
    if tree.slot[node] != NONE:
        potential = forest.key[tree.parent[node]] - _cost_upwards(edges, tree.slot[node], node)
    forest = forest._replace(
        queue=forest.queue.pop(),
        mark=forest.mark.set(node, GROWN),
        key=forest.key.set(node, potential),
        order=forest.order.set(forest.grown, node),
        grown=forest.grown + 1,
    )
    arc = forest.entering.first_edge(node)
    while arc != NONE:
        slot = arc >> 1
        other = edges.head[slot] if arc & 1 else edges.tail[slot]
        if forest.mark[other] != GROWN:
            key = (
                urgent
                if _is_free(flow, edges, slot)
                else edges.cost[slot] + start[other] - potential
            )
            if forest.mark[other] == UNSEEN or key < forest.key[other]:
                forest = _queued(forest, other, key)
                parent = tree.parent.set(other, node)
                tree = tree._replace(parent=parent, slot=tree.slot.set(other, slot))
        arc = forest.entering.next_edge(arc)
    return tree, forest


def _loaded(flow: TotalMap, edges: Edges, tree: Tree, forest: Forest) -> tuple[Tree, Edges]:
    """Send each balance up to the parent, children first, while that leaves room upwards."""
    root, balance = forest.grown, forest.balance
    tree = tree._replace(parent=tree.parent.set(root, NONE))
    for place in range(root - 1, -1, -1):
        node = forest.order[place]
        slot, parent, amount = tree.slot[node], tree.parent[node], balance[node]
        if slot != NONE and (amount == 0 or _is_free(flow, edges, slot)):
            capacity = edges.capacity[slot]
            along = 1 if edges.tail[slot] == node else -1
            up = capacity - amount if along > 0 else -amount
            if 0 < up <= capacity:
                balance = balance.add(parent, amount)
                tree = _hung(tree, node, parent, slot, up, capacity)
                continue
            if along * amount > 0:
                edges, amount = edges.turned(slot), amount - along * capacity
                balance = balance.add(parent, along * capacity)
        up = edges.unlimited - amount if amount >= 0 else -amount
        tree = _hung(tree, node, root, NONE, up, edges.unlimited)
    return tree, edges


def _hung(tree: Tree, node: int, parent: int, slot: int, up: int, capacity: int) -> Tree:
    return tree._replace(
        parent=tree.parent.set(node, parent),
        slot=tree.slot.set(node, slot),
        up=tree.up.set(node, up),
        down=tree.down.set(node, capacity - up),
        size=tree.size.add(parent, tree.size[node]),
    )


def _priced(
    edges: Edges, tree: Tree, number: TotalMap, forest: Forest, penalty: int
) -> tuple[Tree, TotalMap]:
    """Potentials and preorder numbers, parents first. ``last`` is the next free number below."""
    root = forest.grown
    potential, label, free = tree.potential, tree.label.set(root, root), tree.last.set(root, 1)
    number = number.set(root, ROOT)
    for place in range(root):
        node = forest.order[place]
        parent, slot = tree.parent[node], tree.slot[node]
        if slot != NONE:
            potential = potential.set(node, potential[parent] - _cost_upwards(edges, slot, node))
        elif tree.up[node] < tree.down[node]:
            potential = potential.set(node, penalty)
        number, label = number.set(node, free[parent]), label.set(node, node)
        free = free.set(node, number[node] + 1).add(parent, tree.size[node])
    return tree._replace(potential=potential, label=label, last=free), number
