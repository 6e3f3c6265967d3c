from fractions import Fraction

import pytest

import mincostflow as mcf
from tests.networks import build, shared

PARALLEL = "p min 2 4\nn 1 10\nn 2 -10\na 1 2 2 9 5\na 1 2 0 3 1\na 1 2 0 -1 3\na 2 1 0 4 1\n"


def test_a_dimacs_solution_has_an_s_line_and_an_f_line_per_arc(file, tmp_path):
    network = mcf.read(file(PARALLEL))
    mcf.write(mcf.solve(network), tmp_path / "a.sol")
    again = mcf.read_solution(tmp_path / "a.sol", network)
    mcf.verify(network, again)
    assert again.cost == 28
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
