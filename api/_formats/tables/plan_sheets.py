"""The sheets of a saved plan that are for people: a summary, lanes, routes and costs to serve."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mincostflow._presenting.explanation import PAID_FOR, explain
from mincostflow._presenting.findings import capped, largest_first
from mincostflow._presenting.routes import Lane, Walk, lanes_in_use, walks
from mincostflow._presenting.wording import listed
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result
from mincostflow.core.model.totals import cost_parts
from mincostflow.core.numbers.spelling import Exact

TITLES = ("lanes", "routes", "cost to serve")

_MOST_STEPS = 2_000_000
"""All routes together can be as long as the square of the network. Beyond this they are omitted."""
_MOST_STOPS, _MOST_SUPPLIERS, _MOST_LANES = 40, 5, 10


class Line(NamedTuple):
    """A row of a sheet. ``None`` is an empty cell."""

    cells: Sequence[str | Exact | None] = ()
    is_bold: bool = False


def sheets(network: Instance, result: Result, labels: list[str]) -> dict[str, list[Line]]:
    """The lines of each sheet, and those that the ``summary`` has under its first two rows."""
    lanes, goal = lanes_in_use(network, result), "score" if result.maximize else "cost"
    found = {
        "summary": list(_summary(network, result, lanes, labels, goal)),
        "lanes": _lanes(capped(network), lanes, labels, goal),
    }
    routes, steps = [], 0
    for walk in walks(network, result):
        routes.append(walk)
        if (steps := steps + len(walk.edges)) > _MOST_STEPS:
            found["summary"] += [Line(), Line(["The routes are too long to list."])]
            return found
    found["routes"] = _routes(routes, labels, goal)
    return found | {"cost to serve": _cost_to_serve(network, result, routes, labels, goal)}


def _summary(
    network: Instance, result: Result, lanes: list[Lane], labels: list[str], goal: str
) -> Iterator[Line]:
    assert result.flow is not None and result.cost is not None
    (offered, wanted), shipped = network.supply_totals, result.shipped(network.supply)
    on_edges, at_nodes = cost_parts(network, result.flow)
    paid = {PAID_FOR[name]: part for name, part in at_nodes.items() if part}
    yield from (Line(), Line([f"Total {goal}", result.cost], True))
    for what, part in ({"the lanes": on_edges} | paid).items() if paid else ():
        yield Line([f"    for {what}", part])
    yield Line(["Amount shipped", shipped])
    if shipped:
        yield Line([f"Average {goal} for each unit", Fraction(result.cost, shipped)])
        left = [] if result.left is None else result.left.to_exact()
        yield Line(["Total supply", offered])
        yield Line(["    left unused", sum(amount for amount in left if amount > 0)])
        yield Line(["Total demand", wanted])
        yield Line(["    left unmet", -sum(amount for amount in left if amount < 0)])
    yield Line([f"Lanes in use, of {network.edges:,}", len(lanes)])
    if lanes:
        yield from (Line(), Line(["Largest lanes", "flow", f"total {goal}"], True))
    for lane in sorted(lanes, key=lambda lane: -lane.amount)[:_MOST_LANES]:
        name = f"{labels[lane.tail][:60]} → {labels[lane.head][:60]}"
        yield Line([name, lane.amount, lane.amount * lane.rate])
    yield from (Line(), Line(["In words"], True))
    is_listing_routes = False
    for sentence in explain(network, result, {}).splitlines():
        if not sentence.startswith(" "):
            is_listing_routes = sentence.lower().endswith("routes:")
        if not is_listing_routes:
            yield Line([sentence])


def _totalled(header: list[str], rows: list[list[str | Exact | None]], *summed: int) -> list[Line]:
    """A table, and under it the sums of some columns."""
    totals: list[str | Exact | None] = ["total", *[None] * (len(header) - 1)]
    for at in summed:
        totals[at] = sum(cell for row in rows if not isinstance(cell := row[at], str | None))
    return [Line(header, True), *map(Line, rows), Line(totals, True)]


def _lanes(network: Instance, lanes: list[Lane], labels: list[str], goal: str) -> list[Line]:
    rows: list[list[str | Exact | None]] = []
    for edge, tail, head, amount, rate in sorted(lanes, key=lambda lane: lane.tail):
        capacity = network.capacity[edge] if network.bounded[edge] else None
        full = "full" if amount == capacity else None
        rows.append([labels[tail], labels[head], amount, rate, amount * rate, capacity, full])
    header = ["from", "to", "flow", f"unit {goal}", f"total {goal}", "capacity", "note"]
    return _totalled(header, rows, 2, 4)


def _routes(routes: list[Walk], labels: list[str], goal: str) -> list[Line]:
    rows: list[list[str | Exact | None]] = []
    for (first, *stops, last), _, amount, rate in routes:
        via = listed([labels[node][:200] for node in stops[:_MOST_STOPS]], len(stops), ", ")
        rows.append([labels[first], labels[last], via, amount, rate, amount * rate])
    return _totalled(["from", "to", "via", "flow", f"unit {goal}", f"total {goal}"], rows, 3, 5)


def _cost_to_serve(
    network: Instance, result: Result, routes: list[Walk], labels: list[str], goal: str
) -> list[Line]:
    """Each demand bears the costs of the routes that end at it."""
    ending = defaultdict(list)
    for route in routes:
        if route.nodes[0] != route.nodes[-1]:
            ending[route.nodes[-1]].append(route)
    rows: list[list[str | Exact | None]] = []
    supply = network.supply.scaled
    for node in np.sort(largest_first(np.minimum(supply.values, 0))).tolist():
        own = sorted(ending[node], key=lambda route: -route.amount)
        served, paid = sum(r.amount for r in own), sum(r.amount * r.rate for r in own)
        suppliers = list(dict.fromkeys(labels[route.nodes[0]][:200] for route in own))
        unmet = 0 if result.left is None else -result.left[node]
        average = Fraction(paid, served) if served else None
        names = listed(suppliers[:_MOST_SUPPLIERS], len(suppliers), ", ")
        rows.append([labels[node], -supply[node], served, unmet, average, paid, names])
    header = ["node", "demand", "served", "unmet", f"unit {goal}", f"total {goal}", "supplied by"]
    return _totalled(header, rows, 1, 2, 3, 5)
