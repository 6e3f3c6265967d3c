"""What ``auto`` picks, and that a race has the same winner however the threads are scheduled."""

import time

import numpy as np
import pytest

import mincostflow as mcf
from benchmarks import cases, families
from benchmarks.shapes import awkward
from mincostflow._engine.job import Job
from mincostflow._engine.race import race, relay
from mincostflow.core.model.result import Result, Status


@pytest.mark.parametrize("backend", ["auto", "compiled+flag-set"])
def test_everything_is_interpreted_while_numba_is_disabled(monkeypatch, backend):
    network = cases.to_network(families.sparse(size=256))
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    monkeypatch.setattr("mincostflow.impls.compiled.backend._kernels", {})
    monkeypatch.setattr("mincostflow.impls.compiled.backend.Sources", None)
    solution = mcf.solve(network, backend=backend)
    mcf.verify(network, solution)
    assert solution.stats["interpreted"]


def test_cost_scaling_takes_networks_where_many_edges_fill():
    dice = np.random.default_rng(0)
    tail, head = dice.integers(300, size=(2, 12_000))
    network = mcf.Network.from_arrays(tail, head, dice.integers(-99, 99, 12_000), 5)
    stats = mcf.solve(network).stats
    assert stats["algorithm"] == "cost-scaling"
    assert "will fill" in stats["reason"]


@pytest.mark.parametrize(("threads", "contest"), [(None, "race"), (1, "relay")])
def test_the_rival_wins_where_the_favourite_is_slow(threads, contest):
    network = cases.to_network(awkward.layers(size=200))
    first, second = (mcf.solve(network, threads=threads) for _ in range(2))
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
    place, result, _ = race(favourite, rival, 5_000, Job())
    assert (place, result.status) == (winner, "optimal")


@pytest.mark.parametrize("contest", [race, relay])
def test_a_time_limit_stops_both_sides(contest):
    endless = runner(10**12, 0.001)
    assert contest(endless, endless, 0, Job(time_limit=0.02))[1].status == "stopped"
