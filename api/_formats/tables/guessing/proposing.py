"""The steps from the sheets of some files to the best blocks for them."""

import contextlib
from collections.abc import Sequence

from mincostflow._formats.tables.blocks.block import Block
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.guessing import (
    bare,
    from_grids,
    from_lists,
    leftovers,
    nodes,
    unheaded,
)
from mincostflow._formats.tables.guessing.amounts import Search
from mincostflow._formats.tables.guessing.book import SIDES_IN, Sign, is_output
from mincostflow._formats.tables.guessing.draft import Draft, File, files_of, is_signed
from mincostflow._formats.tables.guessing.found import Found
from mincostflow._formats.tables.guessing.grids import Matrix
from mincostflow._formats.tables.guessing.margins import SIDES
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.headers import Columns, Unclear, listed
from mincostflow._formats.tables.meaning.content import is_number
from mincostflow._formats.tables.meaning.phrases import UNKNOWN, phrase
from mincostflow.core.errors import InputError

Sides = Sequence[tuple[str, Sequence[Sheet]]]
"""The sheets of each file that was given for the ``nodes``, the ``supply`` or the ``demand``."""


def propose(sheets: Sequence[Sheet], sides: Sides, columns: Columns, decimal: str | None) -> Draft:
    """The edges come from the first of these that fits.

    They are a list whose header names its ends, a grid, any list that the words explain, numbers
    without labels, and a list by the looks of its columns.
    """
    main, *others = files_of([("edges", sheets), *sides], columns)
    return _Proposer(main, others, Draft(columns, decimal)).run()


def add_sides(draft: Draft, sides: Sides) -> None:
    """The amounts in some files, for edges whose ranges were given."""
    files = files_of(sides, draft.columns)
    is_supplied = any(file.kind == "supply" for file in files) or "supply" not in draft.missing()
    for file in files:
        nodes.add_file(draft, file, is_supplied)
        draft.account.doubts += leftovers.doubts(file.book, [file.kind], draft.labels)


class _Proposer:
    def __init__(self, main: File, others: list[File], draft: Draft) -> None:
        self.main, self.others, self.draft, self.book = main, others, draft, main.book
        self.given = {file.kind for file in others}
        self.wanted = set(SIDES).difference(*(SIDES_IN[kind] for kind in self.given))
        panels = [panel for file in (main, *others) for panel in file.book.panels]
        is_named = any(draft.columns.get(end) for end in ("tail", "head")) or main.sheets[0].columns
        self.matrices = [] if is_named else from_grids.matrices_in(main, len(panels) == 1)
        self.sure = [matrix for matrix in self.matrices if from_grids.is_sure(matrix, panels)]
        self.grids = {matrix.panel for matrix in self.sure}

    def run(self) -> Draft:
        book = self.book
        named = (it for it in book.best("edges") if book.kind(it)[1] > Sign.WORDS_OF_TITLE)
        costs = (cost for model in self.main.models for cost, _ in model.costs())
        is_a_grid = any(min(cost.shape) > 1 for cost in costs)
        if self.sure and (is_a_grid or not any(map(self._is_a_priced_list, named))):
            self._from_grids(self.sure)
        else:
            try:
                self._from_lists()
            except Unclear as error:
                book.used.clear()
                self.draft = Draft(self.draft.columns, self.draft.decimal)
                if not self._from_looks(str(error)):
                    raise
        if len(problems := self.main.problems) > 1:
            titles = listed(sheet.title for sheet in problems)
            self.draft.unclear.insert(
                0, f"{book.name}: each of the sheets {titles} has a Solver model."
            )
        book.used.update(leftovers.copies(book))
        if "nodes" not in self.given:
            nodes.add_terms(self.draft, self.main, self.grids)
        self._tell_of_the_rest()
        return self.draft

    def _is_a_priced_list(self, panel: Panel) -> bool:
        """Beside grids, a list of edges without costs is a plan."""
        trial = Draft(self.draft.columns, self.draft.decimal)
        with contextlib.suppress(InputError):
            from_lists.propose(trial, self.main, panel, [])
        self.book.used.clear()
        if not trial.edges or "cost" not in trial.edges[0].roles or is_output(panel):
            return False
        if phrase(trial.edges[0].caption("cost")).senses <= {UNKNOWN}:
            return False
        # A grid may have the headers of a list by chance, but then its ends would be its costs.
        ends = (trial.edges[0].roles[end].labels for end in ("tail", "head"))
        if not any(is_number(label) for own in ends for label in own):
            self.grids.discard(panel)
        return panel not in self.grids

    def _from_lists(self) -> None:
        rivals = self.book.rivals("edges", self.grids)
        own = self.book.sides(self.wanted, self.given, {*self.grids, *rivals})
        theirs = []
        for file in self.others:
            with contextlib.suppress(Unclear):
                theirs += nodes.tables_of(file)
        from_lists.propose(self.draft, self.main, rivals[0], [*theirs, *own])
        if not self.book.used.issuperset(rivals) or (rivals[1:] and rivals[0].is_alone):
            self.draft.unclear.append(self.book.which("edges", rivals))
        self._add_amounts(own)

    def _from_grids(self, matrices: Sequence[Matrix]) -> None:
        draft = self.draft
        found = from_grids.propose(draft, self.main, matrices, self.others, self.wanted)
        has_margins, wanted = bool(draft.nodes), self.wanted & draft.missing()
        crowded = {panel for panel in self.book.panels if not panel.is_alone}
        self._add_amounts(self.book.sides(wanted, self.given, crowded) if wanted else [], found)
        is_listed = any(block.guess for block in draft.nodes) and not has_margins
        if draft.two_sided is None and not is_listed:
            draft.two_sided = not any(map(is_signed, draft.nodes))

    def _from_looks(self, why: str) -> bool:
        """Whether anything could be proposed, once the words have failed for this reason."""
        draft, main = self.draft, self.main
        modelled = {model.sheet for model in main.models}
        sketch = max(main.sketches, key=lambda it: (it.sheet in modelled, int(it.numbers.sum())))
        layout = bare.layout_of(sketch, main.models, bool(self.wanted))
        if self.matrices and not (layout and layout.is_likely and main.models):
            self._from_grids(self.matrices)
            draft.unclear += [why] * bool(draft.missing())
            return True
        panels = [panel for panel in self.book.panels if panel.sheet is sketch.sheet]
        rows = unheaded.edges_in(panels, draft.columns, main.models)
        is_a_list = rows and rows.is_plausible and not (layout and layout.is_plausible)
        is_wordless = not sketch.texts.any()
        if layout and not is_a_list and (layout.is_plausible or is_wordless or main.models):
            self._from_blocks(layout.blocks(), two_sided=True)
            is_likely = layout.is_likely or not (layout.amounts or draft.missing())
            why = f"{sketch.sheet.name} has only numbers, without labels." if is_wordless else why
        elif rows:
            self._from_blocks([rows.block], two_sided=None)
            is_likely = rows.is_likely and not draft.missing()
        else:
            return False
        draft.unclear[:0] = [] if is_likely else [why]
        return True

    def _from_blocks(self, blocks: list[Block], two_sided: bool | None) -> None:
        """The first has the edges."""
        draft = self.draft
        edges, *draft.nodes = blocks
        draft.edges, draft.two_sided = [from_lists.with_bounds(edges, self.main.models)], two_sided
        draft.account.tables += (block.reading() for block in blocks)
        self.book.use_under(each for block in blocks for each in block.ranges)
        self._add_amounts(
            self.book.sides(self.wanted, self.given) if self.wanted and not two_sided else []
        )

    def _add_amounts(self, sides: Sequence[tuple[str, Panel]], found: Found | None = None) -> None:
        """From the other files, then from these lists, and last from any lines of numbers."""
        draft, main = self.draft, self.main
        kinds = {*self.given, *(kind for kind, _ in sides)}
        if kinds == {"demand"} and "supply" in draft.missing():
            # The supplies may stand beside the demands, under a weaker header.
            sides = [(nodes.kind_of_sole(draft, panel), panel) for _, panel in sides]
        is_supplied = "supply" in kinds or (found is not None and bool(draft.nodes))
        for file in self.others:
            nodes.add_file(draft, file, is_supplied)
        nodes.add_lists(draft, main, sides, is_supplied)
        wanted = self.wanted & draft.missing() if self.wanted else set()
        is_one_list = len(self.book.panels) == 1 and draft.edges[0].guess is not None
        if found is None and (is_one_list or not wanted):
            return
        found = found or Search(draft.edges, main.sketches, self.sure, (), main.models).found(
            wanted
        )
        found.keep(wanted)
        has_nodes = any(table.kind == "nodes" for table in draft.account.tables)
        if not (has_nodes and found.unclear):
            nodes.add_lines(draft, main, found)
        if not self.others and draft.missing():
            unread = leftovers.listing_nodes(self.book, draft.labels)
            (draft.account.doubts if has_nodes else draft.unclear).extend(unread)
            draft.account.doubts += leftovers.beside_a_lack(self.book, draft.edges[0].is_grid)

    def _tell_of_the_rest(self) -> None:
        draft, blocks = self.draft, [*self.draft.edges, *self.draft.nodes]
        sought = [] if "nodes" in self.given else [it for it in SIDES_IN if it not in self.given]
        draft.account.doubts += leftovers.doubts(self.book, ["edges", *sought], draft.labels)
        for file in self.others:
            draft.account.doubts += leftovers.doubts(file.book, [file.kind], draft.labels)
        sheets = {each.sheet for block in draft.edges for each in block.ranges}
        for model in (model for model in self.main.models if model.sheet in sheets):
            draft.account.doubts += model.doubts(blocks)
