"""What Excel's Solver has saved with a sheet: its variables, its objective and its constraints."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from mincostflow._formats.tables.blocks.block import Block, Constant, Range, Value
from mincostflow._formats.tables.cells.areas import Area
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.sources.workbooks.formulas import references

AT_MOST, EQUAL, AT_LEAST = "1", "2", "3"
_BINARY, _MAXIMUM = "5", "1"
_MOST_CONSTRAINTS, _MOST_CELLS, _MOST_AREAS = 200, 20_000, 500


class Constraint(NamedTuple):
    left: Range
    relation: str
    right: Value


def overlap(one: Value, two: Value) -> bool:
    if isinstance(one, Constant) or isinstance(two, Constant):
        return False
    return one.sheet is two.sheet and one.area.overlaps(two.area)


def numbers_in(value: Value) -> list[float]:
    """An empty cell is 0."""
    cells = value.cells() if isinstance(value, Range) else value.rows[0]
    return [approximately(cell) or 0.0 for cell in cells]


@dataclass(frozen=True)
class Model:
    sheet: Sheet
    variables: Sequence[Range]
    objective: Range | None
    factors: Sequence[Range]
    """The other cells that the objective is worked out from, in any number of steps."""
    constraints: Sequence[Constraint]
    maximizes: bool

    def varies(self, value: Value) -> bool:
        """Whether Solver changes or works out some of the cells, so that they are no data."""
        worked_out = [*self.variables, *(each.left for each in self.constraints)]
        return any(overlap(value, each) for each in (*worked_out, self.objective or Constant(())))

    def prices(self, value: Value) -> bool:
        return any(overlap(value, each) for each in self.factors)

    def relation_to(self, value: Value) -> str | None:
        """That of a constraint which has some of the cells on its right side."""
        return next(
            (each.relation for each in self.constraints if overlap(value, each.right)), None
        )

    def costs(self) -> Iterator[tuple[Range, Range]]:
        """Each area of variables, after the cells of its shape in the objective."""
        taken: list[Range] = []
        for plan in self.variables:
            fitting = (it for it in self.factors if it.shape == plan.shape and it not in taken)
            fitting = (it for it in fitting if not self.is_spent(it))
            if min(plan.shape) * (max(plan.shape) - 1) and (cost := next(fitting, None)):
                taken.append(cost)
                yield cost, plan

    def bounds_on(self, cost: Value) -> dict[str, Value]:
        """The capacities and lower bounds of the variables that have these costs."""
        bounds: dict[str, Value] = {}
        for plan in (plan for own, plan in self.costs() if own == cost):
            for left, relation, right in self.constraints:
                is_trivial = relation == AT_LEAST and not any(numbers_in(right))
                if left == plan and right.shape in (plan.shape, (1, 1)) and not is_trivial:
                    role = {AT_MOST: "capacity", AT_LEAST: "lower"}.get(relation)
                    bounds |= {role: right} if role else {}
        return bounds

    def doubts(self, blocks: Sequence[Block]) -> Iterator[str]:
        """What the model has, and the blocks lack."""
        if self.maximizes:
            yield f"{self.sheet.name}: the saved Solver model seeks a maximum, as --maximize does."
        every = [value for block in blocks for value in block.roles.values()]
        used = [value for block in blocks for value in block.ranges]
        known = {number for value in used if min(value.shape) == 1 for number in numbers_in(value)}
        known |= {0.0, 1.0}
        costs = [
            block.roles["cost"] for block in blocks if block.has_edges and "cost" in block.roles
        ]
        for left, _, right in self.constraints:
            numbers = set(numbers_in(right))
            if any(overlap(left, each) for each in self.variables):
                is_used = any(right == it or overlap(right, it) for it in every)
                is_lacking = not (is_used or numbers <= {0.0, 1.0})
            else:
                is_lacking = not (self.varies(right) or self.is_spent(right) or numbers <= known)
            if is_lacking:
                yield self._lacks(f"the constraint on {left.area}")
                break
        if sum(math.prod(it.shape) for it in self.variables) > sum(
            math.prod(it.shape) for it in costs
        ):
            yield self._lacks("more variables than there are edges here")
        pairs = list(self.costs())
        if any(
            overlap(cost, it) and cost != it and cost.shape == it.shape
            for cost, _ in pairs
            for it in costs
        ):
            yield self._lacks("its costs in other cells")
        stored = approximately(self.objective.cells()[0]) if self.objective else None
        of_nodes = (block.roles for block in blocks if not block.has_edges)
        has_terms = any("cost" in r and isinstance(own[r], Range) for own in of_nodes for r in own)
        if stored and len(pairs) == len(self.variables) and not has_terms:
            products = (map(math.prod, zip(*map(numbers_in, pair), strict=True)) for pair in pairs)
            if not math.isclose(sum(map(sum, products)), stored, rel_tol=1e-6):
                yield self._lacks("a factor or another term of the objective")

    def is_spent(self, value: Value) -> bool:
        """Whether the cells are worked out from the variables, as costs times amounts are."""
        if isinstance(value, Constant) or any(overlap(value, plan) for plan in self.variables):
            return isinstance(value, Range)
        named = (it for text in _formulas_in(value) for it in references(text, value.sheet))
        return any(area.overlaps(plan.area) for _, area in named for plan in self.variables)

    def _lacks(self, what: str) -> str:
        return (
            f"{self.sheet.name}: the saved Solver model has {what}. That is not read. If it "
            "counts, give it a role in the ranges. A fixed cost needs an integer program."
        )


def models_in(sheets: Sequence[Sheet]) -> list[Model]:
    """One for each sheet that has its own variables."""
    by_title = {sheet.title.lower(): sheet for sheet in sheets}
    found = (_model(sheet, by_title) for sheet in sheets if sheet.defined("solver_adj"))
    return [model for model in found if model.variables and model.variables[0].sheet is model.sheet]


def _model(sheet: Sheet, by_title: dict[str, Sheet]) -> Model:
    def ranges(formula: str | None, home: Sheet = sheet) -> list[Range]:
        named = (
            (by_title.get(t.lower()) if t else home, a) for t, a in references(formula or "", home)
        )
        return [Range(own, it) for own, it in named if own and math.prod(it.shape) <= _MOST_CELLS]

    count = approximately(sheet.defined("solver_num"))
    constraints = []
    for number in range(1, int(min(count or _MOST_CONSTRAINTS, _MOST_CONSTRAINTS)) + 1):
        left, relation, right = (
            sheet.defined(f"solver_{it}{number}") for it in ("lhs", "rel", "rhs")
        )
        if relation == _BINARY:
            relation, right = AT_MOST, "1"
        stated: Sequence[Value] = ranges(right)
        if right and approximately(right) is not None:
            stated = [Constant.of(right)]
        if relation in (AT_MOST, EQUAL, AT_LEAST) and stated:
            constraints += [Constraint(it, relation, stated[0]) for it in ranges(left)[:1]]
    variables = ranges(sheet.defined("solver_adj"))[:_MOST_CONSTRAINTS]
    reached = ranges(sheet.defined("solver_opt"))[:1]
    seen = set(reached)
    for value in reached:
        for formula in _formulas_in(value):
            new = [it for it in ranges(formula, value.sheet) if it not in seen]
            seen.update(new)
            reached += new[: _MOST_AREAS - len(reached)]
    variables, constraints = _joined(variables), _joined_constraints(constraints)
    factors = _joined([it for it in reached[1:] if not any(overlap(it, v) for v in variables)])
    is_maximum = sheet.defined("solver_typ") == _MAXIMUM
    model = Model(sheet, variables, next(iter(reached), None), factors, [], is_maximum)
    return replace(model, constraints=[_with_data_right(model, each) for each in constraints])


def _with_data_right(model: Model, constraint: Constraint) -> Constraint:
    left, relation, right = constraint
    if isinstance(right, Range) and model.is_spent(right) and not model.is_spent(left):
        return Constraint(right, {AT_MOST: AT_LEAST, AT_LEAST: AT_MOST}.get(relation, EQUAL), left)
    return constraint


def _joined(ranges: Sequence[Range]) -> list[Range]:
    """Single cells as the rectangles that they fill, since some models name them one by one."""
    cells = [each for each in dict.fromkeys(ranges) if each.shape == (1, 1)]
    for axis in (1, 0):
        ending: dict[tuple[Sheet, range, int], Range] = {}
        for each in sorted(cells, key=lambda it: it.area[axis].start):
            along, across = each.area[axis], each.area[1 - axis]
            before = ending.pop((each.sheet, across, along.start), each)
            spans = range(before.area[axis].start, along.stop), across
            area = Area(*spans[:: -1 if axis else 1])
            ending[each.sheet, across, along.stop] = Range(each.sheet, area)
        cells = list(ending.values())
    return [each for each in ranges if each.shape != (1, 1)] + cells


def _joined_constraints(constraints: Sequence[Constraint]) -> list[Constraint]:
    """Those on single cells are one if their right sides are alike, or lie as the left ones do."""
    groups: dict[object, list[Constraint]] = {}
    for each in constraints:
        left, relation, right = each
        key: object = right
        if isinstance(right, Range):
            shift = (two.start - one.start for one, two in zip(left.area, right.area, strict=True))
            key = right.sheet, *shift
        groups.setdefault((relation, key) if left.shape == (1, 1) else each, []).append(each)
    joined = []
    for group in groups.values():
        lefts, (_, relation, right) = _joined([each.left for each in group]), group[0]
        rights = _joined([each.right for each in group if isinstance(each.right, Range)])
        pairs = itertools.zip_longest(lefts, rights[: len(lefts)], fillvalue=right)
        joined += [Constraint(left, relation, it) for left, it in pairs if isinstance(left, Range)]
    return joined


def _formulas_in(value: Range) -> Iterator[str]:
    """Those near its corner, which are like the others."""
    (rows, columns), formulas = value.area, value.sheet.formulas
    cells = ((row, column) for row in rows[:20] for column in columns[:20])
    return (formulas[cell] for cell in cells if cell in formulas)
