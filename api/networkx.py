"""The flow functions of networkx, with its signatures, results and exceptions.

Every other name is networkx's own, so one changed import is enough.

Examples:
    >>> import mincostflow.networkx as nx
    >>> G = nx.DiGraph([("plant", "shop", {"weight": 2, "capacity": 9})])
    >>> nx.set_node_attributes(G, {"plant": -5, "shop": 5}, "demand")
    >>> nx.network_simplex(G)
    (10, {'plant': {'shop': 5}, 'shop': {}})
"""

import functools
import inspect
import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any, TypeVar

from mincostflow._interop.graphs import Flattened
from mincostflow._max_flow import MaxFlow, max_flow
from mincostflow._presenting.explanation import headline
from mincostflow._presenting.findings import unbalanced_by
from mincostflow._results.solution import Solution, parts_of
from mincostflow._runtime.extras import need
from mincostflow._solve import solve
from mincostflow.core.errors import InputError
from mincostflow.core.model import intake
from mincostflow.core.model.network import Network, instance_of, network_of
from mincostflow.core.model.result import Status
from mincostflow.core.numbers.column import Column, shown
from mincostflow.core.numbers.spelling import as_text
from mincostflow.core.reductions.max_flow import made_of_bounds

__all__ = [
    "capacity_scaling",
    "cost_of_flow",
    "max_flow_min_cost",
    "maximum_flow",
    "maximum_flow_value",
    "min_cost_flow",
    "min_cost_flow_cost",
    "minimum_cut",
    "minimum_cut_value",
    "network_simplex",
]

_nx = need("networkx", "mincostflow.networkx")

# networkx has no list of its own, so its star gives every name without an underscore.
__all__ += [name for name in vars(_nx) if not name.startswith("_") and name not in __all__]

_Flows = dict[Hashable, Any]
_Result = TypeVar("_Result")


def __getattr__(name: str) -> Any:
    if name.startswith("_") and name != "__version__":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_nx, name)


def __dir__() -> list[str]:
    return [*__all__, *(name for name in globals() if name.startswith("__"))]


def _with_backend(ours: Callable[..., _Result]) -> Callable[..., _Result]:
    """The function with networkx's ``backend=``. Any backend but ours is left to networkx."""
    theirs: Callable[..., _Result] = getattr(_nx, ours.__name__)

    @functools.wraps(ours)
    def call(*arguments: Any, backend: str | None = None, **backend_kwargs: Any) -> _Result:
        if backend in (None, "mincostflow"):
            return ours(*arguments, **backend_kwargs)
        return theirs(*arguments, backend=backend, **backend_kwargs)

    own = inspect.signature(ours)
    vars(call).pop("__signature__", None)
    _, *added = inspect.signature(call, follow_wrapped=False).parameters.values()
    # By kind, so that the function's own ``**kwargs`` take the place of the added ones.
    rest = {each.kind: each for each in (*added, *own.parameters.values())}
    named = [each for each in own.parameters.values() if each.kind != each.VAR_KEYWORD]
    parameters = [*named, *(rest[each.kind] for each in added)]
    call.__signature__ = own.replace(parameters=parameters)  # type: ignore[attr-defined]
    return call


@_with_backend
def network_simplex(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
) -> tuple[Any, _Flows]:
    """Find a cheapest flow that meets all demands.

    Args:
        G: A ``DiGraph`` or a ``MultiDiGraph``.
        demand: The nodes' attribute for what they take in. It is negative at a supply.
        capacity: The edges' attribute for their capacity. An edge without it takes any amount.
        weight: The edges' attribute for the cost of one unit, which is otherwise 0.

    Returns:
        The cost, and the flows by tail, head and any key.

    Raises:
        NetworkXUnfeasible: No flow meets the demands.
        NetworkXUnbounded: A negative cycle has no capacity.
        NetworkXError: The graph is empty, or an attribute is no finite number.

    Examples:
        >>> nx = mcf.networkx
        >>> G = nx.DiGraph([("a", "b", {"weight": 2, "capacity": 9})])
        >>> nx.set_node_attributes(G, {"a": -5, "b": 5}, "demand")
        >>> nx.network_simplex(G)
        (10, {'a': {'b': 5}, 'b': {}})
    """
    problem = _Problem(G, demand, capacity, weight)
    return problem.answer(problem.optimum())


@_with_backend
def min_cost_flow(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
) -> _Flows:
    """Find a cheapest flow that meets all demands, without its cost.

    Args:
        G: A ``DiGraph`` or a ``MultiDiGraph``.
        demand: The nodes' attribute for what they take in. It is negative at a supply.
        capacity: The edges' attribute for their capacity. An edge without it takes any amount.
        weight: The edges' attribute for the cost of one unit, which is otherwise 0.

    Returns:
        The flows by tail, head and any key.

    Raises:
        NetworkXUnfeasible: No flow meets the demands.
        NetworkXUnbounded: A negative cycle has no capacity.
        NetworkXError: The graph is empty, or an attribute is no finite number.

    Examples:
        >>> nx = mcf.networkx
        >>> G = nx.DiGraph([("a", "b", {"weight": 2, "capacity": 9})])
        >>> nx.set_node_attributes(G, {"a": -5, "b": 5}, "demand")
        >>> nx.min_cost_flow(G)
        {'a': {'b': 5}, 'b': {}}
    """
    return network_simplex(G, demand, capacity, weight)[1]


@_with_backend
def min_cost_flow_cost(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
) -> Any:
    """Find the least cost of meeting all demands.

    Args:
        G: A ``DiGraph`` or a ``MultiDiGraph``.
        demand: The nodes' attribute for what they take in. It is negative at a supply.
        capacity: The edges' attribute for their capacity. An edge without it takes any amount.
        weight: The edges' attribute for the cost of one unit, which is otherwise 0.

    Returns:
        The cost.

    Raises:
        NetworkXUnfeasible: No flow meets the demands.
        NetworkXUnbounded: A negative cycle has no capacity.
        NetworkXError: The graph is empty, or an attribute is no finite number.

    Examples:
        >>> nx = mcf.networkx
        >>> G = nx.DiGraph([("a", "b", {"weight": 2, "capacity": 9})])
        >>> nx.set_node_attributes(G, {"a": -5, "b": 5}, "demand")
        >>> nx.min_cost_flow_cost(G)
        10
    """
    return network_simplex(G, demand, capacity, weight)[0]


@_with_backend
def capacity_scaling(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    heap: Any = _nx.utils.BinaryHeap,
) -> tuple[Any, _Flows]:
    """Like ``network_simplex``, but a negative cycle is reported before a demand that is not met.

    A negative capacity or an infinite weight closes an edge.

    Args:
        G: A ``DiGraph`` or a ``MultiDiGraph``.
        demand: The nodes' attribute for what they take in. It is negative at a supply.
        capacity: The edges' attribute for their capacity. An edge without it takes any amount.
        weight: The edges' attribute for the cost of one unit, which is otherwise 0.
        heap: It has no effect, since the algorithm is chosen for speed, as by ``solve``.

    Returns:
        The cost, and the flows by tail, head and any key.

    Raises:
        NetworkXUnfeasible: No flow meets the demands.
        NetworkXUnbounded: A negative cycle has no capacity.
        NetworkXError: The graph is empty, or an attribute is no finite number.

    Examples:
        >>> nx = mcf.networkx
        >>> G = nx.DiGraph([("a", "b", {"weight": 2, "capacity": 9})])
        >>> nx.set_node_attributes(G, {"a": -5, "b": 5}, "demand")
        >>> nx.capacity_scaling(G)[0]
        10
    """
    problem = _Problem(G, demand, capacity, weight)
    if math.inf in problem.demands or -math.inf in problem.demands:
        raise _nx.NetworkXUnfeasible("Sum of the demands should be 0.")
    if -math.inf in problem.weights:
        raise _nx.NetworkXUnfeasible(f"edge {problem.first(-math.inf)!r} has infinite weight")
    problem.close_unusable_edges()
    solution = solve(network := problem.network())
    if solution.status == Status.OPTIMAL:
        return problem.answer(solution)
    if _is_unbalanced(solution):
        raise _explained(_nx.NetworkXUnfeasible("Sum of the demands should be 0."), solution)
    cycling = solution
    if solution.status == Status.INFEASIBLE:
        idle = replace(instance_of(network), supply=Column.zeros(network.node_count))
        cycling = solve(network_of(idle))
    if cycling.status == Status.UNBOUNDED:
        found = "Negative cost cycle of infinite capacity found."
        raise _explained(
            _nx.NetworkXUnbounded(f"{found} Min cost flow may be unbounded below."), cycling
        )
    raise _explained(_nx.NetworkXUnfeasible("No flow satisfying all demands."), solution)


@_with_backend
def max_flow_min_cost(
    G: Any, s: Hashable, t: Hashable, capacity: Hashable = "capacity", weight: Hashable = "weight"
) -> _Flows:
    """Find the cheapest of the largest flows between two nodes.

    As in networkx, the attribute ``demand`` of the other nodes counts.

    Args:
        G: Any graph. An undirected edge runs both ways.
        s: The source.
        t: The sink.
        capacity: The edges' attribute for their capacity. An edge without it takes any amount.
        weight: The edges' attribute for the cost of one unit, which is otherwise 0.

    Returns:
        The flows by tail, head and any key.

    Raises:
        NetworkXUnbounded: A path from ``s`` to ``t``, or a negative cycle, has no capacity.
        NetworkXError: A terminal is no node, or the two are the same.

    Examples:
        >>> nx = mcf.networkx
        >>> G = nx.DiGraph([("a", "b", {"weight": 2, "capacity": 9})])
        >>> nx.max_flow_min_cost(G, "a", "b")
        {'a': {'b': 9}, 'b': {}}
    """
    _require_terminals(G, s, t)
    directed = G if G.is_directed() else G.to_directed(as_view=True)
    problem = _Problem(directed, "demand", capacity, weight)
    source, sink = map(problem.flat.labels.index, (s, t))
    problem.demands[source] = problem.demands[sink] = 0
    own = instance_of(problem.network())
    most = _bounded_maximum(network_of(replace(own, supply=Column.zeros(own.nodes))), s, t)
    ends = made_of_bounds(own, [most.exact_value, -most.exact_value])
    order = list(range(own.nodes))
    order[source], order[sink] = own.nodes, own.nodes + 1
    supply = Column.joined(own.supply, ends).take(order)
    return problem.answer(problem.optimum(network_of(replace(own, supply=supply))))[1]


@_with_backend
def cost_of_flow(G: Any, flowDict: Mapping[Any, Any], weight: Hashable = "weight") -> Any:
    """Work out the cost of given flows.

    Args:
        G: A ``DiGraph`` or a ``MultiDiGraph``.
        flowDict: The flows by tail, head and any key.
        weight: The edges' attribute for the cost of one unit, which is otherwise 0.

    Returns:
        The cost. A float is rounded once, at the end.

    Raises:
        KeyError: An edge has no flow.

    Examples:
        >>> nx = mcf.networkx
        >>> G = nx.DiGraph([("a", "b", {"weight": 2, "capacity": 9})])
        >>> nx.cost_of_flow(G, {"a": {"b": 5}})
        10
    """
    if G.is_multigraph():
        edges = G.edges(data=weight, default=0, keys=True)
        terms = [(flowDict[u][v][key], cost) for u, v, key, cost in edges]
    else:
        terms = [(flowDict[u][v], cost) for u, v, cost in G.edges(data=weight, default=0)]
    used = [term for term in terms if term[0]]
    if any(map(intake.fault, chain.from_iterable(used))):
        return sum(flow * cost for flow, cost in used)
    total = sum(intake.exact(flow) * intake.exact(cost) for flow, cost in used)
    one_of_each = {type(number): number for number in chain.from_iterable(terms)}
    finite = [number for number in one_of_each.values() if not intake.fault(number)]
    cost = shown(total, intake.column_of_checked(finite).kind)
    return _decimal(cost) if Decimal in one_of_each else cost


def _unless_customised(ours: Callable[..., _Result]) -> Callable[..., _Result]:
    """The function, or networkx's own for a caller who names a method or computes capacities."""
    theirs = inspect.unwrap(getattr(_nx, ours.__name__))

    @functools.wraps(ours)
    def call(
        flowG: Any,
        _s: Hashable,
        _t: Hashable,
        capacity: Hashable = "capacity",
        flow_func: Any = None,
        **kwargs: Any,
    ) -> _Result:
        if flow_func is None and not kwargs and not callable(capacity):
            return ours(flowG, _s, _t, capacity)
        found: _Result = theirs(flowG, _s, _t, capacity, flow_func, **kwargs)
        return found

    call.__signature__ = inspect.signature(call, follow_wrapped=False)  # type: ignore[attr-defined]
    return _with_backend(call)


@_unless_customised
def maximum_flow(flowG: Any, _s: Hashable, _t: Hashable, capacity: Hashable) -> tuple[Any, _Flows]:
    """Find a largest flow between two nodes.

    With a ``flow_func`` or a function for the capacities, networkx does the work.

    Args:
        flowG: A graph without parallel edges. An undirected edge runs both ways.
        _s: The source.
        _t: The sink.
        capacity: The edges' attribute for their capacity. An edge without it takes any amount.

    Returns:
        Its value, and the flows by tail and head.

    Raises:
        NetworkXUnbounded: A path from the source to the sink has no capacity.
        NetworkXError: A terminal is no node, or the two are the same.

    Examples:
        >>> nx = mcf.networkx
        >>> G = nx.DiGraph([("a", "b", {"weight": 2, "capacity": 9})])
        >>> nx.maximum_flow(G, "a", "b")
        (9, {'a': {'b': 9}, 'b': {}})
    """
    cuts = _Cuts(flowG, _s, _t, capacity)
    return cuts.value(), cuts.flat.nested(map(cuts.shown, cuts.most.flows.tolist()))


@_unless_customised
def maximum_flow_value(flowG: Any, _s: Hashable, _t: Hashable, capacity: Hashable) -> Any:
    """Find how much can flow between two nodes.

    With a ``flow_func`` or a function for the capacities, networkx does the work.

    Args:
        flowG: A graph without parallel edges. An undirected edge runs both ways.
        _s: The source.
        _t: The sink.
        capacity: The edges' attribute for their capacity. An edge without it takes any amount.

    Returns:
        The value of a largest flow.

    Raises:
        NetworkXUnbounded: A path from the source to the sink has no capacity.
        NetworkXError: A terminal is no node, or the two are the same.

    Examples:
        >>> nx = mcf.networkx
        >>> G = nx.DiGraph([("a", "b", {"weight": 2, "capacity": 9})])
        >>> nx.maximum_flow_value(G, "a", "b")
        9
    """
    return _Cuts(flowG, _s, _t, capacity).value()


@_unless_customised
def minimum_cut(
    flowG: Any, _s: Hashable, _t: Hashable, capacity: Hashable
) -> tuple[Any, tuple[set[Hashable], set[Hashable]]]:
    """Find a cut of least capacity between two nodes.

    With a ``flow_func`` or a function for the capacities, networkx does the work.

    Args:
        flowG: A graph without parallel edges. An undirected edge runs both ways.
        _s: The source.
        _t: The sink.
        capacity: The edges' attribute for their capacity. An edge without it takes any amount.

    Returns:
        Its capacity, and its two sides. That of the sink is as small as can be.

    Raises:
        NetworkXUnbounded: A path from the source to the sink has no capacity.
        NetworkXError: A terminal is no node, or the two are the same.

    Examples:
        >>> nx = mcf.networkx
        >>> G = nx.DiGraph([("a", "b", {"weight": 2, "capacity": 9})])
        >>> nx.minimum_cut(G, "a", "b")
        (9, ({'a'}, {'b'}))
    """
    cuts = _Cuts(flowG, _s, _t, capacity)
    return cuts.value(), (set(cuts.most.cut), set(flowG) - cuts.most.cut)


@_unless_customised
def minimum_cut_value(flowG: Any, _s: Hashable, _t: Hashable, capacity: Hashable) -> Any:
    """Find the least capacity of a cut between two nodes.

    With a ``flow_func`` or a function for the capacities, networkx does the work.

    Args:
        flowG: A graph without parallel edges. An undirected edge runs both ways.
        _s: The source.
        _t: The sink.
        capacity: The edges' attribute for their capacity. An edge without it takes any amount.

    Returns:
        The capacity.

    Raises:
        NetworkXUnbounded: A path from the source to the sink has no capacity.
        NetworkXError: A terminal is no node, or the two are the same.

    Examples:
        >>> nx = mcf.networkx
        >>> G = nx.DiGraph([("a", "b", {"weight": 2, "capacity": 9})])
        >>> nx.minimum_cut_value(G, "a", "b")
        9
    """
    return _Cuts(flowG, _s, _t, capacity).value()


class _Cuts:
    """A maximum flow in a graph. As in networkx, an edge without a positive capacity is closed."""

    def __init__(self, graph: Any, source: Hashable, sink: Hashable, capacity: Hashable) -> None:
        _require_terminals(graph, source, sink)
        if graph.is_multigraph():
            raise _nx.NetworkXError("MultiGraph and MultiDiGraph not supported (yet).")
        self.flat = Flattened(graph)
        given = [it if it is None or it > 0 else 0 for it in self.flat.of_edges(capacity, None)]
        self.shown = _decimal if Decimal in set(map(type, given)) else lambda value: value
        network = self.flat.network([0] * len(graph), [0] * len(given), given)
        self.most = _bounded_maximum(network, source, sink)

    def value(self) -> Any:
        return self.shown(self.most.value)


def _require_terminals(graph: Any, source: Hashable, sink: Hashable) -> None:
    for node in (source, sink):
        if node not in graph:
            raise _nx.NetworkXError(f"node {node} not in graph")
    if source == sink:
        raise _nx.NetworkXError("source and sink are the same node")


def _bounded_maximum(network: Network, source: Hashable, sink: Hashable) -> MaxFlow:
    most = max_flow(network, source, sink)
    if most.status == Status.UNBOUNDED:
        raise _nx.NetworkXUnbounded("Infinite capacity path, flow unbounded above.")
    return most


class _Problem:
    """The numbers of a graph as it gives them."""

    def __init__(self, graph: Any, demand: Hashable, capacity: Hashable, weight: Hashable) -> None:
        if not graph.is_directed():
            raise _nx.NetworkXNotImplemented("not implemented for undirected type")
        self.flat = Flattened(graph)
        self.demands = self.flat.of_nodes(demand)
        self.weights = self.flat.of_edges(weight, 0)
        self.capacities = self.flat.of_edges(capacity, math.inf)

    def close_unusable_edges(self) -> None:
        for edge, (weight, capacity) in enumerate(zip(self.weights, self.capacities, strict=True)):
            if weight == math.inf or _is_negative(capacity):
                self.weights[edge] = self.capacities[edge] = 0

    def first(self, weight: float) -> tuple[Hashable, ...]:
        """The first edge with this weight, as networkx names it."""
        return tuple(list(self.flat.graph.edges)[self.weights.index(weight)])

    def network(self) -> Network:
        try:
            return self.flat.network(self.demands, self.weights, self.capacities)
        except InputError as error:
            raise self._known_fault() or _nx.NetworkXError(str(error)) from None

    def _known_fault(self) -> Any:
        for node, demand in zip(self.flat.labels, self.demands, strict=True):
            if demand in (math.inf, -math.inf):
                return _nx.NetworkXError(f"node {node!r} has infinite demand")
        for weight in (math.inf, -math.inf):
            if weight in self.weights:
                return _nx.NetworkXError(f"edge {self.first(weight)!r} has infinite weight")
        for edge, capacity in zip(self.flat.graph.edges, self.capacities, strict=True):
            if _is_negative(capacity):
                return _nx.NetworkXUnfeasible(f"edge {edge!r} has negative capacity")
        return None

    def optimum(self, network: Network | None = None) -> Solution:
        if not self.flat.labels:
            raise _nx.NetworkXError("graph has no nodes")
        solution = solve(network or self.network())
        if solution.status == Status.UNBOUNDED:
            raise _explained(
                _nx.NetworkXUnbounded("negative cycle with infinite capacity found"), solution
            )
        if _is_unbalanced(solution):
            raise _explained(_nx.NetworkXUnfeasible("total node demand is not zero"), solution)
        if solution.status == Status.INFEASIBLE:
            raise _explained(_nx.NetworkXUnfeasible("no flow satisfies all node demands"), solution)
        return solution

    def answer(self, solution: Solution) -> tuple[Any, _Flows]:
        cost, flows = solution.cost, solution.flows.tolist()
        given = chain(self.demands, self.weights, self.capacities)
        if isinstance(cost, Fraction) and Decimal in set(map(type, given)):
            cost, flows = _decimal(cost), list(map(_decimal, flows))
        return cost, self.flat.nested(flows)


def _is_negative(capacity: Any) -> bool:
    return bool(capacity == -math.inf or (not intake.fault(capacity) and capacity < 0))


def _is_unbalanced(solution: Solution) -> bool:
    return solution.status == Status.INFEASIBLE and unbalanced_by(*parts_of(solution)) != 0


def _decimal(value: Any) -> Any:
    """Whoever counts in ``Decimal`` cannot add a ``Fraction`` to it."""
    if isinstance(value, Fraction) and "/" not in (text := as_text(value)):
        return Decimal(text)
    return value


def _explained(error: Exception, solution: Solution) -> Exception:
    """The message stays that of networkx, which callers match on; the reason is a note."""
    error.add_note(headline(*parts_of(solution), solution.stats))
    return error
