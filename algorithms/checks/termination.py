"""Why Orlin's algorithm ends, and how soon: important nodes, the laminar family and the bounds."""

from mincostflow.adt import Event
from mincostflow.algorithms.checks.history import OrlinHistory
from mincostflow.algorithms.checks.invariant import Invariants, Witnesses

INVARIANTS = Invariants()
invariant = INVARIANTS.named


@invariant("IMPORTANT-grows", Event.MAINTAIN_FOREST)
def an_important_component_grows_soon(run: OrlinHistory) -> Witnesses:
    for component in run.first_important.keys() & set(run.now.component):
        waited = run.since(run.first_important[component], Event.PHASE)
        if waited > run.bounds.ell:
            yield f"{sorted(component)} was important {waited} phases ago; ℓ is {run.bounds.ell}"


@invariant("IMPORTANT-appears", Event.MAINTAIN_FOREST)
def an_important_node_or_a_merge_comes_soon(run: OrlinHistory) -> Witnesses:
    if (waited := run.since(run.last_progress, Event.PHASE)) > run.bounds.k:
        yield f"{waited} phases had neither, with k = {run.bounds.k}"


@invariant("LAMINAR", Event.MERGE)
def the_components_form_a_laminar_family(run: OrlinHistory) -> Witnesses:
    for new in set(run.now.component) - set(run.before.component):
        for old in run.family:
            if not (old <= new or new <= old or new.isdisjoint(old)):
                yield f"{sorted(new)} and {sorted(old)} cross"


@invariant("BOUND-components", Event.MERGE)
def few_components_are_ever_formed(run: OrlinHistory) -> Witnesses:
    yield from _beyond(len(run.family), run.bounds.components)


@invariant("BOUND-merges", Event.MERGE)
def merges_are_few(run: OrlinHistory) -> Witnesses:
    yield from _beyond(run.now.steps[Event.MERGE], run.bounds.merges)


@invariant("BOUND-phases", Event.PHASE)
def phases_are_few(run: OrlinHistory) -> Witnesses:
    yield from _beyond(run.now.steps[Event.PHASE], run.bounds.phases)


@invariant("BOUND-augmentations", Event.AUGMENTATION)
def augmentations_are_few(run: OrlinHistory) -> Witnesses:
    yield from _beyond(run.now.steps[Event.AUGMENTATION], run.bounds.augmentations)


@invariant("BOUND-phi", Event.START, Event.PHASE, Event.MAINTAIN_FOREST)
def phi_is_small_when_a_phase_and_its_send_flow_begin(run: OrlinHistory) -> Witnesses:
    merged = run.now.event == Event.MAINTAIN_FOREST
    yield from _beyond(run.now.phi, run.bounds.phi if merged else run.nodes)


def _beyond(count: int, bound: int) -> Witnesses:
    if count > bound:
        yield f"{count} is above the bound {bound}"
