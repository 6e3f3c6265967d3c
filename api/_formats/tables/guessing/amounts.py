"""Which of the lines of numbers in some sheets are the supplies and the demands."""

import itertools
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from mincostflow._formats.tables.blocks.block import Block, Range
from mincostflow._formats.tables.blocks.completing import END_OF
from mincostflow._formats.tables.cells.areas import Area, single
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.guessing import lines
from mincostflow._formats.tables.guessing.found import (
    LIKELY,
    Amounts,
    Found,
    judged,
    unsure,
    without_strays,
)
from mincostflow._formats.tables.guessing.grids import Matrix
from mincostflow._formats.tables.guessing.lines import Line
from mincostflow._formats.tables.guessing.margins import (
    SIDES,
    UNNAMED,
    coordinate_in,
    kind_of,
    side_of,
)
from mincostflow._formats.tables.guessing.sketch import Sketch
from mincostflow._formats.tables.guessing.solver_model import AT_LEAST, AT_MOST, Model, overlap
from mincostflow._formats.tables.meaning.content import as_label, ends_in
from mincostflow._formats.tables.meaning.phrases import phrase


def labels_at(end: str, edges: Sequence[Block]) -> set[str]:
    """Those of the tails, or of the heads."""
    lanes = (
        label for block in edges if "lane" in block.roles for label in block.roles["lane"].labels
    )
    parted = {pair[end == "head"] for pair in map(ends_in, lanes) if pair}
    return parted.union(*(block.roles[end].labels for block in edges if end in block.roles))


def side_by_ends(nodes: Range, amounts: Range, edges: Sequence[Block]) -> str | None:
    """What positive amounts are, if the edges tell: a node that none enters has no demand."""
    tails, heads = labels_at("tail", edges), labels_at("head", edges)
    pairs = zip(map(as_label, nodes.cells()), map(approximately, amounts.cells()), strict=True)
    votes = sum(math.copysign(1, it) * ((at in tails) - (at in heads)) for at, it in pairs if it)
    return SIDES[votes < 0] if votes else None


@dataclass
class Search:
    """Looks for the amounts of some edges."""

    edges: Sequence[Block]
    sketches: Sequence[Sketch]
    matrices: Sequence[Matrix] = ()
    """All grids in the sheets. Their cells are no amounts."""
    homes: Sequence[Matrix] = ()
    """Those that hold the edges."""
    models: Sequence[Model] = ()

    def __post_init__(self) -> None:
        self._labels = {side: labels_at(end, self.edges) for side, end in END_OF.items()}
        self._every = self._labels["supply"] | self._labels["demand"]
        priced = (block.roles.get("cost") for block in self.edges if block.is_grid or self.homes)
        costs = [value for value in priced if isinstance(value, Range)]
        is_one_grid = len(self.homes) == 1 or (len(self.edges) == 1 and self.edges[0].is_grid)
        self._hubs = set() if is_one_grid else self._labels["supply"] & self._labels["demand"]
        stated = [each.right for model in self.models for each in model.constraints]
        bodies = (body for matrix in self.matrices for body in matrix.bodies)
        self._taken = [*costs, *(it for it in bodies if not any(overlap(it, s) for s in stated))]
        for sketch, shape in itertools.product(self.sketches, {cost.shape for cost in costs}):
            copies = lines.headless_copies(sketch, shape)
            self._taken += (it for it in copies if not any(overlap(it, cost) for cost in costs))
        for block in (block for block in self.edges if not (block.is_grid or self.homes)):
            self._taken += block.ranges
            for first, at in itertools.product(
                block.ranges[:1], block.guess.unused if block.guess else ()
            ):
                self._taken.append(Range(first.sheet, Area(first.area.rows, single(at))))

    def found(self, sides: Collection[str], is_given: bool = False) -> Found:
        """If the sheets are ``given`` for these sides, any line in them is likely."""
        if len(sides) == 2 and (signed := self._best_signed()):
            return Found([signed], [unsure(signed)] * (signed.merit < 1 and not is_given))
        chosen: list[Amounts] = []
        rivals: dict[Line, Amounts] = {}
        rated = [each for side in SIDES if side in sides for each in self._candidates(side)]
        for each in sorted(rated, key=lambda each: -each.merit):
            if any(overlap(each.line.values, it.line.values) for it in chosen):
                continue
            own = (it.line for it in chosen if it.role == each.role)
            rival = next((line for line in own if line.nodes.labels & each.line.nodes.labels), None)
            if rival is None:
                chosen.append(each)
            elif sorted(rival.figures) != sorted(each.line.figures):
                rivals.setdefault(rival, each)
        chosen.sort(key=lambda each: (each.home is None, _axis(each.line, each.home)))
        found = self._with_hubs(Found(chosen))
        return judged(found if is_given else without_strays(found, sides), rivals, is_given)

    def _with_hubs(self, found: Found) -> Found:
        """Numbers for nodes that flow passes through are limits, unless they say otherwise."""
        kept: list[Amounts] = []
        for each in sorted(found.amounts, key=lambda each: each.role != "supply"):
            said = phrase(each.line.name).senses
            limits = [it.line.figures for it in kept if it.role == "capacity"]
            if not each.line.nodes.labels <= self._hubs:
                kept.append(each)
            elif "capacity" in said or (
                self.homes and each.role == "supply" and each.merit >= LIKELY
            ):
                kept += [each._replace(role="capacity")] * (each.line.figures not in limits)
            elif each.merit >= LIKELY and each.line.figures not in limits:
                kept.append(each)
        roles = {each.line: each for each in kept}
        return replace(found, amounts=[roles[it.line] for it in found.amounts if it.line in roles])

    def _best_signed(self) -> Amounts | None:
        """One line with both signs has all amounts."""
        every = (
            it for s in self.sketches for it in lines.along_labels(s, self._every, self._taken)
        )
        signed = (it for it in every if it.figures and min(it.figures) < 0 < max(it.figures))
        rated = [each for line in signed if (each := self._rated(line, self._side_of_signed(line)))]
        rated = [it._replace(merit=it.merit + 2 * self._is_whole(it.line)) for it in rated]
        return max((it for it in rated if it.merit > 0), key=lambda it: it.merit, default=None)

    def _is_whole(self, line: Line) -> bool:
        return line.nodes.labels == self._every and math.isclose(line.total, 0, abs_tol=1e-9)

    def _side_of_signed(self, line: Line) -> str:
        assert isinstance(line.nodes, Range)
        named = "demand" if phrase(line.name).senses == {"demand"} else "supply"
        return side_by_ends(line.nodes, line.values, self.edges) or named

    def _candidates(self, side: str) -> list[Amounts]:
        labels = self._labels[side]
        ends = dict.fromkeys(block.roles[END_OF[side]] for block in self.edges if block.is_grid)
        own = [block.roles.get(END_OF[side]) for block in self.edges]
        found = [
            line
            for home, axis in itertools.product(self.homes, (0, 1))
            for end in home.ends(axis)
            if end in own
            for line in lines.along(home.outline.sketch, end, axis, self._taken)
        ]
        found += (it for s in self.sketches for it in lines.along_labels(s, labels, self._taken))
        rated = [each for line in found if (each := self._rated(line, side))]
        count = len(self._labels[SIDES[side == "supply"]])
        others = (0, count) if side == "supply" else (count, 0)
        rights = [it.right for model in self.models for it in model.constraints]
        for end in (end for end in ends if not end.labels <= self._hubs):
            own_size = (it for it in rights if sorted(it.shape) == sorted(end.shape))
            bare = [
                Line(end, it, it.caption(), remoteness=2)
                for it in own_size
                if isinstance(it, Range)
            ]
            if not any(it.merit >= LIKELY and it.line.nodes.labels & end.labels for it in rated):
                bare += (
                    it
                    for s in self.sketches
                    for it in lines.unlabelled(s, end, self._taken, *others)
                )
            rated += [each for line in bare if (each := self._rated(line, side))]
        return rated

    def _rated(self, line: Line, side: str) -> Amounts | None:
        """The line as the amounts of one side, unless something rules that out."""
        home = next((it for it in self.homes if _is_a_margin(line, it)), None)
        kind, values = self._kind(line, home), line.values
        stated = next(filter(None, (model.relation_to(values) for model in self.models)), None)
        relation, is_named = stated or line.relation, kind in SIDES
        beside = () if relation else [home] if home else self.matrices
        summed = next((it for it in beside if it.is_summed_by(values, _axis(line, home))), None)
        ends = [block.roles.get(END_OF[side], values) for block in self.edges]

        is_worked_out = line.is_worked_out or any(model.varies(values) for model in self.models)
        is_other = kind not in (*SIDES, UNNAMED, None) or coordinate_in(line.name)
        is_an_index = _counts_up(line) and (not home or line.remoteness)
        is_a_check = summed and (summed is home or set(line.figures) <= {0, 1})
        is_sparse = not home and 2 * len(line.figures) <= max(values.shape)
        if is_worked_out or (home and line.nodes not in ends):
            return None
        if not relation and (is_other or (not is_named and (is_an_index or is_a_check))):
            return None
        if (is_sparse and not is_named) or not (any(line.figures) or (home and is_named)):
            return None

        titled = next((it for it in map(side_of, line.titles) if it in SIDES), None)
        signs = (
            (4, stated),
            (3, line.relation),
            (3, kind == side),
            (3.5, titled == side and not (is_named or home)),
            (2, home),
            (0.5, kind == UNNAMED),
            (0.25, relation == (AT_MOST if side == "supply" else AT_LEAST)),
            (0.25, line.name.lower() == side),
            (0.25, any(end.shape == values.shape for end in ends)),
            (-1, is_named and kind != side),
            (-1, all(it.sheet is not values.sheet for block in self.edges for it in block.ranges)),
            (-1.5, summed and summed is not home),
        )
        merit = sum(weight for weight, holds in signs if holds) - line.remoteness
        return Amounts(side, line, merit, relation, home, bool(summed))

    def _kind(self, line: Line, home: Matrix | None) -> str | None:
        if home is None:
            return UNNAMED if as_label(line.name) in self._every else kind_of(line.name)
        across = 1 - _axis(line, home)
        kinds = {stripe.at: kind for stripe, kind in home.others(across)}
        return kinds.get(line.values.area[across].start, UNNAMED)


def _counts_up(line: Line) -> bool:
    """Whether it only numbers the nodes."""
    count = len(line.figures)
    return count > 1 and line.figures in (list(range(count)), list(range(1, count + 1)))


def _axis(line: Line, home: Matrix | None) -> int:
    """0 if the line runs down."""
    return int(line.nodes in home.ends(1) if home else line.values.shape[1] > 1)


def _is_a_margin(line: Line, matrix: Matrix) -> bool:
    is_its_own = line.nodes in (*matrix.ends(0), *matrix.ends(1))
    return is_its_own and matrix.panel.covers(line.values) and line.remoteness < 2
