"""Points with integer amounts, and an optimum for them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mincostflow._forms.plan import Hint
from mincostflow.core.model.instance import AllPairs
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array


class Points(NamedTuple):
    """The nodes are the rows, the columns, and a *hub* for what one side has more of."""

    all_pairs: AllPairs
    amounts: Array
    """The supplies and then the demands, in a type that holds their total."""
    total: int
    hub_gives: bool | None
    """Whether the hub gives what the columns lack, or takes what the rows have to spare.
    ``None`` says that the totals are equal."""
    start: Hint | None = None
    most_ties: float = math.inf
    """Exact pricing gives up if more pairs are nearly tight."""

    @property
    def height(self) -> int:
        return self.all_pairs.distances.shape[0]

    def balances(self) -> Array:
        """What each node sends, the hub included."""
        own = np.concatenate([self.amounts[: self.height], -self.amounts[self.height :]])
        return np.append(own, -own.sum(keepdims=True))


class Optimum(NamedTuple):
    """Some edges with their amounts, among which are all that carry something."""

    tail: Array
    head: Array
    amount: Array
    potential: Callable[[], Column]
    """Gives those of all nodes: exactly, or as binary floats near them."""
