"""A label with both a supply and a demand: one node, or a plant and a market of the same name."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.assembling.part import Part
from mincostflow._formats.tables.cells.codes import Coded
from mincostflow._formats.tables.meaning.phrases import UNKNOWN, phrase
from mincostflow._presenting.wording import listed
from mincostflow.core.errors import brief
from mincostflow.core.model.instance import Instance
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array

GRID_SIDES = "row", "column"
"""They tell apart a row and a column of one name, as in ``Ulm (row)``."""

_KINDS = frozenset(["giver", "store", "taker"])
_NAMED = 3


class Listed(NamedTuple):
    """A part that holds nodes, and the number of the label of each."""

    part: Part
    nodes: Array


def separated(
    network: Instance,
    listed: Sequence[Listed],
    edges: Part,
    two_sided: bool | None,
    account: Account,
) -> tuple[Instance, Array, Array]:
    """The network with two nodes where a label stands for two; and each label's giver and taker.

    The new takers come after all other nodes. Beside their own grid they stay in its order.
    """
    giver, taker = (
        np.arange(network.nodes, dtype=np.int32),
        np.arange(network.nodes, dtype=np.int32),
    )
    gives, takes = (_with(listed, role) for role in ("supply", "demand"))
    is_a_tableau = edges.is_grid and any(part.name == edges.name for part, _ in listed)
    edges = replace(edges, is_grid=is_a_tableau)
    if two_sided is None:
        is_alone = all(len(part.numbers) < 2 for part, _ in listed)
        two_sided = bool(gives and takes and is_alone) and _seem_apart(
            network, gives, takes, edges, account
        )
    twofold = _twofold(network, gives, takes, edges.is_grid) & two_sided
    if not twofold.any():
        return network, giver, taker
    account.is_two_sided = True
    taker[twofold] = network.nodes + np.arange(twofold.sum())
    labels = _parted(network, twofold, _kinds(gives, takes, edges), account)
    network = replace(network, labels=labels, head=taker[network.head])
    if not edges.is_grid:
        return network, giver, taker
    mentioned = [(taker if part.takes else giver)[nodes] for part, nodes in listed]
    mentioned += [np.column_stack([network.tail, network.head]).ravel(), giver, taker]
    order = Coded.of(range(len(labels)), np.concatenate(mentioned)).distinct
    number = np.argsort(order).astype(np.int32)
    labels, tail, head = (
        tuple(labels[at] for at in order),
        number[network.tail],
        number[network.head],
    )
    return replace(network, labels=labels, tail=tail, head=head), number[giver], number[taker]


def supplied(
    network: Instance,
    listed: Sequence[Listed],
    giver: Array,
    taker: Array,
    edges: Part,
    account: Account,
) -> Instance:
    """The network with each node's supplies less its demands."""
    gives = [Listed(part, giver[nodes]) for part, nodes in _with(listed, "supply")]
    takes = [Listed(part, taker[nodes]) for part, nodes in _with(listed, "demand")]
    _tell_of_netting(network, gives, takes, _ends(edges), account)
    supply = Column.zeros(network.nodes)
    for role, sign, side in (("supply", 1, gives), ("demand", -1, takes)):
        _tell_of_adding(network, side, role, account)
        for part, nodes in side:
            supply = _added(supply, nodes, part.numbers[role], sign)
    return replace(network, supply=supply)


def _with(listed: Sequence[Listed], role: str) -> list[Listed]:
    return [each for each in listed if role in each.part.numbers]


def _ends(edges: Part) -> tuple[str, str]:
    return edges.captions.get("tail", ""), edges.captions.get("head", "")


def _keys(gives: list[Listed], takes: list[Listed]) -> tuple[str, str]:
    giver, taker = (side[0].part.captions["node"] if side else "" for side in (gives, takes))
    return giver, taker


def _marked(network: Instance, side: Sequence[Listed], nonzero: str | None = None) -> Array:
    """The nodes that are listed, or those whose amount in the role ``nonzero`` is not 0."""
    marked = np.zeros(network.nodes, bool)
    for part, nodes in side:
        marked[nodes[part.numbers[nonzero].values != 0] if nonzero else nodes] = True
    return marked


def _netted(network: Instance, gives: list[Listed], takes: list[Listed]) -> Array:
    return _marked(network, gives, "supply") & _marked(network, takes, "demand")


def _among(network: Instance, nodes: Array) -> Array:
    return np.bincount(nodes, minlength=network.nodes) > 0


def _priced_loops(network: Instance) -> Array:
    """The nodes with an edge to themselves that costs something, which one node has no use for."""
    loops = (network.tail == network.head) & (network.cost.values != 0)
    return _among(network, network.tail[loops])


def _are_kinds(first: str, second: str) -> bool:
    """Whether two headers name different kinds of thing, as "Plant" and "Market" do."""
    one, two = (phrase(header).senses & _KINDS for header in (first, second))
    return bool(one and two and one != two)


def _differ(first: str, second: str) -> bool:
    one, two = (phrase(header).senses - {"key", "node", "place"} for header in (first, second))
    return one != two or (UNKNOWN in one and first.casefold() != second.casefold())


def _twofold(network: Instance, gives: list[Listed], takes: list[Listed], is_grid: bool) -> Array:
    """The labels on both sides. In a list, one without any amount is a way through."""
    givers, takers = _marked(network, gives), _marked(network, takes)
    leaves, enters = _among(network, network.tail), _among(network, network.head)
    return np.asarray((givers | takers | is_grid) & (givers | leaves) & (takers | enters))


def _seem_apart(
    network: Instance, gives: list[Listed], takes: list[Listed], edges: Part, account: Account
) -> bool:
    """Whether the tables show that they have two sides."""
    givers, takers = _marked(network, gives), _marked(network, takes)
    if not (givers & takers).any():
        return False
    leaves, enters = _among(network, network.tail), _among(network, network.head)
    # In a transport problem, every edge leads from a row of supply to a row of demand.
    direct = not (leaves & ~givers).any() and not (enters & ~takers).any()
    by_ends, by_keys = _are_kinds(*_ends(edges)), _differ(*_keys(gives, takes))
    is_netted = bool(_netted(network, gives, takes).any())
    by_loops = bool((_priced_loops(network) & givers & takers).any())
    if direct:
        apart = by_ends or by_loops or (by_keys and is_netted)
    else:
        apart = is_netted and (by_ends or (by_keys and by_loops))
    if apart and not (direct and (by_ends or by_keys)):
        account.doubts.append(
            f"{gives[0].part.name} and {takes[0].part.name} seem to list different things, so "
            f"nothing passes through {_some(network, _twofold(network, gives, takes, False))}. If "
            "each is one node, give all amounts in one table with --nodes."
        )
    return apart


def _kinds(gives: list[Listed], takes: list[Listed], edges: Part) -> tuple[str, str]:
    """What to call the node of a label that gives, and the one that takes."""
    if edges.is_grid:
        return GRID_SIDES if edges.runs_down else (GRID_SIDES[1], GRID_SIDES[0])
    pairs = _ends(edges), _keys(gives, takes)
    return next((pair for pair in pairs if _are_kinds(*pair)), ("supply", "demand"))


def _parted(
    network: Instance, twofold: Array, kinds: tuple[str, str], account: Account
) -> tuple[Hashable, ...]:
    labels, taken, nodes = list(network.labels), set(network.labels), np.flatnonzero(twofold)

    def named(node: int, kind: str) -> str:
        label = f"{network.labels[node]} ({kind})"
        while label in taken:
            label += "'"
        taken.add(label)
        return label

    for node in nodes.tolist():
        labels[node] = named(node, kinds[0])
        labels.append(named(node, kinds[1]))
    account.notes.append(
        f"{_some(network, twofold)} {'is' if len(nodes) == 1 else 'are each'} two nodes, as in "
        f"{brief(labels[nodes[0]])} and {brief(labels[network.nodes])}."
    )
    return tuple(labels)


def _tell_of_netting(
    network: Instance,
    gives: list[Listed],
    takes: list[Listed],
    ends: tuple[str, str],
    account: Account,
) -> None:
    parts = [part for part, _ in (*gives, *takes)]
    tables = " and ".join(dict.fromkeys(part.name for part in parts))
    remedy = "For two nodes, give them different names, or use --two-sided."
    if (netted := _netted(network, gives, takes)).any():
        told = f"{tables}: the demand of {_some(network, netted)} is netted against its own supply."
        # Netting lessens the amounts that any terms apply to.
        in_doubt = any(len(part.numbers) < 2 or part.terms for part in parts)
        if in_doubt or (netted & _priced_loops(network)).any() or _are_kinds(*ends):
            account.doubts.append(f"{told} {remedy} For one, give it one row in a table of nodes.")
        else:
            account.notes.append(told)
    elif "giver" in phrase(ends[0]).senses and "taker" in phrase(ends[1]).senses:
        both = _among(network, network.tail) & _among(network, network.head)
        both &= _marked(network, gives, "supply") | _marked(network, takes, "demand")
        if both.any():
            account.doubts.append(
                f"{tables}: under both {brief(ends[0])} and {brief(ends[1])}, "
                f"{_some(network, both)} is one node, and flow may pass through it. {remedy}"
            )


def _tell_of_adding(network: Instance, side: list[Listed], role: str, account: Account) -> None:
    counts = sum(_marked(network, [each], role).astype(int) for each in side) if side[1:] else 0
    if np.any(twice := np.asarray(counts) > 1):
        tables = " and ".join(dict.fromkeys(p.name for p, nodes in side if twice[nodes].any()))
        account.doubts.append(
            f"{tables}: {_some(network, twice)} has a {role} in more than one place, and gets "
            "their sum."
        )


def _some(network: Instance, marked: Array) -> str:
    nodes = np.flatnonzero(marked)
    return listed([brief(network.labels[node]) for node in nodes[:_NAMED]], len(nodes))


def _added(supply: Column, nodes: Array, amounts: Column, sign: int) -> Column:
    (old, change), unit = aligned(supply, amounts)
    values = integers.holding(old, integers.magnitude(old) + integers.magnitude(change)).copy()
    values[nodes] += sign * change.astype(values.dtype)
    epsilon = max(supply.epsilon, amounts.epsilon)
    return Column(values, unit, max(supply.kind, amounts.kind), epsilon)
