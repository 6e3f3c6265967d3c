"""Capacity scaling.

The printed algorithm is polynomial only without finite capacities. This one searches among the arcs
with room for the step, and starts each phase by saturating those of them that are negative. Without
capacities it sends multiples of the step, so that every arc with any room has room for the step and
nothing is ever saturated: it then is the printed algorithm.
"""

from mincostflow.adt import Event, Observer, TotalMap
from mincostflow.algorithms.augmenting import (
    State,
    answer,
    drain,
    initial_state,
    largest_magnitude,
    saturate,
)
from mincostflow.algorithms.interface import Algorithm, Answer, Run
from mincostflow.algorithms.search import CONTINUE, INFEASIBLE, SUCCESS, PathSearch
from mincostflow.core.problem import UNBOUNDED


def capacity_scaling(
    state: State, stuck_at: TotalMap, cheapest_path: PathSearch, observer: Observer
) -> State:
    """Halve the step until it is 1, each time sending all that can go in lots of that size."""
    printed = is_plain(state)
    state = saturate(state)
    state = state._replace(step=_first_step(state, printed))
    observer.notify(Event.START, state)
    while state.outcome == CONTINUE:
        observer.notify(Event.PHASE, state)
        unit = state.step if printed else 1
        state, stuck_at = _phase(state, stuck_at, unit, cheapest_path, observer)
        if state.outcome == CONTINUE and state.step == 1:
            state = state._replace(outcome=SUCCESS)
        elif state.outcome == CONTINUE:
            state = saturate(state._replace(step=state.step // 2))
    observer.notify(Event.FINISH, state)
    return state


def is_plain(state: State) -> bool:
    """Whether there is no finite capacity and no flow, as the paper assumes at the start."""
    network, room = state.network, state.flow.room
    for edge in range(network.edges):
        arc = network.forward[edge]
        if room[arc] != UNBOUNDED or room[network.reverse[arc]] != 0:
            return False
    return True


def _first_step(state: State, printed: bool) -> int:
    """The paper starts from half the sum of the balances, but no step above the largest can send.

    With capacities, each phase must undo what the last one did round the narrow arcs. So the first
    step is no larger than it takes to send everything in n augmentations, the bound of any phase.
    """
    nodes, balance, excess = state.network.nodes, state.flow.balance, 0
    for node in range(nodes):
        excess += max(0, balance[node])
    step, largest = 1, largest_magnitude(nodes, balance)
    while 2 * step <= largest and (printed or step * nodes < excess):
        step *= 2
    return step


def _phase(
    state: State, stuck_at: TotalMap, unit: int, cheapest_path: PathSearch, observer: Observer
) -> tuple[State, TotalMap]:
    """Drain every source. All that a stuck source reaches is stuck too, until the step falls."""
    for source in range(state.network.nodes):
        if stuck_at[source] != state.step:
            state = drain(state, source, unit, cheapest_path, observer)
        if state.outcome == INFEASIBLE and state.step > 1:
            for place in range(state.search.extent):
                stuck_at = stuck_at.set(state.search.reached[place], state.step)
            state = state._replace(outcome=CONTINUE)
    return state, stuck_at


def _solve(run: Run) -> Answer:
    stuck_at = run.backend.total_map(run.problem.nodes, 0)
    end = run.backend.run(capacity_scaling, initial_state(run), stuck_at, run.paths, run.observer)
    return answer(run, end.network, end.flow, end.search, end.outcome)


CAPACITY_SCALING = Algorithm("capacity-scaling", _solve, counts=(Event.PHASE, Event.AUGMENTATION))
