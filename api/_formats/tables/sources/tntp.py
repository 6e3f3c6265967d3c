"""A road network of the Transportation Networks for Research, as a sheet of its links."""

import re
from collections.abc import Iterator

from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.codes import Grid
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.sources.delimited import lines_of, require_few_cells
from mincostflow.core.errors import InputError, brief

OPENING = re.compile(r"(?im)\A(?:\s*+~.*+)*+\s*+<NUMBER OF (?:ZONES|NODES|LINKS)>")

_FIELDS = [
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
]
_NEEDED = 5
_TAG = re.compile(r"<([^<>]*)>(.*)")
_COLUMNS = {
    "tail": "init_node",
    "head": "term_node",
    "cost": "free_flow_time",
    "capacity": "capacity",
}


def read(source: Source) -> list[Sheet]:
    """The fields go by position, as files spell the header in many ways. The cost is the time."""
    require_few_cells(source, " \t")
    tags: dict[str, str] = {}
    rows = Grid.of(_rows(source, tags))
    if not rows:
        raise InputError(f"{source.name} is a TNTP file without links.")
    if (stated := _count(tags, "NUMBER OF LINKS")) not in (None, len(rows) - 1):
        raise InputError(
            f"{source.name} announces {stated:,} links, but has {len(rows) - 1:,}. Is it truncated?"
        )
    first_through = _count(tags, "FIRST THRU NODE") or 1
    doubt = (
        f"{source.name}: the nodes below {first_through} are zones, which TNTP lets no route pass "
        "through. Here flow may, unless you give them a node_capacity."
    )
    return [Sheet(source.name, rows, ",", doubts=(doubt,) * (first_through > 1), columns=_COLUMNS)]


def _count(tags: dict[str, str], name: str) -> int | None:
    text = tags.get(name, "").strip()
    return int(text) if text.isdecimal() and len(text) < 19 else None


def _rows(source: Source, tags: dict[str, str]) -> Iterator[tuple[int, list[str]]]:
    """The header stands on the line before the first link."""
    has_header = False
    for number, line in enumerate(lines_of(source.text(), source.name), 1):
        if tag := _TAG.match(line.lstrip()):
            tags[tag[1].upper()] = tag[2]
        elif fields := line.partition("~")[0].replace(";", " ").split():
            place = f"{source.name}, line {number}"
            if fields[0].lower() == "origin":
                raise InputError(
                    f"{place}: this is a TNTP table of trips, which each have their own origin and "
                    "destination. That makes several products, and we solve for one product. Give "
                    "the network's file, with --nodes or with --source and --sink."
                )
            if len(fields) < _NEEDED:
                names = ", ".join(_FIELDS[:_NEEDED])
                raise InputError(f"{place}: {brief(line.strip())} is no TNTP link: {names}, ...")
            if not has_header:
                has_header = True
                yield number - 1, _FIELDS
            yield number, fields[: len(_FIELDS)]
