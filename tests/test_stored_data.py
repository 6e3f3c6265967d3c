"""What a release saved or pickled keeps opening. The files are never written anew."""

import csv
import importlib
import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import mincostflow as mcf
from mincostflow import theory, trace
from mincostflow._runtime.moved import MOVED
from tests.api.formats.content import content

DATA = Path(__file__).parent / "data"
FORMATS = FORMAT_1, FORMAT_2 = DATA / "format-1", DATA / "format-2"
PICKLES = DATA / "pickles-0.1.0"
KINDS = "network", "solution"


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


ANSWERS = {
    folder / row["name"]: (row["status"], Fraction(row["cost"]) if row["cost"] else None)
    for folder in FORMATS
    for row in rows_of(folder / "answers.tsv")
}
OBJECTS = rows_of(FORMAT_2 / "objects.tsv")


def each_file(kind):
    files = [
        pytest.param(path, id=f"{folder.name}/{path.name}")
        for folder in FORMATS
        for path in sorted(folder.glob(f"*.{kind}.*"))
    ]
    return pytest.mark.parametrize("path", files)


def unpickled(path):
    return pickle.loads(path.read_bytes())


def case_of(path):
    """The pickled network and solution of the case that a file belongs to, and its answer."""
    case = path.with_name(path.name.partition(".")[0])
    network, solution = (unpickled(Path(f"{case}.{kind}.pickle")) for kind in KINDS)
    return network, solution, ANSWERS[case]


def answer_of(solution):
    return solution.status, solution.exact_cost if solution.status == "optimal" else None


def attributes_of(solution, names):
    found = {}
    for name in names:
        try:
            found[name] = getattr(solution, name)
        except mcf.StatusError:
            found[name] = None
    return found


def test_every_file_has_its_answer():
    stored = [path for folder in FORMATS for path in folder.iterdir() if path.suffix != ".tsv"]
    cases = {Path(f"{case}.{kind}") for case in ANSWERS for kind in KINDS}
    objects = {FORMAT_2 / row["name"] for row in OBJECTS}
    assert {path.with_suffix("") for path in stored} == cases | objects


@each_file("network")
def test_a_stored_network_opens_whole_and_has_its_answer(path):
    if path.suffix == ".xlsx":
        pytest.importorskip("python_calamine")
    network = unpickled(path) if path.suffix == ".pickle" else mcf.read(path)
    _, stored, answer = case_of(path)
    assert content(network) == content(stored.network)
    mcf.verify(network, stored)
    solution = mcf.solve(network, balance=stored.balance, maximize=stored.maximize)
    mcf.verify(network, solution)
    assert answer_of(solution) == answer


@each_file("solution")
def test_a_stored_solution_opens_whole_and_verifies(path):
    network, stored, answer = case_of(path)
    solution = stored if path.suffix == ".pickle" else mcf.read_solution(path, network)
    mcf.verify(network, solution)
    assert answer_of(solution) == answer
    assert solution.explain().lower().startswith(solution.status)
    held = ["exact_flows", "exact_left", "exact_shipped", "balance", "maximize", "adjustment"]
    if path.suffix != ".sol":
        held += ["exact_potentials", "exact_tolls", "cut", "cut_nodes", "cycle", "stats"]
    assert attributes_of(solution, held) == attributes_of(stored, held)


@pytest.mark.parametrize("row", OBJECTS, ids=lambda row: row["name"])
def test_a_pickled_object_has_its_value(row):
    thing = unpickled(FORMAT_2 / f"{row['name']}.pickle")
    assert repr(getattr(thing, row["attribute"]) if row["attribute"] else thing) == row["repr"]


@pytest.mark.parametrize(
    "path",
    [
        *(PICKLES / f"{name}.pickle" for name in ("max_flow", "transport", "assignment")),
        *(FORMAT_2 / f"{name}.pickle" for name in ("max_flow", "transport", "assignment")),
        *(FORMAT_2 / f"{name}.pickle" for name in ("limited", "points")),
    ],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_a_pickled_result_has_all_that_results_have(path):
    result = unpickled(path)
    for view in (result, pickle.loads(pickle.dumps(result))):
        view.verify()
        assert view.explain() and view.stats["algorithm"] and view.to_frame()["flow"].sum() > 0


def test_a_pickled_algorithm_runs_on_a_pickled_backend():
    algorithm, backend = (unpickled(FORMAT_2 / f"{n}.pickle") for n in ("algorithm", "backend"))
    assert (algorithm, backend) == (mcf.get_algorithm("orlin"), mcf.get_backend(backend.name))


def released(name):
    return unpickled(PICKLES / f"{name}.pickle")


def test_a_pickled_maximum_flow_verifies():
    most = released("max_flow")
    mcf.verify(most.network, most)
    assert (most.value, most.cost, most.cut) == (12, 21, {"a"})
    assert most.explain().startswith("At most 12 can go from a to b")


def test_a_pickled_transport_has_its_plan():
    transport = released("transport")
    mcf.verify(transport.solution.network, transport.solution)
    assert (transport.cost, transport.plan.tolist()) == (11, [[1, 2], [0, 2]])


def test_a_pickled_assignment_has_its_pairs():
    assignment = released("assignment")
    assert (assignment.cost, assignment.columns.tolist()) == (3, [1, 0])


def test_a_pickled_comparison_prints():
    comparison = released("comparison")
    assert str(comparison).endswith("2 of 2 cells finished, and their answers agree.")
    cells = json.loads(comparison.to_json())["cells"]
    assert [(cell["objective"], cell["never_called"]) for cell in cells] == [(7, None)] * 2
    assert len(comparison.to_csv().splitlines()) == 3


def test_a_pickled_trace_keeps_the_meaning_of_its_events():
    run = released("trace")
    assert (run.solution.cost, run.points[0].event.name) == (7, "START")
    assert run.measured == {"phases": 3, "merges": 0, "components": 4, "augmentations": 4, "phi": 3}
    assert run.bounds == trace.bounds(run.nodes, run.edges)


@pytest.mark.parametrize(("name", "panels"), [("comparison", 3), ("trace", 4)])
def test_what_was_pickled_can_be_plotted(name, panels):
    pytest.importorskip("matplotlib")
    assert len(released(name).plot().axes) == panels


def test_a_pickled_reduction_leads_there_and_back():
    reduction = released("reduction")
    assert theory.EdgeNode(0) in reduction.network.nodes
    assert reduction.back(mcf.solve(reduction.network).exact_flows) == [3, 2]


def test_pickled_arrays_make_a_network():
    assert mcf.solve(mcf.Network.from_arrays(**released("arrays")._asdict())).cost == 7


def test_pickled_views_can_be_read():
    potentials = released("potentials")
    assert (list(potentials), potentials["b"] - potentials["a"]) == (["a", "b"], 2)
    assert released("exact_flows") == [3, 2]


def test_pickled_progress_has_its_fields():
    progress = released("progress")
    assert isinstance(progress, mcf.Progress)
    assert progress.seconds > 0 and progress.compiling is False


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("arcs", [theory.Arc(1, backward=True), theory.Arc(0)]),
        ("balance", mcf.Balance.EXACT),
        ("bounds", trace.bounds(4, 3)),
        ("decomposition", theory.Decomposition([theory.Part([0], 3), theory.Part([1], 2)], [])),
        ("edge", mcf.Edge("a", "b", 1, 3, 0)),
        ("status", mcf.Status.OPTIMAL),
    ],
)
def test_a_pickled_value_is_the_same_value(name, value):
    assert (released(name), repr(released(name))) == (value, repr(value))


@pytest.mark.parametrize(
    ("name", "base", "message"),
    [
        ("status_error", mcf.StatusError, "no cycle"),
        ("file_error", mcf.InputError, r"missing\.min"),
        ("file_error", OSError, r"missing\.min"),
    ],
)
def test_a_pickled_error_is_caught_as_before(name, base, message):
    error = released(name)
    with pytest.raises(base, match=message):
        raise error


@pytest.mark.parametrize("former", MOVED)
def test_a_former_name_gives_the_module_itself_and_no_copy(former):
    if former.endswith(".figure"):
        pytest.importorskip("matplotlib")
    assert importlib.import_module(former) is importlib.import_module(MOVED[former])
