"""Some edges or some nodes, in labels and exact numbers, with the place of each for messages."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mincostflow._formats.tables.cells.codes import Coded
from mincostflow._formats.tables.checks.units import Measured
from mincostflow.core.model.terms import Given
from mincostflow.core.model.tiers import Tiers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array


@dataclass
class Part:
    """What one block or one frame holds. It has ``count`` entries, each an edge or a node."""

    name: str
    labels: Coded[Any]
    """Entry by entry, the node, or the tail and then the head."""
    count: int
    captions: Mapping[str, str]
    """The header of each role, or empty text."""
    place: Callable[[str, int], str]
    """Where a role of an entry stands."""
    row: Callable[[int], str]
    """Where an entry stands, within what ``name`` names."""
    numbers: dict[str, Column] = field(default_factory=dict)
    """The costs and bounds of edges, or the supplies and demands of nodes."""
    bounded: Array | None = None
    """The edges that have a capacity."""
    terms: dict[str, Given] = field(default_factory=dict)
    """Of nodes. A bare ``cost`` or ``capacity`` gets its meaning from the kind of node."""
    two_way: Array | None = None
    tiers: dict[int, Tiers] = field(default_factory=dict)
    places: Array | None = None
    """The longitude and the latitude of each node."""
    unused: Sequence[tuple[str, Callable[[int], object]]] = ()
    """The header of each other column, and what gives its cell for an entry."""
    measured: list[Measured] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    lacks_last_amount: bool = False
    """The last node has only empty cells for its amounts."""
    is_grid: bool = False
    runs_down: bool = False
    """The tails of the grid are its rows."""

    @property
    def takes(self) -> bool:
        """Whether these nodes are on the side of the demands."""
        return [*self.numbers] == ["demand"] or (not self.numbers and "shortage_cost" in self.terms)

    def column(self, role: str) -> Column:
        return self.numbers[role] if role in self.numbers else Column.zeros(self.count)

    def whole_row(self, entry: int) -> str:
        return f"{self.name}, {self.row(entry)}"

    def take(self, entries: Array) -> "Part":
        """Some of the nodes, by their indices."""
        return replace(
            self,
            labels=Coded.of(self.labels.distinct, self.labels.indices[entries]),
            count=len(entries),
            place=lambda role, entry: self.place(role, entries[entry]),
            row=lambda entry: self.row(entries[entry]),
            numbers={role: column.take(entries) for role, column in self.numbers.items()},
            terms={
                role: Given(column.take(entries), where[entries])
                for role, (column, where) in self.terms.items()
            },
            places=None if self.places is None else self.places[entries],
        )

    def rename(self, names: Mapping[str, str]) -> None:
        self.labels = self.labels.mapped(lambda label: names.get(label, label))


def place_of(label: object, parts: Iterable[Part]) -> str | None:
    """Where a label first stands."""
    for part in parts:
        if label in part.labels.distinct:
            roles = ("node",) if len(part.labels.indices) == part.count else ("tail", "head")
            entry, which = divmod(part.labels.first_row(label), len(roles))
            return part.place(roles[which], entry)
    return None


def masks(parts: Sequence[Part], mask: Callable[[Part], Array | None]) -> Array:
    """A mask of each part's entries, end to end. ``None`` marks none."""
    each = ((part, mask(part)) for part in parts)
    return np.concatenate([np.zeros(p.count, bool) if own is None else own for p, own in each])
