"""The certificate checker. It only checks, and shares nothing with the solvers but the numbers."""

from typing import NoReturn

import numpy as np

from mincostflow.core.errors import CertificateError
from mincostflow.core.model.allowance import Allowance
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance, Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact, as_text, ratio
from mincostflow.core.theory import all_pairs


def check(network: Instance, result: Result) -> None:
    """Raise ``CertificateError`` unless ``result`` proves its status for ``network``."""
    if result.status == Status.STOPPED:
        return
    claim = _Claim(network, result)
    if result.status == Status.INFEASIBLE:
        claim.cut_is_violated()
    elif result.status == Status.UNBOUNDED:
        claim.flow_is_feasible()
        claim.cycle_is_unbounded()
    else:
        claim.flow_is_feasible()
        claim.cost_is_right()
        claim.flow_is_cheapest()
        if result.balance == Balance.PARTIAL:
            claim.shipment_is_largest()
    if network.pairs:
        all_pairs.check(network, network.pairs, result)


def check_feasible(network: Instance, result: Result) -> None:
    """Raise ``CertificateError`` unless the flow of ``result`` keeps all bounds and balances."""
    _Claim(network, result).flow_is_feasible()


def adjusted(network: Instance, result: Result) -> Instance:
    """The network that ``result`` is about, once its adjustment is found within the allowance."""
    made = result.adjustment
    if not made:
        return network
    allowance = Allowance(network, result.balance, result.tolerance)
    excuse = "a rounding error" if result.tolerance is None else "the tolerance allows"
    largest = network.supply.values.max(initial=0)
    for name, changes in made.parts().items():
        column, places = getattr(network, name), list(changes)
        for place in places:
            if not 0 <= place < len(column):
                _fail(f"an adjustment is made at edge {place}, which the network has not")
        given = column.take(places)
        (_, steps), unit = aligned(given, Column.of_exact(list(changes.values())))
        for place, step, room in zip(places, steps, allowance.of(given, 2 * unit), strict=True):
            if name == "supply" and column.values[place] == largest:
                room = max(int(room), int(2 * unit * min(allowance.in_summing, column[place])))
            if 2 * abs(int(step)) > room:
                where = (network.node_name if name == "supply" else network.edge_name)(place)
                amount = as_text(changes[place])
                _fail(f"the adjustment of {amount} at {where} is more than {excuse}")
    if made.size > allowance.bound:
        most = f"the bound of {as_text(allowance.bound)}"
        _fail(f"the adjustments come to {as_text(made.size)}, which is more than {most}")
    return made.applied(network)


def _fail(message: str) -> NoReturn:
    raise CertificateError(message)


def _first(mask: Array) -> list[int]:
    return [int(np.argmax(mask))] if mask.any() else []


class _Claim:
    """All amounts as numerators over ``unit``."""

    def __init__(self, network: Instance, result: Result) -> None:
        network = adjusted(network, result)
        self.network, self.result = network, result
        flow = Column.zeros(network.edges) if result.flow is None else result.flow
        left = Column.zeros(network.nodes) if result.left is None else result.left
        if len(flow) != network.edges:
            _fail(f"the solution has {len(flow)} flows, and the network {network.edges} edges")
        columns = (network.supply, left, flow, network.lower, network.capacity)
        (self.supply, self.left, self.flow, self.lower, self.capacity), self.unit = aligned(
            *columns
        )
        self.can_rise = ~network.bounded | (self.flow < self.capacity)
        self.can_fall = self.flow > self.lower
        may_stay = result.balance in (Balance.SURPLUS, Balance.PARTIAL)
        may_lack = result.balance in (Balance.SHORTAGE, Balance.PARTIAL)
        self.most_left = np.where(may_stay & (self.supply > 0), self.supply, 0)
        self.least_left = np.where(may_lack & (self.supply < 0), self.supply, 0)

    def _text(self, numerator: int) -> str:
        return as_text(ratio(int(numerator), self.unit))

    def flow_is_feasible(self) -> None:
        network, text = self.network, self._text
        if self.result.flow is None:
            _fail(f"a solution that is {self.result.status} needs flows")
        for edge in _first(self.flow < self.lower):
            bound = f"below its lower bound {text(self.lower[edge])}"
            _fail(f"{network.edge_name(edge)} carries {text(self.flow[edge])}, {bound}")
        for edge in _first(network.bounded & (self.flow > self.capacity)):
            bound = f"above its capacity {text(self.capacity[edge])}"
            _fail(f"{network.edge_name(edge)} carries {text(self.flow[edge])}, {bound}")
        for node in _first((self.left < self.least_left) | (self.left > self.most_left)):
            mode = f'which the balance "{self.result.balance}" does not allow'
            _fail(f"{network.node_name(node)} is left with {text(self.left[node])}, {mode}")
        sent = integers.net_outflow(network.nodes, network.tail, network.head, self.flow)
        due = integers.plus(self.supply, self.left, -1)
        for node in _first(sent != due):
            wrong = f"sends {text(sent[node])} on balance, and must send {text(due[node])}"
            _fail(f"{network.node_name(node)} {wrong}")

    def cost_is_right(self) -> None:
        actual = self.network.cost_of(Column(self.flow, self.unit))
        if self.result.cost != actual:
            claimed = "none" if self.result.cost is None else as_text(self.result.cost)
            _fail(f"the flows cost {as_text(actual)}, but the solution gives its cost as {claimed}")

    def flow_is_cheapest(self) -> None:
        network, potential = self.network, self.result.potential
        if potential is None or len(potential) != network.nodes:
            _fail("an optimal solution needs a potential for each node")
        edges = self._doubtful_edges(potential)
        (cost, price), unit = aligned(network.cost.take(edges), potential)
        gain = integers.plus(price[network.tail[edges]], price[network.head[edges]], -1)
        reduced = integers.plus(cost, gain)
        too_low, too_high = (
            (reduced < 0) & self.can_rise[edges],
            (reduced > 0) & self.can_fall[edges],
        )
        for place in _first(too_low | too_high):
            state = "is below its capacity" if too_low[place] else "is above its lower bound"
            value = as_text(ratio(int(reduced[place]), unit))
            _fail(f"{network.edge_name(int(edges[place]))} {state} at the reduced cost {value}")
        for side in (self.supply > 0, self.supply < 0):
            gives = np.flatnonzero(side & (self.left > self.least_left))
            takes = np.flatnonzero(side & (self.left < self.most_left))
            if len(gives) and len(takes) and price[gives].max() > price[takes].min():
                one, other = gives[price[gives].argmax()], takes[price[takes].argmin()]
                names = f"{network.node_name(one)} to {network.node_name(other)}"
                _fail(f"the potentials do not rule out moving what is left from {names}")

    def _doubtful_edges(self, potential: Column) -> Array:
        """The edges that floating point, with all its errors counted, cannot clear."""
        network = self.network
        if network.cost.short is not None:
            return np.arange(network.edges)
        cost, relative, absolute = network.cost.approximately()
        price, price_relative, price_absolute = potential.approximately()
        with np.errstate(all="ignore"):
            at_tail, at_head = price[network.tail], price[network.head]
            reduced = cost + at_tail - at_head
            error = 4 * (relative * abs(cost) + price_relative * (abs(at_tail) + abs(at_head)))
            error += 4 * (absolute + price_absolute)
            cleared = (~self.can_rise | (reduced > error)) & (~self.can_fall | (reduced < -error))
        return np.flatnonzero(~(cleared & np.isfinite(reduced)))

    def _cut(self) -> tuple[Array, Array, Array]:
        """The nodes inside, the edges that leave them, and the edges that enter them."""
        inside = self.result.cut
        if inside is None:
            _fail("the solution needs a cut as its proof")
        from_inside, to_inside = inside[self.network.tail], inside[self.network.head]
        return inside, from_inside & ~to_inside, to_inside & ~from_inside

    def cut_is_violated(self) -> None:
        inside, leaving, entering = self._cut()
        total, bounded = integers.total, self.network.bounded
        least = total(self.supply[inside]) - total(self.most_left[inside])
        most = total(self.supply[inside]) - total(self.least_left[inside])
        can_leave = total(self.capacity[leaving]) - total(self.lower[entering])
        must_leave = total(self.lower[leaving]) - total(self.capacity[entering])
        if least > can_leave and bounded[leaving].all():
            return
        if most < must_leave and bounded[entering].all():
            return
        names = [self.network.node_name(node) for node in np.flatnonzero(inside)[:3]]
        at_most = self._text(can_leave) if bounded[leaving].all() else "any amount"
        _fail(
            f"the cut of {inside.sum()} nodes ({', '.join(names)}) proves nothing: its supply of "
            f"{self._text(total(self.supply[inside]))} is neither more than can leave it "
            f"({at_most}) nor less than must"
        )

    def shipment_is_largest(self) -> None:
        inside, leaving, entering = self._cut()
        for edge in _first((leaving & self.can_rise) | (entering & self.can_fall)):
            _fail(f"{self.network.edge_name(edge)} lets more flow out of the cut")
        for node in _first(np.where(inside, self.left < 0, self.left > 0)):
            _fail(f"{self.network.node_name(node)} is not served, and the cut does not say why")

    def cycle_is_unbounded(self) -> None:
        network, cycle = self.network, self.result.cycle
        if not cycle:
            _fail("an unbounded solution needs a cycle as its proof")
        for edge in cycle:
            if not 0 <= edge < network.edges:
                _fail(f"the cycle has edge {edge}, which the network has not")
        for edge, following in zip(cycle, (*cycle[1:], cycle[0]), strict=True):
            if network.bounded[edge]:
                _fail(f"{network.edge_name(edge)} in the cycle has a capacity")
            if network.head[edge] != network.tail[following]:
                _fail(f"{network.edge_name(edge)} does not lead to {network.edge_name(following)}")
        cost: Exact = network.cost.take(list(cycle)).total()
        if cost >= 0:
            start = network.edge_name(cycle[0])
            _fail(f"the cycle from {start} costs {as_text(cost)}, which is not negative")
