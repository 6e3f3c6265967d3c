"""One level's optimum: the simplex on a few pairs, and full pricing passes that add others."""

from mincostflow.adt import INDEX, NONE, Event, Observer
from mincostflow.adt.keys import Lookup
from mincostflow.algorithms.interface import Run
from mincostflow.algorithms.multiscale.bounding_boxes import bounding_boxes
from mincostflow.algorithms.multiscale.box_pricing import (
    Bounds,
    Pricing,
    ends_of,
    new_bounds,
    price_row,
    with_bounds,
)
from mincostflow.algorithms.multiscale.coarsening import Grouping, Level
from mincostflow.algorithms.multiscale.point_run import Basis, PointRun
from mincostflow.algorithms.multiscale.point_set import Points
from mincostflow.algorithms.multiscale.restricted_problem import restricted
from mincostflow.algorithms.simplex.basic_edges import basic_edges
from mincostflow.algorithms.simplex.candidate_list import (
    CANDIDATES,
    CandidateList,
    new_candidate_list,
)
from mincostflow.algorithms.simplex.edges import Edges
from mincostflow.algorithms.simplex.solver import NETWORK_SIMPLEX, State, optimal_basis, optimised


def optimum_of_all_pairs(run: PointRun, level: Level) -> Basis | None:
    """The optimum of a level that is small enough to store. ``None`` if the run was stopped."""
    backend, (_, amount_limit) = run.backend, NETWORK_SIMPLEX.limits(run.size)
    ends = backend.total_map(1, 0, INDEX), backend.total_map(1, 1, INDEX)
    plan = Basis(1, *ends, backend.total_map(1, 0, amount_limit), backend.total_map(3, 0))
    simplex = restricted(run, level, plan, Grouping(1, 1))
    if run.observer.spend(0):
        return None
    state = optimal_basis(simplex, simplex.problem.edges + 1)
    return None if run.observer.spend(0) else _basis(simplex, state)


def optimum_from(run: PointRun, level: Level, plan: Basis, grouping: Grouping) -> Basis | None:
    """The optimum of a level, from a plan between its groups. ``None`` if the run was stopped."""
    room, points = max(run.settings.room, CANDIDATES), level.points
    while True:
        simplex = restricted(run, level, plan, grouping)
        if run.observer.spend(0):
            return None
        plan, is_optimal = _generated(simplex, points, room, run.settings.leaf_size)
        if run.observer.spend(0):
            return None
        if is_optimal:
            return plan
        # A restart forgets degenerate progress, so only growing room makes sure of an end.
        room, grouping = 2 * room, Grouping(points.height, points.width)


def _generated(simplex: Run, points: Points, room: int, leaf_size: int) -> tuple[Basis, bool]:
    """The last basis, and whether no pair is negative. If one is, time or slots have run out."""
    backend, problem, observer = simplex.backend, simplex.problem, simplex.observer
    slots = problem.edges + room * problem.nodes
    state = optimal_basis(simplex, slots, has_short_blocks=True)
    plan = _basis(simplex, state)
    if observer.spend(0):
        return plan, False
    boxes = bounding_boxes(backend, points, plan, leaf_size, observer)
    del plan
    bounds = new_bounds(backend, boxes)
    candidates = new_candidate_list(backend, points.hub(), None, None, is_bipartite=True)
    while not observer.spend(0) and state.edges.used + candidates.places <= slots:
        pricing = Pricing(points, boxes, bounds, state.price, 0)
        bounds, candidates = backend.run(_full_pricing_pass, pricing, candidates, observer)
        if observer.spend(0):
            break
        edges = backend.run(_admitted, points, candidates, state.number, state.edges, problem.edges)
        used, state = state.edges.used, state._replace(edges=edges)
        observer.notify(Event.SWEEP, state)
        if edges.used == used:
            return _basis(simplex, state), True
        state = optimised(simplex, state)
    return _basis(simplex, state), False


def _basis(simplex: Run, state: State) -> Basis:
    size, _, tail, head, amount = basic_edges(simplex.backend, simplex.size, state, with_empty=True)
    return Basis(size, tail, head, amount, state.price)


def _full_pricing_pass(
    pricing: Pricing, candidates: CandidateList, observer: Observer
) -> tuple[Bounds, CandidateList]:
    pricing, candidates, work = with_bounds(pricing, observer), candidates.cleared(0), 0
    for row in range(pricing.points.height):
        if observer.spend(work):
            break
        candidates, work = price_row(pricing, row, candidates)
    return pricing.bounds, candidates


def _admitted(
    points: Points, candidates: CandidateList, number: Lookup, edges: Edges, origin: int
) -> Edges:
    """Each candidate joins the working set once, with an ``origin`` that is no stored edge."""
    for offset in range(CANDIDATES):
        for place in range(offset, candidates.places, CANDIDATES):
            pair = candidates.edge[place]
            if pair == NONE:
                continue
            row, column = ends_of(pair)
            at_row, _ = candidates.places_of(row, column)
            if place == at_row or candidates.edge[at_row] != pair:
                ends = number[row], number[column]
                edges = edges.holding(origin, ends, points.cost(row, column), edges.unlimited)
    return edges
