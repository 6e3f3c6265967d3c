"""The invariants and properties of maintain-forest.

The paper's α is 8Nγ, and its β the largest balance when the phase began.
"""

from mincostflow.adt import Event
from mincostflow.algorithms.checks.history import OrlinHistory
from mincostflow.algorithms.checks.invariant import Invariants, Witnesses
from mincostflow.algorithms.checks.orlin import light_forest_edges

INVARIANTS = Invariants()
invariant = INVARIANTS.named


@invariant("MF-forest", Event.START, Event.MERGE, Event.MAINTAIN_FOREST)
def each_component_is_a_tree_with_one_representative(run: OrlinHistory) -> Witnesses:
    now = run.now
    if len(now.forest) + (trees := len(set(now.component))) != run.nodes:
        yield f"the edges {sorted(now.forest)} join {run.nodes} nodes into {trees} components"
    for component in set(now.component):
        named = {now.representative[node] for node in component}
        if len(named) > 1 or not named <= component:
            yield f"the component {sorted(component)} has the representatives {sorted(named)}"


@invariant("MF-entry", Event.MERGE)
def an_edge_enters_the_forest_heavy(run: OrlinHistory) -> Witnesses:
    least = 8 * run.nodes * run.now.step
    for edge in run.now.forest - run.before.forest:
        if run.before.flow[edge] <= least:
            yield f"{run.edges[edge]} entered with {run.before.flow[edge]}, and 8Nγ is {least}"


@invariant("MF-exit", Event.MAINTAIN_FOREST)
def the_heavy_edges_end_up_in_the_forest(run: OrlinHistory) -> Witnesses:
    yield from light_forest_edges(run, 6)
    most = 8 * run.nodes * run.now.step
    for edge in sorted(run.now.active):
        if run.now.flow[edge] > most:
            yield f"{run.edges[edge]} is still active with {run.now.flow[edge]}, and 8Nγ is {most}"


@invariant("MF-paths", Event.MERGE, Event.SEND_FLOW)
def forest_paths_are_cheapest_both_ways(run: OrlinHistory) -> Witnesses:
    """No arc is negative, so a path of reduced cost 0 is a cheapest one."""
    potential = run.now.potential
    for edge in map(run.edges.__getitem__, sorted(run.now.forest)):
        if reduced := edge.cost + potential[edge.tail] - potential[edge.head]:
            yield f"{edge} has the reduced cost {reduced}"


@invariant("IMF-1", Event.PHASE, Event.MERGE)
def the_size_of_a_component_bounds_its_balance(run: OrlinHistory) -> Witnesses:
    beta = run.latest[Event.PHASE].largest
    for node, balance in enumerate(run.now.balance):
        if balance and abs(balance) > beta * (size := len(run.now.component[node])):
            yield f"node {node} has {balance} in a component of {size}, with β = {beta}"


@invariant("IMF-2", Event.PHASE, Event.MERGE)
def the_size_of_a_component_bounds_what_its_edges_lose(run: OrlinHistory) -> Witnesses:
    alpha, beta = 8 * run.nodes * run.now.step, run.latest[Event.PHASE].largest
    for edge in map(run.edges.__getitem__, sorted(run.now.forest)):
        least = alpha - beta * len(run.now.component[edge.tail])
        if run.now.flow[edge.number] <= least:
            yield f"{edge} carries {run.now.flow[edge.number]}, and α - β|X| is {least}"


@invariant("PO-4", Event.MAINTAIN_FOREST)
def only_forest_edges_change_and_by_little(run: OrlinHistory) -> Witnesses:
    began = run.latest[Event.PHASE]
    for edge, old, new in zip(run.edges, began.flow, run.now.flow, strict=True):
        if new != old and edge.number not in run.now.forest:
            yield f"{edge} went from {old} to {new} outside the forest"
        if new != old and old - new > run.nodes * began.largest:
            yield f"{edge} fell from {old} to {new}, and Nβ is {run.nodes * began.largest}"


@invariant("PO-5", Event.MAINTAIN_FOREST)
def maintain_forest_raises_phi_by_at_most_n(run: OrlinHistory) -> Witnesses:
    if run.now.phi > (before := run.latest[Event.PHASE].phi) + run.nodes:
        yield f"Φ went from {before} to {run.now.phi}, with {run.nodes} nodes"


@invariant("PHI-merge", Event.MERGE)
def a_merge_raises_phi_by_at_most_one(run: OrlinHistory) -> Witnesses:
    if run.now.phi > run.before.phi + 1:
        yield f"Φ went from {run.before.phi} to {run.now.phi}"
