"""A step speaks of the user's own network."""

from fractions import Fraction
from itertools import pairwise

import pytest

import mincostflow as mcf
from mincostflow import testing
from mincostflow.adt import Event
from mincostflow.algorithms import Algorithm
from tests.networks import ALGORITHMS, build

ROUTES = build(
    {"plant": 2.5, "hub": 0, "shop": -2.5},
    [("plant", "hub", 0, 2, 1), ("hub", "shop", 0, None, 1), ("plant", "shop", 0.25, None, 5)],
)


def kept(network, algorithm, **options):
    seen = []
    solution = mcf.solve(network, algorithm, observer=lambda s: seen.append(s.kept()), **options)
    return solution, seen


def test_a_step_has_flows_balances_a_path_and_an_amount_by_label():
    _, (start, first, second, finish) = kept(ROUTES, "ssp")
    assert (start.flows, start.path, start.amount) == ([0, 0, Fraction(1, 4)], None, None)
    assert (first.path, first.path_edges, first.amount) == (["plant", "hub", "shop"], [0, 1], 2)
    assert first.balances == {"plant": Fraction(1, 4), "hub": 0, "shop": Fraction(-1, 4)}
    assert (second.path, second.amount) == (["plant", "shop"], Fraction(1, 4))
    assert (finish.flows, finish.gamma, finish.forest) == ([2, 2, Fraction(1, 2)], None, None)


def test_gamma_is_in_the_users_unit():
    network = build({"a": Fraction(3, 2), "b": Fraction(-3, 2)}, [("a", "b", 0, None, 1)])
    _, seen = kept(network, "capacity-scaling")
    assert [step.gamma for step in seen if step.event == Event.PHASE] == [1, Fraction(1, 2)]


def test_the_forest_has_the_users_edges():
    big = 2**20
    edges = [("a", "b", 0, 2 * big, 1), ("b", "c", 0, None, 1), ("d", "e", 0, None, 1)]
    supply = {"a": big + 1, "b": -big, "c": -1, "d": 4 * big, "e": -4 * big}
    _, seen = kept(build(supply, edges), "orlin")
    assert (seen[0].forest, seen[-1].forest) == ([], [("a", "b"), ("d", "e")])


@pytest.mark.parametrize("balance", ["exact", "partial"])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_no_reduction_shows_in_any_step(algorithm, balance):
    for network in map(testing.random_network, range(12)):
        solution, seen = kept(network, algorithm, balance=balance, paths="bellman-ford")
        assert all(len(step.flows) == network.edge_count for step in seen)
        assert all(list(step.balances) == list(network.nodes) for step in seen)
        if solution.status == "optimal":
            assert seen[-1].flows == solution.exact_flows
            assert seen[-1].balances == solution.exact_left
        for before, step in pairwise(seen):
            if step.path is not None:
                changes = enumerate(
                    new - old for old, new in zip(before.flows, step.flows, strict=True)
                )
                moved = {edge: abs(change) for edge, change in changes if change}
                assert moved == dict.fromkeys(step.path_edges, step.amount)
                ends = {frozenset(network.edge(edge)[:2]) for edge in moved}
                assert ends <= set(map(frozenset, pairwise(step.path)))


def test_the_steps_of_a_maximum_flow_hide_the_edge_that_closes_it():
    seen = []
    most = mcf.max_flow(ROUTES, "plant", "hub", observer=lambda step: seen.append(step.flows))
    assert most.status == "infeasible" and {len(flows) for flows in seen} == {3}


def test_a_step_is_not_worked_out_unless_it_is_read_in_time():
    seen = []
    mcf.solve(ROUTES, "ssp", observer=seen.append)
    assert seen[1].event == Event.AUGMENTATION
    with pytest.raises(mcf.StatusError, match=r"step\.kept\(\)"):
        _ = seen[1].flows


def test_an_algorithm_without_a_view_has_bare_steps():
    _, seen = kept(ROUTES, Algorithm("bare", mcf.get_algorithm("ssp").solve))
    assert {(step.flows, step.balances, step.path, step.gamma) for step in seen} == {(None,) * 4}
