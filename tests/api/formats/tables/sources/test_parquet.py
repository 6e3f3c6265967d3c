import datetime
import uuid
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import mincostflow as mcf
from tests.api.formats.books import parquet
from tests.api.formats.content import content, edges_and_doubts

arrow = pytest.importorskip("pyarrow")
pytestmark = pytest.mark.usefixtures("in_process")

LANES = {"from": ["A", "A"], "to": ["B", "C"], "cost": [1, 2]}


@pytest.mark.parametrize(
    ("column", "capacities"),
    [
        ([2**53 + 1, None], [2**53 + 1, None]),
        (np.uint64([2**64 - 1, 0]), [2**64 - 1, 0]),
        ([0.1, float("nan")], [Fraction(1, 10), None]),
        (np.float32([0.1, np.inf]), [Fraction(1, 10), None]),
        (np.float16([0.5, 2]), [Fraction(1, 2), 2]),
        ([Decimal("1.125"), Decimal("1200.000")], [Fraction(9, 8), 1200]),
        ([Decimal("0." + "1" * 30), None], [Fraction(int("1" * 30), 10**30), None]),
        (["1/3", " "], [Fraction(1, 3), None]),
        ([None, None], [None, None]),
    ],
)
def test_numbers_keep_their_value_and_nulls_are_empty(column, capacities, file):
    edges = content(mcf.read(file(parquet(LANES | {"capacity": column}, row_group_size=1))))[1]
    assert [edge[3] for edge in edges] == capacities


@pytest.mark.parametrize(
    ("column", "label"),
    [
        ([7, 7], "7"),
        ([2**60, 2**60], str(2**60)),
        (["007", " 007 "], "007"),
        ([b"Ulm", b"Ulm"], "Ulm"),
        (arrow.array(["Ulm", "Ulm"]).dictionary_encode(), "Ulm"),
        (arrow.array(["Ulm", "Ulm"], arrow.large_string()), "Ulm"),
        ([datetime.date(2027, 1, 1)] * 2, "2027-01-01"),
        (np.array(["2027-01-01"] * 2, "datetime64[ns]"), "2027-01-01"),
        ([datetime.datetime(2027, 1, 1, 8, 30)] * 2, "2027-01-01 08:30:00"),
    ],
)
def test_labels_of_any_type_are_text(column, label, file):
    network = mcf.read(file(parquet(LANES | {"from": column}, row_group_size=1)))
    assert list(network.nodes) == [label, "B", "C"]


def test_a_column_that_plays_no_part_may_hold_anything(file):
    others = {
        "stops": [[1, 2], []],
        "shape": [b"\xff", b""],
        "key": [uuid.UUID(int=1).bytes] * 2,
        "until": arrow.array([2**31 - 1, 0], arrow.date32()),
        "age": arrow.array([2**62, 0], arrow.duration("s")),
        "sent": arrow.array([0, 1], arrow.timestamp("s", "Nowhere/Else")),
        "open": [True, None],
    }
    assert len(edges_and_doubts(file(parquet(others | LANES)))[0]) == 2


@pytest.mark.parametrize(
    ("column", "why"),
    [([1, None], "row 2.*empty"), ([[1], [2]], "row 1.*lists"), ([1, -np.inf], "row 2.*-inf")],
)
def test_an_error_counts_rows_from_the_first_record(column, why, file):
    with pytest.raises(mcf.InputError, match=why):
        mcf.read(file(parquet(LANES | {"cost": column})))


def test_the_index_of_a_frame_is_read_only_as_labels(tmp_path):
    pandas = pytest.importorskip("pandas")
    pandas.DataFrame({"from": ["A"], "to": ["B"]}, index=np.array([7])).to_parquet(tmp_path / "e")
    pandas.DataFrame({"tons": [5]}, index=["A"]).to_parquet(tmp_path / "s")
    pandas.DataFrame({"shop": ["B"], "tons": [5]}).set_index("shop").to_parquet(tmp_path / "d")
    network = mcf.read(tmp_path / "e", supply=tmp_path / "s", demand=tmp_path / "d")
    assert content(network)[0] == {"A": 5, "B": -5}


def test_a_table_without_rows_has_no_edges(file):
    assert edges_and_doubts(file(parquet({name: [] for name in LANES})))[0] == []


def test_a_text_may_start_as_parquet_does(file):
    network = mcf.read(file("from,to,cost\nPAR1,B,1\n", "e"), supply=file("PAR1,5\n", "s"))
    assert network.supply("PAR1") == 5


@pytest.mark.parametrize(
    ("column", "limit"),
    [(np.zeros(200_000, np.int8), "CELLS"), (["x" * 200_000], "UNPACKED")],
    ids=["rows", "text"],
)
def test_a_small_file_that_stands_for_too_much_is_refused(column, limit, file, monkeypatch):
    monkeypatch.setenv(f"MINCOSTFLOW_MAX_{limit}", "100000")
    data = parquet({"from": column}, compression="zstd", write_statistics=False)
    assert len(data) < 2000
    with pytest.raises(mcf.LimitError, match=f"MINCOSTFLOW_MAX_{limit}"):
        mcf.read(file(data))


def test_a_file_that_is_cut_short_is_called_damaged(file):
    with pytest.raises(mcf.InputError, match="input is damaged"):
        mcf.read(file(parquet(LANES)[:-20]))


def test_what_pandas_keeps_only_in_the_metadata_is_restored(tmp_path):
    pd = pytest.importorskip("pandas")
    months = pd.period_range("2027-01", periods=2, freq="M")
    lanes = {"to": months, "cost": np.float16([0.1, 2])}
    pd.DataFrame(lanes, pd.RangeIndex(1, 3, name="from")).to_parquet(tmp_path / "lanes.parquet")
    edges = content(mcf.read(tmp_path / "lanes.parquet"))[1]
    assert [edge[:3] for edge in edges] == [("1", "2027-01", Fraction(1, 10)), ("2", "2027-02", 2)]


def test_polars_integers_of_128_bits_keep_their_digits(tmp_path):
    pl = pytest.importorskip("polars", minversion="1.20")
    lanes = pl.DataFrame(LANES | {"cost": pl.Series([-(2**100), 2], dtype=pl.Int128)})
    lanes.write_parquet(tmp_path / "lanes.parquet")
    assert [edge.cost for edge in mcf.read(tmp_path / "lanes.parquet").edges()] == [-(2**100), 2]
