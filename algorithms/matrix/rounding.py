"""The costs of a matrix as integers of a bounded size: exactly, or with a known error.

Floats are read as the bits of their IEEE 754 encoding, and scaled by a power of two with shifts, so
that every backend can do it in its integers. It takes two or three passes over the cells.

If the highest cost is *prohibitive*, a cycle never gains by using it once more. Any cost with that
property has the same optima, so a small one stands in for it.
"""

from typing import NamedTuple

from mincostflow.adt import TotalMap
from mincostflow.adt.keys import WORD, Lookup

_MOST_BITS = 50
"""A float's rounded cost has at most this many bits, so that a float holds a sum of a few."""

_SAMPLE = 16
"""So many cells are read to tell whether the highest cost may be prohibitive."""

_STRIDE = 1_000_000_007
"""A large prime, so that a sample follows no row or column."""


class Encoding(NamedTuple):
    """How a word spells a cost. A *key* is an integer that orders costs as their values do."""

    fraction: int
    """The bits of a float below its exponent, or 0 for an integer."""
    bias: int
    magnitude: int
    """A mask of all bits of a float but the sign."""
    most_shift: int
    """Scaled by more than two to this power, a subnormal's spelling could be off by half a unit."""

    def key(self, word: int) -> int:
        return -(word & self.magnitude) if (word < 0) & (self.fraction > 0) else word

    def infinity(self) -> int:
        """The key of infinity. Integers have none."""
        return self.magnitude >> self.fraction << self.fraction

    def size(self, key: int) -> int:
        """The least e such that the cost is below 2ᵉ in magnitude. All subnormals have one size."""
        if self.fraction == 0:
            return abs(key).bit_length()
        return max(abs(key) >> self.fraction, 1) - self.bias + 1


INTEGERS = Encoding(0, 0, WORD, 0)
FLOAT64 = Encoding(52, 1023, WORD, 1000)
FLOAT32 = Encoding(23, 127, 2**31 - 1, 148)


class Rounding(NamedTuple):
    """What became of the costs. If ``largest`` is 0, they could not be rounded."""

    largest: int
    """No rounded cost exceeds it in magnitude."""
    shift: int
    """The true costs were multiplied by two to this power."""
    precision: int
    """0 if nothing was lost. Else a rounded cost is off by at most 2 and 2⁻ᵖ of itself."""
    size: int
    """All true costs but a prohibitive one are below two to this power in magnitude."""
    forbids: bool
    """Whether the highest cost is infinite. Its stand-in is then ``largest``."""
    error: int = 0
    """How much further a rounded cost may be off, if what was rounded was itself an estimate."""

    def within(self, rows: int, spread: int) -> int:
        """The most that errors add up to on a nearly tight cycle, for potentials so far apart."""
        cells, reach = 2 * rows, self.largest
        if (2 * cells) >> self.precision == 0:
            reach = min(reach, 2 * (spread + (2 + self.error) * cells))
        return cells * (3 + self.error + (reach >> self.precision))


def rounded(
    words: Lookup,
    encoding: Encoding,
    height: int,
    width: int,
    has_hub: bool,
    largest: int,
    cost: TotalMap,
) -> tuple[TotalMap, Rounding]:
    """``rounded_cells`` for a dense matrix. The row of a hub gets zeros."""
    return rounded_cells(words, encoding, height * width, height, has_hub * width, largest, cost)


def rounded_cells(
    words: Lookup,
    encoding: Encoding,
    cells: int,
    rows: int,
    zeros: int,
    largest: int,
    cost: TotalMap,
) -> tuple[TotalMap, Rounding]:
    """Bind the first keys of ``cost`` to integers up to ``largest``, and then some to ``zeros``.

    No cycle passes more than so many ``rows``. It fails for NaN, for minus infinity, and for
    integers that are too long.
    """
    cycle, failure = 2 * rows, Rounding(0, 0, 0, 0, False, 0)
    least, highest = WORD, -WORD
    for cell in range(cells):
        key = encoding.key(words[cell])
        least, highest = min(least, key), max(highest, key)
    infinity, is_float = encoding.infinity(), encoding.fraction > 0
    if least <= -infinity or (is_float and (least >= infinity or highest > infinity)):
        return cost, failure
    forbids = is_float and highest == infinity
    most = _highest_ordinary(words, encoding, cells, cycle, least, highest, forbids)
    if most < highest:
        largest = largest // (cycle + 1) - 1
    size, reached, shift, precision = encoding.size(max(-least, most)), max(-least, most), 0, 0
    if is_float:
        bits = min(largest.bit_length() - 1, _MOST_BITS)
        reached, shift = 1 << bits, min(bits - size, encoding.most_shift)
    elif reached > largest:
        return cost, failure
    stand_in = (cycle + 1) * (reached + 1) if most < highest else 0
    if is_float:
        cost, are_whole = _scaled(words, encoding, cells, shift, most, stand_in, cost)
        is_exact = are_whole and shift >= 0 and size <= encoding.fraction
        precision = 0 if is_exact else encoding.fraction + 1
    else:
        for cell in range(cells):
            cost = cost.set(cell, stand_in if words[cell] > most else words[cell])
    for cell in range(cells, cells + zeros):
        cost = cost.set(cell, 0)
    return cost, Rounding(max(reached, stand_in, 2), shift, precision, size, forbids, 0)


def _highest_ordinary(
    words: Lookup,
    encoding: Encoding,
    cells: int,
    cycle: int,
    least: int,
    highest: int,
    forbids: bool,
) -> int:
    """The key of the second highest cost if the highest is prohibitive, and else of the highest."""
    # A cost is prohibitive if it is over twice as high as a whole cycle of the others.
    room, most = encoding.size(highest) - (2 * cycle).bit_length(), least
    for draw in range(_SAMPLE):
        key = encoding.key(words[draw * _STRIDE % cells])
        most = max(most, key if key < highest else least)
    if forbids or (highest > 0 and encoding.size(max(-least, most)) < room):
        for cell in range(cells):
            key = encoding.key(words[cell])
            most = max(most, key if key < highest else least)
        if forbids or encoding.size(max(-least, most)) < room:
            return most
    return highest


def _scaled(
    words: Lookup,
    encoding: Encoding,
    cells: int,
    shift: int,
    most: int,
    stand_in: int,
    cost: TotalMap,
) -> tuple[TotalMap, bool]:
    """Floats times two to the power ``shift``, rounded towards zero, and whether all were whole."""
    fraction, lost = encoding.fraction, 0
    point, hidden = encoding.bias + fraction, 1 << fraction
    for cell in range(cells):
        word = words[cell]
        magnitude = word & encoding.magnitude
        is_barred, exponent = (word > 0) & (magnitude > most), max(magnitude >> fraction, 1)
        digits = 0 if is_barred else magnitude - (exponent << fraction) + hidden
        lost |= digits & ((1 << min(max(point - exponent, 0), 62)) - 1)
        # With its leading digit at bit 61, every float is scaled by a shift to the right.
        down = min(max(point - exponent - shift + 61 - fraction, 0), 63)
        whole = digits << (61 - fraction) >> down
        cost = cost.set(cell, stand_in if is_barred else -whole if word < 0 else whole)
    return cost, lost == 0
