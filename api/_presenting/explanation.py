"""A solution in a few sentences, in the user's own labels."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from mincostflow._presenting import findings
from mincostflow._presenting.adjustments import adjustment_text
from mincostflow._presenting.blockage import Blockage, find_blockage
from mincostflow._presenting.wording import (
    aligned_rows,
    counted,
    distinct_name,
    edge_with,
    edges_are,
    listed,
    node_subject,
    node_text,
    number_text,
    unsigned,
)
from mincostflow.core.model.allowance import Allowance
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance, Result, Status
from mincostflow.core.model.tiers import rates_at
from mincostflow.core.model.totals import cost_of_round, cost_parts
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact, as_text

Moves = Sequence[tuple[int, bool, bool]]
"""For each edge, whether it is taken backwards, and whether it gets more."""

_NAMED = 5
_CYCLE_NAMED = 10
_DIGITS = 8
_NEAR = Fraction(1, 1000)
PAID_FOR = {
    "node_cost": "handling",
    "production_cost": "production",
    "surplus_cost": "unused supply",
    "shortage_cost": "unmet demand",
}


def explain(
    network: Instance,
    result: Result,
    stats: Mapping[str, Any],
    alternative: Moves = (),
    command: bool = False,
) -> str:
    """A few lines, however large the network. With ``command``, advice is worded as flags."""
    lines = _Account(network, result, stats, command).lines()
    return "\n".join([*lines, *([_other_flows(network, alternative)] if alternative else [])])


def _other_flows(network: Instance, moves: Moves) -> str:
    clauses = []
    for word, side in (("more", True), ("less", False)):
        own = [(edge, backward) for edge, backward, more in moves if more == side]
        names = [distinct_name(network, edge, backward) for edge, backward in own[:_NAMED]]
        clauses += [f"{word} on {listed(names, len(own))}"] if own else []
    return f"Other flows are just as good: {', with '.join(clauses)}."


def headline(network: Instance, result: Result, stats: Mapping[str, Any]) -> str:
    """The first line of the explanation."""
    return next(_Account(network, result, stats, command=False).lines())


class _Account:
    def __init__(
        self, network: Instance, result: Result, stats: Mapping[str, Any], command: bool
    ) -> None:
        self.network, self.result = findings.as_travelled(network, result)
        self.given, self.stats, self.command = network, stats, command
        self.goal = "score" if result.maximize else "cost"
        self.offered, self.wanted = self.network.supply_totals

    def lines(self) -> Iterator[str]:
        yield from {
            Status.OPTIMAL: self._optimal,
            Status.INFEASIBLE: self._infeasible,
            Status.UNBOUNDED: self._unbounded,
            Status.STOPPED: self._stopped,
        }[self.result.status]()
        if self.result.adjustment:
            yield adjustment_text(self.given, self.result.adjustment, self.result.tolerance)

    def _amount(self, value: Exact, digits: int | None = None) -> str:
        return number_text(value, self.network.amount_kind, digits)

    def _price(self, value: Exact) -> str:
        return number_text(value, self.network.cost_kind, _DIGITS)

    def _option(self, mode: Balance) -> str:
        return f"--balance {mode}" if self.command else f'balance="{mode}"'

    def _optimal(self) -> Iterator[str]:
        network, result = self.network, self.result
        if result.flow is None or result.cost is None:
            yield "Optimal, by its own account: this solution holds no flows."
            return
        cost = number_text(result.cost, max(network.amount_kind, network.cost_kind))
        used = findings.largest_first(result.flow.values)
        shipped = f"{self._amount(result.shipped(self.given.supply), 12)} shipped"
        edges = counted(network.edges, "edge")
        edges = edges if len(used) == network.edges else f"{len(used):,} of {edges}"
        yield f"Optimal: {self.goal} {cost}, with {shipped if self.offered else 'flow'} on {edges}."
        yield from self._at_nodes(result.flow)
        yield from self._left()
        if result.cut_nodes is not None and findings.is_short(result):
            yield f"No more can pass through {self._names(np.flatnonzero(result.cut_nodes))}."
        if len(limiting := findings.limiting_edges(network, result)):
            full = [self._with_amount(edge, result.flow[edge]) for edge in limiting[:_NAMED]]
            are = edges_are(len(limiting))
            yield f"No more can be shipped, as {are} full: {listed(full, len(limiting), ', ')}."
        routes = [
            f"{self._amount(amount, _DIGITS)} at {self._rates(edge, amount)} each"
            for edge in used[:_NAMED]
            for amount in [result.flow[edge]]
        ]
        yield from self._table("Main routes" if len(used) > _NAMED else "Routes", used, routes)
        gains = "gains" if result.maximize else "saves"
        for lower, bounds, title in (
            (False, network.capacity, "Bottlenecks (one more unit of capacity"),
            (True, network.lower, "Costly lower bounds (one unit less"),
        ):
            binding, reduced = findings.binding(network, result, lower=lower)
            rows = [
                f"{'held' if lower else 'full'} at {self._amount(bounds[edge], _DIGITS)}, "
                f"reduced cost {self._price(reduced[place])}"
                for place, edge in enumerate(binding[:_NAMED])
            ]
            yield from self._table(f"{title} {gains} up to the reduced cost)", binding, rows)
        nodes, prices = findings.full_nodes(network, result)
        for place, node in enumerate(nodes[:_NAMED]):
            limit = self._amount(network.term("node_capacity").column[node], _DIGITS)
            yield (
                f"The capacity of {node_subject(network, node)} is full at {limit}, and one more "
                f"unit {gains} up to {self._price(prices[place])}."
            )

    def _rates(self, edge: int, amount: Exact) -> str:
        first = last = self.network.cost[edge]
        if edge in self.network.tiers:
            last, _ = rates_at(self.network.tiers[edge], amount)
        return " to ".join(map(self._price, sorted({first, last})))

    def _at_nodes(self, flow: Column) -> Iterator[str]:
        network, kind = self.network, max(self.network.amount_kind, self.network.cost_kind)
        parts = cost_parts(network, flow)[1] if network.terms else {}
        if paid := [
            f"{number_text(part, kind)} for {PAID_FOR[name]}"
            for name, part in parts.items()
            if part
        ]:
            verb = "is after" if self.result.maximize else "includes"
            yield f"That {verb} {listed(paid, len(paid))}."

    def _table(self, title: str, edges: Array, rows: list[str]) -> Iterator[str]:
        if not rows:
            return
        yield f"{title}:"
        names = [distinct_name(self.network, edge) for edge in edges[: len(rows)]]
        yield from aligned_rows(list(zip(names, rows, strict=True)))
        if len(edges) > len(rows):
            yield f"  and {len(edges) - len(rows):,} more"

    def _with_amount(self, edge: int, amount: Exact) -> str:
        return edge_with(self.network, edge, self._amount(amount, _DIGITS))

    def _left(self) -> Iterator[str]:
        left = self.result.left
        if left is None:
            return
        for title, side in (("Supply left", left.values > 0), ("Demand unmet", left.values < 0)):
            nodes = findings.largest_first(np.where(side, left.values, 0))
            places = [
                f"{self._amount(unsigned(left[node]), _DIGITS)} "
                f"at {node_subject(self.network, node)}"
                for node in nodes[:_NAMED]
            ]
            if len(nodes) == 1:
                yield f"{title}: {places[0]}."
            elif len(nodes):
                total = self._amount(unsigned(left.take(nodes).total()))
                yield f"{title}: {total} ({listed(places, len(nodes), ', ')})."

    def _infeasible(self) -> Iterator[str]:
        if excess := findings.unbalanced_by(self.network, self.result):
            yield from self._unbalanced(excess)
            yield from self._near_miss(unsigned(excess))
        elif blockage := find_blockage(self.network, self.result):
            self.network = blockage.network
            yield from self._blocked(blockage)
            yield from self._near_miss(blockage.overall)
        else:
            yield "Infeasible, by its own account: this solution holds no cut that proves it."

    def _near_miss(self, gap: Exact) -> Iterator[str]:
        allowance = Allowance(self.given, self.result.balance, _NEAR)
        if allowance and gap <= allowance.bound and self.result.tolerance is None:
            # Mending a miss between two groups takes an adjustment in each.
            share = 2 * Fraction(gap) / allowance.total
            digits = len(as_text(share.denominator // share.numerator)) - 1
            option = "--tolerance " if self.command else "tolerance="
            yield f"If that is only rounding, allow it with {option}1e-{min(digits, 15)}."

    def _unbalanced(self, excess: Exact) -> Iterator[str]:
        remedy = Balance.SURPLUS if excess > 0 else Balance.SHORTAGE
        gap = self._amount(unsigned(excess))
        if excess != self.offered - self.wanted:
            duty = "sent" if excess > 0 else "received"
            other = (
                f"demands total {self._amount(self.wanted)}"
                if excess > 0
                else f"supplies total {self._amount(self.offered)}"
            )
            least = self._amount(self.wanted + excess if excess > 0 else self.offered - excess)
            yield f"Infeasible: at least {least} must be {duty}, but the {other}."
            yield "Lower the least production, or give more nodes a price for what is left."
            return
        yield (
            f"Infeasible: the supplies total {self._amount(self.offered)} and the demands "
            f"{self._amount(self.wanted)}, so {gap} "
            f"{'has nowhere to go' if excess > 0 else 'is missing'}."
        )
        if not (self.offered and self.wanted):
            yield "Check the signs: a supply is positive, and a demand is a negative supply."
        aim = "leave spare supply where it is" if excess > 0 else "let some demand go unmet"
        yield (
            f"Use {self._option(remedy)} to {aim}, "
            f"or {self._option(Balance.PARTIAL)} to ship as much as possible."
        )

    def _blocked(self, blockage: Blockage) -> Iterator[str]:
        yield f"Infeasible: {self._duty(blockage)}, but {self._room(blockage)}."
        gap = f"The {'shortfall' if blockage.starved else 'excess'} is {self._amount(blockage.gap)}"
        if blockage.overall > blockage.gap:
            gap += f", and at least {self._amount(blockage.overall)} over the whole network"
        yield f"{gap}."
        shares = blockage.edge_shares.values
        if (shares > 0).any():
            yield "Relax those lower bounds, or add capacity."
            return
        remedy = ("Add an edge", "Raise that capacity", "Raise those capacities")[
            min(int(np.count_nonzero(shares)), 2)
        ]
        yield f"{remedy}, or use {self._option(Balance.PARTIAL)} to ship as much as possible."

    def _duty(self, blockage: Blockage) -> str:
        """What must cross the border."""
        nodes, amounts = _ranked(blockage.nodes, blockage.node_shares, 1)
        edges, bounds = _ranked(blockage.edges, blockage.edge_shares, 1)
        clauses = []
        if len(nodes):
            verbs = ("needs", "need") if blockage.starved else ("must send", "must send")
            total = self._amount(amounts.total())
            clauses.append(f"{self._names(nodes)} {verbs[len(nodes) > 1]} {total}")
        if len(edges):
            way = "out" if blockage.starved else "in"
            where = f"more {way}"
            if not len(nodes):
                where = f"{'out of' if blockage.starved else 'into'} {self._names(blockage.nodes)}"
            each = [self._with_amount(e, bounds[at]) for at, e in enumerate(edges[:_NAMED])]
            total, which = self._amount(bounds.total()), listed(each, len(edges), ", ")
            clauses.append(f"lower bounds force {total} {where} ({which})")
        return " and ".join(clauses)

    def _room(self, blockage: Blockage) -> str:
        """What can cross the border."""
        nodes, amounts = _ranked(blockage.nodes, blockage.node_shares, -1)
        edges, bounds = _ranked(blockage.edges, blockage.edge_shares, -1)
        named = np.count_nonzero(blockage.node_shares.values > 0) or len(blockage.nodes)
        motion = f"can {'reach' if blockage.starved else 'leave'} {'it' if named == 1 else 'them'}"
        if not len(nodes) + len(edges):
            if len(blockage.nodes) == named:
                return f"nothing {motion}"
            return f"no supply {motion}" if blockage.starved else "no demand can be reached"
        ways = [self._with_amount(edge, -bounds[at]) for at, edge in enumerate(edges[:_NAMED])]
        ways += [
            f"{node_subject(self.network, node)} {'supplies' if blockage.starved else 'takes'} "
            f"{self._amount(-amounts[at], _DIGITS)}"
            for at, node in enumerate(nodes[: _NAMED - len(ways)])
        ]
        total = self._amount(-amounts.total() - bounds.total())
        return f"at most {total} {motion} ({listed(ways, len(nodes) + len(edges), ', ')})"

    def _names(self, nodes: Array) -> str:
        first = [node_text(self.network, node) for node in nodes[:_NAMED]]
        if node_subject(self.network, nodes[0]) == first[0]:
            return listed(first, len(nodes))
        return f"node{'s' if len(nodes) > 1 else ''} {listed(first, len(nodes))}"

    def _unbounded(self) -> Iterator[str]:
        network, cycle = self.network, self.result.cycle
        if not cycle or not 0 <= min(cycle) <= max(cycle) < network.edges:
            yield "Unbounded, by its own account: this solution holds no cycle that proves it."
            return
        edges = np.array(cycle)
        stops = [node_text(network, node) for node in network.tail[edges[:_CYCLE_NAMED]]]
        if len(edges) > _CYCLE_NAMED:
            stops.append(f"({len(edges) - _CYCLE_NAMED:,} more)")
        costs, total = network.cost.take(edges), cost_of_round(network, cycle, self.result.maximize)
        yield (
            f"Unbounded: each unit sent round {' → '.join([*stops, stops[0]])} {self.goal}s "
            f"{self._price(total)}, and no capacity limits how many."
        )
        cheapest = int(edges[(np.argmax if self.result.maximize else np.argmin)(costs.values)])
        yield (
            "Give one of these edges a capacity, or check the cost of "
            f"{distinct_name(network, cheapest)}, which is {self._price(network.cost[cheapest])}."
        )

    def _stopped(self) -> Iterator[str]:
        seconds = self.stats.get("seconds")
        after = f" after {seconds:.2f} s" if isinstance(seconds, float) else ""
        yield f"Stopped{after}, before an answer was found. Nothing is claimed."
        if self.result.flow is not None:
            yield "The flows so far may miss the balances, and may not be the cheapest."
        option = "--time-limit" if self.command else "time_limit"
        yield f"If {option} stopped it, allow more time."


def _ranked(items: Array, shares: Column, sign: int) -> tuple[Array, Column]:
    """The items whose shares have this sign, largest first, and those shares."""
    chosen = shares.values > 0 if sign > 0 else shares.values < 0
    order = findings.largest_first(np.where(chosen, shares.values, 0))
    return items[order], shares.take(order)
