"""The paper's invariants, as listeners to the steps of the real algorithms."""

from collections.abc import Callable

from mincostflow.algorithms.augmenting import initial_state
from mincostflow.algorithms.bellman_ford import bellman_ford
from mincostflow.algorithms.capacity_scaling import is_plain
from mincostflow.algorithms.checks import augmenting, forest, orlin, rounds, termination
from mincostflow.algorithms.checks.history import History, OrlinHistory
from mincostflow.algorithms.checks.invariant import Checker
from mincostflow.algorithms.interface import Algorithm, Run

__all__ = ["INVARIANTS", "listeners_for"]

_ORLIN = [*orlin.INVARIANTS, *forest.INVARIANTS, *termination.INVARIANTS]

INVARIANTS = {
    invariant.name: invariant
    for invariant in (*augmenting.SHARED, *augmenting.SCALING, *_ORLIN, *rounds.INVARIANTS)
}
"""Every invariant, by the name that its failure gives."""


def _ssp(run: Run) -> Checker:
    return Checker(History(run.problem), augmenting.SHARED)


def _capacity_scaling(run: Run) -> Checker:
    history = History(run.problem, printed=is_plain(initial_state(run)))
    return Checker(history, [*augmenting.SHARED, *augmenting.SCALING])


def _orlin(run: Run) -> Checker:
    return Checker(OrlinHistory(run), _ORLIN)


_CHECKERS: dict[str, Callable[[Run], Checker]] = {
    "ssp": _ssp,
    "capacity-scaling": _capacity_scaling,
    "orlin": _orlin,
}


def listeners_for(algorithm: Algorithm, run: Run) -> list[Checker]:
    """Listeners that raise ``InvariantError``; none for an algorithm outside the paper."""
    if algorithm.name not in _CHECKERS:
        return []
    searches = [Checker(rounds.Rounds(), rounds.INVARIANTS)] if run.paths is bellman_ford else []
    return [_CHECKERS[algorithm.name](run), *searches]
