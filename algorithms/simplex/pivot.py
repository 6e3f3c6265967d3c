"""One pivot: send flow round the cycle that an edge closes, and swap it for one that fills."""

from typing import NamedTuple

from mincostflow.adt import NONE, add_along
from mincostflow.algorithms.simplex.edges import Edges
from mincostflow.algorithms.simplex.tree import ROOT, Tree, rehang


class Cycle(NamedTuple):
    """It runs down from ``apex`` to the entering arc's tail, across it, and up from its head."""

    apex: int
    amount: int
    leaving: int
    """The node whose edge to its parent fills, or ``NONE`` if the entering arc does."""
    on_tail_side: bool
    length: int


def pivot(tree: Tree, edges: Edges, slot: int, leeway: int) -> tuple[Tree, Edges, int, int]:
    """Let ``slot`` enter. Also tells the cycle's length and how many potentials moved."""
    tail, head, capacity = edges.tail[slot], edges.head[slot], edges.capacity[slot]
    apex, amount, leaving, on_tail_side, length = find_cycle(tree, tail, head, capacity)
    if amount > 0:
        tree = _sent_up(_sent_up(tree, head, apex, amount), tail, apex, -amount)
    if leaving == NONE:
        return tree, edges.turned(slot), length, 0

    old = tree.slot[leaving]
    if old != NONE and (edges.tail[old] == leaving) != on_tail_side:
        edges = edges.turned(old)
    slack = edges.cost[slot] + tree.potential[tail] - tree.potential[head]
    inner, outer, up, shift = head, tail, amount, slack
    if on_tail_side:
        inner, outer, up, shift = tail, head, capacity - amount, -slack
    moved = tree.size[leaving]
    tree = _resized(_resized(tree, tree.parent[leaving], apex, -moved), outer, apex, moved)
    tree = rehang(tree, leaving, inner, outer, slot, up, capacity - up)
    tree, shifted = _shifted(tree, inner, shift, leeway)
    return tree, edges, length, shifted


def find_cycle(tree: Tree, tail: int, head: int, capacity: int) -> Cycle:
    """Of the arcs that fill first, the last from the apex leaves: that keeps strong feasibility."""
    down, up, down_at, up_at, length = capacity, capacity, NONE, NONE, 0
    while tail != head:
        # A node with the smaller subtree is not the other's ancestor.
        if tree.size[tail] < tree.size[head]:
            if tree.down[tail] < down:
                down, down_at = tree.down[tail], tail
            tail = tree.parent[tail]
        else:
            if tree.up[head] <= up:
                up, up_at = tree.up[head], head
            head = tree.parent[head]
        length += 1
    if down < up:
        return Cycle(tail, down, down_at, True, length)
    return Cycle(tail, up, up_at, False, length)


def _sent_up(tree: Tree, node: int, apex: int, amount: int) -> Tree:
    up, down = tree.up, tree.down
    while node != apex:
        up, down, node = up.add(node, -amount), down.add(node, amount), tree.parent[node]
    return tree._replace(up=up, down=down)


def _resized(tree: Tree, node: int, apex: int, change: int) -> Tree:
    size = tree.size
    while node != apex:
        size, node = size.add(node, change), tree.parent[node]
    return tree._replace(size=size)


def _shifted(tree: Tree, top: int, shift: int, leeway: int) -> tuple[Tree, int]:
    """Shift the potentials of a subtree, or those of the rest the other way if they are fewer.

    The root's potential stays within ``leeway``, which bounds all the others.
    """
    first, count = top, tree.size[top]
    rest = tree.size[ROOT] - count
    if rest < count and abs(tree.potential[ROOT] - shift) <= leeway:
        first, count, shift = tree.after[tree.last[top]], rest, -shift
    potential = add_along(tree.potential, tree.after, first, count, shift)
    return tree._replace(potential=potential), count
