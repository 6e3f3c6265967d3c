import json
import re
import shlex
from pathlib import Path

import pytest

from tests.networks import shared

ROOT = Path(__file__).parents[3]
EVERYDAY, LAYOUTS = ROOT / "tests" / "data" / "everyday", ROOT / "tests" / "data" / "layouts"
CASES = [
    case
    for name in ("reading", "modelling")
    for case in json.loads((EVERYDAY / f"{name}.json").read_text("utf-8"))
]


@pytest.mark.parametrize("case", CASES, ids=[case["case"] for case in CASES])
def test_an_everyday_table_has_its_cost_or_else_tells_of_its_doubt(case, run, monkeypatch):
    monkeypatch.chdir(EVERYDAY)
    code, out, err = run(f"solve {case['arguments']}")
    if "cost" in case:
        assert code == 0
        assert f"cost: {case['cost']}" in out.splitlines()
    elif "warns" in case:
        assert case["warns"].lower() in err.lower()
    else:
        assert case["shows"] in out


@pytest.mark.parametrize(
    "case", json.loads((LAYOUTS / "cases.json").read_text("utf-8")), ids=lambda case: case["case"]
)
def test_a_layout_has_its_cost_at_once_or_by_the_proposal(case, run, monkeypatch):
    monkeypatch.chdir(LAYOUTS)
    _, out, err = run(f"solve {case['arguments']}")
    if proposed := re.search(r'--range ".*', err):
        _, out, _ = run(f"solve {case['arguments']}", *shlex.split(proposed[0]))
    is_told = "warns" in case and case["warns"].lower() in err.lower()
    assert f"cost: {case['cost']}" in out.splitlines() or is_told


def test_the_example_gets_no_warning_and_is_told_how_it_was_read(run, monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    code, out, err = run("solve routes.csv --nodes places.csv")
    assert (code, err) == (0, "")
    assert out.splitlines()[3:5] == [
        "edges: routes.csv: tail 'from', head 'to', cost 'cost', capacity 'capacity'",
        "nodes: places.csv: node 'name', supply 'supply'",
    ]


def test_dantzigs_tables_get_no_warning(run, monkeypatch):
    monkeypatch.chdir(shared("tables", "distances.csv").parent)
    ended = run("solve distances.csv --supply plants.csv --demand markets.csv --balance surplus")
    assert (ended.code, ended.err) == (0, "")


def test_json_has_the_reading_and_standard_error_its_doubts(run, monkeypatch):
    monkeypatch.chdir(EVERYDAY)
    ended = run("solve cap1.csv --nodes n.csv --json")
    reading = ended.objects[0]["reading"]
    assert reading["tables"][0]["unused"] == ["Trucks available"]
    assert ended.err == f"warning: {reading['doubts'][0]}\n"


def test_a_grid_of_scores_is_saved_as_a_grid_and_verified_as_largest(run):
    grid = EVERYDAY / "b.csv"
    assert run("solve --maximize -o plan.csv", grid).code == 0
    assert Path("plan.csv").read_text().splitlines()[:2] == [
        ",Picking,Packing,Loading",
        "Anna,1,,0",
    ]
    for flags, start in (
        ("--layout rows", "from,to,flow,cost,capacity\n"),
        ("--sensitivity", "from,"),
    ):
        run(f"solve {flags} -o plan.csv", grid)
        assert Path("plan.csv").read_text().startswith(start)
    run("solve --maximize -o plan.json", grid)
    assert run("verify", grid, "plan.json").out == "verified: optimal, cost 22, goal maximize\n"


def test_the_sensitivity_is_printed_and_saved(run):
    hub = "solve --sensitivity", EVERYDAY / "hub.csv", "--nodes", EVERYDAY / "hubcap.csv"
    lines = [" ".join(line.split()) for line in run(*hub, "-o", "plan.csv").out.splitlines()]
    assert "A → B 6 5 from 2 nothing 5 each" in lines
    assert lines[-2:] == ["through Hub 3 each, for up to 6", "No other flows are optimal."]
    assert Path("plan.csv").read_text().splitlines()[3] == "A,B,6,5,,2,,0,,5,"
    told = run(*hub, "--json").objects[0]["sensitivity"]
    assert (told["unique"], told["edges"][2]["cost_low"]) == (True, 2)
    assert told["nodes"] == [{"node": "Hub", "capacity_worth": 3, "worth_up_to": 6}]


def test_a_large_network_shows_the_sensitivity_of_few_edges(run):
    rows = "".join(f"Mill,Shop,{cost},1\n" for cost in range(1, 100))
    Path("many.csv").write_text(f"from,to,cost,capacity\n{rows}")
    out = run("solve many.csv --nodes places.csv --sensitivity").out
    assert "(edge 11)" in out
    assert "and 87 more edges" in out


@pytest.mark.parametrize(
    "words",
    [
        "pipes.max --maximize",
        "pipes.max --sensitivity",
        "good.min --layout grid",
        "good.min --layout x -o a.csv",
    ],
)
def test_flags_that_cannot_apply_are_refused(run, words):
    code, out, err = run(f"solve {words}")
    assert (code, out) == (2, "")
    assert words.split()[1].strip("-") in err
