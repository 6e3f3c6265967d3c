"""The paper's three algorithms, each with its options, its invariants and the view of its steps."""

from typing import Any

from mincostflow.adt import Event
from mincostflow.algorithms import capacity_scaling, checks, orlin, ssp
from mincostflow.algorithms.interface import Algorithm, Run, View
from mincostflow.algorithms.searches.paths import path_arcs
from mincostflow.core.residual import tail_of


def _view(run: Run, event: Event, state: Any) -> View:
    """Of a state with a residual network, whose first edges are the problem's."""
    network, room = state.network, state.flow.room
    forward = [network.forward[edge] for edge in range(run.problem.edges)]
    view = View([room[network.reverse[arc]] for arc in forward], state.step)
    if event not in (Event.AUGMENTATION, Event.MERGE) or not state.sent.amount:
        return view
    edge_of = {arc: edge for edge, arc in enumerate(forward)}
    edge_of |= {network.reverse[arc]: ~edge for arc, edge in edge_of.items()}
    arcs = path_arcs(network, state.sent.query, state.search)
    path = [edge_of[arc] for arc in arcs if arc in edge_of]
    return view._replace(path=path, amount=state.sent.amount)


def _view_without_step(run: Run, event: Event, state: Any) -> View:
    return _view(run, event, state)._replace(gamma=None)


def _view_with_forest(run: Run, event: Event, state: orlin.State) -> View:
    """An edge with a capacity is in the forest when both edges that stand for it are."""
    network, problem, view = state.network, run.problem, _view(run, event, state)
    arcs = {arc for arcs in state.forest.arcs.to_dict().values() for arc in arcs}
    flow, forest = [], []
    for edge in range(problem.edges):
        arc = network.forward[edge]
        flow.append(orlin.flow_on(state, arc))
        split = tail_of(network, arc) - problem.nodes
        if arc in arcs and (split < 0 or network.forward[problem.edges + split] in arcs):
            forest.append(edge)
    return view._replace(flow=flow, forest=forest)


SSP = Algorithm(
    "ssp",
    ssp.solve,
    counts=(Event.AUGMENTATION,),
    options=("paths",),
    invariants=checks.of_ssp,
    view=_view_without_step,
)

CAPACITY_SCALING = Algorithm(
    "capacity-scaling",
    capacity_scaling.solve,
    counts=(Event.PHASE, Event.AUGMENTATION),
    options=("paths",),
    invariants=checks.of_capacity_scaling,
    view=_view,
)

ORLIN = Algorithm(
    "orlin",
    orlin.solve,
    counts=(Event.PHASE, Event.AUGMENTATION, Event.MERGE, Event.JUMP),
    options=("paths", "forest_paths", "schedule"),
    invariants=checks.of_orlin,
    view=_view_with_forest,
)
