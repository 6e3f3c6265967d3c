"""Columns of exact numbers as text, with no Python per value where they fit machine words."""

from collections.abc import Iterator

import numpy as np

from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import as_text

ROWS = 1 << 14
"""Rows at a time, which bounds the memory that printing takes."""

_MOST_DECIMALS = 18


def lines(*parts: bytes | Column) -> Iterator[bytes]:
    """For each row of the columns, the parts end to end. It comes in pieces of many rows.

    >>> b"".join(lines(b"f ", Column(np.array([-5, 120]), 100), b";"))
    b'f -0.05;f 1.2;'
    """
    count = next(len(part) for part in parts if isinstance(part, Column))
    for start in range(0, count, ROWS):
        rows = min(ROWS, count - start)
        padded = np.hstack(
            [
                _characters(part.take(slice(start, start + rows)))
                if isinstance(part, Column)
                else np.broadcast_to(np.frombuffer(part, np.uint8), (rows, len(part)))
                for part in parts
            ]
        )
        yield padded.tobytes().translate(None, b"\0")


def texts(column: Column) -> list[str]:
    """All the digits of each value, or ``p/q`` for one that has no finite decimal spelling."""
    return b"".join(lines(column, b" ")).decode().split()


def first_fraction(column: Column) -> int | None:
    """The index of the first value that has no finite decimal spelling."""
    rest = column.denominator
    for prime in (2, 5):
        while rest % prime == 0:
            rest //= prime
    if rest == 1:
        return None
    endless = integers.holding(column.values, max(rest, integers.magnitude(column.values))) % rest
    return int(np.argmax(endless != 0)) if endless.any() else None


def _characters(column: Column) -> Array:
    """A row of bytes for each value, in which zero bytes are padding."""
    column = column.scaled
    for decimals in range(_MOST_DECIMALS + 1):
        factor, rest = divmod(10**decimals, column.denominator)
        if rest == 0 and integers.magnitude(column.values) * factor <= integers.WORD:
            return _digits(column.values.astype(np.int64) * factor, decimals)
    spelt = np.array([as_text(value) for value in column.to_exact()], np.bytes_)
    return spelt.view(np.uint8).reshape(len(column), -1)


def _digits(values: Array, decimals: int) -> Array:
    rest = np.abs(values)
    width = max(len(str(rest.max())), decimals + 1)
    backwards, begun = [], np.zeros(len(values), bool)
    for place in range(width):
        higher = rest // 10
        digit = (rest - higher * 10).astype(np.uint8)
        if place < decimals:
            begun |= digit != 0
            backwards.append((digit + ord("0")) * begun)
        elif place == decimals:
            backwards += [begun * np.uint8(ord(".")), digit + ord("0")]
        else:
            backwards.append((digit + ord("0")) * (rest != 0))
        rest = higher
    backwards.append((values < 0) * np.uint8(ord("-")))
    return np.stack(backwards[::-1], axis=1)
