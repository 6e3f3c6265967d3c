"""All distances between two sets of points as floats, with a bound on their errors.

Squares come from |x|² + |y|² − 2xy, whose last term is one product of matrices. That is many
times as fast as the sum over the axes that defines a cost, but rounds differently.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mincostflow.core.model.distances import Distances, measured_points
from mincostflow.core.model.instance import AllPairs
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.batches import BATCH, batches
from mincostflow.core.numbers.integers import Array

_LARGEST = 2.0**400
"""Coordinates up to this size keep all sums and potentials far from overflow."""

_SAMPLE = 31


class Estimates(NamedTuple):
    cost: Array
    error: Array
    """By node. A cost is off by at most the sum of those at its ends, and by 2⁻⁵⁰ of itself."""

    def below(self, prices: Array, margin: Array | float) -> Iterator[tuple[Array, Array]]:
        """In batches, the ends of all pairs whose reduced cost may be below their margins' sum."""
        (height, width), found, waiting = self.cost.shape, [], 0
        # Where a reduced cost is near 0, the cost is no larger than its two prices.
        error = (margin + 2.0**-48 * np.abs(prices))[: height + width] + self.error
        least, most = prices[:height] - error[:height], prices[height:][:width] + error[height:]
        for rows in batches(height, max(1, width // 4)):
            cells = np.flatnonzero(self.cost[rows] - most <= -least[rows, None])
            found.append(cells + rows.start * width)
            waiting += len(cells)
            if waiting > height + width + BATCH or rows.stop >= height:
                tail, column = np.divmod(np.concatenate(found), width)
                found, waiting = [], 0
                yield tail, column + height


def estimated(pairs: AllPairs) -> Estimates | None:
    """``None`` if the coordinates are too long for floats."""
    distances, points = pairs.distances, measured_points(pairs.distances)
    longest = _LARGEST if points.dtype.kind == "f" else 2**53
    if max(-points.min(), points.max()) >= longest:
        return None
    if distances.metric in ("sqeuclidean", "euclidean", "cosine"):
        cost, error = _by_products(distances, points.astype(np.float64, copy=False))
    else:
        cost, error = np.asarray(distances, np.float64), integers.zeros(len(points))
    return Estimates(cost if pairs.sign > 0 else np.negative(cost, out=cost), error + 2.0**-1000)


def _by_products(distances: Distances, points: Array) -> tuple[Array, Array]:
    """Errors grow with the lengths, so those are taken from a place among most of the points."""
    height, sample = distances.shape[0], points[:: len(points) // _SAMPLE + 1]
    points -= np.sort(sample, axis=0)[len(sample) // 2]
    share = 0.5 if distances.metric == "cosine" else 1.0
    squares = np.einsum("ij,ij->i", points, points) * share
    points[:height] *= -2 * share
    cost = points[:height] @ points[height:].T
    for rows in batches(height, max(1, cost.shape[1] // 4)):
        block = cost[rows]
        block += squares[height:]
        block += squares[:height][rows, None]
        if distances.metric == "euclidean":
            np.sqrt(np.maximum(block, 0, out=block), out=block)
    # The product errs by 2 units of 2⁻⁵³ for each axis, and so does the sum that it stands for.
    error = (points.shape[1] + 8) * 2.0**-51 * squares + 2.0**-1000
    return cost, np.sqrt(error) if distances.metric == "euclidean" else error
