"""Each answer is checked by solving again, at its limit and just beyond."""

import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import mincostflow as mcf
from tests.models import Program, random_model

STEP, FAR = Fraction(1, 7), 1000

plain_and_mixed = pytest.mark.parametrize("terms", [0, 0.35])


def optima(seeds, terms, modes=("exact", "surplus", "shortage", "partial")):
    for seed in range(seeds):
        net, mode = random_model(seed, terms=terms)
        algorithm = random.Random(seed).choice(mcf.available_algorithms())
        if mode in modes and (found := solved(net, mode, algorithm)).status == "optimal":
            yield net, mode, found


def solved(net, mode, algorithm="auto"):
    return mcf.solve(net, algorithm, "dict", balance=mode)


def stays_optimal(solution, edge, cost):
    net, old = solution.network, solution.network.edge(edge).cost
    if isinstance(old, mcf.Tiers):
        shift = cost - next(iter(old))[1]
        cost = mcf.Tiers([(amount, rate + shift) for amount, rate in old])
    net.update_edge(edge, cost=cost)
    try:
        again = solved(net, solution.balance)
    except mcf.InputError:
        return False
    kept = solution.replace(network=net, cost=None)
    return again.status == "optimal" and again.exact_cost == kept.exact_cost


@plain_and_mixed
def test_flows_stay_optimal_to_each_end_of_a_range_and_no_further(terms, seeds=50):
    ends = 0
    for net, _, solution in optima(seeds, terms):
        for edge in range(net.edge_count):
            for sign, end in zip((-1, 1), solution.cost_range(edge), strict=True):
                assert stays_optimal(solution, edge, sign * FAR if end is None else end)
                assert end is None or not stays_optimal(solution, edge, end + sign * STEP)
                ends += end is not None
    assert ends > 100


def holds(margin, change):
    """``change`` gives the true total for an amount, or ``None`` if there is no optimum."""
    rate, amount = margin
    if rate is None:
        return change(STEP) is None
    if amount is None:
        return change(FAR) == rate * FAR
    return change(amount) == rate * amount and change(amount + STEP) != rate * (amount + STEP)


def extra(solution, change, sign=1):
    def total(amount):
        change(net := solution.network, amount)
        again = solved(net, solution.balance)
        return (
            sign * (again.exact_cost - solution.exact_cost) if again.status == "optimal" else None
        )

    return total


@plain_and_mixed
def test_more_capacity_has_its_worth_up_to_the_amount_and_no_further(terms, seeds=150):
    paying = 0
    for net, _, solution in optima(seeds, terms, ("exact", "surplus", "shortage")):
        for index, edge in enumerate(net.edges()):

            def widen(net, amount, index=index, cost=edge.cost, limit=edge.capacity):
                if isinstance(cost, mcf.Tiers) and (tiers := list(cost))[-1][0] is not None:
                    end = sum(width for width, _ in tiers)
                    limit = end if limit is None else min(limit, end)
                    cost = mcf.Tiers([*tiers[:-1], (None, tiers[-1][1])])
                net.update_edge(
                    index, cost=cost, capacity=limit if limit is None else limit + amount
                )

            margin = solution.capacity_worth(index)
            if (edge.capacity or 0) >= 0:
                assert holds(margin, extra(solution, widen, -1))
            paying += margin.rate > 0
        for node in map(net.node, net.nodes):

            def enlarge(net, amount, label=node.label, old=node.capacity):
                net.add_node(label, capacity=None if old is None else old + amount)

            assert holds(solution.capacity_worth(node=node.label), extra(solution, enlarge, -1))
    assert paying > 20


@plain_and_mixed
def test_moving_more_has_its_cost_up_to_the_amount_and_no_further(terms, seeds=80):
    kinds = Counter()
    for net, _, solution in optima(seeds, terms, ("exact", "surplus", "shortage")):
        for source in net.nodes[:3]:
            for target in net.nodes[-3:]:

                def force(net, amount, ends=(target, source)):
                    net.add_edge(*ends, capacity=amount, lower=amount)

                margin = solution.marginal_cost(source, target)
                assert holds(margin, extra(solution, force))
                kinds[margin.rate is None, margin.amount is None] += 1
    assert len(kinds) == 3


@plain_and_mixed
def test_an_optimum_is_unique_if_no_flow_can_move_at_the_same_cost(terms, seeds=60):
    answers = Counter()
    for net, mode, solution in optima(seeds, terms):
        program, flows = Program(net, mode), solution.flows.tolist()
        rows = (
            (program.flow[edge], *ends)
            for edge, flow in enumerate(flows)
            for ends in ((flow + 1, None), (None, flow - 1))
        )
        has_rival = any(
            program.solve(row)[1] == pytest.approx(solution.cost, abs=1e-6) for row in rows
        )
        assert solution.is_unique != has_rival
        assert ("Other flows are just as good" in solution.explain()) == has_rival
        answers[has_rival] += 1
    assert len(answers) == 2


def test_a_range_belongs_to_the_flows_and_not_to_a_basis():
    solution = mcf.assignment([[1, 5], [6, 2]]).solution
    ranges = [solution.cost_range(edge) for edge in range(4)]
    assert ranges == [(None, 9), (-3, None), (-2, None), (None, 10)]


def test_a_reduced_cost_only_bounds_the_worth_of_capacity():
    net = mcf.Network.from_arrays([0, 1, 0], [1, 2, 2], [1, 1, 9], [3, 3, None], supply=[5, 0, -5])
    solution = mcf.solve(net)
    assert solution.to_frame()["reduced_cost"].sum() == -7
    assert [solution.capacity_worth(edge) for edge in range(3)] == [(0, None)] * 3


def test_the_end_of_the_last_tier_is_a_capacity():
    costs = [mcf.Tiers([(1, 2), (2, 3)]), 9]
    solution = mcf.solve(mcf.Network.from_arrays([0, 0], [1, 1], costs, supply=[5, -5]))
    assert solution.capacity_worth(0) == (6, 2)


def test_an_alternative_is_named():
    solution = mcf.solve(mcf.Network.from_arrays([0, 0], [1, 1], 2, [1, 1], supply=[1, -1]))
    idle = int(solution.flows.argmin())
    assert (
        f"more on 0 → 1 (edge {idle}), with less on 0 → 1 (edge {1 - idle})" in solution.explain()
    )


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames_get_every_answer_as_columns(library):
    net = mcf.Network.from_arrays(
        [0, 0], [1, 1], [0.1, 0.7], [3, None], supply=[5, -5], node_capacity=[None, 5]
    )
    frame = mcf.solve(net).to_frame(library=library, sensitivity=True)
    columns = {name: np.array(frame[name].to_numpy(), float) for name in frame.columns[-6:]}
    expected = [[np.nan, 0.1], [0.7, np.nan], [0.6, 0], [2, np.nan], [np.nan] * 2, [0, 0]]
    np.testing.assert_array_equal(list(columns.values()), expected)
    nodes = mcf.solve(net).to_frame("nodes", library=library, sensitivity=True)
    assert (nodes["throughput"].to_list(), nodes["capacity_worth"].to_list()) == ([5, 5], [0, 0])


def test_long_floats_and_huge_numbers_get_exact_answers():
    for low, high in ((1 / 3, 2**0.5), (1e-300, 1e300), (1, 10**900)):
        net = mcf.Network.from_arrays([0, 0], [1, 1], [low, high], [3, None], supply=[5, -5])
        solution, exact = mcf.solve(net, backend="dict"), Fraction(repr(high))
        assert solution.cost_range(0) == (None, exact)
        assert solution.capacity_worth(0) == (exact - Fraction(repr(low)), 2)


def test_questions_without_an_answer_are_refused():
    net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], supply=[1, -1])
    solution, points = mcf.solve(net), mcf.assignment(mcf.Distances([0, 1], [0, 1])).solution
    for ask, error, message in (
        (lambda: solution.cost_range(2), mcf.InputError, "2, which is no edge index"),
        (lambda: solution.marginal_cost(0, "x"), mcf.InputError, "'x', which is no node"),
        (solution.capacity_worth, mcf.InputError, "either"),
        (lambda: solution.capacity_worth("hub"), mcf.InputError, "node=LABEL"),
        (lambda: solution.replace(status="stopped").is_unique, mcf.StatusError, "optimal flows"),
        (lambda: solution.replace(flows=[0, 1]).cost_range(0), mcf.CertificateError, "cheapest"),
        (lambda: points.cost_range(0), mcf.StatusError, "only the pairs in use"),
    ):
        with pytest.raises(error, match=message):
            ask()
