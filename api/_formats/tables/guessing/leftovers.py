"""What a file holds beside the tables that were read, and whether it may change the answer."""

from collections.abc import Callable, Collection, Iterable, Iterator

import numpy as np

from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.cells.sheet import spelt
from mincostflow._formats.tables.guessing.book import SIDES_IN, Book, Sign, is_aside, is_output
from mincostflow._formats.tables.guessing.heading import top
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.meaning.content import as_label, is_number
from mincostflow._formats.tables.meaning.inference import beyond_flows
from mincostflow._formats.tables.meaning.phrases import has_clue, phrase
from mincostflow._formats.tables.meaning.rules import OF_MODELS

_OF_NODES = frozenset(["capacity", "max", "min", "limit", "cost", "amount", *OF_MODELS])


def doubts(book: Book, kinds: Collection[str], labels: Callable[[], set[str]]) -> Iterator[str]:
    """``kinds`` are those for which this file was the place to look."""
    for panel in book.spare():
        kind, sign = book.kind(panel)
        unit = "sheet" if panel.is_alone else "table"
        is_a_rival = kind in kinds and sign > Sign.WORDS_OF_TITLE and not is_output(panel)
        if is_a_rival and (panel.is_alone or book.confirms(panel, labels())):
            yield (
                f"{panel.description} {'is hidden and ' * panel.sheet.hidden}looks like a table "
                f"of {kind}, but is not read. If it counts, move its rows to the {unit} that is."
            )
        elif not is_aside(panel) and any(_continues(it, panel) for it in book.used):
            yield f"{panel.description} is not read. If it goes on from above, close the gap."
        elif "edges" in kinds and kind not in SIDES_IN and (holds := _bearing(panel, labels)):
            names = (cell for row in top(panel) for cell in row.cells if not is_number(cell))
            yield (
                f"{panel.description} seems to hold {holds}, but is not read. If they count, move "
                f"them to a {unit} that is.{beyond_flows(names)}"
            )


def listing_nodes(book: Book, labels: Callable[[], set[str]]) -> Iterator[str]:
    """While supplies or demands are missing, a table that lists nodes may hold them."""
    for panel in book.spare():
        last = [spelt(cell) for cell in panel.rows[-1].cells if cell != ""]
        may_list = book.kind(panel)[0] != "edges" and not _is_a_plan(panel)
        if may_list and last[1:] and as_label(last[0]) in labels():
            yield (
                f"{panel.description} lists nodes, and it is not clear what for. Name it "
                '"supply", "demand" or "nodes", or take it out of the workbook.'
            )


def beside_a_lack(book: Book, is_a_grid: bool) -> Iterator[str]:
    """While amounts are missing, any numbers near the edges may be them."""
    for panel in book.current():
        if (is_a_grid or not panel.is_alone) and len(_numbers([panel]) - {0.0, 1.0}) > 1:
            yield f"{panel.description} is not read. If it has amounts, say so with --range."
            break


def copies(book: Book) -> list[Panel]:
    """The spare tables of nodes, or of no kind, that only repeat numbers of those in use."""
    spare = [panel for panel in book.spare() if book.kind(panel)[0] != "edges"]
    known = _numbers(book.used) if spare else set()
    return [panel for panel in spare if len(own := _numbers([panel])) > 2 and own <= known]


def _numbers(panels: Iterable[Panel]) -> set[float | None]:
    sketches = (panel.outline.sketch for panel in panels)
    cells = (
        it.sheet.rows.cells[code] for it in sketches for code in np.unique(it.codes[it.numbers])
    )
    return set(map(approximately, cells))


def _continues(used: Panel, panel: Panel) -> bool:
    """Whether a table without a header has the columns of one that is in use, and is no plan."""
    is_aligned = np.array_equal(used.outline.sketch.columns, panel.outline.sketch.columns)
    is_headless = panel.sheet is used.sheet and not panel.outline.has_labels(1)
    return is_headless and is_aligned and not _is_a_plan(panel)


def _is_a_plan(panel: Panel) -> bool:
    return not panel.is_alone and (has_clue(panel.title, "plan") or _numbers([panel]) == {0, 1})


def _bearing(panel: Panel, labels: Callable[[], set[str]]) -> str | None:
    """What a table of no known kind says about the nodes, by its cells."""
    if is_aside(panel):
        return None
    last = panel.rows[-1].cells
    named = {cell for cell in last if not is_number(cell) and as_label(cell) in labels()}
    said = {sense for row in top(panel) for cell in row.cells for sense in phrase(cell).kinds}
    if not named or not any(map(is_number, last)) or said & {"result", "flow"}:
        return None
    if len(named) > 1:
        return "edges"
    return "limits or costs of nodes" if said & _OF_NODES else None
