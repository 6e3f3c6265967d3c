"""The primal network simplex, with block pricing on a working set of edges.

Each pivot brings an edge of negative reduced cost into a spanning tree, sends flow round the cycle
that it closes, and drops an edge that blocks. A dense network or a warm start begins with few of
its edges, and a *full pricing pass* over the others adds candidates until none is negative.
Statistics count those passes as ``sweeps``.

Supply that has found no way to a demand goes over artificial edges through the root: up for free,
and down at a penalty above the cost of any path. They never enter again once they leave, and the
problem is feasible exactly when they end up empty.

A pivot takes O(m) time to price and O(n) to update the tree. The number of pivots is finite, but
has no polynomial bound under this rule.

See Ahuja, Magnanti and Orlin, *Network Flows* (1993), chapter 11. Block pricing is from
Grigoriadis, *An efficient implementation of the network simplex method* (1986).
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from mincostflow.adt import INDEX, NONE, Event, Observer, TotalMap, least_slack
from mincostflow.adt.computed import Constant
from mincostflow.adt.keys import WORD, Lookup, alike, if_wide, widened
from mincostflow.adt.workspace import Forwarding, Workspace
from mincostflow.algorithms.interface import Algorithm, Answer, Run, View
from mincostflow.algorithms.simplex.candidate_list import (
    CANDIDATES,
    CandidateList,
    new_candidate_list,
)
from mincostflow.algorithms.simplex.edges import (
    Edges,
    admit_all,
    admit_cheapest,
    admit_likely,
    admit_sample,
    no_edges,
    thinned,
)
from mincostflow.algorithms.simplex.first_basis import Forest, first_basis, new_forest
from mincostflow.algorithms.simplex.pivot import Trail, new_trail, pivot
from mincostflow.algorithms.simplex.tree import ROOT, Tree, blank_tree, renumbered
from mincostflow.core.problem import Problem, Size, slack_of

# The constants below decide only the speed. Each says what it trades off.

DENSE = 24
"""With more edges a node than this, start from each node's cheapest ones, and add others later.

That spares each pivot the pricing of dear edges, and costs some full pricing passes.
"""

_WORK_PER_PASS = 8
"""In a dense network, a full pricing pass is due once pivots have taken this much work an edge.

Waiting longer saves passes, and spends pivots on a working set that lacks the edges it needs.
"""

_CROWDED = 7
"""A working set with more edges a node than this is thinned before a full pricing pass.

Fewer edges are quicker to price, but more of those that were dropped have to come back.
"""

_MEMORY, _FIRST_GUESS = 256, 200
"""Blocks are sized by the mean work of about so many pivots, which starts from this guess."""

_LEAST_BLOCK = 32
"""Two vectors of the compiled backend. A shorter block saves little, and finds worse pivots."""

_RENUMBERING_WORK = 6
"""The work of renumbering, for each node, where each slot takes 1."""

_LIKELY_SAMPLE = 512
"""About how many reduced costs a warm start reads, to tell which edges are nearly tight."""


class Settings(NamedTuple):
    penalty: int
    """The cost of an artificial edge from the root."""
    is_partial: bool
    """Whether the working set starts with few of the edges, and full pricing passes add others."""
    likely: int
    """For a warm start, the reduced cost under which edges are there from the start; else 0."""
    has_short_blocks: bool = False
    """For a start that is feasible, on a network that lies in the plane or along a line.

    The best edge of a long block closes the longest cycle there, and saves no pivots.
    """


class State(NamedTuple):
    tree: Tree
    spare: Tree
    """Where the next renumbering writes."""
    edges: Edges
    number: TotalMap
    """For each of the problem's nodes, its number in the tree."""
    price: TotalMap
    """The potentials in the problem's numbering, as of the last pause in pivoting."""
    candidates: CandidateList
    trail: Trail


def network_simplex(
    problem: Problem, state: State, settings: Settings, observer: Observer
) -> State:
    """Pivot until the working set is optimal, and a full pricing pass adds nothing to it."""
    observer.notify(Event.START, state)
    is_dense = settings.is_partial and problem.edges > DENSE * problem.nodes
    work_limit = _WORK_PER_PASS * problem.edges if is_dense else 0
    is_first_pass = True
    while True:
        count, is_short = problem.nodes + 1, settings.has_short_blocks
        state, is_optimal = optimise(state, count, work_limit, is_short, observer)
        state = published(problem.nodes, state)
        if not settings.is_partial or observer.spend(2 * problem.edges):
            break
        tree, edges = state.tree, state.edges
        full = edges.full()
        if full > problem.nodes:
            # Such a working set has to grow, so it is neither thinned nor left before its optimum.
            work_limit = 0
        elif edges.used > _CROWDED * problem.nodes + full:
            edges, slots = thinned(edges, tree.potential, tree.slot)
            tree = tree._replace(slot=slots)
        count = edges.used
        edges, candidates = admit_cheapest(
            problem, edges, state.candidates, state.price, state.number, 0
        )
        if is_first_pass and edges.used > count and _is_mostly_unrouted(problem, tree):
            edges = admit_sample(problem, edges, state.number)
        state, is_first_pass = state._replace(tree=tree, edges=edges, candidates=candidates), False
        observer.notify(Event.SWEEP, state)
        if is_optimal and edges.used == count:
            break
    observer.notify(Event.FINISH, state)
    return state


def _is_mostly_unrouted(problem: Problem, tree: Tree) -> bool:
    """Whether artificial edges carry over half of the supply.

    If so, the cheapest edges crowd onto a few nodes, and say little about the optimum.
    """
    supplied = artificial = 0
    for node in range(problem.nodes):
        supplied += abs(problem.supply[node])
        if tree.slot[node + 1] == NONE:
            artificial += min(tree.up[node + 1], tree.down[node + 1])
    return 2 * artificial > supplied


def pivot_work(climbed: int, shifted: int, jumps: int) -> int:
    """About how long a pivot took, where pricing one edge takes 1.

    Beyond a fixed part, it pays for each node ``climbed`` on the way round its cycle, for each
    potential ``shifted``, which vectors do several at a time, and for the ``jumps`` in memory
    between those. The weights are estimates of relative times in compiled code. Higher ones
    lengthen the blocks, and so trade more pricing for fewer pivots.
    """
    return 110 + 3 * climbed + shifted // 4 + 6 * jumps


def _disorder_work(climbed: int, jumps: int) -> int:
    """The share of ``pivot_work`` that is put down to nodes being out of order in memory."""
    return climbed // 3 + 3 * jumps


def optimise(
    state: State, count: int, work_limit: int, has_short_blocks: bool, observer: Observer
) -> tuple[State, bool]:
    """Pivot until no slot is negative or a ``work_limit`` above 0 is spent. True means the first.

    A longer search finds a better pivot, so pricing gets about as much time as pivots have lately
    taken, up to some 4√m edges. The ``count`` nodes are renumbered once their disorder has cost
    about what renumbering does.
    """
    tree, spare, edges, number, price, candidates, trail = state
    cursor, spent, disorder, recent, longest = 0, 0, 0, _FIRST_GUESS * _MEMORY, 0
    while longest * longest < 16 * edges.used and not has_short_blocks:
        longest += 16
    while True:
        block = _LEAST_BLOCK + min(recent // _MEMORY, longest)
        slot, cursor, priced = _entering(tree.potential, edges, cursor, block)
        if slot == NONE:
            break
        clock = trail.clock
        tree, edges, trail, shifted, jumps = pivot(tree, edges, trail, slot)
        observer.notify(Event.PIVOT, State(tree, spare, edges, number, price, candidates, trail))
        climbed = trail.clock - clock
        effort = pivot_work(climbed, shifted, jumps)
        spent += priced + effort
        if observer.spend(priced + 2 * effort) or 0 < work_limit < spent:
            break
        recent += effort - recent // _MEMORY
        disorder += _disorder_work(climbed, jumps)
        if disorder > _RENUMBERING_WORK * count + edges.used:
            old, disorder = tree, 0
            tree, edges, number = renumbered(old, spare, edges, number, ROOT, count)
            spare = old
    return State(tree, spare, edges, number, price, candidates, trail), slot == NONE


def _entering(potential: TotalMap, edges: Edges, cursor: int, block: int) -> tuple[int, int, int]:
    """The best slot in the next block that has a negative one, the new cursor, and the work."""
    priced = 0
    while priced < edges.used:
        stop = min(cursor + block, edges.used)
        slot = least_slack(potential, edges.tail, edges.head, edges.cost, cursor, stop)
        priced += stop - cursor
        cursor = stop if stop < edges.used else 0
        if edges.slack(potential, slot) < 0:
            return slot, cursor, priced
    return NONE, cursor, priced


def published(nodes: int, state: State) -> State:
    """Copy each node's potential and number from the tree, into the problem's numbering."""
    tree, price, number = state.tree, state.price, state.number
    for node in range(1, nodes + 1):
        price = price.set(tree.label[node], tree.potential[node])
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
    """Build the first basis from a flow and the potentials ``start``. An empty set is filled."""
    _, _, edges, number, price, candidates, _ = state
    if settings.is_partial:
        for node in range(problem.nodes):
            number, price = number.set(node, node), price.set(node, start[node])
        if settings.likely:
            edges = admit_likely(problem, edges, flow, price, settings.likely)
        else:
            edges, candidates = admit_cheapest(
                problem, edges, candidates, price, number, settings.penalty
            )
    elif edges.used == 0:
        edges = admit_all(problem, edges)
    state = state._replace(edges=edges, number=number, price=price, candidates=candidates)
    return _with_first_basis(problem, flow, start, state, forest, settings.penalty)


def _with_first_basis(
    problem: Problem, flow: Lookup, start: Lookup, state: State, forest: Forest, penalty: int
) -> State:
    spare, tree, edges, number, price, candidates, trail = state
    spare, edges = first_basis(problem, flow, start, edges, spare, forest, penalty)
    tree, edges, number = renumbered(spare, tree, edges, number, problem.nodes, problem.nodes + 1)
    return State(tree, spare, edges, number, price, candidates, trail)


def read_flow(nodes: int, tree: Tree, edges: Edges, flow: TotalMap) -> tuple[TotalMap, bool]:
    """The flow on the problem's edges, and whether the artificial ones are empty."""
    for slot in range(edges.used):
        if edges.origin[slot] < 0:
            flow = flow.set(~edges.origin[slot], edges.capacity[slot])
    feasible = True
    for node in range(1, nodes + 1):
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
    problem, price, step = run.problem, run.potential, run.problem.edges // _LIKELY_SAMPLE | 1
    sample = sorted(slack_of(problem, price, 1, edge) for edge in range(0, problem.edges, step))
    return 1 + max([0, *sample[: 2 * problem.nodes // step]])


def penalty_for(size: Size) -> int:
    """The cost of an artificial edge from the root, which is above that of any path."""
    return size.nodes * size.cost + 1


def _computed(size: Size) -> tuple[int, int]:
    """Bounds on all that is computed from costs, and from amounts."""
    return 32 * penalty_for(size), 4 * size.amount + 4


def _limits(size: Size) -> tuple[int, int]:
    """The limits of the maps of costs and of amounts.

    Potentials are within twice the penalty of zero, and reduced costs within three times.
    """
    cost, amount = _computed(size)
    narrow = 3 * penalty_for(size) + size.cost, 2 * size.amount + 2
    return alike(cost, amount) if max(cost, amount) > WORD else narrow


def new_state(space: Workspace, nodes: int, edges: Edges, is_partial: bool, limit: int) -> State:
    """Blank containers round a working set, for costs up to ``limit``."""
    return State(
        blank_tree(space, nodes + 1, limit, edges.unlimited),
        blank_tree(space, nodes + 1, limit, edges.unlimited),
        edges,
        number=space.total_map(nodes + 1, 0, INDEX),
        price=space.total_map(nodes, 0, limit),
        candidates=new_candidate_list(space, nodes if is_partial else 0, INDEX, limit, False),
        trail=new_trail(space, nodes + 1),
    )


def first_state(run: Run, edges: Edges, is_partial: bool) -> tuple[State, Settings]:
    """The basis for the run's flow and potentials, on a working set that is empty or complete."""
    problem, space, (cost_limit, amount_limit) = (
        run.problem,
        Forwarding(run.backend),
        _limits(run.size),
    )
    likely = widened(_likely(run) if run.warm and is_partial else 0, cost_limit)
    settings = Settings(widened(penalty_for(run.size), cost_limit), is_partial, likely)
    state = new_state(space, problem.nodes, edges, is_partial, cost_limit)
    arcs = min(problem.edges, 2 * CANDIDATES * problem.nodes) if is_partial else problem.edges
    arcs = 2 * problem.edges if run.warm else arcs
    forest = new_forest(space, problem.nodes, arcs, cost_limit, amount_limit)
    state = run.backend.run(_begin, problem, run.flow, run.potential, state, forest, settings)
    return state, settings


def optimal_basis(run: Run, slots: int = 0, has_short_blocks: bool = False) -> State:
    """The state in which the simplex ends, which is optimal unless the observer stopped it.

    Given a number of ``slots``, the working set starts with all of the problem's edges and has that
    many slots in all, so that the caller can add edges of its own and go on with ``optimised``.
    """
    backend, problem = run.backend, run.problem
    is_partial = not slots and (run.warm or problem.edges > DENSE * problem.nodes)
    edges = no_edges(backend, max(problem.edges, slots), *_limits(run.size))
    state, settings = first_state(run, edges, is_partial)
    settings = settings._replace(has_short_blocks=has_short_blocks)
    return backend.run(network_simplex, problem, state, settings, run.observer)


def cold_state(space: Workspace, problem: Problem, edges: Edges, largest_cost: int) -> State:
    """Like ``first_state`` within a run, for no flow, and for costs that need no wide words."""
    nodes = problem.nodes
    forest = new_forest(space, nodes, edges.used, WORD, edges.unlimited)
    penalty = penalty_for(Size(nodes, problem.edges, largest_cost, 0))
    state = new_state(space, nodes, edges, False, WORD)
    return _with_first_basis(problem, Constant(0), Constant(0), state, forest, penalty)


def optimised(run: Run, state: State) -> State:
    """Go on from a basis whose working set has grown, and holds all edges of the problem.

    The basis is feasible, and the blocks are short.
    """
    limit, _ = _limits(run.size)
    settings = Settings(widened(penalty_for(run.size), limit), False, widened(0, limit), True)
    return run.backend.run(network_simplex, run.problem, state, settings, run.observer)


def _solve(run: Run, has_short_blocks: bool = False) -> Answer:
    state = optimal_basis(run, 0, has_short_blocks)
    flow = run.backend.total_map(run.problem.edges, 0, if_wide(_limits(run.size)[1]))
    flow, feasible = run.backend.run(read_flow, run.problem.nodes, state.tree, state.edges, flow)
    return Answer(flow, state.price if feasible else None)


def _view(run: Run, event: Event, state: State) -> View:
    blank = run.backend.total_map(run.problem.edges, 0)
    flow, _ = read_flow(run.problem.nodes, state.tree, state.edges, blank)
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

WITH_SHORT_BLOCKS = replace(NETWORK_SIMPLEX, solve=partial(_solve, has_short_blocks=True))
