"""Changes to amounts that missed by a rounding error."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.spelling import Exact, ratio

Changes = Mapping[int, Exact]

AMOUNTS = ("supply", "lower", "capacity")


@dataclass(frozen=True)
class Adjustment:
    """What was added to supplies, by node, and to bounds, by edge. It is false if nothing was."""

    supply: Changes = field(default_factory=dict)
    lower: Changes = field(default_factory=dict)
    capacity: Changes = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.supply or self.lower or self.capacity)

    def parts(self) -> dict[str, Changes]:
        """The changes by the name of the column that they are made to."""
        return {name: getattr(self, name) for name in AMOUNTS}

    @property
    def size(self) -> Exact:
        """All changes together, whatever their signs."""
        changes = Column.of_exact([c for part in self.parts().values() for c in part.values()])
        return ratio(integers.absolute_total(changes.values), changes.denominator)

    def applied(self, network: Instance) -> Instance:
        """The network that was solved."""
        if not self:
            return network
        return replace(
            network,
            supply=changed(network.supply, self.supply),
            lower=changed(network.lower, self.lower),
            capacity=changed(network.capacity, self.capacity),
        )


UNADJUSTED = Adjustment()


def changed(column: Column, changes: Changes) -> Column:
    if not changes:
        return column
    own = column.scaled
    unit = math.lcm(own.denominator, *[change.denominator for change in changes.values()])
    values = integers.times(own.values, unit // own.denominator)
    made = [
        values.item(place) + change.numerator * (unit // change.denominator)
        for place, change in changes.items()
    ]
    is_wide = values.dtype.kind == "O" or max(map(abs, made)) > integers.WORD
    values = values.astype(object if is_wide else np.int64)
    values[list(changes)] = made
    return Column(values, unit, column.kind, column.epsilon)
