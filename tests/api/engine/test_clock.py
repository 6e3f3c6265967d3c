"""``time_limit``, ``progress`` and Ctrl-C hold in every stage of every form."""

import itertools

import numpy as np
import pytest

import mincostflow as mcf
from mincostflow import _max_flow, _solve, _transport
from mincostflow._engine.clock import Clock
from mincostflow._engine.driver import Driver
from mincostflow._engine.options import Options
from mincostflow.core.numbers.batches import BATCH
from tests.engine import AS_IF_LARGE, INTERPRETING

SIDE = 12
RANDOM = np.random.default_rng(0)


def network():
    """It takes several repairs, and its totals miss by what only all masses together explain."""
    tail, head = np.divmod(np.arange(SIDE * SIDE), SIDE)
    masses = RANDOM.random((2, SIDE))
    have, need = masses / masses.sum(axis=1, keepdims=True)
    # One pair pays so well that rounding leaves the others no bits.
    cost = np.append(-(2.0**60), RANDOM.random(SIDE * SIDE - 1))
    supply, capacity = np.append(have, -need * 1.0000001), 0.5 + RANDOM.random(SIDE * SIDE)
    return mcf.Network.from_arrays(tail, head + SIDE, cost, capacity, supply=supply)


def pipes():
    return mcf.Network.from_arrays(*RANDOM.integers(9, size=(2, 60)), 1, RANDOM.random(60))


POINTS = mcf.Distances(*RANDOM.random((2, SIDE)), "cityblock")

FORMS = {
    "network": _solve.form_of(network()),
    "matrix": _transport.form_of(np.asarray(POINTS)),
    "points that tie": _transport.form_of(POINTS),
    "points": _transport.form_of(mcf.Distances(*np.random.default_rng(1).random((2, SIDE, 2)))),
    "points with a limit": _transport.form_of(POINTS, cost_limit=0.25),
    "maximum flow": _max_flow.form_of(pipes(), 0, 1),
    "cheapest maximum flow": _max_flow.form_of(pipes(), 0, 1, cheapest=True),
}


class Ticking(Clock):
    """Each tick takes a second."""

    ticks = 0

    @property
    def seconds(self):
        return self.ticks

    def tick(self, meter):
        self.ticks += 1
        super().tick(meter)


def driven(form, clock):
    return Driver(Options(backend=INTERPRETING, tuning=AS_IF_LARGE), clock).drive(form)


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_time_that_runs_out_at_any_tick_ends_the_solve_there(form):
    whole = Ticking(time_limit=10**9)
    assert driven(form, whole).stats["repairs"] > 0
    for limit in range(whole.ticks + 1):
        clock = Ticking(time_limit=limit)
        outcome = driven(form, clock)
        assert (outcome.answer.status, outcome.certified[1].status) == ("stopped", "stopped")
        assert clock.ticks <= limit + 2


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_ctrl_c_at_any_tick_reaches_the_caller(form):
    seen = []
    driven(form, Clock(progress=seen.append))
    assert len(seen) > 2
    for last in range(len(seen)):
        calls = itertools.count()

        def interrupt(_, calls=calls, last=last):
            if next(calls) == last:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            driven(form, Clock(progress=interrupt))


def test_time_can_run_out_before_any_algorithm_has_run():
    supply = RANDOM.random(2 * BATCH)
    stats = mcf.solve(mcf.Network.from_arrays([], [], supply=supply), time_limit=0).stats
    assert (stats["reason"], stats["pivots"]) == ("time ran out, so no algorithm ran", 0)


def test_a_maximum_flow_stops_while_its_bounds_are_spelt():
    count = 2 * BATCH
    lower, capacity = RANDOM.random(count), 1 + RANDOM.random(count)
    network = mcf.Network.from_arrays([0] * count, [1] * count, 0, capacity, lower)
    stats = mcf.max_flow(network, 0, 1, tolerance=0, time_limit=0).stats
    assert stats["algorithm"] == "push-relabel"
    assert stats["reason"] == "time ran out, so no algorithm ran"


def test_points_stop_while_their_matrix_is_spelt_out():
    many = mcf.Distances(*RANDOM.random((2, 400)))
    stats = mcf.assignment(many, cost_limit=1, time_limit=0).stats
    assert stats["reason"] == "time ran out, so no algorithm ran"


def test_points_stop_while_they_are_sorted():
    many = mcf.Distances(*RANDOM.random((2, 20_000, 2)))
    result = mcf.assignment(many, time_limit=0.01, backend=INTERPRETING)
    assert (result.status, result.stats["pivots"]) == ("stopped", 0)
