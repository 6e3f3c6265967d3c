"""Which algorithm and backend the options call for, and what ``auto`` chooses where they do not.

The thresholds in the rules were fitted by timing the networks of ``benchmarks/shapes`` and
``benchmarks/families.py``, at several sizes, with each algorithm alone.
"""

from collections.abc import Callable
from functools import cache
from math import isqrt
from typing import NamedTuple

import numpy as np

from mincostflow._engine import searching, words
from mincostflow._engine.options import Options
from mincostflow._engine.tuning import Tuning
from mincostflow._plugins.registry import (
    ASSIGNMENT,
    LINE,
    MATRIX,
    MAX_FLOW,
    NETWORK,
    POINTS,
    SPARSE,
    built_in,
    implementation,
)
from mincostflow.adt import Backend
from mincostflow.adt.backend import capabilities_of
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.simplex.solver import DENSE
from mincostflow.algorithms.trials import series_parallel, short_paths
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.integers import Array
from mincostflow.core.problem import UNBOUNDED, Size
from mincostflow.core.reductions.integral import Integral

_FEWEST_EDGES_FOR_TRIALS = 750
_FEWEST_EDGES_FOR_A_RIVAL = 10_000
_MOST_NODES_FOR_THE_SIMPLEX = 150_000
_MOST_EDGES_FOR_A_RACE = 2_000_000
"""A race holds the network twice."""

_NODES_PER_TERMINAL_EDGE = 20
_FEW_SERVERS, _SERVED_BY_EACH = 256, 6_000
_MANY_PATHS = 16
_NODES_PER_TERMINAL = 10
"""With fewer, the paths between supplies and demands are too short to be worth measuring."""
_THIN = 5
"""Edges a node. A grid has four."""
_BUSY = 256
"""With fewer supplies and paying edges, a long chain needs few pivots."""

_SAMPLE = np.arange(2048) ** 2 * 2_654_435_761 % 2**32
"""Places in a column, as shares of 2³². An even stride could follow a pattern in the edges."""

ASKED_FOR = "it was asked for"
_ONE_COLUMN_EACH = "each row gets one column"
SMALL = "the simplex is fastest on small networks"
WARM = "the simplex makes the most of a warm start"
_LONG_PATHS = "a trial of augmenting paths found them long"
LOPSIDED = "a few nodes serve all others, and each pivot would move many of those"
_FEW_CELLS = "the simplex prices few of the cells of a matrix"

_SIMPLEX, _SCALING = "network-simplex", "cost-scaling"

_MOST_FRUGAL = {
    NETWORK: _SIMPLEX,
    MATRIX: _SIMPLEX,
    ASSIGNMENT: _SIMPLEX,
    SPARSE: "shortest-augmenting-paths",
    POINTS: "multiscale",
    LINE: "north-west-corner",
    MAX_FLOW: "push-relabel",
}

_FOR_OPTIONS = {NETWORK: ("capacity-scaling", "orlin"), MAX_FLOW: ("push-relabel",)}
"""By form, the algorithms that have invariants. ``auto`` is the first that heeds the options."""


class Choice(NamedTuple):
    algorithm: Algorithm
    reason: str
    """Why it ran, for the statistics."""
    is_trial: bool = False
    """Whether it may give up, and leave the problem to the next choice."""
    work_limit: int | None = None


def backend_for(options: Options) -> Backend:
    """The backend that the options name, or else the fastest that they allow."""
    if options.backend is not None:
        return options.backend
    return words.big_integers() if options.interpreted else native()


@cache
def native() -> Backend:
    """The backend of ``auto``, unless the steps are to be seen."""
    from mincostflow.impls.compiled import tiered

    return tiered.BACKEND


def required(options: Options, kind: str) -> Choice | None:
    """The algorithm that the options name or call for, if there is one that takes this form."""
    if options.algorithm is not None and (named := implementation(options.algorithm, kind)):
        return Choice(named, ASKED_FOR)
    to_heed = options.to_heed
    if to_heed or options.check:
        # Programs that name only the paper's schedule count on Orlin's algorithm.
        for name in _FOR_OPTIONS.get(kind, ())[:: -1 if "schedule" in to_heed else 1]:
            if to_heed <= set((algorithm := built_in(name, kind)).options):
                why = f"heeds {' and '.join(sorted(to_heed))}" if to_heed else "has invariants"
                return Choice(algorithm, f"it {why}")
    return None


@cache
def most_frugal(
    kind: str, reason: str = "of the algorithms, it needs the fewest bits beyond the numbers"
) -> Choice:
    """The algorithm for a form that never gives up, and has the smallest intermediate values."""
    return Choice(built_in(_MOST_FRUGAL[kind], kind), reason)


def contest(choices: list[Choice], size: Size, options: Options) -> str | None:
    """How a favourite and a rival compete: in a ``"race"``, in a ``"relay"``, or not at all."""
    if len(choices) == 1:
        return None
    if options.threads != 1 and size.edges < _MOST_EDGES_FOR_A_RACE:
        return "race"
    # Cost scaling is never far off, so on one core it is not worth giving up on.
    return "relay" if choices[0].algorithm.name == _SIMPLEX else None


def head_start(size: Size, favourite: Algorithm) -> int:
    """The work that a favourite does alone: as much as it needs on most networks that suit it.

    Two cores often share their caches or more, so a rival that is going to lose costs time.
    """
    usual = 120 * size.nodes * isqrt(size.nodes) + 100 * size.edges
    return usual if favourite.name == _SIMPLEX else 5 * usual


@cache
def for_small_matrix(kind: str) -> Choice:
    """What one run of the backend does with a transport problem or an assignment."""
    if kind == MATRIX:
        return most_frugal(kind, _FEW_CELLS)
    return Choice(built_in("shortest-augmenting-paths", kind), _ONE_COLUMN_EACH)


def for_matrix(kind: str, size: Size, is_warm: bool, tuning: Tuning) -> list[Choice]:
    """The choices for a transport problem or an assignment whose costs are a matrix."""
    if is_warm:
        return [most_frugal(kind, WARM)]
    if kind == MATRIX:
        return [most_frugal(kind, _FEW_CELLS)]
    limit = max(tuning.assignment_passes * size.edges, tuning.least_assignment_work)
    paths = built_in("shortest-augmenting-paths", kind)
    return [
        Choice(paths, _ONE_COLUMN_EACH, True, limit),
        most_frugal(kind, _LONG_PATHS),
    ]


def for_sparse_matrix(size: Size, may_be_perfect: bool, tuning: Tuning) -> list[Choice]:
    """Paths grow long only where the last rows compete for the last columns."""
    paths = for_small_matrix(SPARSE)
    if not may_be_perfect:
        return [paths]
    return [
        paths._replace(is_trial=True, work_limit=tuning.sparse_passes * size.edges),
        Choice(built_in("auction", SPARSE), _LONG_PATHS),
    ]


def for_terminals(
    network: Integral, terminals: tuple[int, int], is_warm: bool, tuning: Tuning
) -> list[Choice]:
    """Search trees get a trial if both terminals have edges with a fair share of the nodes."""
    (nodes, edges, *_), last = network.size, most_frugal(MAX_FLOW, "a maximum flow needs no costs")
    if is_warm or edges < tuning.fewest_edges_for_trees or network.supply.any():
        return [last]
    stars = (
        _sample(ends) == at
        for ends, at in zip((network.tail, network.head), terminals, strict=True)
    )
    if min(star.mean() for star in stars) * edges * _NODES_PER_TERMINAL_EDGE < nodes:
        return [last]
    trees, reason = built_in("boykov-kolmogorov", MAX_FLOW), "many nodes adjoin a terminal"
    return [Choice(trees, reason, True, tuning.tree_passes * edges), last]


def for_network(
    network: Integral,
    is_warm: bool,
    first_flow: Callable[[], Array | None],
    backend: Backend,
    tuning: Tuning,
) -> list[Choice]:
    """The trials, the favourite for a network of this shape, and perhaps a rival.

    ``first_flow`` gives any flow that the simplex would start from.
    """
    trials = _trials(network, is_warm) if network.size.edges >= _FEWEST_EDGES_FOR_TRIALS else []
    if is_warm:
        return [*trials, most_frugal(NETWORK, WARM)]
    names, reason = _by_shape(network, backend, tuning)
    if names[0] != _SIMPLEX and not _paying(network) and first_flow() is not None:
        names, reason = names[::-1], "the simplex can start from a flow on wide edges"
    count = 2 if capabilities_of(backend).compiles else 1
    return [*trials, *(Choice(built_in(name, NETWORK), reason) for name in names[:count])]


def is_lopsided(few: int, nodes: int) -> bool:
    """Whether so few nodes serve all others that the simplex would take quadratic time."""
    return few <= _FEW_SERVERS and nodes > _SERVED_BY_EACH * few


def may_fold(nodes: int, edges: int) -> bool:
    """Whether a network is thin, and large enough for a trial of folding after a warm start."""
    return _FEWEST_EDGES_FOR_A_RIVAL <= edges <= _THIN * nodes


def is_busy(network: Integral) -> bool:
    """Whether many paths are needed, and the network is as thin as a torus at most."""
    if network.size.edges > DENSE * network.size.nodes:
        return False
    return bool(np.count_nonzero(network.supply) >= _BUSY or _paths_needed(network) >= _MANY_PATHS)


def _trials(network: Integral, is_warm: bool) -> list[Choice]:
    """Those with a fair chance, as even one that gives up at once has read the whole network.

    On a long chain, folding takes less time than a few pivots from a warm start do.
    """
    nodes, edges, trials = network.size.nodes, network.size.edges, []
    amounts = network.supply[network.supply != 0]
    is_sparse = _FEWEST_EDGES_FOR_A_RIVAL <= edges <= DENSE * nodes
    if is_sparse and not is_warm and 2 * len(amounts) <= nodes and _move_whole(amounts):
        reason = "a trial of shortest paths found each one close by"
        trials.append(Choice(short_paths.ON_TRIAL, reason, is_trial=True))
    is_thin = may_fold(nodes, edges) if is_warm else edges <= _THIN * nodes
    if is_thin and len(amounts) + _paying(network) >= _BUSY:
        reason = "the network folds up in series and in parallel"
        trials.append(Choice(series_parallel.SERIES_PARALLEL, reason, is_trial=True))
    return trials


def _move_whole(amounts: Array) -> bool:
    """Whether a path or two may do for each supply: they are very few, or mostly equal."""
    if len(amounts) <= 8:
        return True
    return integers.absolute_total(amounts) <= 2 * len(amounts) * int(np.gcd.reduce(amounts))


def _by_shape(network: Integral, backend: Backend, tuning: Tuning) -> tuple[tuple[str, ...], str]:
    nodes, edges = network.size.nodes, network.size.edges
    if edges < _FEWEST_EDGES_FOR_A_RIVAL:
        return (_SIMPLEX,), SMALL
    sides = (len(integers.distinct(_sample(ends))) for ends in (network.tail, network.head))
    if is_lopsided(min(sides), nodes):
        return (_SCALING, _SIMPLEX), LOPSIDED
    paths = _paths_needed(network)
    if paths + _paying(network) > 4 * nodes:
        reason = "many more edges will fill than there are nodes, and each would take a pivot"
        return (_SCALING,), reason
    if _crowd(paths, network, backend, tuning):
        return (_SCALING, _SIMPLEX), "many long paths crowd each other, which makes pivots dear"
    if nodes > _MOST_NODES_FOR_THE_SIMPLEX and edges > _THIN * nodes:
        return (_SCALING, _SIMPLEX), "pivots grow dear on a network with so many nodes"
    if edges > DENSE * nodes and network.capacity_range[1] == UNBOUNDED:
        return (_SIMPLEX,), "the network is dense, and the simplex prices few of its edges"
    return (_SIMPLEX, _SCALING), "the simplex is usually fastest at this size"


def _sample(values: Array) -> Array:
    return values if len(values) <= len(_SAMPLE) else values[_SAMPLE * len(values) >> 32]


def _paying(network: Integral) -> int:
    """About how many bounded edges have a negative cost."""
    if network.cost_range[0] >= 0:
        return 0
    pays = (_sample(network.capacity) > 0) & (_sample(network.cost) < 0)
    return int(np.count_nonzero(pays)) * network.size.edges // len(pays)


def _paths_needed(network: Integral) -> int:
    """About how many paths the capacities split the supply into, or 0 if few edges have one."""
    capacity = _sample(network.capacity)
    bounded = np.sort(capacity[capacity > 0])
    if 4 * len(bounded) < len(capacity):
        return 0
    return integers.absolute_total(network.supply) // 2 // int(bounded[len(bounded) // 4])


def _crowd(paths: int, network: Integral, backend: Backend, tuning: Tuning) -> bool:
    """Whether the paths are long, and together pass over half as many nodes as there are."""
    nodes = network.size.nodes
    if paths < _MANY_PATHS or _NODES_PER_TERMINAL * np.count_nonzero(network.supply) > nodes:
        return False
    hops = searching.hops(network, backend)
    return hops >= tuning.long_path and 2 * paths * hops > nodes
