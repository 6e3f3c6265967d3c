"""Points on a line, on a grid, in many dimensions, with ties and with outliers."""

from fractions import Fraction

import numpy as np
import pytest

import mincostflow as mcf
from mincostflow._engine.tuning import Tuning
from mincostflow.core.numbers.digits import excess_of
from tests import engine


def masses(random, shape):
    return [random.multinomial(500, [1 / count] * count) for count in shape]


def solved_like_its_pairs(distances, amounts, tuning=engine.AS_IF_MANY_POINTS, **options):
    """An edge for each pair involves none of the ways that are tested here."""
    ours = engine.transport(*amounts, distances, backend="compiled", tuning=tuning, **options)
    theirs = mcf.transport(*amounts, distances, algorithm="cost-scaling", **options)
    assert ours.exact_cost == theirs.exact_cost
    ours.verify()
    return ours


LINES = {
    "apart": lambda random, n: random.normal(size=n),
    "repeats": lambda random, n: random.integers(9, size=n) / 7,
    "close for their distance": lambda random, n: random.integers(99) + random.random(n) * 1e-6,
    "a float apart": lambda random, n: (
        random.integers(3, size=n) + random.integers(4, size=n) / 2**51
    ),
    "beyond words": lambda random, n: random.integers(-(2**62), 2**62, n),
}


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("name", LINES)
def test_a_line_is_sorted_and_still_exact(name, maximize):
    for seed in range(4):
        random = np.random.default_rng(seed)
        distances = mcf.Distances(LINES[name](random, 30), LINES[name](random, 40))
        result = solved_like_its_pairs(distances, masses(random, (30, 40)), maximize=maximize)
        assert result.stats["algorithm"] == "north-west-corner"


def test_rounded_squares_can_beat_the_sorted_plan():
    random = np.random.default_rng(0)
    x, y = np.sort(random.random((2, 30)) * 1e-7 + [[0], [50]])
    result = solved_like_its_pairs(mcf.Distances(x, y), (1, 1))
    assert result.plan.diagonal().sum() < 30


@pytest.mark.parametrize("metric", ["cityblock", "euclidean", "chebyshev"])
def test_whole_floats_on_a_line_need_no_repair(metric):
    random = np.random.default_rng(1)
    x, y = np.rint(random.normal(size=(2, 40)) * 1e9)
    result = solved_like_its_pairs(mcf.Distances(x, y, metric), masses(random, (40, 40)))
    assert result.stats["algorithm"] == "north-west-corner" and "repairs" not in result.stats


def test_too_many_floats_on_a_line_to_tell_apart_get_advice():
    distances = mcf.Distances(*np.random.default_rng(0).random((2, 9)), "cityblock")
    with pytest.warns(mcf.ReadingWarning, match="Whole coordinates"):
        tuning = Tuning(one_run=False, most_distances_held=(80,))
        engine.assignment(distances, tuning=tuning, backend="dict")


def test_the_corner_rule_refuses_what_is_no_line():
    with pytest.raises(mcf.InputError, match="takes only equal totals on a line"):
        mcf.assignment(mcf.Distances(np.eye(2), np.eye(2)), algorithm="north-west-corner")


@pytest.mark.parametrize("factor", [1, 2**70 + 1, 1 / 3])
@pytest.mark.parametrize("balance", ["exact", "surplus", "shortage", "partial"])
def test_city_blocks_are_a_flow_on_an_uneven_grid_with_repeated_points(balance, factor):
    random = np.random.default_rng(2)
    x, y = (random.choice([-7, 0, 1, 5], (count, 3)) for count in (30, 40))
    amounts = [[int(each) * factor for each in side] for side in masses(random, (30, 40))]
    result = solved_like_its_pairs(mcf.Distances(x, y, "cityblock"), amounts, balance=balance)
    assert factor == 1 / 3 or result.stats["algorithm"] == "network-simplex"


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cosine", "cityblock"])
@pytest.mark.parametrize("balance", ["exact", "surplus", "shortage"])
def test_many_dimensions_with_twins_outliers_and_empty_points(metric, balance):
    random = np.random.default_rng(3)
    x, y = random.normal(size=(25, 1400)), random.normal(size=(30, 1400))
    y[:5], y[5:9], x[-1] = x[:5], x[5:9] * (1 + 2**-50), 1e6
    have, need = masses(random, (25, 30))
    have[:2], need[:2] = (0, have[:2].sum()), (need[:2].sum(), 0)
    have[9], need[9] = have[9] + 60 * (balance == "surplus"), need[9] + 60 * (balance == "shortage")
    result = solved_like_its_pairs(mcf.Distances(x, y, metric), (have, need), balance=balance)
    assert result.stats["algorithm"] == "network-simplex"


def test_a_list_of_pairs_has_the_very_costs_of_the_matrix():
    x, y = np.random.default_rng(4).normal(size=(2, 20, 50))
    for metric in ("sqeuclidean", "euclidean", "cosine", "cityblock", "chebyshev"):
        distances = mcf.Distances(x, y, metric)
        assert (distances.between(range(20), range(20)) == np.asarray(distances).diagonal()).all()


@pytest.mark.parametrize("axes", [2, 3])
@pytest.mark.parametrize("count", [20, 200])
def test_few_points_are_solved_as_their_matrix_is(count, axes):
    distances = mcf.Distances(*np.random.default_rng(8).random((2, count, axes)))
    ours, theirs = (mcf.assignment(cost) for cost in (distances, np.asarray(distances)))
    assert ours.stats["algorithm"] == theirs.stats["algorithm"]
    assert ours.exact_cost == theirs.exact_cost
    ours.verify()


@pytest.mark.parametrize("tuning", [engine.AS_IF_MANY_POINTS, Tuning(one_run=False)])
@pytest.mark.parametrize("far_column", [True, False])
def test_an_outlier_leaves_the_others_their_digits(far_column, tuning):
    x, y = np.random.default_rng(5).random((2, 90, 2))
    x[0], y[0] = 1e8, 1e8 if far_column else 0.5
    assert solved_like_its_pairs(mcf.Distances(x, y), (1, 1), tuning).stats["repairs"] < 12


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("is_even", [True, False])
def test_the_last_digits_decide_among_ties(dtype, is_even):
    random = np.random.default_rng(6)
    distances = mcf.Distances(random.random((70, 2)), 1 + random.random((70, 2)), "cityblock")
    amounts = (1, 1) if is_even else masses(random, (70, 70))
    solved_like_its_pairs(distances, amounts)
    solved_like_its_pairs(np.asarray(distances, dtype), amounts)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_the_excess_of_a_spelling_over_its_float(dtype):
    random = np.random.default_rng(7)
    values = random.normal(size=500) * 10.0 ** random.integers(-20, 20, 500)
    values = np.append(values, [0, 0.1, -0.25, 2.0**-30, 3]).astype(dtype)
    for value, excess in zip(values, excess_of(values), strict=True):
        exact = Fraction(np.format_float_scientific(value)) - Fraction(float(value))
        assert abs(Fraction(excess) - exact) <= float(np.spacing(abs(value))) / 2**46 + 1e-300
