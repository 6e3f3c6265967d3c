"""Networks from pandas or Polars frames."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from mincostflow._formats.numerals import parsing
from mincostflow._formats.tables import headers
from mincostflow._formats.tables.cells import tiers
from mincostflow._formats.tables.meaning.content import Known
from mincostflow._formats.tables.meaning.terms import is_two_way
from mincostflow._formats.tables.modelling import Stated
from mincostflow._interop.frame_reading import FrameReading, known_of
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import foreign, intake
from mincostflow.core.model.network import Network
from mincostflow.core.model.supplies import netted
from mincostflow.core.model.terms import Given
from mincostflow.core.model.tiers import Tiers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array


def from_frame(
    edges: Any, nodes: Any = None, *, columns: Mapping[str, Any] | None = None
) -> Network:
    """A network with an edge for each row of a pandas or Polars frame.

    Columns are recognised as in files, and a doubt is a ``ReadingWarning``. A missing capacity is
    unbounded, and a missing lower bound, supply or demand is 0.

    Args:
        nodes: A frame with a row for each node, or supplies by label in a mapping or a series.
        columns: Headers by role where they are not the usual ones, like ``{"tail": "plant"}``.

    >>> import pandas as pd
    >>> routes = pd.DataFrame({"from": ["plant"], "to": ["shop"], "cost": [2]})
    >>> from_frame(routes, {"plant": 5, "shop": -5})
    <Network: 2 nodes, 1 edges>
    """
    reading = FrameReading(columns)

    def known() -> Known:
        return known_of(*_supplies(nodes, FrameReading(columns), ()))

    table = _Table(edges, "edges", lambda series: reading.edges(series, known))
    tail, head = table.labels("tail"), table.labels("head")
    try:
        ends = dict.fromkeys(chain.from_iterable(zip(tail, head, strict=True)))
    except TypeError as error:
        raise InputError(f"edges: a node's label must be hashable ({error})") from None
    named, supply = _supplies(nodes, reading, ends)
    labels = [*named, *(label for label in ends if label not in named)]
    _refuse_two_spellings(named, ends)
    number = {label: place for place, label in enumerate(labels)}
    network = Network.from_arrays(
        np.fromiter(map(number.__getitem__, tail), np.int32),
        np.fromiter(map(number.__getitem__, head), np.int32),
        cost=table.costs(),
        capacity=table.capacities(),
        lower=table.numbers("lower"),
        supply=Column.joined(supply, Column.zeros(len(labels) - len(named))),
        labels=labels,
        two_way=table.two_ways(),
    )
    return reading.close(network, len(named))


class _Table:
    """The columns of a frame of either library, by role."""

    def __init__(self, frame: Any, name: str, cast: Callable[[list[Any]], dict[str, int]]) -> None:
        frame = frame.collect() if type(frame).__name__ == "LazyFrame" else frame
        self.name, self.is_polars = name, hasattr(type(frame), "get_columns")
        if self.is_polars:
            series = frame.get_columns()
        elif hasattr(type(frame), "iloc") and frame.ndim == 2:
            series = [column for _, column in frame.items()]
            levels = map(frame.index.get_level_values, range(frame.index.nlevels))
            series += [level for level in levels if level.name not in (None, *frame.columns)]
        else:
            raise InputError(f"{name} must be a pandas or Polars frame, not {brief(frame)}")
        found = cast(series)
        self.rows, self.series = len(frame), {role: series[at] for role, at in found.items()}

    def _place(self, role: str, row: int) -> str:
        return f"{self.name}, row {row}, column {brief(self.series[role].name)}"

    def _value(self, role: str, row: int) -> str:
        return f"{self._place(role, row)}: the {role}"

    def _present(self, role: str, may_lack: bool) -> Array:
        series = self.series[role]
        lacking = np.asarray(series.is_null() if self.is_polars else series.isna())
        if lacking.any() and not may_lack:
            raise InputError(f"{self._place(role, int(lacking.argmax()))}: the {role} is missing")
        return ~lacking

    def labels(self, role: str) -> list[Hashable]:
        self._present(role, may_lack=False)
        return list(self.series[role].to_list())

    def _entries(self, role: str) -> foreign.Entries:
        name = f"{self.name}, column {brief(self.series[role].name)}"
        return foreign.entries(self.series[role], name, nan_is_missing=True)

    def numbers(self, role: str, may_lack: bool = True) -> Column:
        if role not in self.series:
            return Column.zeros(self.rows)
        self._present(role, may_lack)
        values = self._entries(role).values
        return intake.column(values, role, partial(self._value, role))

    def costs(self) -> Column | list[Any]:
        """Tiers come as objects, or as the text that a table has for them."""
        cells = self._entries("cost").values if "cost" in self.series else np.zeros(0)
        if cells.dtype != object or not any(
            isinstance(c, Tiers) or tiers.is_tiered(c) for c in cells
        ):
            return self.numbers("cost", may_lack=False)
        self._present("cost", may_lack=False)
        costs: list[Any] = cells.tolist()
        for row, cell in enumerate(costs):
            try:
                if isinstance(cell, str):
                    costs[row] = (
                        tiers.read(cell, parsing.plain)
                        if tiers.is_tiered(cell)
                        else parsing.plain(cell)
                    )
            except InputError as error:
                raise parsing.placed(error, self._place("cost", row)) from None
        return costs

    def two_ways(self) -> list[bool] | None:
        if "two_way" not in self.series:
            return None
        series, present = self.series["two_way"], self._present("two_way", may_lack=True)
        cells = [
            str(cell) if has and not np.isscalar(cell) else cell if has else ""
            for cell, has in zip(series.to_list(), present, strict=True)
        ]
        said = [is_two_way(str(series.name), cell) for cell in cells]
        if None in said:
            row = said.index(None)
            raise InputError(
                f"{self._place('two_way', row)}: {brief(cells[row])} is neither yes nor no"
            )
        return list(map(bool, said))

    def terms(self) -> Iterator[Stated]:
        for role in (role for role in self.series if role not in headers.NODE_ROLES):
            place = partial(self._place, role)
            convert = intake.capacities if role == "node_capacity" else intake.optional
            given = Given(*convert(self._entries(role), role, partial(self._value, role)))
            yield Stated(role, given, np.arange(self.rows), str(self.series[role].name), place)

    def capacities(self) -> foreign.Entries | None:
        return self._entries("capacity") if "capacity" in self.series else None


def _supplies(
    nodes: Any, reading: FrameReading, ends: Collection[Hashable]
) -> tuple[dict[Hashable, None], Column]:
    if nodes is None:
        return {}, Column.zeros(0)
    if isinstance(nodes, Mapping) or (hasattr(type(nodes), "iloc") and nodes.ndim == 1):
        labels = list(nodes.keys())
        values = list(nodes.values()) if isinstance(nodes, Mapping) else nodes
        supply = intake.column(values, "nodes", lambda at: f"the supply of {brief(labels[at])}")
        if headers.role_of(getattr(nodes, "name", "")) == "demand":
            supply = supply.negated()
    else:
        table = _Table(nodes, "nodes", lambda series: reading.nodes(series, ends))
        labels = table.labels("node")
        offered, wanted = table.numbers("supply"), table.numbers("demand")
        reading.stated += table.terms()
        reading.has_amounts(offered, wanted)
        supply, at_odds = netted(offered, wanted)
        for row in at_odds[:1].tolist():
            raise InputError(
                f"nodes, row {row}: the supply and the demand of {brief(labels[row])} have "
                "opposite signs and differ in size. Give both without a sign, or keep one column."
            )
    try:
        return dict.fromkeys(Network.from_arrays([], [], labels=labels).nodes), supply
    except InputError as error:
        raise InputError(f"nodes: {error}; each node takes one row") from None


def _refuse_two_spellings(named: dict[Hashable, None], ends: dict[Hashable, None]) -> None:
    lonely = {headers.folded(label): label for label in named if label not in ends}
    for label in ends if lonely else ():
        if label not in named and headers.folded(label) in lonely:
            twin = brief(lonely[headers.folded(label)])
            raise InputError(
                f"nodes has {twin}, and edges has {brief(label)}. "
                "Give a node one spelling and one type in both."
            )
