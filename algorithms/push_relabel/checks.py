"""The invariants of push-relabel, for ``check=True``."""

from typing import Any

from mincostflow.adt import NONE, Event
from mincostflow.adt.meter import Listener
from mincostflow.algorithms.checks.invariant import Checker, Invariants, Witnesses
from mincostflow.algorithms.interface import Run

INVARIANTS = Invariants()


class Latest:
    """The last step of a run."""

    def __init__(self, run: Run) -> None:
        self.problem = run.problem

    def note(self, event: Event, state: Any) -> bool:
        self.network, self.routing = state
        return True


@INVARIANTS.named("PR-1")
def rooms_share_the_capacity(step: Latest) -> Witnesses:
    for edge in range(step.problem.edges):
        if (arc := step.network.forward[edge]) != NONE:
            rooms = step.routing.room[arc], step.routing.room[step.network.reverse[arc]]
            if min(rooms) < 0 or sum(rooms) != step.problem.capacity[edge]:
                yield f"edge {edge} has the rooms {rooms}"


@INVARIANTS.named("PR-2", Event.RELABEL, Event.PRICE_UPDATE)
def no_arc_with_room_skips_a_level(step: Latest) -> Witnesses:
    network, level = step.network, step.routing.levels.distance
    for node in range(network.nodes):
        for arc in network.arcs.each_edge(node):
            head = network.head[arc]
            if step.routing.room[arc] > 0 and level[node] > level[head] + 1:
                yield f"one leads from node {node} at {level[node]} to node {head} at {level[head]}"


@INVARIANTS.named("PR-3", Event.RELABEL, Event.PRICE_UPDATE)
def deficits_are_at_the_bottom(step: Latest) -> Witnesses:
    for node in range(step.network.nodes):
        if step.routing.balance[node] < 0 and (level := step.routing.levels.distance[node]):
            yield f"node {node} is at {level}"


def invariants(run: Run) -> list[Listener]:
    return [Checker(Latest(run), INVARIANTS)]
