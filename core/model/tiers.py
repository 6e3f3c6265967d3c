"""A cost that rises with the amount."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import intake
from mincostflow.core.numbers.column import Column, Kind, Number, shown, summable
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact, as_text


class Band(NamedTuple):
    """The flow from ``start`` to ``end``, which may be ``None``, pays ``rate`` for each unit."""

    start: Exact
    end: Exact | None
    rate: Exact


class Tiers:
    """The cost of an edge whose rate rises with the amount.

    Args:
        tiers: Pairs of an amount and the cost of each of its units. The last amount may be
            ``None``, for no limit.

    Raises:
        InputError: A pair is wrong, or a rate falls. A volume discount is no flow problem.

    Examples:
        The first 100 units cost 5 each, the next 400 cost 7, and any more cost 9:

        >>> tiers = mcf.Tiers([(100, 5), (400, 7), (None, 9)])
        >>> mcf.solve(mcf.Network.from_arrays([0], [1], [tiers], supply=[101, -101])).cost
        507
    """

    def __init__(self, tiers: Iterable[tuple[Any, Any]]) -> None:
        try:
            pairs = [] if isinstance(tiers, Mapping | Set) else [(a, b) for a, b in tiers]
        except (TypeError, ValueError):
            pairs = []
        if not pairs:
            raise InputError(f"Tiers takes a list of pairs (amount, unit cost), not {brief(tiers)}")
        amounts, rates = map(list, zip(*pairs, strict=True))
        amounts = amounts[:-1] if intake.is_unbounded(amounts[-1]) else amounts
        try:
            widths = intake.column(amounts, "amounts", lambda at: f"the amount of tier {at + 1}")
        except InputError:
            for number, amount in enumerate(amounts, 1):
                if intake.is_unbounded(amount):
                    raise InputError(
                        f"tier {number} has no limit, so it must be the last"
                    ) from None
            raise
        self._hold(widths, intake.column(rates, "costs", lambda at: f"the cost of tier {at + 1}"))

    def _hold(self, amounts: Column, rates: Column) -> None:
        """The values of a column are in the order of the numbers that they mean."""
        self._amounts, self._rates = amounts, rates
        widths, rising = amounts.values.tolist(), rates.values.tolist()
        if widths and min(widths) <= 0:
            at = next(at for at, width in enumerate(widths) if width <= 0)
            raise InputError(
                f"the amount of tier {at + 1} must be positive: {as_text(amounts[at])}"
            )
        if rising != sorted(rising):
            at = next(at for at in range(1, len(rising)) if rising[at] < rising[at - 1])
            raise InputError(
                f"the unit cost falls from {as_text(rates[at - 1])} to {as_text(rates[at])} in "
                f"tier {at + 1}. A volume discount is no flow problem: it needs a mixed-integer "
                "solver, or a solve for each tier."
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


def kinds_among(many: Iterable[Tiers]) -> set[tuple[Kind, Kind]]:
    """Those of the amounts and the rates of each."""
    return set(map(attrgetter("_amounts.kind", "_rates.kind"), many))


def first_rate(tiers: Tiers) -> Any:
    """What stands for the tiers in a column of costs."""
    return tiers._rates.values[0] if tiers._rates.is_binary else tiers._rates[0]


def bands_of(tiers: Tiers) -> tuple[Band, ...]:
    """The tiers with those of equal rates as one, so that the rates rise strictly."""
    return tiers._bands


class Bands(NamedTuple):
    """The ``bands_of`` many edges, edge by edge. Amounts have one denominator."""

    edge: Array
    start: Column
    width: Column
    """0 for one without a limit."""
    rate: Column

    @staticmethod
    def of(tiers: Mapping[int, Tiers]) -> Bands:
        amounts, rates = (
            list(map(attrgetter(it), tiers.values())) for it in ("_amounts", "_rates")
        )
        limited, counts = _lengths(amounts), _lengths(rates)
        edge, first = np.repeat(np.fromiter(tiers, np.intp), counts), np.cumsum(counts) - counts
        rate, ((given,), unit) = _end_to_end(rates).scaled, summable(_end_to_end(amounts))
        is_limited = np.ones(len(edge), bool)
        is_limited[(first + limited)[limited < counts]] = False
        width = np.zeros(len(edge), given.dtype)
        width[is_limited] = given
        start = np.cumsum(width) - width
        start -= np.repeat(start[first], counts)
        begins = np.append(True, rate.values[1:] != rate.values[:-1])[: len(edge)]
        begins[first] = True
        firsts = np.flatnonzero(begins)
        lasts = np.append(firsts, len(edge))[1:] - 1
        width = np.where(is_limited[lasts], start[lasts] + width[lasts] - start[firsts], 0)
        rate = Column(rate.values[firsts], rate.denominator)
        return Bands(edge[firsts], Column(start[firsts], unit), Column(width, unit), rate)

    def charge(self, flow: Column) -> Exact:
        """The cost of a flow, by edge, that the tiers can hold."""
        (amount, start, width), unit = summable(flow.take(self.edge), self.start, self.width)
        beyond = np.maximum(amount - start, 0)
        return Column(np.where(width > 0, np.minimum(beyond, width), beyond), unit).dot(self.rate)


def _lengths(columns: list[Column]) -> Array:
    return np.fromiter(map(attrgetter("values.size"), columns), np.intp, len(columns))


def _end_to_end(columns: list[Column]) -> Column:
    """Like ``Column.joined``, but with no work in Python for each of many that are alike."""
    sorts = list(map(attrgetter("values.dtype", "denominator"), columns))
    if sorts and sorts.count(sorts[0]) == len(sorts):
        return Column(np.concatenate([column.values for column in columns]), sorts[0][1])
    alike = defaultdict(list)
    for place, sort in enumerate(sorts):
        alike[sort].append(place)
    places = np.array([place for own in alike.values() for place in own], np.intp)
    parts = (_end_to_end([columns[place] for place in own]) for own in alike.values())
    order = places.repeat(_lengths(columns)[places]).argsort(kind="stable")
    return Column.joined(Column.zeros(0), *parts).take(order)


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
