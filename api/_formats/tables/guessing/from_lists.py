"""A proposal whose edges are lists."""

import contextlib
import functools
from collections.abc import Sequence

from mincostflow._formats.tables.blocks.block import Block, Range
from mincostflow._formats.tables.blocks.completing import END_OF
from mincostflow._formats.tables.blocks.parsing import parse
from mincostflow._formats.tables.guessing import lists, node_lists
from mincostflow._formats.tables.guessing.book import Book, Sign, is_a_part
from mincostflow._formats.tables.guessing.draft import Draft, File
from mincostflow._formats.tables.guessing.lists import Beside, Table
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.guessing.solver_model import Model
from mincostflow.core.errors import InputError, brief


def propose(draft: Draft, main: File, panel: Panel, sides: Sequence[tuple[str, Panel]]) -> None:
    """The edges in this table and in others like it. ``sides`` are the likely tables of nodes."""
    known = functools.cache(lambda: node_lists.known_in(sides, draft.columns))
    links = {END_OF[kind]: node_lists.key_of(it) for kind, it in sides if kind in END_OF}

    def located(panel: Panel) -> tuple[Table, Beside | None]:
        columns = _presets(panel, main.models) | dict(draft.columns)
        return lists.edges(panel, columns, known, links)

    first, beside = located(panel)
    stray = (
        node_lists.stray_amounts(beside.inference, {kind for kind, _ in sides}) if beside else {}
    )
    draft.add(first._replace(at={**first.at, **stray}))
    main.book.used.add(panel)
    is_on_each_lane = len(stray) == 2 and all(
        first.panel.rows.filled(at).all() for at in stray.values()
    )
    if beside and stray and not is_on_each_lane:
        place, name = beside.inference.place, beside.inference.name(min(stray.values()))
        draft.unclear.append(
            f"{place}: the column {name} needs a column 'node' that says whose amounts these are. "
            "Add one, or give the amounts with --nodes, --supply or --demand."
        )
    for other in main.book.current():
        kind, sign = main.book.kind(other)
        if kind == "edges" and sign > Sign.WORDS_OF_TITLE:
            with contextlib.suppress(InputError):
                _add_more(draft, main.book, other, first, located(other)[0])
    draft.edges = [with_bounds(block, main.models) for block in draft.edges]
    if beside:
        for table in node_lists.nodes_beside(beside, draft.labels, bool(sides)):
            draft.add(table)


def _presets(panel: Panel, models: Sequence[Model]) -> dict[str, str | None]:
    """The headers that the file's format fixes, or that its saved Solver model shows."""
    presets: dict[str, str | None] = dict(panel.sheet.columns)
    for cost in (cost for model in models for cost, _ in model.costs()):
        is_a_column = panel.covers(cost) and cost.shape[1] == 1 and cost.caption()
        presets |= {"cost": cost.caption()} if is_a_column else {}
    return presets


def with_bounds(block: Block, models: Sequence[Model]) -> Block:
    """With those that a saved Solver model puts on the variables of these costs."""
    cost = block.roles.get("cost")
    for model in models if isinstance(cost, Range) else ():
        assert cost is not None
        block = block.but(**model.bounds_on(cost))
    return block


def _add_more(draft: Draft, book: Book, panel: Panel, first: Table, table: Table) -> None:
    """Other edges count if they are named for a means of transport, or have other lanes.

    A table that repeats lanes under another title is more likely last year's, or a variant.
    """
    block = table.block()
    part = parse(block, draft.decimal)
    taken = set().union(*(_lanes(each) for each in draft.edges))
    counts = is_a_part(panel) or taken.isdisjoint(_lanes(block))
    if counts and part.numbers and ("cost" in table.at) == ("cost" in first.at):
        book.used.add(panel)
        draft.add(table)
        if panel.sheet is not first.panel.sheet:
            draft.account.doubts.append(
                f"{panel.description} also has edges, which are added to those of "
                f"{brief(first.panel.title)}. If they do not count, hide or delete the sheet."
            )


def _lanes(block: Block) -> set[tuple[object, object]]:
    tail, head = (block.roles[end] for end in ("tail", "head"))
    assert isinstance(tail, Range) and isinstance(head, Range)
    return set(zip(tail.cells(), head.cells(), strict=True))
