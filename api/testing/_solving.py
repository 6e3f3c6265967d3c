"""Algorithms on backends: right answers, by the same steps everywhere."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from mincostflow._plugins.registry import (
    available_algorithms,
    available_backends,
    get_algorithm,
    get_backend,
    is_built_in,
)
from mincostflow._results.solution import Solution
from mincostflow._solve import solve
from mincostflow._verify import verify
from mincostflow.adt import Backend
from mincostflow.adt.backend import capabilities_of
from mincostflow.algorithms import Algorithm
from mincostflow.core.errors import BackendError, InputError
from mincostflow.core.model.network import Network
from mincostflow.core.model.records import Edge
from mincostflow.core.model.result import Status
from mincostflow.impls.assembly import FACTORIES, Assembly
from mincostflow.testing._failures import ConformanceError, Hang, watchdog
from mincostflow.testing._networks import random_network
from mincostflow.testing._stopping import require_stopping
from mincostflow.testing._strict import strict_backend

_WATCHDOG_SECONDS = 10

# By the clock, for where the watchdog cannot reach. It must hold on a busy machine too.
_BACKSTOP_SECONDS = 120

# Of costs and amounts. Ties show a dependence on order, and wide numbers a limit that is too low.
_MAGNITUDES = ((9, 9), (1, 3), (2, 9), (10**10, 10**10))


def check_solvers(
    backend: str | Backend,
    *,
    algorithms: Iterable[str | Algorithm] | None = None,
    networks: int = 40,
    seed: int = 0,
) -> None:
    """Test a backend by solving random networks on it.

    Each answer must pass ``verify``, and have the same flows and step counts as on ``dict``.

    Args:
        backend: A backend, or its name.
        algorithms: Those to run, as names or objects. By default they are the built-in ones.
        networks: How many random networks to solve.
        seed: Another seed draws other cases.

    Raises:
        ConformanceError: An answer differs. The message has a small network, and names the
            container at fault, which is found by swapping each into ``dict`` alone.

    Examples:
        >>> mcf.testing.check_solvers("sorted", algorithms=["ssp"], networks=3)
    """
    if algorithms is None:
        algorithms = [name for name in available_algorithms() if is_built_in(get_algorithm(name))]
    backends = [get_backend("dict"), get_backend(backend)]
    for algorithm in map(get_algorithm, algorithms):
        for network in sample_networks(networks, seed):
            try:
                require(partial(same_everywhere, algorithm, backends), network)
            except ConformanceError as error:
                blame = _blame(algorithm, backends[1], network)
                raise ConformanceError(f"{blame}{error}") from error.__cause__


def _blame(algorithm: Algorithm, backend: Backend, network: Network) -> str:
    """Names the containers of the backend with which, alone, a solve on ``dict`` goes wrong too."""
    reference, broken = get_backend("dict"), {}
    if _fails(algorithm, reference, network):
        return ""
    for factory, (protocol, arguments) in FACTORIES.items():
        part = getattr(backend, factory, None)
        if part is None:
            continue
        alone = Assembly(backend.name, {factory: part}, reference, backend.largest)
        if _fails(algorithm, alone, network):
            with suppress(Exception):
                broken[factory] = f"{protocol.__name__} (a {type(part(*arguments)).__name__})"
    # A container that is derived from a broken one fails with it.
    own = [name for factory, name in broken.items() if factory in getattr(backend, "parts", ())]
    names = " and the ".join(own or broken.values())
    if not names:
        return ""
    return f"the fault lies in the {names} of backend {backend.name!r}. Try check_laws.\n"


def _fails(algorithm: Algorithm, backend: Backend, network: Network) -> bool:
    try:
        same_everywhere(algorithm, [get_backend("dict"), backend], network)
    except (ConformanceError, Hang):
        return True
    return False


def check_algorithm(
    algorithm: str | Algorithm,
    *,
    backends: Iterable[str | Backend] | None = None,
    networks: int = 40,
    seed: int = 0,
) -> None:
    """Test an algorithm on random networks, on the strict backend and on others.

    Each answer must pass ``verify``, with the same flows and step counts on all backends. The
    algorithm must also be right from a warm start, call ``spend`` throughout, and stop when told
    to.

    Args:
        algorithm: An ``Algorithm``, or its name.
        backends: Those to run on, as names or objects. By default they are all that are available.
        networks: How many random networks to solve.
        seed: Another seed draws other cases.

    Raises:
        ConformanceError: It breaks a rule. The message has a small network on which it does.

    Examples:
        >>> mcf.testing.check_algorithm("ssp", backends=["dict"], networks=3)
    """
    algorithm = get_algorithm(algorithm)
    others = map(get_backend, available_backends() if backends is None else backends)
    # Compiled code has no bounds checks, so it only gets what the strict backend has passed.
    everywhere = [strict_backend(), *others]
    for network in sample_networks(networks, seed):
        require(partial(same_everywhere, algorithm, everywhere), network)
    for network in sample_networks(networks, seed):
        require(partial(_right_when_warm, algorithm), network)
    require_stopping(algorithm, solved)


def sample_networks(count: int, seed: int) -> Iterator[Network]:
    """Small ones first, for the sake of the counterexample."""
    if not isinstance(count, int) or count < 1:
        raise InputError(f"networks must be a whole number from 1, not {count!r}")
    for place in range(count):
        nodes = 3 + 14 * (place + 1) // count
        cost, amount = _MAGNITUDES[place % len(_MAGNITUDES)]
        yield random_network(
            seed * count + place, nodes=nodes, edges=3 * nodes, cost=cost, amount=amount
        )


def solved(network: Network, algorithm: Algorithm, backend: Backend, **options: Any) -> Solution:
    who = f"{algorithm.name} on {backend.name}"
    options = {"time_limit": _BACKSTOP_SECONDS} | options
    try:
        with watchdog(None if capabilities_of(backend).compiles else _WATCHDOG_SECONDS):
            solution = solve(network, algorithm, backend, **options)
        if solution.status != Status.STOPPED:
            verify(network, solution)
        elif options["time_limit"]:
            raise Hang(f"did not end within {_BACKSTOP_SECONDS} s")
    except Hang as hang:
        raise Hang(f"{who} {hang}") from None
    except ConformanceError as error:
        raise ConformanceError(f"{who}: {error}") from error
    except Exception as error:
        raise ConformanceError(f"{who} raised {type(error).__name__}: {error}") from error
    return solution


def _outcome(solution: Solution) -> dict[str, Any]:
    counts = {name: count for name, count in solution.stats.items() if isinstance(count, int)}
    flows = None if solution.status == Status.INFEASIBLE else list(solution.exact_flows)
    return {"status": str(solution.status), **counts, "flows": flows}


def same_everywhere(
    algorithm: Algorithm, backends: list[Backend], network: Network, **options: Any
) -> None:
    expected = _outcome(solved(network, algorithm, backends[0], **options))
    for backend in backends[1:]:
        found = _outcome(solved(network, algorithm, backend, **options))
        if found != expected:
            raise ConformanceError(
                f"{algorithm.name} takes other steps on {backend.name} than on "
                f"{backends[0].name}: {found} against {expected}"
            )


def _right_when_warm(algorithm: Algorithm, network: Network) -> None:
    before = network.copy()
    for index, edge in enumerate(network.edges()):
        before.update_edge(index, cost=max(edge.cost, -edge.cost) + index % 3)
    start = solve(before, "network-simplex", "dict")
    if start.status == Status.OPTIMAL:
        try:
            solved(network, algorithm, strict_backend(), start=start)
        except ConformanceError as error:
            raise ConformanceError(f"from a warm start, {error}") from error.__cause__


def require(check: Callable[[Network], None], network: Network) -> None:
    """Raise the failure of ``check``, on as few of the network's edges as still fail."""
    supplies = {node: network.supply(node) for node in network.nodes}
    edges = list(network.edges())
    try:
        failure = _failure(check, network)
    except Hang as hang:
        raise ConformanceError(_with_network(hang, supplies, edges)) from None
    if failure is None:
        return
    if isinstance(failure.__cause__, BackendError):
        # The network is not to blame, and each try would run the compiler again.
        raise failure
    with suppress(Hang):
        for place in reversed(range(len(edges))):
            fewer = edges[:place] + edges[place + 1 :]
            if smaller := _failure(check, _built(supplies, fewer)):
                edges, failure = fewer, smaller
    raise ConformanceError(_with_network(failure, supplies, edges)) from failure.__cause__


def _failure(check: Callable[[Network], None], network: Network) -> ConformanceError | None:
    try:
        check(network)
    except ConformanceError as error:
        return error
    return None


def _built(supplies: dict[Any, Any], edges: list[Edge]) -> Network:
    network = Network()
    for node, supply in supplies.items():
        network.add_node(node, supply)
    for edge in edges:
        network.add_edge(*edge)
    return network


def _with_network(fault: BaseException, supplies: dict[Any, Any], edges: list[Edge]) -> str:
    columns = {name: [getattr(edge, name) for edge in edges] for name in Edge._fields}
    columns["supply"] = list(supplies.values())
    arguments = ", ".join(f"{name}={column}" for name, column in columns.items())
    return f"{fault}\n    network = mcf.Network.from_arrays({arguments})"
