"""An edge list in integers: from arrays, through one algorithm, to a certified result."""

from dataclasses import replace
from functools import partial

import numpy as np

from mincostflow._engine import searching, selection
from mincostflow._engine.containers import column_of, map_of
from mincostflow._engine.first_flow import on_a_deep_tree
from mincostflow._engine.form import Balanced, Context, Repair, Rounded
from mincostflow._engine.options import Options
from mincostflow._engine.selection import Choice
from mincostflow._engine.steps import Audience, Watch, listener_for
from mincostflow._engine.tuning import Tuning
from mincostflow._plugins.registry import NETWORK, is_built_in
from mincostflow.adt import Backend
from mincostflow.adt.keys import WORD, if_wide
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import Algorithm, Answer, Run
from mincostflow.algorithms.interface import Limits
from mincostflow.algorithms.reachability import stranded_nodes
from mincostflow.algorithms.simplex.solver import WITH_SHORT_BLOCKS
from mincostflow.core.errors import CertificateError
from mincostflow.core.model.result import Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.problem import UNBOUNDED
from mincostflow.core.reductions.integral import Integral, Scaling, Start


class IntegerNetwork(Rounded[Result, Result], Balanced[Result]):
    """Its integers are exact, so nothing needs repair. Subclasses are for those that are not."""

    kind = NETWORK

    def __init__(self, scaling: Scaling, start: Start, audience: Audience | None = None) -> None:
        self.scaling, self.start, self.audience = scaling, start, audience
        self.size = scaling.network.size
        self._first_flows: dict[Tuning, Array | None] = {}

    def rounded(self, context: Context) -> "IntegerNetwork":
        return self

    def choices(self, context: Context) -> list[Choice]:
        is_warm, (options, _, backend) = self.start.flow is not None, context
        first_flow = partial(self._first_flow, backend, options.tuning)
        return selection.for_network(
            self.scaling.network, is_warm, first_flow, backend, options.tuning
        )

    def _first_flow(self, backend: Backend, tuning: Tuning) -> Array | None:
        """One from which the simplex does better than from none."""
        if tuning not in self._first_flows:
            network = self.scaling.network
            may_pay = self.size.edges >= tuning.fewest_edges_for_a_tree and selection.is_busy(
                network
            )
            self._first_flows[tuning] = on_a_deep_tree(network, backend) if may_pay else None
        return self._first_flows[tuning]

    def run(self, algorithm: Algorithm, backend: Backend, meter: Meter, options: Options) -> Result:
        """Rule out a negative cycle of unbounded edges, which algorithms may assume, and solve."""
        network, (flow, hint) = self.scaling.network, (self.start.flow, self.start.potential)
        if flow is None and algorithm is selection.most_frugal(NETWORK).algorithm:
            flow = self._first_flow(backend, options.tuning)
            algorithm = algorithm if flow is None else WITH_SHORT_BLOCKS
        earlier, checkpoint = options.resumption, None
        if earlier and earlier.serves(algorithm, network, options.schedule, options.epsilon):
            flow, hint, checkpoint = None, None, earlier.checkpoint
        potential, cycle = searching.valid_potentials(
            network, searching.within_range(self.size, hint), backend, meter
        )
        if meter.stopped:
            return Result(Status.STOPPED)
        if cycle:
            # The problem is unbounded if any flow is feasible, which a solve without costs tells.
            network = replace(network, cost=integers.zeros(len(network.cost)))
            flow, potential = None, integers.zeros(len(network.supply))
        run = bind(
            network, flow, potential, algorithm.limits(network.size), backend, meter, options
        )
        run = replace(run, checkpoint=checkpoint) if checkpoint else run
        listen(algorithm, run, meter, options, self.audience, self.scaling)
        answer = algorithm.solve(run)
        del run
        result = certified(network, answer, algorithm, backend, meter)
        if cycle and result.status == Status.OPTIMAL:
            return Result(Status.UNBOUNDED, result.flow, cycle=tuple(cycle))
        return result.but(potential=None) if cycle else result

    def repair(self, rough: Result, context: Context) -> Repair[Result]:
        return Repair(self.scaling.outwards(rough))


def bind(
    network: Integral,
    flow: Array | None,
    potential: Array,
    limits: Limits,
    backend: Backend,
    meter: Meter,
    options: Options,
) -> Run:
    """A run from these potentials, and from this flow if that is given."""
    is_ours = options.algorithm is None or is_built_in(options.algorithm)
    amounts = integers.zeros(len(network.tail)) if flow is None else _fitted(network, flow)
    return Run(
        searching.problem_of(network, backend, limits, is_read_only=is_ours),
        network.size,
        backend,
        meter,
        map_of(backend, amounts, limits[1]),
        map_of(backend, potential, if_wide(limits[0])),
        warm=flow is not None,
        paths=options.paths,
        fractional=options.fractional,
        forest_paths=options.forest_paths,
        schedule=options.schedule,
        epsilon=options.epsilon,
    )


def listen(
    algorithm: Algorithm,
    run: Run,
    meter: Meter,
    options: Options,
    audience: Audience | None,
    scaling: Scaling,
) -> None:
    """Have the meter show each step to the user's observer and to the checks, if there are any."""
    if options.observer is not None:
        watch = audience and Watch(*audience, scaling, algorithm, run)
        meter.listeners = [*meter.listeners, listener_for(options.observer, meter, watch)]
    if options.check and algorithm.invariants:
        meter.listeners = [*meter.listeners, *algorithm.invariants(run)]


def _fitted(network: Integral, hint: Array) -> Array:
    """The hinted flow within the capacities. Most of it is zero, and may be Python's integers."""
    used, largest = Column(hint).used, integers.from_python([network.flow_bound - 1])
    most = np.where(network.capacity[used] == UNBOUNDED, largest, network.capacity[used])
    amounts = np.minimum(np.maximum(hint[used], 0), most)
    if 4 * integers.magnitude(amounts) * len(used) > WORD:
        # An algorithm's bounds cover what a sensible flow brings to a node, and no more.
        handled = np.zeros((2, len(network.supply)), object)
        for total, ends in zip(handled, (network.tail, network.head), strict=True):
            np.add.at(total, ends[used], amounts.astype(object))
        if handled.max() > network.size.amount:
            return integers.zeros(len(hint))
    flow = integers.holding(integers.zeros(len(hint)), integers.magnitude(amounts)).copy()
    flow[used] = amounts
    return flow


def certified(
    network: Integral, answer: Answer, algorithm: Algorithm, backend: Backend, meter: Meter
) -> Result:
    """The answer as a result, with whatever part of the certificate the algorithm left out."""
    nodes, edges = len(network.supply), len(network.tail)
    flow = column_of(answer.flow).take(slice(edges))
    potential = None if answer.potential is None else column_of(answer.potential).take(slice(nodes))
    cut = answer.cut
    if not meter.stopped and cut is None and potential is None:
        zero = integers.zeros(nodes)
        cut = stranded_nodes(*searching.residual(network, flow.values, zero, backend)) or None
        if cut is None:
            prices, cycle = searching.potentials_for(network, flow.values, zero, backend, meter)
            if cycle:
                raise CertificateError(f"{algorithm.name} ended with a flow that is not cheapest")
            potential = Column(prices)
    if meter.stopped:
        return Result(Status.STOPPED, flow, potential)
    if cut is None:
        return Result(Status.OPTIMAL, flow, potential)
    inside = np.zeros(nodes, bool)
    inside[[node for node in cut if node < nodes]] = True
    return Result(Status.INFEASIBLE, flow, cut=inside)
