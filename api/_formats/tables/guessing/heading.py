"""Where a list has its header, which may take up more than one row."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from mincostflow._formats.tables import headers
from mincostflow._formats.tables.cells.codes import Row
from mincostflow._formats.tables.cells.sheet import spelt
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.headers import NODE_ROLES, Columns
from mincostflow._formats.tables.meaning.content import Content, is_number, is_unit
from mincostflow._formats.tables.meaning.inference import RoleInference, claims_of
from mincostflow._formats.tables.meaning.phrases import phrase
from mincostflow._formats.tables.meaning.rules import Rank

TOP = 50
"""A header is among this many rows, not counting empty ones."""


def header_of(
    panel: Panel, telling: tuple[str, ...], wanted: tuple[str, ...], columns: Columns
) -> int:
    """The row that has the ``telling`` roles by name, or else most of those ``wanted``."""
    index = header_row(panel, telling, columns)
    return _likeliest_header(panel, wanted, columns) if index is None else index


def inferred(
    panel: Panel, index: int, wanted: Sequence[str], columns: Columns, lenient: bool = False
) -> tuple[RoleInference, Panel]:
    table = _below(panel, index, wanted, columns)
    content = Content(lambda at: table.rows.column(at).distinct)
    place = f"{panel.name}, row {panel.rows[index].number}"
    return RoleInference(table.header, content, wanted, columns, place, lenient), table


def _below(panel: Panel, index: int, wanted: Sequence[str], columns: Columns) -> Panel:
    """The table under a header, which may go on in the row above it and in the row below."""
    table = panel.below(index)
    if index and len(filled(panel.rows[index - 1])) > 1:
        table = replace(table, header=_under(panel.rows[index - 1], table.header))
    header = table.header
    if len(table.rows) < 2:
        return table
    claims = claims_of(header, wanted, columns)
    labels = {at for role in ("tail", "head", "node") for at in claims.get(role, ())}
    second = dict(enumerate(map(spelt, table.rows[0].cells[: len(header)])))
    more = {at: text for at, text in second.items() if text.strip("-–—") and text != header[at]}
    repeats = bool(labels) and all(second.get(at) == header[at] for at in labels)
    if not "".join(map(spelt, table.rows[0].cells)).strip("-–—"):
        return replace(table, rows=table.rows.take(slice(1, None)))
    if any(map(is_number, table.rows[0].cells)) or not (labels and more):
        return table
    keys = {at for at, text in more.items() if phrase(text).senses == {"key"}}
    others = (text for at, text in more.items() if at not in keys and (at in labels or not repeats))
    plain_labels = all(more.get(at, "(").startswith(("(", "[")) for at in labels - keys)
    if plain_labels and all(map(is_unit, others)) and (len(keys) != 1 or repeats):
        # A name that is merged over several columns stands only in the first.
        spread = list(itertools.accumulate(header, _named_or_left))
        joined = [_joined(spread[a], more[a]) if a in more else n for a, n in enumerate(header)]
        return replace(table, header=joined, rows=table.rows.take(slice(1, None)))
    return table


def _under(above: Row, header: list[str]) -> list[str]:
    """A header cell that is empty, or only a unit, takes the name that stands above it."""
    taken = set(map(headers.role_of, header)) - {None}
    names = header + [""] * (len(above.cells) - len(header))
    for at, name in enumerate(map(spelt, above.cells)):
        weighty = is_a_header(name) or phrase(name).kinds & {"cost", "max", "min", "rate"}
        if weighty and headers.role_of(name) not in taken:
            only_unit = is_unit(names[at]) and "amount" not in phrase(names[at]).senses
            names[at] = _joined(name, names[at]) if only_unit else names[at] or name
    return names


def _named_or_left(left: str, name: str) -> str:
    return name or left


def _joined(upper: str, lower: str) -> str:
    bare = is_unit(lower) and not lower.startswith(("(", "["))
    return f"{upper} ({lower})" if bare else f"{upper} {lower}".strip()


def header_row(panel: Panel, wanted: tuple[str, ...], columns: Columns) -> int | None:
    """The first row that has two or more of the roles under their usual or chosen headers."""
    for index, row in enumerate(top(panel)):
        found = headers.candidates(list(map(spelt, row.cells)), wanted, columns)
        if sum(map(bool, found.values())) >= 2:
            return index
    return None


def _likeliest_header(panel: Panel, wanted: tuple[str, ...], columns: Columns) -> int:
    def merit(row: Row) -> tuple[bool, int, int]:
        names = list(map(spelt, row.cells))
        claims = claims_of(names, wanted, columns).values()
        named = sum(max(each.values(), default=0) >= Rank.FAIR for each in claims)
        return len(filled(row)) > 1, named - 2 * any(map(is_number, names)), len(filled(row))

    merits = list(map(merit, top(panel)))
    return merits.index(max(merits))


def top(panel: Panel) -> list[Row]:
    return list(panel.rows.take(slice(TOP)))


def filled(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row.cells) if cell != ""]


def width_of(table: Panel) -> int:
    return max((at + 1 for at, name in enumerate(table.header) if name), default=0)


def is_a_header(text: str) -> bool:
    return bool(headers.role_of(text) or phrase(text).kinds & {*NODE_ROLES, "capacity", "amount"})
