"""The invariants of Orlin's outer loop, and the properties of send-flow."""

from mincostflow.adt import Event
from mincostflow.algorithms.checks import flows
from mincostflow.algorithms.checks.history import OrlinHistory
from mincostflow.algorithms.checks.invariant import Invariants, Witnesses
from mincostflow.algorithms.outcome import INFEASIBLE, SUCCESS

INVARIANTS = Invariants()
invariant = INVARIANTS.named


def light_forest_edges(run: OrlinHistory, factor: int) -> Witnesses:
    """The forest edges that carry no more than ``factor`` times Nγ."""
    least = factor * run.nodes * run.now.step
    for edge in sorted(run.now.forest):
        if run.now.flow[edge] <= least:
            yield f"{run.edges[edge]} carries {run.now.flow[edge]}, and {factor}Nγ is {least}"


@invariant("IO-1")
def the_step_is_positive(run: OrlinHistory) -> Witnesses:
    if run.now.step <= 0 and any(run.supply):
        yield f"γ is {run.now.step}"


@invariant("IO-2")
def active_edges_carry_multiples_of_the_step(run: OrlinHistory) -> Witnesses:
    for edge in sorted(run.now.active):
        if (flow := run.now.flow[edge]) and (flow < 0 or flow % run.now.step):
            yield f"{run.edges[edge]} carries {flow}, with γ = {run.now.step}"


@invariant("IO-3")
def just_the_edges_within_a_component_are_deactivated(run: OrlinHistory) -> Witnesses:
    for edge in run.edges:
        active = edge.number in run.now.active
        if active == (edge.head in run.now.component[edge.tail]):
            yield f"{edge} is {'active within a component' if active else 'inactive between two'}"


@invariant("IO-4")
def only_representatives_have_balance(run: OrlinHistory) -> Witnesses:
    for node, balance in enumerate(run.now.balance):
        if balance and (representative := run.now.representative[node]) != node:
            yield f"node {node} has {balance}, and its representative is {representative}"


@invariant("IO-5", Event.AUGMENTATION, Event.SEND_FLOW)
def forest_edges_stay_heavy_in_send_flow(run: OrlinHistory) -> Witnesses:
    yield from light_forest_edges(run, 4)


@invariant("IO-6")
def flow_is_optimal_for_the_balance_met(run: OrlinHistory) -> Witnesses:
    yield from flows.invalid_flow(run)
    yield from flows.augmenting_cycle(run)


@invariant("O-potentials", Event.START, Event.AUGMENTATION, Event.MERGE, Event.FINISH)
def no_arc_with_room_is_negative(run: OrlinHistory) -> Witnesses:
    yield from flows.negative_arcs(run, 0)


@invariant("O-step", Event.START, Event.PHASE)
def the_step_follows_its_schedule(run: OrlinHistory) -> Witnesses:
    now, before = run.now, run.before
    # In halves, so that nothing is divided.
    due = 2 * now.largest if run.fractional else 2 << max(now.largest - 1, 0).bit_length()
    if now.event == Event.PHASE:
        carrying = any(now.flow[edge] for edge in now.active)
        due = before.step if carrying else min(before.step, due)
    if 2 * now.step != due:
        yield f"γ went from {before.step} to {now.step}, and the largest balance is {now.largest}"


@invariant("PO-1", Event.SEND_FLOW)
def send_flow_leaves_no_important_node(run: OrlinHistory) -> Witnesses:
    now = run.now
    if now.outcome != INFEASIBLE:
        for node in now.important:
            yield f"node {node} has {now.balance[node]}, with γ = {now.step}"
    if now.outcome != SUCCESS and max(now.balance, default=0) <= 0:
        yield "no node has supply left, and yet it does not report success"


@invariant("PO-2", Event.SEND_FLOW)
def send_flow_changes_flows_by_multiples_of_the_step(run: OrlinHistory) -> Witnesses:
    for edge, old, new in zip(run.edges, run.sending_began.flow, run.now.flow, strict=True):
        if new != old and (new - old) % run.now.step:
            yield f"{edge} went from {old} to {new}, with γ = {run.now.step}"


@invariant("PO-7", Event.SEND_FLOW)
def phi_bounds_what_send_flow_does(run: OrlinHistory) -> Witnesses:
    began = run.sending_began
    if (count := run.since(began, Event.AUGMENTATION)) > began.phi:
        yield f"it made {count} augmentations, with Φ = {began.phi}"
    for edge, old, new in zip(run.edges, began.flow, run.now.flow, strict=True):
        if new != old and old - new > began.phi * began.step:
            yield f"{edge} fell from {old} to {new}, with Φ = {began.phi} and γ = {began.step}"


@invariant("PO-8", Event.SEND_FLOW)
def the_verdict_is_right(run: OrlinHistory) -> Witnesses:
    yield from flows.wrong_verdict(run)


@invariant("PHI-falls", Event.AUGMENTATION)
def an_augmentation_lowers_phi(run: OrlinHistory) -> Witnesses:
    if run.now.phi >= run.before.phi:
        yield f"Φ went from {run.before.phi} to {run.now.phi}"
