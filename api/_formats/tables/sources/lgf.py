"""LEMON's graph format, with a sheet for each section of nodes, arcs or undirected edges."""

import re
from dataclasses import replace

from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.codes import Grid
from mincostflow._formats.tables.cells.sheet import Sheet, trimmed
from mincostflow._formats.tables.headers import role_of
from mincostflow._formats.tables.sources.delimited import lines_of, require_few_cells
from mincostflow.core.errors import InputError

OPENING = re.compile(r"\A(?:\s*+#.*+)*+\s*+@(?:nodes|arcs|edges|attributes|red_nodes)\b")

_TOKEN = re.compile(r'"((?:[^"\\]|\\.)*+)"|(\S+)')
_ESCAPE = re.compile(r"\\(.)")
_UNDIRECTED = "edges"
_TABLES = ("nodes", "red_nodes", "blue_nodes", "arcs", _UNDIRECTED)

_Rows = list[tuple[int, list[str]]]


def read(source: Source) -> list[Sheet]:
    """Maps are columns. The attributes ``source`` and ``target`` make a maximum flow."""
    require_few_cells(source, " \t")
    sections = _sections(source)
    attributes = dict(row[:2] for _, row in sections.pop("attributes", []) if len(row) > 1)
    nodes = [rows for kind, rows in sections.items() if kind.endswith("nodes") and rows]
    links = [kind for kind in ("arcs", _UNDIRECTED) if sections.get(kind)]
    if len(links) != 1:
        raise InputError(f"{source.name}: a LEMON graph needs one section @arcs or @edges.")
    sheets = [_links(source.name, sections[links[0]], links[0] == _UNDIRECTED)]
    has_amounts = False
    for rows in nodes:
        _require_full(source.name, rows)
        if {"supply", "demand"}.intersection(map(role_of, rows[0][1])):
            has_amounts = True
            rows[0] = rows[0][0], ["node" if name == "label" else name for name in rows[0][1]]
            sheets.append(Sheet(source.name, Grid.of(rows, trimmed), ",", "nodes"))
    source_node, sink = attributes.get("source"), attributes.get("target", attributes.get("sink"))
    if source_node is not None and sink is not None and not has_amounts:
        sheets[0] = replace(sheets[0], terminals=(source_node, sink))
    return sheets


def _sections(source: Source) -> dict[str, _Rows]:
    sections: dict[str, _Rows] = {}
    rows: _Rows = []
    for number, line in enumerate(lines_of(source.text(), source.name), 1):
        line = line.strip()
        if line.startswith("@"):
            kind, rows = line[1:].partition(" ")[0].partition("\t")[0], []
            if kind in sections and kind in _TABLES:
                raise InputError(
                    f"{source.name}, line {number}: a second section @{kind}. Put each LEMON graph "
                    "in a file of its own."
                )
            sections[kind] = rows
        elif line and not line.startswith("#"):
            tokens = _TOKEN.findall(line)
            rows.append((number, [bare or _ESCAPE.sub(r"\1", quoted) for quoted, bare in tokens]))
    return sections


def _links(name: str, rows: _Rows, is_undirected: bool) -> Sheet:
    """The two ends come first, and have no names. A dash stands for a header without maps."""
    (number, maps), *others = rows
    header = ["from", "to", *(each for each in maps if each != "-")]
    table = [(number, header), *others]
    _require_full(name, table)
    if is_undirected:
        table = [(at, [*row, "two_way" if at == number else "yes"]) for at, row in table]
    return Sheet(name, Grid.of(table, trimmed), ",", "arcs", columns={"tail": "from", "head": "to"})


def _require_full(name: str, rows: _Rows) -> None:
    width = len(rows[0][1])
    for number, row in rows:
        if len(row) != width:
            raise InputError(
                f"{name}, line {number}: this section of the LEMON graph has {width} fields in "
                f"each line, and this one has {len(row)}."
            )
