"""Which table of a file is which, by the words of its title and its header."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import IntEnum

from mincostflow._formats.tables import headers
from mincostflow._formats.tables.blocks.block import Range
from mincostflow._formats.tables.cells.sheet import spelt
from mincostflow._formats.tables.guessing.heading import filled, top
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.headers import NODE_ROLES, Columns, Unclear, folded
from mincostflow._formats.tables.meaning.content import as_label, is_negative, is_number
from mincostflow._formats.tables.meaning.inference import claims_of
from mincostflow._formats.tables.meaning.phrases import UNKNOWN, phrase
from mincostflow._formats.tables.meaning.rules import Rank

_TITLES = {
    "edges": ("edges", "routes", "arcs", "links", "lanes"),
    "nodes": ("nodes",),
    "supply": ("supply", "supplies"),
    "demand": ("demand", "demands"),
}
_TITLE_SENSES = {
    "edges": {"edge"},
    "supply": {"supply", "giver", "from", "capacity", "available"},
    "demand": {"demand", "taker", "to"},
    "nodes": {"node", "place"},
}
SIDES_IN = {"nodes": {"supply", "demand"}, "supply": {"supply"}, "demand": {"demand"}}


class Sign(IntEnum):
    """What tells the kind of a table."""

    NONE = 0
    WORDS_OF_TITLE = 1
    WORDS_OF_HEADER = 2
    USUAL_HEADER = 3
    USUAL_TITLE = 4


class Book:
    """The tables of one file, each with the kind that it seems to be of."""

    def __init__(self, name: str, panels: list[Panel], columns: Columns) -> None:
        self.name, self.panels = name, panels
        self._kinds = {panel: _kind(panel, columns) for panel in panels}
        self.used: set[Panel] = set()

    def kind(self, panel: Panel) -> tuple[str | None, Sign]:
        return self._kinds.get(panel, (None, Sign.NONE))

    def spare(self) -> list[Panel]:
        return [panel for panel in self.panels if panel not in self.used]

    def use_under(self, ranges: Iterable[Range]) -> None:
        for cells in ranges:
            self.used.update(panel for panel in self.panels if panel.covers(cells))

    def best(self, kind: str, without: Collection[Panel] = ()) -> list[Panel]:
        """The spare tables with the best sign of this kind. A visible one beats a hidden one."""
        found = [it for it in self.spare() if self.kind(it)[0] == kind and it not in without]

        def merit(panel: Panel) -> tuple[int, ...]:
            sign, shown = self.kind(panel)[1], not panel.sheet.hidden
            plain = shown and sign >= Sign.USUAL_HEADER
            return not is_output(panel), plain, sign, shown, not _is_stale(panel)

        most = max(map(merit, found), default=None)
        best = [panel for panel in found if merit(panel) == most]
        titled = [panel for panel in found if self.kind(panel)[1] == Sign.USUAL_TITLE]
        return titled if len(best) > 1 and len(titled) == 1 and kind == "edges" else best

    def rivals(self, kind: str, without: Collection[Panel] = ()) -> list[Panel]:
        """The tables that may be the one of this kind, which the file must have."""
        found = self.panels if len(self.panels) == 1 else self.best(kind, without)
        shown = [panel for panel in self.panels if not panel.sheet.hidden]
        if kind == "edges" and all(self.kind(it)[1] == Sign.WORDS_OF_TITLE for it in found):
            wide = [it for it in self.panels if len(filled(it.rows[-1])) > 2]
            unknown = [it for it in wide if self.kind(it)[0] in (None, kind) and it in shown]
            found = wide if len(wide) == 1 else found or unknown
        if not (found := found or (shown if len(shown) == 1 else [])):
            raise Unclear(self.which(kind, self.panels))
        return found[:1] if kind == "edges" and all(map(is_a_part, found)) else found

    def which(self, kind: str, panels: Sequence[Panel]) -> str:
        if all(panel.is_alone for panel in panels):
            titles = headers.listed(panel.title for panel in panels)
            return f'{self.name}: which of {titles} has the {kind}? Name that sheet "{kind}".'
        areas = headers.listed(it.description.removeprefix(f"{self.name}, ") for it in panels)
        return f"{self.name}: which of {areas} has the {kind}?"

    def sides(
        self, missing: set[str], given: Collection[str], without: Collection[Panel] = ()
    ) -> list[tuple[str, Panel]]:
        """The tables of supplies and demands. A file that is ``given`` stands in for one.

        A table with a weaker sign only fills a gap that those with a better one have left.
        """
        kinds = () if "nodes" in given else [kind for kind in SIDES_IN if kind not in given]
        best, found = [(kind, it) for kind in kinds for it in self.best(kind, without)], []
        for sign in reversed(Sign):
            gap = bool(missing)
            for kind, panel in best:
                usual = sign == Sign.USUAL_TITLE or (sign == Sign.USUAL_HEADER and gap)
                if self.kind(panel)[1] == sign and (usual or SIDES_IN[kind] <= missing):
                    missing = missing - SIDES_IN[kind]
                    found.append((kind, panel))
        return found

    def confirms(self, panel: Panel, labels: set[str]) -> bool:
        """A table that was taken for its words counts only if it names some node."""
        by_words = Sign.NONE < self.kind(panel)[1] < Sign.USUAL_HEADER or not panel.is_alone
        cells = (as_label(cell) for row in top(panel) for cell in row.cells)
        return not (by_words and labels.isdisjoint(cells))

    def current(self) -> Iterator[Panel]:
        """The spare tables that nothing marks as old or as results."""
        return (panel for panel in self.spare() if not is_aside(panel))


def is_output(panel: Panel) -> bool:
    titles = (phrase(title).senses for title in (panel.title, panel.sheet.title))
    return any("result" in said or ("flow" in said and panel.is_alone) for said in titles)


def _is_stale(panel: Panel) -> bool:
    return "stale" in phrase(panel.sheet.title).senses


def is_aside(panel: Panel) -> bool:
    return panel.sheet.hidden or _is_stale(panel) or is_output(panel)


def is_a_part(panel: Panel) -> bool:
    """Whether the title names a means of transport, so that other tables may have other lanes."""
    senses = phrase(panel.title).senses
    return bool(senses & {"mode", "amount:trucks"}) and not senses & {"stale", UNKNOWN}


def _kind(panel: Panel, columns: Columns) -> tuple[str | None, Sign]:
    by_header = _kind_by_header(panel, columns, usual=True)
    for kind, titles in _TITLES.items():
        if folded(panel.title) in titles and (panel.is_alone or by_header in (None, kind)):
            return kind, Sign.USUAL_TITLE
    if by_header:
        return by_header, Sign.USUAL_HEADER
    senses = phrase(panel.title).senses
    by_title = next((kind for kind in _TITLE_SENSES if senses & _TITLE_SENSES[kind]), None)
    if by_header := _kind_by_header(panel, columns, usual=False):
        return by_header, Sign.WORDS_OF_HEADER
    if by_title == "edges" or (by_title and _has_amounts(panel, by_title)):
        return by_title, Sign.WORDS_OF_TITLE
    return None, Sign.NONE


def _has_amounts(panel: Panel, kind: str) -> bool:
    """Beside the labels there is one column of numbers, or a header that hints at this kind."""
    last = panel.rows[-1]
    hints = (claims_of(row.cells, NODE_ROLES, {}).get(kind) for row in top(panel)[:-1])
    return any(map(is_number, last.cells[1:])) and (len(filled(last)) == 2 or any(hints))


def _kind_by_header(panel: Panel, columns: Columns, usual: bool) -> str | None:
    rows = [list(map(spelt, row.cells)) for row in top(panel) if len(filled(row)) > 1]
    if not usual:
        rows = [names for names in rows if not any(map(is_number, names))]

    def named(names: list[str], roles: Sequence[str]) -> dict[str, list[int]]:
        if usual:
            return headers.candidates(names, roles, columns)
        claims = claims_of(names, roles, columns)
        return {
            role: [at for at in claims[role] if claims[role][at] >= Rank.FAIR] for role in roles
        }

    if any(all(named(names, ("tail", "head")).values()) for names in rows):
        return "edges"
    for names in rows:
        found = named(names, NODE_ROLES)
        sides = [side for side in ("supply", "demand") if found[side]]
        pair = len(names) - names.count("") == 2
        if sides and (found["node"] or pair):
            amounts = (row.cell(found[sides[0]][0]) for row in top(panel))
            mixed = len(sides) > 1 or any(map(is_negative, amounts))
            return "nodes" if (found["node"] if usual else mixed) else sides[0]
    return None
