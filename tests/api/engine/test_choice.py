"""What ``auto`` picks, and that a race has the same winner however the threads are scheduled."""

import os
import subprocess
import sys
import time

import numpy as np
import pytest

import mincostflow as mcf
from benchmarks import cases, cuts, families
from benchmarks.shapes import CHAINS, awkward, chains, grids, schedules
from mincostflow._engine.clock import Clock
from mincostflow._engine.race import race, relay
from mincostflow._engine.tuning import Tuning
from mincostflow.core.model.result import Result, Status
from tests import engine


@pytest.mark.parametrize("backend", ["auto", "compiled+flag-set"])
def test_everything_is_interpreted_while_numba_is_disabled(backend):
    program = (
        "import sys, mincostflow as mcf\n"
        f"solution = mcf.solve(mcf.read('examples/small.min'), backend={backend!r})\n"
        "solution.verify()\n"
        "assert solution.stats['interpreted'] and 'llvmlite.binding' not in sys.modules\n"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def test_cost_scaling_takes_networks_where_many_edges_fill():
    dice = np.random.default_rng(0)
    tail, head = dice.integers(300, size=(2, 12_000))
    network = mcf.Network.from_arrays(tail, head, dice.integers(-99, 99, 12_000), 5)
    stats = mcf.solve(network).stats
    assert stats["algorithm"] == "cost-scaling"
    assert "will fill" in stats["reason"]


def solved(instance, **options):
    network = cases.to_network(instance)
    solution = mcf.solve(network, **options)
    mcf.verify(network, solution)
    return solution.stats


@pytest.mark.parametrize(
    ("shape", "size", "algorithm", "reason"),
    [
        (grids.depots, 60, "short-paths", "close by"),
        (grids.uneven_phase, 60, "short-paths", "close by"),
        (schedules.tracks, 30, "short-paths", "close by"),
        (families.tracking, 2_500, "short-paths", "close by"),
        (grids.torus, 2_048, "network-simplex", "wide edges"),
        (awkward.layers, 60, "cost-scaling", "crowd"),
        (grids.cube, 10_648, "cost-scaling", "crowd"),
        (families.sparse, 2_048, "network-simplex", "usually"),
        (families.image, 60, "network-simplex", "usually"),
        (awkward.charges, 100, "network-simplex", "usually"),
        *((chain, 1_000, "series-parallel", "folds") for chain in CHAINS.values()),
    ],
)
def test_each_shape_goes_to_the_algorithm_that_suits_it(shape, size, algorithm, reason):
    stats = solved(shape(size=size))
    assert stats["algorithm"] == algorithm
    assert reason in stats["reason"]
    assert solved(shape(size=size), algorithm=algorithm)["algorithm"] == algorithm


def test_a_chain_folds_whatever_the_size_of_its_numbers():
    ring = CHAINS["ring"](size=1_000)
    for numbers in ({"cost": ring.cost / 7}, {"supply": ring.supply.astype(object) * 10**20}):
        assert solved(ring._replace(**numbers))["algorithm"] == "series-parallel"


@pytest.mark.parametrize("instance", [CHAINS["path"](size=1_000), schedules.tracks(size=30)])
def test_a_trial_leaves_an_infeasible_network_to_the_others(instance):
    network = cases.to_network(instance._replace(supply=-instance.supply))
    solution = mcf.solve(network)
    mcf.verify(network, solution)
    assert (solution.status, solution.stats["algorithm"]) == ("infeasible", "network-simplex")


@pytest.mark.parametrize("instance", [CHAINS["ring"](size=1_000), grids.depots(size=60)])
def test_a_time_limit_stops_a_trial(instance):
    assert mcf.solve(cases.to_network(instance), time_limit=0).status == "stopped"


def test_a_small_network_gets_no_trial():
    assert solved(CHAINS["line"](size=300))["algorithm"] == "network-simplex"


@pytest.mark.parametrize(("threads", "contest"), [(None, "race"), (1, "relay")])
def test_the_rival_wins_where_the_favourite_is_slow(threads, contest):
    misjudging = Tuning(long_path=10**9)
    network = cases.to_network(awkward.layers(size=200))
    first, second = (engine.solve(network, tuning=misjudging, threads=threads) for _ in range(2))
    mcf.verify(network, first)
    assert first.stats["algorithm"] == "cost-scaling"
    assert contest in first.stats["reason"]
    assert first.exact_flows == second.exact_flows


def runner(work, pause):
    def attempt(meter):
        for _ in range(work // 1000):
            time.sleep(pause)
            if meter.spend(1000):
                return Result(Status.STOPPED)
        return Result(Status.OPTIMAL)

    return attempt


@pytest.mark.parametrize("pauses", [(0, 0.002), (0.002, 0)])
@pytest.mark.parametrize(("rival_work", "winner"), [(14_000, 1), (15_000, 0), (90_000, 0)])
def test_work_decides_a_race_and_time_does_not(pauses, rival_work, winner):
    favourite, rival = runner(20_000, pauses[0]), runner(rival_work, pauses[1])
    place, result, _ = race(favourite, rival, 5_000, Clock())
    assert (place, result.status) == (winner, "optimal")


@pytest.mark.parametrize("contest", [race, relay])
def test_a_time_limit_stops_both_sides(contest):
    endless = runner(10**12, 0.001)
    assert contest(endless, endless, 0, Clock(time_limit=0.02))[1].status == "stopped"


def test_a_strip_starts_from_a_flow_on_a_tree():
    network = cases.to_network(chains.strip(size=6_000))
    cold = Tuning(fewest_edges_for_a_tree=10**9)
    plain, ours = (engine.solve(network, tuning=it, backend="compiled") for it in (cold, Tuning()))
    assert ours.cost == plain.cost and 2 * ours.stats["pivots"] < plain.stats["pivots"]
    ours.verify()


def test_a_chain_folds_also_from_a_start_and_in_part():
    network, other = (cases.to_network(chains.line(seed, 6_000)) for seed in range(2))
    cold = mcf.solve(network, backend="compiled")
    for options in ({"start": mcf.solve(other, backend="compiled")}, {"balance": "partial"}):
        solution = mcf.solve(network, backend="compiled", **options)
        assert (solution.stats["algorithm"], solution.cost) == ("series-parallel", cold.cost)
        solution.verify()


@pytest.mark.parametrize(("rows", "algorithm"), [(2, "series-parallel"), (3, "cost-scaling")])
def test_few_rows_of_very_many_columns_avoid_the_simplex(rows, algorithm):
    cost = np.random.default_rng(0).integers(1000, size=(rows, 24_000))
    result = mcf.transport(24_000 // rows, 1, cost, backend="compiled")
    assert result.stats["algorithm"] == algorithm
    result.verify()


@pytest.mark.parametrize("shape", [cuts.segmentation, cuts.gaussian, cuts.smoothing])
def test_a_picture_is_cut_by_search_trees_where_push_relabel_would_cut_it(shape):
    pipes = shape(size=50)
    network = mcf.Network.from_arrays(pipes.tail, pipes.head, capacity=pipes.capacity)
    ours, theirs = (
        mcf.max_flow(network, pipes.source, pipes.sink, algorithm=name, backend="compiled")
        for name in ("auto", "push-relabel")
    )
    assert ours.stats["algorithm"] == "boykov-kolmogorov"
    assert (ours.exact_value, ours.cut) == (theirs.exact_value, theirs.cut)
    ours.verify()
