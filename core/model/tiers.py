"""A cost that rises with the amount."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from functools import cached_property
from typing import Any, NamedTuple

from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import intake
from mincostflow.core.numbers.column import Column, Number, shown
from mincostflow.core.numbers.spelling import Exact, as_text


class Band(NamedTuple):
    """The flow from ``start`` to ``end``, which may be ``None``, pays ``rate`` for each unit."""

    start: Exact
    end: Exact | None
    rate: Exact


class Tiers:
    """An edge's cost, as the amount and the unit cost of each tier. ``None`` has no limit.

    Here the first 100 units cost 5 each, the next 400 cost 7, and any more cost 9:

    >>> Tiers([(100, 5), (400, 7), (None, 9)])
    Tiers([(100, 5), (400, 7), (None, 9)])
    """

    def __init__(self, tiers: Iterable[tuple[Any, Any]]) -> None:
        try:
            pairs = [] if isinstance(tiers, Mapping | Set) else [(a, b) for a, b in tiers]
        except (TypeError, ValueError):
            pairs = []
        if not pairs:
            raise InputError(f"Tiers takes a list of pairs (amount, unit cost), not {brief(tiers)}")
        amounts = [amount for amount, _ in pairs]
        amounts = amounts[:-1] if intake.is_unbounded(amounts[-1]) else amounts
        for number, amount in enumerate(amounts, 1):
            if intake.is_unbounded(amount):
                raise InputError(f"tier {number} has no limit, so it must be the last")
        self._hold(
            intake.column(amounts, "amounts", lambda at: f"the amount of tier {at + 1}"),
            intake.column([b for _, b in pairs], "costs", lambda at: f"the cost of tier {at + 1}"),
        )

    def _hold(self, amounts: Column, rates: Column) -> None:
        self._amounts, self._rates = amounts, rates
        for number, amount in enumerate(amounts.to_exact(), 1):
            if amount <= 0:
                raise InputError(f"the amount of tier {number} must be positive: {as_text(amount)}")
        exact = rates.to_exact()
        for number in range(1, len(exact)):
            if exact[number] < exact[number - 1]:
                raise InputError(
                    f"the unit cost falls from {as_text(exact[number - 1])} to "
                    f"{as_text(exact[number])} in tier {number + 1}. A volume discount is no flow "
                    "problem: it needs a mixed-integer solver, or a solve for each tier."
                )

    def __iter__(self) -> Iterator[tuple[Number | None, Number]]:
        amounts, rates = (
            [shown(value, column.kind) for value in column.to_exact()]
            for column in (self._amounts, self._rates)
        )
        return zip([*amounts, None], rates, strict=False)

    @cached_property
    def _bands(self) -> tuple[Band, ...]:
        bands: list[Band] = []
        start: Exact = 0
        for amount, rate in zip(
            [*self._amounts.to_exact(), None], self._rates.to_exact(), strict=False
        ):
            end = None if amount is None else start + amount
            bands.append(
                Band(bands.pop().start if bands and bands[-1].rate == rate else start, end, rate)
            )
            start = end or 0
        return tuple(bands)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tiers) and self._bands == other._bands

    def __hash__(self) -> int:
        return hash(self._bands)

    def __repr__(self) -> str:
        return f"Tiers({list(self)!r})"


def tiers_of(amounts: Column, rates: Column) -> Tiers:
    """With an amount fewer than there are rates, the last tier has no limit."""
    tiers = Tiers.__new__(Tiers)
    tiers._hold(amounts, rates)
    return tiers


def columns_of(tiers: Tiers) -> tuple[Column, Column]:
    """What ``tiers_of`` takes."""
    return tiers._amounts, tiers._rates


def first_rate(tiers: Tiers) -> Any:
    """What stands for the tiers in a column of costs."""
    return tiers._rates.values[0] if tiers._rates.is_binary else tiers._rates[0]


def bands_of(tiers: Tiers) -> tuple[Band, ...]:
    """The tiers with those of equal rates as one, so that the rates rise strictly."""
    return tiers._bands


def charge(tiers: Tiers, amount: Exact) -> Exact:
    """The cost of an amount that the tiers can hold."""
    paid = (band for band in bands_of(tiers) if band.start < amount)
    return sum(rate * (min(amount, end or amount) - start) for start, end, rate in paid)


def rates_at(tiers: Tiers, amount: Exact) -> tuple[Exact, Exact]:
    """The cost of the last unit of an amount, and of the next. Beyond an end, that end's."""
    bands = bands_of(tiers)
    last = next((band for band in bands[::-1] if band.start < amount), bands[0])
    following = next((band for band in bands[::-1] if band.start <= amount), bands[0])
    return last.rate, following.rate
