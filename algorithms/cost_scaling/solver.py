"""The phases of cost scaling.

Prices are in units of 1/(n + 1) of a cost. A flow is *ε-optimal* if no arc with room has a reduced
cost below -ε, and so it is optimal once ε is 1. Each phase divides ε and restores that property.

After the first phase, most edges have reduced costs so far from zero that their flow is unlikely to
change. A phase leaves those out, so that its network fits a smaller cache. If that proves wrong, ε
goes back up to the error made, and later phases reach further.
"""

from typing import Any, NamedTuple

from mincostflow.adt import FLAG, NONE, AdjacencyMap, Event, Observer, TotalMap
from mincostflow.adt.keys import WORD, alike
from mincostflow.algorithms.augmenting import largest_magnitude
from mincostflow.algorithms.buckets import unreached
from mincostflow.algorithms.cost_scaling.refine import Pushing, Scale, new_pushing, refine
from mincostflow.algorithms.interface import Algorithm, Answer, OutOfRange, Run, View
from mincostflow.algorithms.outcome import CONTINUE, INFEASIBLE, OVERFLOW, STOPPED, SUCCESS
from mincostflow.algorithms.potentials import SETTLED, Labels, Lengths, lower_potentials, new_labels
from mincostflow.core.problem import UNBOUNDED, Problem, Size, slack_of
from mincostflow.core.residual import (
    Pseudoflow,
    Residual,
    blank_arcs,
    blank_residual,
    graph_of,
    lay_out,
    read_flows,
    unmet,
)

# These change the speed and never the answer. Halving or doubling any of the first four moves the
# mean time on the benchmark's shapes by under a tenth, but one edge a node is ten times as slow.

DIVISOR = 8
"""Each phase after the first divides ε by this."""

FIRST_DIVISOR = 16
"""The first phase divides ε by this, which is LEMON's default for all phases."""

MARGIN = 6
"""A phase keeps at least the edges whose reduced cost is within this many times the last ε."""

MARGIN_GROWTH = 8
"""The margin is multiplied by this whenever a phase has left out an edge that it needed."""

EDGES_PER_NODE = 3
"""A phase keeps at least so many, since a network close to a tree drives its prices far apart."""

SAMPLE_STRIDE = 7
"""The edges that a phase would keep are counted in a sample of one in so many."""

SCAN_LIMIT = 8
"""How many times price refinement may scan the network before it is given up."""

PHASE_WORK = 20
"""The work that the observer is told for each edge in a phase, for the passes that lay it out."""

EVERY_EDGE = 0
"""The reach of a phase that leaves out no edge."""


class State(NamedTuple):
    """The potentials of ``flow`` are the prices, and ``amounts`` is its flow by edge."""

    problem: Problem
    amounts: TotalMap
    skipped: TotalMap
    layout: Residual
    arcs: AdjacencyMap
    arc_count: int
    flow: Pseudoflow
    scale: Scale
    pushing: Pushing
    labels: Labels
    trial: TotalMap
    """Where prices are tried out, and where the exact potentials end up."""
    outcome: int


class _Within(NamedTuple):
    """An observer for the steps within a phase, which shows their flow in the whole state."""

    observer: Observer
    state: State

    def notify(self, event: Event, state: Any) -> None:
        self.observer.notify(event, self.state._replace(flow=state))

    def spend(self, work: int) -> bool:
        return self.observer.spend(work)


def cost_scaling(state: State, observer: Observer) -> State:
    """Divide ε, and refine the flow unless new prices alone will do, until it proves optimal."""
    observer.notify(Event.START, state)
    error, margin, phase = state.scale.epsilon, MARGIN, 0
    while state.outcome == CONTINUE:
        epsilon = max(1, error // (DIVISOR if phase else FIRST_DIVISOR))
        state = state._replace(scale=state.scale._replace(epsilon=epsilon))
        observer.notify(Event.PHASE, state)
        reach = _reach(state, error, margin) if phase > 0 else EVERY_EDGE
        refined = False
        if phase > 1:
            state, refined = _refine_prices(_narrowed(state, reach), observer)
        if not refined:
            state = _refine_flow(_narrowed(_saturated(state), reach), observer)
        error = max(epsilon, _worst_error(state, state.flow.potential, state.scale.factor))
        if error > epsilon:
            margin *= MARGIN_GROWTH
        if state.outcome == CONTINUE and error <= state.scale.factor:
            state = _try_to_finish(state, error == 1, observer)
        if observer.spend(PHASE_WORK * state.problem.edges) and state.outcome == CONTINUE:
            state = state._replace(outcome=STOPPED)
        phase += 1
    observer.notify(Event.FINISH, state)
    return state


def _capacity(problem: Problem, edge: int) -> int:
    """An unbounded edge gets a capacity that some optimum does not reach."""
    return problem.flow_bound if problem.capacity[edge] == UNBOUNDED else problem.capacity[edge]


def _error(state: State, slack: int, edge: int) -> int:
    """The least ε for which ``edge``, of reduced cost ``slack``, is ε-optimal."""
    amount = state.amounts[edge]
    return max(-slack if amount < _capacity(state.problem, edge) else 0, slack if amount else 0)


def _worst_error(state: State, price: TotalMap, factor: int) -> int:
    worst = 0
    for edge in range(state.problem.edges):
        worst = max(worst, _error(state, slack_of(state.problem, price, factor, edge), edge))
    return worst


def _saturated(state: State) -> State:
    """Fill or empty each edge as its reduced cost asks, which leaves no arc admissible."""
    problem, balance = state.problem, state.flow.balance
    for edge in range(problem.edges):
        slack = slack_of(problem, state.flow.potential, state.scale.factor, edge)
        if _error(state, slack, edge) > 0:
            change = (_capacity(problem, edge) if slack < 0 else 0) - state.amounts[edge]
            state = state._replace(amounts=state.amounts.add(edge, change))
            balance = balance.add(problem.tail[edge], -change).add(problem.head[edge], change)
    return state._replace(flow=state.flow._replace(balance=balance))


def _reach(state: State, error: int, margin: int) -> int:
    """The reduced cost up to which a phase keeps edges, judged from a sample."""
    problem, reach = state.problem, state.scale.steepest
    while reach // 2 // margin > error:
        within = 0
        for edge in range(0, problem.edges, SAMPLE_STRIDE):
            slack = slack_of(problem, state.flow.potential, state.scale.factor, edge)
            within += abs(slack) <= reach // 2
        if SAMPLE_STRIDE * within < EDGES_PER_NODE * problem.nodes:
            break
        reach //= 2
    return reach if reach < state.scale.steepest else EVERY_EDGE


def _narrowed(state: State, reach: int) -> State:
    """Lay out the open edges within ``reach``. As that exceeds ε, the others are at a bound."""
    problem, skipped = state.problem, state.skipped
    for edge in range(problem.edges):
        slack = slack_of(problem, state.flow.potential, state.scale.factor, edge)
        is_far = (reach != EVERY_EDGE) & (abs(slack) > reach)
        skipped = skipped.set(edge, int(is_far | (problem.capacity[edge] == 0)))
    layout, room = lay_out(problem, state.amounts, skipped, state.layout, state.flow.room)
    arcs, arc_count = state.arcs.load_ranges(layout.first, layout.nodes), layout.first[layout.nodes]
    for arc in range(arc_count):
        if room[arc] == UNBOUNDED:
            room = room.set(arc, problem.flow_bound - room[layout.reverse[arc]])
    flow = state.flow._replace(room=room)
    return state._replace(skipped=skipped, layout=layout, arcs=arcs, arc_count=arc_count, flow=flow)


def _refine_flow(state: State, observer: Observer) -> State:
    network, within = graph_of(state.layout, state.arcs), _Within(observer, state)
    flow, pushing, outcome = refine(
        network, state.arc_count, state.flow, state.pushing, state.scale, within
    )
    amounts = read_flows(network, flow.room, state.amounts)
    return state._replace(amounts=amounts, flow=flow, pushing=pushing, outcome=outcome)


def _refine_prices(state: State, observer: Observer) -> tuple[State, bool]:
    """Price refinement: look for prices under which the flow is ε-optimal as it is."""
    lengths = Lengths(1, state.scale.factor, state.scale.epsilon)
    state, found = _settle(state, 1, lengths, False, observer)
    if found:
        flow = state.flow._replace(potential=state.trial)
        state = state._replace(flow=flow, trial=state.flow.potential)
        observer.notify(Event.REFINEMENT, state)
    return state, found


def _try_to_finish(state: State, certain: bool, observer: Observer) -> State:
    """Look for exact potentials near the prices. They exist once ε is 1, and often sooner."""
    exact, factor = Lengths(1, 1, 0), state.scale.factor
    state, found = _settle(state, factor, exact, certain, observer)
    if found and _worst_error(state, state.trial, 1) > 0:
        state, found = _settle(_narrowed(state, EVERY_EDGE), factor, exact, certain, observer)
    return state._replace(outcome=SUCCESS) if found else state


def _settle(
    state: State, divisor: int, lengths: Lengths, certain: bool, observer: Observer
) -> tuple[State, bool]:
    """Run Bellman-Ford from the prices over ``divisor``, and tell whether it found potentials.

    They end up in ``trial``. It has a work limit unless they are ``certain`` to exist.
    """
    network, trial = graph_of(state.layout, state.arcs), state.trial
    for node in range(network.nodes):
        trial = trial.set(node, state.flow.potential[node] // divisor)
    work_limit = 0 if certain else SCAN_LIMIT * (network.nodes + state.arc_count)
    trial, labels, end = lower_potentials(
        network, state.flow.room, trial, lengths, state.labels, work_limit, observer
    )
    return state._replace(trial=trial, labels=labels), end == SETTLED


def _begin(state: State, flow: TotalMap, start: TotalMap) -> State:
    """Take over the starting flow and prices. The first ε is the largest reduced cost."""
    problem, amounts, price = state.problem, state.amounts, state.flow.potential
    factor, largest = state.scale.factor, 1
    for edge in range(problem.edges):
        largest = max(largest, abs(slack_of(problem, start, 1, edge)))
        if flow[edge] != 0:
            amounts = amounts.set(edge, flow[edge])
    for node in range(problem.nodes):
        price = price.set(node, start[node] * factor)
    return state._replace(
        amounts=amounts,
        flow=Pseudoflow(state.flow.room, unmet(problem, flow, state.flow.balance), price),
        scale=Scale(factor, largest * factor, largest * factor),
    )


def _most_excess(size: Size) -> int:
    return 2 * (size.edges + 1) * size.amount


def _limits(size: Size) -> tuple[int, int]:
    excess = _most_excess(size)
    return alike(size.cost, excess) if excess > WORD else (size.cost, size.amount + 1)


def _largest(size: Size) -> int:
    """Room for the first prices and reduced costs. How far prices fall is watched in the run."""
    return max(64 * (size.nodes + 1) * size.cost, _most_excess(size))


def _solve(run: Run) -> Answer:
    backend, problem, nodes = run.backend, run.problem, run.problem.nodes
    cost_limit, amount_limit = _limits(run.size)
    layout, flow = blank_residual(backend, problem, cost_limit, amount_limit)
    if 0 < layout.ceiling < 8 * (nodes + 1) * backend.run(largest_magnitude, nodes, run.potential):
        raise OutOfRange
    state = State(
        problem,
        backend.total_map(problem.edges, 0, amount_limit),
        backend.total_map(problem.edges, 0, FLAG),
        layout,
        blank_arcs(backend, layout),
        0,
        flow,
        Scale(nodes + 1, 0, 0),
        new_pushing(backend, nodes),
        new_labels(backend, nodes),
        trial=backend.total_map(nodes, 0),
        outcome=CONTINUE,
    )
    state = backend.run(_begin, state, run.flow, run.potential)
    state = backend.run(cost_scaling, state, run.observer)
    if state.outcome == OVERFLOW:
        raise OutOfRange
    cut = unreached(state.pushing.buckets.distance) if state.outcome == INFEASIBLE else None
    return Answer(state.amounts, state.trial if state.outcome == SUCCESS else None, cut)


def _view(run: Run, event: Event, state: State) -> View:
    """Within a phase, the rooms are ahead of ``amounts`` for the edges that have arcs."""
    flow, layout = state.amounts.to_list(), state.layout
    if event in (Event.RELABEL, Event.PRICE_UPDATE):
        for edge, arc in enumerate(layout.forward.to_list()):
            if arc != NONE:
                flow[edge] = state.flow.room[layout.reverse[arc]]
    return View(flow)


COST_SCALING = Algorithm(
    "cost-scaling",
    _solve,
    counts=(Event.PHASE, Event.RELABEL, Event.PRICE_UPDATE, Event.REFINEMENT),
    largest=_largest,
    limits=_limits,
    view=_view,
    wide=("amount",),
)
