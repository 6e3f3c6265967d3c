from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import mincostflow as mcf
from tests.api.formats.content import content

ODD = 2**53 + 1
TENTH = Fraction(1, 10)


def pairs(cost):
    """Each allowed pair as (row, column, exact cost), in the order of the edges."""
    names = np.arange(cost.shape[0]), -1 - np.arange(cost.shape[1])
    _, edges = content(mcf.assignment(cost, labels=names).solution.network)
    return [(row, -1 - column, cost) for row, column, cost, *_ in edges]


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow"])
def test_each_column_of_a_frame_keeps_its_own_type(library):
    columns = {"a": [ODD, 1], "b": np.float32([0.1, np.inf]), "c": [0.1, 0.5]}
    columns |= {"d": np.uint64([2**64 - 1, 0]), "e": [True, False]}
    module = pytest.importorskip(library)
    cost = (module.table if library == "pyarrow" else module.DataFrame)(columns)
    assert [value for *_, value in pairs(cost)] == [ODD, TENTH, TENTH, 2**64 - 1, 1, 1, 0.5, 0, 0]


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(
    "cost",
    [
        pd.DataFrame([[None, ODD], [3, 0]]),
        pd.DataFrame([[None, ODD], [3, 0]], dtype=object),
        pd.DataFrame([[pd.NA, ODD], [3, pd.NA]]),
        pd.DataFrame([[None, ODD], [3, None]], dtype="Int64"),
        pl.DataFrame({"a": [None, 3], "b": [ODD, None]}),
        pl.DataFrame({"a": [None, Decimal(3)], "b": pl.Series([ODD, None], dtype=pl.Int128)}),
        pl.LazyFrame({"a": [None, 3], "b": [ODD, 0], "c": [None, None]}),
        [[pd.NA, ODD], [3, 0]],
        [np.ma.array([0, ODD], mask=[1, 0]), np.float32([3, 0])],
    ],
)
def test_a_missing_cost_forbids_the_pair(cost, maximize):
    result = mcf.assignment(cost, maximize=maximize)
    assert (result.exact_cost, result.columns.tolist()) == (ODD + 3, [1, 0])


@pytest.mark.parametrize(
    ("cost", "message"),
    [
        (pl.DataFrame({"a": [1, 2], "b": [1.0, np.nan]}), r"cost\[1, 1\] is NaN"),
        (pl.DataFrame({"name": ["x"], "b": [1]}), r"cost\[0, 0\] is the text 'x'"),
        (pd.DataFrame({"a": [1], "b": pd.to_timedelta([1])}), r"cost\[:, 1\] must hold numbers"),
        ([np.ones(2), [1]], "rows of equal length"),
        (sparse.coo_array(np.ones(2)), "must be a matrix"),
    ],
)
def test_a_cell_that_is_no_cost_is_named(cost, message):
    with pytest.raises(mcf.InputError, match=message):
        mcf.assignment(cost)


@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.coo_matrix])
@pytest.mark.parametrize("form", ["coo", "csr", "csc", "dok", "lil", "bsr"])
def test_a_sparse_matrix_means_what_was_stored(kind, form):
    cost = kind(([5, 0, ODD], ([2, 0, 1], [1, 0, 2])), shape=(3, 4)).asformat(form)
    assert pairs(cost) == [(0, 0, 0), (1, 2, ODD), (2, 1, 5)]


@pytest.mark.parametrize("kind", [sparse.bsr_array, sparse.bsr_matrix])
def test_the_padding_of_blocks_is_no_pair(kind):
    cost = kind(np.array([[0, 7], [8, 9]]), blocksize=(2, 2))
    with pytest.warns(mcf.ReadingWarning, match=r"padding.*cost\[0, 0\]") as caught:
        assert pairs(cost) == [(0, 1, 7), (1, 0, 8), (1, 1, 9)]
    assert caught[0].filename == __file__


@pytest.mark.parametrize("kind", [sparse.dia_array, sparse.dia_matrix])
def test_the_zeros_of_a_diagonal_are_costs_and_its_overhang_is_none(kind):
    cost = kind(([[9, 1, 2, 9, 9], [0, 3, 9, 9, 9]], [1, 0]), shape=(2, 3))
    with pytest.warns(mcf.ReadingWarning, match=r"read as costs.*cost\[0, 0\]"):
        assert pairs(cost) == [(0, 0, 0), (0, 1, 1), (1, 1, 3), (1, 2, 2)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", ["bsr", "dia"])
def test_without_zeros_there_is_no_doubt(form):
    cost = sparse.coo_array(np.arange(1, 17).reshape(4, 4)).asformat(form)
    assert [value for *_, value in pairs(cost)] == list(range(1, 17))


@pytest.mark.parametrize("dtype", [np.int8, np.int64, np.uint64])
def test_repeated_entries_do_not_wrap(dtype):
    most = int(np.iinfo(dtype).max)
    assert pairs(sparse.coo_array((np.full(2, most, dtype), ([0, 0], [0, 0])))) == [
        (0, 0, 2 * most)
    ]
