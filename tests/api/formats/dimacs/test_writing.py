"""What we write must mean the same to GLPK, to LEMON and to us."""

import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest

import mincostflow as mcf
from tests.api.formats.content import content
from tests.networks import CASES, answer, build


def glpk(path):
    report = path.with_suffix(".out")
    problem = "--maxflow" if path.suffix == ".max" else "--mincost"
    subprocess.run(["glpsol", problem, path, "-o", report], capture_output=True, check=True)
    found = re.search(r"Status: +OPTIMAL\nObjective: +(\S+)", report.read_text())
    return found and Fraction(found[1])


def lemon(path):
    ran = subprocess.run(["dimacs-solver", path], capture_output=True, check=True, text=True)
    printed = ran.stdout + ran.stderr
    found = re.search(r"(?:Min flow cost|Max flow value): (\S+)", printed)
    return None if "not found" in printed else Fraction(found[1])


def ours_without_the_comments(path):
    path.write_text(re.sub(r"(?m)^c .*\n", "", path.read_text()))
    network = mcf.read(path)
    return mcf.max_flow(network).value if network.terminals else answer(mcf.solve(network))[1]


@pytest.fixture(params=[glpk, lemon, ours_without_the_comments])
def optimum(request):
    program = {glpk: "glpsol", lemon: "dimacs-solver"}.get(request.param)
    if program and not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    return request.param


def drawn(seed):
    random = np.random.default_rng(seed)
    tail, head = random.integers(0, 4, (2, 9))
    lower = random.integers(0, 4, 9) * (random.random(9) < 0.2)
    capacity = np.where(random.random(9) < 0.5, np.inf, lower + random.integers(0, 30, 9))
    supply = random.multinomial(6, [0.25] * 4) - random.multinomial(6, [0.25] * 4)
    return mcf.Network.from_arrays(tail, head, random.integers(-4, 9, 9), capacity, lower, supply)


def test_every_solver_finds_our_optimum(optimum, tmp_path):
    path, seen = tmp_path / "drawn.min", set()
    for network in map(drawn, range(60)):
        status, cost = answer(mcf.solve(network))
        mcf.write(network, path)
        assert content(mcf.read(path), lambda number: number - 1) == content(network)
        seen.add(status)
        if status != "unbounded" or optimum is not glpk:
            assert optimum(path) == cost
    assert seen == {"optimal", "infeasible", "unbounded"}


def test_every_solver_finds_our_maximum(optimum, tmp_path):
    network = build({}, [("s", "a", 0, None, 0)] * 2 + [("a", "t", 0, c, 0) for c in (4, 5)])
    network.add_edge("t", "s", capacity=10)
    network.terminals = "s", "t"
    mcf.write(network, tmp_path / "pipes.max")
    assert content(mcf.read(tmp_path / "pipes.max")) == content(network)
    assert optimum(tmp_path / "pipes.max") == 9


def test_no_number_stands_in_where_it_would_give_an_optimum(tmp_path):
    cycle = build({}, [(1, 2, 0, None, -2), (2, 1, 0, None, 1)])
    mcf.write(cycle, tmp_path / "cycle.min")
    assert (tmp_path / "cycle.min").read_text() == "p min 2 2\na 1 2 0 -1 -2\na 2 1 0 -1 1\n"
    path = build({}, [(1, 2, 0, None, 0)])
    path.terminals = 1, 2
    mcf.write(path, tmp_path / "path.max")
    assert (tmp_path / "path.max").read_text().endswith("a 1 2 -1\n")


@pytest.mark.parametrize("name", CASES)
def test_the_stand_in_changes_no_answer_at_any_size_of_number(name, tmp_path):
    network = build(CASES[name]["supply"], CASES[name]["edges"])
    mcf.write(network, tmp_path / "case.min")
    assert ours_without_the_comments(tmp_path / "case.min") == answer(mcf.solve(network))[1]


def test_a_real_capacity_or_a_label_is_not_taken_for_the_stand_in(tmp_path):
    sly = "c mincostflow unbounded 6"
    network = build({sly: 5, "b": -5}, [(sly, "b", 0, c, 1) for c in (6, None, 7.0, 8.5)])
    mcf.write(network, tmp_path / "a.min")
    assert "\nc mincostflow unbounded 8\n" in (tmp_path / "a.min").read_text()
    assert content(mcf.read(tmp_path / "a.min")) == content(network)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_floats_that_miss_by_a_rounding_still_do(kind, tmp_path):
    supply = kind([3, -1, -1, -1]) / 3
    network = mcf.Network.from_arrays([0, 0, 0], [1, 2, 3], cost=[1, 2, 3], supply=supply)
    mcf.write(network, tmp_path / "thirds.min")
    assert answer(mcf.solve(mcf.read(tmp_path / "thirds.min"))) == answer(mcf.solve(network))
    assert mcf.solve(network).status == "optimal"
