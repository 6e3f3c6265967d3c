import csv
import json

import pytest

from mincostflow._cli import main
from mincostflow._compare import cell as measuring

PROBLEM = "p min 2 2\nn 1 5\nn 2 -5\na 1 2 0 3 1\na 1 2 0 9 2\n"


@pytest.fixture
def compare(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.min").write_text(PROBLEM)

    def run(*words):
        code = main(["compare", "a.min", "-a", "ssp", "-b", "dict,sorted", "--repeats=1", *words])
        return code, *capsys.readouterr()

    return run


def on_sorted(monkeypatch, change):
    real = measuring.solve

    def solve(network, **options):
        solution = real(network, **options)
        return change(solution) if options["backend"].name == "sorted" else solution

    monkeypatch.setattr(measuring, "solve", solve)


def test_the_table_and_the_plot(compare, tmp_path):
    pytest.importorskip("matplotlib")
    code, out, err = compare("--plot", "a.svg")
    assert (code, err) == (0, "")
    assert out.startswith("a.min: optimal, 7\n") and "TotalMap" in out
    assert "<svg" in (tmp_path / "a.svg").read_text()


def test_csv_has_a_row_for_each_cell(compare):
    code, out, _ = compare("--csv", "-a", "orlin", "--no-memory")
    rows = list(csv.DictReader(out.splitlines()))
    assert code == 0
    assert [(row["objective"], row["peak_bytes"]) for row in rows] == [("7", "")] * 4


def test_a_file_that_cannot_be_read_loses_no_other(compare):
    code, out, err = compare("missing.min", "--json")
    assert code == 2 and "missing.min" in err
    assert len(json.loads(out)["cells"]) == 2


def test_a_disagreement_is_exit_code_1(compare, monkeypatch):
    on_sorted(monkeypatch, lambda solution: solution.replace(cost=8))
    code, out, err = compare("--json")
    assert (code, json.loads(out)["agree"]) == (1, False)
    assert "ssp on sorted finds optimal, 8" in err


def test_a_failed_cell_is_exit_code_2(compare, monkeypatch):
    on_sorted(monkeypatch, lambda solution: 1 / 0)
    code, out, _ = compare()
    assert code == 2 and "1 of 2 cells finished" in out


def test_an_interrupt_keeps_the_cells_so_far(compare, monkeypatch):
    def interrupt(solution):
        raise KeyboardInterrupt

    on_sorted(monkeypatch, interrupt)
    code, out, _ = compare("--json")
    assert code == 130
    assert [cell["backend"] for cell in json.loads(out)["cells"]] == ["dict"]


@pytest.mark.parametrize(
    "words", [("--plot", "a.txt"), ("--plot", "nowhere/a.png"), ("--json", "--csv"), ("-b", "x")]
)
def test_bad_options_are_refused_before_measuring(compare, words):
    code, out, err = compare(*words)
    assert (code, out) == (2, "") and err.startswith("error: ")
