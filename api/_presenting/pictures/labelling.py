"""Labels beside their points, placed greedily so that none overlaps another or a dot."""

import numpy as np

from mincostflow.core.numbers.integers import Array

_SIDES = np.array([(0, 1), (1, 0), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
"""Where a label may stand, in the order of preference."""


def free_spots(
    anchors: Array, radii: Array, sizes: Array, dots: int, page: Array
) -> dict[int, Array]:
    """The centre of each label for which there is room, by its index. Earlier ones have priority.

    Args:
        anchors, radii: The point of each label, and how far the label must stay from it.
        sizes: The width and the height of each label.
        dots: So many of the first anchors are dots. A label may cover one of those only if its own
            dot is at least twice as wide. The other labels stand right on their anchors.
        page: The width and the height within which all must stay.
    """
    spots: dict[int, Array] = {}
    centres, halves = np.zeros((0, 2)), np.zeros((0, 2))
    for label, (anchor, radius, half) in enumerate(zip(anchors, radii, sizes / 2, strict=True)):
        gap = radius * np.where(abs(_SIDES).sum(axis=1, keepdims=True) == 2, 0.72, 1.0) + 0.005
        tried = anchor + _SIDES * (half + gap) if label < dots else anchor[None]
        is_free = ((tried >= half) & (tried <= page - half)).all(axis=1)
        is_free &= ~_overlaps(tried, half, centres, halves).any(axis=1)
        covers = _overlaps(tried, half, anchors[:dots], 0.7 * radii[:dots, None])
        is_free &= ~covers[:, 2 * radii[:dots] > radius].any(axis=1)
        if is_free.any():
            spots[label] = tried[is_free][covers[is_free].sum(axis=1).argmin()]
            centres, halves = np.vstack([centres, spots[label]]), np.vstack([halves, half])
    return spots


def _overlaps(tried: Array, half: Array, centres: Array, halves: Array) -> Array:
    """For each spot tried and each other rectangle, whether the two would meet."""
    return np.asarray((abs(tried[:, None] - centres) < half + halves).all(axis=2))
