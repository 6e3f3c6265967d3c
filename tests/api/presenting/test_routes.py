from collections import Counter
from fractions import Fraction
from itertools import pairwise

import pytest

import mincostflow as mcf
from tests.models import random_model
from tests.networks import CASES, build, case


def optima():
    for name in CASES:
        yield mcf.solve(case(name), backend="dict", balance="partial")
    for seed in range(150):
        network, mode = random_model(seed)
        yield mcf.solve(network, backend="dict", balance=mode)


def test_routes_add_up_to_the_flows_and_their_costs():
    cycles = 0
    for solution in (each for each in optima() if each.status == "optimal"):
        network, carried, routes = solution.network, Counter(), solution.routes()
        for route in routes:
            for edge, ends in zip(route.edges, pairwise(route.nodes), strict=True):
                carried[edge] += route.amount
                assert ends == network.edge(edge)[:2][:: 1 if solution.flows[edge] > 0 else -1]
            if not route.is_cycle:
                assert network.supply(route.nodes[0]) > 0 > network.supply(route.nodes[-1])
            cycles += route.is_cycle
        assert [carried[at] for at in network.edge_indices] == pytest.approx(abs(solution.flows))
        prices = sum(
            abs(left) * ((node.surplus_cost if left > 0 else node.shortage_cost) or 0)
            for label, left in solution.left.items()
            for node in [network.node(label)]
        )
        assert sum(r.amount * r.cost for r in routes) + prices == pytest.approx(solution.cost)
    assert cycles


def test_a_route_pays_the_average_of_its_tiers_and_for_production():
    network = mcf.Network()
    network.add_node("a", 3, production_cost=10)
    network.add_node("b", -3)
    network.add_edge("b", "a", mcf.Tiers([(1, 1), (None, 2)]), two_way=True)
    assert mcf.solve(network).routes() == [mcf.Route(("a", "b"), (0,), 3, Fraction(35, 3))]


def test_only_an_optimum_has_routes_and_changes():
    good, bad = (mcf.solve(case("bottleneck"), balance=mode) for mode in ("partial", "exact"))
    for ask in (bad.routes, lambda: bad.changes_from(good), lambda: good.changes_from(bad)):
        with pytest.raises(mcf.StatusError, match="infeasible"):
            ask()


def test_changes_go_by_label_between_networks_that_differ():
    old = build({"A": 9, "X": -5}, [("A", "X", 0, 2, 1), ("A", "X", 0, None, 3)])
    new = build({"X": -5, "B": 4, "A": 9}, [("B", "X", 0, None, 0.5), ("A", "X", 0, None, 3)])
    before, after = (mcf.solve(each, balance="surplus") for each in (old, new))
    changes = after.changes_from(before)
    assert list(changes) == [("B", "X", 0, 4, 2), ("A", "X", 5, 1, -8)]
    assert (changes.cost, changes.other_cost, changes.left) == (-6, 0, {"A": (4, 8)})
    assert str(changes).splitlines() == [
        "The total changes by -6.",
        "  B → X  from 0 to 4  +2",
        "  A → X  from 5 to 1  -8",
        "Supply left at A goes from 4 to 8.",
    ]
    assert str(after.changes_from(after)) == "Nothing has changed."


def test_a_new_rate_and_a_cost_at_a_node_are_changes_too():
    network = build({"A": 2, "X": -2}, [("A", "X", 0, None, 1)])
    before = mcf.solve(network)
    network.update_edge(0, cost=4)
    network.add_node("A", production_cost=5)
    changes = mcf.solve(network).changes_from(before)
    assert (list(changes), changes.cost, changes.other_cost) == ([("A", "X", 2, 2, 6)], 16, 10)
