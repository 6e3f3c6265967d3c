"""Transport between points gives a proven optimum, by the same steps however it is run."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import mincostflow as mcf
from mincostflow._engine.containers import array_of, map_of
from mincostflow.adt import INDEX, Event
from mincostflow.adt.keys import WORD
from mincostflow.adt.meter import Meter
from mincostflow.algorithms.multiscale import (
    MULTISCALE,
    Basis,
    Metric,
    PointRun,
    Settings,
    pairs_below,
)
from mincostflow.algorithms.multiscale.box_pricing import POTENTIAL_LIMIT
from mincostflow.algorithms.multiscale.kd_order import in_tree_order, tree_run
from mincostflow.algorithms.multiscale.point_set import Points
from mincostflow.core.model.distances import METRICS
from mincostflow.core.problem import Size
from mincostflow.core.rounding.rounded_points import fixed
from mincostflow.impls.compiled import CompiledBackend
from mincostflow.impls.compiled.arrays import FlatMap
from tests.soak.points import PLACES, check_points

DICT = mcf.get_backend("dict")
DEEP = Settings(coarsest_pairs=1, leaf_size=2, batch_size=1)


class Words(FlatMap):
    """Its values are machine words, and so is all that is computed from them."""

    def __getitem__(self, key):
        return np.int64(super().__getitem__(key))


class Interpreting(CompiledBackend):
    """As ``auto`` in a fresh process, where a store beyond a map's word raises."""

    def run(self, function, *arguments):
        return function(*arguments)


class InWords(Interpreting):
    """Also raises where arithmetic on coordinates or potentials would wrap."""

    def total_map(self, keys, default, limit=None):
        made = super().total_map(keys, default, limit)
        return made if limit else Words(made.array)

    def run(self, function, *arguments):
        with np.errstate(over="raise"):
            return function(*arguments)


def drawn(seed, backend, largest=20, settings=DEEP, unit=1):
    """A run with any metric, sign, number of axes, scale and hub."""
    random, kind = np.random.default_rng(seed), seed % len(METRICS)
    (height, width), axes = random.integers(1, largest + 1, 2).tolist(), random.integers(1, 7)
    points = PLACES[random.integers(len(PLACES))](random, (height + width, axes))
    if METRICS[kind] == "haversine":
        points = random.uniform(-90, 90, (height + width, 2)) * [1, 2] / 10.0 ** random.integers(9)
    if METRICS[kind] == "cosine":
        points[~points.any(axis=1), 0] = 1
    rounded = fixed(mcf.Distances(points[:height], points[height:], METRICS[kind]), 2**46)
    factor = rounded.factor * (-1 if random.random() < 0.3 else 1)
    metric = Metric(METRICS.index(rounded.metric), rounded.points.shape[1], factor, rounded.radius)
    amounts = random.integers(0, 5, height + width).astype(object) * unit
    spare = sum(amounts[:height]) - sum(amounts[height:])
    hub_gives = None if random.random() < 0.5 else spare < 0
    if hub_gives is None:
        amounts[-1 if spare > 0 else 0] += abs(spare)
    size = Size(height + width + 1, 0, rounded.largest, 2 * sum(amounts) + 2)
    coordinates = map_of(backend, rounded.points.ravel(), None)
    maps = coordinates, map_of(backend, amounts, MULTISCALE.limits(size)[1])
    return PointRun(backend, Meter(), size, metric, height, width, *maps, hub_gives, None, settings)


def reduced_costs(run, potential):
    points = Points(run.metric, run.height, run.width, run.coordinates.to_list())
    return {
        (row, column): points.cost(row, column) + potential[row] - potential[column]
        for row in range(run.height)
        for column in range(run.height, points.hub())
    }


def proven(run):
    """The answer, once its flow and potentials are seen to be feasible and complementary."""
    answer, hub = MULTISCALE.solve(run), run.height + run.width
    size, *edges, potential = answer.basis
    potential, left = potential.to_list(), [*run.amounts.to_list(), 0]
    slack = reduced_costs(run, potential)
    if run.hub_gives:
        slack |= {(hub, node): potential[hub] - potential[node] for node in range(run.height, hub)}
    elif run.hub_gives is not None:
        slack |= {(node, hub): potential[node] - potential[hub] for node in range(run.height)}
    assert min(slack.values()) >= 0
    for tail, head, amount in zip(*(each.to_list()[:size] for each in edges), strict=True):
        assert amount >= 0 == slack[tail, head]
        left[tail] -= amount
        left[head] -= amount
    assert not any(left[:hub])
    return answer


def listed(run, answer, potential, below):
    batches = pairs_below(run, answer, map_of(run.backend, np.array(potential), None), below)
    return [list(zip(t.to_list()[:n], h.to_list()[:n], strict=True)) for n, t, h in batches]


def check_in_words(seed):
    run, random = drawn(seed, InWords()), np.random.default_rng(seed)
    answer = proven(run)
    near = array_of(answer.basis.potential) + random.integers(-3, 4, run.size.nodes)
    extreme = random.integers(-1, 2, run.size.nodes) * POTENTIAL_LIMIT
    bounds = (near, 2), (near, run.size.cost // 9), (extreme, (-1) ** (seed // 4) * POTENTIAL_LIMIT)
    for potential, below in bounds:
        slacks = reduced_costs(run, potential.tolist())
        found = [pair for batch in listed(run, answer, potential, below) for pair in batch]
        assert sorted(found) == [pair for pair, slack in slacks.items() if slack < below], seed


@pytest.mark.parametrize("metric", range(len(METRICS)), ids=METRICS)
def test_pricing_finds_exactly_the_pairs_below_a_bound_and_stays_within_words(metric):
    for seed in range(metric, 60, len(METRICS)):
        check_in_words(seed)


def test_any_points_can_be_interpreted_on_the_compiled_containers():
    for seed in range(40):
        check_points(seed, Interpreting())


def test_many_pairs_come_in_several_batches():
    run = drawn(0, DICT, largest=40)
    batches = listed(run, proven(run), [0] * run.size.nodes, run.size.cost + 1)
    assert len(batches) > 1
    assert sum(map(len, batches)) == run.height * run.width


@pytest.mark.parametrize("unit", [1, 10**25], ids=["narrow", "wide"])
def test_every_backend_takes_the_same_steps(unit):
    backends = DICT, mcf.get_backend("redblack"), CompiledBackend(checked=unit == 1)
    for seed in range(8):
        outcomes = []
        for run in (drawn(seed, backend, unit=unit) for backend in backends):
            answer = proven(run)
            potential = answer.basis.potential.to_list()
            outcomes.append((run.observer.cells, potential, listed(run, answer, potential, 9)))
        assert outcomes[0] == outcomes[1] == outcomes[2]


def wrong_start(run, seed):
    random, nodes, backend = np.random.default_rng(seed), run.size.nodes, run.backend
    size = int(random.integers(0, 4 * nodes))
    tail, head = (map_of(backend, random.integers(-2, nodes + 2, size), INDEX) for _ in range(2))
    amount = map_of(backend, random.choice([-WORD, -1, 0, 1, 3, WORD], size), None)
    potential = random.choice([-WORD, -WORD + 9, -1, 0, 2**40, WORD][: seed % 6 + 1], nodes)
    return Basis(size, tail, head, amount, map_of(backend, potential, None))


def test_any_start_leads_to_an_optimum():
    for seed in range(40):
        run = drawn(seed, InWords())
        proven(replace(run, start=wrong_start(run, seed)))


def test_an_optimal_start_saves_most_pivots():
    cold = drawn(2, DICT, largest=60)
    warm = replace(cold, observer=Meter(), start=proven(cold).basis)
    proven(warm)
    assert 4 * warm.observer.cells[Event.PIVOT] < cold.observer.cells[Event.PIVOT]


def test_a_run_that_is_out_of_slots_starts_again_from_its_tree():
    for seed in range(8):
        proven(drawn(seed, DICT, largest=50, settings=DEEP._replace(room=1)))


@pytest.mark.parametrize("count", [1, 2, 3, 37, 64])
def test_each_subtree_is_split_at_its_median_across_its_longest_side(count):
    given = np.random.default_rng(count).integers(0, [5, 9, 7], (count + 1, 3))
    points = Points(Metric(0, 3, 1.0, 0.0), 1, count, given.ravel().tolist())
    points, order = in_tree_order(DICT, points, Meter())
    ordered, label = given[order.label.to_list()[:-1]], order.label.to_list()
    assert [order.number[node] for node in label] == list(range(count + 2))
    assert points.coordinates.to_list()[: given.size] == ordered.ravel().tolist()
    for subtree in range(1, 2 ** (count.bit_length() - 1)):
        (start, middle), (_, stop) = tree_run(1, count, 2 * subtree), tree_run(1, count, subtree)
        axis = np.ptp(ordered[start:stop], axis=0).argmax()
        assert ordered[start:middle, axis].max() <= ordered[middle:stop, axis].min()


def test_a_run_ends_soon_after_it_is_told_to_at_any_stage():
    whole = drawn(0, DICT, largest=120)
    proven(whole)
    for budget in np.geomspace(1, whole.observer.work - 1, 40).astype(int).tolist():
        run = replace(whole, observer=Meter())
        run.observer.stop(after=budget)
        assert MULTISCALE.solve(run) is None
        assert run.observer.work < budget + 20 * run.size.nodes


def test_a_second_process_finds_every_kernel_in_the_cache():
    code = """
import sys, numpy as np, mincostflow as mcf
mcf.assignment(mcf.Distances(*np.random.default_rng(0).random((2, 40, 2))), backend="compiled")
print("numba" in sys.modules)
"""
    command = [sys.executable, "-c", code]
    outputs = [subprocess.check_output(command, text=True) for _ in range(2)]
    assert outputs[1].strip() == "False"
