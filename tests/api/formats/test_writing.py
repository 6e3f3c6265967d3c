import pytest

import mincostflow as mcf
from tests.networks import build


@pytest.mark.parametrize("name", ["a.sol", "a.csv", "a.xlsx"])
def test_only_json_holds_a_solution_without_an_optimum(name, tmp_path):
    with pytest.raises(mcf.StatusError, match=r"infeasible.*\.json"):
        mcf.write(mcf.solve(build({"a": 1, "b": -1}, [])), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("cheapest", "figure"), [(False, 3), (True, 21)])
def test_a_maximum_flow_is_written_with_its_value_or_its_least_cost(cheapest, figure, tmp_path):
    network = mcf.Network.from_arrays([0, 1], [1, 2], cost=[2, 5], capacity=[3, 4])
    most = mcf.max_flow(network, 0, 2, cheapest=cheapest)
    mcf.write(most, tmp_path / "most.sol")
    mcf.write(most, tmp_path / "most.csv")
    assert (tmp_path / "most.sol").read_text().endswith(f"s {figure}\nf 1 2 3\nf 2 3 3\n")
    assert (tmp_path / "most.csv").read_text().endswith("0,1,3,2,3\n1,2,3,5,4\n")


def test_an_unbounded_maximum_flow_is_not_written(tmp_path):
    most = mcf.max_flow(mcf.Network.from_arrays([0], [1]), 0, 1)
    with pytest.raises(mcf.StatusError, match="Unbounded"):
        mcf.write(most, tmp_path / "most.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("format", ["xls", "ods", "parquet"])
def test_a_format_that_is_only_read_is_refused_by_name(format, tmp_path):
    network = build({}, [("a", "b", 0, None, 1)])
    with pytest.raises(mcf.InputError, match=f"{format} files can be read but not written"):
        mcf.write(network, tmp_path / f"a.{format}")
    with pytest.raises(mcf.InputError, match="not written"):
        mcf.write(network, tmp_path / "a.csv", format=format)
    assert not list(tmp_path.iterdir())
