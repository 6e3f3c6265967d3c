from pathlib import Path

import pytest

TABLEAU = ",N,E,S,Supply\nA,4,6,9,50\nB,5,3,7,60\nDemand,30,40,40\n"
FLAGS = "--range", "tail=A2:A3, head=B1:D1, cost=B2:D3", "--range", "supply=E2:E3, demand=B4:D4"


@pytest.fixture(autouse=True)
def tableau(folder):
    Path("may.csv").write_text(TABLEAU)
    Path("june.csv").write_text(TABLEAU.replace("4,6,9", "9,6,9"))


def test_the_reading_is_shown_as_ranges(run):
    shown = (
        'read as: --range "tail=A2:A3, head=B1:D1, cost=B2:D3" --range "node=A2:A3, supply=E2:E3"'
    )
    assert shown in run("solve may.csv").out


def test_ranges_are_saved_for_the_next_month(run):
    assert "cost: 560\n" in run("solve may.csv --save-ranges plan.ranges", *FLAGS).out
    assert "cost: 660\n" in run("solve june.csv --ranges-from plan.ranges").out


def test_no_file_that_is_read_is_written_over(run):
    for words in (
        ("solve may.csv --save-ranges may.csv",),
        ("solve may.csv -o june.csv", "--range", "file=june.csv, cost=B2:D3"),
    ):
        assert run(*words).code == 2
    assert Path("may.csv").read_text() == TABLEAU and "9,6,9" in Path("june.csv").read_text()


def test_a_file_that_is_no_table_has_no_ranges(run):
    assert "no ranges to save" in run("solve good.min --save-ranges plan.ranges").err


def test_routes_are_printed_and_are_in_the_json(run):
    assert "Mill → Port → Shop" in run("solve routes.csv --nodes places.csv --routes").out
    routes = run("solve routes.csv --nodes places.csv --routes --json").objects[0]["routes"]
    assert {(each["amount"], each["cost"]) for each in routes} == {(3, 3), (1, 8)}


def test_changes_are_told_from_another_scenario(run):
    changes = run("solve june.csv --changes-from may.csv --json").objects[0]["changes"]
    assert changes["cost"] == 100
    assert "B → N" in run("solve june.csv --changes-from may.csv").out
