"""Rows of one lane that look like the bands of a tariff."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.headers import folded
from mincostflow._formats.tables.meaning.phrases import phrase
from mincostflow._presenting.wording import edge_text
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.terms import Terms
from mincostflow.core.model.tiers import Tiers, tiers_of
from mincostflow.core.numbers.column import Column, summable
from mincostflow.core.numbers.integers import Array

_COMPARED = 1000
_TIERS = "are read as the tiers of one edge. For separate edges, name their bounds"
_SURCHARGE = "look like the bands of a surcharge"
_DISCOUNT = "look like the bands of a volume discount, which is no flow problem"


class Headers(NamedTuple):
    """Those of the tables of edges, which may speak for or against bands."""

    of_roles: Sequence[Mapping[str, str]]
    unused: Sequence[str]


def settled(
    network: Instance,
    place: Callable[[int], str],
    are_same: Callable[[int, int, Callable[[object], bool]], bool],
    headers: Headers,
    may_join: bool,
    account: Account,
) -> Instance:
    """Rising bands become one edge with tiers, if they ``may_join``. Any others are a doubt."""
    tail, head = network.tail, network.head
    rows = np.flatnonzero((tail[1:] == tail[:-1]) & (head[1:] == head[:-1]))
    if not len(rows):
        return network
    bounds = (
        network.capacity.take(rows),
        network.lower.take(rows + 1),
        network.capacity.take(rows + 1),
    )
    (end, start, next_end, least), unit = summable(*bounds, network.lower.take(rows))
    follows = np.where(network.bounded[rows], (end <= start) & (start - end <= unit), start > least)
    widens = ~network.bounded[rows + 1] | (network.bounded[rows] & (next_end > end))
    falls = network.cost.values[rows + 1] < network.cost.values[rows]

    may_join &= not any("lower" in folded(each.get("lower", "")) for each in headers.of_roles)
    accumulates = any("up to" in phrase(each.get("capacity")).senses for each in headers.of_roles)
    is_numbered = any("tier" in phrase(name).senses for name in headers.unused)

    doubts: dict[str, str] = {}
    joined: dict[range, Tiers] = {}

    def tell(run: range, text: str) -> None:
        doubts.setdefault(text, f"{place(run[1])}: the rows of {edge_text(network, run[0])} {text}")

    def is_one_tariff(run: range) -> bool:
        return all(are_same(edge, edge + 1, _tells_apart) for edge in run[:-1])

    for run in _runs(rows[np.where(start > 0, follows, accumulates & widens)]):
        rates, has_minimum = network.cost.take(run).to_exact(), network.lower[run[1]] > 0
        if not (has_minimum or is_one_tariff(run)):
            continue
        effect = "each of which must carry its minimum" if has_minimum else "whose limits add up"
        apart = f"They are read as separate edges, {effect}."
        if rates != sorted(rates):
            tell(run, f"{_DISCOUNT}. {apart}")
        elif may_join and (tiers := _as_tiers(network, run)) and is_one_tariff(run):
            joined[run] = tiers
            tell(run, f"{_TIERS} 'lower' and 'upper'.")
        else:
            tell(run, f"{_SURCHARGE}. {apart} For one edge, give it tiers as its cost.")
    cheapening = (start == 0) & widens & falls & (not accumulates)
    for run in itertools.islice(_runs(rows[cheapening]), _COMPARED):
        opens = network.bounded[run[0]] > network.bounded[run[-1]]
        if (is_numbered or opens or len(run) > 2) and is_one_tariff(run):
            tell(run, f"{_DISCOUNT}. As separate edges, any amount gets the lowest rate.")
    account.doubts += doubts.values()
    return _joined(network, joined) if joined else network


def _tells_apart(header: object) -> bool:
    """Whether rows that differ in an unused column, such as the carrier, are two tariffs."""
    return not phrase(header).kinds & {"tier", "amount", "remark"}


def _runs(rows: Array) -> Iterator[range]:
    """Each of the rows goes together with the next."""
    starts, stops = rows[np.diff(rows, prepend=-2) > 1], rows[np.diff(rows, append=-2) != 1] + 2
    return map(range, starts.tolist(), stops.tolist())


def _as_tiers(network: Instance, run: range) -> Tiers | None:
    ends = network.capacity.take([edge for edge in run if network.bounded[edge]]).scaled
    widths = np.diff(ends.values, prepend=0)
    is_plain = not network.two_way[run[0]] and network.tiers.keys().isdisjoint(run)
    is_plain = is_plain and all(network.bounded[run[:-1]])
    if not (is_plain and 0 <= network.lower[run[0]] <= 1 and (widths > 0).all()):
        return None
    return tiers_of(replace(ends, values=widths), network.cost.take(run))


def _joined(network: Instance, runs: dict[range, Tiers]) -> Instance:
    kept, has_bounds = np.ones((2, network.edges), bool)
    for run in runs:
        kept[run.start + 1 : run.stop] = has_bounds[run.start] = False
    edges, number = np.flatnonzero(kept), np.cumsum(kept) - 1
    own = np.where(has_bounds, np.arange(network.edges), network.edges)[edges]

    def bound(column: Column) -> Column:
        return column.padded(network.edges + 1).take(own)

    tiers = {**network.tiers, **{run.start: each for run, each in runs.items()}}
    tiers = {int(number[edge]): tiers[edge] for edge in sorted(tiers)}
    terms = replace(network.terms or Terms(), two_way=network.two_way[edges], tiers=tiers)
    return replace(
        network,
        tail=network.tail[edges],
        head=network.head[edges],
        cost=network.cost.take(edges),
        lower=bound(network.lower),
        capacity=bound(network.capacity),
        bounded=(network.bounded & has_bounds)[edges],
        terms=terms.pruned(),
    )
