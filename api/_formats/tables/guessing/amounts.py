"""Which of the lines of numbers in some sheets are the supplies and the demands."""

import itertools
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mincostflow._formats.tables.blocks.block import Block, Constant, Range, Value
from mincostflow._formats.tables.cells.areas import Area, single
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.guessing import lines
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
from mincostflow.core.errors import brief

_END = {"supply": "tail", "demand": "head"}
_PRICE = {"supply": "surplus_cost", "demand": "shortage_cost"}
_LIKELY, _CLEAR_LEAD = 2, 1


class Amounts(NamedTuple):
    role: str
    line: Line
    merit: float
    relation: str | None
    home: Matrix | None
    """The grid of costs whose margin it is."""
    is_a_sum: bool


@dataclass
class Found:
    amounts: list[Amounts] = field(default_factory=list)
    unclear: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def totals(self) -> list[float]:
        return [sum(it.line.total for it in self.amounts if it.role == side) for side in SIDES]

    @property
    def is_balanced(self) -> bool:
        return math.isclose(*self.totals)

    def keep(self, sides: Collection[str]) -> None:
        """Other sides have their amounts from elsewhere, unless they have a margin."""
        kept = [it for it in self.amounts if it.home or it.role in sides or it.role not in SIDES]
        if not any(each.role in SIDES for each in kept):
            self.unclear, self.doubts = [], []
        self.amounts = kept

    @property
    def merit(self) -> float:
        """That of the best line of each side. One with both signs is that of both."""
        sides = ([each.merit for each in self.amounts if each.role == side] for side in SIDES)
        best = [max(merits, default=-1) for merits in sides]
        is_signed = len(self.amounts) == 1 and min(self.amounts[0].line.figures, default=0) < 0
        return 2 * max(best) + 1 if is_signed else sum(best)

    def blocks(self) -> Iterator[tuple[Amounts, Block]]:
        """Where the sheet says "at most" of the larger side, that side may fall short."""
        totals = self.totals
        larger = None if self.is_balanced or min(totals) <= 0 else SIDES[totals[0] < totals[1]]
        for each in self.amounts:
            roles: dict[str, Value] = {"node": each.line.nodes, each.role: each.line.values}
            has_a_rest = min(each.line.figures, default=0) < 0 < each.line.total
            if (each.role == larger or has_a_rest) and each.relation == AT_MOST:
                roles[_PRICE[each.role]] = Constant.of("0")
            yield each, Block(roles)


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
        self._labels = {side: labels_at(end, self.edges) for side, end in _END.items()}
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
            return Found([signed], [_unsure(signed)] * (signed.merit < 1 and not is_given))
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
        return _judged(found if is_given else _without_strays(found, sides), rivals, is_given)

    def _with_hubs(self, found: Found) -> Found:
        """Numbers for nodes that flow passes through are limits, unless they say otherwise."""
        kept: list[Amounts] = []
        for each in sorted(found.amounts, key=lambda each: each.role != "supply"):
            said = phrase(each.line.name).senses
            limits = [it.line.figures for it in kept if it.role == "capacity"]
            if not each.line.nodes.labels <= self._hubs:
                kept.append(each)
            elif "capacity" in said or (
                self.homes and each.role == "supply" and each.merit >= _LIKELY
            ):
                kept += [each._replace(role="capacity")] * (each.line.figures not in limits)
            elif each.merit >= _LIKELY and each.line.figures not in limits:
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
        return max((it for it in rated if it.merit > 0), key=lambda it: it.merit, default=None)

    def _side_of_signed(self, line: Line) -> str:
        assert isinstance(line.nodes, Range)
        named = "demand" if phrase(line.name).senses == {"demand"} else "supply"
        return side_by_ends(line.nodes, line.values, self.edges) or named

    def _candidates(self, side: str) -> list[Amounts]:
        labels = self._labels[side]
        ends = dict.fromkeys(block.roles[_END[side]] for block in self.edges if block.is_grid)
        own = [block.roles.get(_END[side]) for block in self.edges]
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
            if not any(it.merit >= _LIKELY and it.line.nodes.labels & end.labels for it in rated):
                bare += (
                    it
                    for s in self.sketches
                    for it in lines.unlabelled(s, end, self._taken, *others)
                )
            rated += [each for line in bare if (each := self._rated(line, side))]
        return rated

    def _rated(self, line: Line, side: str) -> Amounts | None:
        values, kind = line.values, kind_of(line.name)
        home = next((it for it in self.homes if _is_a_margin(line, it)), None)
        kind = UNNAMED if as_label(line.name) in self._every and not home else kind
        if home:
            across = 1 - _axis(line, home)
            kinds = {stripe.at: kind for stripe, kind in home.others(across)}
            kind = kinds.get(values.area[across].start, kind)
        stated = next(filter(None, (model.relation_to(values) for model in self.models)), None)
        relation = stated or line.relation
        is_worked_out = line.is_worked_out or any(model.varies(values) for model in self.models)
        is_other = (
            kind not in (*SIDES, UNNAMED, None) or coordinate_in(line.name)
        ) and not relation
        is_an_index = (
            kind not in SIDES
            and not (relation or (home and not line.remoteness))
            and _counts_up(line)
        )
        is_turned = home and line.nodes not in [it.roles.get(_END[side]) for it in self.edges]
        if is_worked_out or is_other or is_an_index or is_turned:
            return None
        if not (any(line.figures) or (home and kind in SIDES)):
            return None
        if not (home or kind in SIDES) and 2 * len(line.figures) <= max(values.shape):
            return None
        summed = next(
            (it for it in self.matrices if it.is_summed_by(values, _axis(line, home))), None
        )
        if (
            summed
            and (summed is home or set(line.figures) <= {0, 1})
            and kind not in SIDES
            and not relation
        ):
            return None
        merit = 3.0 * (kind == side) - (kind in SIDES and kind != side) + 0.5 * (kind == UNNAMED)
        if kind not in SIDES and not home:
            titled = next((it for it in map(side_of, line.titles) if it in SIDES), None)
            merit += 3.5 * (titled == side)
        merit += 4 * bool(stated) + 3 * bool(line.relation) + 2 * bool(home) - line.remoteness
        merit += 0.25 * (relation == (AT_MOST if side == "supply" else AT_LEAST))
        merit += 0.25 * (line.name.lower() == side) - 1.5 * bool(summed and summed is not home)
        is_near = any(it.sheet is values.sheet for block in self.edges for it in block.ranges)
        is_parallel = any(
            it.roles.get(_END[side], values).shape == values.shape for it in self.edges
        )
        return Amounts(
            side, line, merit + is_near + 0.25 * is_parallel - 1, relation, home, bool(summed)
        )


def _without_strays(found: Found, sides: Collection[str]) -> Found:
    """A line that little speaks for counts only beside amounts for the other side."""
    is_whole = {each.role for each in found.amounts}.issuperset(sides)
    is_sound = found.is_balanced or any(each.merit >= _LIKELY for each in found.amounts)
    least = _LIKELY if not is_whole else -math.inf if is_sound and len(sides) > 1 else 0
    return Found([each for each in found.amounts if each.merit >= least or each.home])


def _judged(found: Found, rivals: dict[Line, Amounts], is_given: bool) -> Found:
    for each in found.amounts:
        rival, name = rivals.get(each.line), each.line.values.sheet.name
        if rival and rival.line.values in [it.line.values for it in found.amounts]:
            rival = None
        if rival and each.merit - rival.merit < _CLEAR_LEAD:
            found.unclear.append(
                f"{name}: {_named(each.line)} may be the {each.role}, but so may "
                f"{_named(rival.line)}."
            )
        elif each.merit + found.is_balanced < _LIKELY and not is_given:
            found.unclear.append(_unsure(each))
        elif (
            rival
            and (rival.line.relation or kind_of(rival.line.name) in SIDES)
            and rival.merit >= _LIKELY
            and not rival.is_a_sum
        ):
            found.doubts.append(
                f"{name}: {_named(each.line)} is read as the {each.role}, and "
                f"{_named(rival.line)} is not used."
            )
    return found


def _unsure(amounts: Amounts) -> str:
    line = amounts.line
    return (
        f"{line.values.sheet.name}: {_named(line)} may be the {amounts.role}, but nothing says so."
    )


def _named(line: Line) -> str:
    return f"{brief(line.name, 40)} in {line.values.area}" if line.name else str(line.values.area)


def _counts_up(line: Line) -> bool:
    """Whether it only numbers the nodes."""
    count = len(line.figures)
    return count > 1 and line.figures in (list(range(count)), list(range(1, count + 1)))


def _axis(line: Line, home: Matrix | None) -> int:
    """0 if the line runs down."""
    return int(line.nodes in home.ends(1) if home else line.values.shape[1] > 1)


def _is_a_margin(line: Line, matrix: Matrix) -> bool:
    is_inside = line.values.area.overlaps(matrix.outline.sketch.bounds)
    is_its_own = line.nodes in (*matrix.ends(0), *matrix.ends(1))
    return (
        is_inside and is_its_own and line.values.sheet is matrix.panel.sheet and line.remoteness < 2
    )
