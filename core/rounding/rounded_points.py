"""Points in machine words."""

import math
from typing import NamedTuple

import numpy as np

from mincostflow.core.model.distances import EARTH_RADIUS, Distances, measured_points
from mincostflow.core.numbers.integers import Array

_BITS = 51


class Fixed(NamedTuple):
    """Integer points. The length between two, times ``factor``, is ``scale`` times their cost."""

    points: Array
    """The rows and then the columns."""
    metric: str
    """Which length is taken between them."""
    factor: float
    radius: float
    """Of the sphere on which the points lie, or 0."""
    scale: float
    largest: int
    error: int
    """How far a scaled cost can be from the true one. With 0, the scale is 1."""


def fixed(distances: Distances, largest: int) -> Fixed:
    """No scaled cost exceeds ``largest``, which is a power of two that floats hold with ease."""
    points, metric, unit = measured_points(distances), distances.metric, 1.0
    if metric == "cosine":
        metric, unit = "sqeuclidean", 0.5
    if metric == "haversine":
        north, east = np.radians(points).T
        ring = np.cos(north)
        points = np.stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)], axis=1)
    is_whole, points = points.dtype.kind != "f", points - points.min(axis=0)
    power = 1 + (metric == "sqeuclidean")
    joined = max if metric == "chebyshev" else sum
    longest = joined(side**power for side in points.max(axis=0).tolist()) if is_whole else math.inf
    if longest <= largest:
        points = points.astype(np.int64)
        return Fixed(points, metric, 1.0, 0.0, 1.0, max(int(longest), 2), 0)
    # On the sphere, the unit is not to depend on how close the points are.
    shift = _BITS - math.frexp(2 if metric == "haversine" else points.max())[1]
    floats = np.ldexp(points.astype(np.float64), shift)
    sides, radius = floats.max(axis=0), 0.0
    longest = joined(sides) if metric in ("cityblock", "chebyshev") else math.hypot(*sides) ** power
    twos, doubt = shift * power, (len(sides) + 8) * 2.0**-50 * largest
    if metric == "haversine":
        radius, unit = 2.0**shift, EARTH_RADIUS
        is_far = longest > 1.9 * radius
        longest = max(longest, 2.0**16) * math.pi / 2
        # Between opposite places, half of the digits are lost.
        doubt = (2.0**-21 if is_far else 2.0**-45) * radius / longest * largest
    factor = 2.0 ** (largest.bit_length() - 1 - math.frexp(longest)[1])
    if twos + math.log2(factor) > 900:
        # Squares that are so small underflow, so rounded costs tell nothing.
        factor, twos, doubt = 0.0, 0, largest
    scale = math.ldexp(factor, twos) / unit or 1.0
    doubt += scale * (2.0**-500 if metric == "euclidean" else 2.0**-1000)
    points = np.rint(floats).astype(np.int64)
    error = math.ceil(min(doubt, largest)) + 3
    return Fixed(points, metric, factor, radius, scale, largest, error)
