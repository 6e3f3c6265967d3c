"""A network as a list of edges. Every other form can become one."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mincostflow._engine.balanced_network import BalancedNetwork
from mincostflow._engine.form import Declined, ExactSolver, Form, Solver
from mincostflow._engine.kept_basis import Keeper, KeptBasis, changes_between
from mincostflow._engine.selection import SMALL, WARM, Choice, may_fold, most_frugal
from mincostflow._engine.small_network import is_small, optimum_of_small
from mincostflow._engine.steps import Audience
from mincostflow._plugins.registry import NETWORK
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter
from mincostflow.core.errors import InputError
from mincostflow.core.model.adjustment import Adjustment
from mincostflow.core.model.allowance import Allowance
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.lineage import survivors
from mincostflow.core.model.result import Balance, Result, Status
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact
from mincostflow.core.reductions.balance import padded, solve_with_balance, with_hubs
from mincostflow.core.reductions.expansion import Expansion

_COLD = Result(Status.STOPPED)

_WORK_BEFORE_FOLDING = 200
"""For each edge. A chain's pivots are so long that folding it anew is then faster."""

_SAMPLE = 8
"""So many costs mostly show that floats are too long for a kept basis."""


class Earlier(NamedTuple):
    """The network of a start, and where that keeps its basis."""

    network: Instance
    keeper: Keeper


@dataclass(eq=False, slots=True)
class EdgeList(Form[Result]):
    network: Instance
    balance: Balance = Balance.EXACT
    maximize: bool = False
    start: Result = _COLD
    """A flow, potentials and tolls to start from, for the costs to minimise."""
    may_adjust: bool = True
    audience: Audience | None = None
    """What an observer is shown, if that is not ``network``."""
    expansion: Expansion | None = None
    """Given if ``network`` is the expansion of a planner's model."""
    earlier: "Earlier | None" = None
    """Given if ``start`` is an optimum of the same edges, with the same goal and balance mode."""
    keeper: Keeper = field(default_factory=Keeper)

    kind = NETWORK

    @property
    def has_one_run(self) -> bool:  # type: ignore[override]
        if self.network.terms or self.balance == Balance.PARTIAL:
            return False
        return self.earlier is not None or (self.start is _COLD and is_small(self.network))

    def in_one_run(self, backend: Backend, meter: Meter) -> tuple[Result, Choice]:
        solve = partial(self._resumed if self.earlier else optimum_of_small, backend, meter)
        network = self.network.negated() if self.maximize else self.network
        if self.balance == Balance.EXACT:
            result = solve(network)
        else:
            result = solve_with_balance(network, self.balance, solve)
            if result.status != Status.OPTIMAL:
                raise Declined("the totals differ")
        choice = most_frugal(NETWORK, WARM if self.earlier else SMALL)
        return result.negated() if self.maximize else result, choice

    def _resumed(self, backend: Backend, meter: Meter, network: Instance) -> Result:
        """The optimum of the balanced network, from the basis that the start keeps or suggests."""
        assert self.earlier is not None
        old, keeper = self.earlier
        if network.cost.is_binary and network.cost.take(slice(_SAMPLE)).short is None:
            raise Declined("some float has many digits")
        balanced = keeper.network
        if balanced is None:
            balanced = old.negated() if self.maximize else old
            if self.balance != Balance.EXACT:
                balanced = with_hubs(balanced, self.balance)
        changes = changes_between(balanced, network)

        def make() -> KeptBasis:
            hints = padded((self.start.flow, self.start.potential), old, balanced)
            return KeptBasis.of(balanced, hints, backend, meter)

        if may_fold(network.nodes, network.edges):
            meter.stop(after=_WORK_BEFORE_FOLDING * network.edges)
        with meter.in_charge():
            basis = keeper.taken(backend, make)
            result = basis.solved(network, changes, meter)
        self.keeper.keep(basis)
        return result

    def reduced(self, solve: Solver) -> Result | None:
        if self.maximize:
            audience = self.audience or Audience(self.network)
            least = replace(self, network=self.network.negated(), maximize=False, audience=audience)
            return solve(least).negated()
        return self._expanded(solve) if self.network.terms and not self.expansion else None

    def _expanded(self, solve: Solver) -> Result:
        model, start, expansion = self.network, self.start, Expansion(self.network)
        expansion.require_convex()
        flow, potential = expansion.inwards(start.flow, start.potential, start.toll)
        plain = replace(
            self,
            network=expansion.network,
            start=start.but(flow=flow, potential=potential),
            audience=Audience(self.audience.network if self.audience else model, expansion),
            expansion=expansion,
        )
        result = expansion.outwards(solve(plain))
        made = result.adjustment
        if not model.two_way[list(made.capacity)].any():
            return result
        # One way has been given more room, and so the other must have it too.
        again = replace(self, network=made.applied(model), start=result, may_adjust=False)
        return solve(again).but(adjustment=made)

    def as_edge_list(self, solve: Solver) -> Result:
        return solve(self)

    def allowance(self, tolerance: Exact | None) -> Allowance | None:
        if not self.may_adjust:
            return None
        if self.expansion:
            own = Allowance(self.expansion.model, self.balance, tolerance)
            return self.expansion.allowance(own)
        return Allowance(self.network, self.balance, tolerance)

    def balanced(self, adjustment: Adjustment, solve: ExactSolver) -> Result:
        network, hints = self.network, (self.start.flow, self.start.potential)
        audience = self.audience or Audience(network)

        def solve_part(part: Instance) -> Result:
            return solve(BalancedNetwork(part, padded(hints, network, part), audience))

        result = solve_with_balance(adjustment.applied(network), self.balance, solve_part)
        return result.but(flow=None, left=None) if result.status == Status.INFEASIBLE else result

    def to_adjust(self, answer: Result, allowance: Allowance) -> tuple[Allowance, Result]:
        return allowance, answer

    def stopped(self) -> Result:
        return Result(Status.STOPPED, balance=self.balance, maximize=self.maximize)

    def certified(self, answer: Result, solve: Solver) -> tuple[Instance, Result]:
        return self.network, answer


def start_for(new: Instance, old: Instance, result: Result) -> Result:
    """An earlier result as a start, with zeros for what is new.

    Its network must be a prefix of the new one, or be that one before nodes or edges were removed.
    """
    result = result.negated() if result.maximize else result
    if old.tail is new.tail and old.head is new.head and old.labels is new.labels:
        return Result(Status.STOPPED, result.flow, result.potential, toll=result.toll)
    kept = survivors(old, new)
    if kept is None and (reason := _difference(old, new)):
        raise InputError(f"start is the solution of another network: {reason}")
    nodes, edges = kept or (None, None)
    return Result(
        Status.STOPPED,
        _carried(result.flow, edges, new.edges),
        _carried(result.potential, nodes, new.nodes),
        toll=_carried(result.toll, nodes, new.nodes),
    )


def _carried(column: Column | None, moves: tuple[Array, Array] | None, count: int) -> Column | None:
    """``moves`` has the old and the new positions of the values to keep. Without it, all stay."""
    if column is None:
        return None
    return column.take(moves[0]).scattered(moves[1], count) if moves else column.padded(count)


def _difference(old: Instance, new: Instance) -> str | None:
    if old.nodes > new.nodes or old.edges > new.edges:
        return (
            f"it has {old.nodes} nodes and {old.edges} edges, this one {new.nodes} and {new.edges}"
        )
    if (node := old.first_other_label(new)) is not None:
        return f"it has {old.node_name(node)} where this one has {new.node_name(node)}"
    moved = (old.tail != new.tail[: old.edges]) | (old.head != new.head[: old.edges])
    if moved.any():
        edge = int(np.argmax(moved))
        return f"it has {old.edge_name(edge)} where this one has {new.edge_name(edge)}"
    return None
