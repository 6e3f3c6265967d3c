"""A measured figure, and how it is shown."""

from dataclasses import dataclass, field
from typing import Any

COLUMNS = "  {:<30} {:>10}  {:<23} {:>10} {:>7}  {}"
HEADER = COLUMNS.format("input", "ours", "peer", "theirs", "ratio", "").rstrip()


@dataclass(frozen=True)
class Figure:
    """``ratio`` is ours over theirs.

    A side that was stopped holds its time limit, which makes the ratio a bound.
    """

    name: str
    ratio: float
    peer: str
    ours: float | None = None
    theirs: float | None = None
    unit: str = "s"
    note: str = ""
    we_stopped: bool = False
    they_stopped: bool = False
    details: dict[str, Any] = field(default_factory=dict)

    def as_row(self) -> str:
        bound = ">" * self.we_stopped + "<" * self.they_stopped
        return COLUMNS.format(
            self.name,
            self._amount(self.ours, self.we_stopped),
            self.peer,
            self._amount(self.theirs, self.they_stopped),
            "?" if len(bound) == 2 else f"{bound}{self.ratio:#.3g}".rstrip("."),
            self.note,
        ).rstrip()

    def _amount(self, value: float | None, stopped: bool) -> str:
        if value is None:
            return ""
        digits = f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"
        return f"{'>' * stopped}{digits} {self.unit}"


def compare(name: str, ours: float, peer: str, theirs: float, **rest: Any) -> Figure:
    return Figure(name, ours / theirs, peer, ours, theirs, **rest)
