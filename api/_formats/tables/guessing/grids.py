"""Whether a table is a grid: a matrix of numbers with labels for its rows and its columns."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from mincostflow._formats.tables.blocks.block import Block, Guess, Range
from mincostflow._formats.tables.cells.areas import Area, single
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.cells.sheet import spelt
from mincostflow._formats.tables.guessing.margins import (
    ASIDE,
    SIDES,
    UNNAMED,
    Margins,
    figures_in,
    kind_of,
    side_of,
    total_of,
)
from mincostflow._formats.tables.guessing.outline import Outline, Stripe, is_a_corner
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.guessing.sketch import STOP, Look
from mincostflow._formats.tables.headers import EDGE_ROLES, NODE_ROLES, role_of
from mincostflow._formats.tables.meaning.content import as_label, ends_in, is_forbidden, is_number
from mincostflow._formats.tables.meaning.inference import beyond_flows, claims_of
from mincostflow._formats.tables.meaning.phrases import UNKNOWN, phrase
from mincostflow._formats.tables.meaning.rules import Rank
from mincostflow.core.errors import InputError, brief

_SAMPLE, _CORNER, _SUMMED, _NEAR, _TOLD = 200, 40, 5, 3, 3


@dataclass(frozen=True, eq=False)
class Matrix:
    """The numbers between some labelled rows (axis 0) and columns of a table."""

    panel: Panel
    runs: tuple[list[range], list[range]]
    """The rows, and the columns, that are nodes."""
    margins: Margins | None = None
    """What the others are, unless the nodes were known without them."""

    @property
    def outline(self) -> Outline:
        return self.panel.outline

    def span(self, axis: int) -> range:
        return range(self.runs[axis][0].start, self.runs[axis][-1].stop)

    @property
    def body(self) -> Range:
        return Range(self.panel.sheet, Area(self.span(0), self.span(1)))

    @cached_property
    def bodies(self) -> list[Range]:
        return [Range(self.panel.sheet, Area(*pair)) for pair in itertools.product(*self.runs)]

    @cached_property
    def sample(self) -> list[float | None]:
        """The numbers near its first corner."""
        rows, columns = self.bodies[0].area
        return list(
            map(approximately, self.panel.sheet.cells(Area(rows[:_CORNER], columns[:_CORNER])))
        )

    def ends(self, axis: int) -> list[Range]:
        return [self.outline.line(axis, run) for run in self.runs[axis]]

    @cached_property
    def labels(self) -> tuple[set[str], set[str]]:
        rows, columns = ({it for end in self.ends(axis) for it in end.labels} for axis in (0, 1))
        return rows, columns

    def others(self, axis: int) -> Iterator[tuple[Stripe, str]]:
        """The rows, or the columns, that are no nodes, each with what it holds."""
        kinds = self.margins.kinds[axis] if self.margins else {}
        for stripe in self.outline.stripes[axis]:
            if not any(stripe.at in run for run in self.runs[axis]):
                kind = kinds[stripe.at] if stripe.at in kinds else kind_of(stripe.name)
                yield stripe, UNNAMED if kind is None else kind

    def is_summed_by(self, line: Range, axis: int) -> bool:
        """Whether a line has the sums of its rows (axis 0), as far as the first few tell."""
        if line.sheet is not self.panel.sheet or line.area[axis] != self.span(axis):
            return False
        across = self.span(1 - axis)
        parts = (self.outline.line(1 - axis, across, at) for at in self.span(axis)[:_SUMMED])
        pairs = list(zip(map(total_of, parts), figures_in(line), strict=False))
        return bool(pairs) and all(math.isclose(*pair) for pair in pairs)

    def margin_lines(self) -> Iterator[tuple[Range, int]]:
        """Each that has numbers, with the axis along which it runs."""
        for axis in (0, 1):
            filled = (stripe for stripe, _ in self.others(1 - axis) if stripe.numbers)
            yield from ((self.outline.line(axis, self.span(axis), it.at), axis) for it in filled)

    def has_amounts(self, axis: int) -> bool:
        others = self.others(1 - axis)
        return any(stripe.numbers and kind in (*SIDES, UNNAMED) for stripe, kind in others)

    @cached_property
    def titles(self) -> dict[int, str]:
        """The header of each column."""
        titles = {stripe.at: stripe.label for stripe in self.outline.stripes[1]}
        return titles | {self.ends(0)[0].area.columns.start: self.outline.corner}

    def blocks(self, is_transposed: bool) -> list[Block]:
        """If it ``is_transposed``, the columns send to the rows."""
        sketch, blocks = self.outline.sketch, []
        marks = {self.panel.sheet.rows.cells[it] for it in sketch.codes[sketch.looks == Look.MARK]}
        guess = Guess({"tail": "", "head": "", "cost": ""}, self.titles)
        for body in self.bodies:
            ends = [self.outline.line(axis, body.area[axis]) for axis in (0, 1)]
            tail, head = ends[:: -1 if is_transposed else 1]
            roles = {"tail": tail, "head": head, "cost": body}
            blocks.append(Block(roles, STOP if STOP in marks else None, guess))
        return blocks

    def require_sound(self) -> None:
        """Each column needs a name of its own, or numbers would be lost or merged."""
        columns = [it for it in self.outline.stripes[1] if any(it.at in r for r in self.runs[1])]
        for name, count in Counter(it.label for it in columns if it.label).most_common(1):
            if count > 1:
                raise InputError(
                    f"{self.panel.name}: the grid has two columns {brief(name)}. Rename one."
                )
        for stripe in (each for each in columns if not each.label):
            row = self.span(0).start + self.panel.sheet.first_number
            raise InputError(
                f"{self.panel.name}, row {row}, column {stripe.at + 1}: this column of the grid "
                "has no name. Give it one."
            )
        if self.panel.is_alone:
            rows = self.panel.rows
            is_a_node = rows.numbers - self.panel.sheet.first_number < self.span(0).stop
            replace(self.panel, rows=rows.take(is_a_node)).require_shape(max(self.titles) + 1)

    def _labels_may_be_costs(self) -> bool:
        """Whether the rows go by numbers that nothing shows to be labels."""
        corner, first = self.outline.corner, self.ends(0)[0].cells()[:_SAMPLE]
        numbers = [number for number in map(approximately, first) if number is not None]
        if len(numbers) < len(first):
            return False
        if not corner:
            is_named = any(kind in SIDES for _, kind in self.others(1))
            is_listed = self.labels[0] == self.labels[1] or numbers == sorted(numbers)
            return not (is_named or is_listed)
        if all(map(is_number, self.labels[1])):
            return is_forbidden(corner) or corner[0] == "#" or corner[-1].isdigit()
        return not is_a_corner(corner) and numbers != sorted(numbers)

    def doubts(self) -> Iterator[str]:
        yield from self.margins.doubts if self.margins else ()
        if self._labels_may_be_costs():
            yield (
                f"{self.panel.name}: the numbers in the first column are read as labels. If they "
                "are costs or amounts, put a column of labels before them."
            )
        sample = [number for number in self.sample if number is not None]
        on_diagonal = min(len(self.labels[0] & self.labels[1]), math.isqrt(len(self.sample)))
        if 4 * (sample.count(0) - on_diagonal) > len(sample) > 8 and max(sample) > 2:
            yield (
                f"{self.panel.name}: a cost of 0 is read as a free route. If it means that there "
                "is none, leave the cell empty, or add none=0 to the ranges."
            )
        yield from itertools.islice(itertools.chain(*map(self._passed_over, (0, 1))), _TOLD)

    def _passed_over(self, axis: int) -> Iterator[str]:
        """The rows, or the columns, that are set aside although they may matter."""
        panel, span = self.panel, self.span(axis)
        names = {as_label(stripe.name) for stripe, _ in self.others(axis) if stripe.numbers}
        for stripe, kind in self.others(axis):
            if not stripe.numbers:
                is_new = as_label(stripe.name) not in names | self.labels[axis]
                is_a_footer = not axis and stripe.at >= span.stop and stripe.look == Look.EMPTY
                if is_a_footer and is_new and panel.is_alone:
                    place = f"{panel.name}, row {stripe.at + panel.sheet.first_number}"
                    yield f"{place}: {brief(stripe.name)} is left out."
            elif kind == ASIDE:
                is_full = stripe.label and stripe.numbers >= len(self.labels[1 - axis]) > 1
                is_unknown = panel.is_alone and kind_of(stripe.name) is None
                is_like_a_node = is_unknown or (is_full and stripe.at < span.stop)
                if (why := beyond_flows([stripe.name])) or (
                    is_like_a_node and not stripe.is_in_front
                ):
                    yield f"{panel.name}: {brief(stripe.name)} is not used.{why}"


def matrix_at(panel: Panel, body: Range) -> Matrix | None:
    """The grid whose costs are known to be these cells of a table, if it has labels near them."""
    sketch, area = panel.outline.sketch, body.area
    corner = Area(single(area.rows.start), single(area.columns.start))
    if body.sheet is not panel.sheet or not sketch.bounds.overlaps(corner) or min(area.shape) < 2:
        return None
    matrix = Matrix(panel, ([area.rows], [area.columns]))
    if panel.outline.has_labels(0) and panel.outline.has_labels(1):
        ends = [matrix.ends(axis)[0] for axis in (0, 1)]
        is_outside = all(
            end.area[1 - axis].start < area[1 - axis].start for axis, end in enumerate(ends)
        )
        is_text = not any(is_number(label) for end in ends for label in end.labels)
        if is_outside and is_text and tuple(map(len, matrix.labels)) == area.shape:
            return matrix
    rows, columns = _with_labels(body, 0), _with_labels(body, 1)
    own = sketch.within(Area(rows, columns))
    if not own.codes.size or (own.rows[0], own.columns[0]) != (rows.start, columns.start):
        return None
    return replace(matrix, panel=replace(panel, outline=Outline(own, 0, 0), is_alone=False))


def _with_labels(body: Range, axis: int) -> range:
    """Its rows (axis 0), from the header on and up to the next empty one, if it has a header."""
    own, along = body.area[axis], body.area[1 - axis]

    def labels(at: int) -> set[str]:
        return Range(body.sheet, Area(*(single(at), along)[:: -1 if axis else 1])).labels

    before, after = range(max(own.start - _NEAR, 0), own.start), range(own.stop, own.stop + _NEAR)
    named = [at for at in before if len(labels(at)) == len(along)]
    stop = next((at for at in after if not labels(at)), after.stop)
    return range(named[-1], stop) if named else range(0)


def matrix_in(panel: Panel, is_sole: bool) -> Matrix | None:
    """A grid has labels down one column, and numbers under a header that names no roles."""
    if panel.outline.header is None or panel.outline.label is None:
        return None
    margins = Margins(panel, is_sole)
    if not (margins.nodes(0) and margins.nodes(1)):
        return None
    matrix = Matrix(panel, (margins.runs(0), margins.runs(1)), margins)
    return matrix if _holds_costs(matrix, margins.nodes(0), margins.nodes(1)) else None


def _holds_costs(matrix: Matrix, rows: list[Stripe], columns: list[Stripe]) -> bool:
    outline, names = matrix.outline, [stripe.label for stripe in columns]
    margins = matrix.has_amounts(0) + matrix.has_amounts(1)
    wordy = [it for it in outline.stripes[1] if it.look == Look.TEXT and it.at < columns[-1].at]
    if _names_roles([*(it.label for it in wordy[-1:]), outline.corner], names):
        return False
    if _names_an_edge([outline.corner, *(it.label for it in outline.stripes[1])]):
        return False
    nameless = [it for it in outline.stripes[1] if not it.label and it.numbers >= len(rows)]
    if len(nameless) > len(columns) and len(nameless) > 1:
        return False
    if len(columns) < 2 - bool(margins) or not any(stripe.numbers for stripe in columns):
        return False
    labels = [as_label(stripe.label) for stripe in rows]
    if all(map(is_number, labels)) and not _are_labels(matrix, labels):
        return False
    if margins == 2:
        return True
    # Under headers that are not understood, a list of edges has this look too.
    is_unique = len(set(labels)) == len(labels)
    if any(_has_ends(matrix, stripe, labels) for stripe in wordy) or all(map(ends_in, labels)):
        return False
    if margins or not outline.corner or any(map(is_number, names)):
        return is_unique or not wordy
    return is_unique and not (all(map(is_number, labels)) and _has_ends(matrix, columns[0], labels))


def _are_labels(matrix: Matrix, numbers: list[str]) -> bool:
    """Whether the numbers in the first column may name the rows, and are not just costs."""
    margins = [stripe.label for stripe, _ in matrix.others(0) if stripe.label]
    corner = matrix.outline.corner
    if side_of(corner) in SIDES and not margins:
        return False
    if not margins and _labels_are_amounts(matrix):
        return False
    is_named = not corner or is_a_corner(corner) or bool(margins)
    return not any(map(is_number, margins)) and (is_named or all(map(str.isdecimal, numbers)))


def _labels_are_amounts(matrix: Matrix) -> bool:
    """Whether the numbers before the rows and those over the columns differ, but not in sum."""
    down, across = (figures_in(matrix.ends(axis)[0]) for axis in (0, 1))
    is_running = any(it == [it[0] + at for at in range(len(it))] for it in (down, across))
    differ = len(across) == len(matrix.span(1)) and sorted(down) != sorted(across)
    return differ and not is_running and math.isclose(sum(down), sum(across))


def _has_ends(matrix: Matrix, column: Stripe, labels: list[str]) -> bool:
    """Whether a column has what the labels have, as the other ends of edges would."""
    cells = matrix.outline.line(0, matrix.span(0)[:_SAMPLE], column.at).cells()
    own = {as_label(spelt(cell)) for cell in cells} - {""}
    return 2 * len(own.intersection(labels)) >= len(own) > 0


def _names_an_edge(header: list[str]) -> bool:
    """Whether a header has two ends by their usual names, or else side by side before a cost."""
    if {"tail", "head"} <= set(map(role_of, header[:_SAMPLE])):
        return True
    claims = claims_of(header[:_SAMPLE], EDGE_ROLES, {})
    costs = [at for at, rank in claims["cost"].items() if rank >= Rank.WORDS]
    return any(at + 1 in claims["head"] and at + 2 in costs and at for at in claims["tail"])


def _names_roles(corners: list[str], names: list[str]) -> bool:
    """One place may be called A or Max. Most of them are not."""
    every = [*corners, *names[:_SAMPLE]]
    claims = claims_of(every, EDGE_ROLES, {}) | claims_of(every, NODE_ROLES[1:], {})
    if all(max(claims[end].values(), default=0) >= Rank.WORDS for end in ("tail", "head")):
        return True
    if not (claims["tail"] and claims["head"]):
        del claims["tail"], claims["head"]
    named = {at for each in claims.values() for at in each if each[at] >= Rank.FAIR}
    shortest = 1 if "short from" in phrase(corners[-1]).senses else 3
    sure = [
        name
        for at, name in enumerate(every)
        if at >= len(corners) and at in named and len(name) >= shortest
        if UNKNOWN not in phrase(name).senses
    ]
    series = Counter(phrase(name).senses for name in sure if any(map(str.isdigit, name)))
    sure = [name for name in sure if series[phrase(name).senses] < 2]
    return 2 * len(sure) >= len(every) - len(corners)
