"""A network from tables, by the ranges that were given or else by those that are proposed."""

import os
from collections.abc import Callable, Iterator, Sequence

from mincostflow._files.loading import Source
from mincostflow._formats.tables import headers
from mincostflow._formats.tables.account import Account, as_flags
from mincostflow._formats.tables.blocks import binding, completing, syntax
from mincostflow._formats.tables.blocks.block import Block, Range
from mincostflow._formats.tables.building import build
from mincostflow._formats.tables.cells.areas import Area, single
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.guessing import proposing
from mincostflow._formats.tables.guessing.draft import Draft
from mincostflow._formats.tables.guessing.margins import kind_of
from mincostflow._formats.tables.headers import Columns, Unclear
from mincostflow._formats.tables.sources import sheets_of
from mincostflow.core.errors import InputError, LimitError, brief
from mincostflow.core.model.network import Network, network_of

_BY_RANGES = (
    "Or say where the data is with --range, as in --range 'tail=A2:A9, head=B2:B9, cost=C2:C9'."
)


class Files:
    """The sheets of the files of one problem, each of which is read once."""

    def __init__(self, main: Source, load: Callable[[str], Source]) -> None:
        self.main, self._load = main.name, load
        self.read: dict[str, list[Sheet]] = {}
        self.add(main)

    def add(self, source: Source) -> list[Sheet]:
        if source.name not in self.read:
            self.read[source.name] = sheets_of(source)
        if not self.read[source.name]:
            raise InputError(f"{source.name} is empty.")
        return self.read[source.name]

    def named(self, name: str | None) -> list[Sheet]:
        """The main file, or one that a block names."""
        if name is None or name in self.read:
            return self.read[name or self.main]
        path = syntax.located(name, self.main)
        same = (it for it in self.read if os.path.abspath(it) == os.path.abspath(path))
        return self.read.get(next(same, "")) or self.add(self._load(path))


def read(
    files: Files,
    sides: Sequence[tuple[str, Source]],
    columns: Columns | None,
    decimal: str | None,
    ranges: syntax.Given | None,
    two_sided: bool,
) -> Network:
    """``sides`` are the files that were given for the ``nodes``, ``supply`` or ``demand``."""
    chosen = headers.checked(columns)
    others = [(kind, files.add(source)) for kind, source in sides]
    if ranges:
        draft = _given(ranges, files, others, Draft(chosen, decimal))
    else:
        try:
            draft = proposing.propose(files.named(None), others, chosen, decimal)
        except Unclear as error:
            raise InputError(f"{error} {_BY_RANGES}") from None
    blocks, account = [*draft.edges, *draft.nodes], draft.account
    try:
        network = build(blocks, two_sided or draft.two_sided, files.main, decimal, account)
    except InputError as error:
        if not draft.unclear or isinstance(error, LimitError):
            raise
        raise InputError(f"{draft.unclear[0]} {_BY_RANGES}") from None
    if draft.unclear:
        raise InputError(
            f"{draft.unclear[0]} If this reading is right, add its ranges to the command, or else "
            f"correct them: {as_flags(account.ranges, account.is_two_sided)}"
        )
    if not ranges:
        account.require_chosen(chosen)
    _tell_of_sheets(files, blocks, account)
    return account.close(_with_terminals(network_of(network), files.named(None)[0]))


def _with_terminals(network: Network, sheet: Sheet) -> Network:
    for label in (label for label in sheet.terminals or () if label not in network.nodes):
        raise InputError(f"{sheet.name}: the terminal {brief(label)} is in no edge.")
    network.terminals = sheet.terminals
    return network


def _given(ranges: syntax.Given, files: Files, others: proposing.Sides, draft: Draft) -> Draft:
    """A file of amounts that no block names is read as it would be without ranges."""
    blocks = binding.bound(ranges.blocks, files.named, draft.account)
    draft.account.tables += (block.reading() for block in blocks)
    draft.account.doubts += (doubt for block in blocks for doubt in _cut_short(block, blocks))
    draft.account.doubts += (
        f"{value.sheet.name}: the cells {value.area} for the {role} are all empty."
        for block in blocks
        for role, value in block.roles.items()
        if role in ("cost", "supply", "demand")
        and isinstance(value, Range)
        and not value.coded()[1].any()
    )
    named = {each.sheet.file for block in blocks for each in block.ranges} - {files.main}
    draft.edges, draft.nodes = completing.with_ends(blocks)
    given = len(draft.nodes)
    proposing.add_sides(draft, [it for it in others if it[1][0].file not in named])
    draft.edges, draft.nodes, draft.two_sided = blocks, draft.nodes[given:], ranges.is_two_sided
    return draft


def _cut_short(block: Block, blocks: Sequence[Block]) -> Iterator[str]:
    """A list may have grown since its ranges were written. Then all of them go on."""
    ranges, taken = block.ranges, [each for other in blocks for each in other.ranges]
    if ranges[1:] and len({each.shape for each in ranges}) == 1 and ranges[0].shape[1] == 1:
        below = [(it.sheet, Area(single(it.area.rows.stop), it.area.columns)) for it in ranges]
        is_free = not any(it.sheet is s and it.area.overlaps(a) for it in taken for s, a in below)
        cells = [sheet.cells(area)[0] for sheet, area in below]
        if (
            is_free
            and "" not in cells
            and not any(kind_of(it) is not None for it in cells if isinstance(it, str))
        ):
            yield (
                f"{block.name}: the list goes on in {below[0][1]}, after the end of its ranges. If "
                "the rest counts, leave their ends open, as in A2:A."
            )


def _tell_of_sheets(files: Files, blocks: Sequence[Block], account: Account) -> None:
    used = {each.sheet for block in blocks for each in block.ranges}
    for sheet in (sheet for sheets in files.read.values() for sheet in sheets):
        if sheet not in used:
            account.unused_sheets.append(sheet.title)
            continue
        account.doubts += sheet.doubts
        if sheet.hidden:
            account.doubts.append(f"{sheet.name} is hidden, and is read all the same.")
