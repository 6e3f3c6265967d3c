"""Floats as their shortest decimal spellings, and exact numbers as text."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from mincostflow.core.numbers.integers import Array

Exact = int | Fraction

# Decimals of this many digits survive a round trip through the type, and a power of ten up to the
# second number is exact in it.
_SAFE = {np.dtype(np.float64): (15, 22), np.dtype(np.float32): (6, 10)}
_SAMPLE = 64


def spell(value: Any) -> tuple[int, int]:
    """The digits and the power of ten of a finite float's shortest spelling in its own type."""
    text = float.__repr__(value) if isinstance(value, float) else np.format_float_scientific(value)
    mantissa, _, exponent = text.partition("e")
    whole, _, decimals = mantissa.partition(".")
    decimals = decimals.rstrip("0")
    return int(whole + decimals), int(exponent or 0) - len(decimals)


def spell_short(values: Array) -> tuple[Array, int] | None:
    """Numerators over a power of ten in a few passes, or ``None`` unless all spellings are short.

    Two short decimals never round to the same float, so one that rounds to it is its spelling.
    """
    if values.dtype not in _SAFE or not len(values):
        return None
    digits, most_decimals = _SAFE[values.dtype]
    first, exponent = spell(values[0])
    decimals = max(0, -exponent)
    if decimals and abs(first) >= 10**digits:
        return None
    samples = [values[:: len(values) // _SAMPLE]] if len(values) > _SAMPLE**2 else []
    for candidates in (*samples, values):
        largest = max(-candidates.item(candidates.argmin()), candidates.item(candidates.argmax()))
        while True:
            limit = 10.0**digits if decimals else 2.0 ** (np.finfo(values.dtype).nmant + 1)
            if decimals > most_decimals or largest * 10.0**decimals >= limit:
                return None
            numerators = np.rint(np.multiply(candidates, 10.0**decimals, dtype=np.float64))
            missed = (numerators / 10.0**decimals).astype(values.dtype, copy=False) != candidates
            if not missed[place := missed.argmax()]:
                break
            decimals = max(decimals + 1, -spell(candidates[place])[1])
    return numerators.astype(np.int64), 10**decimals


def ratio(numerator: int, denominator: int) -> Exact:
    """An ``int`` if the quotient is whole, and else a ``Fraction``."""
    whole, rest = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if rest else whole


def as_text(value: Exact) -> str:
    """All the digits of ``value``, or ``p/q`` if it has no finite decimal spelling.

    >>> as_text(Fraction(-3, 8)), as_text(Fraction(1, 3)), as_text(12)
    ('-0.375', '1/3', '12')
    """
    # Decimal prints integers of any length, where str refuses those of over 4,300 digits.
    numerator, denominator = value.numerator, value.denominator
    twos = (denominator & -denominator).bit_length() - 1
    rest, fives = denominator >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    if rest != 1:
        return f"{Decimal(numerator)}/{Decimal(denominator)}"
    decimals = max(twos, fives)
    sign, digits, _ = Decimal(numerator * 10**decimals // denominator).as_tuple()
    return format(Decimal((sign, digits, -decimals)), "f")
