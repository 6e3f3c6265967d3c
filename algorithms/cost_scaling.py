"""Goldberg and Tarjan's cost scaling, with partial augment-relabel.

Prices are in units of 1/(n + 1) of a cost. A flow is *ε-optimal* if no arc with room has a reduced
cost below -ε, and so it is optimal once ε is 1. Each phase divides ε and restores that property.
"""

from typing import NamedTuple

from mincostflow.adt import INDEX, NONE, Event, Observer, TotalMap
from mincostflow.algorithms.interface import Algorithm, Answer, OutOfRange, Run
from mincostflow.algorithms.potentials import SETTLED, Labels, Lengths, lower_potentials, new_labels
from mincostflow.algorithms.price_update import Buckets, new_buckets, unreached, update_prices
from mincostflow.algorithms.search import CONTINUE, INFEASIBLE, OVERFLOW, STOPPED, SUCCESS
from mincostflow.core.problem import UNBOUNDED, Size
from mincostflow.core.residual import Pseudoflow, Residual, edge_flows, residual_network

TUNE = dict(alpha=16, path=4, update=2, refine=2, patience=8, first=16)


class Tune(NamedTuple):
    alpha: int
    path: int
    update: int
    refine: int
    patience: int
    first: int


class Pushing(NamedTuple):
    """The containers of a phase."""

    current: TotalMap
    """For each node, an arc before which none is admissible: negative, and with room."""
    active: TotalMap
    """A ring of the nodes with excess."""
    front: int
    waiting: int
    path: TotalMap
    relabels: int
    """The work of relabelling since the last price update."""

    def activating(self, node: int, nodes: int) -> "Pushing":
        place = self.front + self.waiting
        active = self.active.set(place if place < nodes else place - nodes, node)
        return self._replace(active=active, waiting=self.waiting + 1)


class State(NamedTuple):
    """The flow's potentials are the prices. Unbounded edges have a capacity that no optimum needs."""

    network: Residual
    flow: Pseudoflow
    pushing: Pushing
    buckets: Buckets
    labels: Labels
    trial: TotalMap
    """Where prices are tried out, and where the exact potentials end up."""
    epsilon: int
    outcome: int
    tune: Tune


def cost_scaling(state: State, observer: Observer) -> State:
    """Divide ε, and refine the flow unless new prices alone will do, until it proves optimal."""
    observer.notify(Event.START, state)
    phase = 0
    while state.outcome == CONTINUE:
        state = state._replace(
            epsilon=max(1, state.epsilon // (state.tune.alpha if phase else state.tune.first))
        )
        observer.notify(Event.PHASE, state)
        refined = False
        if phase >= state.tune.refine:
            state, refined = _refine_prices(state, observer)
        if not refined:
            state = _refine_flow(_saturate(state), observer)
        if state.outcome == CONTINUE and state.epsilon <= state.network.nodes + 1:
            state = _try_to_finish(state, observer)
        phase += 1
    observer.notify(Event.FINISH, state)
    return state


def _saturate(state: State) -> State:
    """Fill every negative arc, which leaves none admissible, and list the nodes with excess."""
    network, (room, balance, price) = state.network, state.flow
    scale, pushing = network.nodes + 1, state.pushing._replace(front=0, waiting=0)
    for node in range(network.nodes):
        here = price[node]
        for arc in range(network.first[node], network.first[node + 1]):
            amount, other = room[arc], network.head[arc]
            if (amount > 0) & (network.cost[arc] * scale + here < price[other]):
                room = room.set(arc, 0).add(network.reverse[arc], amount)
                balance = balance.add(node, -amount).add(other, amount)
    for node in range(network.nodes):
        if balance[node] > 0:
            pushing = pushing.activating(node, network.nodes)
    return state._replace(flow=Pseudoflow(room, balance, price), pushing=_rewound(network, pushing))


def _rewound(network: Residual, pushing: Pushing) -> Pushing:
    current = pushing.current
    for node in range(network.nodes):
        current = current.set(node, network.first[node])
    return pushing._replace(current=current, relabels=0)


def _refine_flow(state: State, observer: Observer) -> State:
    """Move all excess to the deficits along admissible arcs, lowering prices to make some."""
    network, flow, pushing, buckets = state.network, state.flow, state.pushing, state.buckets
    epsilon, outcome, nodes = state.epsilon, CONTINUE, network.nodes
    while pushing.waiting > 0 and outcome == CONTINUE:
        source = pushing.active[pushing.front]
        if flow.balance[source] > 0:
            flow, pushing, length, work = _advance(
                network, flow, pushing, source, epsilon, state.tune.path, observer
            )
            flow, pushing = _push_along(network, flow, pushing, source, length)
            if observer.spend(work):
                outcome = STOPPED
            if 0 < network.ceiling < -flow.potential[source]:
                outcome = OVERFLOW
        if flow.balance[source] <= 0:
            front = pushing.front + 1
            pushing = pushing._replace(
                front=front if front < nodes else 0, waiting=pushing.waiting - 1
            )
        if (
            pushing.relabels > state.tune.update * (nodes + 2 * network.edges)
            and outcome == CONTINUE
        ):
            flow, buckets, outcome = update_prices(network, flow, buckets, epsilon, observer)
            pushing = _rewound(network, pushing)
    return state._replace(flow=flow, pushing=pushing, buckets=buckets, outcome=outcome)


def _advance(
    network: Residual,
    flow: Pseudoflow,
    pushing: Pushing,
    source: int,
    epsilon: int,
    longest: int,
    observer: Observer,
) -> tuple[Pseudoflow, Pushing, int, int]:
    """Grow a short admissible path from ``source``, relabelling and retreating at dead ends.

    It is empty if the source itself was relabelled.
    """
    (room, balance, price), current, path = flow, pushing.current, pushing.path
    scale, tip, length, work, relabels = network.nodes + 1, source, 0, 1, pushing.relabels
    while length < longest and balance[tip] >= 0:
        arc, stop, here = current[tip], network.first[tip + 1], price[tip]
        work -= arc
        while arc < stop and not (
            (room[arc] > 0) & (network.cost[arc] * scale + here < price[network.head[arc]])
        ):
            arc += 1
        work += arc + 1
        if arc < stop:
            current, path = current.set(tip, arc), path.set(length, arc)
            tip, length = network.head[arc], length + 1
            continue
        start = network.first[tip]
        back = network.reverse[path[length - 1]] if length > 0 else NONE
        price = price.set(tip, _highest_price(network, room, price, tip, back) - epsilon)
        current = current.set(tip, start)
        work, relabels = work + stop - start, relabels + 1 + stop - start
        observer.notify(Event.RELABEL, tip)
        if length == 0:
            break
        tip, length = network.head[back], length - 1
    pushing = pushing._replace(current=current, path=path, relabels=relabels)
    return Pseudoflow(room, balance, price), pushing, length, work


def _highest_price(network: Residual, room: TotalMap, price: TotalMap, node: int, back: int) -> int:
    """The highest price at which an arc from ``node`` costs nothing, counting ``back`` as one."""
    scale = network.nodes + 1
    floor = price[node] - (1 << 58)
    best = floor
    if back != NONE:
        best = price[network.head[back]] - network.cost[back] * scale
    for arc in range(network.first[node], network.first[node + 1]):
        offer = price[network.head[arc]] - network.cost[arc] * scale
        best = max(best, offer if room[arc] > 0 else floor)
    return price[node] if best == floor else min(best, price[node])


def _push_along(
    network: Residual, flow: Pseudoflow, pushing: Pushing, source: int, length: int
) -> tuple[Pseudoflow, Pushing]:
    """Push as much as each arc of the path takes."""
    room, balance, node = flow.room, flow.balance, source
    carried = balance[source]
    balance = balance.set(source, 0)
    for place in range(length):
        arc = pushing.path[place]
        amount = min(carried, room[arc])
        room = room.add(arc, -amount).add(network.reverse[arc], amount)
        if amount < carried:
            balance, pushing = _deposit(network, balance, pushing, source, node, carried - amount)
        node, carried = network.head[arc], amount
    balance, pushing = _deposit(network, balance, pushing, source, node, carried)
    return Pseudoflow(room, balance, flow.potential), pushing


def _deposit(
    network: Residual, balance: TotalMap, pushing: Pushing, source: int, node: int, amount: int
) -> tuple[TotalMap, Pushing]:
    if node != source and balance[node] <= 0 < balance[node] + amount:
        pushing = pushing.activating(node, network.nodes)
    return balance.add(node, amount), pushing


def _refine_prices(state: State, observer: Observer) -> tuple[State, bool]:
    """Look for prices under which the flow is ε-optimal as it is."""
    network, flow = state.network, state.flow
    lengths = Lengths(1, network.nodes + 1, state.epsilon)
    state, found = _settle(state, 1, lengths, state.tune.patience * network.edges + 1, observer)
    if found:
        state = state._replace(flow=flow._replace(potential=state.trial), trial=flow.potential)
        observer.notify(Event.REFINEMENT, state)
    return state, found


def _try_to_finish(state: State, observer: Observer) -> State:
    """Look for exact potentials near the prices. They exist once ε is 1, and often sooner."""
    network = state.network
    patience = 0 if state.epsilon == 1 else state.tune.patience * network.edges + 1
    state, found = _settle(state, network.nodes + 1, Lengths(1, 1, 0), patience, observer)
    return state._replace(outcome=SUCCESS if found else STOPPED if observer.spend(0) else CONTINUE)


def _settle(
    state: State, divisor: int, lengths: Lengths, patience: int, observer: Observer
) -> tuple[State, bool]:
    network, trial = state.network, state.trial
    for node in range(network.nodes):
        trial = trial.set(node, state.flow.potential[node] // divisor)
    trial, labels, end = lower_potentials(
        network, state.flow.room, trial, lengths, state.labels, patience, observer
    )
    return state._replace(trial=trial, labels=labels), end == SETTLED


def _begin(state: State, flow_bound: int) -> State:
    """Bound the unbounded edges, scale the prices, and find the least ε that they satisfy."""
    network, (room, balance, price) = state.network, state.flow
    scale, worst = network.nodes + 1, 1
    for node in range(network.nodes):
        for arc in range(network.first[node], network.first[node + 1]):
            if room[arc] == UNBOUNDED:
                room = room.set(arc, flow_bound - room[network.reverse[arc]])
            worst = max(worst, network.cost[arc] + price[node] - price[network.head[arc]])
    for node in range(network.nodes):
        price = price.set(node, price[node] * scale)
    return state._replace(flow=Pseudoflow(room, balance, price), epsilon=worst * scale)


def _limits(size: Size) -> tuple[int, int]:
    return size.cost, size.amount + 1


def _solve(run: Run) -> Answer:
    backend, nodes = run.backend, run.problem.nodes
    network, flow = residual_network(
        backend, run.problem, run.flow, run.potential, _limits(run.size)
    )
    pushing = Pushing(
        current=backend.total_map(nodes, 0, INDEX),
        active=backend.total_map(nodes, 0, INDEX),
        front=0,
        waiting=0,
        path=backend.total_map(64, 0, INDEX),
        relabels=0,
    )
    scratch = new_buckets(backend, nodes), new_labels(backend, nodes), backend.total_map(nodes, 0)
    state = State(
        network,
        flow,
        pushing,
        *scratch,
        epsilon=0,
        outcome=CONTINUE,
        tune=Tune(*map(int, TUNE.values())),
    )
    state = backend.run(_begin, state, run.problem.flow_bound)
    state = backend.run(cost_scaling, state, run.observer)
    if state.outcome == OVERFLOW:
        raise OutOfRange
    return Answer(
        edge_flows(backend, state.network, state.flow.room),
        state.trial if state.outcome == SUCCESS else None,
        unreached(state.buckets, nodes) if state.outcome == INFEASIBLE else None,
    )


COST_SCALING = Algorithm(
    "cost-scaling",
    _solve,
    counts=(Event.PHASE, Event.RELABEL, Event.PRICE_UPDATE, Event.REFINEMENT),
    largest=lambda size: max(64 * (size.nodes + 1) * size.cost, 2 * (size.edges + 1) * size.amount),
    limits=_limits,
)
