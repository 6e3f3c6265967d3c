"""Every form of problem, with every option, in every way of running. All must prove one answer."""

import pickle
import random
from collections import Counter
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

import mincostflow as mcf
from mincostflow._plugins.registry import FORMS as KINDS
from mincostflow.adt.backend import capabilities_of
from mincostflow.algorithms import depth_first
from mincostflow.core.model.distances import METRICS
from tests import engine
from tests.models import random_model
from tests.networks import steps
from tests.soak import matrices, networks, points


class Case(NamedTuple):
    """A call, with the arguments that pose its problem."""

    call: str
    arguments: tuple
    form: str
    """As ``available_algorithms`` names it."""
    keywords: dict[str, Any]

    def solved(self, tuning=None, **options):
        call = partial(getattr(engine, self.call), tuning=tuning) if tuning else None
        return (call or getattr(mcf, self.call))(*self.arguments, **self.keywords | options)


class Draw:
    """Problems of one size. Unless ``wild``, their numbers need few sizes of word."""

    def __init__(self, seed, wild):
        self.dice, self.random = random.Random(seed), np.random.default_rng(seed)
        self.wild = wild
        self.shape = tuple(self.random.integers(1 if wild else 4, 8, 2).tolist())

    def again(self, seed):
        """For another problem of the same shape."""
        other = Draw(seed, self.wild)
        other.shape = self.shape
        return other

    def network(self):
        if self.wild:
            network = networks.draw(self.dice)[0]
            network.add_node(0)
            network.add_node(1)
            return network
        nodes, integers = sum(self.shape), self.random.integers
        ring = np.arange(nodes)
        tail = np.append(ring, integers(nodes, size=2 * nodes))
        head = np.append(np.roll(ring, 1), integers(nodes, size=2 * nodes))
        supply = integers(4, size=nodes)
        supply -= self.random.permutation(supply)
        cost, capacity = integers(-2, 9, 3 * nodes), integers(5, 25, 3 * nodes)
        return mcf.Network.from_arrays(tail, head, cost, capacity, supply=supply)

    def model(self):
        return random_model(self.dice.randrange(2**30), 1 / 7 if self.wild else 1)[0]

    def costs(self):
        kinds = list(matrices.COSTS) if self.wild else ["integers", "near ties"]
        return matrices.COSTS[self.dice.choice(kinds)](self.random, self.shape)

    def sparse(self):
        rows, columns = np.nonzero(self.random.random(self.shape) < 0.8)
        return scipy.sparse.coo_array((self.costs()[rows, columns], (rows, columns)), self.shape)

    def line(self):
        return mcf.Distances(*(self.random.random(count) for count in self.shape))

    def cells(self):
        return mcf.Distances(
            *(self.random.integers(3, size=(n, 2)) for n in self.shape), "cityblock"
        )

    def embeddings(self):
        return mcf.Distances(*(self.random.normal(size=(n, 9)) for n in self.shape), "euclidean")

    def distances(self, metric):
        if self.wild:
            return points.draw(self.random, metric, self.shape)
        return mcf.Distances(*(self.random.random((count, 2)) for count in self.shape), metric)

    def amounts(self):
        if self.wild and self.dice.random() < 0.7:
            return tuple(matrices.masses(self.random, count) for count in self.shape)
        return tuple(1 + self.random.multinomial(20 - n, [1 / n] * n) for n in self.shape)


def _transport(form, cost):
    return lambda draw: Case("transport", (*draw.amounts(), cost(draw)), form, {})


def _assignment(form, cost):
    return lambda draw: Case("assignment", (cost(draw),), form, {})


def _bounded(draw):
    supply, demand = draw.amounts()
    bounds = {
        "capacity": draw.random.choice([0, 1, 4, 9, np.inf, np.inf], draw.shape),
        "min_supply": supply * draw.random.integers(2, size=len(supply)) // 2,
        "min_demand": demand * draw.random.integers(2, size=len(demand)) // 2,
        "amount": draw.dice.choice([0, 0.5, 1, 12]),
    }
    chosen = dict(draw.dice.sample(sorted(bounds.items()), draw.dice.randint(1, 3)))
    return Case("transport", (supply, demand, draw.costs()), "network", chosen)


def _max_flow(cheapest):
    return lambda draw: Case("max_flow", (draw.network(), 0, 1), "max-flow", {"cheapest": cheapest})


FORMS = {
    "network": lambda draw: Case("solve", (draw.network(),), "network", {}),
    "model": lambda draw: Case("solve", (draw.model(),), "network", {}),
    "maximum flow": _max_flow(cheapest=False),
    "cheapest maximum flow": _max_flow(cheapest=True),
    "transport on a matrix": _transport("matrix", Draw.costs),
    "assignment on a matrix": _assignment("assignment", Draw.costs),
    "sparse transport": _transport("network", Draw.sparse),
    "transport with bounds": _bounded,
    "sparse assignment": _assignment("sparse-assignment", Draw.sparse),
    "transport on a line": _transport("points", Draw.line),
    "transport between images": _transport("points", Draw.cells),
    "transport in many dimensions": _transport("points", Draw.embeddings),
    **{
        f"{call.__name__[1:]}, {metric}": call("points", partial(Draw.distances, metric=metric))
        for metric in METRICS
        for call in (_transport, _assignment)
    },
}


def _own_forest_search(network, forest, origin, goal, search):
    return depth_first(network, forest, origin, goal, search)


def _ignored(_):
    return None


DEFAULTS = {
    "algorithm": "auto",
    "tolerance": None,
    "time_limit": None,
    "threads": None,
    "start": None,
    "paths": "dijkstra",
    "forest_paths": "depth-first",
    "schedule": "rounded",
    "check": False,
    "observer": None,
    "progress": None,
}

OF_THE_PROBLEM = {
    "maximize": {"maximize": True},
    **{mode: {"balance": mode} for mode in ("surplus", "shortage", "partial")},
    "cost_limit": {"cost_limit": 0.5},
    "no tolerance": {"tolerance": 0},
    "tolerance": {"tolerance": 1e-3},
}
"""These can change the answer."""

OF_THE_METHOD = {
    "defaults": DEFAULTS,
    "time_limit": {"time_limit": 600},
    "threads": {"threads": 1},
    "paths": {"paths": "bellman-ford"},
    "forest_paths": {"forest_paths": _own_forest_search},
    "schedule": {"schedule": "paper"},
    "check": {"check": True},
    "observer": {"observer": _ignored},
    "progress": {"progress": _ignored},
    "tuning": {"tuning": engine.AS_IF_LARGE},
    "own start": {"start": "own"},
    "other start": {"start": "other"},
    **{name: {"algorithm": name} for form in KINDS for name in mcf.available_algorithms(form)},
}
"""These cannot."""

OPTIONS = OF_THE_PROBLEM | OF_THE_METHOD


def check(form, names, ways, seed, wild):
    """Solve one problem with these options in each way. The result counts what was covered."""
    draw, seen = Draw(seed, wild), Counter()
    case, options = _posed(FORMS[form](draw), names)
    right = case.solved(algorithm="cost-scaling", backend="dict")
    right.verify()
    if options.get("start") == "own":
        options["start"] = case.solved(backend="dict")
    elif options.get("start") == "other":
        options["start"] = _relative(case, FORMS[form](draw.again(seed + 1)), draw)
    for way in ways:
        try:
            result = case.solved(backend=way, **options)
        except (mcf.BackendError, mcf.InputError) as error:
            assert _is_rightly_refused(case, way, options, error), repr(error)
            seen["refusals"] += 1
            continue
        _require_same(result, right)
        stats = result.stats
        assert stats["reason"]
        seen.update(["solves", "crossed", stats["algorithm"], stats["backend"]])
        seen.update(repaired=int("repairs" in stats), warm=int(options.get("start") is not None))
        if names == ["defaults"]:
            bare = case.solved(backend=way)
            assert (bare.stats["algorithm"], steps(bare)) == (stats["algorithm"], steps(result))
            again = case.solved(backend=way, algorithm=stats["algorithm"])
            assert again.stats["algorithm"] == stats["algorithm"]
            for other in (bare, again, pickle.loads(pickle.dumps(result))):
                _require_same(other, right)
            seen["solves"] += 2
    return seen + Counter(solves=1)


def _posed(case, names):
    """The case with those options of the problem that its call has, and the other options."""
    given = {key: value for name in names for key, value in OPTIONS[name].items()}
    own = {key: given.pop(key) for key in ("maximize", "balance", "cost_limit") if key in given}
    if case.call != "assignment" or "balance" in own:
        own.pop("cost_limit", None)
    if case.call == "max_flow" or (case.call == "solve" and _has_terms(case.arguments[0])):
        own = {} if case.call == "max_flow" else {"balance": own.get("balance", "exact")}
    if own.get("maximize") and isinstance(
        cost := case.arguments[-1], np.ndarray | scipy.sparse.sparray
    ):
        case = case._replace(arguments=(*case.arguments[:-1], -cost))
    if "cost_limit" in own and case.form == "points":
        case = case._replace(form="assignment")
    own["tolerance"] = given.pop("tolerance", None)
    return case._replace(keywords=case.keywords | own), given


def _has_terms(network):
    try:
        network.to_arrays()
    except mcf.InputError:
        return True
    return False


def _relative(case, other, draw):
    """The result of a problem with the same rows and columns, or edges, and other numbers."""
    if case.call in ("transport", "assignment"):
        return other.solved(backend="dict", balance="partial")
    network = case.arguments[0].copy()
    for edge, old in enumerate(network.edges()):
        if draw.dice.random() < 0.3:
            cost, capacity = draw.dice.randint(0, 9), draw.dice.choice([None, old.capacity])
            lower = min(0, capacity or 0)
            network.update_edge(edge, cost=cost, capacity=capacity, lower=lower, two_way=False)
    return case._replace(arguments=(network, *case.arguments[1:])).solved(backend="dict")


def _is_rightly_refused(case, way, options, error):
    name, backend = (
        options.get("algorithm", "auto"),
        None if way == "auto" else mcf.get_backend(way),
    )
    is_paper = options.get("schedule") == "paper"
    if isinstance(error, mcf.BackendError):
        is_watched = options.get("check") or options.get("observer")
        return (is_paper and backend.largest) or (is_watched and capabilities_of(backend).compiles)
    if "does not fold" in str(error):
        return name == "series-parallel"
    if "takes no lower bounds" in str(error):
        return name == "boykov-kolmogorov"
    if "takes only" in str(error):
        return name not in mcf.available_algorithms(case.form)
    needs_orlin = is_paper or callable(options.get("forest_paths"))
    return needs_orlin and name not in ("auto", "orlin")


def _require_same(result, right):
    result.verify()
    assert result.status == right.status, f"{result} for {right}"
    # Where optima tie, each algorithm can meet other round-off flows, and adjust for those.
    if result.status == "optimal" and _adjustments(result) == _adjustments(right):
        assert _objective(result) == _objective(right), f"{result} for {right}"


def _objective(result):
    if isinstance(result, mcf.MaxFlow):
        return result.exact_value, hasattr(result, "potentials") and result.exact_cost
    # The cost of leaving rows unmatched is in that of the solution.
    return getattr(result, "solution", result).exact_cost


def _adjustments(result):
    result = getattr(result, "solution", result)
    names = ("adjustment", "capacity_adjustment", "lower_adjustment", "node_capacity_adjustment")
    return [getattr(result, name, None) for name in names]


def trial(seed, ways):
    """A draw from the whole product, with wild numbers and several options at once."""
    dice = random.Random(seed)
    names = dice.sample(list(OF_THE_PROBLEM), dice.choice([0, 1, 1, 2]))
    names += dice.sample(list(OF_THE_METHOD), dice.choice([1, 1, 2]))
    if dice.random() < 0.3:
        names.append(dice.choice(["tuning", "own start", "other start"]))
    return check(dice.choice(list(FORMS)), names, ways, seed, wild=True)
