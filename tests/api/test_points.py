import os
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import mincostflow as mcf
from mincostflow._results.solution import parts_of, solution_of
from mincostflow.core.model.distances import METRICS
from mincostflow.core.model.network import network_of
from tests.soak.points import check_points

RANDOM = np.random.default_rng(0)
X, Y = RANDOM.normal(size=(40, 2)), RANDOM.random((50, 2)) * 3


@pytest.mark.parametrize("metric", range(len(METRICS)), ids=METRICS)
def test_points_have_the_exact_cost_of_their_matrix(metric):
    for seed in range(metric, 160, len(METRICS)):
        check_points(seed, "dict", largest=12 if seed % 13 else 70)


@pytest.mark.parametrize("metric", METRICS)
def test_compiled_code_takes_the_same_steps(metric):
    ours, plain = (
        mcf.assignment(mcf.Distances(X, Y, metric), algorithm="multiscale", backend=each)
        for each in ("compiled", "dict")
    )
    assert ours.columns.tolist() == plain.columns.tolist()
    assert ours.solution.stats["pivots"] == plain.solution.stats["pivots"]
    mcf.verify(ours.solution.network, ours.solution)


@pytest.mark.parametrize("metric", sorted(set(METRICS) - {"haversine"}))
def test_costs_are_those_of_scipy(metric):
    assert np.asarray(mcf.Distances(X, Y, metric)) == pytest.approx(
        cdist(X, Y, metric), rel=1e-15, abs=1e-15
    )


def test_a_zero_vector_has_no_cosine():
    with pytest.raises(mcf.InputError, match=r"y\[1\] is all zeros"):
        mcf.Distances([[1, 0]], [[1e-300, 1e-300], [0, 0]], "cosine")


def test_haversine_is_in_kilometres():
    paris, london, pole = [48.8566, 2.3522], [51.5074, -0.1278], [90, 0]
    costs = np.asarray(mcf.Distances([paris, [0, 77]], [london, pole], "haversine"))
    assert costs.diagonal() == pytest.approx([343.56, 10007.56], abs=0.01)


def test_integer_points_have_exact_integer_costs():
    result = mcf.assignment(mcf.Distances([[2**62]], [[-(2**62) + 1]]))
    assert repr(result.cost) == repr((2**63 - 1) ** 2)


def test_images_keep_their_shape_and_the_plan_is_sparse():
    result = mcf.transport([[2, 0], [0, 1]], [[0, 0], [3, 0]], mcf.Distances.on_grid((2, 2)))
    assert (result.cost, result.plan.nnz, result.plan[0, 2]) == (3, 2, 2)


@pytest.mark.skipif("MINCOSTFLOW_SHARED" not in os.environ, reason="MINCOSTFLOW_SHARED is not set")
def test_two_pictures_of_dotmark():
    files = sorted(Path(os.environ["MINCOSTFLOW_SHARED"], "images").glob("*.csv"))
    pictures = [np.loadtxt(file, int, delimiter=",") for file in files]
    assert mcf.transport(*pictures, mcf.Distances.on_grid((32, 32))).cost == 642064623


@pytest.mark.parametrize("balance", ["exact", "surplus", "shortage"])
def test_the_duals_hold_for_all_pairs_and_add_up_to_the_cost(balance):
    distances = mcf.Distances(np.rint(9 * X).astype(int), np.rint(9 * Y).astype(int))
    supply, demand = (
        np.full(40, 5 + (balance == "surplus")),
        np.full(50, 4 + (balance == "shortage")),
    )
    result = mcf.transport(supply, demand, distances, balance=balance, backend="dict")
    u, v = result.duals
    assert (np.asarray(distances) >= u[:, None] + v).all()
    assert supply @ u + demand @ v == result.cost


def test_a_round_off_flow_does_not_cross_to_a_far_cluster():
    distances = mcf.Distances([1, 2, 3, 10**9, 10**9, 10**9], [0, 10**9])
    assert mcf.transport([1 / 6] * 6, [0.5, 0.5], distances).cost == pytest.approx(14 / 6)


@pytest.mark.parametrize("potentials", [True, False])
def test_verify_rejects_a_plan_that_is_optimal_only_among_its_own_pairs(potentials):
    right = mcf.assignment(mcf.Distances([0.0, 10.0], [1.0, 11.0])).solution
    held, tail, head = parts_of(right)[0], np.int32([0, 1]), np.int32([3, 2])
    crossed = replace(held, tail=tail, head=head, cost=held.pairs.costs(tail, head - 2))
    among_them = mcf.solve(network_of(replace(crossed, pairs=None)))
    claim = solution_of(crossed, parts_of(among_them)[1], {})
    claim = claim if potentials else claim.replace(potentials=None)
    with pytest.raises(mcf.CertificateError, match="reduced cost"):
        mcf.verify(claim.network, claim)
    mcf.verify(right.network, right.replace(potentials=None))


def test_a_pickle_still_stands_for_all_pairs():
    result = pickle.loads(pickle.dumps(mcf.assignment(mcf.Distances(X[:5], Y[:5]))))
    assert parts_of(result.solution)[0].pairs.distances.shape == (5, 5)
    mcf.verify(result.solution.network, result.solution)
    assert result.explain().startswith("Optimal")


def test_unequal_totals_are_explained():
    result = mcf.transport([2], [3], mcf.Distances([0], [1]))
    mcf.verify(result.solution.network, result.solution)
    assert 'balance="shortage"' in result.explain()


def test_time_limit_and_progress():
    seen = []
    assert (
        mcf.assignment(mcf.Distances(X, Y), time_limit=0, progress=seen.append).status == "stopped"
    )
    assert seen


@pytest.mark.parametrize(
    "distances",
    [
        mcf.Distances(X[:4], Y[:4], "haversine"),
        mcf.Distances([1, 2], [0, 4]),
        mcf.Distances.on_grid((2, 2)),
    ],
)
def test_the_plan_is_drawn_on_the_points(distances):
    lines = mcf.assignment(distances).draw().axes[0].collections[0]
    assert len(lines.get_segments()) == distances.shape[0]


def test_what_would_spell_out_all_pairs_of_a_large_problem_refuses():
    large = mcf.Distances(np.arange(6000), np.arange(6000))
    with pytest.raises(mcf.LimitError, match="6000 × 6000"):
        mcf.assignment(large, algorithm="ssp")
    small = mcf.assignment(mcf.Distances([0, 5], [6, 1]), algorithm="ssp")
    assert (small.cost, small.plan.nnz) == (2, 2)
    with pytest.raises(mcf.InputError, match="stands for all pairs"):
        mcf.solve(mcf.assignment(mcf.Distances([0], [1])).solution.network)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mcf.Distances(X, Y, "hamming"), "unknown metric 'hamming': choose from"),
        (lambda: mcf.Distances(X, [[1, 2, 3]]), "x have 2 coordinates, but those of y have 3"),
        (lambda: mcf.Distances(np.zeros((2, 2, 2)), Y), r"x must .* has the shape \(2, 2, 2\)"),
        (lambda: mcf.Distances(X, [[0, np.nan]]), r"y\[0, 1\] is NaN"),
        (lambda: mcf.Distances([["a"]], [[1]]), r"x\[0, 0\] is the text 'a'"),
        (lambda: mcf.Distances([[1], [1, 2]], [[1]]), "x cannot be read"),
        (lambda: mcf.Distances([1e200], [-1e200]), "beyond float64"),
        (lambda: mcf.Distances([[120, 40]], Y, "haversine"), "120.0, which is no latitude"),
        (lambda: mcf.Distances([1], [2], "haversine"), "latitude and longitude"),
        (lambda: mcf.Distances.on_grid((3, 0)), "whole numbers above 0"),
        (lambda: mcf.transport(np.ones((3, 2)), np.ones(6), mcf.Distances.on_grid((2, 3))), "grid"),
        (lambda: mcf.transport([1], [1, 1], mcf.Distances([0], [1])), "demand has 2 entries"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(mcf.InputError, match=message):
        make()


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cosine", "haversine"])
@pytest.mark.parametrize("sides", [([(1, 2)], []), ([], [(1, 2)])])
def test_an_empty_list_is_no_points_in_any_number_of_axes(sides, metric):
    rows, columns = mcf.assignment(mcf.Distances(*sides, metric), cost_limit=4)
    assert rows.tolist() == columns.tolist() == []
