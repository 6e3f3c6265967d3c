import copy
import inspect
import pickle
import random
import re
import subprocess
import sys

import numpy as np
import pytest

import mincostflow as mcf
from mincostflow.ortools import SimpleMinCostFlow

LARGEST = 2**63 - 1


@pytest.fixture
def real():
    return pytest.importorskip("ortools.graph.python.min_cost_flow").SimpleMinCostFlow


def path(capacity=9, cost=2, supplies=(5, 0, -5)):
    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost([0, 1], [1, 2], capacity, cost)
    solver.set_nodes_supplies(range(3), supplies)
    return solver


def contents(solver):
    readers = (solver.tail, solver.head, solver.capacity, solver.unit_cost)
    arcs = [[read(arc) for read in readers] for arc in range(solver.num_arcs())]
    return arcs, [solver.supply(node) for node in range(solver.num_nodes())]


def described(value):
    return type(value), np.asarray(value).dtype, np.shape(value), np.asarray(value).tolist()


def random_change(rng, solver):
    """The name of a method and its arguments, in one of the forms that callers use."""
    shape = rng.choice([(), (0,), (1,), (4,), (2, 3)])

    def one(low, high):
        return rng.choice([int, np.int32, np.int64])(rng.randrange(low, high))

    def many(low, high):
        own = rng.choice([shape, shape, shape[1:]])
        values = np.reshape([rng.randrange(low, high) for _ in np.ndindex(own)], own)
        values = values.astype(rng.choice([np.int8, np.int32, np.int64, float]))
        return values.tolist() if rng.random() < 0.3 else values

    changes = [
        ("add_arc_with_capacity_and_unit_cost", one(0, 6), one(0, 6), one(0, 9), one(-4, 9)),
        ("add_arcs_with_capacity_and_unit_cost", many(0, 5), many(0, 5), many(0, 9), many(-4, 9)),
        ("set_node_supply", one(0, 7), one(-3, 4)),
        ("set_nodes_supplies", many(0, 5), many(-3, 4)),
    ]
    if arcs := solver.num_arcs():
        changes.append(("set_arc_capacity", one(0, arcs), one(0, 9)))
        changes.append(("set_arc_capacities", many(0, arcs), many(0, 9)))
    if supplies := contents(solver)[1]:
        changes += [("set_node_supply", 0, supplies[0] - sum(supplies))] * 3
    return rng.choice(changes)


def check_flows(solver):
    arcs, supplies = contents(solver)
    flows = [solver.flow(arc) for arc in range(len(arcs))]
    sent = [0] * len(supplies)
    for (tail, head, capacity, _), flow in zip(arcs, flows, strict=True):
        assert 0 <= flow <= capacity
        sent[tail] += flow
        sent[head] -= flow
    assert all(min(0, s) <= out <= max(0, s) for out, s in zip(sent, supplies, strict=True))
    assert sum(out for out in sent if out > 0) == solver.maximum_flow()
    assert (
        sum(arc[3] * flow for arc, flow in zip(arcs, flows, strict=True)) == solver.optimal_cost()
    )
    assert solver.flows(range(len(arcs))).tolist() == flows


def test_seeded_calls_agree_with_or_tools(real):
    seen = set()
    for seed in range(60):
        rng, ours, theirs = random.Random(seed), SimpleMinCostFlow(), real()
        for _ in range(15):
            name, *arguments = random_change(rng, ours)
            results = [described(getattr(each, name)(*arguments)) for each in (ours, theirs)]
            assert results[0] == results[1], seed
            assert contents(ours) == contents(theirs), seed
            name = rng.choice(["solve", "solve", "solve_max_flow_with_min_cost"])
            status = getattr(ours, name)()
            assert status == getattr(theirs, name)(), seed
            assert ours.optimal_cost() == theirs.optimal_cost(), seed
            assert ours.maximum_flow() == theirs.maximum_flow(), seed
            if status == ours.OPTIMAL:
                check_flows(ours)
            seen.add(status.name)
    assert seen == {"OPTIMAL", "INFEASIBLE", "UNBALANCED"}


@pytest.mark.parametrize("arcs", [1, np.array(1), [], [1, 0], [[0], [1]], range(2), np.ones(1)])
def test_flows_have_the_types_of_or_tools(real, arcs):
    ours, theirs = path(), real()
    theirs.add_arcs_with_capacity_and_unit_cost([0, 1], [1, 2], 9, 2)
    theirs.set_nodes_supplies([0, 2], [5, -5])
    assert ours.solve() == theirs.solve()
    assert described(ours.flows(arcs)) == described(theirs.flows(arcs))


def test_names_and_keywords_are_those_of_or_tools(real):
    names = {name for name in dir(real) if not name.startswith("_")}
    assert {name for name in dir(SimpleMinCostFlow) if not name.startswith("_")} == names
    for name in filter(str.islower, names):
        keywords = re.findall(r"(\w+): ", getattr(real, name).__doc__)
        assert list(inspect.signature(getattr(SimpleMinCostFlow, name)).parameters) == keywords


def test_statuses_behave_like_those_of_or_tools(real):
    for name, theirs in real.Status.__members__.items():
        ours = getattr(SimpleMinCostFlow, name)
        assert ours is SimpleMinCostFlow.Status(theirs.value) is pickle.loads(pickle.dumps(ours))
        assert (ours.name, ours.value, ours) == (name, theirs.value, theirs.value)
        for view in (str, repr, format, int, bool, hash):
            assert view(ours) == view(theirs)


def test_or_tools_is_not_imported():
    program = (
        "import sys; sys.modules['ortools'] = None; import mincostflow;"
        "print(mincostflow.ortools.SimpleMinCostFlow().solve())"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b"Status.OPTIMAL"


@pytest.mark.parametrize("method", ["solve", "solve_max_flow_with_min_cost"])
def test_sums_beyond_64_bits_are_exact(method):
    solver = path(LARGEST, -LARGEST - 1, (LARGEST, 0, -LARGEST))
    assert getattr(solver, method)() == solver.OPTIMAL
    assert solver.optimal_cost() == -(2**64) * LARGEST
    assert solver.flows([0, 1]).tolist() == [solver.maximum_flow()] * 2 == [LARGEST] * 2


def test_supplies_that_would_wrap_to_zero_are_unbalanced():
    assert path(supplies=(LARGEST, LARGEST, 2)).solve() == SimpleMinCostFlow.UNBALANCED


def test_whole_numbers_of_any_type_are_kept_exactly():
    solver = path(capacity=[2**60 + 1, 7.0])
    assert solver.add_arc_with_capacity_and_unit_cost(2.0, np.uint8(255), np.float32(4), True) == 2
    assert contents(solver)[0] == [[0, 1, 2**60 + 1, 2], [1, 2, 7, 2], [2, 255, 4, 1]]
    assert solver.num_nodes() == 256


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("add_arc_with_capacity_and_unit_cost", (-1, 9, 1, 1), "tail is -1"),
        ("add_arc_with_capacity_and_unit_cost", (9, 2**31, 1, 1), "node number 2147483648"),
        ("add_arc_with_capacity_and_unit_cost", (0, 9, 2**63, 1), "capacity is 92233"),
        ("add_arc_with_capacity_and_unit_cost", (0, 9, 1, 2.5), "unit_cost is 2.5, not a whole"),
        ("add_arc_with_capacity_and_unit_cost", (0, 9, np.ones(2), 1), "capacity is array"),
        ("add_arcs_with_capacity_and_unit_cost", (0, np.array([9, 2**32]), 1, 1), "heads[1] is 4"),
        ("add_arcs_with_capacity_and_unit_cost", (0, 9, np.uint64(2**63), 1), "capacities[0] is 9"),
        ("add_arcs_with_capacity_and_unit_cost", (0, 9, 1, np.array([1, 0.5])), "unit_costs[1] is"),
        ("add_arcs_with_capacity_and_unit_cost", (0, 9, [np.inf], 1), "capacities[0] is infinite"),
        ("add_arcs_with_capacity_and_unit_cost", ([0, 1], [1, 2, 9], 1, 1), "heads (3,)"),
        ("set_node_supply", (9, "1"), "supply is the text"),
        ("set_nodes_supplies", ([9, -1], 1), "nodes[1] is -1"),
        ("set_nodes_supplies", ([9], np.ma.array([1], mask=True)), "supplies has a masked"),
        ("set_arc_capacity", (2, 1), "arc is 2, but must be at least 0 and below 2"),
        ("set_arc_capacities", ([0, 2], 1), "arcs[1] is 2"),
        ("tail", (-1,), "arc is -1"),
        ("supply", (3,), "node is 3"),
        ("flow", (-1,), "arc is -1"),
        ("flow", (2,), "arc is 2"),
        ("flow", (None,), "arc is None"),
        ("flows", ([0, -1],), "arcs[1] is -1"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(name, arguments, message):
    solver = path()
    solver.solve()
    with pytest.raises(mcf.InputError, match=re.escape(message)):
        getattr(solver, name)(*arguments)
    assert contents(solver) == contents(path())


def test_an_answer_lasts_until_the_next_solve():
    solver = path()
    with pytest.raises(mcf.StatusError, match="NOT_SOLVED"):
        solver.flow(0)
    solver.solve()
    solver.set_arc_capacity(0, 3)
    assert (solver.flow(0), solver.optimal_cost()) == (5, 20)
    assert solver.solve() == solver.INFEASIBLE
    solver.set_arc_capacity(0, 4)
    assert (solver.maximum_flow(), solver.optimal_cost()) == (3, 0)
    with pytest.raises(mcf.StatusError, match="INFEASIBLE"):
        solver.flows([0])


def test_a_solver_can_be_copied_and_pickled():
    solver = path()
    solver.solve()
    for twin in (copy.deepcopy(solver), pickle.loads(pickle.dumps(solver))):
        assert (contents(twin), twin.flow(1)) == (contents(solver), 5)


def test_a_negative_capacity_is_infeasible_until_it_is_raised():
    solver = path(capacity=[9, -1])
    assert solver.solve() == solver.solve_max_flow_with_min_cost() == solver.INFEASIBLE
    solver.set_arc_capacity(1, 5)
    assert solver.solve() == solver.OPTIMAL
