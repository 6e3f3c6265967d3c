"""The shortest spellings of many floats at once, however long they are.

A float is m steps of its own precision. In units of a power of ten for which a step is from 1 to
10, the numbers that round to it include at most one multiple of ten. That is its spelling, and
failing that the nearest whole number is. Close calls are left to ``spell``.
"""

import math
import operator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from mincostflow.core.numbers import integers
from mincostflow.core.numbers.batches import batches
from mincostflow.core.numbers.integers import WORD, Array, from_python
from mincostflow.core.numbers.spelling import Exact, ratio, spell

_POINT = 56
"""Products keep this many bits after the point. Floats supply those before it that overflow."""

_CLOSE = 1e-9

_FEW = 100
"""Fewer values are spelt one by one."""


class Digits(NamedTuple):
    """Each value is its ``digits`` times ten to its ``exponent``."""

    digits: Array
    exponent: Array

    @property
    def denominator(self) -> int:
        return int(10 ** -int(self.exponent.min(initial=0)))

    def numerators(self) -> Array:
        """As Python integers, over ``denominator``."""
        powers, places = self._powers()
        return np.asarray(self.digits.astype(object) * powers[places])

    def total(self) -> Exact:
        powers, places = self._powers()
        high, low = np.zeros((2, len(powers)), np.int64)
        np.add.at(high, places, self.digits >> 31)
        np.add.at(low, places, self.digits & (2**31 - 1))
        return ratio(int(np.dot((high.astype(object) << 31) + low, powers)), self.denominator)

    def dot(self, weights: Array) -> Exact:
        """The total with each value multiplied by a machine word."""
        powers, places = self._powers()
        order = np.argsort(places.astype(np.int16), kind="stable")
        ends = np.cumsum(np.bincount(places))[:-1]
        groups = (np.split(values[order], ends) for values in (self.digits, weights))
        return ratio(sum(map(operator.mul, map(integers.dot, *groups), powers)), self.denominator)

    def _powers(self) -> tuple[Array, Array]:
        places = self.exponent - self.exponent.min(initial=0)
        return np.array([10**place for place in range(places.max(initial=0) + 1)], object), places


def digits_of(values: Array) -> Digits:
    """The spellings of finite floats of up to 64 bits. They may end in zeros."""
    digits, exponent, _, odd = _nearly_all(values)
    if len(odd):
        distinct, places = np.unique(np.abs(values[odd]), return_inverse=True)
        digits[odd], exponent[odd] = np.array([spell(value) for value in distinct])[places].T
    return Digits(np.where(values < 0, -digits, digits), exponent)


def excess_of(values: Array) -> Array:
    """By how much each spelling exceeds its float, to within 2⁻⁴⁶ of a step, or 1e-300."""
    _, exponent, above, odd = _nearly_all(values)
    least = int(exponent.min(initial=0))
    excess = above * (10.0 ** np.arange(least, exponent.max(initial=0) + 1))[exponent - least]
    if len(odd):
        distinct, places = np.unique(np.abs(values[odd]), return_inverse=True)
        spelt = (digits * Fraction(10) ** power for digits, power in map(spell, distinct))
        exact = map(operator.sub, spelt, map(Fraction, distinct.tolist()))
        excess[odd] = np.array(list(map(float, exact)))[places]
    return np.asarray(np.where(values < 0, -excess, excess))


def _nearly_all(values: Array) -> tuple[Array, Array, Array, Array]:
    """Of the magnitudes: digits, exponents, the excess in last digits, and the unsure places."""
    info, size = np.finfo(values.dtype), np.abs(values).astype(np.float64, copy=False)
    share, twos = np.frexp(size)
    steps = share * 2.0 ** (info.nmant + 1)
    least, most = int(twos.min(initial=0)), int(twos.max(initial=0))
    table = zip(*(_step(two - info.nmant - 1) for two in range(least, most + 1)), strict=True)
    places = (twos - least).astype(np.intp)
    exponent, tenth, high, low = (np.array(column)[places] for column in table)

    product = steps.astype(np.int64) * high + (steps * low).astype(np.int64)
    tens = (steps * tenth).astype(np.int64)
    tens += ((product >> _POINT) - tens).astype(np.int8)
    rest = (product & (2**_POINT - 1)) * (10 / 2**_POINT)
    nearest, beyond = np.rint(rest), np.minimum(rest, 10 - rest) - 5 * tenth
    last = np.where(beyond < 0, 10 * (rest > 5), nearest.astype(np.int64))

    is_close = (np.abs(beyond) < _CLOSE) | (np.abs(rest - nearest) > 0.5 - _CLOSE)
    # Below a power of two the steps are finer, and subnormal ones are coarser than they look.
    odd = np.flatnonzero((is_close | (share == 0.5) | (size < info.smallest_normal)) & (size > 0))
    return 10 * tens + last, exponent, last - rest, odd


def spell_all(values: Array) -> tuple[Array, int]:
    """Numerators over the least power of ten. Values that repeat share their Python integer."""
    if len(values) < _FEW or values.itemsize not in (4, 8):
        floats = values.tolist() if values.dtype == np.float64 else list(values)
        spelt = {value: spell(value) for value in set(floats)}
        decimals = max([0, *(-exponent for _, exponent in spelt.values())])
        whole = {value: n * 10 ** (power + decimals) for value, (n, power) in spelt.items()}
        return from_python([whole[value] for value in floats]), 10**decimals
    distinct = integers.distinct(values)
    if 4 * len(distinct) < len(values):
        numerators, denominator = spell_all(distinct)
        return numerators[np.searchsorted(distinct, values)], denominator
    parts = [_shortened(*digits_of(values[batch])) for batch in batches(len(values))]
    digits, exponent = map(np.concatenate, zip(*parts, strict=True))
    decimals = max(0, -int(exponent.min()))
    places = np.where(digits, exponent + decimals, 0)
    powers = from_python([10**place for place in range(places.max() + 1)])
    if powers.dtype != object and (np.abs(digits) > WORD // powers[places]).any():
        powers = powers.astype(object)
    products = [digits[batch] * powers[places[batch]] for batch in batches(len(values))]
    return np.concatenate(products), 10**decimals


def _shortened(digits: Array, exponent: Array) -> Digits:
    for zeros in (16, 8, 4, 2, 1):
        shorter = digits // 10**zeros
        at = np.flatnonzero(shorter * 10**zeros == digits)
        digits[at], exponent[at] = shorter[at], exponent[at] + zeros
    return Digits(digits, np.where(digits, exponent, 0))


@cache
def _step(twos: int) -> tuple[int, float, int, float]:
    """The power of ten for a step of ``2 ** twos``, and a tenth of the step in those units.

    That comes as a float, and then shifted by ``_POINT`` as a whole part and a rest.
    """
    exponent = math.floor(twos * math.log10(2))
    tenth = Fraction(2) ** twos / Fraction(10) ** (exponent + 1)
    high, low = divmod(tenth * 2**_POINT, 1)
    return exponent, float(tenth), high, float(low)
