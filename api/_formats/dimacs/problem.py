"""DIMACS problems: ``p min``, ``p max`` and ``p asn`` in, and ``p min`` and ``p max`` out."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mincostflow._formats.dimacs import comments
from mincostflow._formats.dimacs.scanning import Block, Dialect, blocks
from mincostflow._formats.dimacs.stand_in import stand_in
from mincostflow._formats.numerals import printing
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import limits
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.network import Network, instance_of, network_of
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, Kind, aligned
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import as_text

# problem -> the forms of its node lines and its arc lines
_FORMS = {
    "min": ("n NODE SUPPLY", "a TAIL HEAD LOWER CAPACITY COST"),
    "max": ("n NODE s|t", "a TAIL HEAD CAPACITY"),
    "asn": ("n NODE", "a TAIL HEAD COST"),
}


class _Header(NamedTuple):
    problem: str
    nodes: int
    arcs: int
    line: int


class _Nodes(NamedTuple):
    line: Array
    number: Array
    supply: Column
    """For ``p max``, 1 marks the source and -1 the sink."""


class _Arcs(NamedTuple):
    line: Array
    tail: Array
    head: Array
    cost: Column
    lower: Column
    capacity: Column
    bounded: Array


def read(data: bytes, dialect: Dialect) -> Network:
    header, node_parts, arc_parts = None, [], []
    for block in blocks(data, dialect):
        if len(block.lines):
            header = _header(block, header)
            node_parts.append(_nodes(block, header))
            arc_parts.append(_arcs(block, header))
    if header is None:
        what = "has only comments" if data.strip() else "is empty"
        raise InputError(f"{dialect.name} {what}. A problem starts with 'p min NODES ARCS'.")
    nodes = _Nodes(*map(joined, zip(*node_parts, strict=True)))
    arcs = _Arcs(*map(joined, zip(*arc_parts, strict=True)))
    _check_counts(header, nodes, arcs, dialect)
    supply = _supply(header, nodes)
    if header.problem == "asn":
        _check_sides(supply.values > 0, arcs, dialect)
    numbered = Instance(range(1, header.nodes + 1), supply, *arcs[1:])
    network = network_of(comments.applied(data, numbered, dialect.name))
    if header.problem == "max":
        source, sink = (network.nodes[_terminal(nodes, sign, dialect)] for sign in (1, -1))
        network.terminals = source, sink
    return network


def joined(parts: Sequence[Any]) -> Any:
    """The blocks' shares of one column or array, end to end."""
    if not isinstance(parts[0], Column):
        return np.concatenate(parts)
    if all(part.kind == Kind.INTEGER and not integers.magnitude(part.values) for part in parts):
        return Column.zeros(sum(map(len, parts)))
    return Column.joined(*parts)


def _header(block: Block, header: _Header | None) -> _Header:
    """The file's one problem line, which is in this block unless it was in an earlier one."""
    block.require_letters("pna", "problem")
    rows = block.rows("p")
    if header is None:
        if not len(rows) or rows[0] != 0:
            raise InputError(f"{block.place(0)}: the line 'p min NODES ARCS' must come first.")
        header, rows = _problem_line(block), rows[1:]
    for row in rows[:1]:
        raise InputError(
            f"{block.place(row)}: a second problem line, after that on line {header.line}. "
            "Put each problem in a file of its own."
        )
    return header


def _problem_line(block: Block) -> _Header:
    row, place = np.array([0]), block.place(0)
    block.require_form(row, "p min NODES ARCS")
    problem = block.words(0)[1].lower()
    if problem not in _FORMS:
        raise InputError(f"{place}: the problem is {brief(problem)}, not min, max or asn.")
    counts = []
    for index, name in ((2, "nodes"), (3, "edges")):
        count = block.numbers(row, index)[0]
        if count < 0 or count.denominator != 1:
            raise InputError(f"{place}: {brief(block.words(0)[index])} is no count of {name}.")
        limits.require(name, int(count), place)
        counts.append(int(count))
    return _Header(problem, counts[0], counts[1], int(block.lines[0]))


def _nodes(block: Block, header: _Header) -> _Nodes:
    rows = block.rows("n")
    block.require_form(rows, _FORMS[header.problem][0])
    number = block.nodes(rows, 1, header.nodes)
    if header.problem == "min":
        return _Nodes(block.lines[rows], number, block.numbers(rows, 2))
    signs = np.ones(len(rows), np.int64)
    for index, role in enumerate(block.field(rows, 2) if header.problem == "max" else ()):
        if role.lower() not in ("s", "t"):
            raise InputError(f"{block.place(rows[index])}: expected s or t, not {brief(role)}.")
        signs[index] = 1 if role.lower() == "s" else -1
    return _Nodes(block.lines[rows], number, Column(signs))


def _arcs(block: Block, header: _Header) -> _Arcs:
    rows, form = block.rows("a"), _FORMS[header.problem][1]
    block.require_form(rows, form)
    fields, nothing = form.split(), Column.zeros(len(rows))
    tail, head = (block.nodes(rows, index, header.nodes) for index in (1, 2))
    lower, cost = (
        block.numbers(rows, fields.index(name)) if name in fields else nothing
        for name in ("LOWER", "COST")
    )
    capacity, bounded = nothing, np.zeros(len(rows), bool)
    if "CAPACITY" in fields:
        capacity, bounded = _capacities(block, rows, fields.index("CAPACITY"), lower)
    return _Arcs(block.lines[rows], tail, head, cost, lower, capacity, bounded)


def _capacities(block: Block, rows: Array, index: int, lower: Column) -> tuple[Column, Array]:
    """A capacity that is negative and below the lower bound means that there is none."""
    capacity = block.numbers(rows, index, infinity=_no_capacity(lower))
    (least, most), _ = aligned(lower, capacity)
    bounded = most >= least
    for arc in np.flatnonzero(~bounded & (most >= 0))[:1].tolist():
        raise InputError(
            f"{block.place(rows[arc])}: the lower bound {as_text(lower[arc])} is above the "
            f"capacity {as_text(capacity[arc])}. For no capacity, write -1."
        )
    return replace(capacity, values=np.where(bounded, capacity.values, 0)), bounded


def _no_capacity(lower: Column) -> int:
    """A negative number below every lower bound."""
    lower = lower.scaled
    return min(integers.extremes(lower.values)[0] // lower.denominator, 0) - 1


def _check_counts(header: _Header, nodes: _Nodes, arcs: _Arcs, dialect: Dialect) -> None:
    found, promise = len(arcs.line), f"line {header.line} announces {header.arcs} arcs"
    if found > header.arcs:
        place = dialect.place(arcs.line[header.arcs])
        raise InputError(f"{place}: {promise}, but there are {found}. Correct the count.")
    if found < header.arcs:
        place = dialect.place(max([header.line, *nodes.line[-1:], *arcs.line[-1:]]))
        raise InputError(f"{place}: {promise}, but the file ends after {found}. Is it truncated?")
    order = np.argsort(nodes.number, kind="stable")
    for at in np.flatnonzero(np.diff(nodes.number[order]) == 0)[:1]:
        first, second = order[at], order[at + 1]
        raise InputError(
            f"{dialect.place(nodes.line[second])}: node {nodes.number[first] + 1} is already on "
            f"line {nodes.line[first]}. Give each node one line."
        )


def _supply(header: _Header, nodes: _Nodes) -> Column:
    if header.problem == "max" or not (len(nodes.number) or header.problem == "asn"):
        return Column.zeros(header.nodes)
    values = np.full(header.nodes, -1 if header.problem == "asn" else 0, nodes.supply.values.dtype)
    values[nodes.number] = nodes.supply.values
    return replace(nodes.supply, values=values)


def _check_sides(is_left: Array, arcs: _Arcs, dialect: Dialect) -> None:
    for arc in np.flatnonzero(~is_left[arcs.tail] | is_left[arcs.head])[:1]:
        raise InputError(
            f"{dialect.place(arcs.line[arc])}: in an assignment, an arc must lead from a node "
            "that has an n line to one that has none."
        )


def _terminal(nodes: _Nodes, sign: int, dialect: Dialect) -> int:
    found = np.flatnonzero(nodes.supply.values == sign)
    if len(found) != 1:
        place = dialect.place(nodes.line[found[1]]) if len(found) else dialect.name
        role = "source, as 'n NODE s'" if sign > 0 else "sink, as 'n NODE t'"
        raise InputError(f"{place}: a maximum flow problem needs exactly one {role}.")
    return int(nodes.number[found[0]])


def text(network: Network) -> Iterator[bytes]:
    own = instance_of(network).plain("DIMACS, unlike JSON or a table,")
    require_decimals(own, supply=own.supply, cost=own.cost, lower=own.lower, capacity=own.capacity)
    if network.terminals is None:
        listed = np.flatnonzero(own.supply.values != 0)
        problem = "min"
        nodes = printing.lines(b"n ", Column(listed + 1), b" ", own.supply.take(listed), b"\n")
    else:
        problem, nodes = "max", iter([_terminal_lines(own, network.terminals)])
    capacity, ample = own.capacity, None
    if not own.bounded.all():
        ample = stand_in(network)
        filler = Column.of_exact([_no_capacity(own.lower) if ample is None else ample])
        order = np.where(own.bounded, np.arange(own.edges), own.edges)
        capacity = Column.joined(capacity.scaled, filler).take(order)
    numbers = (own.lower, b" ", capacity, b" ", own.cost) if problem == "min" else (capacity,)
    yield f"p {problem} {own.nodes} {own.edges}\n{comments.text(own, ample)}".encode()
    yield from nodes
    yield from printing.lines(b"a ", *ends_of(own), *numbers, b"\n")


def ends_of(network: Instance) -> tuple[bytes | Column, ...]:
    return Column(network.tail + 1), b" ", Column(network.head + 1), b" "


def require_decimals(network: Instance, **columns: Column) -> None:
    for name, column in columns.items():
        if (index := printing.first_fraction(column)) is not None:
            owner = network.node_name(index) if name == "supply" else network.edge_name(index)
            raise InputError(
                f"DIMACS has only decimal numbers, and {owner} has the {name} "
                f"{as_text(column[index])}. Write JSON, CSV or xlsx instead."
            )


def _terminal_lines(network: Instance, terminals: tuple[Hashable, Hashable]) -> bytes:
    if any(column.values.any() for column in (network.supply, network.cost, network.lower)):
        raise InputError(
            "DIMACS cannot hold a source and a sink together with supplies, costs or lower "
            "bounds. Write JSON instead."
        )
    try:
        source, sink = (network.number_of(label) + 1 for label in terminals)
    except KeyError as error:
        raise InputError(f"the terminal {brief(error.args[0])} is no node.") from None
    return f"n {source} s\nn {sink} t\n".encode()
