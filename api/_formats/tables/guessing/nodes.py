"""The amounts and terms for edges that are known: from lists by their words, or else from lines."""

import contextlib
from collections.abc import Collection, Sequence

from mincostflow._formats.tables.blocks.block import Range
from mincostflow._formats.tables.blocks.parsing import parse
from mincostflow._formats.tables.guessing import node_lists
from mincostflow._formats.tables.guessing.amounts import Search, side_by_ends
from mincostflow._formats.tables.guessing.book import SIDES_IN
from mincostflow._formats.tables.guessing.draft import Draft, File, is_signed
from mincostflow._formats.tables.guessing.found import Found
from mincostflow._formats.tables.guessing.heading import TOP, top
from mincostflow._formats.tables.guessing.lists import Table
from mincostflow._formats.tables.guessing.margins import SIDES
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.headers import Unclear, role_of
from mincostflow._formats.tables.meaning.content import as_label
from mincostflow._formats.tables.meaning.phrases import has_clue
from mincostflow.core.errors import InputError, brief


def tables_of(file: File) -> list[tuple[str, Panel]]:
    """The lists in a file that was given for amounts. One of nodes may have one for each side."""
    book = file.book
    has_one_sheet = len(book.panels) > 1 == len(file.sketches)
    if file.kind == "nodes" and has_one_sheet and (sides := book.sides(set(SIDES), ())):
        return sides if sides[1:] else [("nodes", sides[0][1])]
    if len(rivals := book.rivals(file.kind)) > 1:
        raise Unclear(book.which(file.kind, rivals))
    return [(file.kind, rivals[0])]


def kind_of_sole(draft: Draft, demands: Panel) -> str:
    """Whether the only list of amounts is one of ``nodes``, as it has capacities too."""
    with contextlib.suppress(InputError):
        tables = node_lists.nodes(demands, draft.columns, draft.labels)
        if {"demand", "capacity"} <= {role for table in tables for role in table.at}:
            return "nodes"
    return "demand"


def add_file(draft: Draft, file: File, is_supplied: bool) -> None:
    """Where the file has no list, its amounts may run across, or have no labels."""
    try:
        panels = tables_of(file)
        tables = [it for kind, panel in panels for it in _read(draft, kind, panel, is_supplied)]
        may_run_across = all(len(table.panel.rows) < TOP for table in tables)
        for table in tables if may_run_across else ():
            parse(table.block(), draft.decimal)
    except InputError:
        if _add_lines_of(draft, file):
            return
        raise
    firsts = (as_label(row.cell(it.at["node"])) for it in tables for row in top(it.panel))
    if not (may_run_across and draft.labels().isdisjoint(firsts) and _add_lines_of(draft, file)):
        file.book.used.update(panel for _, panel in panels)
        for table in tables:
            draft.add(table)


def _add_lines_of(draft: Draft, file: File) -> bool:
    """Whether the file has any. Labels that run down make a list, whose faults are to be told."""
    found = Search(draft.edges, file.sketches).found(SIDES_IN[file.kind], is_given=True)
    lines = [each.line for each in found.amounts]
    if any(isinstance(it.nodes, Range) and it.nodes.sheet in file.sheets for it in lines):
        fits = any(line.values.shape[1] > 1 for line in lines)
    else:
        numbers = sum(int(sketch.numbers.sum()) for sketch in file.sketches)
        # Each amount may have a running number beside it.
        fits = 0 < numbers <= 2 * sum(len(line.figures) for line in lines)
    if fits:
        add_lines(draft, file, found)
    return fits


def add_lines(draft: Draft, file: File, found: Found) -> None:
    for each, block in found.blocks():
        if not each.home:
            draft.nodes.append(block)
            draft.account.tables.append(block.reading())
            file.book.use_under([each.line.values])
    draft.unclear += found.unclear
    draft.account.doubts += found.doubts


def add_lists(
    draft: Draft, main: File, sides: Sequence[tuple[str, Panel]], is_supplied: bool
) -> None:
    """One that shares its sheet with others may be no list, and is then left to the lines."""
    for kind, panel in sides:
        if main.book.confirms(panel, draft.labels()):
            with contextlib.suppress(*[] if panel.is_alone else [InputError]):
                tables = _read(draft, kind, panel, is_supplied)
                if panel.is_alone or all(_is_sound(draft, main, table) for table in tables):
                    main.book.used.add(panel)
                    for table in tables:
                        draft.add(table)


def _is_sound(draft: Draft, main: File, table: Table) -> bool:
    block = table.block()
    parse(block, draft.decimal)
    is_worked_out = any(model.varies(it) for model in main.models for it in block.ranges)
    own = block.roles["node"].labels
    return not is_worked_out and 2 * len(own & draft.labels()) > len(own)


def add_terms(draft: Draft, main: File, without: Collection[Panel]) -> None:
    """Other lists count if they give terms or places, and nothing else, to nodes of the edges."""
    for panel in main.book.current():
        if main.book.kind(panel)[0] != "edges" and panel not in without:
            with contextlib.suppress(InputError):
                (table, *more) = node_lists.nodes(panel, draft.columns, draft.labels, True)
                has_amounts = table.at.keys() & {*SIDES, "capacity"}
                if not (more or has_amounts) and _is_sound(draft, main, table):
                    main.book.used.add(panel)
                    draft.add(table)


def _with_sign_settled(draft: Draft, table: Table) -> Table:
    """Under a vague header, the edges may show which sign is that of the supplies."""
    is_open = "supply" in table.at and "demand" not in table.at and "supply" not in draft.columns
    if not is_open or role_of(header := table.header("supply")) or not is_signed(table.block()):
        return table
    nodes, amounts = (table.panel.column(table.at[role]) for role in ("node", "supply"))
    side = side_by_ends(nodes, amounts, draft.edges)
    if side == "supply" or not (side or has_clue(header, "imbalance")):
        return table
    doubt = (
        f"{table.panel.name}: {brief(header)} is read as inflow less outflow. If it is the "
        "reverse, say so with --columns supply=HEADER."
    )
    at = {"demand" if role == "supply" else role: at for role, at in table.at.items()}
    return table._replace(at=at, doubts=[*table.doubts, doubt])


def _read(draft: Draft, kind: str, panel: Panel, is_supplied: bool) -> list[Table]:
    if kind == "nodes":
        tables = node_lists.nodes(panel, draft.columns, draft.labels, is_supplied)
        return [_with_sign_settled(draft, table) for table in tables]
    return [node_lists.amounts(panel, kind, draft.columns, draft.labels)]
