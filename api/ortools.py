"""``SimpleMinCostFlow`` of ``ortools.graph.python.min_cost_flow``, without OR-Tools.

Examples:
    >>> from mincostflow import ortools as min_cost_flow
    >>> solver = min_cost_flow.SimpleMinCostFlow()
    >>> arcs = solver.add_arcs_with_capacity_and_unit_cost([0, 0], [1, 1], [3, 9], [1, 2])
    >>> solver.set_nodes_supplies([0, 1], [5, -5])
    >>> solver.solve(), solver.optimal_cost(), solver.flows(arcs).tolist()
    (<Status.OPTIMAL: 1>, 7, [3, 2])
"""

import enum
import operator
import struct
from array import array
from dataclasses import replace
from typing import Any

import numpy as np

from mincostflow._solve import solve
from mincostflow.core.errors import InputError, StatusError, brief
from mincostflow.core.model import intake, limits
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.network import Network, instance_of, network_of
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array

__all__ = ["SimpleMinCostFlow"]

_INDICES = range(limits.INDICES)
_AMOUNTS = range(-(2**63), 2**63)

# Two views of one record. Packing checks and stores an arc's four numbers in a single call.
_ARC = struct.Struct("=IIqq")
_ARCS = np.dtype([("tail", "i4"), ("head", "i4"), ("capacity", "i8"), ("cost", "i8")])


class SimpleMinCostFlow:
    """A network of 64-bit integers, and its last answer. Nodes and arcs are numbered from 0.

    The methods in the plural broadcast their arguments. A refused call changes nothing.
    """

    class Status(enum.IntEnum):
        """A solve ends ``OPTIMAL``, ``INFEASIBLE`` or ``UNBALANCED``."""

        NOT_SOLVED = 0
        OPTIMAL = 1
        FEASIBLE = 2
        INFEASIBLE = 3
        UNBALANCED = 4
        BAD_RESULT = 5
        BAD_COST_RANGE = 6
        BAD_CAPACITY_RANGE = 7

        __str__ = enum.Enum.__str__

        def __bool__(self) -> bool:
            return True

    NOT_SOLVED = Status.NOT_SOLVED
    OPTIMAL = Status.OPTIMAL
    FEASIBLE = Status.FEASIBLE
    INFEASIBLE = Status.INFEASIBLE
    UNBALANCED = Status.UNBALANCED
    BAD_RESULT = Status.BAD_RESULT
    BAD_COST_RANGE = Status.BAD_COST_RANGE
    BAD_CAPACITY_RANGE = Status.BAD_CAPACITY_RANGE

    def __init__(self) -> None:
        self._arcs = bytearray()
        self._nodes, self._most_nodes = 0, limits.limit("nodes")
        self._supplies = array("q")
        self._forget()

    def _forget(self) -> None:
        self._status = self.NOT_SOLVED
        self._flows = array("q")
        self._cost = self._shipped = 0
        self._blocked: Instance | None = None

    def add_arc_with_capacity_and_unit_cost(
        self, tail: int, head: int, capacity: int, unit_cost: int
    ) -> int:
        """Add an arc, and all nodes up to its ends.

        Args:
            tail: The node that it leaves.
            head: The node that it enters.
            capacity: The most that it carries.
            unit_cost: The cost of one unit.

        Returns:
            The arc's index.

        Raises:
            InputError: A value is no whole number, or is out of range.
        """
        try:
            record = _ARC.pack(tail, head, capacity, unit_cost)
        except (struct.error, TypeError):
            tail, head = _one(tail, "tail", _INDICES), _one(head, "head", _INDICES)
            record = _ARC.pack(tail, head, _one(capacity, "capacity"), _one(unit_cost, "unit_cost"))
        if tail >= self._nodes or head >= self._nodes:
            self._reach(operator.index(max(tail, head)))
        self._arcs += record
        return len(self._arcs) // _ARC.size - 1

    def add_arcs_with_capacity_and_unit_cost(
        self, tails: Any, heads: Any, capacities: Any, unit_costs: Any
    ) -> Any:
        """Add many arcs, and all nodes up to their ends.

        Args:
            tails: The nodes that they leave.
            heads: The nodes that they enter.
            capacities: The most that each carries.
            unit_costs: The cost of one unit on each.

        Returns:
            Their indices, as ``int32``.

        Raises:
            InputError: A value is no whole number, or is out of range.
        """
        columns = _broadcast(
            tails=_many(tails, "tails", _INDICES),
            heads=_many(heads, "heads", _INDICES),
            capacities=_many(capacities, "capacities"),
            unit_costs=_many(unit_costs, "unit_costs"),
        )
        added, first = np.rec.fromarrays(columns, _ARCS), self.num_arcs()
        if added.size:
            self._reach(int(max(columns[0].max(), columns[1].max())))
            self._arcs += added.tobytes()
        return _returned(np.arange(first, self.num_arcs(), dtype=np.int32).reshape(added.shape))

    def set_arc_capacity(self, arc: int, capacity: int) -> None:
        """Change the capacity of an arc.

        Args:
            arc: The arc's index.
            capacity: The new capacity.

        Raises:
            InputError: A value is no whole number, or is out of range.
        """
        tail, head, _, cost = self._arc(arc)
        capacity = _one(capacity, "capacity")
        _ARC.pack_into(self._arcs, int(arc) * _ARC.size, tail, head, capacity, cost)

    def set_arc_capacities(self, arcs: Any, capacities: Any) -> None:
        """Change the capacities of many arcs.

        Args:
            arcs: The arcs' indices.
            capacities: The new capacities.

        Raises:
            InputError: A value is no whole number, or is out of range.
        """
        arcs, capacities = _broadcast(
            arcs=_many(arcs, "arcs", range(self.num_arcs())),
            capacities=_many(capacities, "capacities"),
        )
        np.frombuffer(self._arcs, _ARCS)["capacity"].put(arcs, capacities)

    def set_node_supply(self, node: int, supply: int) -> None:
        """Set a supply, and add all nodes up to this one.

        Args:
            node: The node's number.
            supply: What it has to ship. A demand is a negative supply.

        Raises:
            InputError: A value is no whole number, or is out of range.
        """
        node, supply = _one(node, "node", _INDICES), _one(supply, "supply")
        self._reach(node)
        self._supplies[node] = supply

    def set_nodes_supplies(self, nodes: Any, supplies: Any) -> None:
        """Set many supplies, and add all nodes up to these.

        Args:
            nodes: The nodes' numbers.
            supplies: What each has to ship.

        Raises:
            InputError: A value is no whole number, or is out of range.
        """
        nodes, supplies = _broadcast(
            nodes=_many(nodes, "nodes", _INDICES), supplies=_many(supplies, "supplies")
        )
        if nodes.size:
            self._reach(int(nodes.max()))
            np.frombuffer(self._supplies, np.int64).put(nodes, supplies)

    def _reach(self, node: int) -> None:
        if node >= self._most_nodes:
            raise limits.exceeded("nodes", f"the node number {node}")
        if node >= self._nodes:
            self._supplies.frombytes(bytes(8 * (node + 1 - self._nodes)))
            self._nodes = node + 1

    def num_nodes(self) -> int:
        """How many nodes there are."""
        return self._nodes

    def num_arcs(self) -> int:
        """How many arcs there are."""
        return len(self._arcs) // _ARC.size

    def tail(self, arc: int) -> int:
        """Look up the node that an arc leaves.

        Args:
            arc: The arc's index.

        Raises:
            InputError: There is no such arc.
        """
        return self._arc(arc)[0]

    def head(self, arc: int) -> int:
        """Look up the node that an arc enters.

        Args:
            arc: The arc's index.

        Raises:
            InputError: There is no such arc.
        """
        return self._arc(arc)[1]

    def capacity(self, arc: int) -> int:
        """Look up the most that an arc carries.

        Args:
            arc: The arc's index.

        Raises:
            InputError: There is no such arc.
        """
        return self._arc(arc)[2]

    def unit_cost(self, arc: int) -> int:
        """Look up the cost of one unit on an arc.

        Args:
            arc: The arc's index.

        Raises:
            InputError: There is no such arc.
        """
        return self._arc(arc)[3]

    def supply(self, node: int) -> int:
        """Look up the supply of a node.

        Args:
            node: The node's number.

        Raises:
            InputError: There is no such node.
        """
        return self._supplies[_one(node, "node", range(self._nodes))]

    def _arc(self, arc: int) -> tuple[int, ...]:
        if type(arc) is not int or not 0 <= arc * _ARC.size < len(self._arcs):
            arc = _one(arc, "arc", range(self.num_arcs()))
        return _ARC.unpack_from(self._arcs, arc * _ARC.size)

    def solve(self) -> Status:
        """Find a cheapest flow that meets every supply and demand."""
        return self._solve("exact")

    def solve_max_flow_with_min_cost(self) -> Status:
        """Ship as much of the supplies as the demands and capacities allow, at the least cost."""
        return self._solve("partial")

    def _solve(self, balance: str) -> Status:
        self._forget()
        if balance == "exact" and sum(self._supplies) != 0:
            self._status = self.UNBALANCED
        elif (network := self._network()) is None:
            self._status = self.INFEASIBLE
        elif (solution := solve(network, balance=balance)).status != "optimal":
            self._status, self._blocked = self.INFEASIBLE, instance_of(network)
        else:
            self._flows.frombytes(solution.flows.astype(np.int64, copy=False).tobytes())
            self._cost, self._shipped = int(solution.exact_cost), int(solution.exact_shipped)
            self._status = self.OPTIMAL
        return self._status

    def _network(self) -> Network | None:
        """``None`` if a capacity is negative."""
        # An array over the buffer itself would keep it from growing while a traceback holds it.
        tail, head, capacity, cost = (
            np.frombuffer(self._arcs, _ARCS)[name].copy() for name in _ARCS.names or ()
        )
        if capacity.min(initial=0) < 0:
            return None
        return Network.from_arrays(tail, head, cost, capacity, supply=np.array(self._supplies))

    def optimal_cost(self) -> int:
        """The exact cost that the last solve found, or 0 if it found no flow."""
        return self._cost

    def maximum_flow(self) -> int:
        """What the last solve shipped or, if it was infeasible, the most that it could have."""
        if self._blocked is not None:
            free = network_of(replace(self._blocked, cost=Column.zeros(self._blocked.edges)))
            self._shipped, self._blocked = int(solve(free, balance="partial").exact_shipped), None
        return self._shipped

    def flow(self, arc: int) -> int:
        """Look up the flow that the last solve put on an arc.

        Args:
            arc: The arc's index.

        Raises:
            InputError: There is no such arc.
            StatusError: That solve found no optimum.
        """
        try:
            if arc >= 0:
                return self._flows[arc]
        except (IndexError, TypeError, ValueError):
            pass
        return self._flows[_one(arc, "arc", self._solved_arcs())]

    def flows(self, arcs: Any) -> Any:
        """Look up the flows on many arcs, as ``int64``.

        Args:
            arcs: The arcs' indices.

        Raises:
            InputError: There is no such arc.
            StatusError: The last solve found no optimum.
        """
        arcs = _many(arcs, "arcs", self._solved_arcs())
        return _returned(np.frombuffer(self._flows, np.int64)[arcs])

    def _solved_arcs(self) -> range:
        if self._status != self.OPTIMAL:
            raise StatusError(f"there are no flows, as the status is {self._status.name}")
        return range(len(self._flows))


def _one(value: Any, name: str, allowed: range = _AMOUNTS) -> int:
    """A whole number in the allowed range, of whatever type."""
    try:
        whole = operator.index(value)
    except TypeError:
        if reason := intake.fault(value):
            raise InputError(f"{name} {reason}") from None
        if (exact := intake.exact(value)).denominator != 1:
            raise InputError(f"{name} is {brief(value)}, not a whole number; round it") from None
        whole = int(exact)
    if not allowed.start <= whole < allowed.stop:
        bounds = f"at least {allowed.start} and below {allowed.stop}"
        raise InputError(f"{name} is {brief(value)}, but must be {bounds}")
    return whole


def _many(values: Any, name: str, allowed: range = _AMOUNTS) -> Array:
    """An array of any shape, of numbers that ``_one`` accepts."""
    # Left to choose a type for a list, numpy would round large integers beside a float.
    given = np.asanyarray(values, None if hasattr(values, "__array__") else object)
    flat = given.reshape(-1)
    column = intake.column(flat, name, lambda index: f"{name}[{index}]").scaled
    whole, (least, most) = column.values, integers.extremes(column.values)
    if column.denominator != 1 or least < allowed.start or most >= allowed.stop:
        whole = np.array([_one(each, f"{name}[{at}]", allowed) for at, each in enumerate(flat)])
    return whole.astype(np.int64, copy=False).reshape(given.shape)


def _broadcast(**arrays: Array) -> tuple[Array, ...]:
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} {each.shape}" for name, each in arrays.items())
        raise InputError(f"the shapes do not match: {shapes}") from None


def _returned(values: Array) -> Any:
    return values if values.ndim else int(values)
