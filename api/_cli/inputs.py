"""From the words on the command line to networks."""

import os
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields

import mincostflow as mcf
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.network import Network

STANDARD_STREAM = "-"


@dataclass
class Reader:
    """Reads problems with the options of one command line."""

    nodes: str | None
    supply: str | None
    demand: str | None
    columns: dict[str, str] | None
    format: str | None
    decimal: str | None
    encoding: str | None

    def read(self, path: str, source: str | None = None, sink: str | None = None) -> Network:
        """The network, with its terminals replaced by those that are named."""
        network = mcf.read(path, **{f.name: getattr(self, f.name) for f in fields(self)})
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

    def inputs(self, problems: Sequence[str], solution: str | None = None) -> list[str]:
        """All the files that will be read, once it is clear that they can be."""
        others = (solution, self.nodes, self.supply, self.demand)
        with_each = [path for path in others if path is not None]
        if [*problems, *with_each * len(problems)].count(STANDARD_STREAM) > 1:
            raise InputError('"-" is standard input, which can be read only once')
        return [*problems, *with_each]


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


def name_of(path: str) -> str:
    """What messages call an input."""
    return "standard input" if path == STANDARD_STREAM else path


def stem_of(path: str) -> str:
    """An input's name without its folder and extensions."""
    name = "stdin" if path == STANDARD_STREAM else os.path.basename(path)
    return os.path.splitext(name.removesuffix(".gz"))[0]
