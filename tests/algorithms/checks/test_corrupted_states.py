"""Each invariant alone accepts the recording of a real run, and rejects a corrupted copy."""

import dataclasses
import re
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import mincostflow as mcf
from mincostflow.adt import Event
from mincostflow.algorithms.checks import INVARIANTS
from mincostflow.algorithms.outcome import CONTINUE, INFEASIBLE, SUCCESS
from tests.networks import build

HUGE = 2**40
SUPPLY = {0: HUGE + 1, 1: -HUGE, 2: 3, 3: -4}
# Edge 0 is the first to join Orlin's forest. Edges 4 and 5 never carry flow.
ENDS = [(0, 1, 1), (2, 3, 1), (1, 2, 5), (0, 2, 2), (0, 1, 9), (3, 0, 7)]


@cache
def recording(name):
    """A run and its steps. The backend is persistent, so the states stay as they were."""
    algorithm, runs, steps = mcf.get_algorithm(name), [], []
    spy = dataclasses.replace(algorithm, solve=lambda run: runs.append(run) or algorithm.solve(run))
    network = build(SUPPLY, [(tail, head, 0, None, cost) for tail, head, cost in ENDS])
    mcf.solve(network, spy, "persistent", paths="bellman-ford", observer=steps.append)
    return runs[0], steps


def replay(algorithm, steps, name):
    listeners = mcf.get_algorithm(algorithm).invariants(recording(algorithm)[0])
    alone = [
        replace(each, invariants=[one for one in each.invariants if one.name == name])
        for each in listeners
    ]
    for step in steps:
        for listener in alone:
            listener(*step)


def at(event, *changes, times=1):
    """Cut the steps after the first of this kind, and change or repeat that one."""

    def corrupt(steps):
        place = [step.event for step in steps].index(event)
        state = steps[place].state
        for change in changes:
            state = change(state)
        return [*steps[:place], *[(event, state)] * times]

    return corrupt


def after(earlier, corrupt):
    """Corrupt only what follows the first step of the earlier kind."""

    def corrupt_rest(steps):
        place = [step.event for step in steps].index(earlier) + 1
        return [*steps[:place], *corrupt(steps[place:])]

    return corrupt_rest


def stuck(change):
    """Phases that go on and on from the first."""

    def corrupt(steps):
        *earlier, (_, state) = at(Event.PHASE, change)(steps)
        return [*earlier, *[(Event.PHASE, state), (Event.MAINTAIN_FOREST, state)] * 99]

    return corrupt


def merging(*forests):
    """Merges that lead to each of these forests in turn."""

    def corrupt(steps):
        start = steps[0].state
        return [steps[0], *((Event.MERGE, joined(*edges)(start)) for edges in forests)]

    return corrupt


def put(**fields):
    return lambda state: state._replace(**fields)


def entry(part, field, key, change):
    def changed(state):
        owner = getattr(state, part)
        values = getattr(owner, field)
        number = key(state) if callable(key) else key
        value = change(values[number]) if callable(change) else change
        return state._replace(**{part: owner._replace(**{field: values.set(number, value)})})

    return changed


def flow(edge, change):
    return entry("flow", "room", lambda s: s.network.reverse[s.network.forward[edge]], change)


def balance(node, change):
    return entry("flow", "balance", node, change)


def potential(node, change):
    return entry("flow", "potential", node, change)


def searched(field, node, value):
    """Bind ``node`` in a map of the search, or delete it if the value is ``None``."""

    def changed(state):
        entries = getattr(state.search, field)
        entries = entries.delete(node) if value is None else entries.update(node, value)
        return state._replace(search=state.search._replace(**{field: entries}))

    return changed


def distance(node, value):
    return searched("distance", node, value)


def via(node, edge):
    return lambda s: searched("via", node, None if edge is None else s.network.forward[edge])(s)


def joined(*edges):
    def changed(state):
        arcs = state.forest.arcs
        for edge in edges:
            arcs = arcs.add_edge(ENDS[edge][0], state.network.forward[edge])
        return state._replace(forest=state.forest._replace(arcs=arcs))

    return changed


def deactivated(edge):
    return lambda state: state._replace(active=state.active.delete(state.network.forward[edge]))


def looped(state):
    """Make node 1 the predecessor of the origin, across the backward arc of edge 0."""
    return searched("via", 0, state.network.reverse[state.network.forward[0]])(state)


START, FINISH, PHASE, MERGE = Event.START, Event.FINISH, Event.PHASE, Event.MERGE
SENT, MAINTAINED, AUGMENTED = Event.SEND_FLOW, Event.MAINTAIN_FOREST, Event.AUGMENTATION
ROUND = Event.ROUND
DETOUR = flow(0, lambda f: f - 1), flow(4, 1)

CORRUPTIONS = {
    "ssp": [
        ("ISSP-1", at(AUGMENTED, *DETOUR), r"augmenting cycle over .*edge 4 \(0 → 1\)"),
        ("ISSP-1", at(AUGMENTED, flow(1, 1)), "node 2 sends 1, but b - b′ is 0"),
        ("ISSP-1", at(AUGMENTED, flow(1, -1)), "edge 1 .* outside its bounds"),
        ("ISSP-2", at(AUGMENTED, flow(1, Fraction(1, 2))), "edge 1 has 1/2"),
        ("ISSP-3", at(START, balance(2, 4)), "sum to 1"),
        ("SSP-potentials", at(START, potential(3, 2)), "edge 1 .* reduced cost -1"),
        ("SSP-progress", at(AUGMENTED, times=2), "went from 8 to 8"),
        ("SSP-verdict", at(FINISH, balance(0, 1)), "success with a balance of 1"),
        ("SSP-verdict", at(FINISH, put(outcome=INFEASIBLE)), "can cross"),
        ("IBF-1", at(ROUND, distance(1, 2)), "node 1 is at 2 after round 1, and OPT is 1"),
        ("IBF-2", at(ROUND, via(1, None)), "node 1 has no predecessor"),
        ("IBF-2", at(ROUND, distance(1, None)), "node 1 has no distance"),
        ("IBF-3", at(ROUND, distance(0, 1)), "node 0 is at 1"),
        ("IBF-4", at(ROUND, distance(1, 3)), "node 1 is 2 off its path"),
        ("IBF-4", at(ROUND, via(1, 1)), "no way there"),
        ("IBF-5", at(ROUND, via(2, None)), "node 3 comes after node 2"),
        ("IBF-6", at(ROUND, distance(1, 0)), "node 1 is 1 nearer"),
        ("IBF-7", after(AUGMENTED, at(ROUND, looped)), "its own ancestor"),
        ("BF-rounds", after(ROUND, at(ROUND, put(number=5))), "round 5, with 4 nodes"),
    ],
    "capacity-scaling": [
        ("ISSP-1", at(AUGMENTED, *DETOUR), "augmenting cycle"),
        ("CS-step", at(PHASE, put(step=3)), "γ is 3 after 0 halvings"),
        ("CS-multiples", at(AUGMENTED, *DETOUR), "edge 0 "),
        ("CS-4n", at(AUGMENTED, times=17), "number 17, with 4 nodes"),
    ],
    "orlin": [
        ("IO-1", at(PHASE, put(step=0)), "γ is 0"),
        ("IO-2", at(PHASE, flow(1, 1)), "edge 1 .* carries 1"),
        ("IO-3", at(PHASE, deactivated(1)), "edge 1 .* inactive between two"),
        ("IO-3", at(PHASE, joined(0)), "edge 0 .* active within"),
        ("IO-4", at(MERGE, balance(0, 1), balance(1, 1)), "its representative is"),
        ("IO-5", after(MERGE, at(SENT, flow(0, 1))), "edge 0 .* carries 1, and 4Nγ"),
        ("IO-6", at(AUGMENTED, *DETOUR), "augmenting cycle"),
        ("O-potentials", at(START, potential(3, 2)), "edge 1 "),
        ("O-step", at(PHASE, put(step=1)), "to 1,"),
        ("PO-1", at(SENT, balance(2, 4 * HUGE)), "node 2 has"),
        ("PO-1", at(SENT, balance(0, 0), balance(2, 0), put(outcome=CONTINUE)), "no node has"),
        ("PO-2", at(SENT, flow(1, 1)), "edge 1 .* from 0 to 1"),
        ("PO-4", at(MAINTAINED, flow(1, 1)), "edge 1 .* outside the forest"),
        ("PO-4", after(MERGE, at(MAINTAINED, flow(0, 0))), "edge 0 .* fell"),
        ("PO-5", at(MAINTAINED, balance(2, 99 * HUGE)), "Φ went"),
        ("PO-7", lambda s: at(AUGMENTED, times=9)(s) + at(SENT)(s)[-1:], "9 augmentations"),
        ("PO-7", after(MERGE, at(SENT, flow(0, 0))), "edge 0 .* fell"),
        ("PO-8", at(SENT, put(outcome=SUCCESS)), "success with a balance"),
        ("PO-8", at(SENT, put(outcome=INFEASIBLE)), "can cross"),
        ("PHI-falls", at(AUGMENTED, times=2), "Φ went from 0 to 0"),
        ("PHI-merge", at(MERGE, balance(2, HUGE)), "Φ went"),
        ("MF-forest", at(MERGE, joined(4)), r"edges \[0, 4\] join 4 nodes into 3"),
        ("MF-forest", at(MERGE, entry("forest", "representative", 2, 3)), r"component \[2\]"),
        ("MF-entry", merging([1]), "edge 1 .* entered with 0"),
        ("MF-exit", at(MAINTAINED, flow(1, 99 * HUGE)), "edge 1 .* still active"),
        ("MF-exit", after(MERGE, at(MAINTAINED, flow(0, 1))), "edge 0 .* 6Nγ"),
        ("MF-paths", at(MERGE, potential(1, 77)), "edge 0 .* reduced cost"),
        ("IMF-1", at(MERGE, balance(2, HUGE)), "node 2 .* component of 1"),
        ("IMF-2", at(MERGE, flow(0, 1)), "edge 0 .* carries 1"),
        ("IMPORTANT-grows", stuck(balance(2, 2 * HUGE)), r"\[\d\] was important 11 phases ago"),
        ("IMPORTANT-appears", stuck(put(step=99 * HUGE)), "6 phases had neither, with k = 5"),
        ("LAMINAR", merging([0], [2]), r"\[1, 2\] and \[0, 1\] cross"),
        ("BOUND-components", merging([0], [1], [2], [3]), "8 is above the bound 7"),
        ("BOUND-merges", at(MERGE, times=4), "4 is above the bound 3"),
        ("BOUND-phases", stuck(put()), "68 is above the bound 67"),
        ("BOUND-augmentations", at(AUGMENTED, times=99), "81 is above the bound 80"),
        ("BOUND-phi", at(MAINTAINED, balance(2, 99 * HUGE)), "above the bound 8"),
    ],
}
ROWS = [
    pytest.param(algorithm, *row, id=f"{algorithm}-{row[0]}")
    for algorithm, rows in CORRUPTIONS.items()
    for row in rows
]


@pytest.mark.parametrize(("algorithm", "name", "corrupt", "witness"), ROWS)
def test_a_corrupted_state_breaks_the_invariant(algorithm, name, corrupt, witness):
    _, steps = recording(algorithm)
    replay(algorithm, steps, name)
    with pytest.raises(mcf.InvariantError, match=rf"^{re.escape(name)} \(.*{witness}"):
        replay(algorithm, corrupt(steps), name)


def test_no_invariant_lacks_a_corrupted_state():
    assert {row.values[1] for row in ROWS} == set(INVARIANTS)
