"""Assignments on sparse matrices, and on the short lists of wide dense ones."""

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import linear_sum_assignment

import mincostflow as mcf
from tests.engine import BOUNDS_CHECKED
from tests.soak.matrices import COSTS


def scattered(seed, values, shape=(150, 150), degree=5):
    """It has a matching of all rows, if those are no more than the columns."""
    random = np.random.default_rng(seed)
    is_stored = random.random(shape) < degree / shape[1]
    is_stored[range(min(shape)), random.permutation(shape[1])[: min(shape)]] = True
    places = is_stored.nonzero()
    return scipy.sparse.csr_array((COSTS[values](random, shape)[places], places), shape)


@pytest.mark.parametrize("algorithm", ["auto", "shortest-augmenting-paths", "auction"])
@pytest.mark.parametrize("values", ["uniform", "integers", "near ties", "sums", "float32 sums"])
@pytest.mark.parametrize("options", [{}, {"maximize": True}, {"cost_limit": 0.5}])
def test_a_sparse_matrix_has_the_exact_optimum_of_its_edge_list(algorithm, values, options):
    for seed, shape in enumerate([(150, 150), (100, 150), (150, 100)]):
        cost = scattered(seed, values, shape)
        ours = mcf.assignment(cost, algorithm=algorithm, backend="compiled", **options)
        theirs = mcf.assignment(cost, algorithm="network-simplex", backend="dict", **options)
        assert ours.status == theirs.status
        ours.verify()
        if ours.status == "optimal":
            assert ours.solution.exact_cost == theirs.solution.exact_cost


def test_long_paths_give_way_to_the_auction():
    result = mcf.assignment(scattered(0, "uniform", (2000, 2000), 50), backend=BOUNDS_CHECKED)
    assert result.stats["algorithm"] == "auction"
    result.verify()


@pytest.mark.parametrize("algorithm", ["auto", "auction"])
def test_without_a_full_matching_the_largest_is_the_cheapest_of_its_size(algorithm):
    cost = scattered(1, "uniform", degree=2).tolil()
    cost[:3] = 0
    cost[:3, 0] = 1.5
    options = {"algorithm": algorithm, "backend": "dict"}
    assert mcf.assignment(cost.tocsr(), **options).status == "infeasible"
    ours, theirs = (
        mcf.assignment(it, balance="partial", **own)
        for it, own in ((cost.tocsr(), options), (cost, {}))
    )
    assert (len(ours.rows), ours.exact_cost) == (len(theirs.rows), theirs.exact_cost)
    ours.verify()


def test_entries_of_one_cell_add_up_and_the_matrix_may_change_afterwards():
    cost = scipy.sparse.csr_array(([1, 4, 3, 1, 1], [0, 0, 1, 0, 1], [0, 3, 5]), (2, 2))
    result = mcf.assignment(cost)
    cost.data[:] = 0
    assert (result.columns.tolist(), result.cost, result.solution.cost) == ([1, 0], 4, 4)


def test_a_nan_is_refused_by_its_place():
    with pytest.raises(mcf.InputError, match=r"cost\[1, 0\]"):
        mcf.assignment(scipy.sparse.csr_array([[1.0, 2], [np.nan, 3]]))


WIDE = {
    "random": lambda random: random.random((130, 2100)),
    "tall": lambda random: random.integers(1000, size=(2100, 130)),
    "all want the same": lambda random: random.random(2100) + random.random((130, 2100)) / 1e4,
    "mostly tied": lambda random: np.where(random.random((130, 2100)) < 0.9, 0, 1),
    "mostly forbidden": lambda random: np.where(random.random((130, 2100)) < 0.99, np.inf, 1 / 3),
}


@pytest.mark.parametrize("name", WIDE)
def test_a_matrix_far_from_square_has_scipys_optimum(name):
    cost = WIDE[name](np.random.default_rng(0))
    result = mcf.assignment(cost, backend="compiled")
    assert result.cost == pytest.approx(cost[linear_sum_assignment(cost)].sum(), rel=1e-12)
    result.verify()


@pytest.mark.parametrize("fault", [np.nan, -np.inf])
def test_a_fault_beyond_the_last_group_of_a_wide_matrix_is_found(fault):
    cost = WIDE["random"](np.random.default_rng(0))
    cost[7, 2099] = fault
    with pytest.raises(mcf.InputError, match=r"cost\[7, 2099\]"):
        mcf.assignment(cost, backend="compiled")
