"""The conditions for a planner's model, on its own nodes and edges.

Each edge has two *ways*, along it and against it, of which at most one carries anything. Flow
arrives at a node's potential, and leaves at that plus the node's toll.
"""

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result
from mincostflow.core.model.tiers import bands_of, rates_at
from mincostflow.core.model.totals import throughput
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, summable
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import as_text, ratio
from mincostflow.core.theory.claim import Claim, adjusted, fail, first


class ModelClaim(Claim):
    def __init__(self, network: Instance, result: Result) -> None:
        ends = {edge: bands_of(tiers)[-1].end for edge, tiers in network.tiers.items()}
        held = {edge: end for edge, end in ends.items() if end is not None}
        solved = adjusted(network, result)
        more = (solved.term(name).column for name in ("node_capacity", "min_production"))
        super().__init__(network, result, *more, Column.of_exact(list(held.values())))
        self.limit, forced, most = self.more
        self.limited = network.term("node_capacity").where
        self.through = throughput(network, Column(self.flow, self.unit)).in_units(self.unit)

        may_stay = (self.most_left > 0) | network.term("surplus_cost").where
        spare = np.maximum(integers.plus(self.supply, forced, -1), 0)
        self.most_left = np.where(may_stay, spare, 0)
        may_lack = (self.least_left < 0) | network.term("shortage_cost").where
        self.least_left = np.where(may_lack, np.minimum(self.supply, 0), 0)

        amounts = (Column(part) for part in (self.flow, self.lower, self.capacity, most))
        (flow, lower, capacity, most), _ = summable(*amounts)
        capacity, bounded, edges = capacity.copy(), network.bounded.copy(), list(held)
        capacity[edges] = np.where(bounded[edges], np.minimum(capacity[edges], most), most)
        bounded[edges] = True
        two_way = network.two_way
        self.start = np.concatenate([network.tail, network.head])
        self.end = np.concatenate([network.head, network.tail])
        self.carried = np.maximum(np.concatenate([flow, -flow]), 0)
        self.least = np.maximum(np.concatenate([lower, -capacity]), 0)
        self.most = np.maximum(np.concatenate([capacity, np.where(two_way, capacity, -lower)]), 0)
        self.capped = np.concatenate([bounded, bounded | ~two_way])
        self.can_rise = ~self.capped | (self.carried < self.most)
        self.can_fall = self.carried > self.least

    def _way_name(self, way: int) -> str:
        is_against, edge = divmod(way, self.network.edges)
        return f"{self.network.edge_name(edge)}{', backwards,' * is_against}"

    def flow_is_feasible(self) -> None:
        super().flow_is_feasible()
        text = self._text
        for way in first(self.capped & (self.carried > self.most)):
            bound = f"above its capacity {text(self.most[way])}"
            fail(f"{self._way_name(way)} carries {text(self.carried[way])}, {bound}")
        for node in first(self.limited & (self.through > self.limit)):
            bound = f"above its capacity {text(self.limit[node])}"
            fail(f"{self.network.node_name(node)} handles {text(self.through[node])}, {bound}")

    def flow_is_cheapest(self) -> None:
        network, toll = self.network, self.result.toll
        toll = Column.zeros(network.nodes) if toll is None else toll
        if len(toll) != network.nodes:
            fail("an optimal solution needs a toll for each node, or for none")
        names = "node_cost", "production_cost", "surplus_cost", "shortage_cost"
        prices = (network.term(name).column for name in names)
        numbers, unit = summable(self._potential(), toll, *self._marginal_costs(), *prices)
        arriving, step, last, following, handled, made, kept, unmet = numbers
        leaving = arriving + step
        gain = leaving[self.start] - arriving[self.end]
        has_room = ~self.limited | (self.through < self.limit)
        for name, wrong, reduced, state in (
            (self._way_name, self.can_rise, following + gain, "is below its capacity"),
            (self._way_name, self.can_fall, -last - gain, "is above its lower bound"),
            (network.node_name, has_room, handled - step, "has room for more"),
            (network.node_name, self.through > 0, step - handled, "is in use"),
        ):
            for place in first(wrong & (reduced < 0)):
                saving = as_text(ratio(-int(reduced[place]), unit))
                fail(f"{name(place)} {state}, where the potentials show a saving of {saving}")
        self._leftovers_are_cheapest(
            np.where(self.supply > 0, arriving - made + kept, leaving - unmet)
        )

    def _marginal_costs(self) -> list[Column]:
        """For each way, the cost of its last unit and of the next."""
        network, edges = self.network, self.network.edges
        ways = [way for edge in network.tiers for way in (edge, edges + edge)]
        rates = [
            rates_at(network.tiers[way % edges], ratio(int(self.carried[way]), self.unit))
            for way in ways
        ]
        every = np.arange(edges)
        order = np.concatenate([every, np.where(network.two_way, every, edges + every)])
        order[ways] = 2 * edges + np.arange(len(ways))
        linear = Column.joined(network.cost, network.cost.negated())
        tiered = (Column.of_exact([pair[side] for pair in rates]) for side in (0, 1))
        return [Column.joined(linear, column).take(order) for column in tiered]

    def _sides(self) -> tuple[Array, Array]:
        """The nodes of the cut, and those of them whose capacity does not lie across it."""
        inside, across = self._cut()[0], self.result.cut_nodes
        if across is None:
            return inside, inside
        for node in first(across & ~(inside & self.limited)):
            fail(f"{self.network.node_name(node)} is not in the cut, or has no capacity")
        return inside, inside & ~across

    def _border(self, entries: Array, exits: Array) -> tuple[Array, Array]:
        """The ways out of and into a set that has these nodes on arrival, and on departure."""
        from_inside, to_inside = exits[self.start], entries[self.end]
        return from_inside & ~to_inside, to_inside & ~from_inside

    def _room(self, entries: Array, exits: Array) -> int | None:
        """The most that can leave such a set on balance, if there is a most."""
        (leaving, entering), total = self._border(entries, exits), integers.total
        room = total(self.most[leaving]) - total(self.least[entering])
        return room + total(self.limit[entries & ~exits]) if self.capped[leaving].all() else None

    def cut_is_violated(self) -> None:
        (inside, wholly), total, gives = self._sides(), integers.total, self.supply > 0
        sending, taking = np.where(gives, inside, wholly), np.where(gives, wholly, inside)
        can_leave, can_enter = self._room(inside, wholly), self._room(~wholly, ~inside)
        for room, due in (
            (can_leave, total(self.supply[sending]) - total(self.most_left[sending])),
            (can_enter, total(self.least_left[taking]) - total(self.supply[taking])),
        ):
            if room is not None and due > room:
                return
        self._fail_cut(inside, can_leave)

    def shipment_is_largest(self) -> None:
        network, (inside, wholly) = self.network, self._sides()
        leaving, entering = self._border(inside, wholly)
        for way in first((leaving & self.can_rise) | (entering & self.can_fall)):
            fail(f"{self._way_name(way)} lets more flow out of the cut")
        for node in first(inside & ~wholly & (self.through < self.limit)):
            fail(f"{network.node_name(node)} lets more flow out of the cut")
        for node in first((wholly & (self.left < 0)) | (~inside & (self.left > 0))):
            fail(f"{network.node_name(node)} is not served, and the cut does not say why")
