"""A planner's model as a network of plain edges, and the way back.

A node with a capacity or a cost becomes an *entry*, which keeps its number and any supply, an
*exit*, which takes any demand, and an edge between them. An edge becomes a *piece* for each tier,
and for each way that it can be used. What concerns leftovers stays for ``balance``.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mincostflow.core.errors import InputError
from mincostflow.core.model.adjustment import Adjustment
from mincostflow.core.model.allowance import Allowance
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Hints, Result, Status
from mincostflow.core.model.terms import Terms
from mincostflow.core.model.totals import throughput
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, summable
from mincostflow.core.numbers.integers import Array
from mincostflow.core.reductions.cuts import gaps

_OF_LEFTOVERS = ("production_cost", "min_production", "shortage_cost", "surplus_cost")


class Pieces(NamedTuple):
    """The first piece of each edge has that edge's number."""

    edge: Array
    backward: Array
    rate: Column
    start: Column
    """How much the edge carries this way before the piece is used."""
    width: Column
    """Of the tier, or 0 if it has no limit."""
    signed: Array
    """The piece is the whole edge, and so its flow may be negative."""

    def shares(self, amounts: Array, start: Array, width: Array) -> Array:
        """Each piece's part of what its edge carries that way."""
        beyond = np.maximum(amounts - start, 0)
        return np.where(
            self.signed, amounts, np.where(width > 0, np.minimum(beyond, width), beyond)
        )


@dataclass(frozen=True, eq=False)
class Expansion:
    """In ``network``, the edges through the ``split`` nodes follow the pieces."""

    model: Instance

    @cached_property
    def split(self) -> Array:
        return np.flatnonzero(
            self.model.term("node_capacity").where | self.model.term("node_cost").where
        )

    @cached_property
    def exit(self) -> Array:
        exits = np.arange(self.model.nodes, dtype=np.int32)
        exits[self.split] = self.model.nodes + np.arange(len(self.split))
        return exits

    @cached_property
    def node(self) -> Array:
        """The model's node for each of the network's."""
        return np.concatenate([np.arange(self.model.nodes), self.split])

    @cached_property
    def _home(self) -> Array:
        """For each node of the network, the model's node whose supply it has, or one past all."""
        model, is_exit = self.model, np.arange(len(self.node)) >= self.model.nodes
        at_exit = (model.supply.values < 0) & (self.exit >= model.nodes)
        return np.where(at_exit[self.node] == is_exit, self.node, model.nodes)

    @cached_property
    def pieces(self) -> Pieces:
        model, count = self.model, self.model.edges
        owners, starts, widths, rates = (model.terms or Terms()).bands
        is_first, bands = starts.values == 0, len(owners)
        edge = np.concatenate([np.arange(count), owners[~is_first]])
        band = np.concatenate([np.full(count, bands), np.flatnonzero(~is_first)])
        band[owners[is_first]] = np.flatnonzero(is_first)

        # Flow against an edge leaves by an exit too, so beside a split node it needs a piece.
        is_split = self.exit >= model.nodes
        parted = (model.lower.values < 0) & (is_split[model.tail] | is_split[model.head])
        parted |= model.two_way
        order = np.concatenate([np.arange(len(edge)), np.flatnonzero(parted[edge])])
        edge, band, backward = edge[order], band[order], np.arange(len(order)) >= len(edge)

        refunds = np.flatnonzero(backward & ~model.two_way[edge])
        rates = Column.joined(model.cost, rates, model.cost.take(edge[refunds]).negated())
        rate = np.where(band < bands, count + band, edge)
        rate[refunds] = count + bands + np.arange(len(refunds))
        start, width = starts.padded(bands + 1), widths.padded(bands + 1)
        signed = ~parted[edge] & (band == bands)
        return Pieces(edge, backward, rates.take(rate), start.take(band), width.take(band), signed)

    @cached_property
    def network(self) -> Instance:
        model, pieces, split = self.model, self.pieces, self.split
        edge, backward = pieces.edge, pieces.backward
        limit, toll = model.term("node_capacity"), model.term("node_cost").column
        given = model.lower.take(edge), model.capacity.take(edge), limit.column.take(split)
        (lower, capacity, through, *tier), unit = summable(*given, pieces.start, pieces.width)
        refunds = backward & ~model.two_way[edge]
        least = pieces.shares(np.where(refunds, -capacity, lower), *tier)
        bounded = refunds | model.bounded[edge]
        most = np.where(bounded, pieces.shares(np.where(refunds, -lower, capacity), *tier), tier[1])
        ends = model.tail[edge], model.head[edge]
        labels = tuple(model.labels) if len(split) else model.labels
        terms = {name: model.term(name).take(self._home) for name in _OF_LEFTOVERS}
        return Instance(
            (*labels, *map(labels.__getitem__, split.tolist())) if len(split) else labels,
            model.supply.padded(model.nodes + 1).take(self._home),
            np.concatenate(
                [self.exit[np.where(~backward, *ends)], split], dtype=np.int32, casting="unsafe"
            ),
            np.concatenate(
                [np.where(backward, *ends), self.exit[split]], dtype=np.int32, casting="unsafe"
            ),
            Column.joined(pieces.rate, toll.take(split)),
            replace(model.lower, values=np.concatenate([least, 0 * through]), denominator=unit),
            replace(model.capacity, values=np.concatenate([most, through]), denominator=unit),
            np.concatenate([bounded | (tier[1] > 0), limit.where[split]]),
            terms=Terms(terms).pruned(),
        )

    def allowance(self, given: Allowance) -> Allowance:
        """For the network: a bound may move if it is one of the model's, and that one may."""
        model, pieces, limit = self.model, self.pieces, self.model.term("node_capacity").column
        is_own = pieces.signed | (
            model.two_way[pieces.edge] & ~np.isin(pieces.edge, list(model.tiers))
        )
        network, covered = (
            self.network,
            [column for column in (model.capacity, limit) if given.covers(column)],
        )
        if covered:
            kind, epsilon = covered[0].kind, min(column.epsilon for column in covered)
            network = replace(
                network, capacity=replace(network.capacity, kind=kind, epsilon=epsilon)
            )
        through = np.full(len(self.split), given.covers(limit))
        movable = (
            np.concatenate([is_own, through]),
            np.concatenate([is_own & given.covers(model.capacity), through]),
        )
        return replace(given, network=network, movable=movable)

    def round_trips(self) -> tuple[Array, Column]:
        """The edges that have pieces both ways, and what the first unit there and back costs."""
        pieces, model = self.pieces, self.model
        back = np.flatnonzero(pieces.backward & (pieces.start.values == 0))
        edges, toll = pieces.edge[back], model.term("node_cost").column
        parts = (toll.take(ends[edges]) for ends in (model.tail, model.head))
        costs, unit = summable(pieces.rate.take(edges), pieces.rate.take(back), *parts)
        return edges, Column(np.asarray(sum(costs)), unit)

    def require_convex(self) -> None:
        """An edge has one flow, so an optimum of the pieces must not gain by using both ways."""
        edges, costs = self.round_trips()
        for edge in edges[costs.values < 0][:1].tolist():
            raise InputError(
                f"{self.model.edge_name(edge)} can be used both ways, and going there and back "
                "would pay. That is no flow problem. If it is meant, give each way an edge."
            )

    def flow_inwards(self, flow: Column) -> Column:
        pieces = self.pieces
        handled = throughput(self.model, flow).take(self.split)
        (amounts, through, *tier), unit = summable(
            flow.take(pieces.edge), handled, pieces.start, pieces.width
        )
        carried = pieces.shares(np.where(pieces.backward, -amounts, amounts), *tier)
        return Column(np.concatenate([carried, through]), unit)

    def inwards(self, flow: Column | None, potential: Column | None, toll: Column | None) -> Hints:
        """Without tolls, each node's cost stands in for its own."""
        if potential is not None:
            toll = self.model.term("node_cost").column if toll is None else toll
            (at_entry, step), unit = summable(potential, toll)
            potential = Column(np.concatenate([at_entry, (at_entry + step)[self.split]]), unit)
        return None if flow is None else self.flow_inwards(flow), potential

    def flow_outwards(self, flow: Column) -> Column:
        """Flows in opposite ways cancel, which costs no more and needs no more room."""
        pieces = self.pieces
        (carried,), unit = summable(flow.take(slice(len(pieces.edge))))
        amounts = np.zeros(self.model.edges, carried.dtype)
        np.add.at(amounts, pieces.edge, np.where(pieces.backward, -carried, carried))
        return Column(integers.holding(amounts, integers.magnitude(amounts)), unit)

    def outwards(self, result: Result) -> Result:
        """A result for the network as one for the model."""
        nodes = self.model.nodes
        changes: dict[str, object] = {"adjustment": self._adjustment_outwards(result.adjustment)}
        if result.flow is not None:
            changes["flow"] = self.flow_outwards(result.flow)
        if result.left is not None:
            homes = np.flatnonzero(self._home < nodes)
            changes["left"] = result.left.take(homes[np.argsort(self._home[homes])])
        if result.potential is not None:
            changes["potential"], changes["toll"] = self.potentials_outwards(result.potential)
        if result.cut is not None:
            changes["cut"], changes["cut_nodes"] = self._cut_outwards(result)
        if result.cycle is not None:
            edges = [int(self.pieces.edge[e]) for e in result.cycle if e < len(self.pieces.edge)]
            # A one-way edge in front tells which way round the cycle goes.
            first = int(np.argmin(self.model.two_way[edges]))
            changes["cycle"] = (*edges[first:], *edges[:first])
        return result.but(**changes)

    def _adjustment_outwards(self, made: Adjustment) -> Adjustment:
        count, by_size = (
            len(self.pieces.edge),
            sorted(made.capacity.items(), key=lambda pair: pair[1]),
        )
        return Adjustment(
            {int(self.node[node]): change for node, change in made.supply.items()},
            made.lower,
            {int(self.pieces.edge[piece]): change for piece, change in by_size if piece < count},
            {int(self.split[edge - count]): change for edge, change in by_size if edge >= count},
        )

    def potentials_outwards(self, potential: Column) -> tuple[Column, Column | None]:
        """Those of the entries, and the tolls if any node has an exit."""
        own = potential.take(slice(self.model.nodes))
        (at_entry, at_exit), unit = summable(own, potential.take(self.exit))
        return own, Column(at_exit - at_entry, unit) if len(self.split) else None

    def _cut_outwards(self, result: Result) -> tuple[Array, Array | None]:
        """Where a node's edge crosses the cut idly, taking in the whole node loses nothing."""
        assert result.cut is not None
        entries, exits = result.cut[: self.model.nodes], result.cut[self.exit]
        sends = result.status != Status.INFEASIBLE
        sends = (
            sends
            or gaps(result.adjustment.applied(self.network), result.cut, result.balance)[0] > 0
        )
        crossing = entries & ~exits if sends else exits & ~entries
        return entries | exits, crossing if crossing.any() else None

    def cuts_inwards(self, result: Result) -> list[Array]:
        """A cut of the model may have too much to send, or to take."""
        assert result.cut is not None
        if result.cut_nodes is None:
            return [result.cut[self.node]]
        sides = result.cut, result.cut & ~result.cut_nodes
        return [np.concatenate([one, two[self.split]]) for one, two in (sides, sides[::-1])]
