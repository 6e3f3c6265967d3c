"""The adjacency map locale, for multigraphs."""

from typing import Protocol, Self


class AdjacencyMap(Protocol):
    """For each node, the edges that leave it, in the order they were added.

    A neighbourhood holds edge numbers and not nodes, so that parallel edges stay apart. An edge
    is in at most one neighbourhood.
    """

    def add_edge(self, node: int, edge: int) -> Self:
        """The map with ``edge``, which is in no neighbourhood, last in that of ``node``."""

    def delete_edge(self, node: int, edge: int) -> Self:
        """The map without ``edge``, which is in the neighbourhood of ``node``."""

    def first_edge(self, node: int) -> int:
        """The first edge of ``node``, or ``NONE``."""

    def next_edge(self, edge: int) -> int:
        """The edge after ``edge`` in its neighbourhood, or ``NONE``."""

    def to_dict(self) -> dict[int, list[int]]:
        """The abstraction function: the neighbourhoods that are not empty."""

    def invariant(self) -> bool:
        """Whether the representation is sound."""

    def add_undirected_edge(self, node: int, edge: int, other: int, back: int) -> Self:
        """The map with ``edge`` leaving ``node`` and its opposite, ``back``, leaving ``other``."""
        return self.add_edge(node, edge).add_edge(other, back)

    def neighbourhood(self, node: int) -> list[int]:
        """The edges of ``node``. Hot loops use ``first_edge`` and ``next_edge`` instead."""
        edges = []
        edge = self.first_edge(node)
        while edge >= 0:
            edges.append(edge)
            edge = self.next_edge(edge)
        return edges
