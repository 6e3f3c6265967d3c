"""The public calls with a ``Tuning``, and the ways of running that no name gives."""

from mincostflow import _max_flow, _solve, _transport
from mincostflow._engine.driver import Driver
from mincostflow._engine.tuning import Tuning
from mincostflow._keywords import options_of
from mincostflow._results.maximum_flow import MaxFlow
from mincostflow._results.plans import Assignment, Transport
from mincostflow._results.solution import Solution
from mincostflow.adt import Capabilities
from mincostflow.algorithms.multiscale import Settings
from mincostflow.impls.compiled import CompiledBackend

AS_IF_MANY_POINTS = Tuning(one_run=False, most_distances_held=(0, 0, 0, 2**26))
"""Sends a few points the ways of thousands, rather than to their matrix."""

AS_IF_LARGE = AS_IF_MANY_POINTS._replace(
    small_network=0,
    many_long_bounds=0,
    wide_work_per_edge=0,
    assignment_passes=2,
    least_assignment_work=0,
    sparse_passes=0,
    ties_per_node=0,
    fewest_edges_for_trees=1,
    fewest_edges_for_a_tree=1,
    tree_passes=2,
    multiscale=Settings(coarsest_pairs=4, leaf_size=2, room=4, batch_size=1),
)
"""Sends small problems the ways of large ones."""


class Interpreting(CompiledBackend):
    """The compiled backend's containers without its compiler, as in a process with no cache."""

    @property
    def capabilities(self):
        return Capabilities(
            widest=self.widest, has_graph=True, has_read_only_map=True, has_workspace=True
        )

    def run(self, function, *arguments):
        return function(*arguments)


class Counting(Interpreting):
    """Tells how many times it has been asked to run something."""

    runs = 0

    def run(self, function, *arguments):
        self.runs += 1
        return function(*arguments)


INTERPRETING = Interpreting("interpreting")
BOUNDS_CHECKED = CompiledBackend("bounds-checked", checked=True)


def drive(form, tuning, **options):
    return Driver(options_of(**options)._replace(tuning=tuning)).drive(form)


def solve(network, *, tuning, balance="exact", maximize=False, start=None, **options):
    return Solution._of(drive(_solve.form_of(network, balance, maximize, start), tuning, **options))


def max_flow(network, source, sink, *, tuning, cheapest=False, start=None, **options):
    form = _max_flow.form_of(network, source, sink, cheapest, start)
    return MaxFlow._of(drive(form, tuning, **options))


def transport(supply, demand, cost, *, balance="exact", **options):
    return _planned(Transport, cost, (supply, demand), balance=balance, **options)


def assignment(cost, **options):
    return _planned(Assignment, cost, None, **options)


def _planned(kind, cost, amounts, *, tuning, maximize=False, **options):
    own = {name: options.pop(name, None) for name in ("balance", "labels", "cost_limit", "start")}
    form = _transport.form_of(cost, amounts, maximize, **own)
    bounds = [
        options.pop(name, None) for name in ("capacity", "min_supply", "min_demand", "amount")
    ]
    if any(bound is not None for bound in bounds):
        form = _transport.bounded(form, *bounds)
    return kind._of(drive(form, tuning, **options), form.sides.shape, maximize, False)
