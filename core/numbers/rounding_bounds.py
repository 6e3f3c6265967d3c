"""How far a float may be from the number that was meant, to judge by its digits."""

from fractions import Fraction

import numpy as np

from mincostflow.core.numbers import integers
from mincostflow.core.numbers.batches import batches
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import spell

MILLIONTH = Fraction(1, 10**6)
"""About what a few steps in single precision lose. A cast to float64 leaves no sign of them."""

_FEW_DIGITS, _FEW_DECIMALS = 3, 4
_RESIDUE_BITS = 12
_DOUBLE = float(np.finfo(np.float64).eps)


def rounding_bounds(column: Column, unit: int, noise: Fraction = Fraction(0)) -> Array:
    """For each value, what rounding explains, over ``unit``, a multiple of its denominator.

    Few digits mean what they say. Any more may be off by half of the last, or by a millionth of
    the value. What a cancellation left behind, such as 0.1 + 0.2 - 0.3, may be wrong altogether
    if it is within ``noise``.

    >>> amounts = Column.of_floats(np.array([1000000.25, 0.00123457, 0.33333333]))
    >>> rounding_bounds(amounts, 10**9).tolist()
    [0, 5, 333]
    """
    if not column.epsilon:
        return integers.zeros(len(column))
    share = max(MILLIONTH, 8 * Fraction(column.epsilon)).as_integer_ratio()
    least = int(noise * unit)

    def bound_on(size: int) -> int:
        exponent = _last_place(size, unit, column.epsilon)
        if exponent is None:
            return 0
        if size <= least and _has_few_bits(size / unit):
            return size
        half: int = unit * 10 ** max(exponent, 0) // (2 * 10 ** max(-exponent, 0))
        return max(half, size * share[0] // share[1])

    sizes = list(map(abs, column.in_units(unit).tolist()))
    distinct = list(set(sizes))
    known = {size: bound_on(size) for batch in batches(len(distinct)) for size in distinct[batch]}
    return integers.from_python([known[size] for size in sizes])


def looks_rounded(column: Column) -> bool:
    """Whether any value is a float of more than a few digits."""
    if not column.epsilon or not len(column):
        return False
    short = column.short
    is_coarse = short is not None and short.denominator <= 10**_FEW_DECIMALS
    if short and is_coarse and not _fills_its_type(integers.magnitude(short.values), short.epsilon):
        return False
    # Spelling is slow, and the largest value nearly always settles it.
    largest = column[int(column.values.argmax())]
    if _last_place(abs(largest.numerator), largest.denominator, column.epsilon) is not None:
        return True
    values, unit = column.scaled.values, column.scaled.denominator
    sizes = set(values[np.append(True, values[1:] != values[:-1])].tolist())
    return any(_last_place(abs(size), unit, column.epsilon) is not None for size in sizes)


def summation_error(column: Column) -> Fraction:
    """Summing k floats in pairs errs by at most ε ⌈log₂ k⌉ times the sum of their magnitudes."""
    exact, (share, whole) = column.scaled, column.epsilon.as_integer_ratio()
    if exact.denominator == 1 and integers.magnitude(exact.values) * share < whole:
        return Fraction(0)
    levels = (int(np.count_nonzero(exact.values)) - 1).bit_length()
    total = integers.absolute_total(exact.values)
    return Fraction(share * levels * total, whole * exact.denominator)


def _last_place(size: int, unit: int, epsilon: float) -> int | None:
    """The power of ten of the last digit of ``size / unit``; ``None`` if it means what it says."""
    try:
        value = size / unit
    except OverflowError:
        return None
    digits, exponent = spell(value)
    if not digits or (size % unit == 0 and value * epsilon < 1):
        return None
    if digits * unit * 10 ** max(exponent, 0) != size * 10 ** max(-exponent, 0):
        # No float64: an exact sum of floats, or else a fraction or a long integer beside them.
        denominator = Fraction(size, unit).denominator
        places = denominator.bit_length()
        return -places if denominator > 1 and pow(10, places, denominator) == 0 else None
    while digits % 10 == 0:
        digits, exponent = digits // 10, exponent + 1
    is_long = digits >= 10**_FEW_DIGITS and -exponent > _FEW_DECIMALS
    return exponent if is_long or _fills_its_type(digits, epsilon) else None


def _fills_its_type(digits: int, epsilon: float) -> bool:
    return digits >= 1 / (8 * max(epsilon, _DOUBLE))


def _has_few_bits(value: float) -> bool:
    numerator, _ = value.as_integer_ratio()
    return numerator.bit_length() <= _RESIDUE_BITS
