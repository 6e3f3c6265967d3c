"""Algorithms, backends, parts and searches by name: our own, and those of other packages."""

import difflib
import importlib
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

from mincostflow.adt import Backend
from mincostflow.algorithms import Algorithm, bellman_ford, depth_first, dijkstra
from mincostflow.core.errors import InputError, brief
from mincostflow.impls import assembly
from mincostflow.impls.derived import PARTS, Part

NETWORK, MATRIX, ASSIGNMENT = "network", "matrix", "assignment"
SPARSE, POINTS, LINE, MAX_FLOW = "sparse-assignment", "points", "line", "max-flow"

FORMS = {
    NETWORK: "a list of edges, such as a network or a sparse transport",
    MATRIX: "transport on a dense matrix of machine numbers",
    ASSIGNMENT: "an assignment on a dense matrix of machine numbers",
    SPARSE: "an assignment on a sparse matrix of machine numbers",
    POINTS: "transport or an assignment between points",
    LINE: "equal totals on a line, at squared or whole distances",
    MAX_FLOW: "a maximum flow",
}

_ON_A_MATRIX = "matrix.transportation:MATRIX_SIMPLEX"

_ALGORITHMS = {
    "ssp": {NETWORK: "paper:SSP"},
    "capacity-scaling": {NETWORK: "paper:CAPACITY_SCALING"},
    "orlin": {NETWORK: "paper:ORLIN"},
    "network-simplex": {
        NETWORK: "simplex:NETWORK_SIMPLEX",
        MATRIX: _ON_A_MATRIX,
        ASSIGNMENT: _ON_A_MATRIX,
    },
    "cost-scaling": {NETWORK: "cost_scaling:COST_SCALING"},
    "short-paths": {NETWORK: "trials.short_paths:SHORT_PATHS"},
    "series-parallel": {NETWORK: "trials.series_parallel:SERIES_PARALLEL"},
    "shortest-augmenting-paths": {
        ASSIGNMENT: "matrix.assignment:AUGMENTING_PATHS",
        SPARSE: "sparse.assignment:SPARSE_PATHS",
    },
    "auction": {SPARSE: "sparse.auction:AUCTION"},
    "multiscale": {POINTS: "multiscale:MULTISCALE"},
    "north-west-corner": {LINE: "north_west_corner:NORTH_WEST_CORNER"},
    "boykov-kolmogorov": {MAX_FLOW: "search_trees:BOYKOV_KOLMOGOROV"},
    "push-relabel": {MAX_FLOW: "push_relabel:PUSH_RELABEL"},
}
"""For each name, the forms that the algorithm takes as they are, and where its code for each is."""

_GENERAL = ("ssp", "capacity-scaling", "orlin", "network-simplex", "cost-scaling")
"""These take any network, and so any problem. A plug-in may have the name of one of the others."""

SEARCHES = {"dijkstra": dijkstra, "bellman-ford": bellman_ford}
FOREST_SEARCHES = {"depth-first": depth_first}

_BUILT_IN: dict[str, Any] = {
    "algorithm": _GENERAL,
    "backend": assembly.BUILT_IN,
    "part": PARTS,
    "path search": SEARCHES,
    "forest search": FOREST_SEARCHES,
}

_ENTRY_POINTS = {
    "algorithm": "mincostflow.algorithms",
    "backend": "mincostflow.backends",
    "part": "mincostflow.parts",
    "path search": "mincostflow.searches",
    "forest search": "mincostflow.forest_searches",
}

_BACKEND_MEMBERS = (
    *("name", "largest", "run"),
    *("set", "map", "total_map", "adjacency_map", "priority_queue"),
)


def is_search(thing: Any) -> bool:
    """Whether this is a search, or makes one for each run."""
    return callable(thing) or hasattr(thing, "for_run")


_IS_A: dict[str, Callable[[Any], bool]] = {
    "algorithm": lambda thing: isinstance(thing, Algorithm),
    "backend": lambda thing: (
        not isinstance(thing, type) and all(hasattr(thing, name) for name in _BACKEND_MEMBERS)
    ),
    "part": lambda thing: isinstance(thing, Part) and thing.factory in assembly.FACTORIES,
    "path search": is_search,
    "forest search": is_search,
}


class PluginWarning(UserWarning):
    """Another package's algorithm, backend, part or search could not be loaded, and is left out."""


def available_algorithms(form: str | None = None) -> list[str]:
    """List the names that can be given as ``algorithm``, besides ``"auto"``.

    Args:
        form: Without it, the list has the algorithms that take any problem. With ``"network"``,
            ``"matrix"``, ``"assignment"``, ``"sparse-assignment"``, ``"points"``, ``"line"`` or
            ``"max-flow"``, it also has those that specialise in that form. Of these,
            ``series-parallel`` takes only some networks.

    Returns:
        The names, with those of installed plug-ins.

    Raises:
        InputError: The form is unknown.

    Examples:
        >>> "push-relabel" in mcf.available_algorithms("max-flow")
        True
    """
    general = [*_GENERAL, *_plugins("algorithm")]
    if form is None:
        return general
    if not isinstance(form, str) or form not in FORMS:
        raise unknown("form", form, list(FORMS))
    own = (name for name, forms in _ALGORITHMS.items() if form in forms)
    return list(dict.fromkeys([*general, *own]))


def forms_by_name() -> dict[str, list[str]]:
    """For every algorithm, the forms that it takes as they are."""
    own = {name: list(forms) for name, forms in _ALGORITHMS.items()}
    return own | {name: [NETWORK] for name in _plugins("algorithm")}


def available_backends() -> list[str]:
    """List the names that can be given as ``backend``, besides ``"auto"``.

    Returns:
        The names, with those of installed plug-ins.

    Examples:
        >>> "redblack" in mcf.available_backends()
        True
    """
    return [*_BUILT_IN["backend"], *_plugins("backend")]


def get_algorithm(algorithm: str | Algorithm) -> Algorithm:
    """Look up an algorithm by its name.

    Args:
        algorithm: One of ``available_algorithms``. An ``Algorithm`` stands for itself.

    Returns:
        The algorithm.

    Raises:
        InputError: Nothing has this name. The message lists the names that there are.

    Examples:
        >>> mcf.get_algorithm("orlin").name
        'orlin'
    """
    found: Algorithm = _find("algorithm", algorithm)
    return found


def get_backend(backend: str | Backend) -> Backend:
    """Look up a backend by its name.

    Args:
        backend: One of ``available_backends``. The names of parts may follow, as in
            ``"compiled+binary-heap"``, and then replace the backend's own. A backend stands for
            itself.

    Returns:
        The backend, whose methods make containers.

    Raises:
        InputError: Nothing has this name. The message lists the names that there are.

    Examples:
        >>> mcf.get_backend("redblack").set(9).insert(7).insert(2).to_list()
        [2, 7]
    """
    found: Backend = _find("backend", backend)
    return found


def get_search(search: Any, kind: str = "path search") -> Any:
    """The ``"path search"`` or the ``"forest search"`` of this name. A search stands for itself."""
    return search if not isinstance(search, str) and _IS_A[kind](search) else _named(kind, search)


def names_of(kind: str) -> list[str]:
    """Those of each ``"part"``, ``"path search"`` or ``"forest search"``."""
    return [*_BUILT_IN[kind], *_plugins(kind)]


@cache
def built_in(name: str, form: str) -> Algorithm:
    """Our algorithm of this name, as it takes that form."""
    module, _, attribute = _ALGORITHMS[name][form].partition(":")
    found: Algorithm = getattr(
        importlib.import_module(f"mincostflow.algorithms.{module}"), attribute
    )
    return found


def is_built_in(thing: Algorithm | Backend) -> bool:
    if isinstance(thing, Algorithm):
        return thing.name in _ALGORITHMS and _own("algorithm", thing.name) is thing
    return assembly.is_built_in(thing)


def implementation(algorithm: Algorithm, form: str) -> Algorithm | None:
    """The algorithm as it takes this form, if it does. Those of other packages take networks."""
    if not is_built_in(algorithm):
        return algorithm if form == NETWORK else None
    return built_in(algorithm.name, form) if form in _ALGORITHMS[algorithm.name] else None


def require_takes(algorithm: Algorithm, forms: list[str]) -> None:
    """Raise ``InputError`` unless the algorithm takes one of a problem's forms, or a network."""
    if not any(implementation(algorithm, form) for form in (NETWORK, *forms)):
        form = forms[0]
        takes = " or ".join(FORMS[each] for each in _ALGORITHMS[algorithm.name])
        raise InputError(
            f"{algorithm.name} takes only {takes}, and this is {FORMS[form]}: "
            f"choose from auto, {', '.join(available_algorithms(form))}"
        )


def unknown(kind: str, name: Any, known: list[str]) -> InputError:
    """The error for a name that is not among ``known``."""
    close = difflib.get_close_matches(name.lower(), known, 1) if isinstance(name, str) else []
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return InputError(f"unknown {kind} {brief(name)}: choose from {', '.join(known)}.{hint}")


def _find(kind: str, name: Any) -> Any:
    if not isinstance(name, str):
        if _IS_A[kind](name):
            return name
    elif name in _BUILT_IN[kind]:
        return _own(kind, name)
    elif name in _plugins(kind):
        return _plugins(kind)[name]
    elif kind == "algorithm" and name in _ALGORITHMS:
        return _own(kind, name)
    elif kind == "backend" and "+" in name:
        return _with_parts(name)
    known = forms_by_name() if kind == "algorithm" else available_backends()
    raise unknown(kind, name, ["auto", *known])


def _named(kind: str, name: Any) -> Any:
    if isinstance(name, str) and (found := _BUILT_IN[kind].get(name) or _plugins(kind).get(name)):
        return found
    raise unknown(kind, name, names_of(kind))


@cache
def _with_parts(name: str) -> Backend:
    first, *swapped = name.split("+")
    base, parts = _find("backend", first), [_named("part", part) for part in swapped]
    if first in assembly.BUILT_IN and PARTS.keys() >= set(swapped):
        return assembly.built_in(name)
    return assembly.with_parts(name, base, parts)


@cache
def _own(kind: str, name: str) -> Any:
    if kind == "backend":
        return assembly.built_in(name)
    return built_in(name, next(iter(_ALGORITHMS[name])))


@cache
def _plugins(kind: str) -> dict[str, Any]:
    """Plug-ins load only when a listing or an unknown name calls for them."""
    from importlib.metadata import entry_points

    found: dict[str, Any] = {}
    for point in sorted(entry_points(group=_ENTRY_POINTS[kind]), key=lambda p: p.name):
        try:
            if point.name in ("auto", *_BUILT_IN[kind], *found):
                raise ValueError("the name is taken")
            plugin = point.load()
            if not _IS_A[kind](plugin):
                raise TypeError(f"{brief(plugin)} is no {kind}")
            found[point.name] = plugin
        except (Exception, SystemExit) as error:
            why = f"{type(error).__name__}: {error}"
            message = f"the {kind} plug-in {point.name!r} ({point.value}) is left out: {why}"
            warnings.warn(message, PluginWarning, stacklevel=3)
    return found
