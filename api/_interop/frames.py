"""Networks from pandas or Polars frames. Each is a part for the assembler of tables."""

import functools
import re
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from mincostflow._formats.tables import headers
from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.assembling.assembler import assemble
from mincostflow._formats.tables.assembling.part import Part
from mincostflow._formats.tables.cells.codes import Coded
from mincostflow._formats.tables.headers import COORDINATES, NODE_ROLES, Columns
from mincostflow._formats.tables.meaning import roles, terms
from mincostflow._formats.tables.meaning.content import Known, as_label
from mincostflow._interop.frame_columns import Frame
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import intake
from mincostflow.core.model.network import Network, instance_of, network_of
from mincostflow.core.model.supplies import netted


def from_frame(
    edges: Any, nodes: Any = None, *, columns: Mapping[str, Any] | None = None
) -> Network:
    """Make a network with an edge for each row of a pandas or Polars frame.

    Columns are recognised as in files, and a doubt is a ``ReadingWarning``. A missing capacity is
    unbounded, and a missing lower bound, supply or demand is 0.

    Args:
        edges: A frame with columns such as ``from``, ``to``, ``cost`` and ``capacity``.
        nodes: A frame with a row for each node, or supplies by label in a mapping or a series.
        columns: Headers by role where they are not the usual ones, like ``{"tail": "plant"}``.

    Returns:
        A network whose edge i is row i of the frame.

    Raises:
        InputError: A column cannot be found, or a cell is wrong. The message names it.

    Examples:
        >>> import pandas as pd
        >>> routes = pd.DataFrame({"from": ["plant"], "to": ["shop"], "cost": [2]})
        >>> mcf.solve(mcf.from_frame(routes, {"plant": 5, "shop": -5})).cost
        10
    """
    chosen, account = headers.checked(columns), Account()
    try:
        links = _edges(edges, nodes, chosen, account)
        listed = _nodes(nodes, links.labels.distinct, chosen, account)
        account.require_chosen(chosen)
        network = assemble([links], listed, False, account, is_typed=False)
    except InputError as error:
        error.args = (_as_argument(str(error)),)
        raise error from None
    account.doubts = list(map(_as_argument, account.doubts))
    return account.close(network_of(network))


def _edges(given: Any, nodes: Any, chosen: Columns, account: Account) -> Part:
    frame = Frame(given, "edges", headers.EDGE_ROLES, chosen)
    roles.of_edges(frame.inference, lambda: _known(_nodes(nodes, (), chosen, Account())))
    roles.doubt_edges(frame.inference)
    frame.cast(frame.inference.at | frame.inference.terms, account)
    ends = zip(frame.labels("tail"), frame.labels("head"), strict=True)
    labels = _coded(list(chain.from_iterable(ends)), "edges")
    own = instance_of(
        Network.from_arrays(
            labels.indices[0::2],
            labels.indices[1::2],
            cost=frame.costs(),
            capacity=frame.capacities(),
            lower=frame.numbers("lower"),
            labels=labels.distinct,
            two_way=frame.two_ways(),
        )
    )
    part = frame.part(labels)
    part.numbers = {"cost": own.cost, "capacity": own.capacity, "lower": own.lower}
    part.bounded, part.two_way, part.tiers = own.bounded, own.two_way, dict(own.tiers)
    return part


def _nodes(nodes: Any, ends: Collection[Hashable], chosen: Columns, account: Account) -> list[Part]:
    if nodes is None:
        return []
    if isinstance(nodes, Mapping) or (hasattr(type(nodes), "iloc") and nodes.ndim == 1):
        return [_by_label(nodes)]
    frame = Frame(nodes, "nodes", NODE_ROLES, chosen)
    inference = frame.inference
    roles.of_nodes(inference, functools.cache(lambda: set(map(as_label, ends))))
    if "node" not in inference.at:
        raise headers.unnamed("nodes", "node", inference.names)
    if len(inference.at) < 2:
        raise InputError("nodes: no column is the supply. Name it by --columns supply=HEADER.")
    terms.of_nodes(inference, "nodes")
    frame.cast(roles.settled_for_nodes(inference), account)
    part = frame.part(_coded(frame.labels("node"), "nodes"))
    part.numbers = {side: frame.numbers(side) for side in NODE_ROLES[1:] if side in frame.series}
    others = (role for role in frame.series if role not in (*NODE_ROLES, *COORDINATES))
    part.terms = {role: frame.term(role) for role in others}
    if COORDINATES[0] in frame.series:
        part.places = np.column_stack([frame.degrees(role) for role in COORDINATES])
    if len(part.numbers) == 2:
        _count_each_balance_once(part)
    return [part]


def _count_each_balance_once(part: Part) -> None:
    """A supply and a demand of opposite signs are one balance, stated in both ways."""
    supply, demand = part.numbers["supply"], part.numbers["demand"]
    for row in netted(supply, demand)[1][:1].tolist():
        raise InputError(
            f"nodes, row {row}: the supply and the demand of {brief(part.labels.to_list()[row])} "
            "have opposite signs and differ in size. Give both without a sign, or keep one column."
        )
    is_twice = np.sign(supply.values) * np.sign(demand.values) < 0
    part.numbers["supply"] = replace(supply, values=supply.values * ~is_twice)


def _by_label(nodes: Any) -> Part:
    labels = list(nodes.keys())
    values = list(nodes.values()) if isinstance(nodes, Mapping) else nodes
    amounts = intake.column(values, "nodes", lambda at: f"the supply of {brief(labels[at])}")
    side = "demand" if headers.role_of(getattr(nodes, "name", "")) == "demand" else "supply"
    coded, row = _coded(labels, "nodes"), "row {}".format
    return Part("nodes", coded, len(labels), {"node": ""}, lambda *_: "nodes", row, {side: amounts})


def _coded(labels: Sequence[Any], name: str) -> Coded[Any]:
    try:
        number = {label: at for at, label in enumerate(dict.fromkeys(labels))}
    except TypeError as error:
        raise InputError(f"{name}: a node's label must be hashable ({error})") from None
    return Coded(list(number), np.fromiter(map(number.__getitem__, labels), np.int32))


def _known(parts: Sequence[Part]) -> Known:
    known = Known(set(), set(), set())
    for part in parts:
        labels = list(map(as_label, part.labels.to_list()))
        offered = (
            part.terms["capacity"].column if "capacity" in part.terms else part.column("supply")
        )
        signed = list(zip(labels, netted(offered, part.column("demand"))[0].values, strict=True))
        known.givers.update(label for label, value in signed if value > 0)
        known.takers.update(label for label, value in signed if value < 0)
        known.labels.update(labels)
    return known


def _as_argument(message: str) -> str:
    """The advice about headers is worded for the command line."""
    message = message.replace(roles.GRID, "For a grid of costs, see transport and assignment.")
    message = message.replace(", or use --two-sided", "").replace(
        ", or capacity=1 to the ranges", ""
    )
    message = re.sub(r"--columns (\w+)=HEADER", r'columns={"\1": HEADER}', message)
    message = re.sub(r"--columns (\w+)=", r'columns={"\1": None}', message)
    return message.replace("--columns", "columns=")
