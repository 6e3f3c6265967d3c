import json
from pathlib import Path

import pytest

from tests.networks import shared

ROOT = Path(__file__).parents[3]
EVERYDAY = ROOT / "tests" / "data" / "everyday"
CASES = json.loads((EVERYDAY / "reading.json").read_text("utf-8"))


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
