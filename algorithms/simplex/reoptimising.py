"""Going on from a basis after some costs, capacities and supplies have changed.

A new cost on a tree edge shifts the potentials of a subtree. A new amount is sent up the tree, and
where an edge cannot carry it, the subtree below is hung from the root by an artificial edge. The
tree is then strongly feasible again, and the primal simplex goes on from it.

Each edge is in the slot of its own number. One without capacity is a loop that costs nothing, so
that it never enters. If no change disturbs the optimum, no edge is priced.

See Ahuja, Magnanti and Orlin, *Network Flows* (1993), section 11.10.
"""

from typing import NamedTuple

from mincostflow.adt import NONE, Observer, TotalMap
from mincostflow.adt.keys import Lookup
from mincostflow.adt.pricing import add_through
from mincostflow.algorithms.simplex.edges import Edges
from mincostflow.algorithms.simplex.solver import State, optimise, published
from mincostflow.algorithms.simplex.tree import ROOT, Tree, rehang
from mincostflow.core.problem import UNBOUNDED

_EDGE_WORDS, _NODE_WORDS = 5, 2


class Edits(NamedTuple):
    words: Lookup
    """For each edge its number, tail, head, cost and capacity, and then for each node its number
    and what was added to its supply."""
    edges: int
    nodes: int


class Basis(NamedTuple):
    state: State
    nodes: int
    penalty: int
    is_optimal: bool
    excess: TotalMap
    """By number in the tree: what an edit has left at a node. It is zero between runs."""


class Totals(NamedTuple):
    is_feasible: bool
    most: int
    """The largest flow on any edge."""
    cost: int
    """It may have overflowed, which ``most`` tells."""


def reoptimised(
    basis: Basis, edits: Edits, answer: TotalMap, observer: Observer
) -> tuple[Basis, Totals, TotalMap]:
    """The basis after the edits, and ``answer`` with its flows and after them its potentials.

    It is optimal unless the observer stops the run.
    """
    basis = _edited(basis, edits)
    state, is_optimal = basis.state, basis.is_optimal
    if not is_optimal:
        state, is_optimal = optimise(state, basis.nodes + 1, 0, False, observer)
        state = published(basis.nodes, state)
    totals, answer = _read(state, basis.nodes, answer)
    return basis._replace(state=state, is_optimal=is_optimal), totals, answer


def _edited(basis: Basis, edits: Edits) -> Basis:
    (state, _, penalty, is_optimal, excess), words = basis, edits.words
    tree, edges, number, has_excess = state.tree, state.edges, state.number, edits.nodes > 0
    for at in range(0, _EDGE_WORDS * edits.edges, _EDGE_WORDS):
        slot, ends = words[at], (number[words[at + 1]], number[words[at + 2]])
        capacity = edges.unlimited if words[at + 4] == UNBOUNDED else words[at + 4]
        tree, edges, taken_off, is_harmless = _with_edge(
            tree, edges, slot, ends, words[at + 3], capacity
        )
        excess = excess.add(ends[0], taken_off).add(ends[1], -taken_off)
        is_optimal, has_excess = is_optimal & is_harmless, has_excess | (taken_off != 0)
    for place in range(edits.nodes):
        at = _EDGE_WORDS * edits.edges + _NODE_WORDS * place
        excess = excess.add(number[words[at]], words[at + 1])
    if has_excess:
        tree, edges, excess, is_harmless = _sent_up(tree, edges, excess, penalty)
        is_optimal &= is_harmless
    state = state._replace(tree=tree, edges=edges)
    return basis._replace(state=state, is_optimal=is_optimal, excess=excess)


def _with_edge(
    tree: Tree, edges: Edges, slot: int, ends: tuple[int, int], cost: int, capacity: int
) -> tuple[Tree, Edges, int, bool]:
    """Store an edge anew. Also tells how much less it carries, and if an optimum stays one."""
    tail, head = ends
    child = tail if tree.slot[tail] == slot else head if tree.slot[head] == slot else NONE
    flow = edges.capacity[slot] if edges.origin[slot] < 0 else 0
    if child != NONE:
        flow = tree.down[child] if child == tail else tree.up[child]
    is_full = flow > 0 and capacity < edges.unlimited and (child == NONE or flow >= capacity)
    edges = edges._replace(
        tail=edges.tail.set(slot, tail if capacity else ROOT),
        head=edges.head.set(slot, head if capacity else ROOT),
        cost=edges.cost.set(slot, cost if capacity else 0),
        capacity=edges.capacity.set(slot, capacity),
        origin=edges.origin.set(slot, slot),
    )
    up = capacity - flow if child == tail else flow
    if child != NONE and 0 < up <= capacity:
        tree = tree._replace(up=tree.up.set(child, up), down=tree.down.set(child, capacity - up))
        slack = edges.slack(tree.potential, slot)
        return _shifted(tree, child, -slack if child == tail else slack), edges, 0, slack == 0
    if child != NONE:
        tree = _under_root(tree, child, 0, edges.unlimited, 0)
    if is_full:
        edges, flow = edges.turned(slot), flow - capacity
    return tree, edges, flow, child == NONE and edges.slack(tree.potential, slot) >= 0


def _sent_up(
    tree: Tree, edges: Edges, excess: TotalMap, penalty: int
) -> tuple[Tree, Edges, TotalMap, bool]:
    """Pass each excess to the parent, children first. True says that the tree took it as it is."""
    node, is_harmless = tree.before[ROOT], True
    while node != ROOT:
        amount, previous = excess[node], tree.before[node]
        if amount != 0:
            slot, up, down = tree.slot[node], tree.up[node], tree.down[node]
            sent = max(-down, min(amount, up))
            excess = excess.set(node, 0)
            if slot == NONE:
                # An artificial edge has far more room along its flow than against it.
                amount += -up if up < down else down
                tree, is_harmless = _under_root(tree, node, amount, up + down, penalty), False
            elif -down <= amount < up:
                excess = excess.add(tree.parent[node], amount)
                tree = tree._replace(
                    up=tree.up.add(node, -amount), down=tree.down.add(node, amount)
                )
            else:
                excess = excess.add(tree.parent[node], sent)
                # The edge leaves at a bound, and is stored in the direction that has room.
                if (edges.tail[slot] == node) == (amount > 0):
                    edges = edges.turned(slot)
                tree = _under_root(tree, node, amount - sent, edges.unlimited, penalty)
                is_harmless = False
        node = previous
    return tree, edges, excess.set(ROOT, 0), is_harmless


def _under_root(tree: Tree, node: int, amount: int, unlimited: int, penalty: int) -> Tree:
    """Hang a subtree from an artificial edge that carries ``amount`` up, or down if negative."""
    up = unlimited - amount if amount >= 0 else -amount
    tree = _shifted(tree, node, (0 if amount >= 0 else penalty) - tree.potential[node])
    return rehang(tree, node, node, ROOT, NONE, up, unlimited - up)


def _shifted(tree: Tree, top: int, shift: int) -> Tree:
    if shift == 0:
        return tree
    potential, _, _ = add_through(tree.potential, tree.after, top, tree.last[top], shift)
    return tree._replace(potential=potential)


def _read(state: State, nodes: int, answer: TotalMap) -> tuple[Totals, TotalMap]:
    """The first pass takes all edges to be outside the tree, and so compiles to vector code."""
    tree, edges, most, total, is_feasible = state.tree, state.edges, 0, 0, True
    for slot in range(edges.used):
        flow = edges.capacity[slot] * (edges.origin[slot] < 0)
        answer, total = answer.set(slot, flow), total - flow * edges.cost[slot]
    for node in range(1, nodes + 1):
        slot = tree.slot[node]
        if slot == NONE:
            is_feasible &= tree.down[node] == 0
        else:
            along = 1 if edges.origin[slot] >= 0 else -1
            rises = (edges.tail[slot] == node) == (along > 0)
            flow = tree.down[node] if rises else tree.up[node]
            total += (flow - answer[slot]) * along * edges.cost[slot]
            answer = answer.set(slot, flow)
    for slot in range(edges.used):
        most = max(most, answer[slot])
    for node in range(nodes):
        answer = answer.set(edges.used + node, state.price[node])
    return Totals(is_feasible, most, total), answer
