import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import mincostflow as mcf
from mincostflow._formats.json import solution as json_solution
from mincostflow._formats.json.syntax import dumps
from tests.networks import CASES, build, case

VERSION_1 = Path(__file__).parents[3] / "data" / "solution-v1.json"


def saved_again(solution, network, path):
    mcf.write(solution, path)
    again = mcf.read_solution(path, network)
    mcf.verify(network, again)
    return again


@pytest.mark.parametrize("balance", ["exact", "surplus", "shortage", "partial"])
@pytest.mark.parametrize("name", CASES)
def test_json_keeps_every_status_with_its_proof(name, balance, tmp_path):
    network = case(name)
    solution = mcf.solve(network, backend="dict", balance=balance)
    again = saved_again(solution, network, tmp_path / "a.json")
    assert list(json_solution.text(again)) == list(json_solution.text(solution))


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
    summary = json.loads(dumps(json_solution.summary(solution)), parse_float=Decimal)
    assert (summary["status"], summary["cost"]) == ("optimal", cost)
    assert summary["stats"]["backend"] == "compiled"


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
        ({"version": 3}, "format version 3.*Upgrade"),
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
