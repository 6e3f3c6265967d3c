"""Changes to amounts that missed by a rounding error."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.terms import Given
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.spelling import Exact, ratio

Changes = Mapping[int, Exact]

AMOUNTS = ("supply", "lower", "capacity", "node_capacity")
OF_NODES = ("supply", "node_capacity")


@dataclass(frozen=True)
class Adjustment:
    """What was added to amounts, by node or by edge. It is false if nothing was."""

    supply: Changes = field(default_factory=dict)
    lower: Changes = field(default_factory=dict)
    capacity: Changes = field(default_factory=dict)
    node_capacity: Changes = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.supply or self.lower or self.capacity or self.node_capacity)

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
        if self.node_capacity and network.terms:
            column, where = network.term("node_capacity")
            of_nodes = {
                **network.terms.of_nodes,
                "node_capacity": Given(changed(column, self.node_capacity), where),
            }
            network = replace(network, terms=replace(network.terms, of_nodes=of_nodes))
        return replace(
            network,
            supply=changed(network.supply, self.supply),
            lower=changed(network.lower, self.lower),
            capacity=changed(network.capacity, self.capacity),
        )


UNADJUSTED = Adjustment()


def column_of(network: Instance, name: str) -> Column:
    """One of the ``AMOUNTS``."""
    return network.term(name).column if name == "node_capacity" else getattr(network, name)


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
