import csv
import gzip
import io
import random
from fractions import Fraction

import numpy as np
import pytest

import mincostflow as mcf
from mincostflow._formats.dimacs import scanning
from mincostflow._formats.numerals import parsing, printing
from tests.api.formats.content import content
from tests.networks import shared

CLEAN = "p min 3 3\nn 1 5\nn 3 -5\na 1 2 0 4 1\na 2 3 1 -1 2\na 1 3 0 9 7\n"
EXPECTED = ({1: 5, 2: 0, 3: -5}, [(1, 2, 1, 4, 0), (2, 3, 2, None, 1), (1, 3, 7, 9, 0)])

AS_SAVED = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "upper case": CLEAN.upper(),
    "tabs and indents": CLEAN.replace(" ", " \t").replace("\n", " \n\n  "),
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "comments": "c first, a; b\n" + CLEAN.replace("\n", " c why\ncomment\n# hash\nc\n"),
    "mixed lines": "p min 3 3\na 1 2 0 4 1\nn 3 -5\na 2 3 1 inf +2\nn 1 5.0\na 1 3 0 9 0.7e1\n",
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": f"c Москва\n{CLEAN}".encode("cp1251"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_problem_reads_the_same_however_it_was_saved(form, file):
    assert content(mcf.read(file(AS_SAVED[form]))) == EXPECTED


@pytest.mark.parametrize("name", ["a.txt", "a.csv", "a.json", "a.anything", "a.gz"])
def test_the_extension_does_not_matter(name, file):
    assert content(mcf.read(file(CLEAN, name))) == EXPECTED


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(AS_SAVED["gzip"])))
    assert content(mcf.read("-")) == EXPECTED


@pytest.mark.parametrize("block", [1, 1 << 19])
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0 4 1", "0 4 1O", "line 4: '1O' is not a number"),
        ("0 4 1", "0 4 nan", "line 4: 'nan' is not a number"),
        ("0 4 1", "0 4 1.2.3", "line 4: '1.2.3' is not a number"),
        ("0 4 1", "0 4 -", "line 4: '-' is not a number"),
        ("0 4 1", "0 4 1,250", "line 4: '1,250' has a comma.*--decimal"),
        ("0 4 1", "0 4", "line 4: .* too few fields"),
        ("0 4 1", "0 4 1 250", "line 4: .* too many fields"),
        ("0 4 1", "5 4 1", "line 4: the lower bound 5 is above the capacity 4"),
        ("a 2 3", "a 2 4", "line 5: there is no node '4'"),
        ("a 2 3", "a 0 3", "line 5: there is no node '0'"),
        ("a 2 3", "a 1.5 3", "line 5: there is no node '1.5'"),
        ("a 2 3", "x 2 3", "line 5: .* is no line of a DIMACS problem"),
        ("n 3 -5", "n 1 -5", "line 3: node 1 is already on line 2"),
        ("3 3\n", "3 4\n", "line 6: line 1 announces 4 arcs.*truncated"),
        ("3 3\n", "3 2\n", "line 6: line 1 announces 2 arcs, but there are 3"),
        ("3 3\n", "-3 3\n", "line 1: '-3' is no count of nodes"),
        ("n 3 -5", "p min 3 3", "line 3: a second problem line"),
        ("p min 3 3", "c", "line 2: the line 'p min NODES ARCS' must come first"),
        ("p min", "p sp", "line 1: the problem is 'sp'"),
    ],
)
def test_a_fault_is_named_with_file_line_and_cause(old, new, message, block, file, monkeypatch):
    monkeypatch.setattr(scanning, "BLOCK", block)
    with pytest.raises(mcf.InputError, match=f"bad.min, {message}"):
        mcf.read(file(CLEAN.replace(old, new).replace("\n", "\r\n"), "bad.min"))


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"", "is empty"), (AS_SAVED["gzip"][:-9], "cut short"), (b"\x89PNG\0\0\0\0", "not text")],
    ids=["empty", "truncated gzip", "picture"],
)
def test_a_file_that_holds_no_problem_says_so(data, message, file):
    with pytest.raises(mcf.InputError, match=message):
        mcf.read(file(data))


def test_a_missing_file_is_both_an_input_error_and_an_os_error(tmp_path):
    with pytest.raises(mcf.InputError, match=r"cannot read .*gone\.min: No such file") as caught:
        mcf.read(tmp_path / "gone.min")
    assert isinstance(caught.value, OSError)


def test_a_negative_capacity_is_real_unless_it_is_below_the_lower_bound(file):
    network = mcf.read(file("p min 2 3\na 1 2 -5 -1 0\na 1 2 -5 -6 0\na 1 2 -1 inf 0\n"))
    assert [edge.capacity for edge in network.edges()] == [-1, None, None]


def test_decimal_commas_are_read_on_request(file):
    network = mcf.read(file("p min 2 1\na 1 2 0 1.250 2,5\n"), decimal=",")
    assert network.edge(0) == (1, 2, 2.5, 1250, 0)


def test_numbers_of_every_shape_are_exact_across_blocks(file, monkeypatch):
    monkeypatch.setattr(scanning, "BLOCK", 40)
    rng = random.Random(1)

    def word():
        digits = "".join(rng.choices("0123456789", k=rng.randint(1, 21)))
        at = rng.randint(0, len(digits))
        return rng.choice(["", "-", "+"]) + digits[:at] + rng.choice(["", "."]) + digits[at:]

    words = [word() for _ in range(1500)] + [str(2**63), str(-(2**63)), "9" * 18, "2147483648"]
    text = f"p min 2 {len(words)}\n" + "".join(f"a 1 2 0 1 {w}\n" for w in words)
    assert [edge[2] for edge in content(mcf.read(file(text)))[1]] == list(map(Fraction, words))


@pytest.mark.parametrize("divisor", [1, 1000])
def test_large_files_take_no_python_per_arc(divisor, tmp_path, monkeypatch):
    monkeypatch.setattr(parsing, "plain", None)
    monkeypatch.setattr(printing, "as_text", None)
    rng, count = np.random.default_rng(0), 40_000
    tail, head, cost = rng.integers(0, 999, (3, count))
    cost = (cost - 500) / divisor if divisor > 1 else cost - 500
    capacity = np.where(tail % 2, np.inf, head)
    mcf.write(mcf.Network.from_arrays(tail, head, cost, capacity), tmp_path / "large.min")
    read = mcf.read(tmp_path / "large.min").to_arrays()
    for got, expected in zip(read, (tail, head, cost, capacity), strict=False):
        assert np.array_equal(got, expected)


def test_a_maximum_flow_problem_has_terminals_and_is_written_back(file, tmp_path):
    text = "p max 3 2\nn 1 s\nn 3 t\na 1 2 4\na 2 3 5\n"
    network = mcf.read(file(text))
    assert network.terminals == (1, 3)
    mcf.write(network, tmp_path / "again.max")
    assert (tmp_path / "again.max").read_text() == text
    with pytest.raises(mcf.InputError, match="exactly one sink"):
        mcf.read(file(text.replace("n 3 t\n", "")))


def test_in_an_assignment_listed_nodes_supply_one_and_the_others_demand_one(file):
    text = "p asn 3 2\nn 2\na 2 1 4\na 2 3 5\n"
    assert content(mcf.read(file(text)))[0] == {1: -1, 2: 1, 3: -1}
    with pytest.raises(mcf.InputError, match="line 4: in an assignment"):
        mcf.read(file(text.replace("a 2 3", "a 1 3")))


def test_the_public_assignment_matches_seven_at_cost_99():
    network = mcf.read(shared("instances", "glpk_sample.asn"))
    assert mcf.solve(network).status == "infeasible"
    solution = mcf.solve(network, balance="partial")
    assert (solution.shipped, solution.cost) == (7, 99)


def test_every_public_file_gives_its_optimum():
    table = shared("instances", "optima.tsv").read_text().splitlines()
    rows = list(csv.DictReader(table, delimiter="\t"))
    assert len(rows) >= 16
    for row in rows:
        network = mcf.read(shared("instances", row["file"]))
        found = mcf.max_flow(network).value if network.terminals else mcf.solve(network).exact_cost
        assert found == Fraction(row["optimum"]), row["file"]
