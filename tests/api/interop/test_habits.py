"""What the users of scipy and lap expect of an assignment."""

import inspect
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import mincostflow as mcf

theirs = pytest.importorskip("scipy.optimize.tests.test_linear_assignment")

# These pin the wording or the kind of an argument's error.
_ERRORS = ("input_shape", "input_string", "input_nan", "input_neginf")


def _cases():
    for name, test in inspect.getmembers(theirs, inspect.isfunction):
        if name.startswith("test_"):
            marks = [mark for mark in getattr(test, "pytestmark", ()) if mark.name == "parametrize"]
            for number, arguments in enumerate(marks[0].args[1] if marks else [()]):
                yield pytest.param(test, arguments, id=f"{name}-{number}")


@pytest.mark.parametrize(("test", "arguments"), list(_cases()))
def test_scipys_own_tests_pass(test, arguments, monkeypatch):
    def unpacked(*given, **options):
        return tuple(mcf.assignment(*given, **options))

    monkeypatch.setattr(theirs, "linear_sum_assignment", unpacked)
    if test.__name__.endswith(_ERRORS):
        with pytest.raises((mcf.InputError, AssertionError), match=r"cost"):
            test()
    else:
        test(*arguments)


def test_an_assignment_is_indexed_and_measured_like_a_pair():
    cost = np.array([[4, 1, 6], [2, 0, 5]])
    result = mcf.assignment(cost)
    assert (len(result), result[1].tolist(), result[-2].tolist()) == (2, [1, 0], [0, 1])
    assert np.asarray(result).tolist() == [[0, 1], [1, 0]]


def test_unpacking_an_infeasible_one_names_the_blocked_rows():
    cost = [[3, None, None], [1, None, None], [2, 4, 4]]
    result = mcf.assignment(cost, labels=(["van", "bike", "lorry"], ["a", "b", "c"]))
    with pytest.raises(ValueError, match="infeasible: only a can go with van and bike") as caught:
        _, _ = result
    assert isinstance(caught.value, mcf.StatusError)
    with pytest.raises(ValueError, match="nothing can go with column 1"):
        _ = mcf.assignment([[1, None], [2, None], [3, None]])[0]


@pytest.mark.parametrize("form", [np.array, np.float32, list, sparse.coo_array])
def test_a_pair_is_matched_only_where_that_pays(form):
    result = mcf.assignment(form([[0.1, 0.75], [0.75, 1.0]]), cost_limit=0.8)
    assert (result.rows.tolist(), result.columns.tolist()) == ([0], [0])
    assert result.exact_cost == Fraction(1, 10)
    mcf.verify(result.solution.network, result.solution)


@pytest.mark.parametrize("options", [{}, {"algorithm": "network-simplex"}])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_limit_is_what_an_unmatched_row_costs(sign, options):
    for seed in range(40):
        random = np.random.default_rng(seed)
        cost, limit = random.integers(-4, 9, random.integers(1, 7, 2)), [0, 3, 2.5, -9][seed % 4]
        cost = np.where(random.random(cost.shape) < 0.2, np.inf, cost) if seed % 3 else cost
        result = mcf.assignment(sign * cost, maximize=sign < 0, cost_limit=sign * limit, **options)
        gain = np.minimum(cost - limit, 0)
        rows, columns = result
        assert (cost[rows, columns] < limit).all()
        assert gain[rows, columns].sum() == gain[linear_sum_assignment(gain)].sum()
        assert result.cost == sign * cost[rows, columns].sum()
        mcf.verify(result.solution.network, result.solution)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"cost_limit": np.nan}, "is NaN"), ({"cost_limit": 1, "balance": "exact"}, "no balance")],
)
def test_a_bad_limit_is_named(options, message):
    with pytest.raises(mcf.InputError, match=message):
        mcf.assignment([[1]], **options)


def test_an_infinite_limit_is_none():
    assert mcf.assignment([[7]], cost_limit=np.inf).cost == 7
