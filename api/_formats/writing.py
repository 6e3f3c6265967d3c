"""The way out: from a network or a solution to the writer of a format."""

import gzip
from collections.abc import Iterator
from typing import TYPE_CHECKING

from mincostflow._files.paths import Path, path_text
from mincostflow._files.replacing import replacing
from mincostflow._formats import detection
from mincostflow._formats.dimacs import problem as dimacs_problem
from mincostflow._formats.dimacs import solution as dimacs_solution
from mincostflow._formats.json import solution as json_solution
from mincostflow._plugins.registry import unknown
from mincostflow._results.solution import Solution, parts_of
from mincostflow.core.errors import InputError, StatusError, brief
from mincostflow.core.model.network import Network
from mincostflow.core.model.result import Status

if TYPE_CHECKING:
    from mincostflow._results.maximum_flow import MaxFlow

LAYOUTS = ("rows", "grid")
TABLES = ("csv", "tsv", "xlsx")


def write(
    content: "Network | Solution | MaxFlow",
    path: Path,
    *,
    format: str | None = None,
    layout: str = "rows",
    sensitivity: bool = False,
) -> None:
    """Write a network or a solution. An old file stays whole until the new one is complete.

    JSON holds a solution of any status with its proof. The other formats hold the flows of an
    optimum.

    Args:
        content: A network, a solution, or an optimal maximum flow. In DIMACS and JSON, the cost of
            a maximum flow is its value, unless it is the cheapest.
        path: The file, or ``"-"`` for standard output. A further ``.gz`` packs it.
        format: ``"dimacs"``, ``"csv"``, ``"tsv"``, ``"xlsx"`` or ``"json"``. By default the
            extension decides.
        layout: A solution's table has ``"rows"`` of edges, or is a ``"grid"`` of tails by heads.
        sensitivity: Add the what-if columns of ``to_frame``. A workbook gets them as a sheet.

    Raises:
        InputError: The format is unknown or cannot hold all of the content, or the file cannot be
            written. In the last case it is an ``OSError`` too.
        MissingExtraError: A workbook needs a library that is not installed.

    Examples:
        >>> mcf.write(mcf.generate("grid", 100), "grid.min")
        >>> mcf.read("grid.min")
        <Network: 100 nodes, 360 edges>
    """
    name = path_text(path)
    kind = detection.for_writing(name) if format is None else detection.named(format)
    if layout not in LAYOUTS:
        raise unknown("layout", layout, list(LAYOUTS))
    if (layout != "rows" or sensitivity) and (
        kind not in TABLES or not isinstance(content, Solution)
    ):
        raise InputError("a grid and the sensitivity are for a Solution as CSV, TSV or xlsx.")
    if not isinstance(content, Network | Solution):
        content = _maximum(content, kind)
    pieces = (
        _network(content, kind)
        if isinstance(content, Network)
        else _solution(content, kind, layout == "grid", sensitivity)
    )
    with replacing(name) as file:
        if name.lower().endswith(".gz"):
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
                packed.writelines(pieces)
        else:
            file.writelines(pieces)


def _maximum(content: object, kind: str) -> Solution:
    from mincostflow._results.maximum_flow import MaxFlow, as_shipment, as_solution

    if not isinstance(content, MaxFlow):
        raise InputError(f"expected a Network, Solution or MaxFlow to write, not {brief(content)}")
    if content.status != Status.OPTIMAL:
        raise StatusError(f"there is no maximum flow to write. {content.explain()}")
    return as_shipment(content) if kind in ("dimacs", "json") else as_solution(content)


def _network(network: Network, kind: str) -> Iterator[bytes]:
    if kind == "dimacs":
        return dimacs_problem.text(network)
    if kind == "json":
        from mincostflow._formats.json import node_link

        return node_link.text(network)
    from mincostflow._formats.tables import writing as table_writing

    return table_writing.network(network, kind)


def _solution(solution: Solution, kind: str, as_grid: bool, sensitivity: bool) -> Iterator[bytes]:
    if kind == "json":
        return json_solution.text(solution)
    if solution.status != Status.OPTIMAL or parts_of(solution)[1].flow is None:
        raise StatusError(
            f"this solution is {solution.status} and has no optimal flows to write as {kind}. "
            "A .json file holds every status."
        )
    if kind == "dimacs":
        return dimacs_solution.text(solution)
    from mincostflow._formats.tables import writing as table_writing

    return table_writing.solution(solution, kind, as_grid, sensitivity)
