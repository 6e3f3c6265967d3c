import pickle
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import mincostflow as mcf
from tests.models import Program, random_model

TIERS = mcf.Tiers([(100, 5), (400, 7), (None, 9)])


def lane(amount, **edge):
    net = mcf.Network()
    net.add_node("a", amount)
    net.add_node("b", -amount)
    net.add_edge("a", "b", **edge)
    return net


def hub(capacity=4, direct=True):
    net = lane(10, cost=5, capacity=None if direct else 0)
    net.add_node("hub", capacity=capacity)
    net.add_edge("a", "hub", 1)
    net.add_edge("hub", "b", 1)
    return net


@pytest.mark.parametrize("unit", [1, 0.25, Fraction(1, 3)])
def test_models_cost_what_a_linear_program_says(unit, seeds=150):
    statuses = Counter()
    for seed in range(seeds):
        net, mode = random_model(f"{seed} {unit}", unit)
        status, cost = Program(net, mode).solve()
        algorithm = random.Random(seed).choice(mcf.available_algorithms())
        solution = mcf.solve(net, algorithm, "dict", balance=mode)
        assert solution.status == status, seed
        assert status != "optimal" or float(solution.cost) == pytest.approx(cost, abs=1e-6), seed
        mcf.verify(net, solution)
        assert "own account" not in solution.explain(), seed
        statuses[status] += 1
    assert len(statuses) == 3


def test_tampered_solutions_are_rejected(seeds=150):
    rejected = Counter()
    for seed in range(seeds):
        net, mode = random_model(seed)
        solution, draw = mcf.solve(net, backend="dict", balance=mode), random.Random(seed)
        if solution.status != "optimal":
            continue
        other = net.copy()
        for edge in range(net.edge_count):
            other.update_edge(edge, cost=draw.randint(2, 6))
        rival = mcf.solve(other, backend="dict", balance=mode)
        dearer = solution.replace(flows=rival.flows, left=None)
        forgeries = {
            "cost": solution.replace(cost=solution.cost - 1),
            "cut": mcf.Solution(net, "infeasible", cut=draw.sample(net.nodes, 2), balance=mode),
        }
        if dearer.cost > solution.cost:
            forgeries |= {"dearer": dearer, "unproven": dearer.replace(potentials=None)}
        for name, forged in forgeries.items():
            with pytest.raises(mcf.CertificateError):
                mcf.verify(net, forged)
            rejected[name] += 1
        mcf.verify(net, solution.replace(potentials=None, tolls=None))
    assert min(rejected.values()) > 10


def test_the_optimum_of_a_looser_model_is_rejected_by_name():
    with pytest.raises(mcf.CertificateError, match="'hub' handles 10, above its capacity 4"):
        mcf.verify(hub(), mcf.solve(hub(None)))
    with pytest.raises(mcf.CertificateError, match="'hub' has room for more"):
        mcf.verify(hub(5), mcf.solve(hub(4)))
    with pytest.raises(mcf.CertificateError, match="proves nothing"):
        mcf.verify(hub(10, direct=False), mcf.solve(hub(9, direct=False)))
    with pytest.raises(mcf.CertificateError, match="backwards, carries 3, above its capacity 2"):
        mcf.verify(lane(-3, two_way=True, capacity=2), mcf.solve(lane(-3, two_way=True)))
    with pytest.raises(mcf.CertificateError, match="carries 3, above its capacity 2"):
        mcf.verify(lane(3, cost=mcf.Tiers([(2, 0)])), mcf.solve(lane(3)))


def test_a_cycle_through_a_node_with_a_capacity_is_not_unbounded():
    net = lane(0, cost=-3)
    net.add_edge("a", "b", 1, two_way=True)
    endless = mcf.solve(net)
    assert (endless.status, endless.cycle) == ("unbounded", [0, 1])
    assert "round a → b → a costs -2" in endless.explain()
    net.add_node("b", capacity=7)
    assert mcf.solve(net).cost == -14
    with pytest.raises(mcf.CertificateError, match="'b' in the cycle has a capacity"):
        mcf.verify(net, endless)


@pytest.mark.parametrize(("amount", "cost"), [(0, 0), (100, 500), (101, 507), (700, 5100)])
def test_tiers_are_one_edge_with_one_flow(amount, cost):
    solution = mcf.solve(lane(amount, cost=TIERS))
    assert (solution.cost, solution.flows.tolist()) == (cost, [amount])
    assert mcf.solve(lane(-amount, cost=TIERS, two_way=True)).cost == cost


@pytest.mark.parametrize(
    ("tiers", "message"),
    [
        (
            [(100, 5), (None, 4)],
            "falls from 5 to 4 in tier 2. A volume discount is no flow problem",
        ),
        ([(None, 5), (1, 6)], "tier 1 has no limit, so it must be the last"),
        ([(0, 5)], "amount of tier 1 must be positive"),
        ([(1, 5), (1, float("nan"))], "the cost of tier 2 is NaN"),
        ([], "list of pairs"),
        ([5, 7], "list of pairs"),
    ],
)
def test_wrong_tiers_are_refused(tiers, message):
    with pytest.raises(mcf.InputError, match=message):
        mcf.Tiers(tiers)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda net: net.add_node("c", capacity=-1), "capacity of node 'c' is negative"),
        (lambda net: net.add_node("z", min_production=6), "is 6, but it has no supply"),
        (lambda net: net.add_node("a", min_production=6), "is 6, above its supply of 5"),
        (lambda net: net.add_node("a", 1), "least production of node 'a' is 2, above"),
        (lambda net: net.add_node("b", shortage_cost=np.inf), "shortage cost of node 'b' is inf"),
        (lambda net: net.add_edge("a", "c", two_way="no"), "'no', not True or False"),
        (lambda net: net.update_edge(0, two_way=True), "takes no lower bound"),
        (lambda net: net.add_edge("a", "c", TIERS, lower=-1), "cannot be negative"),
        (lambda net: net.update_edge(0, cost=mcf.Tiers([(0.5, 1)])), "that its tiers hold"),
    ],
)
def test_wrong_terms_are_refused_and_change_nothing(change, message):
    net = lane(5, lower=1)
    net.add_node("a", min_production=2)
    before = list(map(net.node, net.nodes)), list(net.edges())
    with pytest.raises(mcf.InputError, match=message):
        change(net)
    assert (list(map(net.node, net.nodes)), list(net.edges())) == before


def test_an_edge_that_pays_there_and_back_is_refused():
    with pytest.raises(mcf.InputError, match="going there and back would pay"):
        mcf.solve(lane(1, cost=-1, capacity=3, two_way=True))


def test_terms_can_be_read_changed_and_removed():
    net = hub()
    old = mcf.solve(net)
    net.update_edge(0, cost=TIERS, two_way=True)
    net.add_node("hub", cost=0.5)
    for each in (net, net.copy(), pickle.loads(pickle.dumps(net))):
        assert each.node("hub")[:5] == ("hub", 0, 4, 0.5, None)
        assert (each.edge(0), each.edge(0).two_way) == (("a", "b", TIERS, None, 0), True)
    assert mcf.solve(net, start=old).cost == 40.0
    assert (old.cost, old.network.edge(0).two_way, old.throughput["hub"]) == (38, False, 4)
    net.update_edge(0, cost=5, two_way=False)
    net.add_node("hub", capacity=None, cost=None)
    assert net.to_arrays().cost.tolist() == [5, 1, 1]


def test_arrays_take_every_term():
    for seed in range(30):
        net, mode = random_model(seed)
        edges, nodes = list(net.edges()), list(map(net.node, net.nodes))
        tail, head, *numbers = zip(*edges, strict=True)
        labels, supply, capacity, cost, *others = zip(*nodes, strict=True)
        twin = mcf.Network.from_arrays(
            *(list(map(labels.index, ends)) for ends in (tail, head)),
            *numbers,
            supply,
            labels=labels,
            two_way=np.array([edge.two_way for edge in edges]),
            node_capacity=capacity,
            node_cost=cost,
            **dict(zip(mcf.Node._fields[4:], others, strict=True)),
        )
        assert list(map(twin.node, labels)) == nodes
        mcf.verify(twin, mcf.solve(net, backend="dict", balance=mode))
    every = mcf.Network.from_arrays([0], [1], TIERS, supply=[-1, 1], two_way=True, node_cost=2)
    assert mcf.solve(every).cost == 9
    with pytest.raises(
        mcf.InputError, match="least production of node 1 is 2, but it has no supply"
    ):
        mcf.Network.from_arrays([0], [1], supply=[3, -3], min_production=2)


def test_rounded_amounts_do_not_change_a_models_answer():
    net = mcf.Network()
    for row in range(6):
        net.add_node(row, 1 / 6, production_cost=1)
        net.add_edge(row, "xy"[row // 3], row + 1)
    for column in "xy":
        net.add_node(column, -0.5, capacity=0.5)
    solution = mcf.solve(net)
    assert solution.cost == pytest.approx(4.5)
    mcf.verify(net, solution)


@pytest.mark.parametrize("way", ["hubs", "two-way edges"])
def test_nine_ninths_of_capacity_carry_a_whole(way, tmp_path):
    net = lane(1.0, capacity=0)
    for hub in range(9):
        net.add_node(hub, capacity=1 / 9 if way == "hubs" else None)
        net.add_edge("a", hub, 1)
        net.add_edge("b", hub, capacity=None if way == "hubs" else 1 / 9, two_way=True)
    mcf.write(solution := mcf.solve(net), tmp_path / "plan.json")
    assert (solution.cost, mcf.solve(net, tolerance=0).status) == (1, "infeasible")
    assert bool(solution.node_capacity_adjustment) != bool(solution.capacity_adjustment)
    mcf.verify(net, mcf.read_solution(tmp_path / "plan.json", net))
    with pytest.raises(mcf.CertificateError, match="more than a rounding error"):
        mcf.verify(net, solution.replace(node_capacity_adjustment={0: 0.01}))


def test_maximize_takes_the_costs_of_nodes_off_the_score():
    net = hub()
    net.update_edge(1, cost=9)
    net.add_node("hub", cost=2)
    solution = mcf.solve(net, maximize=True)
    assert (solution.cost, solution.flows.tolist(), solution.maximize) == (62, [6, 4, 4], True)
    assert solution.explain().startswith("Optimal: score 62")
    assert (solution.cost_range(0), solution.capacity_worth(node="hub")) == ((None, 8), (3, 6))
    mcf.verify(net, solution)
    mcf.verify(net, solution.replace(potentials=None))
    with pytest.raises(mcf.CertificateError):
        mcf.verify(net, solution.replace(maximize=False, cost=None))


def test_explanations_pictures_and_steps_keep_to_the_users_own_terms():
    stuck = mcf.solve(hub(direct=False))
    assert stuck.cut_nodes == {"hub"}
    assert "at most 4 can" in stuck.explain()
    assert "(through hub 4)" in stuck.explain()
    most = mcf.solve(hub(direct=False), balance="partial")
    assert "No more can pass through hub." in most.explain()
    for solution, note in ((stuck, "≤ 4"), (most, "4 / 4")):
        assert note in [text.get_text() for text in solution.draw().axes[0].texts]
    steps, net = [], hub()
    net.add_edge("b", "a", 3, capacity=1, two_way=True)
    mcf.solve(net, "ssp", observer=lambda step: steps.append(step.kept()))
    assert [step.path for step in steps if step.path] == [["a", "hub", "b"], ["a", "b"], ["a", "b"]]
    assert steps[-1].flows == [5, 4, 4, -1]


@pytest.mark.parametrize(
    "use",
    [
        mcf.Network.to_arrays,
        mcf.to_networkx,
        mcf.theory.has_optimum,
        lambda net: mcf.max_flow(net, "a", "b"),
    ],
)
def test_what_would_lose_a_term_refuses(use):
    with pytest.raises(mcf.InputError, match="no place for the capacity of node 'hub'"):
        use(hub())


def test_a_maximum_flow_ignores_the_terms_of_supplies():
    net = lane(1, capacity=3)
    net.add_node("a", production_cost=2, cost=1)
    most = mcf.max_flow(net, "a", "b")
    mcf.verify(net, most)
    assert most.value == 3
