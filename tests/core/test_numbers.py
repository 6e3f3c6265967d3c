"""The number rules: what a number means, and in which type results come."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import mincostflow as mcf
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.digits import spell_all
from mincostflow.core.numbers.spelling import as_text, spell_short
from tests.networks import build, case


def one_edge(amount, cost):
    return mcf.solve(build({"a": amount, "b": -amount}, [("a", "b", 0, None, cost)]))


@pytest.mark.parametrize(
    ("amount", "cost", "flow_type", "potential_type", "cost_type"),
    [
        (2, 3, int, int, int),
        (2, 1.5, int, float, float),
        (2.0, 3, float, int, float),
        (Fraction(1, 3), 3, Fraction, int, Fraction),
        (2, Decimal("0.5"), int, Fraction, Fraction),
        (Decimal("0.5"), 0.25, Fraction, float, float),
    ],
)
def test_results_follow_the_types_of_the_input(amount, cost, flow_type, potential_type, cost_type):
    solution = one_edge(amount, cost)
    assert type(solution.flows.tolist()[0]) is flow_type
    assert type(solution.potentials["b"]) is potential_type
    assert type(solution.cost) is cost_type
    assert solution.exact_cost == Fraction(amount) * Fraction(cost)


def test_a_float_result_is_rounded_once():
    assert one_edge(3, 0.1).cost == 0.3 != 3 * 0.1


def test_a_result_too_large_for_a_float_comes_as_a_fraction():
    cost = one_edge(1e300, 1e300).cost
    assert (type(cost), cost) == (Fraction, 10**600)


def test_a_float_means_its_shortest_spelling_in_its_own_type():
    assert one_edge(1, np.float32(0.1)).exact_cost == Fraction(1, 10)
    assert one_edge(1, np.float16(0.1)).exact_cost == Fraction(1, 10)
    assert one_edge(1, float(np.float32(0.1))).exact_cost == Fraction("0.10000000149011612")


def test_an_infinite_capacity_does_not_make_flows_floats():
    network = build({"a": 1, "b": -1}, [("a", "b", 0, float("inf"), 1)])
    assert mcf.solve(network).flows.dtype == np.int64


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_fast_spelling_is_the_slow_one_or_declines(dtype):
    dice, fast = random.Random(0), 0
    for _ in range(400):
        digits, exponent = dice.randint(1, 17), dice.randint(-24, 8)
        values = np.array(
            [f"{dice.randrange(-(10**digits), 10**digits)}e{exponent}" for _ in "abc"]
        )
        values = values.astype(dtype)
        expected = [Fraction(str(value)) for value in values]
        for spelt in filter(None, (spell_short(values), spell_all(values))):
            assert [Fraction(n, spelt[1]) for n in spelt[0].tolist()] == expected
        fast += spell_short(values) is not None
    assert 20 < fast < 380


def test_array_arithmetic_goes_past_64_bits():
    large = np.array([2**62, 2**62, -(2**63)])
    assert integers.absolute_total(large) == 2**64
    assert integers.dot(large, large) == 2**125 + 2**126
    assert integers.plus(large, large).tolist() == [2**63, 2**63, -(2**64)]
    assert integers.times(np.array([100], np.int8), 100).tolist() == [10_000]


def test_text_has_all_digits_of_a_very_long_number():
    assert as_text(Fraction(10**5000 + 1, 10)) == "1" + "0" * 4999 + ".1"


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_float_masses_that_miss_by_rounding_are_adjusted_at_the_largest_supply(dtype):
    have, need = np.random.default_rng(1).random((2, 30)).astype(dtype)
    supply = np.concatenate([have / have.sum(), -need / need.sum()])
    tail, head = np.divmod(np.arange(900), 30)
    network = mcf.Network.from_arrays(tail, head + 30, cost=abs(tail - head), supply=supply)
    solution = mcf.solve(network, backend="dict")
    mcf.verify(network, solution)
    assert dict(solution.adjustment) == {
        int(have.argmax()): -sum(Fraction(str(mass)) for mass in supply)
    }


@pytest.mark.parametrize("supply", [1 + 1e-5, Decimal("1.0000000000000001")])
def test_a_miss_that_is_no_rounding_error_stays_infeasible(supply):
    network = build({"a": supply, "b": -1}, [("a", "b", 0, None, 1)])
    assert mcf.solve(network).status == "infeasible"


def test_big_integers_take_over_from_compiled_code_and_say_so():
    stats = mcf.solve(case("huge_and_tiny_supplies"), "ssp", "compiled").stats
    assert stats["backend"] == "dict"
    assert "outgrow" in stats["reason"]


def test_a_capacity_that_stands_for_no_limit_costs_no_bits():
    network = build({0: 5, 1: -5}, [(0, 1, 0, 2**63 - 1, 1), (1, 0, 0, 2**63 - 1, 1)])
    solution = mcf.solve(network, "ssp", "compiled")
    assert (solution.cost, solution.stats["backend"]) == (5, "compiled")


def test_whole_floats_have_no_rounding_error_to_absorb():
    supply = np.repeat(np.array([1000, -1000], np.float32), 5000)
    supply[0] += 1
    network = mcf.Network.from_arrays(np.arange(5000), np.arange(5000, 10_000), supply=supply)
    assert mcf.solve(network).status == "infeasible"


def test_a_mode_with_room_for_the_miss_leaves_it_at_its_node():
    network = build({"a": 0.30000000000000004, "b": -0.3}, [("a", "b", 0, None, 1)])
    solution = mcf.solve(network, balance="surplus")
    assert (solution.adjustment, solution.exact_left["a"]) == ({}, Fraction(4, 10**17))
