"""A maximum flow with exact bounds: in integers, or with long float capacities rounded down."""

from collections.abc import Callable
from functools import partial
from typing import Any

from mincostflow._engine import selection, traversal
from mincostflow._engine.balanced_network import may_round
from mincostflow._engine.form import Balanced, Context, Declined, Repair, Rounded
from mincostflow._engine.integer_network import bind, certified, listen
from mincostflow._engine.options import Options
from mincostflow._engine.selection import Choice
from mincostflow._engine.steps import Audience
from mincostflow._plugins.registry import MAX_FLOW
from mincostflow.adt import FLAG, INDEX, Backend
from mincostflow.adt.meter import Meter, Stopped
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.push_relabel import TerminalRun
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.reductions.finite_capacities import (
    has_unbounded_exit,
    source_side,
    with_finite_capacities,
)
from mincostflow.core.reductions.integral import Scaling
from mincostflow.core.reductions.max_flow import Maximum, value_of
from mincostflow.core.rounding.contraction import Contraction
from mincostflow.core.rounding.rounded_capacities import Cut, RoundedCapacities, are_worth_rounding

_UNBOUNDED = "a path without a capacity joins the terminals"


class BalancedTerminals(Balanced[Maximum]):
    def __init__(
        self,
        network: Instance,
        source: int,
        sink: int,
        start: Column | None = None,
        audience: Callable[[], Audience] | None = None,
    ) -> None:
        self.network, self.ends, self.start = network, (source, sink), start
        self.audience = audience

    def rounded(self, context: Context) -> "_IntegerTerminals":
        if may_round(self.network, context.options) and are_worth_rounding(self.network):
            return _RoundedTerminals(self, RoundedCapacities.of(self.network, *self.ends))
        return _IntegerTerminals(self, with_finite_capacities(self.network, *self.ends))


class _IntegerTerminals(Rounded[Result, Maximum]):
    """Its integers are exact. The potentials of a result are the distances to the sink."""

    kind = MAX_FLOW

    def __init__(self, exact: BalancedTerminals, scaling: Scaling) -> None:
        self._exact, self._scaling, self.size = exact, scaling, scaling.network.size

    def choices(self, context: Context) -> list[Choice]:
        is_warm, network = self._exact.start is not None, self._scaling.network
        return selection.for_terminals(network, self._exact.ends, is_warm, context.options.tuning)

    def _start(self, hint: Column) -> Array | None:
        return self._scaling.inwards(hint, None).flow

    def run(
        self, algorithm: Algorithm, backend: Backend, meter: Meter, options: Options
    ) -> Result | None:
        exact, network = self._exact, self._scaling.network
        forced = integers.magnitude(network.supply)
        widest = max(network.capacity_range[1], forced, INDEX // 2)
        flow = None if exact.start is None else self._start(exact.start)
        no_potential = integers.zeros(self.size.nodes)
        run = bind(network, flow, no_potential, (FLAG, widest), backend, meter, options)
        audience = exact.audience() if exact.audience and options.observer else None
        listen(algorithm, run, meter, options, audience, self._scaling)
        solve: Callable[[Any], Any] = algorithm.solve
        answer = solve(TerminalRun(run, *exact.ends, widest, forced > 0))
        del run
        return None if meter.stopped else certified(network, answer, algorithm, backend, meter)

    def repair(self, rough: Result, context: Context) -> Repair[Maximum]:
        network, (source, sink) = self._exact.network, self._exact.ends
        if rough.status != Status.OPTIMAL or rough.flow is None:
            return Repair(Maximum(rough.status, source, sink, cut=rough.cut))
        flow, cut = self._scaling.flow_outwards(rough.flow), source_side(rough)
        if has_unbounded_exit(network, cut):
            raise Declined(_UNBOUNDED)
        value = value_of(network, source, flow)
        return Repair(Maximum(Status.OPTIMAL, source, sink, flow=flow, value=value, cut=cut))


class _RoundedTerminals(_IntegerTerminals):
    def __init__(self, exact: BalancedTerminals, capacities: RoundedCapacities) -> None:
        super().__init__(exact, Scaling.identity(capacities.integral()))
        self._capacities = capacities

    def _start(self, hint: Column) -> Array:
        return self._capacities.inwards(hint)

    def sharpened(self, rough: Result) -> "_RoundedTerminals | None":
        self._cut = Cut.round(self._exact.network, source_side(rough))
        finer = self._capacities.finer(self._cut)
        return None if finer is None else _RoundedTerminals(self._exact, finer)

    def repair(self, rough: Result, context: Context) -> Repair[Maximum]:
        assert rough.flow is not None
        network = self._exact.network
        if not network.bounded[self._cut.edges].all():
            raise Declined(_UNBOUNDED)
        capacity = self._scaling.network.capacity
        nearly = self._capacities.nearly_largest(capacity, rough.flow.values, self._cut)
        backend, meter = context.backend, context.clock.meter()
        with meter.in_charge():
            search = partial(traversal.breadth_first_forest, backend, observer=meter)
            contraction = Contraction(network, *self._exact.ends, nearly, search)
        if meter.stopped:
            raise Stopped
        return _ContractionRepair(contraction, backend)


class _ContractionRepair(Repair[Maximum]):
    def __init__(self, contraction: Contraction, backend: Backend) -> None:
        self._contraction, self._backend = contraction, backend
        self._part: Balanced[Any] | None = BalancedTerminals(*contraction.part())

    def restricted(self) -> Balanced[Any] | None:
        return self._part

    def take(self, optimum: Maximum) -> None:
        sums = partial(traversal.subtree_sums, self._backend)
        self.answer, self._part = self._contraction.maximum(optimum, sums), None
