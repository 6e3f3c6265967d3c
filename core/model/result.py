"""An answer with its certificate, by node and edge number."""

from dataclasses import dataclass
from enum import StrEnum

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
    adjustment: tuple[int, Exact] | None = None
    """A node, and what was added to its supply to absorb the rounding of float supplies."""

    def shipped(self, supply: Column) -> Exact:
        """How much of the network's ``supply`` left its node, given that there is a flow."""
        offered = supply.take(supply.values > 0).total()
        added = self.adjustment[1] if self.adjustment else 0
        kept = 0 if self.left is None else self.left.take(self.left.values > 0).total()
        return offered + added - kept
