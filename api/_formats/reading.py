"""The way in: from a path to the reader of its format."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from mincostflow._files.loading import load
from mincostflow._files.paths import Path, path_text
from mincostflow._formats import detection, max_flow
from mincostflow._formats.dimacs import problem as dimacs_problem
from mincostflow._formats.dimacs import solution as dimacs_solution
from mincostflow._formats.dimacs.scanning import Dialect
from mincostflow._formats.json import solution as json_solution
from mincostflow._formats.json import syntax as json_syntax
from mincostflow._formats.numerals import parsing
from mincostflow._results.solution import Solution
from mincostflow.core.errors import InputError, LimitError, brief
from mincostflow.core.model.network import Network, instance_of

_MARKED_WITHIN = 200


def read(
    path: Path,
    *,
    nodes: Path | Sequence[Path] | None = None,
    supply: Path | Sequence[Path] | None = None,
    demand: Path | Sequence[Path] | None = None,
    columns: Mapping[str, str | None] | None = None,
    ranges: Path | Mapping[str, object] | Sequence[str | Mapping[str, object]] | None = None,
    two_sided: bool = False,
    format: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a network from a DIMACS, CSV, spreadsheet, Parquet, TNTP, LEMON or JSON file.

    The file may be gzipped. ``reading_of`` tells how its tables were read, and whatever is in doubt
    is a ``ReadingWarning``.

    Args:
        path: The file, or ``"-"`` for standard input.
        nodes: For a table of edges, a table of nodes with their supplies or demands. Like the next
            two, it may also be a list of files, which add up.
        supply: A table of a label and a supply in each row.
        demand: A table of a label and a demand in each row.
        columns: Headers that are not the usual ones, as in ``{"tail": "plant"}``. The roles are
            tail, head, cost, capacity, lower, node, supply and demand, and the keywords of
            ``Network.from_arrays`` from ``two_way`` on.
        ranges: Where the data is, in blocks such as ``"tail=B4:B6, head=C3:F3, cost=C4:F6"``. The
            ranges of a block broadcast as numpy's arrays do, and blocks add up. It is one block, a
            list of them, or the path of a file with one in each line.
        two_sided: Keeps tails and supplies apart from heads and demands of the same name.
        format: ``"dimacs"``, ``"csv"``, ``"tsv"``, ``"xlsx"``, ``"xls"``, ``"ods"``, ``"parquet"``
            or ``"json"``, where the content and the extension mislead.
        decimal: ``"."`` or ``","``, where the file leaves open what ``1,250`` means.
        encoding: The code page of text that is neither Unicode nor Western European.

    Returns:
        The network.

    Raises:
        InputError: A file cannot be opened, is wrong, or has no likely reading. The message names
            the line or the cell.
        LimitError: The input exceeds a limit. The message names the variable that raises it.
        MissingExtraError: The format needs a library that is not installed.

    Examples:
        >>> mcf.read("examples/routes.csv", nodes="examples/places.csv")
        <Network: 8 nodes, 11 edges>
    """
    if decimal not in (None, ".", ","):
        raise InputError(f'decimal must be "." or ",", not {brief(decimal)}')
    given = {"nodes": nodes, "supply": supply, "demand": demand}
    others = [(role, other) for role, paths in given.items() for other in _each_of(paths)]
    chosen = None if format is None else detection.named(format, reading=True)
    with _within_memory(path):
        source = load(path, encoding)
        is_a_sheet = ranges is not None and not source.container
        kind = chosen or ("csv" if is_a_sheet else detection.of(source))
        if kind in ("dimacs", "json") and (ranges is not None or two_sided):
            raise InputError(f"{source.name} is not a table, so it has no ranges and no sides.")
        if kind in ("dimacs", "json") and others:
            raise InputError(
                f"{source.name} is not a table and has its own supplies, so it cannot be read "
                f"with a {others[0][0]} file."
            )
        if kind == "dimacs":
            if columns:
                raise InputError(f"{source.name} is a DIMACS file, which has no columns to name.")
            return dimacs_problem.read(source.ascii_compatible(), Dialect(source.name, decimal))
        if kind == "json":
            from mincostflow._formats.json import node_link

            document = json_syntax.loads(source.text(), source.name)
            return node_link.read(document, source.name, columns)
        from mincostflow._formats.tables import reading as table_reading
        from mincostflow._formats.tables.blocks import syntax

        blocks = None if ranges is None else syntax.given(ranges)
        sides = [(role, load(other, encoding)) for role, other in others]
        files = table_reading.Files(source, partial(load, encoding=encoding))
        return table_reading.read(files, sides, columns, decimal, blocks, two_sided)


def _each_of(paths: Any) -> Sequence[Path]:
    return paths if isinstance(paths, list | tuple) else [] if paths is None else [paths]


def read_solution(path: Path, network: Network) -> Solution:
    """Read a saved solution, without verifying it.

    Args:
        path: Our JSON, or any solver's DIMACS ``s`` and ``f`` lines.
        network: The problem that it solves.

    Returns:
        The solution. A maximum flow comes as the solution that ships its value, and ``verify``
            checks it as largest.

    Raises:
        InputError: The file cannot be read, is of a newer version, or is for another network.

    Examples:
        >>> net = mcf.read("examples/small.min")
        >>> mcf.write(mcf.solve(net), "small.json")
        >>> mcf.verify(net, mcf.read_solution("small.json", net))
    """
    own = instance_of(network)
    with _within_memory(path):
        source = load(path)
        kind, name = detection.of(source), source.name
        if kind == "json":
            document = json_syntax.loads(source.text(), name, parsing.DERIVED)
            goal = json_solution.goal_in(document, name, own)
            saved = max_flow.read(partial(json_solution.read, document, name), network, goal)
            saved._is_from_a_file = True
            return saved
        if kind != "dimacs":
            raise InputError(
                f"{name} is a table, which holds no proof. Save the solution as .json or .sol."
            )
        data, dialect = source.ascii_compatible(), Dialect(name, allowance=parsing.DERIVED)
        goal = dimacs_solution.goal_in(data, name, own)
        return max_flow.read(partial(dimacs_solution.read, data, dialect), network, goal)


def is_saved_solution(path: Path) -> bool:
    """Whether a file starts as our JSON for a solution does. Standard input is not looked at."""
    mark = f'"{json_solution.FORMAT}"'
    return path_text(path) != "-" and mark in load(path).opening(_MARKED_WITHIN)


@contextlib.contextmanager
def _within_memory(path: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise LimitError(f"{path_text(path)} is too large for the memory at hand.") from None
