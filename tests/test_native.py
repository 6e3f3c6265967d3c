"""Machine code gives the interpreter's answer in each form. ``.ci/platforms`` runs this everywhere.

The numbers are floats with all their digits, so that wide words and the repair take part.
"""

import numpy as np
import pytest
import scipy.sparse

import mincostflow as mcf


def network(dice):
    tail, head, _, capacity, _, supply = mcf.generate("netgen", 40).to_arrays()
    return mcf.solve, (
        mcf.Network.from_arrays(tail, head, dice.random(len(tail)), capacity, 0, supply),
    )


def maximum_flow(dice):
    tail, head = dice.integers(20, size=(2, 150))
    return mcf.max_flow, (mcf.Network.from_arrays(tail, head, capacity=dice.random(150)), 0, 1)


def matrix(dice):
    return mcf.transport, (*dice.dirichlet(np.ones(12), 2), dice.random((12, 12)))


def assignment(dice):
    return mcf.assignment, (dice.random((20, 30)),)


def sparse_assignment(dice):
    stored = np.eye(30, dtype=bool) | (dice.random((30, 30)) < 0.2)
    return mcf.assignment, (scipy.sparse.csr_array(stored * dice.random((30, 30))),)


def points(dice):
    return mcf.transport, (None, None, mcf.Distances(*dice.random((2, 40, 2))))


def line(dice):
    return mcf.transport, (None, None, mcf.Distances(dice.random(40), dice.random(30)))


@pytest.mark.parametrize(
    ("form", "algorithm"),
    [
        (network, "network-simplex"),
        (maximum_flow, "push-relabel"),
        (matrix, "network-simplex"),
        (assignment, "shortest-augmenting-paths"),
        (sparse_assignment, "shortest-augmenting-paths"),
        (points, "multiscale"),
        (line, "north-west-corner"),
    ],
)
def test_machine_code_agrees_with_the_interpreter(form, algorithm):
    call, arguments = form(np.random.default_rng(0))
    native, interpreted = (
        call(*arguments, algorithm=algorithm, backend=backend) for backend in ("compiled", "dict")
    )
    objective = "exact_value" if call is mcf.max_flow else "exact_cost"
    assert (native.stats["backend"], native.stats["algorithm"]) == ("compiled", algorithm)
    assert not native.stats.get("interpreted")
    assert getattr(native, objective) == getattr(interpreted, objective)
    native.verify()
