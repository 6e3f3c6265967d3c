"""From the words on the command line to networks."""

import functools
import glob
import inspect
import os
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import asdict, dataclass
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import mincostflow as mcf
from mincostflow._files.replacing import refuse_overwrite, replacing
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.network import Network

STANDARD_STREAM = "-"

_option = functools.partial(Option, rich_help_panel="Reading")


@dataclass
class Reader:
    """Reads problems with the options of one command line. Each field is an option."""

    nodes: Annotated[
        list[str] | None,
        _option("--nodes", metavar="FILE", help="A table of nodes, with supply or demand."),
    ] = None
    supply: Annotated[
        list[str] | None, _option("--supply", metavar="FILE", help="A table of nodes and supplies.")
    ] = None
    demand: Annotated[
        list[str] | None, _option("--demand", metavar="FILE", help="A table of nodes and demands.")
    ] = None
    ranges: Annotated[
        list[str] | None,
        _option(
            "--range",
            metavar="BLOCK",
            help="Where some data is, as in 'tail=B4:B6, head=C3:F3, cost=C4:F6'. Blocks add up.",
        ),
    ] = None
    two_sided: Annotated[
        bool,
        _option("--two-sided", help="Keep tails and supplies apart from heads and demands."),
    ] = False
    ranges_from: Annotated[
        str | None,
        _option("--ranges-from", metavar="FILE", help="A file with a block in each line."),
    ] = None
    save_ranges: Annotated[
        str | None,
        _option("--save-ranges", metavar="FILE", help="Save the blocks that were read."),
    ] = None
    columns: Annotated[
        list[str] | None,
        _option(
            "--columns",
            metavar="ROLE=HEADER",
            help="Headers that are not the usual ones, as in tail=plant,head=market,cost=distance.",
        ),
    ] = None
    format: Annotated[
        str | None,
        _option(
            "--format",
            metavar="FORMAT",
            help="If it is not recognised: dimacs, csv, tsv, xlsx, xls, ods, parquet or json.",
        ),
    ] = None
    decimal: Annotated[
        str | None,
        _option(
            "--decimal",
            metavar="MARK",
            help='The decimal mark, "." or ",", where 1,250 is ambiguous.',
        ),
    ] = None
    encoding: Annotated[
        str | None,
        _option("--encoding", metavar="NAME", help="The text encoding, such as cp1251."),
    ] = None

    def __post_init__(self) -> None:
        self._arguments: dict[str, Any] = asdict(self) | {"columns": column_names(self.columns)}
        saved = [Path(self.ranges_from)] if self.ranges_from else []
        self._arguments["ranges"] = [*saved, *(self.ranges or ())] or None
        del self._arguments["ranges_from"], self._arguments["save_ranges"]

    def read(self, path: str, source: str | None = None, sink: str | None = None) -> Network:
        """The network, with its terminals replaced by those that are named."""
        network = mcf.read(path, **self._arguments)
        if self.save_ranges is not None:
            _save_ranges(network, path, self.save_ranges)
        if source is None and sink is None:
            return network
        if network.terminals is None and None in (source, sink):
            raise InputError("a maximum flow needs both --source and --sink")
        own = network.terminals or (None, None)
        network.terminals = (
            own[0] if source is None else _node(network, "--source", source),
            own[1] if sink is None else _node(network, "--sink", sink),
        )
        return network

    def inputs(self, problems: Sequence[str], *solutions: str | None) -> list[str]:
        """All the files that will be read, once it is clear that they can be."""
        sides = chain(self.nodes or (), self.supply or (), self.demand or ())
        others = (*solutions, *sides, self.ranges_from)
        with_each = [path for path in others if path is not None]
        if [*problems, *with_each * len(problems)].count(STANDARD_STREAM) > 1:
            raise InputError('"-" is standard input, which can be read only once')
        every = [*problems, *with_each, *self._named_in_ranges(problems)]
        if self.save_ranges is not None:
            if len(problems) > 1:
                raise InputError("--save-ranges takes the blocks of one problem, not of several")
            refuse_overwrite(self.save_ranges, every)
            every.append(self.save_ranges)
        return every

    def _named_in_ranges(self, problems: Sequence[str]) -> list[str]:
        if self._arguments["ranges"] is None or self.ranges_from == STANDARD_STREAM:
            return []
        from mincostflow._formats.tables.blocks import syntax

        names = syntax.given(self._arguments["ranges"]).files()
        return [syntax.located(name, problem) for problem in problems for name in names]


def _save_ranges(network: Network, problem: str, target: str) -> None:
    from mincostflow._formats.tables.blocks import syntax

    if (reading := mcf.reading_of(network)) is None:
        raise InputError(f"{name_of(problem)} is not a table, so it has no ranges to save")
    lines = [*reading.ranges, *[syntax.TWO_SIDED] * reading.two_sided]
    with replacing(target) as file:
        file.write("".join(f"{line}\n" for line in lines).encode())


def with_read_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer is to see it: with the fields of ``Reader`` in place of ``reader``."""
    options = inspect.signature(Reader).parameters

    @functools.wraps(command)
    def reading(**arguments: Any) -> None:
        reader = Reader(**{name: arguments.pop(name) for name in options})
        command(**arguments, reader=reader)

    parameters = [
        parameter.replace(kind=parameter.KEYWORD_ONLY)
        for own in inspect.signature(command).parameters.values()
        for parameter in (options.values() if own.name == "reader" else [own])
    ]
    reading.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    reading.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return reading


def column_names(options: Sequence[str] | None) -> dict[str, str] | None:
    """The headers by role. A comma ends a header only where a role follows.

    An empty header says that no column has the role.

    >>> column_names(["tail=plant, cost=price, net", "head=market"])
    {'tail': 'plant', 'cost': 'price, net', 'head': 'market'}
    """
    names: dict[str, str] = {}
    for option in options or ():
        for pair in re.split(r",(?=\s*\w+\s*=)", option):
            role, equals, header = (part.strip() for part in pair.partition("="))
            if not (role and equals):
                raise InputError(f"--columns takes pairs like tail=plant, not {brief(pair)}")
            if names.setdefault(role, header) != header:
                raise InputError(f"--columns gives two headers for {role}")
    return names or None


def _node(network: Network, option: str, text: str) -> Hashable:
    for label in network.nodes:
        if str(label) == text:
            return label
    raise InputError(f"{option} {brief(text)} is no node of the network")


def expanded(paths: Sequence[str]) -> list[str]:
    """The files that patterns such as ``*.min`` stand for, which Windows' shells leave to us."""
    return [file for path in paths for file in _matches(path)]


def _matches(path: str) -> list[str]:
    if os.path.lexists(path) or not re.search(r"[*?]", path):
        return [path]
    found = glob.glob(path.replace("[", "[[]"))
    # Excel keeps a hidden ``~$plan.xlsx`` beside each workbook that it has open.
    return sorted(file for file in found if not os.path.basename(file).startswith("~$")) or [path]


def name_of(path: str) -> str:
    """What messages call an input."""
    return "standard input" if path == STANDARD_STREAM else path


def stem_of(path: str) -> str:
    """An input's name without its folder and extensions."""
    name = "stdin" if path == STANDARD_STREAM else os.path.basename(path)
    return os.path.splitext(name.removesuffix(".gz"))[0]
