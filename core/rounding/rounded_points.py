"""Points in machine words."""

import math
from typing import NamedTuple

import numpy as np

from mincostflow.core.model.distances import (
    EARTH_RADIUS,
    Distances,
    has_whole_costs,
    measured_points,
)
from mincostflow.core.numbers.integers import Array

_BITS = 51

_SAMPLE = 256
_LEAST_BITS = 10
"""A rounding that leaves the usual cost fewer bits than this is too coarse."""
_LEAST_GAIN = 32
"""Points are drawn together only if that shortens their box so many times."""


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


def fixed(distances: Distances, largest: int, nearer: Array | None = None) -> Fixed:
    """No scaled cost exceeds ``largest``, which is a power of two that floats hold with ease.

    With the ``nearer`` points of ``drawn_together``, a true cost may be any amount higher.
    """
    points = measured_points(distances) if nearer is None else nearer
    metric, unit = distances.metric, 1.0
    if metric == "cosine":
        metric, unit = "sqeuclidean", 0.5
    if metric == "haversine":
        north, east = np.radians(points).T
        ring = np.cos(north)
        points = np.stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)], axis=1)
    is_whole, points = nearer is None and has_whole_costs(distances), points - points.min(axis=0)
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


def drawn_together(distances: Distances, rounded: Fixed, tail: Array, head: Array) -> Array | None:
    """The points with each wide gap along an axis narrowed, if the rounding was too coarse.

    ``tail`` and ``head`` are the nodes of a plan. No offset grows, and those of most of its pairs
    stay as they are.
    """
    stride = len(tail) // _SAMPLE + 1
    tail, head = tail[::stride], head[::stride]
    if not len(tail) or distances.metric == "haversine" or distances.x.dtype.kind != "f":
        return None
    usual = np.sort(distances.between(tail, head - distances.shape[0]))[len(tail) // 2]
    if float(usual) * rounded.scale > rounded.error << _LEAST_BITS:
        return None
    points = measured_points(distances)
    widest = 4 * np.sort(abs(points[tail] - points[head]).max(axis=1))[len(tail) * 9 // 10]
    if not widest:
        return None
    nearer = np.stack([_narrowed(axis, widest) for axis in points.T], axis=1)
    return nearer if _LEAST_GAIN * nearer.max() < np.ptp(points, axis=0).max() else None


def _narrowed(values: Array, widest: float) -> Array:
    """Each is counted from the start of its cluster, so that it loses no digits to far ones."""
    rising = np.sort(values)
    ends = np.flatnonzero(np.diff(rising) > 2 * widest)
    starts = rising[np.append(0, ends + 1)]
    moved = np.append(0, np.cumsum(rising[ends] - starts[:-1] + widest))
    cluster = np.searchsorted(starts, values, side="right") - 1
    return np.asarray(values - starts[cluster] + moved[cluster])
