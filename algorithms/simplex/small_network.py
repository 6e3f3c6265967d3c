"""A small network, from its columns to its optimum in one run of the simplex.

The run takes the steps that come before and after the simplex on a large network: it moves lower
bounds into the supplies, checks the sizes of the numbers, and adds up the cost. A network that has
no optimum, or numbers too long for machine words, is left open.
"""

from typing import NamedTuple

from mincostflow.adt import INDEX, Observer, TotalMap
from mincostflow.adt.keys import WORD, Lookup
from mincostflow.adt.workspace import Workspace
from mincostflow.algorithms.simplex.edges import admit_all, no_edges
from mincostflow.algorithms.simplex.solver import cold_state, optimise, published, read_flow
from mincostflow.core.problem import UNBOUNDED, Problem

MOST_NODES, MOST_EDGES = 500, 4096

_LARGEST = 2**46
"""With costs and amounts up to this, all that the simplex computes here fits a machine word."""

LEFT_OPEN, SOLVED, TOTALLED = range(3)
"""The verdicts of a run. The last says that its total cost did not outgrow a word either."""

_TAIL, _HEAD, _COST, _LOWER, _CAPACITY, _IS_BOUNDED, _SUPPLY = range(7)


class Columns(NamedTuple):
    """A network as it was given, with integers for its numbers."""

    nodes: int
    edges: int
    words: Lookup
    """Its columns end to end: those of the edges in the order above, and then the supplies."""

    def of_edge(self, column: int, edge: int) -> int:
        return self.words[column * self.edges + edge]

    def supply(self, node: int) -> int:
        return self.words[_SUPPLY * self.edges + node]


def solve_small(
    space: Workspace, nodes: int, edges: int, words: Lookup, answer: TotalMap, observer: Observer
) -> TotalMap:
    """Fill a map of zeros with the flows, the potentials, the total cost and the verdict."""
    space.clear()
    given = Columns(nodes, edges, words)
    problem, largest_cost, amount = _without_lower_bounds(space, given)
    if not (amount and largest_cost <= _LARGEST):
        return answer
    working_set = admit_all(problem, no_edges(space, edges, WORD, 2 * amount + 2))
    state, _ = optimise(
        cold_state(space, problem, working_set, largest_cost), nodes + 1, 0, False, observer
    )
    state = published(nodes, state)
    answer, is_solved = read_flow(nodes, state.tree, state.edges, answer)
    total = moved = 0
    for edge in range(edges):
        # More than this can only go round a negative cycle of edges that were taken for unbounded.
        is_solved &= answer[edge] <= min(amount, _LARGEST)
        flow = answer[edge] + given.of_edge(_LOWER, edge)
        answer, total = answer.set(edge, flow), total + flow * problem.cost[edge]
        moved += abs(flow)
    for node in range(nodes):
        answer = answer.set(edges + node, state.price[node])
    if observer.spend(0) or not is_solved:
        return answer
    if moved > WORD // largest_cost:
        return answer.set(edges + nodes + 1, SOLVED)
    return answer.set(edges + nodes, total).set(edges + nodes + 1, TOTALLED)


def _without_lower_bounds(space: Workspace, given: Columns) -> tuple[Problem, int, int]:
    """The problem, its largest cost, and the sum of its amounts, which is 0 if they will not do.

    A huge capacity is taken for none, as it mostly stands for that.
    """
    nodes, edges = given.nodes, given.edges
    tail, head = space.total_map(edges, 0, INDEX), space.total_map(edges, 0, INDEX)
    cost, capacity = space.total_map(edges, 0, None), space.total_map(edges, 0, None)
    supply = space.total_map(nodes, 0, None)
    amount, balance, largest_cost, largest_amount = 2, 0, 2, 0
    for node in range(nodes):
        supply = supply.set(node, _clipped(given.supply(node)))
        largest_amount = max(largest_amount, abs(supply[node]))
    for edge in range(edges):
        tail = tail.set(edge, given.of_edge(_TAIL, edge))
        head = head.set(edge, given.of_edge(_HEAD, edge))
        cost = cost.set(edge, _clipped(given.of_edge(_COST, edge)))
        lower, most = _clipped(given.of_edge(_LOWER, edge)), given.of_edge(_CAPACITY, edge)
        if lower != 0:
            supply = supply.add(tail[edge], -lower).add(head[edge], lower)
            largest_amount = max(largest_amount, abs(lower))
        is_bounded = given.of_edge(_IS_BOUNDED, edge) != 0 and most <= lower + _LARGEST
        capacity = capacity.set(edge, _clipped(most) - lower if is_bounded else UNBOUNDED)
        amount, largest_cost = amount + max(capacity[edge], 0), max(largest_cost, abs(cost[edge]))
    for node in range(nodes):
        amount, balance = amount + abs(supply[node]), balance + supply[node]
    problem = Problem(nodes, edges, tail, head, cost, capacity, supply, amount)
    return problem, largest_cost, amount if largest_amount <= _LARGEST and balance == 0 else 0


def _clipped(number: int) -> int:
    """A number that is too large stays so, but cannot overflow a sum."""
    return max(-2 * _LARGEST, min(number, 2 * _LARGEST))
