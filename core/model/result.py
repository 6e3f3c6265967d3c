"""An answer with its certificate, by node and edge number."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from mincostflow.core.model.adjustment import UNADJUSTED, Adjustment, changed
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact

Hints = tuple[Column | None, Column | None]
"""A flow and potentials to start from, if known."""


class Status(StrEnum):
    """How a solve ended."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    STOPPED = "stopped"


class Balance(StrEnum):
    """What may be left at the nodes."""

    EXACT = "exact"
    """Nothing."""
    SURPLUS = "surplus"
    """Supply may stay where it is."""
    SHORTAGE = "shortage"
    """Demand may go unmet."""
    PARTIAL = "partial"
    """Both, but as much as possible is shipped."""


@dataclass(frozen=True, eq=False)
class Result:
    """What a status does not have is ``None``."""

    status: Status
    flow: Column | None = None
    potential: Column | None = None
    cut: Array | None = None
    """A mask of nodes."""
    cycle: tuple[int, ...] | None = None
    cost: Exact | None = None
    balance: Balance = Balance.EXACT
    left: Column | None = None
    """Supply not shipped (positive) and demand not met (negative); ``None`` is all zero."""
    adjustment: Adjustment = UNADJUSTED
    """The rest is about the network with these changes."""
    tolerance: Exact | None = None
    """The share of the total that the adjustment may come to, if the user has set one."""
    toll: Column | None = None
    """What is added to a node's potential on the way out; ``None`` is all zero."""
    cut_nodes: Array | None = None
    """A mask of the nodes in the cut whose capacity lies across it."""
    maximize: bool = False

    def but(self, **changes: Any) -> "Result":
        """Like ``dataclasses.replace``, for which a small solve has no time."""
        changed = object.__new__(Result)
        vars(changed).update(vars(self), **changes)
        return changed

    def negated(self) -> "Result":
        """The result for the opposite goal, with the edges' costs negated."""
        potential, toll = (None if c is None else c.negated() for c in (self.potential, self.toll))
        cost = None if self.cost is None else -self.cost
        return self.but(potential=potential, toll=toll, cost=cost, maximize=not self.maximize)

    def __setstate__(self, state: dict[str, Any]) -> None:
        made = state["adjustment"]
        if not isinstance(made, Adjustment):
            # Version 0.1.0 stored a node and its change, or None.
            made = Adjustment(dict([made] if made else []))
        vars(self).update(state, adjustment=made)

    def shipped(self, supply: Column) -> Exact:
        """How much of the network's ``supply`` left its node, given that there is a flow."""
        supply = changed(supply, self.adjustment.supply)
        kept = 0 if self.left is None else self.left.take(self.left.values > 0).total()
        return supply.take(supply.values > 0).total() - kept
