"""``verify`` rejects every part of a certificate that has been tampered with."""

from fractions import Fraction

import pytest

import mincostflow as mcf
from tests.networks import build, case

ROADS = build(
    {"s": 5, "t": -5},
    [("s", "a", 1, 3, 1), ("a", "t", 0, None, 1), ("s", "t", 0, 9, 5), ("s", "t", 0, 9, 8)],
)


def rejects(solution, message, **changes):
    mcf.verify(solution.network, solution)
    with pytest.raises(mcf.CertificateError, match=message):
        mcf.verify(solution.network, solution.replace(**changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"flows": [4, 4, 1, 0]}, r"edge 0 \('s' → 'a'\) carries 4, above its capacity 3"),
        ({"flows": [0, 0, 5, 0]}, "edge 0 .* below its lower bound 1"),
        ({"flows": [3, 2, 2, 0]}, "node 't' sends -4 on balance, and must send -5"),
        ({"flows": [3, 3, 1, 1]}, "edge 3 .* above its lower bound at the reduced cost 3"),
        ({"flows": [2, 2, 3, 0]}, "edge 0 .* below its capacity at the reduced cost -3"),
        ({"flows": [3, 3, 2 + Fraction(1, 10**30), 0]}, "node 's' sends"),
        ({"potentials": {"s": 0, "a": 4, "t": 6}}, "edge 1 .* reduced cost -1"),
        ({"cost": 15}, "the flows cost 16"),
        ({"flows": [3, 3, 1, 0], "left": {"s": 1, "t": -1}}, "node 's' is left with 1"),
        ({"flows": None}, "needs flows"),
        ({"status": "infeasible"}, "needs a cut"),
        ({"status": "unbounded"}, "needs a cycle"),
    ],
)
def test_a_changed_optimum_is_rejected(changes, message):
    rejects(mcf.solve(ROADS), message, **changes)


@pytest.mark.parametrize("cut", [[], ["s"], ["s", "a", "b"], ["s", "a", "b", "t"]])
def test_a_cut_that_is_not_violated_is_rejected(cut):
    rejects(mcf.solve(case("bottleneck")), "proves nothing", cut=cut)


def test_either_side_of_a_violated_cut_is_accepted():
    network = case("bottleneck")
    for cut in (["s", "a"], ["b", "t"]):
        assert mcf.verify(network, mcf.Solution(network, "infeasible", cut=cut)) is None


def test_a_cut_with_an_unbounded_way_out_is_rejected():
    with pytest.raises(mcf.CertificateError, match="any amount"):
        mcf.verify(ROADS, mcf.Solution(ROADS, "infeasible", cut=["a"]))


@pytest.mark.parametrize(
    ("cycle", "message"),
    [
        ([0], "does not lead to"),
        ([0, 2], "has a capacity"),
        ([0, 3], "costs 0, which is not negative"),
        ([0, 7], "edge 7, which the network has not"),
        ([0, -3], "edge -3"),
    ],
)
def test_a_changed_cycle_is_rejected(cycle, message):
    edges = [(0, 1, 0, None, -2), (1, 0, 0, None, 1), (1, 0, 0, 4, 0), (1, 0, 0, None, 2)]
    rejects(mcf.solve(build({}, edges)), message, cycle=cycle)


def test_an_unbounded_solution_needs_a_feasible_flow():
    rejects(mcf.solve(case("unbounded_far_from_the_supply")), "sends 0", flows=[0, 0, 0])


def test_flows_alone_are_proved_optimal_or_shown_an_improving_cycle():
    solution = mcf.solve(ROADS).replace(potentials=None)
    rejects(solution, "saves 3: .*less on edge 3", flows=[3, 3, 1, 1])


def test_a_last_digit_of_a_float_cost_decides():
    costs = [0.12345678901234566, 0.12345678901234568]
    network = build({0: 1, 1: -1}, [(0, 1, 0, None, cost) for cost in costs])
    dearer = {0: 0, 1: costs[1]}
    rejects(mcf.solve(network), "edge 0 .* below its capacity", flows=[0, 1], potentials=dearer)


def test_an_adjustment_beyond_rounding_is_rejected():
    network = build({"a": 1.5, "b": -1.0}, [("a", "b", 0, None, 1)])
    claim = {"flows": [1], "potentials": {"a": 0, "b": 1}, "adjustment": {"a": -0.5}}
    with pytest.raises(mcf.CertificateError, match="more than a rounding error"):
        mcf.verify(network, mcf.Solution(network, "optimal", **claim))


def test_leaving_the_wrong_supply_behind_is_rejected():
    solution = mcf.solve(case("unbalanced"), balance="surplus")
    dearer = {"flows": [5, 4], "left": {"p": 3}, "potentials": {"p": 0, "q": -4, "m": 1}}
    rejects(solution, "moving what is left from node 'p' to node 'q'", **dearer)


def test_shipping_less_than_is_possible_is_rejected():
    solution = mcf.solve(case("bottleneck"), balance="partial")
    potentials = dict.fromkeys("sabt", 0)
    nothing = {"flows": [0] * 4, "left": {"s": 10, "t": -10}, "potentials": potentials}
    rejects(solution, "lets more flow out of the cut", **nothing)
    rejects(solution, "is not served", **nothing, cut=[])


def test_a_solution_for_another_network_is_rejected():
    with pytest.raises(mcf.CertificateError, match="another network"):
        mcf.verify(case("unbalanced"), mcf.solve(ROADS))
