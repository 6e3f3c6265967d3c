"""Floats that span many digits or many orders of magnitude, as people's data does."""

from collections.abc import Callable

import numpy as np

from benchmarks.families import Floats

Dice = np.random.Generator
Masses = tuple[Floats, Floats, Floats]
"""What each row has, what each column needs, and the costs."""


def _distances(dice: Dice, rows: int, columns: int) -> Floats:
    """Squared, between points in the unit square."""
    return ((dice.random((rows, 1, 2)) - dice.random((columns, 2))) ** 2).sum(axis=-1)


def _normalised(have: Floats, need: Floats, cost: Floats) -> Masses:
    return have / have.sum(), need / need.sum(), cost


def histograms(dice: Dice, size: int) -> Masses:
    return _normalised(dice.random(size), dice.random(size), _distances(dice, size, size))


def uniform(dice: Dice, rows: int, columns: int) -> Masses:
    return _normalised(np.ones(rows), np.ones(columns), _distances(dice, rows, columns))


def images(dice: Dice, size: int) -> Masses:
    """Two pictures of a few blobs on an empty ground."""
    side = round(size**0.5)
    pixels = np.indices((side, side)).reshape(2, -1).T / (side - 1)
    blobs = np.exp(-60 * ((pixels - dice.random((2, 6, 1, 2))) ** 2).sum(axis=-1)).sum(axis=1)
    have, need = np.where(blobs > 0.2, blobs, 0)
    return _normalised(have, need, ((pixels[:, None] - pixels) ** 2).sum(axis=-1))


def softmax(dice: Dice, size: int) -> Masses:
    have, need = np.exp(dice.normal(0, 10, (2, size)))
    return _normalised(have, need, _distances(dice, size, size))


def gaussians(dice: Dice, size: int) -> Masses:
    """On a line, with tails down to about 1e-130."""
    line = np.linspace(0, 1, size)
    have, need = np.exp(-(((line - dice.normal([[0.2], [0.6]], 0.01)) / [[0.046], [0.1]]) ** 2))
    return _normalised(have, need, (line[:, None] - line) ** 2)


MASSES: dict[str, Callable[[Dice, int], Masses]] = {
    "histograms": histograms,
    "uniform, 3 to 10": lambda dice, size: uniform(dice, 3 * size // 10, size),
    "uniform, 6 to 9": lambda dice, size: uniform(dice, 6 * size // 10, 9 * size // 10),
    "images with empty pixels": images,
    "softmax": softmax,
    "Gaussians": gaussians,
}


def _forbidden(dice: Dice, size: int, allowed: int) -> Floats:
    """About ``allowed`` pairs in each row have an ordinary cost."""
    distances = _distances(dice, size, size)
    return np.where(distances < allowed / size / np.pi, distances, 1e300)


COSTS: dict[str, Callable[[Dice, int], Floats]] = {
    "-exp(-d²), to 1e-300": lambda dice, size: -np.exp(-350 * _distances(dice, size, size)),
    "-exp(-d²), mostly 0": lambda dice, size: -np.exp(-8 * size * _distances(dice, size, size)),
    "1e300, avoidable": lambda dice, size: _forbidden(dice, size, 30),
    "1e300, unavoidable": lambda dice, size: _forbidden(dice, size, 4),
}
