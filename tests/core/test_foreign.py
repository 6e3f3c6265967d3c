from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest

import mincostflow as mcf
from tests.api.formats.content import content

ODD = 2**53 + 1
TENTH = Fraction(1, 10)


def arrow():
    return pytest.importorskip("pyarrow")


def in_arrow(values, kind):
    return pd.Series(values, dtype=pd.ArrowDtype(getattr(arrow(), kind)()))


# name -> a maker of an array from a list, a value, and what that value means
ARRAYS = {
    "pandas Int64": (lambda v: pd.array(v, "Int64"), ODD, ODD),
    "pandas UInt64": (lambda v: pd.Series(v, dtype="UInt64"), 2**64 - 1, 2**64 - 1),
    "pandas index": (lambda v: pd.Index(v, dtype="Int64"), ODD, ODD),
    "pandas Float32": (lambda v: pd.Series(v, dtype="Float32"), 0.1, TENTH),
    "pandas boolean": (lambda v: pd.array(v, "boolean"), True, 1),
    "pandas category": (lambda v: pd.Series(v, dtype="Int64").astype("category"), ODD, ODD),
    "pandas sparse": (lambda v: pd.Series(pd.arrays.SparseArray(np.float32(v))), 0.1, TENTH),
    "pandas objects": (lambda v: pd.Series([x or pd.NA for x in v], dtype=object), ODD, ODD),
    "pandas on Arrow": (lambda v: in_arrow(v, "int64"), ODD, ODD),
    "pandas on Arrow floats": (lambda v: in_arrow(v, "float32"), 0.1, TENTH),
    "Polars Int64": (pl.Series, ODD, ODD),
    "Polars Int128": (lambda v: pl.Series(v, dtype=pl.Int128), 2**100 + 1, 2**100 + 1),
    "Polars Float32": (lambda v: pl.Series(v, dtype=pl.Float32), 0.1, TENTH),
    "Polars Decimal": (pl.Series, Decimal(f"{ODD}.1"), ODD + TENTH),
    "Arrow": (lambda v: arrow().array(v), ODD, ODD),
    "Arrow chunks": (lambda v: arrow().chunked_array([v[:1], v[1:]], "float32"), 0.1, TENTH),
    "Arrow dictionary": (lambda v: arrow().array(v).dictionary_encode(), ODD, ODD),
    "Arrow decimal": (lambda v: arrow().array(v), Decimal("0.1"), TENTH),
}

each_array = pytest.mark.parametrize(("make", "value", "meant"), ARRAYS.values(), ids=ARRAYS)


@each_array
def test_values_are_exact_and_a_missing_capacity_is_none(make, value, meant):
    full, gapped = make([value, value]), make([value, None])
    network = mcf.Network.from_arrays([0, 0], [1, 1], full, gapped, supply=full)
    edges = [(0, 1, meant, meant, 0), (0, 1, meant, None, 0)]
    assert content(network) == ({0: meant, 1: meant}, edges)


@each_array
def test_any_other_missing_number_is_named(make, value, meant):
    gapped = make([value, None])
    with pytest.raises(mcf.InputError, match=r"the cost of edge 1 \(0 → 1\) is (missing|<NA>)"):
        mcf.Network.from_arrays([0, 0], [1, 1], gapped)
    with pytest.raises(mcf.InputError, match=r"supply\[1\] is (missing|<NA>)"):
        mcf.transport(gapped, [1], [[1], [1]])


@each_array
def test_a_missing_cost_in_a_row_forbids_the_pair(make, value, meant):
    assert mcf.assignment([make([None, value]), [2, 0]]).exact_cost == meant + 2


def test_ends_and_labels_may_be_wide_or_nullable():
    wide = pl.Series([0, 1], dtype=pl.Int128)
    network = mcf.Network.from_arrays(wide, pd.array([1, 0], "Int8"), labels=wide.reverse())
    assert [edge[:2] for edge in network.edges()] == [(1, 0), (0, 1)]
    with pytest.raises(mcf.InputError, match=r"head\[1\] is missing"):
        mcf.Network.from_arrays(wide, pl.Series([1, None]))


class Unwilling:
    def __array__(self, *_, **__):
        raise RuntimeError("it is on another device")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (pl.Series([[1, 2]], dtype=pl.Array(pl.Int128, 2)), "not a number"),
        (pl.Series([1]).cast(pl.Duration), "not a number"),
        (pl.DataFrame({"a": pl.Series([1], dtype=pl.Int128)}), "cost (cannot be read|must have)"),
        (pd.DataFrame({"a": [1]}), "one dimension"),
        (pd.Series([np.nan]), "is NaN"),
        (pl.Series([np.nan]), "is NaN"),
    ],
)
def test_what_holds_no_numbers_gets_our_own_error(values, message):
    with pytest.raises(mcf.InputError, match=message):
        mcf.Network.from_arrays([0], [1], values)


def test_an_array_that_will_not_convert_gets_our_own_error():
    with pytest.raises(mcf.InputError, match=r"cost cannot be read.*another device"):
        mcf.assignment(Unwilling())
