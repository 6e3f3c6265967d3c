"""The columns of a pandas or Polars frame, by role."""

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from mincostflow._formats.numerals import parsing
from mincostflow._formats.tables.account import Account, TableReading
from mincostflow._formats.tables.assembling.part import Part
from mincostflow._formats.tables.cells import tiers
from mincostflow._formats.tables.cells.codes import Coded
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.checks.units import Measured
from mincostflow._formats.tables.headers import COORDINATES, LABEL_ROLES, Columns
from mincostflow._formats.tables.meaning.content import Content
from mincostflow._formats.tables.meaning.inference import RoleInference
from mincostflow._formats.tables.meaning.phrases import phrase
from mincostflow._formats.tables.meaning.rules import nature
from mincostflow._formats.tables.meaning.terms import is_two_way
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import foreign, intake
from mincostflow.core.model.terms import Given
from mincostflow.core.model.tiers import Tiers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array

_SAMPLE = 100_000


class Frame:
    """Its ``inference`` finds the roles, and ``cast`` then fills ``series``."""

    def __init__(self, frame: Any, name: str, wanted: Sequence[str], chosen: Columns) -> None:
        frame = frame.collect() if type(frame).__name__ == "LazyFrame" else frame
        self.name, self.is_polars = name, hasattr(type(frame), "get_columns")
        if self.is_polars:
            every = frame.get_columns()
        elif hasattr(type(frame), "iloc") and frame.ndim == 2:
            every = [column for _, column in frame.items()]
            levels = map(frame.index.get_level_values, range(frame.index.nlevels))
            every += [level for level in levels if level.name not in (None, *frame.columns)]
            # An index without a name may hold the nodes, as its column does in a CSV file.
            is_nameless = name == "nodes" and list(frame.index.names) == [None]
            is_counting = type(frame.index).__name__ == "RangeIndex"
            every = [frame.index.rename(""), *every] if is_nameless and not is_counting else every
        else:
            raise InputError(f"{name} must be a pandas or Polars frame, not {brief(frame)}")
        self._every, self.rows = every, len(frame)
        self.series: dict[str, Any] = {}
        names, content = [it.name for it in every], Content(lambda at: _distinct(every[at]))
        self.inference = RoleInference(names, content, wanted, chosen, name)

    def cast(self, positions: Mapping[str, int], account: Account) -> None:
        self.series = {role: self._every[at] for role, at in positions.items()}
        told = self.inference.at | self.inference.terms
        columns = {role: str(self._every[at].name) or "index" for role, at in told.items()}
        unused = tuple(str(self._every[at].name) for at in self.inference.unused())
        account.tables.append(TableReading(self.name, "frame", columns, unused))
        account.doubts += self.inference.doubts

    def part(self, labels: Coded[Any]) -> Part:
        """With all but its numbers."""

        def cell(series: Any, row: int) -> str:
            return str(getattr(series, "iloc", series)[int(row)])

        captions = {role: str(series.name) for role, series in self.series.items()}
        part = Part(self.name, labels, self.rows, captions, self._place, "row {}".format)
        unused = (self._every[at] for at in self.inference.unused())
        part.unused = [(str(series.name), partial(cell, series)) for series in unused]
        part.measured = [
            Measured(nature(role), f"{self.name}, column {brief(name)}", phrase(name))
            for role, name in captions.items()
            if role not in (*LABEL_ROLES, *COORDINATES, "two_way")
        ]
        return part

    def _place(self, role: str, row: int) -> str:
        series = self.series.get(role, self.series.get("capacity"))
        return f"{self.name}, row {row}" + (
            f", column {brief(series.name)}" if series is not None else ""
        )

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

    def term(self, role: str) -> Given:
        convert = intake.capacities if role in ("node_capacity", "capacity") else intake.optional
        return Given(*convert(self._entries(role), role, partial(self._value, role)))

    def capacities(self) -> foreign.Entries | None:
        return self._entries("capacity") if "capacity" in self.series else None

    def degrees(self, role: str) -> Array:
        """NaN where there is no number, which only keeps a node off the map."""
        return np.array([approximately(str(cell)) for cell in self.series[role].to_list()], float)


def _distinct(series: Any) -> list[object]:
    """The different cells in the first rows. What is missing is an empty cell."""
    top = series[:_SAMPLE] if not hasattr(series, "iloc") else series.iloc[:_SAMPLE]
    missing = top.is_null() if hasattr(top, "is_null") else top.isna()
    cells = ("" if gap else cell for cell, gap in zip(top.to_list(), missing, strict=True))
    return list({str(cell): cell if np.isscalar(cell) else str(cell) for cell in cells}.values())
