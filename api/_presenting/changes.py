"""What differs between the plans of two scenarios."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from mincostflow._presenting.routes import lanes_in_use
from mincostflow._presenting.wording import aligned_rows, figure_text, printable
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result
from mincostflow.core.numbers.column import Number, shown
from mincostflow.core.numbers.spelling import Exact

Scenario = tuple[Instance, Result]
"""A network and an optimum of it."""


class Change(NamedTuple):
    """A lane that carries another amount than before, or the same at another cost."""

    tail: Hashable
    head: Hashable
    before: Number
    after: Number
    cost: Number
    """What its flow costs now, less what it cost before."""


@dataclass(frozen=True)
class Changes(Sequence[Change]):
    """A sequence of the lanes that changed, largest move first. As text, it is a table of them.

    A lane is all edges from one label to another, so the two networks may differ in any way.
    """

    lanes: tuple[Change, ...]
    cost: Number
    """The total cost now, less that before."""
    other_cost: Number
    """The part of ``cost`` that is on no lane, such as production, handling and penalties."""
    left: Mapping[Hashable, tuple[Number, Number]]
    """By label, where they differ: what was left of a supply or a demand before, and is now."""

    def __getitem__(self, index: Any) -> Any:
        return self.lanes[index]

    def __len__(self) -> int:
        return len(self.lanes)

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        if not (self.lanes or self.left or self.cost):
            yield "Nothing has changed."
            return
        yield f"The total changes by {_signed(self.cost)}."
        yield from aligned_rows(
            [
                (
                    f"{printable(tail)} → {printable(head)}",
                    f"from {figure_text(before)} to {figure_text(after)}"
                    if before != after
                    else f"still {figure_text(after)}",
                    _signed(cost),
                )
                for tail, head, before, after, cost in self.lanes
            ]
            + [("on no lane", "", _signed(self.other_cost))] * bool(self.other_cost)
        )
        for label, (before, after) in self.left.items():
            what = "Demand unmet" if min(before, after) < 0 else "Supply left"
            old, new = (figure_text(amount).removeprefix("-") for amount in (before, after))
            yield f"{what} at {printable(label)} goes from {old} to {new}."


def _signed(number: Number) -> str:
    return f"{'+' * (number > 0)}{figure_text(number)}"


def between(before: Scenario, after: Scenario) -> Changes:
    """The changes from one optimum to another. It takes time linear in their sizes."""
    amounts = max(before[0].amount_kind, after[0].amount_kind)
    money = max(amounts, before[0].cost_kind, after[0].cost_kind)
    old, new = _by_lane(*before), _by_lane(*after)
    moves = [
        (lane, then[0], now[0], now[1] - then[1])
        for lane in new | old
        if (then := old.get(lane, (0, 0))) != (now := new.get(lane, (0, 0)))
    ]
    moves.sort(key=lambda move: min(move[2] - move[1], move[1] - move[2]))
    assert before[1].cost is not None and after[1].cost is not None
    total, left = after[1].cost - before[1].cost, (_left(*before), _left(*after))
    return Changes(
        tuple(
            Change(*lane, shown(then, amounts), shown(now, amounts), shown(cost, money))
            for lane, then, now, cost in moves
        ),
        shown(total, money),
        shown(total - sum(move[3] for move in moves), money),
        {
            label: (shown(left[0].get(label, 0), amounts), shown(left[1].get(label, 0), amounts))
            for label in left[1] | left[0]
            if left[0].get(label) != left[1].get(label)
        },
    )


def _by_lane(
    network: Instance, result: Result
) -> dict[tuple[Hashable, Hashable], tuple[Exact, Exact]]:
    """The amount on each lane in use, and its cost."""
    totals: dict[tuple[Hashable, Hashable], tuple[Exact, Exact]] = {}
    for _, tail, head, amount, rate in lanes_in_use(network, result):
        lane = network.labels[tail], network.labels[head]
        carried, paid = totals.get(lane, (0, 0))
        totals[lane] = carried + amount, paid + amount * rate
    return totals


def _left(network: Instance, result: Result) -> dict[Hashable, Exact]:
    left = result.left
    return {} if left is None else {network.labels[node]: left[node] for node in left.used.tolist()}
