import json
import pickle
from fractions import Fraction

import pytest

import mincostflow as mcf
from tests.networks import build

EDGES = [("s", "a", 0, 5, 1), ("a", "t", 0, 4, 7), ("a", "t", 0, 4, 2), ("t", "s", 1, 1, 3)]


def saved(most, path):
    mcf.write(most, path)
    return path


@pytest.mark.parametrize("name", ["most.json", "most.sol"])
@pytest.mark.parametrize("unit", [1, 0.25, Fraction(1, 8)])
@pytest.mark.parametrize(("cheapest", "figure"), [(False, 4), (True, 23)])
def test_a_saved_maximum_flow_verifies(name, unit, cheapest, figure, tmp_path):
    edges = [(tail, head, low * unit, cap * unit, cost) for tail, head, low, cap, cost in EDGES]
    network = build({"a": 9}, edges)
    most = mcf.max_flow(network, "s", "t", cheapest=cheapest)
    again = mcf.read_solution(saved(most, tmp_path / name), network)
    assert (again.shipped, again.cost) == (4 * unit, figure * unit)
    assert list(again.exact_flows) == list(most.exact_flows)
    mcf.verify(network, again)
    mcf.verify(network, pickle.loads(pickle.dumps(again)))
    mcf.verify(network, mcf.read_solution(saved(again, tmp_path / "twice.json"), network))

    network.update_edge(0, capacity=6 * unit)
    with pytest.raises(mcf.CertificateError, match=r"more flow out of the cut|has the value"):
        mcf.verify(network, again)


def test_the_nodes_may_come_in_another_order_but_must_be_the_same(tmp_path):
    path = saved(mcf.max_flow(build({}, EDGES), "s", "t", cheapest=True), tmp_path / "most.json")
    reordered = build({"t": 0, "a": 0}, EDGES)
    again = mcf.read_solution(path, reordered)
    assert again.cut == {"s"}
    mcf.verify(build({}, EDGES), again)
    with pytest.raises(mcf.CertificateError, match="another network"):
        mcf.verify(mcf.Network.from_arrays([0, 1, 1, 2], [1, 2, 2, 0]), again)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"flows": [4, 0, 4, 1], "cost": 15}, "more flow out of the cut"),
        ({"flows": [5, 4, 1, 1], "cost": 38, "potentials": None}, "not the cheapest"),
        ({"flows": [5, 1, 3, 1]}, "node '[at]'"),
        ({"cost": 22}, "cost as 22"),
        ({"cut": [0, 1]}, "more flow out of the cut"),
        ({"maximum_flow": {"source": 0, "sink": 0}}, "node 's'"),
    ],
)
def test_a_changed_file_does_not_verify(change, complaint, tmp_path):
    network = build({}, EDGES)
    path = saved(mcf.max_flow(network, "s", "t", cheapest=True), tmp_path / "most.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(mcf.CertificateError, match=complaint):
        mcf.verify(network, mcf.read_solution(path, network))


@pytest.mark.parametrize("cheapest", [False, True])
def test_a_file_that_names_no_terminals_goes_by_those_of_the_network(cheapest, tmp_path):
    most = mcf.max_flow(build({}, EDGES), "s", "t", cheapest=cheapest)
    path = saved(most, tmp_path / "most.json")
    newer = ("maximum_flow", "cut", "potentials")
    as_released = {k: v for k, v in json.loads(path.read_text()).items() if k not in newer}
    path.write_text(json.dumps(as_released))
    mcf.verify(most.network, mcf.read_solution(path, most.network))


def test_another_solvers_flows_are_held_to_the_maximum(file):
    network = mcf.read(file("p max 2 1\nn 1 s\nn 2 t\na 1 2 4\n"))
    mcf.verify(network, mcf.read_solution(file("s 4\nf 1 2 4\n", "a.sol"), network))
    with pytest.raises(mcf.CertificateError, match="has the value 4, and these flows have 0"):
        mcf.verify(network, mcf.read_solution(file("s 0\nf 1 2 0\n", "a.sol"), network))


@pytest.mark.parametrize("name", ["a.json", "a.sol"])
def test_a_network_with_terminals_still_has_its_cheapest_flow_read(name, tmp_path):
    network = build({"s": 2, "t": -2}, EDGES)
    network.terminals = "s", "t"
    mcf.verify(network, mcf.read_solution(saved(mcf.solve(network), tmp_path / name), network))
