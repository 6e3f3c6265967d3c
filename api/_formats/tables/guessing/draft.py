"""The files of one problem, cut into tables, and the blocks that have been proposed for them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.blocks.binding import is_a_report
from mincostflow._formats.tables.blocks.block import Block
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.guessing.amounts import labels_at
from mincostflow._formats.tables.guessing.book import Book
from mincostflow._formats.tables.guessing.cutting import Texts
from mincostflow._formats.tables.guessing.lists import Table
from mincostflow._formats.tables.guessing.margins import SIDES
from mincostflow._formats.tables.guessing.panel import panels_of
from mincostflow._formats.tables.guessing.sketch import Sketch
from mincostflow._formats.tables.guessing.solver_model import Model, models_in
from mincostflow._formats.tables.headers import Columns
from mincostflow._formats.tables.meaning.content import is_negative
from mincostflow._formats.tables.plan_sheets import TITLES

_OF_A_SAVED_PLAN = frozenset(["summary", "flows", "nodes"])


@dataclass
class File:
    kind: str
    """``edges`` for the main one, and else what it was given for."""
    sheets: Sequence[Sheet]
    sketches: list[Sketch]
    book: Book
    models: list[Model]
    problems: Sequence[Sheet] = ()
    """The sheets whose saved Solver models are flows. All but the first are left out here."""


def files_of(given: Sequence[tuple[str, Sequence[Sheet]]], columns: Columns) -> list[File]:
    sketches = [list(map(Sketch.of, _without_reports(sheets))) for _, sheets in given]
    texts, files = Texts(sketch for own in sketches for sketch in own), []
    for (kind, sheets), own in zip(given, sketches, strict=True):
        panels = [panel for sketch in own for panel in panels_of(sketch, texts) if panel.rows]
        file = File(kind, sheets, own, Book(sheets[0].file, panels, columns), models_in(sheets))
        files.append(_with_one_model(file, columns) if kind == "edges" else file)
    return files


def _with_one_model(file: File, columns: Columns) -> File:
    """Each sheet with a saved Solver model is a problem of its own. The first flow is taken."""
    lists = [panel for panel in file.book.panels if file.book.kind(panel)[0] == "edges"]
    flows = [
        model
        for model in file.models
        if any(
            min(cost.shape) > 1 or any(it.covers(cost) for it in lists) for cost, _ in model.costs()
        )
    ]
    if not flows:
        return file
    own = {flows[0].sheet, *(cells.sheet for cells in flows[0].factors)}
    others = {model.sheet for model in file.models} - own
    panels = [panel for panel in file.book.panels if panel.sheet not in others]
    return replace(
        file,
        sketches=[sketch for sketch in file.sketches if sketch.sheet not in others],
        book=Book(file.book.name, panels, columns),
        models=flows[:1],
        problems=[model.sheet for model in flows],
    )


def _without_reports(sheets: Sequence[Sheet]) -> Sequence[Sheet]:
    """Solver's reports, and ours, only repeat what other sheets have."""
    is_ours = {sheet.title for sheet in sheets} >= _OF_A_SAVED_PLAN
    ours = ("summary", *TITLES) if is_ours else ()
    return [it for it in sheets if not (is_a_report(it) or it.title in ours)] or sheets


def is_signed(block: Block) -> bool:
    """Whether some amount is negative, so that one role has both the supplies and the demands."""
    amounts = (block.roles[side] for side in SIDES if side in block.roles)
    return any(is_negative(cell) for each in amounts for cell in each.labels)


@dataclass
class Draft:
    """A proposal that is under way."""

    columns: Columns
    decimal: str | None
    account: Account = field(default_factory=Account)
    edges: list[Block] = field(default_factory=list)
    nodes: list[Block] = field(default_factory=list)
    two_sided: bool | None = None
    unclear: list[str] = field(default_factory=list)
    """Why it is no more than the best of several readings."""
    _labels: tuple[int, set[str]] = field(default_factory=lambda: (0, set()))

    def labels(self) -> set[str]:
        """Those in the edges."""
        if self._labels[0] != len(self.edges):
            every = labels_at("tail", self.edges) | labels_at("head", self.edges)
            self._labels = len(self.edges), every
        return self._labels[1]

    def add(self, table: Table) -> None:
        (self.edges if table.kind == "edges" else self.nodes).append(table.block())
        self.account.tables.append(table.reading())
        self.account.doubts += table.doubts
        if not table.panel.rows:
            self.account.doubts.append(f"{table.panel.name} has no rows under its header.")

    def missing(self) -> set[str]:
        """The sides that have no amounts yet."""
        blocks = [*self.edges, *self.nodes]
        found = {side for block in blocks for side in SIDES if side in block.roles}
        found |= {"supply" for block in self.nodes if "capacity" in block.roles}
        return set() if len(found) == 1 and any(map(is_signed, blocks)) else set(SIDES) - found
