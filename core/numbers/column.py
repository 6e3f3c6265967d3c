"""A column of exact numbers that is not a million Python objects."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import numpy as np

from mincostflow.core.numbers import integers
from mincostflow.core.numbers.batches import batches
from mincostflow.core.numbers.digits import digits_of, spell_all
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact, ratio, spell, spell_short

Number = int | float | Fraction

_EXACT_IN_FLOAT = 2**53
_FEW = 512


class Kind(IntEnum):
    """The type in which results are shown. Of two kinds, the later one wins."""

    INTEGER = 0
    FRACTION = 1
    FLOAT = 2


def shown(value: Exact, kind: Kind) -> Number:
    """``value`` as users see it: rounded correctly if ``kind`` is float and a float can hold it."""
    if kind == Kind.INTEGER and value.denominator == 1:
        return int(value)
    try:
        return value.numerator / value.denominator if kind == Kind.FLOAT else Fraction(value)
    except OverflowError:
        return Fraction(value)


@dataclass(frozen=True, eq=False, init=False)
class Column:
    """Either finite binary floats, which mean their shortest spellings, or integer numerators.

    Numerators have any integer dtype, or are Python integers. Nobody writes to ``values``.
    """

    values: Array
    denominator: int = 1
    kind: Kind = Kind.INTEGER
    epsilon: float = 0.0
    """The precision of the coarsest binary float type that any value came in, or 0."""

    def __init__(
        self, values: Array, denominator: int = 1, kind: Kind = Kind.INTEGER, epsilon: float = 0.0
    ) -> None:
        """It takes half the time of the one that a frozen dataclass gets."""
        own = self.__dict__
        own["values"], own["denominator"] = values, denominator
        own["kind"], own["epsilon"] = kind, epsilon

    @staticmethod
    def zeros(count: int) -> Column:
        return Column(integers.zeros(count))

    @staticmethod
    def of_floats(values: Array) -> Column:
        if not len(values):
            return Column.zeros(0)
        return Column(values, 1, Kind.FLOAT, _epsilon(values.dtype))

    @staticmethod
    def of_exact(values: Sequence[Exact], kind: Kind = Kind.INTEGER) -> Column:
        denominator = math.lcm(*{value.denominator for value in values})
        numerators = [v.numerator * (denominator // v.denominator) for v in values]
        return Column(integers.from_python(numerators), denominator, kind)

    @staticmethod
    def joined(*parts: Column) -> Column:
        """The columns end to end."""
        first = parts[0]
        if len(parts) == 2 and first._is_like(parts[1]):
            values = np.concatenate((first.values, parts[1].values))
            return Column(values, first.denominator, first.kind, first.epsilon)
        parts = tuple(part for part in parts if len(part)) or parts[:1]
        if len(parts) == 1:
            return parts[0]
        kind, epsilon = max(part.kind for part in parts), max(part.epsilon for part in parts)
        dtype = next((part.values.dtype for part in parts if part.is_binary), None)
        if dtype is not None and all(part._is_exact_as(dtype) for part in parts):
            values = np.concatenate([part.values.astype(dtype, copy=False) for part in parts])
            return Column(values, 1, kind, epsilon)
        numerators, denominator = aligned(*parts)
        bound = max(map(integers.magnitude, numerators))
        values = np.concatenate([integers.holding(part, bound) for part in numerators])
        return Column(values, denominator, kind, epsilon)

    def _is_like(self, other: Column) -> bool:
        """Whether both have floats or 64-bit words that are read in the same way."""
        dtype = self.values.dtype
        is_alike = dtype is other.values.dtype and self.denominator == other.denominator
        is_wide_enough = dtype.kind == "f" or (dtype.kind == "i" and dtype.itemsize == 8)
        return (
            is_alike and is_wide_enough and (self.kind, self.epsilon) == (other.kind, other.epsilon)
        )

    def _is_exact_as(self, dtype: np.dtype[Any]) -> bool:
        if self.is_binary:
            return self.values.dtype == dtype
        return (
            self.denominator == 1 and integers.magnitude(self.values) < 2 ** np.finfo(dtype).nmant
        )

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: int) -> Exact:
        if not self.is_binary:
            return ratio(int(self.values[index]), self.denominator)
        digits, exponent = spell(self.values[index])
        return ratio(digits * 10 ** max(exponent, 0), 10 ** max(-exponent, 0))

    def __getstate__(self) -> dict[str, Any]:
        return {field: getattr(self, field) for field in self.__dataclass_fields__}

    @property
    def is_binary(self) -> bool:
        return self.values.dtype.kind == "f"

    @cached_property
    def used(self) -> Array:
        """The places of the values that are not zero."""
        values = self.values
        if values.strides == (0,) and not values[:1].any():
            return np.zeros(0, np.intp)
        # numpy scans a mask several times as fast as numbers.
        return (values if values.dtype == object else values != 0).nonzero()[0]

    def scattered(self, places: Array, count: int) -> Column:
        """A column of zeros, but for these values at distinct places."""
        values = np.zeros(count, self.values.dtype)
        values[places] = self.values
        made = Column(values, self.denominator, self.kind, self.epsilon)
        # Python's integers are slow to scan.
        vars(made)["used"] = np.sort(places[self.used])
        return made

    def is_shown_as(self, kind: Kind) -> bool:
        """Whether ``of_kind`` would change nothing."""
        return self.kind == kind and self.values.dtype.kind != "f"

    def of_kind(self, kind: Kind) -> Column:
        """The numerators, to be shown as another kind."""
        own = self.scaled
        if own.kind == kind:
            return own
        made = object.__new__(Column)
        vars(made).update(vars(own), kind=kind)
        return made

    def negated(self) -> Column:
        """The least integer of a dtype has no negative in it, so integers widen first."""
        values = 0 - self.values if self.is_binary else integers.times(self.values, -1)
        return Column(values, self.denominator, self.kind, self.epsilon)

    def padded(self, count: int) -> Column:
        """With zeros at the end, up to this length."""
        return Column.joined(self, Column.zeros(count - len(self)))

    def take(self, indices: Any) -> Column:
        return Column(self.values[indices], self.denominator, self.kind, self.epsilon)

    def in_lowest_terms(self) -> Column:
        """With the least denominator, and in machine words if the numerators then fit."""
        if self.denominator == 1 and self.values.dtype != object:
            return self
        common = math.gcd(self.denominator, int(np.gcd.reduce(self.values)))
        values = integers.holding(self.values, max(integers.magnitude(self.values), common))
        values = values // common
        values = integers.holding(values, integers.magnitude(values))
        return Column(values, self.denominator // common, self.kind, self.epsilon)

    @property
    def short(self) -> Column | None:
        """The column as numerators, if that needs no Python per value."""
        return self._short if self.is_binary else self

    @cached_property
    def _short(self) -> Column | None:
        spelt = spell_short(self.values)
        return spelt and Column(*spelt, self.kind, self.epsilon)

    @property
    def scaled(self) -> Column:
        """The column as numerators."""
        if self.values.dtype.kind != "f":
            return self
        return self._spelt if self._short is None else self._short

    @cached_property
    def _spelt(self) -> Column:
        return Column(*spell_all(self.values), self.kind, self.epsilon)

    def in_units(self, denominator: int) -> Array:
        """The numerators over another denominator, rounded down."""
        own = self.scaled
        if own.denominator == denominator:
            return own.values
        numerators = integers.times(own.values, denominator)
        bound = max(integers.magnitude(numerators), own.denominator)
        return integers.holding(numerators, bound) // own.denominator

    def total(self) -> Exact:
        return ratio(integers.total(self.scaled.values), self.scaled.denominator)

    def dot(self, other: Column) -> Exact:
        one = self.scaled
        is_long = len(other) > _FEW and other.values.dtype.char in "df" and other.short is None
        if is_long and one.values.dtype != object:
            parts = (digits_of(other.values[at]).dot(one.values[at]) for at in batches(len(one)))
            total = Fraction(sum(parts), one.denominator)
            return ratio(total.numerator, total.denominator)
        two = other.scaled
        return ratio(integers.dot(one.values, two.values), one.denominator * two.denominator)

    def to_exact(self) -> list[Exact]:
        numerators: list[Any] = self.scaled.values.tolist()
        denominator = self.scaled.denominator
        return numerators if denominator == 1 else [ratio(n, denominator) for n in numerators]

    def to_array(self) -> Array:
        """The values as users see them, read-only: integers, floats, or else objects."""
        if self.is_binary or (self.denominator == 1 and self.kind == Kind.INTEGER):
            array = self.values.view()
        elif self.kind == Kind.FLOAT and self._divides_exactly():
            array = self.values.astype(np.float64) / self.denominator
        else:
            array = self._one_by_one()
        array.flags.writeable = False
        return array

    def _one_by_one(self) -> Array:
        if self.kind == Kind.FLOAT:
            with suppress(OverflowError):
                return self._as_floats()
        used, kind = self.used, max(self.kind, Kind.FRACTION)
        array = np.full(len(self), shown(0, kind), object)
        array[used] = [shown(value, kind) for value in self.take(used).to_exact()]
        return array

    def _as_floats(self) -> Array:
        """Python rounds any quotient of integers correctly. Long columns are mostly zero."""
        denominator = self.denominator
        if len(self.values) <= _FEW:
            return np.array([value / denominator for value in self.values.tolist()], float)
        array = np.zeros(len(self))
        array[self.used] = [value / denominator for value in self.values[self.used].tolist()]
        return array

    def _divides_exactly(self) -> bool:
        return (
            self.denominator <= _EXACT_IN_FLOAT
            and integers.magnitude(self.values) <= _EXACT_IN_FLOAT
        )

    def approximately(self) -> tuple[Array, float, float]:
        """The values as float64, and a relative and an absolute error that cover each.

        A value beyond the range of float64 comes as NaN.
        """
        double = np.finfo(np.float64)
        if self.is_binary:
            coarser = max(np.finfo(self.values.dtype), double, key=lambda info: info.eps)
            with np.errstate(over="ignore"):
                values = self.values.astype(np.float64, copy=False)
            if values.itemsize < self.values.itemsize:
                values[np.isinf(values)] = np.nan
            return values, float(coarser.eps), float(coarser.smallest_subnormal)
        if self.values.dtype != object and self.denominator < 2**1000:
            values = self.values / float(self.denominator)
        else:
            values = np.array([_quotient(n, self.denominator) for n in self.values.tolist()])
        return values, 2 * float(double.eps), float(double.smallest_subnormal)


@cache
def _epsilon(dtype: np.dtype[Any]) -> float:
    return float(np.finfo(dtype).eps)


def _quotient(numerator: int, denominator: int) -> float:
    try:
        return numerator / denominator
    except OverflowError:
        return math.nan


def aligned(*columns: Column) -> tuple[list[Array], int]:
    """The numerators of the columns over one denominator, and that denominator."""
    scaled = [column.scaled for column in columns]
    denominator = math.lcm(*[column.denominator for column in scaled])
    if denominator == 1:
        return [column.values for column in scaled], 1
    return [integers.times(c.values, denominator // c.denominator) for c in scaled], denominator


def summable(*columns: Column) -> tuple[list[Array], int]:
    """Like ``aligned``, in a dtype that also holds twice the sum of all magnitudes."""
    numerators, denominator = aligned(*columns)
    bound = 2 * sum(integers.magnitude(part) * len(part) for part in numerators)
    return [integers.holding(part, bound) for part in numerators], denominator
