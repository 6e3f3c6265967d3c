"""OR-Tools' SimpleMinCostFlow."""

from time import perf_counter

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from benchmarks.families import UNBOUNDED, Instance
from benchmarks.peers.answer import Answer


def solve(instance: Instance) -> Answer:
    """Solve a network that has no unbounded cycle of negative cost.

    OR-Tools has neither lower bounds nor unbounded edges. Both are removed before the clock starts.
    """
    _, tail, head, cost, capacity, supply, lower = instance
    capacity = np.full(len(tail), UNBOUNDED) if capacity is None else capacity
    lower = np.zeros(len(tail), np.int64) if lower is None else lower
    supply = supply.copy()
    np.subtract.at(supply, tail, lower)
    np.add.at(supply, head, lower)
    bounded = capacity != UNBOUNDED
    room = capacity - lower
    # No edge of a basic solution carries more than this.
    enough = supply[supply > 0].sum() + room[bounded].sum()

    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(tail, head, np.where(bounded, room, enough), cost)
    solver.set_nodes_supplies(np.arange(len(supply)), supply)
    start = perf_counter()
    status = solver.solve()
    seconds = perf_counter() - start

    if status == solver.OPTIMAL:
        return Answer("optimal", solver.optimal_cost() + int(lower @ cost), seconds)
    if status in (solver.INFEASIBLE, solver.UNBALANCED):
        return Answer("infeasible", None, seconds)
    return Answer("declined")
