import random
from collections import Counter

import pytest

import mincostflow as mcf
from mincostflow.adt import Event
from mincostflow.algorithms import orlin, outcome
from mincostflow.testing import random_network
from tests.networks import CASES, build, case

VARIANTS = [
    ("ssp", "rounded"),
    ("capacity-scaling", "rounded"),
    ("orlin", "rounded"),
    ("orlin", "paper"),
]
PATHS = ["dijkstra", "bellman-ford"]


def lopsided_network(seed):
    """No capacities, and amounts of very different sizes, which make Orlin merge and jump."""
    rng = random.Random(seed)
    nodes = rng.randint(2, 6)
    height = [rng.randint(0, 5) for _ in range(nodes)]
    supply, edges = dict.fromkeys(range(nodes), 0), []
    for _ in range(rng.randint(1, 8)):
        tail, head = rng.randrange(nodes), rng.randrange(nodes)
        edges.append((tail, head, 0, None, rng.randint(0, 6) + height[head] - height[tail]))
        amount = rng.choice([0, 1, 1, -1 if rng.random() < 0.2 else 1]) * rng.randint(1, 9)
        amount *= rng.choice([1, 1, 10**3, 2**24])
        supply[tail] += amount
        supply[head] -= amount
    return build(supply, edges)


@pytest.mark.parametrize("paths", PATHS)
@pytest.mark.parametrize(("algorithm", "schedule"), VARIANTS)
def test_checked_runs_pass_on_random_networks(algorithm, schedule, paths):
    seen = Counter()
    awkward = [random_network(seed) for seed in range(60)]
    for network in [*map(lopsided_network, range(140)), *awkward]:
        solution = mcf.solve(network, algorithm, check=True, paths=paths, schedule=schedule)
        seen[solution.status] += 1
        seen.update(name for name in ("merges", "jumps", "rounds") if solution.stats.get(name))
    assert min(seen["optimal"], seen["infeasible"]) >= 10
    assert seen["unbounded"]
    assert bool(seen["rounds"]) == (paths == "bellman-ford")
    if algorithm == "orlin":
        assert min(seen["merges"], seen["jumps"]) >= 10


@pytest.mark.parametrize(("algorithm", "schedule"), VARIANTS)
def test_checked_runs_pass_on_every_case(algorithm, schedule):
    for name, expected in CASES.items():
        solution = mcf.solve(case(name), algorithm, check=True, schedule=schedule)
        assert solution.status == expected["status"], name


@pytest.mark.parametrize("algorithm", ["ssp", "capacity-scaling", "orlin"])
def test_checked_runs_pass_from_a_warm_start(algorithm):
    for seed in range(30):
        network = lopsided_network(seed)
        start = mcf.solve(network)
        network.update_edge(0, cost=network.edge(0).cost + 9)
        warm = mcf.solve(network, algorithm, check=True, start=start)
        assert warm.status == start.status


@pytest.mark.parametrize("algorithm", ["ssp", "capacity-scaling", "orlin"])
def test_a_checked_run_may_be_stopped_at_any_step(algorithm):
    network = build({0: 900, 1: -900, 2: 1, 3: -1}, [(v, v + 1, 0, None, 1) for v in range(3)])
    steps = []
    mcf.solve(network, algorithm, observer=steps.append)
    for last in range(len(steps)):
        answers = iter([False] * last + [True] * 99)
        stopped = mcf.solve(network, algorithm, check=True, observer=lambda _, a=answers: next(a))
        assert stopped.status == "stopped"


@pytest.mark.parametrize("schedule", ["rounded", "paper"])
def test_orlins_phases_do_not_grow_with_the_numbers(schedule):
    phases = []
    for huge in (2**200, 2**2000):
        network = case("huge_and_tiny_supplies")
        network.add_node("0", huge)
        network.add_node("1", -huge)
        solution = mcf.solve(network, "orlin", schedule=schedule, check=True)
        assert solution.cost == huge + 1
        phases.append(solution.stats["phases"])
    assert 0 < phases[0] == phases[1] < 20


def test_an_algorithm_outside_the_paper_is_only_verified():
    assert mcf.solve(case("huge_and_tiny_supplies"), "network-simplex", check=True).cost > 0


@pytest.mark.parametrize(
    ("name", "fault", "caught_by"),
    [
        ("_active_edges_carry_flow", lambda state: True, "O-step"),
        ("maintain_forest", lambda s, _, o: o.notify(Event.MAINTAIN_FOREST, s) or s, "MF-exit"),
        ("reprice", lambda network, flow, *_: (flow, outcome.CONTINUE), "O-potentials"),
    ],
)
def test_a_fault_in_the_real_algorithm_is_caught(monkeypatch, name, fault, caught_by):
    monkeypatch.setattr(orlin, name, fault)
    with pytest.raises(mcf.InvariantError, match=f"^{caught_by} "):
        mcf.solve(case("huge_and_tiny_supplies"), "orlin", check=True)
