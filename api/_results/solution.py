"""The solution that users get."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from mincostflow._engine.options import member, tolerance_of
from mincostflow._engine.outcome import Outcome
from mincostflow._forms.edge_list import EdgeList
from mincostflow._presenting.wording import printable
from mincostflow._results import arguments as _arguments
from mincostflow._results.view import View, backend_in, backend_state, stored
from mincostflow.adt import Backend
from mincostflow.core.errors import FlowError, InputError, StatusError, brief
from mincostflow.core.model.adjustment import Adjustment
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.leftovers import left_by
from mincostflow.core.model.network import Network, instance_of, network_of
from mincostflow.core.model.result import Balance, Result, Status
from mincostflow.core.model.totals import throughput
from mincostflow.core.model.views import ByEdge, ByNode
from mincostflow.core.numbers.column import Column, Number, shown
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact

if TYPE_CHECKING:
    from mincostflow._presenting.changes import Changes
    from mincostflow._presenting.routes import Route
    from mincostflow._sensitivity.optimum import Move
    from mincostflow._sensitivity.what_if import Margin, WhatIf
    from mincostflow.core.model.terms import Given

_TIES_SOUGHT = 20_000
_NO_NODE: Any = type("NoNode", (), {"__repr__": lambda _: "NO_NODE"})()

Value = TypeVar("Value")

_WHY = {
    Status.OPTIMAL: "it is optimal",
    Status.INFEASIBLE: "the problem is infeasible; see its cut, or explain()",
    Status.UNBOUNDED: "the problem is unbounded; see its cycle, or explain()",
    Status.STOPPED: "the solve was stopped before its end",
}


class Solution(View[Result]):
    """An answer and its certificate. It keeps the network as it was when solved.

    ``solve`` makes solutions. Reading an attribute that the ``status`` does not have raises
    ``StatusError``. Numbers are floats if the input had any, and their ``exact_`` forms are
    integers or fractions.

    Build one yourself to have ``verify`` check an answer from elsewhere. The arguments are the
    exact values of the attributes with the same names, and ``cost`` defaults to that of the flows.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], cost=[1, 4], supply=[1, -1])
        >>> theirs = mcf.Solution(net, "optimal", flows=[1, 0])
        >>> theirs.verify()
        >>> theirs.cost
        1
    """

    _is_from_a_file = False
    """If so, its tolerance is not one that the program has chosen."""

    def __init__(
        self,
        network: Network,
        status: str,
        *,
        flows: Any = None,
        potentials: Mapping[Hashable, Any] | None = None,
        cost: Any = None,
        cut: Iterable[Hashable] | None = None,
        cycle: Iterable[int] | None = None,
        balance: str = "exact",
        left: Mapping[Hashable, Any] | None = None,
        adjustment: Mapping[Hashable, Any] | None = None,
        capacity_adjustment: Mapping[int, Any] | None = None,
        lower_adjustment: Mapping[int, Any] | None = None,
        tolerance: Any = None,
        node_capacity_adjustment: Mapping[Hashable, Any] | None = None,
        tolls: Mapping[Hashable, Any] | None = None,
        cut_nodes: Iterable[Hashable] | None = None,
        maximize: bool = False,
        stats: Mapping[str, Any] | None = None,
    ) -> None:
        own = instance_of(network)
        for name, value, kind in (
            ("cut", cut, Iterable),
            ("cut_nodes", cut_nodes, Iterable),
            ("cycle", cycle, Iterable),
            ("adjustment", adjustment, Mapping),
            ("capacity_adjustment", capacity_adjustment, Mapping),
            ("lower_adjustment", lower_adjustment, Mapping),
            ("node_capacity_adjustment", node_capacity_adjustment, Mapping),
            ("stats", stats, Mapping),
        ):
            if value is not None and not isinstance(value, kind):
                raise InputError(f"{name} is {brief(value)}, which is no {kind.__name__.lower()}")
        result = Result(
            member(Status, "status", status),
            None if flows is None else _arguments.flows_for(own, flows),
            None
            if potentials is None
            else _arguments.by_number(own, potentials, "potential", None),
            None if cut is None else _arguments.mask_of(own, cut),
            None if cycle is None else _arguments.cycle_of(own, cycle),
            None if cost is None else _arguments.number(cost, "the cost"),
            member(Balance, "balance", balance),
            None if left is None else _arguments.by_number(own, left, "amount left", 0),
            Adjustment(
                _arguments.changes_of(
                    adjustment, partial(_arguments.node_of, own, where="the adjustment")
                ),
                _arguments.changes_of(lower_adjustment, partial(_arguments.edge_of, own)),
                _arguments.changes_of(capacity_adjustment, partial(_arguments.edge_of, own)),
                _arguments.changes_of(
                    node_capacity_adjustment,
                    partial(_arguments.node_of, own, where="the adjustment"),
                ),
            ),
            tolerance_of(tolerance),
            None if tolls is None else _arguments.by_number(own, tolls, "toll", 0),
            None if cut_nodes is None else _arguments.mask_of(own, cut_nodes),
            bool(maximize),
        )
        if own.terms and left is None and result.flow is not None:
            result = result.but(left=left_by(result.adjustment.applied(own), result.flow))
        self._hold(own, result, stats or {})

    def _hold(
        self,
        network: Instance,
        result: Result,
        stats: Mapping[str, Any],
        backend: Backend | None = None,
    ) -> None:
        form = EdgeList(network, result.balance, result.maximize)
        self._outcome = stored(form, result, stats, backend)

    @classmethod
    def _of(cls, outcome: Outcome[Result]) -> Solution:
        made = cls.__new__(cls)
        made._outcome = outcome
        return made

    @property
    def _network(self) -> Instance:
        return self._outcome.certified[0]

    @property
    def _result(self) -> Result:
        return self._outcome.certified[1]

    def replace(self, **changes: Any) -> Solution:
        """Make a solution that differs from this one in some of the constructor's arguments.

        Args:
            **changes: The new values, such as ``flows=``.

        Returns:
            The new solution. It is not verified.

        Raises:
            InputError: A value does not fit the network.
        """
        result, network = self._result, changes.pop("network", self.network)
        # As the flows go to the other network's edges in order, so must all else that names edges.
        own = instance_of(network)
        own = own if own.edges == self._network.edges else self._network
        arguments = {
            "network": network,
            "status": result.status,
            "flows": result.flow,
            "potentials": None if result.potential is None else self.exact_potentials,
            "cost": None if "flows" in changes else result.cost,
            "cut": None if result.cut is None else self.cut,
            "cycle": None if result.cycle is None else own.indices_of(result.cycle),
            "balance": result.balance,
            "left": None if result.left is None else self.exact_left,
            "adjustment": self.adjustment,
            "capacity_adjustment": own.keyed_by_index(result.adjustment.capacity),
            "lower_adjustment": own.keyed_by_index(result.adjustment.lower),
            "node_capacity_adjustment": self.node_capacity_adjustment,
            "tolerance": result.tolerance,
            "tolls": None if result.toll is None else self.exact_tolls,
            "cut_nodes": None if result.cut_nodes is None else self.cut_nodes,
            "maximize": result.maximize,
            "stats": self.stats,
        }
        made = Solution(**arguments | changes)
        made._outcome.backend = self._outcome.backend
        made._is_from_a_file = self._is_from_a_file and "tolerance" not in changes
        return made

    def _has(self, value: Value | None, name: str) -> Value:
        if value is None:
            raise StatusError(f"this solution has no {name}: {_WHY[self.status]}")
        return value

    @property
    def network(self) -> Network:
        """A copy of the network that was solved."""
        return network_of(self._network)

    @property
    def exact_cost(self) -> Exact:
        """``cost`` without rounding."""
        return self._has(self._result.cost, "cost")

    @property
    def cost(self) -> Number:
        """The least total cost, or with ``maximize`` the largest total of scores."""
        network, result = self._outcome.certified
        return shown(self._has(result.cost, "cost"), max(network.amount_kind, network.cost_kind))

    @cached_property
    def _flow_by_index(self) -> Column:
        network, result = self._outcome.certified
        return network.by_index(self._has(result.flow, "flows"))

    @property
    def exact_flows(self) -> Sequence[Exact]:
        """``flows`` without rounding."""
        return ByEdge(self._flow_by_index)

    @cached_property
    def flows(self) -> Array:
        """By edge index, and read-only. The index of a removed edge has 0.

        The flows of a stopped solve may miss the balances.
        """
        return self._flow_by_index.to_array()

    @property
    def exact_potentials(self) -> Mapping[Hashable, Exact]:
        """``potentials`` without rounding."""
        return ByNode(self._network, self._has(self._result.potential, "potentials"), exact=True)

    @property
    def potentials(self) -> Mapping[Hashable, Number]:
        """By label. A reduced cost is ``cost + potentials[tail] - potentials[head]``."""
        return ByNode(self._network, self._has(self._result.potential, "potentials"), exact=False)

    def _tolls(self) -> Column:
        potential, toll = self._has(self._result.potential, "potentials"), self._result.toll
        return (
            dataclasses.replace(Column.zeros(len(potential)), kind=potential.kind)
            if toll is None
            else toll
        )

    @property
    def exact_tolls(self) -> Mapping[Hashable, Exact]:
        """``tolls`` without rounding."""
        return ByNode(self._network, self._tolls(), exact=True)

    @property
    def tolls(self) -> Mapping[Hashable, Number]:
        """By label: what a node's capacity and cost add to the reduced costs of edges from it."""
        return ByNode(self._network, self._tolls(), exact=False)

    @property
    def throughput(self) -> Mapping[Hashable, Number]:
        """By label: all that a node produces, and all that arrives there."""
        handled = throughput(self._network, self._has(self._result.flow, "flows"))
        return ByNode(self._network, handled, exact=False)

    @cached_property
    def cut(self) -> frozenset[Hashable]:
        """Nodes that prove the problem infeasible, or a partial shipment as large as can be."""
        return self._labels(self._has(self._result.cut, "cut"))

    @property
    def cut_nodes(self) -> frozenset[Hashable]:
        """The nodes of the cut whose own capacity lies across it."""
        self._has(self._result.cut, "cut")
        return (
            frozenset() if self._result.cut_nodes is None else self._labels(self._result.cut_nodes)
        )

    def _labels(self, nodes: Array) -> frozenset[Hashable]:
        return frozenset(map(self._network.labels.__getitem__, np.flatnonzero(nodes).tolist()))

    @property
    def cycle(self) -> list[int]:
        """The edges, in order, of a negative cycle without a capacity."""
        return self._network.indices_of(self._has(self._result.cycle, "cycle"))

    @property
    def balance(self) -> Balance:
        """The mode that the problem was solved in."""
        return self._result.balance

    @property
    def maximize(self) -> bool:
        """Whether ``cost`` is the largest total of scores."""
        return self._result.maximize

    def _left(self) -> Column:
        flow, left = self._has(self._result.flow, "flows"), self._result.left
        zero = dataclasses.replace(Column.zeros(self._network.nodes), kind=flow.kind)
        return zero if left is None else left

    @property
    def exact_left(self) -> Mapping[Hashable, Exact]:
        """``left`` without rounding."""
        return ByNode(self._network, self._left(), exact=True)

    @property
    def left(self) -> Mapping[Hashable, Number]:
        """By label: supply that stays (positive) and demand that goes unmet (negative)."""
        return ByNode(self._network, self._left(), exact=False)

    @property
    def exact_shipped(self) -> Exact:
        """``shipped`` without rounding."""
        self._has(self._result.flow, "flows")
        return self._result.shipped(self._network.supply)

    @property
    def shipped(self) -> Number:
        """The total supply that left its node."""
        return shown(self.exact_shipped, self._network.amount_kind)

    @property
    def adjustment(self) -> Mapping[Hashable, Exact]:
        """By label: what was added to supplies that missed by a rounding error."""
        made = self._result.adjustment.supply
        return {self._network.labels[node]: change for node, change in made.items()}

    @property
    def capacity_adjustment(self) -> Mapping[int, Exact]:
        """By edge index: what was added to capacities."""
        return self._network.keyed_by_index(self._result.adjustment.capacity)

    @property
    def node_capacity_adjustment(self) -> Mapping[Hashable, Exact]:
        """By label: what was added to the capacities of nodes."""
        made = self._result.adjustment.node_capacity
        return {self._network.labels[node]: change for node, change in made.items()}

    @property
    def lower_adjustment(self) -> Mapping[int, Exact]:
        """By edge index: what was added to lower bounds."""
        return self._network.keyed_by_index(self._result.adjustment.lower)

    @property
    def tolerance(self) -> Exact | None:
        """The tolerance that the problem was solved with. ``None`` is the default."""
        return self._result.tolerance

    def verify(self, *, tolerance: Any = None) -> None:
        """Check the certificate against the network that was solved, in exact arithmetic.

        Optimal flows without potentials get them from a search, or are refused with a cycle that
        would make them cheaper.

        Args:
            tolerance: The most that adjustments to float amounts may come to, as a share of the
                total. By default it is whatever the problem was solved with.

        Raises:
            CertificateError: The solution does not prove its status. The message says where.
        """
        network, result, backend = self._network, self._result, self._outcome.backend
        if result.status == Status.OPTIMAL and result.flow is not None and result.potential is None:
            from mincostflow._sensitivity.optimum import with_potentials

            proved = with_potentials(network, result, backend)
            solution_of(network, proved, {}).verify(tolerance=tolerance)
        else:
            super().verify(tolerance=tolerance)

    @cached_property
    def _what_if(self) -> WhatIf:
        from mincostflow._sensitivity.optimum import Optimum
        from mincostflow._sensitivity.what_if import WhatIf

        if self._scenario()[0].pairs:
            raise StatusError("this solution holds only the pairs in use, and so has no what-if")
        return WhatIf(Optimum(self._network, self._result, self._outcome.backend))

    def cost_range(self, edge: int) -> tuple[Exact | None, Exact | None]:
        """Tell how far the cost of one edge can move while these flows stay optimal.

        Args:
            edge: The edge's index. Of tiers, the first cost is meant, and the others move along.

        Returns:
            The least and the highest cost. ``None`` is an open end.

        Raises:
            InputError: No edge has this index.
            StatusError: The solution is not optimal.

        Examples:
            >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 4], [3, 9], supply=[5, -5])
            >>> mcf.solve(net).cost_range(0)
            (None, 4)
        """
        return self._what_if.cost_ranges([_arguments.edge_of(self._network, edge, "cost_range")])[0]

    def capacity_worth(self, edge: int | None = None, *, node: Hashable = _NO_NODE) -> Margin:
        """Tell what more capacity would gain, on an edge or at a node.

        Args:
            edge: An edge's index.
            node: In its place, a node's label.

        Returns:
            The ``rate`` that each further unit gains, and the ``amount`` up to which it does.

        Raises:
            InputError: There is no such edge or node, or not just one was given.
            StatusError: The solution is not optimal.

        Examples:
            >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 4], [3, 9], supply=[5, -5])
            >>> mcf.solve(net).capacity_worth(0)
            Margin(rate=3, amount=2)
        """
        if (edge is None) == (node is _NO_NODE) or isinstance(edge, str):
            raise InputError("capacity_worth takes either an edge's index or node=LABEL")
        if edge is None:
            return self._what_if.node_worths(
                [_arguments.node_of(self._network, node, "capacity_worth")]
            )[0]
        return self._what_if.edge_worths(
            [_arguments.edge_of(self._network, edge, "capacity_worth")]
        )[0]

    def marginal_cost(self, source: Hashable, target: Hashable) -> Margin:
        """Tell what it would cost to move more from one node to another.

        All other flows may change to make room.

        Args:
            source: The label of the node that would have more supply.
            target: The label of the node that would have as much more demand.

        Returns:
            The ``rate`` that each further unit adds to ``cost``, and the ``amount`` up to which it
                does. If none can go, the rate is ``None``.

        Raises:
            InputError: A label is no node's.
            StatusError: The solution is not optimal.

        Examples:
            >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 4], [3, 9], supply=[5, -5])
            >>> mcf.solve(net).marginal_cost(0, 1)
            Margin(rate=4, amount=7)
        """
        start, end = (
            [_arguments.node_of(self._network, label, "marginal_cost")]
            for label in (source, target)
        )
        return self._what_if.marginal_costs(start, end)[0]

    @cached_property
    def _alternative(self) -> list[Move]:
        from mincostflow._sensitivity.uniqueness import alternative

        return alternative(self._what_if.optimum)

    @property
    def is_unique(self) -> bool:
        """Whether no other flows are optimal."""
        return not self._alternative

    def _scenario(self) -> tuple[Instance, Result]:
        self._has(self._result.flow if self.status == Status.OPTIMAL else None, "optimal flows")
        return self._outcome.certified

    def routes(self) -> list[Route]:
        """Tell who supplies whom, and by which way.

        Where flows meet and part again, this is one of several ways to tell them apart.

        Returns:
            Paths from a supply to a demand, and after them any cycles. Their amounts add up to the
                flows. Their costs add up to ``cost``, but for the prices of what is left.

        Raises:
            StatusError: The solution is not optimal.

        Examples:
            >>> supply = [7, 0, -3, -4]
            >>> net = mcf.Network.from_arrays([0, 1, 1], [1, 2, 3], [1, 2, 5], supply=supply)
            >>> [(route.nodes, route.amount, route.cost) for route in mcf.solve(net).routes()]
            [((0, 1, 2), 3, 3), ((0, 1, 3), 4, 6)]
        """
        from mincostflow._presenting.routes import routes_of

        return routes_of(*self._scenario())

    def changes_from(self, other: Solution) -> Changes:
        """Tell what has moved since another solution, lane by lane, and what that costs.

        Args:
            other: The solution to compare with. Lanes go by the labels of their ends, so its
                network need not have the same edges.

        Returns:
            The lanes that changed, with the change of the total as ``cost``.

        Raises:
            StatusError: One of the solutions is not optimal.

        Examples:
            >>> net = mcf.Network.from_arrays([0, 0, 1], [2, 1, 2], [1, 2, 2], supply=[5, 0, -5])
            >>> before = mcf.solve(net)
            >>> net.update_edge(0, capacity=3)
            >>> changes = mcf.solve(net).changes_from(before)
            >>> changes.cost, changes[0]
            (6, Change(tail=0, head=2, before=5, after=3, cost=-2))
        """
        from mincostflow._presenting.changes import between

        if not isinstance(other, Solution):
            raise InputError(f"changes_from takes a mincostflow.Solution, not {brief(other)}")
        return between(other._scenario(), self._scenario())

    def explain(self) -> str:
        """A few lines on the main routes and bottlenecks, or on what is wrong and would help."""
        from mincostflow._presenting.explanation import explain

        return explain(self._network, self._result, self.stats, alternative_of(self))

    def draw(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        positions: Mapping[Hashable, Any] | None = None,
        max_nodes: int = 30,
        title: str | None = None,
    ) -> Any:
        """Draw the flows, or the cut or the cycle that is in their way.

        Args:
            path: A PNG, SVG or PDF file to save the picture in.
            positions: A pair (x, y) by label, which makes the picture a map. So do the points of
                ``Distances``, and the latitudes and longitudes of a table. Without any of these, it
                is a diagram in which flow runs from left to right.
            max_nodes: A larger diagram is reduced to its main routes, its cut or its cycle.
            title: The text above the picture, by default the first line of ``explain()``.

        Returns:
            The matplotlib figure.

        Raises:
            InputError: An argument is wrong, or the file cannot be written.
            MissingExtraError: matplotlib is not installed.

        Examples:
            >>> figure = mcf.solve(mcf.read("examples/small.min")).draw("small.png")
        """
        from mincostflow._presenting.explanation import headline
        from mincostflow._presenting.pictures.solution import draw

        network, result = self._network, self._result
        title = headline(network, result, self.stats) if title is None else printable(title)
        return draw(network, result, path, positions, max_nodes, title)

    def to_frame(
        self, table: str = "edges", *, library: str = "pandas", sensitivity: bool = False
    ) -> Any:
        """Give the edges with their flows, or the nodes with their potentials, as a frame.

        Args:
            table: ``"edges"`` or ``"nodes"``.
            library: ``"pandas"`` or ``"polars"``.
            sensitivity: Add what ``cost_range``, ``capacity_worth`` and ``marginal_cost`` give.

        Returns:
            A frame with a row for each edge or node.

        Raises:
            MissingExtraError: That library is not installed.

        Examples:
            >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 4], [3, 9], supply=[5, -5])
            >>> mcf.solve(net).to_frame()["flow"].tolist()
            [3, 2]
        """
        from mincostflow._presenting.frame import columns_of, frame_of

        if table == "edges":
            self._has(self._result.flow, "flows")
        more = partial(sensitivity_of, self) if sensitivity else None
        return frame_of(columns_of(self._network, self._result, table, more), library)

    def _repr_html_(self) -> str:
        from mincostflow._presenting.notebook import html

        return html(self._network, self._result, self.stats, self.explain())

    def __repr__(self) -> str:
        cost = "" if self._result.cost is None else f", cost {brief(self.cost)}"
        return f"<Solution: {self.status}{cost}>"

    def __getstate__(self) -> dict[str, Any]:
        state = {"_network": self._network, "_result": self._result, "_stats": self.stats}
        return state | backend_state(self._outcome)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._hold(state["_network"], state["_result"], state["_stats"], backend_in(state))


def solution_of(
    network: Instance, result: Result, stats: Mapping[str, Any], backend: Backend | None = None
) -> Solution:
    solution = Solution.__new__(Solution)
    solution._hold(network, result, stats, backend)
    return solution


def parts_of(solution: Solution) -> tuple[Instance, Result]:
    """The network that a solution is for, and its result by node and edge number."""
    if not isinstance(solution, Solution):
        raise InputError(f"expected a mincostflow.Solution, not {brief(solution)}")
    return solution._outcome.certified


def alternative_of(solution: Solution) -> Sequence[Move]:
    """For an explanation: a way to other optimal flows, if there is one and it is soon found."""
    network, result = parts_of(solution)
    is_quick = network.edges <= _TIES_SOUGHT and result.potential is not None
    with suppress(FlowError):
        return solution._alternative if is_quick or "_alternative" in vars(solution) else ()
    return ()


def sensitivity_of(
    solution: Solution, table: str, chosen: Sequence[int] | None = None
) -> dict[str, Given]:
    """The columns for some ``edges`` or ``nodes``, by default for all."""
    return solution._what_if.columns(table, chosen)
