"""Limits on pairs, least loads, amounts and equal masses, against HiGHS."""

import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.optimize import linprog

import mincostflow as mcf

COST = [[1, 1], [2, 3], [9, 8]]


def highs(supply, demand, cost, balance, capacity=np.inf, amount=None, **least):
    """The least cost, or None if there is no plan."""
    height, width = cost.shape
    sums = np.vstack([np.kron(np.eye(height), np.ones(width)), np.tile(np.eye(width), height)])
    rows = "min_supply" in least or balance in ("surplus", "partial") or amount is not None
    columns = "min_demand" in least or balance in ("shortage", "partial") or amount is not None
    low = [
        np.broadcast_to(least.get("min_supply", 0), height) if rows else supply,
        np.broadcast_to(least.get("min_demand", 0), width) if columns else demand,
    ]
    limits = np.where(np.isfinite(cost), capacity, 0).ravel()
    program = {
        "A_ub": np.vstack([sums, -sums]),
        "b_ub": np.concatenate([supply, demand, -np.concatenate(low)]),
        "bounds": [(0, limit) for limit in limits],
    }
    if rows and columns and amount is None:
        most = linprog(-np.ones(cost.size), **program)
        amount = -most.fun if most.success else 0
    if amount is not None:
        program |= {"A_eq": np.ones((1, cost.size)), "b_eq": [amount]}
    return linprog(np.nan_to_num(cost, posinf=0).ravel(), **program).fun


@pytest.mark.parametrize("unit", [1, 0.1, 1 / 3])
def test_random_problems_have_the_cost_of_their_linear_program(unit):
    statuses = []
    for seed in range(150):
        random = np.random.default_rng(seed)
        shape = random.integers(1, 6, 2)
        supply, demand = (random.integers(1, 9, count) for count in shape)
        cost = np.where(random.random(shape) < 0.15, np.inf, random.integers(-3, 20, shape))
        every = {
            "capacity": random.choice([0, 2, 3, 5, np.inf], shape) if seed % 2 else 3,
            "min_supply": supply // random.integers(2, 5, shape[0]) if seed % 3 else 1,
            "min_demand": demand // random.integers(2, 5, shape[1]),
            "amount": random.integers(0, 15),
        }
        bounds = {name: value * unit for name, value in every.items() if random.random() < 0.5}
        balance = random.choice(["exact", "surplus", "shortage", "partial"])
        problem, sign = (supply * unit, demand * unit), -1 if seed % 5 == 0 else 1
        ours = mcf.transport(*problem, sign * cost, balance=balance, maximize=sign < 0, **bounds)
        ours.verify()
        right = highs(*problem, cost, balance, **bounds)
        statuses.append(ours.status)
        assert (ours.status == "infeasible") == (right is None), seed
        if right is not None:
            assert sign * ours.cost == pytest.approx(right, abs=1e-6), seed
            assert (ours.plan <= bounds.get("capacity", np.inf) + 1e-9).all(), seed
            options = {"balance": balance, "maximize": sign < 0, **bounds}
            for start in (pickle.loads(pickle.dumps(ours)), ours.solution):
                again = mcf.transport(*problem, sign * cost, start=start, **options)
                assert again.cost == pytest.approx(ours.cost), seed
    assert min(statuses.count("optimal"), statuses.count("infeasible")) > 30


def test_an_assignment_of_so_many_pairs_is_the_cheapest():
    for seed in range(40):
        random = np.random.default_rng(seed)
        cost, amount = random.random(random.integers(2, 7, 2)), int(random.integers(3))
        result = mcf.assignment(cost, amount=amount)
        right = highs(*map(np.ones, cost.shape), cost, "exact", amount=amount)
        assert (len(result.rows), result.cost) == (amount, pytest.approx(right)), seed
    with pytest.raises(ValueError, match="no matching has so many pairs"):
        _, _ = mcf.assignment(COST, amount=3)


def test_duals_price_the_pairs_that_have_room():
    result = mcf.transport(2, 2, COST, capacity=1, min_supply=1)
    (u, v), plan = result.duals, result.plan
    slack = np.array(COST) - u[:, None] - v
    assert (slack[plan == 0] >= 0).all()
    assert (slack[plan == 1] <= 0).all()


def test_a_capacity_is_a_matrix_of_any_kind():
    frame = pd.DataFrame(COST, list("abc"), list("xy"))
    limits = pd.DataFrame([[1, None], [4, 4], [4, 4]], list("abc"), list("xy"))
    for capacity in (limits, limits.iloc[::-1, ::-1], [[1, None], [4, 4], [4, 4]]):
        plan = mcf.transport(4, [3, 1], frame, capacity=capacity, balance="surplus").plan
        assert plan.tolist() == [[1, 1], [2, 0], [0, 0]]
    sparse = scipy.sparse.csr_array(np.array([[0, 0], [3, 0], [0, 1]]))
    assert mcf.transport(4, [3, 1], COST, capacity=sparse, balance="surplus").cost == 14


def test_part_of_the_mass_moves_between_points():
    result = mcf.transport(None, None, mcf.Distances([0, 10], [1, 50]), amount=0.5)
    assert (result.cost, result.plan.toarray().tolist()) == (0.5, [[0.5, 0], [0, 0]])


def test_no_masses_are_equal_ones():
    both = mcf.transport(None, None, COST)
    assert (both.exact_cost, both.cost, both.plan.dtype) == (Fraction(11, 3), 11 / 3, float)
    assert mcf.transport([1, 2, 3], None, COST).plan.sum(axis=0).tolist() == [3, 3]
    assert mcf.transport(None, [1, 1], COST).plan.sum(axis=1) == pytest.approx(2 / 3)
    assert mcf.transport_many(None, None, [COST, COST]).costs.tolist() == [11 / 3] * 2


def test_the_bounds_hold_for_each_of_many():
    assert mcf.transport_many(2, 2, [COST] * 2, capacity=1, min_supply=1).costs.tolist() == [12, 12]
    assert mcf.assignment_many(np.array([COST] * 2), amount=1).costs.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ({"capacity": -1}, "capacity is negative"),
        ({"capacity": [[1, 1], [1, -2], [1, 1]]}, r"capacity\[1, 1\] is negative"),
        ({"capacity": np.full((3, 2), np.nan)}, r"capacity\[0, 0\] is NaN"),
        ({"capacity": [[1, 1]]}, r"capacity has the shape \(1, 2\)"),
        ({"capacity": [1, 1]}, "capacity must be a matrix"),
        ({"min_supply": [0, 3, 0]}, r"min_supply\[1\] is 3, above the supply of 2"),
        ({"min_demand": [1]}, "min_demand has 1 entries"),
        ({"amount": "all"}, "amount is the text"),
    ],
)
def test_a_wrong_bound_is_named(bounds, message):
    with pytest.raises(mcf.InputError, match=message):
        mcf.transport(2, 3, COST, **bounds)


@pytest.mark.parametrize("options", [{"amount": 1.5}, {"amount": 1, "cost_limit": 3}])
def test_an_assignment_takes_a_whole_amount_and_no_limit_beside_it(options):
    with pytest.raises(mcf.InputError, match="amount"):
        mcf.assignment(COST, **options)
