import pytest

import mincostflow as mcf
from tests.networks import ALGORITHMS, build, case


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_surplus_stays_where_it_is_dearest_to_ship(algorithm):
    solution = mcf.solve(case("unbalanced"), algorithm, balance="surplus")
    mcf.verify(solution.network, solution)
    assert (solution.cost, solution.balance) == (13, "surplus")
    assert solution.left == {"p": 0, "q": 3, "m": 0}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_partial_ships_as_much_as_the_cut_allows(algorithm):
    solution = mcf.solve(case("bottleneck"), algorithm, balance="partial")
    mcf.verify(solution.network, solution)
    assert (solution.shipped, solution.cost, solution.cut) == (7, 30, {"s", "a"})
    assert solution.left == {"s": 3, "t": -3, "a": 0, "b": 0}


def test_a_shortage_falls_on_the_dearest_demand():
    edges = [("p", "near", 0, None, 1), ("p", "far", 0, None, 9)]
    solution = mcf.solve(build({"p": 5, "near": -4, "far": -4}, edges), balance="shortage")
    assert (solution.cost, solution.left["far"]) == (13, -3)


@pytest.mark.parametrize(
    ("name", "balance"),
    [
        ("unbalanced", "shortage"),
        ("bottleneck", "surplus"),
        ("bottleneck", "shortage"),
        ("infeasible_beats_unbounded", "surplus"),
        ("lower_bound_cannot_be_met", "partial"),
    ],
)
def test_a_mode_that_does_not_help_is_proved_infeasible(name, balance):
    solution = mcf.solve(case(name), balance=balance)
    mcf.verify(case(name), solution)
    assert solution.status == "infeasible"
