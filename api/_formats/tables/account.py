"""How a network was read from its tables, and what was in doubt."""

import re
import weakref
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mincostflow._formats.tables.headers import TERM_ROLES, Columns, absent
from mincostflow._presenting.wording import listed, printable
from mincostflow.core.errors import brief, warn
from mincostflow.core.model.network import Network

_SHOWN = 12


@dataclass(frozen=True)
class TableReading:
    """How one table was read."""

    kind: str
    """``"edges"``, ``"grid"``, ``"nodes"``, ``"supply"`` or ``"demand"``."""
    name: str
    """The file, with the sheet if it has any."""
    columns: Mapping[str, str]
    """The header for each role. A column without one is ``"column 2"`` or the like."""
    unused: tuple[str, ...]

    def __str__(self) -> str:
        roles = ", ".join(f"{role} {brief(header, 40)}" for role, header in self.columns.items())
        unused = f"; unused {_some(self.unused)}" if self.unused else ""
        return f"{self.kind}: {self.name}: {roles}{unused}"


@dataclass(frozen=True)
class Reading:
    """Which sheet and column took each role. As text, it is what the command shows."""

    tables: tuple[TableReading, ...]
    unused_sheets: tuple[str, ...]
    notes: tuple[str, ...]
    """What was made of the cells, where that is not plain but not in doubt either."""
    doubts: tuple[str, ...]
    """What could change the answer. Each was also a ``ReadingWarning``."""
    ranges: tuple[str, ...] = ()
    """The blocks of a file. As ``ranges=`` of ``read``, they give the same network."""
    two_sided: bool = False
    """Whether they need ``two_sided=True`` for that."""

    def __str__(self) -> str:
        sheets = [f"unused sheets: {_some(self.unused_sheets)}"] if self.unused_sheets else []
        notes = (f"note: {note}" for note in self.notes)
        ranges = [f"read as: {as_flags(self.ranges, self.two_sided)}"] if self.ranges else []
        return "\n".join(map(printable, [*self.tables, *sheets, *ranges, *notes]))


def as_flags(ranges: Sequence[str], is_two_sided: bool) -> str:
    """Blocks as they are typed in a shell."""
    flags = ['--range "{}"'.format(re.sub(r'(["$`])', r"\\\1", block)) for block in ranges]
    return " ".join(flags + ["--two-sided"] * is_two_sided)


def _some(names: Sequence[str]) -> str:
    return listed([brief(name, 40) for name in names[:_SHOWN]], len(names), ", ")


_READINGS: weakref.WeakKeyDictionary[Network, Reading] = weakref.WeakKeyDictionary()


def reading_of(network: Network) -> Reading | None:
    """Tell which sheet, column and range took each role when a network was read from tables.

    Args:
        network: One that ``read`` or ``from_frame`` returned. Later changes to it do not show.

    Returns:
        The account, or ``None`` if the network is a copy or did not come from tables.

    Examples:
        >>> mcf.reading_of(mcf.read("examples/gravel.csv")).ranges[0]
        'tail=A4:A5, head=B3:D3, cost=B4:D5'
    """
    return _READINGS.get(network) if isinstance(network, Network) else None


@dataclass
class Account:
    """A reading that is under way."""

    tables: list[TableReading] = field(default_factory=list)
    unused_sheets: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    ranges: list[str] = field(default_factory=list)
    is_two_sided: bool = False

    def require_chosen(self, chosen: Columns) -> None:
        """No one table must have the column of a term, but some table must."""
        for role in (*TERM_ROLES, "two_way"):
            is_found = any(role in each.columns for each in self.tables)
            if chosen.get(role) is not None and not is_found:
                names = [n for each in self.tables for n in (*each.columns.values(), *each.unused)]
                raise absent(self.tables[0].name, role, chosen[role], names)

    def close(self, network: Network) -> Network:
        """Doubts wait until here, so that a refusal comes alone."""
        doubts = tuple(dict.fromkeys(self.doubts))
        parts = tuple(self.tables), tuple(self.unused_sheets), tuple(self.notes)
        _READINGS[network] = Reading(*parts, doubts, tuple(self.ranges), self.is_two_sided)
        for doubt in doubts:
            warn(doubt)
        return network
