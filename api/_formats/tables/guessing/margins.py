"""Which rows and columns of a grid are nodes, and which are margins that hold something else."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence

from mincostflow._formats.tables.blocks.block import Range
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.guessing.outline import Stripe
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.guessing.sketch import Look
from mincostflow._formats.tables.headers import COORDINATES, TERM_ROLES
from mincostflow._formats.tables.meaning import rules
from mincostflow._formats.tables.meaning.content import PROSE, as_label
from mincostflow._formats.tables.meaning.inference import claims_of
from mincostflow._formats.tables.meaning.phrases import has_clue, phrase, words
from mincostflow._formats.tables.meaning.rules import Rank
from mincostflow.core.errors import brief

SIDES = ("supply", "demand")
UNNAMED, ASIDE = "", "aside"
"""A margin may have no name but "total", or one such as "remarks" that no role has."""

_USUAL = (*SIDES, "capacity")
_FEW = 200
_OUTER = 4
"""Margins are among so many rows and columns at each edge of a grid."""


def side_of(name: str) -> str | None:
    """The amounts that a margin of this name holds."""
    senses = phrase(name).senses
    if senses & {"demand", "supply", "available", "capacity"}:
        return "demand" if "demand" in senses else "supply"
    return UNNAMED if not name or (senses and senses <= {"total", "amount"}) else None


def kind_of(name: str) -> str | None:
    """What a margin of this name holds: a term, a side, ``UNNAMED`` or ``ASIDE``."""
    said, claims = phrase(name), claims_of([name], TERM_ROLES, {})
    ranks = {role: claims[role].get(0) for role in TERM_ROLES if role != "node_capacity"}
    ranks["cost"] = rules.claims(said, rules.BARE_COST_RULES).get("cost")
    term = next((role for role, rank in ranks.items() if rank and rank >= Rank.WORDS), None)
    is_another_cost = "cost" in said.kinds and said.kinds & {"extra", "total"}
    if term or is_another_cost or said.kinds & {"remark", "result"}:
        return term or ASIDE
    side = side_of(name)
    return UNNAMED if side is None and "total" in said.senses else side


def coordinate_in(name: str) -> str | None:
    return next((it for it in COORDINATES if len(words(name)) == 1 and has_clue(name, it)), None)


def figures_in(value: Range) -> list[float]:
    """The numbers in some cells, roughly."""
    found = map(approximately, value.cells())
    return [number for number in found if number is not None and math.isfinite(number)]


def total_of(value: Range) -> float:
    return sum(figures_in(value))


class Margins:
    """Axis 0 is that of the rows. The names tell first, and then the numbers."""

    def __init__(self, panel: Panel, is_sole: bool) -> None:
        """A table that ``is_sole`` has no others, in any file, that could hold amounts."""
        self._panel, self._outline = panel, panel.outline
        self.stripes = self._before_constraints(0), self._before_constraints(1)
        self.kinds = _by_name(self.stripes[0]), _by_name(self.stripes[1])
        """By the place in the sheet. ``None`` is a node."""
        self.doubts: list[str] = []
        self.unclear: list[str] = []
        for axis in (0, 1):
            self._restore_nodes(axis)
        if self.nodes(0) and self.nodes(1):
            self._settle_the_last(is_sole)
        for axis in (0, 1):
            self._settle_the_inner(axis)

    def nodes(self, axis: int) -> list[Stripe]:
        return self.having(axis, [None])

    def having(self, axis: int, kinds: Sequence[str | None]) -> list[Stripe]:
        return [each for each in self.stripes[axis] if self.kinds[axis][each.at] in kinds]

    def runs(self, axis: int, without: Stripe | None = None) -> list[range]:
        """The nodes that no margin parts."""

        def is_a_node(stripe: Stripe) -> bool:
            return self.kinds[axis].get(stripe.at, ASIDE) is None and stripe != without

        groups = itertools.groupby(self._outline.stripes[axis], is_a_node)
        runs = (list(group) for are_nodes, group in groups if are_nodes)
        return [range(run[0].at, run[-1].at + 1) for run in runs]

    def _before_constraints(self, axis: int) -> list[Stripe]:
        """Those after the labels, up to a line of signs or the start of another grid."""
        stripes, seen = list[Stripe](), set()
        for stripe in (each for each in self._outline.stripes[axis] if not each.is_in_front):
            if stripe.look == Look.SIGN:
                return stripes[:-1] if stripes[2:] and self._adds_up(axis, stripes) else stripes
            is_apart = stripe.follows_gap or (stripes and stripes[-1].look == Look.TEXT)
            if stripe.label and stripe.label in seen and is_apart:
                break
            is_loose = stripe.follows_gap or not (stripe.label and self._panel.is_alone)
            is_wordy = stripe.look in (Look.EMPTY, Look.TEXT)
            is_a_note = is_wordy and (is_loose or PROSE.search(stripe.name))
            has_units = not (stripes or stripe.label or stripe.numbers)
            if axis or not (is_a_note or has_units):
                stripes.append(stripe)
                seen.add(stripe.label)
        return stripes

    def _adds_up(self, axis: int, stripes: Sequence[Stripe]) -> bool:
        """Whether the last of them has the sums of the others, as far as its first cells tell."""
        across = [it for it in self._outline.stripes[1 - axis] if it.label and not it.is_in_front]
        spans = range(stripes[0].at, stripes[-1].at), range(stripes[-1].at, stripes[-1].at + 1)
        totals = (
            [total_of(self._outline.line(axis, s, it.at)) for s in spans] for it in across[:2]
        )
        return all(math.isclose(*pair, abs_tol=1e-9) for pair in totals)

    def _cell(self, axis: int, own: Stripe, other: Stripe) -> float | None:
        return approximately(self._panel.sheet.cell(*(own.at, other.at)[:: -1 if axis else 1]))

    def _figures(self, axis: int, own: Stripe, without: Stripe | None = None) -> list[float]:
        lines = (self._outline.line(1 - axis, it, own.at) for it in self.runs(1 - axis, without))
        return [number for line in lines for number in figures_in(line)]

    def _is_a_corner(self, axis: int, own: Stripe, other: Stripe) -> bool:
        """Where two margins meet there is nothing, or the total of one."""
        value = self._cell(axis, own, other)
        pairs = (axis, own, other), (1 - axis, other, own)
        return not value or any(math.isclose(value, sum(self._figures(*pair))) for pair in pairs)

    def _amounts(self, axis: int) -> Stripe | None:
        named = self.having(axis, SIDES)
        usual = [stripe for stripe in named if stripe.label.lower() in _USUAL]
        return (usual or named)[-1] if named else None

    def _restore_nodes(self, axis: int) -> None:
        """A place may be called MIN or Total. It has an amount, which a margin has not."""
        own, other, kinds = self._amounts(axis), self._amounts(1 - axis), self.kinds[axis]
        for stripe in self.stripes[axis]:
            kind = kinds[stripe.at]
            if kind is None or not stripe.label or stripe.look == Look.TEXT:
                continue
            is_usual = stripe == own and stripe.label.lower() in _USUAL
            if other and not is_usual and not self._is_a_corner(axis, stripe, other):
                kinds[stripe.at] = None
                if kind == UNNAMED:
                    self._doubt(f"{brief(stripe.label)} is read as a node. If not, delete it.")
            elif kind == "min_production" and not (own and other):
                kinds[stripe.at] = None

    def _settle_the_last(self, is_sole: bool) -> None:
        """The last row and column may be margins whose names are not understood, or the reverse."""
        margins = [self.having(axis, (*SIDES, UNNAMED)) for axis in (0, 1)]
        if not any(margins):
            self._settle_by_sums()
        for axis in (axis for axis in (0, 1) if margins[axis] and not margins[1 - axis]):
            own, (*others, last) = margins[axis][-1], self.nodes(1 - axis)
            is_across = as_label(last.label) in {as_label(it.label) for it in self.nodes(axis)}
            if others and not is_across and self._is_a_corner(axis, own, last):
                is_filled = len(self._figures(1 - axis, last)) == len(self.nodes(axis))
                if is_filled and all(self._cell(axis, own, it) for it in others[-2:]):
                    self.kinds[1 - axis][last.at] = UNNAMED
            elif is_sole and self._completes_a_square(axis, own):
                self.kinds[axis][own.at] = None
                self._doubt(
                    f"{brief(own.label)} is read as a node, as that makes a square. If it holds "
                    "amounts, name it 'supply' or 'demand'."
                )

    def _completes_a_square(self, axis: int, own: Stripe) -> bool:
        """Whether a lone margin looks like the costs beside it, and is no number of duties."""
        nodes, figures = self.nodes(axis), self._figures(axis, own)
        is_named = self.kinds[axis][own.at] in SIDES and own.label.lower() not in _USUAL
        if not is_named or len(nodes) + 1 != len(self.nodes(1 - axis)) or len(nodes) > _FEW:
            return False
        costs = [number for node in nodes for number in self._figures(axis, node)] or [0.0]
        is_alike = all(min(costs) / 2 <= number <= 2 * max(costs) for number in figures)
        return is_alike and min(figures, default=0) > len(nodes)

    def _settle_by_sums(self) -> None:
        row, column = self.nodes(0)[-1], self.nodes(1)[-1]
        lines = self._figures(0, row, column), self._figures(1, column, row)
        is_square = as_label(row.label) == as_label(column.label)
        has_gaps = len(lines[0]) + 1 < len(self.nodes(1)) or len(lines[1]) + 1 < len(self.nodes(0))
        if is_square or has_gaps or min(map(len, lines)) < 2:
            return
        told, rename = "the last row and column", "name them 'demand' and 'supply'"
        is_open = self._panel.sheet.cell(row.at, column.at) == ""
        if math.isclose(*map(sum, lines)) and self._is_a_corner(0, row, column):
            self._doubt(f"{told} are read as amounts, since their sums agree. If so, {rename}.")
        elif not is_open:
            return
        elif self._panel.is_alone:
            self._doubt(
                f"{told} are read as costs. If they are amounts, {rename}. If not, put an x where "
                "they meet."
            )
            return
        else:
            self.unclear.append(f"{self._panel.description}: {told} may be amounts or costs.")
        self.kinds[0][row.at] = self.kinds[1][column.at] = UNNAMED

    def _settle_the_inner(self, axis: int) -> None:
        """What follows the amounts, or a gap, is a node only if it has an amount of its own."""
        nodes, kinds = self.nodes(axis), self.kinds[axis]
        other, has_ended = self._amounts(1 - axis), False
        for stripe in self.stripes[axis] if nodes else ():
            if nodes[0].at < stripe.at <= nodes[-1].at:
                rest = (it.numbers for it in nodes if it.at >= stripe.at)
                is_sparse = stripe.follows_gap and 2 * max(rest) < len(self.stripes[1 - axis])
                is_sparse = is_sparse and not stripe.label[-1:].isdigit()
                is_odd = has_ended or is_sparse or not stripe.label
                has_amount = is_odd and other and not self._is_a_corner(axis, stripe, other)
                if kinds[stripe.at] is None and is_odd and not has_amount:
                    kinds[stripe.at] = ASIDE
                elif kinds[stripe.at] == UNNAMED and not stripe.label and has_amount:
                    kinds[stripe.at] = None
                has_ended |= kinds[stripe.at] in (*SIDES, UNNAMED)

    def _doubt(self, text: str) -> None:
        self.doubts.append(f"{self._panel.name}: {text}")


def _by_name(stripes: Sequence[Stripe]) -> dict[int, str | None]:
    """What each seems to be. "Demand 1" and "Demand 2" are nodes, as they come in a series."""
    outer = {*stripes[:_OUTER], *stripes[-_OUTER:]}
    counts = Counter(phrase(stripe.label).senses for stripe in outer)
    kinds: dict[int, str | None] = dict.fromkeys(stripe.at for stripe in stripes)
    for stripe in stripes:
        is_a_remark = len(stripes) < _FEW and "remark" in phrase(stripe.label).senses
        is_numbered = any(map(str.isdigit, stripe.label))
        if stripe.look == Look.TEXT or (is_a_remark and not is_numbered):
            kinds[stripe.at] = ASIDE
        elif not stripe.label:
            kinds[stripe.at] = (kind_of(stripe.name) or UNNAMED) if stripe.numbers else ASIDE
        elif stripe in outer and (counts[phrase(stripe.label).senses] == 1 or not is_numbered):
            kinds[stripe.at] = kind_of(stripe.label)
    places = {role: stripe.at for stripe in outer if (role := coordinate_in(stripe.label))}
    return kinds | ({at: role for role, at in places.items()} if len(places) == 2 else {})
