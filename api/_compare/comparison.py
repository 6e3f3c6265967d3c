"""The result of ``compare``."""

import csv
import io
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from mincostflow._compare.cell import WRONG, Cell
from mincostflow._compare.growth import curves_of, exponent_of
from mincostflow._compare.table import DATA_TYPES, answer_of, exponents_table, network_table
from mincostflow._files.paths import Path
from mincostflow._formats.json.syntax import dumps
from mincostflow._presenting.wording import printable

_COLUMNS = (
    *("network", "algorithm", "backend", "status", "objective"),
    *("seconds", "repeats", "compile_seconds", "peak_bytes"),
)


_LATER_COLUMNS = (
    *("nodes", "edges", "family", "paths", "schedule"),
    *(f"seconds_{kind}" for kind in DATA_TYPES),
)
"""These come last, so that the others keep their places."""


class Comparison:
    """The measured ``cells``, one for each network, algorithm and backend. Print it for a table."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self.cells = tuple(cells)

    def _by_network(self) -> dict[str, list[Cell]]:
        networks: dict[str, list[Cell]] = {}
        for cell in self.cells:
            networks.setdefault(cell.network, []).append(cell)
        return networks

    @property
    def disagreements(self) -> list[str]:
        """A line for each answer that was refused, or differs from the first for its network."""
        found = []
        for name, cells in self._by_network().items():
            answered = [cell for cell in cells if cell.finished]
            found += [f"{name}: {_who(cell)} is wrong" for cell in cells if cell.status == WRONG]
            found += [
                f"{name}: {_who(cell)} finds {answer_of(cell)}, "
                f"but {_who(answered[0])} finds {answer_of(answered[0])}"
                for cell in answered
                if _differ(cell, answered[0])
            ]
        return found

    @property
    def agree(self) -> bool:
        """Whether finished cells have the same status and exact objective, and none is wrong."""
        return not self.disagreements

    @property
    def exponents(self) -> dict[tuple[str, str, str], float]:
        """By family, method and backend, the k in a time of nᵏ, from the three largest sizes."""
        fitted = {key: exponent_of(curve) for key, curve in curves_of(self.cells).items()}
        return {key: exponent for key, exponent in fitted.items() if exponent is not None}

    def __str__(self) -> str:
        answers = sum(cell.finished for cell in self.cells)
        verdict = f"{answers} of {len(self.cells)} cells finished"
        verdict += ", and their answers agree." if answers > 1 and self.agree else "."
        tables = [
            *map(network_table, self._by_network().values()),
            *exponents_table(self.exponents),
        ]
        return "\n\n".join([*tables, "\n".join([verdict, *map(printable, self.disagreements)])])

    def __repr__(self) -> str:
        return f"<Comparison: {len(self.cells)} cells, {'' if self.agree else 'dis'}agreeing>"

    def to_json(self) -> str:
        """One object, with ``agree``, ``disagreements``, ``cells`` and ``exponents``."""
        cells = [asdict(cell) | {"seconds": cell.seconds} for cell in self.cells]
        for cell in cells:
            cell["objective"] = cell.pop("exact_objective")
        exponents = [
            {"family": family, "method": method, "backend": backend, "exponent": exponent}
            for (family, method, backend), exponent in self.exponents.items()
        ]
        verdict = {"agree": self.agree, "disagreements": self.disagreements}
        return dumps(verdict | {"cells": cells, "exponents": exponents})

    def to_csv(self) -> str:
        """A row for each cell, with a column for each kind of step and each data type."""
        steps = dict.fromkeys(name for cell in self.cells for name in cell.steps)
        text = io.StringIO()
        columns = [*_COLUMNS, *steps, *DATA_TYPES, "note", "never_called", *_LATER_COLUMNS]
        writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        for cell in self.cells:
            row = asdict(cell) | {"seconds": cell.seconds, "repeats": len(cell.times), **cell.steps}
            row["never_called"] = " ".join(cell.never_called or ())
            if (counted := cell.operations) is not None:
                row |= {kind: sum(counted.get(kind, {}).values()) for kind in DATA_TYPES}
            row |= {f"seconds_{kind}": part for kind, part in (cell.seconds_by_type or {}).items()}
            writer.writerow(row)
        return text.getvalue()

    def plot(self, path: Path | None = None) -> Any:
        """Plot time, its causes, memory and operations, or for several sizes how the time grows.

        Args:
            path: A PNG, SVG or PDF file to save the picture in.

        Returns:
            The matplotlib figure.

        Raises:
            MissingExtraError: matplotlib is not installed.
        """
        from mincostflow._compare import growth_picture, picture

        curves = curves_of(self.cells)
        if any(len(curve) > 1 for curve in curves.values()):
            return growth_picture.plot(curves, path)
        return picture.plot(self._by_network(), path)


def _who(cell: Cell) -> str:
    return f"{cell.method} on {cell.backend}"


def _differ(one: Cell, other: Cell) -> bool:
    """Adjusted cells were each verified, for their own amounts."""
    is_comparable = not (one.adjusted or other.adjusted)
    return one.status != other.status or (
        is_comparable and one.exact_objective != other.exact_objective
    )
