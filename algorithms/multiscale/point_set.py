"""Points as a complete bipartite graph that computes its costs."""

import math
from typing import NamedTuple

from mincostflow.adt.keys import Lookup

SQUARED, EUCLIDEAN, CITYBLOCK, ON_A_SPHERE, CHEBYSHEV = range(5)


class Metric(NamedTuple):
    """How the offsets between two points along each axis make an integer cost."""

    kind: int
    axes: int
    factor: float
    """From a length to a cost. It is negative if the longest pairs are wanted."""
    radius: float
    """Of the sphere, for that kind."""

    def joined(self, terms: float, offset: int) -> float:
        """The terms that ``cost`` takes, with the offset along one more axis. They start at 0."""
        size = abs(float(offset))
        if self.kind == CHEBYSHEV:
            return max(terms, size)
        return terms + (size if self.kind == CITYBLOCK else size * size)

    def cost(self, terms: float) -> int:
        length = math.sqrt(terms) if self.kind in (EUCLIDEAN, ON_A_SPHERE) else terms
        if self.kind == ON_A_SPHERE:
            length = 2 * self.radius * math.asin(min(length / (2 * self.radius), 1.0))
        return int(length * self.factor)

    def is_convex(self) -> bool:
        """Whether the cost from a point is convex and smooth, so that tangents bound it well."""
        return self.kind in (SQUARED, EUCLIDEAN) and self.factor >= 0


class Points(NamedTuple):
    """The nodes are the ``height`` rows, which send, and then the ``width`` columns, which take."""

    metric: Metric
    height: int
    width: int
    coordinates: Lookup
    """Node by node, with a key for each axis."""

    def at(self, node: int, axis: int) -> int:
        return self.coordinates[node * self.metric.axes + axis]

    def cost(self, row: int, column: int) -> int:
        """The cost of a pair, given as two nodes."""
        terms = 0.0
        for axis in range(self.metric.axes):
            terms = self.metric.joined(terms, self.at(row, axis) - self.at(column, axis))
        return self.metric.cost(terms)

    def hub(self) -> int:
        """The node after the points, which gives or takes what is spare. It has no coordinates."""
        return self.height + self.width

    def is_pair(self, tail: int, head: int) -> bool:
        """Whether these are a row and a column."""
        return 0 <= tail < self.height <= head < self.hub()
