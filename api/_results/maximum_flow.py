"""The result of ``max_flow``."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from mincostflow._engine.outcome import Outcome
from mincostflow._forms.two_terminals import TwoTerminals
from mincostflow._presenting.adjustments import adjustment_text
from mincostflow._presenting.minimum_cut import crossing, verdict
from mincostflow._results.shipment import Goal, Shipment, shipment_of
from mincostflow._results.solution import Solution, solution_of
from mincostflow._results.view import View, backend_in, backend_state, stored
from mincostflow.core.errors import StatusError, brief
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.network import Network, network_of
from mincostflow.core.model.result import Result, Status
from mincostflow.core.model.views import ByEdge, ByNode
from mincostflow.core.numbers.column import Column, Kind, Number, shown
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact
from mincostflow.core.reductions.max_flow import Maximum

Value = TypeVar("Value")


class MaxFlow(View[Maximum]):
    """What ``max_flow`` found, with its proof. Reading what it has not raises ``StatusError``.

    - ``optimal``: ``value``, ``flows``, ``cost``, ``cut`` and ``cut_edges``; and ``potentials``, if
      the cheapest was asked for.
    - ``unbounded``: feasible ``flows``, and a ``path`` without a capacity. If instead the value has
      a maximum but its cost no minimum, ``value``, ``cut`` and a negative ``cycle``.
    - ``infeasible``: a ``cut`` whose edges cannot keep their bounds.
    - ``stopped``: nothing.
    """

    def __init__(self, network: Instance, found: Maximum, stats: Mapping[str, Any]) -> None:
        self._outcome = stored(TwoTerminals(network, *found.ends, found.cheapest), found, stats)

    @classmethod
    def _of(cls, outcome: Outcome[Maximum]) -> MaxFlow:
        made = cls.__new__(cls)
        made._outcome = outcome
        return made

    @property
    def _network(self) -> Instance:
        form: Any = self._outcome.form
        network: Instance = form.network
        return network

    @property
    def _found(self) -> Maximum:
        return self._outcome.answer

    @property
    def _kind(self) -> Kind:
        return max(self._network.lower.kind, self._network.capacity.kind)

    def _has(self, value: Value | None, name: str) -> Value:
        if value is None:
            raise StatusError(
                f"this maximum flow has no {name}. {verdict(self._network, self._found)}"
            )
        return value

    @property
    def network(self) -> Network:
        """A copy of the network that was solved, with ``terminals`` set."""
        network = network_of(self._network)
        network.terminals = self.source, self.sink
        return network

    @property
    def source(self) -> Hashable:
        """The label of the node where the flow starts."""
        return self._network.labels[self._found.source]

    @property
    def sink(self) -> Hashable:
        """The label of the node where the flow ends."""
        return self._network.labels[self._found.sink]

    @property
    def exact_value(self) -> Exact:
        """``value`` without rounding."""
        return self._has(None if self._found.path else self._found.value, "value")

    @property
    def value(self) -> Number:
        """What leaves the source, less what enters it. Lower bounds can make it negative."""
        return shown(self.exact_value, self._kind)

    @cached_property
    def _flow_by_index(self) -> Column:
        flow = replace(self._has(self._found.flow, "flows").scaled, kind=self._kind)
        return self._network.by_index(flow)

    @property
    def exact_flows(self) -> Sequence[Exact]:
        """``flows`` without rounding."""
        return ByEdge(self._flow_by_index)

    @cached_property
    def flows(self) -> Array:
        """By edge index, and read-only. The index of a removed edge has 0."""
        return self._flow_by_index.to_array()

    @property
    def exact_cost(self) -> Exact:
        """``cost`` without rounding."""
        flow = self._found.flow if self.status == Status.OPTIMAL else None
        return self._network.cost_of(self._has(flow, "cost"))

    @property
    def cost(self) -> Number:
        """The cost of ``flows``. It is the least possible only if the cheapest was asked for."""
        return shown(self.exact_cost, max(self._kind, self._network.cost.kind))

    def _potential(self) -> Column:
        potential = self._has(self._found.potential, "potentials, which prove a cheapest one")
        return replace(potential, kind=self._network.cost.kind)

    @property
    def exact_potentials(self) -> Mapping[Hashable, Exact]:
        """``potentials`` without rounding."""
        return ByNode(self._network, self._potential(), exact=True)

    @property
    def potentials(self) -> Mapping[Hashable, Number]:
        """By label. They prove that no maximum flow is cheaper."""
        return ByNode(self._network, self._potential(), exact=False)

    @cached_property
    def cut(self) -> frozenset[Hashable]:
        """The source's side of a minimum cut, or nodes that prove the bounds infeasible."""
        inside = np.flatnonzero(self._has(self._found.cut, "cut"))
        return frozenset(map(self._network.labels.__getitem__, inside.tolist()))

    @property
    def cut_edges(self) -> list[int]:
        """The edges that leave ``cut``. Those of a minimum cut are full."""
        leaving = crossing(self._network, self._has(self._found.cut, "cut"))[0]
        return self._network.indices_of(map(int, leaving))

    @property
    def path(self) -> list[int]:
        """The edges, in order, of a path from the source to the sink without a capacity."""
        return self._network.indices_of(self._has(self._found.path, "unbounded path"))

    @property
    def cycle(self) -> list[int]:
        """The edges, in order, of a negative cycle without a capacity."""
        return self._network.indices_of(self._has(self._found.cycle, "cycle"))

    @property
    def capacity_adjustment(self) -> Mapping[int, Exact]:
        """By edge index: what was added to capacities that missed by a rounding error."""
        return self._network.keyed_by_index(self._found.adjustment.capacity)

    @property
    def lower_adjustment(self) -> Mapping[int, Exact]:
        """By edge index: what was added to lower bounds."""
        return self._network.keyed_by_index(self._found.adjustment.lower)

    def explain(self) -> str:
        """The answer and its proof, in words."""
        lines = [verdict(self._network, self._found)]
        if made := self._found.adjustment:
            lines.append(adjustment_text(self._network, made, self._found.tolerance))
        if self._network.supply.values.any():
            lines.append("The supplies of the nodes play no part in a maximum flow.")
        return "\n".join(lines)

    def draw(self, path: str | os.PathLike[str] | None = None, **options: Any) -> Any:
        """Draw the flows, or what is in their way.

        Args:
            path: A PNG, SVG or PDF file to save the picture in.
            **options: Those of ``Solution.draw``.

        Returns:
            The matplotlib figure.

        Raises:
            MissingExtraError: matplotlib is not installed.
        """
        if options.get("title") is None:
            figure = f", value {brief(self.value)}" if self.status == Status.OPTIMAL else ""
            options["title"] = f"Maximum flow: {self.status}{figure}"
        return as_solution(self).draw(path, **options)

    def to_frame(self, table: str = "edges", *, library: str = "pandas") -> Any:
        """Give the edges with their flows, or the nodes, as a frame.

        Args:
            table: ``"edges"`` or ``"nodes"``.
            library: ``"pandas"`` or ``"polars"``.

        Returns:
            A frame in which ``in_cut`` marks the edges that leave the cut, or the nodes inside it.

        Raises:
            MissingExtraError: That library is not installed.
        """
        from mincostflow._presenting.frame import columns_of, frame_of

        if table == "edges":
            self._has(self._found.flow, "flows")
        columns = columns_of(*self._outcome.certified, table)
        if table == "edges" and (inside := self._found.cut) is not None:
            columns["in_cut"] = inside[self._network.tail] & ~inside[self._network.head]
        return frame_of(columns, library)

    def __repr__(self) -> str:
        value = f", value {brief(self.value)}" if self.status == Status.OPTIMAL else ""
        return f"<MaxFlow: {self.status}{value}>"

    def __getstate__(self) -> dict[str, Any]:
        state = {"_network": self._network, "_found": self._found, "_stats": self.stats}
        return state | backend_state(self._outcome)

    def __setstate__(self, state: dict[str, Any]) -> None:
        MaxFlow.__init__(self, state["_network"], state["_found"], state["_stats"])
        self._outcome.backend = backend_in(state)


def as_solution(most: MaxFlow) -> Solution:
    """A maximum flow at its real costs, or what is in its way, for pictures and tables."""
    network, result = most._outcome.certified
    if most.status == Status.OPTIMAL:
        result = Result(most.status, result.flow)
    elif most._found.path:
        # A path without a capacity is shown as a cycle without one is.
        result = result.but(cycle=most._found.path)
    return solution_of(network, result, most.stats)


def as_shipment(most: MaxFlow) -> Shipment:
    """An optimal maximum flow with its proof, for files that are read back."""
    found = most._found
    goal = Goal(most.source, most.sink, found.cheapest)
    solution = solution_of(goal.priced(most._network), found.as_result(), most.stats)
    return shipment_of(solution, goal)
