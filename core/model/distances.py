"""A matrix of costs that is computed from two arrays of points, and never held."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import foreign, intake, limits
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.batches import batches
from mincostflow.core.numbers.column import Kind
from mincostflow.core.numbers.integers import Array

METRICS = ("sqeuclidean", "euclidean", "cityblock", "haversine", "chebyshev", "cosine")
_WHOLE = ("sqeuclidean", "cityblock", "chebyshev")
_FEW_AXES = 8

EARTH_RADIUS = 6371.0088
"""The mean radius, in kilometres."""


class Distances:
    """The costs between two sets of points, to give in place of a matrix.

    Terms are added axis by axis in float64. Between integer points, ``sqeuclidean``, ``cityblock``
    and ``chebyshev`` are exact integers.

    Args:
        x: An array or a frame with the coordinates of a point in each row. For points on a line it
            may be flat. These points are the rows of the matrix.
        y: The same for the columns.
        metric: ``"sqeuclidean"``, ``"euclidean"``, ``"cityblock"``, ``"chebyshev"``, ``"cosine"``
            or ``"haversine"``. ``cosine`` is 1 less the cosine of the angle between two points,
            worked out as half the squared distance between their unit vectors. ``haversine`` takes
            latitude and longitude in degrees, and gives kilometres.

    Raises:
        InputError: The metric is unknown, the numbers of axes differ, or a coordinate is wrong.

    Examples:
        >>> import numpy as np
        >>> np.asarray(mcf.Distances([[0, 0], [1, 1]], [[3, 4]])).tolist()
        [[25], [13]]
    """

    def __init__(self, x: Any, y: Any, metric: str = "sqeuclidean") -> None:
        if not isinstance(metric, str) or metric not in METRICS:
            raise InputError(f"unknown metric {brief(metric)}: choose from {', '.join(METRICS)}")
        given = _points(x, "x"), _points(y, "y")
        # An empty list does not tell how many axes its points would have.
        axes = max(given, key=len).shape[1]
        own = [side if len(side) else side.reshape(0, axes) for side in given]
        if own[0].shape[1] != own[1].shape[1]:
            counts = f"{own[0].shape[1]} coordinates, but those of y have {own[1].shape[1]}"
            raise InputError(f"the points of x have {counts}")
        is_whole = metric in _WHOLE and "f" not in {p.dtype.kind for p in own}
        self._x: Array = own[0] if is_whole else _floats(own[0], "x")
        self._y: Array = own[1] if is_whole else _floats(own[1], "y")
        self._metric = metric
        self._grid: tuple[int, ...] | None = None
        limits.require("nodes", sum(self.shape), "the points")
        if metric == "haversine":
            _require_places(self._x, "x")
            _require_places(self._y, "y")
        elif metric == "cosine":
            _require_directions(self._x, "x")
            _require_directions(self._y, "y")
        elif not is_whole and not math.isfinite(self._longest()):
            raise InputError("the points are so far apart that a distance is beyond float64")
        elif is_whole and (self._longest() > integers.WORD or own[0].dtype != own[1].dtype):
            self._x, self._y = self._x.astype(object), self._y.astype(object)

    @classmethod
    def on_grid(cls, shape: Any, metric: str = "sqeuclidean") -> Distances:
        """Make the costs between the cells of an image or a volume.

        Args:
            shape: The number of cells along each axis.
            metric: As for the class. Neighbouring cells are 1 apart.

        Returns:
            The distances, with the cells row by row. The amounts of a transport may have the
                image's shape.

        Raises:
            InputError: The shape is not of whole numbers above 0.

        Examples:
            >>> cells = mcf.Distances.on_grid((2, 2))
            >>> mcf.transport([[1, 0], [0, 0]], [[0, 0], [0, 1]], cells).cost
            2
        """
        sides = tuple(shape) if np.iterable(shape) else (shape,)
        if not sides or not all(isinstance(side, int | np.integer) and side > 0 for side in sides):
            raise InputError(f"a grid's shape is whole numbers above 0, not {brief(shape)}")
        limits.require("nodes", 2 * math.prod(map(int, sides)), "the grid")
        cells = np.indices(sides).reshape(len(sides), -1).T
        made = cls(cells, cells, metric)
        made._grid = tuple(map(int, sides))
        return made

    @property
    def x(self) -> Array:
        """The points of the rows."""
        return _read_only(self._x)

    @property
    def y(self) -> Array:
        """The points of the columns."""
        return _read_only(self._y)

    @property
    def metric(self) -> str:
        """The name of the metric."""
        return self._metric

    @property
    def shape(self) -> tuple[int, int]:
        """That of the matrix: the numbers of points in ``x`` and in ``y``."""
        return len(self._x), len(self._y)

    def between(self, rows: Any, columns: Any) -> Array:
        """Work out the costs of some pairs, just as a solve does.

        Args:
            rows: Positions in ``x``.
            columns: Positions in ``y``, which broadcast with those.

        Returns:
            An array with the cost of each pair.

        Raises:
            IndexError: A position is no integer, or is out of range.
        """
        are_lists = all(
            np.ndim(it) == 1 and np.asarray(it).dtype.kind == "i" for it in (rows, columns)
        )
        if self._x.shape[1] > _FEW_AXES and are_lists:
            return self._pair_by_pair(*np.broadcast_arrays(rows, columns))
        x, y = self._measured[0][rows], self._measured[1][columns]
        if self._metric == "haversine":
            return _haversine(np.radians(x), np.radians(y))
        return np.asarray(self._length(x[..., at] - y[..., at] for at in range(x.shape[-1])))

    def _pair_by_pair(self, rows: Array, columns: Array) -> Array:
        """It reads memory in order. A running sum adds the terms in the order of the axes too."""
        (x, y), parts = self._measured, []
        for batch in batches(len(rows), x.shape[1]):
            steps = x[rows[batch]] - y[columns[batch]]
            terms = abs(steps) if self._metric in ("cityblock", "chebyshev") else steps * steps
            joined = np.maximum if self._metric == "chebyshev" else np.add
            parts.append(joined.accumulate(terms, axis=1, out=terms)[:, -1].copy())
        return np.asarray(self._finished(np.concatenate(parts)))

    @cached_property
    def _measured(self) -> tuple[Array, Array]:
        if self._metric == "cosine":
            return _unit_vectors(self._x), _unit_vectors(self._y)
        return self._x, self._y

    @cached_property
    def _has_whole_costs(self) -> bool:
        if self._x.dtype.kind != "f":
            return True
        is_plain = self._metric == "euclidean" and self._x.shape[1] == 1
        sides = self._x[:1], self._x, self._y
        are_whole = all((side == np.rint(side)).all() for side in sides)
        return (is_plain or self._metric in _WHOLE) and are_whole and self._longest() < 2**52

    def _length(self, steps: Any) -> Any:
        total: Any = 0
        if self._metric == "chebyshev":
            for step in map(abs, steps):
                total = (
                    np.maximum(total, step) if isinstance(step, np.ndarray) else max(total, step)
                )
            return total
        for step in steps:
            total = total + (abs(step) if self._metric == "cityblock" else step * step)
        return self._finished(total)

    def _finished(self, total: Any) -> Any:
        if self._metric == "cosine":
            return total / 2
        return np.sqrt(total) if self._metric == "euclidean" else total

    def _longest(self) -> Any:
        """No cost is higher: it is the one across the box round all points."""
        both = np.concatenate([self._x, self._y])
        both = both if len(both) else np.zeros((1, 1))
        ends = zip(both.min(axis=0).tolist(), both.max(axis=0).tolist(), strict=True)
        return self._length(most - least for least, most in ends)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        height, width = self.shape
        limits.require("cells", height * width, f"the matrix of {self!r}")
        matrix, rows = np.empty(self.shape, self._x.dtype), np.arange(height)[:, None]
        for batch in batches(height, items=max(1, width)):
            matrix[batch] = self.between(rows[batch], slice(None))
        return np.asarray(matrix, dtype)

    def __repr__(self) -> str:
        return f"<Distances: {len(self._x)} × {len(self._y)} points, {self._metric}>"


def grid_of(distances: Distances) -> tuple[int, ...] | None:
    return distances._grid


def has_whole_costs(distances: Distances) -> bool:
    """Whether they are exact integers. Floats are if their coordinates are whole and not long."""
    return distances._has_whole_costs


def measured_points(distances: Distances) -> Array:
    """Those of x and then those of y, between which lengths are taken: unit vectors for angles."""
    return np.concatenate(distances._measured)


def _unit_vectors(points: Array) -> Array:
    """Scaling by a power of two first keeps the squares within float64, and changes no digit."""
    _, exponents = np.frexp(abs(points).max(axis=1, keepdims=True))
    points = np.ldexp(points, -exponents)
    return np.asarray(points / np.sqrt(np.cumsum(points * points, axis=1)[:, -1:]))


def _require_directions(points: Array, name: str) -> None:
    for row in np.flatnonzero(~points.any(axis=1))[:1].tolist():
        raise InputError(f"{name}[{row}] is all zeros, and so makes no angle for the cosine")


def _points(values: Any, name: str) -> Array:
    """A copy with a row for each point: of signed integers, or of float64."""
    if foreign.is_masked(values):
        raise InputError(f"{name} has a masked value")
    values = foreign.collected(values)
    axes = foreign.columns(values) or ([values] if foreign.is_series(values) else None)
    if axes is None:
        points = foreign.array(values, name)
        if points.ndim not in (1, 2) or not all(points.shape[1:]):
            shape = f"and has the shape {points.shape}"
            raise InputError(f"{name} must have a row for each point, {shape}")
        points = points[:, None] if points.ndim == 1 else points
        if points.dtype.kind in "biu":
            return integers.holding(points, integers.magnitude(points.ravel())).copy()
        if points.dtype.kind == "f" and np.isfinite(points).all():
            return points.astype(np.float64)
        axes = list(points.T)
    columns = [
        intake.column(axis, name, lambda row, at=at: f"{name}[{row}, {at}]")  # type: ignore[misc]
        for at, axis in enumerate(axes)
    ]
    if all(column.kind == Kind.INTEGER for column in columns):
        whole = np.stack([column.values for column in columns], axis=1)
        return integers.holding(whole, integers.magnitude(whole.ravel()))
    return np.stack([column.approximately()[0] for column in columns], axis=1)


def _floats(points: Array, name: str) -> Array:
    with suppress(OverflowError):
        if np.isfinite(floats := points.astype(np.float64, copy=False)).all():
            return floats
    raise InputError(f"{name} has a coordinate beyond float64")


def _read_only(points: Array) -> Array:
    view = points.view()
    view.flags.writeable = False
    return view


def _require_places(points: Array, name: str) -> None:
    if points.shape[1] != 2:
        count = f"the points of {name} have {points.shape[1]} coordinates"
        raise InputError(f"haversine takes latitude and longitude, but {count}")
    for row, axis in np.argwhere(np.abs(points) > [90, 360])[:1].tolist():
        what = ("latitude, which comes first", "longitude")[axis]
        raise InputError(f"{name}[{row}, {axis}] is {points[row, axis]}, which is no {what}")


def _haversine(x: Array, y: Array) -> Array:
    north, east = (np.sin((x[..., axis] - y[..., axis]) / 2) for axis in (0, 1))
    narrowing = np.cos(x[..., 0].copy()) * np.cos(y[..., 0].copy())
    half_chord = np.sqrt(np.minimum(north * north + narrowing * (east * east), 1))
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(half_chord))
