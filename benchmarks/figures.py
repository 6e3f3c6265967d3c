"""A measured figure, its target, and how both are shown."""

from dataclasses import asdict, dataclass, field
from typing import Any

COLUMNS = "  {:<30} {:>10}  {:<23} {:>10} {:>7} {:>7}  {:<7} {}"
HEADER = COLUMNS.format("input", "ours", "peer", "theirs", "ratio", "target", "", "").rstrip()


@dataclass(frozen=True)
class Figure:
    """``ratio`` is ours over theirs, and meets its target when it is no greater.

    A side that was stopped holds its time limit, which makes the ratio a bound.
    """

    name: str
    ratio: float
    target: float | None
    peer: str
    ours: float | None = None
    theirs: float | None = None
    unit: str = "s"
    note: str = ""
    we_stopped: bool = False
    they_stopped: bool = False
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def verdict(self) -> str:
        if self.target is None:
            return ""
        if self.ratio <= self.target:
            return "unknown" if self.we_stopped else "met"
        return "unknown" if self.they_stopped else "MISSED"

    def as_json(self) -> dict[str, Any]:
        return asdict(self) | {"verdict": self.verdict.lower() or None}

    def as_row(self) -> str:
        bound = ">" * self.we_stopped + "<" * self.they_stopped
        return COLUMNS.format(
            self.name,
            self._amount(self.ours, self.we_stopped),
            self.peer,
            self._amount(self.theirs, self.they_stopped),
            "?" if len(bound) == 2 else f"{bound}{self.ratio:#.3g}".rstrip("."),
            "" if self.target is None else f"{self.target:g}",
            self.verdict,
            self.note,
        ).rstrip()

    def _amount(self, value: float | None, stopped: bool) -> str:
        if value is None:
            return ""
        return f"{'>' * stopped}{value:#.3g}".rstrip(".") + f" {self.unit}"


def compare(
    name: str, ours: float, peer: str, theirs: float, target: float | None, **rest: Any
) -> Figure:
    return Figure(name, ours / theirs, target, peer, ours, theirs, **rest)
