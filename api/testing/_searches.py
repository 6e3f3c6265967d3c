"""The laws of the two searches, checked at each call that the paper's algorithms make."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from mincostflow._plugins.registry import available_backends, get_algorithm, get_backend, get_search
from mincostflow.adt import Backend
from mincostflow.algorithms import Algorithm, ForestSearch, PathSearch, Search, SearchMaker
from mincostflow.algorithms.searches.interface import made_for
from mincostflow.algorithms.searches.laws import FOREST_LAWS, PATH_LAWS, Call
from mincostflow.core.model.network import Network
from mincostflow.testing._failures import ConformanceError
from mincostflow.testing._networks import lopsided_network
from mincostflow.testing._solving import require, same_everywhere, sample_networks, solved
from mincostflow.testing._strict import strict_backend


def check_search(
    search: str | PathSearch | SearchMaker,
    *,
    backends: Iterable[str | Backend] | None = None,
    networks: int = 20,
    seed: int = 0,
) -> None:
    """Test a search for cheapest paths, as the ``paths`` of the paper's three algorithms.

    On the strict backend, each result must keep the laws of a path search. Then the answers must
    pass ``verify``, with the same flows and step counts on all backends.

    Args:
        search: A ``PathSearch``, a ``SearchMaker``, or a name.
        backends: Those to run on, as names or objects. By default they are all that are available.
        networks: How many random networks to solve.
        seed: Another seed draws other cases.

    Raises:
        ConformanceError: It breaks a law. The message has the law and a small network.

    Examples:
        >>> mcf.testing.check_search("bellman-ford", backends=["dict"], networks=2)
    """

    def watched(
        own: Any, network: Any, flow: Any, query: Any, given: Search, observer: Any
    ) -> Search:
        result = _a_search(own(network, flow, query, given, observer))
        if not observer.spend(0):
            _require_laws(PATH_LAWS, Call.of_path_search(network, flow, query, result))
        return result

    search = get_search(search)
    algorithms = [get_algorithm(name) for name in ("ssp", "capacity-scaling", "orlin")]
    _check("paths", search, watched, algorithms, backends, list(sample_networks(networks, seed)))


def check_forest_search(
    search: str | ForestSearch | SearchMaker,
    *,
    backends: Iterable[str | Backend] | None = None,
    networks: int = 20,
    seed: int = 0,
) -> None:
    """Test a search in Orlin's forest, as ``check_search`` does one for cheapest paths.

    Args:
        search: A ``ForestSearch``, a ``SearchMaker``, or a name.
        backends: Those to run on, as names or objects. By default they are all that are available.
        networks: How many random networks to solve.
        seed: Another seed draws other cases.

    Raises:
        ConformanceError: It breaks a law. The message has the law and a small network.

    Examples:
        >>> mcf.testing.check_forest_search("depth-first", backends=["dict"], networks=2)
    """

    def watched(
        own: Any, network: Any, forest: Any, origin: int, goal: int, given: Search
    ) -> Search:
        result = _a_search(own(network, forest, origin, goal, given))
        _require_laws(FOREST_LAWS, Call.of_forest_search(network, forest, origin, goal, result))
        return result

    search = get_search(search, "forest search")
    sizes = enumerate(network.node_count for network in sample_networks(networks, seed))
    samples = [lopsided_network(seed * networks + place, nodes + 2) for place, nodes in sizes]
    _check("forest_paths", search, watched, [get_algorithm("orlin")], backends, samples)


class _Watched(NamedTuple):
    """Makes the search for a run, and gives it to ``watched`` before the arguments of each call."""

    search: Any
    watched: Callable[..., Search]

    def for_run(self, backend: Backend, network: Any, flow: Any) -> Any:
        return partial(self.watched, made_for(self.search, backend, network, flow))


def _check(
    option: str,
    search: Any,
    watched: Any,
    algorithms: list[Algorithm],
    backends: Iterable[str | Backend] | None,
    networks: list[Network],
) -> None:
    others = list(map(get_backend, available_backends() if backends is None else backends))

    def lawful(algorithm: Algorithm, network: Network) -> None:
        solved(network, algorithm, strict_backend(), **{option: _Watched(search, watched)})

    def repeatable(algorithm: Algorithm, network: Network) -> None:
        same_everywhere(algorithm, [get_backend("dict"), *others], network, **{option: search})

    # Compiled code has no bounds checks, so it only gets what the strict backend has passed.
    for check in (lawful, repeatable):
        for algorithm in algorithms:
            for network in networks:
                require(partial(check, algorithm), network)


def _a_search(result: object) -> Search:
    if not isinstance(result, Search):
        raise ConformanceError(f"the search returned a {type(result).__name__}, not its Search")
    return result


def _require_laws(laws: Sequence[Callable[[Call], Iterator[str]]], call: Call) -> None:
    for law in laws:
        for fault in law(call):
            claim = law.__name__.replace("_", " ")
            raise ConformanceError(
                f"the search from node {call.origin} breaks a law ({claim}): {fault}"
            )
