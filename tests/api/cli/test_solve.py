import csv
import io
import os
from pathlib import Path

import pytest

import mincostflow as mcf
from mincostflow._cli import main
from tests.networks import shared


def test_the_result_starts_with_status_and_cost_and_is_explained(run):
    code, out, err = run("solve good.min")
    assert (code, err) == (0, "")
    assert out.startswith("status: optimal\ncost: 7\nsolver: network-simplex on compiled")
    assert "1 → 2" in out


@pytest.mark.parametrize(
    ("arguments", "code", "status"),
    [
        ("good.min", 0, "optimal"),
        ("tight.min", 3, "infeasible"),
        ("endless.min", 4, "unbounded"),
        ("good.min --time-limit 0", 5, "stopped"),
    ],
)
def test_each_status_has_its_exit_code(run, arguments, code, status):
    for_people, as_json = run(f"solve {arguments}"), run(f"solve {arguments} --json")
    assert for_people.code == as_json.code == code
    assert for_people.out.startswith(f"status: {status}\n")
    (result,) = as_json.objects
    assert (result["status"], result["cost"]) == (status, 7 if code == 0 else None)
    assert result["stats"]["backend"] == "compiled"


@pytest.mark.parametrize("cost", ["1" + "0" * 40 + "1", "-0.1000000000000000000000000007"])
def test_the_cost_has_all_its_digits(run, cost):
    Path("long.min").write_text(f"p min 2 1\nn 1 1\nn 2 -1\na 1 2 0 1 {cost}\n")
    assert f"\ncost: {cost}\n" in run("solve long.min").out
    assert str(run("solve long.min --json").objects[0]["cost"]) == cost


def test_a_dash_is_standard_input(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(Path("good.min").read_text()))
    assert "cost: 7\n" in run("solve -").out


@pytest.mark.parametrize(
    ("options", "solver"),
    [
        ("--algorithm ssp --backend sorted --threads 1", "ssp on sorted"),
        ("--schedule paper", "orlin on dict"),
        ("--paths bellman-ford", "capacity-scaling on compiled"),
        ("--check", "capacity-scaling on dict"),
    ],
)
def test_options_reach_the_solver(run, options, solver):
    assert f"cost: 7\nsolver: {solver}" in run(f"solve good.min {options}").out


def test_a_saved_solution_is_a_warm_start(run):
    cold = run("solve good.min --algorithm ssp --json -o saved.json").objects[0]
    warm = run("solve good.min --algorithm ssp --json --start saved.json").objects[0]
    assert warm["stats"]["augmentations"] == 0 < cold["stats"]["augmentations"]
    Path("good.min").write_text(Path("good.min").read_text().replace("9 2", "9 4"))
    assert "cost: 11\n" in run("solve good.min --start saved.json").out


def test_a_table_without_its_nodes_gets_a_reminder(run):
    assert "--nodes" in run("solve routes.csv").out
    assert "--nodes" not in run("solve routes.csv --nodes places.csv").out


def test_tables_are_read_with_their_options(run):
    Path("odd.dat").write_bytes("Из;В;цена, net\nА;Б;1,250\n".encode("cp1251"))
    Path("ends.csv").write_bytes("name;supply\nА;4\nБ;-4\n".encode("cp1251"))
    words = "solve odd.dat --nodes ends.csv --format csv --decimal , --encoding cp1251 --columns"
    assert "cost: 5\n" in run(words, "tail=Из,cost=цена, net", "--columns", "head=В").out


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("missing.min", "cannot read missing.min"),
        (".", "cannot read ."),
        ("broken.min", "broken.min, line 2"),
        ("good.min --algorithm simplex", "network-simplex"),
        ("good.min --backend array", "unknown backend"),
        ("good.min --balance most", "unknown balance"),
        ("good.min --time-limit nan", "at least 0"),
        ("good.min --time-limit soon", "--time-limit"),
        ("good.min --threads 0", "at least 1"),
        ("good.min --jobs 0", "--jobs"),
        ("good.min --format pdf", "unknown format"),
        ("good.min --check --backend compiled", "compiled code"),
        ("good.min --start tight.min", "tight.min"),
        ("good.min --cheapest", "--source and --sink"),
        ("good.min --source 1", "both --source and --sink"),
        ("good.min --source 1 --sink 9", "--sink '9' is no node"),
        ("good.min --to csv", "needs -o"),
        ("good.min --json -o -", "cannot share"),
        ("pipes.max --balance partial", "no --balance"),
        ("routes.csv --columns tail", "pairs like"),
        ("routes.csv --columns tail=a,tail=b", "two headers"),
        ("- -", "only once"),
        ("routes.csv routes.csv --nodes -", "only once"),
        ("", "Missing argument"),
    ],
)
def test_bad_input_gets_a_message_on_standard_error(run, arguments, complaint):
    code, out, err = run(f"solve {arguments}")
    assert (code, out) == (2, "")
    assert complaint in err


def test_an_unexpected_error_is_a_line_unless_a_traceback_is_asked_for(monkeypatch, capsys):
    monkeypatch.setattr("mincostflow.solve", lambda *_, **__: 1 / 0)
    assert main(["solve", "good.min"]) == 2
    assert capsys.readouterr().err.count("\n") == 1
    monkeypatch.setenv("MINCOSTFLOW_TRACEBACK", "1")
    main(["solve", "good.min"])
    assert "Traceback" in capsys.readouterr().err


@pytest.mark.skipif(os.name == "nt", reason="Windows allows no control characters in names")
def test_labels_and_file_names_stay_plain_text(run):
    name = "[red]\x1b[2J.csv"
    Path(name).write_text("from,to,cost\n[bold]a[/x],\x1b[31mb,1\n")
    Path("ends.csv").write_text("name,supply\n[bold]a[/x],1\n\x1b[31mb,-1\n")
    single = run("solve --nodes ends.csv", name).out
    _, batch, errors = run("solve --nodes ends.csv", name, name + "\n")
    cut = run("solve routes.csv --sink Shop --source", "\x1b[31m").err
    assert r"[bold]a[/x] → \x1b[31mb" in single
    assert r"[red]\x1b[2J.csv: optimal" in batch
    assert r"[red]\x1b[2J.csv\n" in errors
    assert "\x1b" not in single + batch + errors + cut


def test_a_max_file_gives_its_value_and_cut(run):
    assert run("solve pipes.max").out.startswith("status: optimal\nvalue: 4\ncut: 1, 2\n")
    (result,) = run("solve pipes.max --sink 2 --json").objects
    assert (result["value"], result["cut"]) == (5, [1, 3])


def test_any_file_has_a_cheapest_maximum_flow(run):
    out = run("solve routes.csv --source Mill --sink Shop --cheapest -o flows.csv").out
    assert "value: 4\ncost: 17\ncut: Mill\n" in out
    with open("flows.csv", encoding="utf-8-sig") as file:
        assert [row["flow"] for row in csv.DictReader(file)] == ["4", "1", "3"]


def test_an_unbounded_maximum_flow_is_not_saved(run):
    code, out, err = run("solve endless.min --source 1 --sink 2 -o out.json")
    assert (code, out.splitlines()[0]) == (4, "status: unbounded")
    assert "out.json was not written" in err


def test_a_solution_can_go_to_standard_output(run):
    code, out, err = run("solve good.min -o -")
    assert (code, out) == (0, "s 7\nf 1 2 3\nf 1 2 2\n")
    assert err.startswith("status: optimal")


def test_without_an_optimum_only_json_is_written(run):
    Path("old.csv").write_text("old")
    code, _, err = run("solve tight.min -o old.csv")
    assert (code, Path("old.csv").read_text()) == (3, "old")
    assert "old.csv was not written" in err
    assert run("solve tight.min -o proof.json").code == 3
    assert mcf.read_solution("proof.json", mcf.read("tight.min")).status == "infeasible"


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("good.min -o good.min", "also an input"),
        ("good.min -o link.sol", "also an input"),
        ("routes.csv --nodes places.csv -o ./places.csv", "also an input"),
        ("good.min --start tight.min -o tight.min", "also an input"),
        ("good.min tight.min -o {name}.min", "also an input"),
        ("good.min -o nowhere/out.json", "no folder nowhere"),
        ("good.min -o nowhere/", "no folder nowhere"),
        ("good.min -o out.docx", "cannot tell a format"),
        (f"good.min -o {'long' * 99}.sol", "cannot write"),
        ("good.min tight.min -o out.json", "cannot share"),
        ("good.min ./good.min -o .", "would both be written"),
    ],
)
def test_a_bad_output_is_refused_before_solving(run, no_solving, folder, arguments, complaint):
    os.link("good.min", "link.sol")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    code, _, err = run(f"solve {arguments}")
    assert code == 2
    assert complaint in err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_write_that_fails_leaves_the_old_file_whole(run, monkeypatch, folder, error):
    def fail(_):
        raise error

    Path("old.sol").write_text("old")
    before = set(folder.iterdir())
    monkeypatch.setattr(os, "fsync", fail)
    code, out, err = run("solve good.min -o old.sol")
    assert (Path("old.sol").read_text(), set(folder.iterdir())) == ("old", before)
    if isinstance(error, OSError):
        assert (code, err) == (2, "error: cannot write old.sol: No space left on device\n")
        assert "cost: 7" in out
    else:
        assert (code, err) == (130, "interrupted\n")


def test_every_public_file_gives_its_optimum(run):
    with open(shared("instances", "optima.tsv")) as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) > 10
    for row in rows:
        code, out, _ = run("solve", shared("instances", row["file"]))
        figure = "value" if row["file"].endswith(".max") else "cost"
        assert code == 0
        assert out.startswith(f"status: optimal\n{figure}: {row['optimum']}\n"), row["file"]
        assert "interpreted" not in out or int(row["arcs"]) < 50_000


def test_the_public_maximum_flow_comes_with_a_cut_of_that_capacity(run):
    path = shared("instances", "glpk_sample.max")
    (result,) = run("solve --json", path).objects
    inside = set(result["cut"])
    leaving = [e for e in mcf.read(path).edges() if e.tail in inside and e.head not in inside]
    assert result["value"] == sum(edge.capacity for edge in leaving) == 29


def test_the_public_assignment_is_infeasible_but_matches_seven(run):
    path = shared("instances", "glpk_sample.asn")
    assert run("solve", path).code == 3
    assert "cost: 99\nbalance: partial\nshipped: 7\n" in run("solve --balance partial", path).out


def test_the_public_tables_need_surplus_and_say_so(run):
    tables = shared("tables")
    files = [tables / "distances.csv", "--supply", tables / "plants.csv"]
    files += ["--demand", tables / "markets.csv"]
    words = "solve --columns tail=plant,head=market,cost=distance"
    code, out, _ = run(words, *files)
    assert code == 3
    assert "--balance surplus" in out
    assert "\ncost: 1707.5\n" in run(f"{words} --balance surplus", *files).out


def test_an_empty_header_says_that_no_column_has_the_role(run):
    assert "cost: 0\n" in run("solve routes.csv --nodes places.csv --columns cost=").out
    assert "pairs like" in run("solve routes.csv --columns cost").err


def test_decimal_text_may_miss_only_by_a_tolerance_that_is_given(run):
    Path("thirds.min").write_text("p min 2 1\nn 1 0.99999999\nn 2 -1\na 1 2 0 9 3\n")
    refused = run("solve thirds.min")
    assert (refused.code, "--tolerance 1e-7" in refused.out) == (3, True)
    assert run("solve thirds.min --tolerance 1e-7 -o thirds.json").code == 0
    assert run("verify thirds.min thirds.json").code == 0
