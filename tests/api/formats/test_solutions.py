import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import mincostflow as mcf
from mincostflow._formats import saved
from tests.networks import CASES, build, case, shared

PARALLEL = "p min 2 4\nn 1 10\nn 2 -10\na 1 2 2 9 5\na 1 2 0 3 1\na 1 2 0 -1 3\na 2 1 0 4 1\n"
VERSION_1 = Path(__file__).parents[2] / "data" / "solution-v1.json"


def saved_again(solution, network, path):
    mcf.write(solution, path)
    again = mcf.read_solution(path, network)
    mcf.verify(network, again)
    return again


def test_a_dimacs_solution_has_an_s_line_and_an_f_line_per_arc(file, tmp_path):
    network = mcf.read(file(PARALLEL))
    assert saved_again(mcf.solve(network), network, tmp_path / "a.sol").cost == 28
    assert (tmp_path / "a.sol").read_text() == "s 28\nf 1 2 2\nf 1 2 3\nf 1 2 5\nf 2 1 0\n"


@pytest.mark.parametrize("text", ["s 28\nf 1 2 10\n", "f 1 2 4\nf 2 1 0\nf 1 2 6.0\n"])
def test_parallel_arcs_get_their_lower_bounds_and_then_fill_cheapest_first(text, file):
    network = mcf.read(file(PARALLEL))
    solution = mcf.read_solution(file(text, "a.sol"), network)
    assert solution.exact_flows == [2, 3, 5, 0]
    mcf.verify(network, solution)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f 1 2 7\nf 1 2 3\nf 1 2 0\nf 2 1 0\n", "improving cycle"),
        ("f 1 2 15\nf 2 1 5\n", "above its capacity"),
        ("f 1 2 1\n", "below its lower bound"),
        ("s 29\nf 1 2 10\n", "gives its cost as 29"),
    ],
)
def test_a_wrong_solution_is_not_mended_by_reading(text, message, file):
    network = mcf.read(file(PARALLEL))
    solution = mcf.read_solution(file(text, "a.sol"), network)
    with pytest.raises(mcf.CertificateError, match=message):
        mcf.verify(network, solution)


@pytest.mark.parametrize(
    ("stated", "accepted"),
    [
        ("1234567.891", True),
        ("1.23457e+06", True),
        ("1234568", True),
        ("1234567.8910000002", True),
        ("1234567.88", False),
        ("1234567", False),
    ],
)
def test_a_rounded_cost_is_accepted_and_a_wrong_one_is_not(stated, accepted, file):
    network = mcf.read(file("p min 2 1\nn 1 1\nn 2 -1\na 1 2 0 1 1234567.891\n"))
    solution = mcf.read_solution(file(f"s {stated}\nf 1 2 1\n", "a.sol"), network)
    assert solution.exact_cost == Fraction("1234567.891" if accepted else stated)


def test_flow_on_an_arc_that_the_problem_lacks_is_named(file):
    with pytest.raises(mcf.InputError, match="line 2: the problem has no arc from 2 to 2"):
        mcf.read_solution(file("s 1\nf 2 2 1\n", "a.sol"), mcf.read(file(PARALLEL)))


def test_a_network_without_arcs_has_a_solution(file):
    assert mcf.read_solution(file("s 0\n"), build({"a": 0}, [])).cost == 0


def test_another_solvers_public_solution_verifies():
    network = mcf.read(shared("instances", "netgen_8_08a.min"))
    solution = mcf.read_solution(shared("instances", "netgen_8_08a.sol"), network)
    mcf.verify(network, solution)
    assert solution.cost == 142274536


@pytest.mark.parametrize("balance", ["exact", "surplus", "shortage", "partial"])
@pytest.mark.parametrize("name", CASES)
def test_json_keeps_every_status_with_its_proof(name, balance, tmp_path):
    network = case(name)
    solution = mcf.solve(network, backend="dict", balance=balance)
    again = saved_again(solution, network, tmp_path / "a.json")
    assert list(saved.text(again)) == list(saved.text(solution))


def test_json_keeps_fractions_long_numbers_and_any_labels(tmp_path):
    labels = [("a", 1), None, 1.5, frozenset("xy"), "1", 1]
    edges = [(tail, 1, 0, None, Fraction(10**3000, 7)) for tail in labels[:-1]]
    network = build({**dict.fromkeys(labels, Fraction(10**3000, 3)), 1: 0}, edges)
    network.add_node(1, Fraction(-5 * 10**3000, 3))
    again = saved_again(mcf.solve(network), network, tmp_path / "a.json")
    assert again.exact_cost == Fraction(5 * 10**6000, 21)


def test_json_keeps_an_adjustment_and_a_stop(tmp_path):
    network = build({"a": 1 / 3, "b": 2 / 3, "c": -1.0}, [("a", "c", 0, 1, 1), ("b", "c", 0, 1, 1)])
    solution = mcf.solve(network)
    assert saved_again(solution, network, tmp_path / "a.json").adjustment == solution.adjustment
    assert solution.adjustment
    stopped = mcf.Solution(network, "stopped")
    assert saved_again(stopped, network, tmp_path / "a.json").status == "stopped"


def test_the_summary_spells_all_digits_of_the_cost():
    cost = Decimal("0.1234567890123456789012345678901234567")
    solution = mcf.solve(build({"a": 1, "b": -1}, [("a", "b", 0, 1, cost)]))
    summary = json.loads(saved.dumps(saved.summary(solution)), parse_float=Decimal)
    assert (summary["status"], summary["cost"]) == ("optimal", cost)
    assert summary["stats"]["backend"] == "dict"


def depots(order=("depot", ("shop", 1), 7)):
    supply = {"depot": 6, ("shop", 1): -2, 7: Fraction(-1, 3)}
    edges = [("depot", ("shop", 1), 0, None, Decimal("1.5")), ("depot", 7, 0, 4, 2)]
    return build({label: supply[label] for label in order}, edges)


@pytest.mark.parametrize("network", [depots(), depots((7, "depot", ("shop", 1)))])
def test_a_solution_of_format_version_1_opens(network):
    solution = mcf.read_solution(VERSION_1, network)
    mcf.verify(network, solution)
    assert (solution.balance, solution.exact_cost) == ("surplus", Fraction(11, 3))
    assert solution.exact_left["depot"] == Fraction(11, 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "format version 2.*Upgrade"),
        ({"format": "other"}, "not a saved solution"),
        ({"flows": [1]}, "another network"),
        ({"heads": [2, 1]}, "another network"),
        ({"nodes": ["depot", "shop", 7]}, "another network: it has the node 'shop'"),
        ({"flows": [1, True]}, '"flows": True is not a finite number'),
        ({"cut": [3]}, '"cut" has 3'),
        ({"status": "best"}, "unknown status"),
    ],
)
def test_a_saved_solution_that_does_not_fit_is_refused(change, message, file):
    path = file(json.dumps(json.loads(VERSION_1.read_text()) | change))
    with pytest.raises(mcf.InputError, match=message):
        mcf.read_solution(path, depots())


@pytest.mark.parametrize("name", ["a.sol", "a.csv", "a.xlsx"])
def test_only_json_holds_a_solution_without_an_optimum(name, tmp_path):
    with pytest.raises(mcf.StatusError, match=r"infeasible.*\.json"):
        mcf.write(mcf.solve(depots()), tmp_path / name)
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
