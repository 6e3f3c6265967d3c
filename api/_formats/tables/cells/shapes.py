"""Plain numbers by their shape, so that a million different ones are read by a few examples.

``12.50`` and ``73.25`` differ only in their digits. Whatever holds of one holds of the other: which
decimal mark it shows, whether it is in doubt, and where its point stands.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mincostflow.core.numbers.integers import Array

# A shape has three bits for each character. A zero in front matters, since 0.250 is never 250.
_END, _DIGIT, _FIRST_ZERO, _POINT, _COMMA, _MINUS, _OTHER = range(7)
_CLASSES = np.full(256, _OTHER, np.int64)
_CLASSES[list(b"\0.,-0123456789")] = [_END, _POINT, _COMMA, _MINUS, *[_DIGIT] * 10]
_LONGEST = 21
_ROOM_FOR_A_DIGIT = 10**17
_BATCH = 1 << 14


class Shapes(NamedTuple):
    """The shapes of some cells. One that is no plain number has a shape of its own."""

    examples: list[Any]
    """The first cell of each shape, in their order."""
    is_plain: list[bool]
    shape: Array
    """For each cell, the position of its example."""
    digits: Array
    """For each cell, the integer that its digits spell, or 1 if it is no plain number."""


def shapes_of(cells: Sequence[Any]) -> Shapes:
    """The cells must differ.

    >>> found = shapes_of(["1.50", "free", "7.25", "0.25"])
    >>> found.examples, found.shape.tolist(), found.digits.tolist()
    (['1.50', 'free', '0.25'], [0, 1, 0, 2], [150, 1, 725, 25])
    """
    keys, digits = np.zeros((2, len(cells)), np.int64)
    for at in range(0, len(cells), _BATCH):
        keys[at : at + _BATCH], digits[at : at + _BATCH] = _scanned(cells[at : at + _BATCH])
    plain, places = keys > 0, np.arange(len(cells))
    kinds = np.unique(keys)
    kind = np.searchsorted(kinds, keys)
    first = np.full(len(kinds), len(cells))
    np.minimum.at(first, kind, places)
    example = np.where(plain, first[kind], places)
    is_example = example == places
    return Shapes(
        [cells[at] for at in np.flatnonzero(is_example).tolist()],
        plain[is_example].tolist(),
        (np.cumsum(is_example) - 1)[example],
        np.where(plain, digits, 1),
    )


def _scanned(cells: Sequence[Any]) -> tuple[Array, Array]:
    """Each cell's shape, which is 0 unless it is a plain number, and its digits."""
    data = np.frombuffer(_ended(cells).encode("ascii", "replace"), np.uint8)
    ends = np.flatnonzero(data == 0)
    lengths = np.diff(ends, prepend=-1) - 1
    starts, plain = ends - lengths, lengths <= _LONGEST
    keys, digits = np.zeros((2, len(cells)), np.int64)
    for offset in range(lengths.max(initial=0, where=plain)):
        characters = data.take(np.minimum(starts + offset, ends))
        classes = _CLASSES.take(characters)
        is_digit = classes == _DIGIT
        plain &= (classes != _OTHER) & ~(is_digit & (digits >= _ROOM_FOR_A_DIGIT))
        digits = np.where(is_digit & plain, 10 * digits + (characters - ord("0")), digits)
        keys |= (classes + (is_digit & (digits == 0))) << 3 * offset
    return np.where(plain, keys, 0), digits


def _ended(cells: Sequence[Any]) -> str:
    """The texts with a zero byte after each."""
    if set(map(type, cells)) == {str} and (text := "\0".join(cells)).count("\0") < len(cells):
        return text + "\0"
    return "".join(f"{c}\0" if isinstance(c, str) and "\0" not in c else "?\0" for c in cells)
