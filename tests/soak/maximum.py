"""One seed of the soak for maximum flows: each algorithm in many ways, against the simplex."""

import random
from collections import Counter
from functools import partial

import mincostflow as mcf
from mincostflow._engine.tuning import Tuning
from tests.networks import steps
from tests.soak.networks import NUMBERS, draw

_FLOATS = [
    *(NUMBERS[name] for name in ("float64", "float32", "prohibitive")),
    lambda dice: dice.randint(0, 3) / 3,
    lambda dice: dice.random() * 10.0 ** -dice.choice([0, 0, 9, 16, 17, 30]),
    lambda dice: dice.random() * 10.0 ** dice.randint(-323, 270),
    lambda dice: dice.randint(0, 9) * dice.choice([5e-324, 1e-310]),
]


def floats(dice):
    """A network just large enough to be rounded and topped up."""
    nodes, capacity = dice.randint(2, 30), dice.choice(_FLOATS)
    unbounded, network = dice.choice([0, 0, 0.2]), mcf.Network()
    for node in range(Tuning().small_network + 1):
        network.add_node(node)
    for _ in range(dice.randint(1, 6 * nodes)):
        tail, head = dice.randrange(nodes), dice.randrange(nodes)
        network.add_edge(tail, head, capacity=None if dice.random() < unbounded else capacity(dice))
    return network


def trial(seed, backends):
    """Raise if anything is wrong. The result counts what was covered."""
    dice = random.Random(seed)
    network = floats(dice) if dice.random() < 0.4 else draw(dice)[0]
    for terminal in (0, 1):
        network.add_node(terminal)
    options = {"cheapest": dice.random() < 0.2, "tolerance": dice.choice([None, None, 0, 1e-3])}
    theirs = mcf.max_flow(network, 0, 1, algorithm="network-simplex", backend="dict", **options)
    ours = [mcf.max_flow(network, 0, 1, backend=backend, **options) for backend in backends]
    if ours[0].stats["algorithm"] == "push-relabel":
        assert steps(ours[0]) == steps(ours[-1]), "push-relabel took different steps"
    if not any(edge.lower for edge in network.edges()):
        trees = partial(mcf.max_flow, network, 0, 1, algorithm="boykov-kolmogorov", **options)
        ours += [trees(backend=backend) for backend in backends]
    for most in ours:
        mcf.verify(network, most)
        assert most.status == theirs.status, f"{most} for {theirs}"
        if most.status == "optimal" and not (_is_adjusted(most) or _is_adjusted(theirs)):
            assert most.exact_value == theirs.exact_value, f"{most} for {theirs}"
    return Counter({"solves": len(ours) + 1, f"{theirs.status} maximum flows": len(ours)})


def _is_adjusted(most):
    return bool(most.capacity_adjustment or most.lower_adjustment)
