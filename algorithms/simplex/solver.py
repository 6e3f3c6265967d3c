"""The simplex loop: pricing, sweeps for more edges, and reading off the answer.

Supply that has found no way to a demand goes over artificial edges through the root: up for free,
and down at a penalty above the cost of any path. They never enter again once they leave, and the
problem is feasible exactly when they end up empty.
"""

from typing import NamedTuple

from mincostflow.adt import INDEX, NONE, Event, Observer, TotalMap, least_slack
from mincostflow.adt.keys import if_wide, widened
from mincostflow.algorithms.interface import Algorithm, Answer, Run, View
from mincostflow.algorithms.simplex.edges import (
    Ballot,
    Edges,
    admit_all,
    admit_cheapest,
    admit_likely,
    admit_sample,
    new_ballot,
    no_edges,
)
from mincostflow.algorithms.simplex.first_basis import Forest, first_basis, new_forest
from mincostflow.algorithms.simplex.pivot import pivot
from mincostflow.algorithms.simplex.tree import ROOT, Tree, blank_tree, renumbered, thread_order
from mincostflow.core.problem import Problem, Size, slack_of

DENSE = 24
"""With more edges a node than this, start from each node's cheapest ones and sweep for others."""

_MEMORY = 256
"""The number of pivots over which their cost is averaged."""


class Settings(NamedTuple):
    penalty: int
    sweeps: bool
    """Whether to start with few of the edges, and sweep for the others."""
    likely: int
    """For a warm start, the reduced cost under which edges are there from the start; else 0."""


class State(NamedTuple):
    tree: Tree
    spare: Tree
    """Where the next renumbering writes."""
    edges: Edges
    number: TotalMap
    price: TotalMap
    """The potentials in the problem's numbering, as of the last sweep."""
    ballot: Ballot


def network_simplex(
    problem: Problem, state: State, settings: Settings, observer: Observer
) -> State:
    """Pivot until the working set is optimal, and until a sweep finds nothing to add to it."""
    observer.notify(Event.START, state)
    first_sweep = True
    while True:
        state = _published(problem, _optimise(state, settings, observer))
        if not settings.sweeps or observer.spend(2 * problem.edges):
            break
        count = state.edges.used
        edges, ballot = admit_cheapest(
            problem, state.edges, state.ballot, state.price, state.number, 0
        )
        if first_sweep and edges.used > count and _is_mostly_unrouted(problem, state.tree):
            edges = admit_sample(problem, edges, state.number)
        state, first_sweep = state._replace(edges=edges, ballot=ballot), False
        observer.notify(Event.SWEEP, state)
        if edges.used == count:
            break
    observer.notify(Event.FINISH, state)
    return state


def _is_mostly_unrouted(problem: Problem, tree: Tree) -> bool:
    """If so, the cheapest edges crowd onto a few nodes, and say little about the optimum."""
    supplied = artificial = 0
    for node in range(problem.nodes):
        supplied += abs(problem.supply[node])
        if tree.slot[node + 1] == NONE:
            artificial += min(tree.up[node + 1], tree.down[node + 1])
    return 2 * artificial > supplied


def _optimise(state: State, settings: Settings, observer: Observer) -> State:
    """Pivot on the working set until no slot is negative.

    A longer search finds a better pivot, so pricing gets about as much time as pivots have lately
    taken, up to some 4√m edges. Nodes are renumbered once walking the tree has cost a few times
    what renumbering does.
    """
    tree, spare, edges, number, price, ballot = state
    count = tree.size[ROOT]
    cursor, walked, recent, longest = 0, 0, 200 * _MEMORY, 0
    while longest * longest < 16 * edges.used:
        longest += 16
    while True:
        block = 32 + min(recent // _MEMORY, longest)
        slot, cursor, priced = _entering(tree.potential, edges, cursor, block)
        if slot == NONE:
            break
        tree, edges, length, shifted = pivot(tree, edges, slot, settings.penalty)
        observer.notify(Event.PIVOT, State(tree, spare, edges, number, price, ballot))
        effort = 90 + 8 * length + shifted // 4
        if observer.spend(priced + effort + 300):
            break
        recent += effort - recent // _MEMORY
        walked += length + shifted
        if walked > 16 * count + 3 * edges.used:
            number, old, walked = thread_order(tree, number), tree, 0
            tree, edges = renumbered(old, spare, edges, number, count)
            spare = old
    return State(tree, spare, edges, number, price, ballot)


def _entering(potential: TotalMap, edges: Edges, cursor: int, block: int) -> tuple[int, int, int]:
    """The best slot in the next block that has a negative one, the new cursor, and the work."""
    priced = 0
    while priced < edges.used:
        stop = min(cursor + block, edges.used)
        slot = least_slack(potential, edges.tail, edges.head, edges.cost, cursor, stop)
        priced += stop - cursor
        cursor = stop if stop < edges.used else 0
        if edges.cost[slot] + potential[edges.tail[slot]] - potential[edges.head[slot]] < 0:
            return slot, cursor, priced
    return NONE, cursor, priced


def _published(problem: Problem, state: State) -> State:
    """Bring ``price`` and ``number`` up to date, by the problem's numbering."""
    tree, price, number = state.tree, state.price, state.number
    for node in range(1, problem.nodes + 1):
        price = price.set(tree.label[node], tree.potential[node] - tree.potential[ROOT])
        number = number.set(tree.label[node], node)
    return state._replace(price=price, number=number)


def _begin(
    problem: Problem,
    flow: TotalMap,
    start: TotalMap,
    state: State,
    forest: Forest,
    settings: Settings,
) -> State:
    spare, tree, edges, number, price, ballot = state
    if settings.sweeps:
        for node in range(problem.nodes):
            number, price = number.set(node, node), price.set(node, start[node])
        if settings.likely:
            edges = admit_likely(problem, edges, flow, price, settings.likely)
        else:
            edges, ballot = admit_cheapest(problem, edges, ballot, price, number, settings.penalty)
    else:
        edges = admit_all(problem, edges)
    spare, edges, number = first_basis(
        problem, flow, start, edges, spare, number, forest, settings.penalty
    )
    tree, edges = renumbered(spare, tree, edges, number, problem.nodes + 1)
    return State(tree, spare, edges, number, price, ballot)


def _read_flow(tree: Tree, edges: Edges, flow: TotalMap) -> tuple[TotalMap, bool]:
    """The flow on the problem's edges, and whether the artificial ones are empty."""
    for slot in range(edges.used):
        if edges.origin[slot] < 0:
            flow = flow.set(~edges.origin[slot], edges.capacity[slot])
    feasible = True
    for node in range(1, tree.size[ROOT]):
        slot = tree.slot[node]
        if slot == NONE:
            feasible &= tree.down[node] == 0
        else:
            edge = edges.origin[slot]
            rising = (edges.tail[slot] == node) == (edge >= 0)
            flow = flow.set(max(edge, ~edge), tree.down[node] if rising else tree.up[node])
    return flow, feasible


def _likely(run: Run) -> int:
    """The reduced cost under which a warm start has about two edges a node, judged by a sample."""
    problem, price, step = run.problem, run.potential, run.problem.edges // 512 | 1
    sample = sorted(slack_of(problem, price, 1, edge) for edge in range(0, problem.edges, step))
    return 1 + max([0, *sample[: 2 * problem.nodes // step]])


def _penalty(size: Size) -> int:
    return size.nodes * size.cost + 1


def _computed(size: Size) -> tuple[int, int]:
    """Bounds on all that is computed from costs, and from amounts."""
    return 32 * _penalty(size), 4 * size.amount + 4


def _limits(size: Size) -> tuple[int, int]:
    """Potentials are within twice the penalty of the root's, which is within one of zero."""
    cost, amount = _computed(size)
    return if_wide(cost) or 3 * _penalty(size) + size.cost, if_wide(amount) or 2 * size.amount + 2


def optimal_basis(run: Run) -> State:
    backend, problem = run.backend, run.problem
    nodes, edges = problem.nodes, problem.edges
    cost_limit, amount_limit = _limits(run.size)
    sweeps = run.warm or edges > DENSE * nodes
    likely = widened(_likely(run) if run.warm else 0, cost_limit)
    settings = Settings(widened(_penalty(run.size), cost_limit), sweeps, likely)
    state = State(
        blank_tree(backend, nodes + 1, cost_limit, amount_limit),
        blank_tree(backend, nodes + 1, cost_limit, amount_limit),
        no_edges(backend, edges, cost_limit, amount_limit),
        number=backend.total_map(nodes + 1, 0, INDEX),
        price=backend.total_map(nodes, 0, cost_limit),
        ballot=new_ballot(backend, nodes if settings.sweeps else 0, cost_limit),
    )
    forest = new_forest(backend, nodes, edges, cost_limit, amount_limit)
    state = backend.run(_begin, problem, run.flow, run.potential, state, forest, settings)
    del forest
    return backend.run(network_simplex, problem, state, settings, run.observer)


def _solve(run: Run) -> Answer:
    state = optimal_basis(run)
    flow = run.backend.total_map(run.problem.edges, 0, if_wide(_limits(run.size)[1]))
    flow, feasible = run.backend.run(_read_flow, state.tree, state.edges, flow)
    return Answer(flow, state.price if feasible else None)


def _view(run: Run, event: Event, state: State) -> View:
    flow, _ = _read_flow(state.tree, state.edges, run.backend.total_map(run.problem.edges, 0))
    return View(flow.to_list())


NETWORK_SIMPLEX = Algorithm(
    "network-simplex",
    _solve,
    counts=(Event.PIVOT,),
    largest=lambda size: max(_computed(size)),
    limits=_limits,
    view=_view,
    wide=("cost", "amount"),
)
