"""Which of several grids hold the costs. Others are plans, limits, copies or other problems."""

import itertools
from collections.abc import Collection, Sequence
from typing import NamedTuple

from mincostflow._formats.tables.blocks.block import Value
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.guessing.grids import Matrix
from mincostflow._formats.tables.guessing.solver_model import Model
from mincostflow._formats.tables.meaning.phrases import has_clue, phrase

_OF_COSTS = frozenset(["cost", "rate", "money", "freight", "distance", "time", "gain"])
_OF_PLANS = frozenset(["result", "flow"])
_OF_BOUNDS = {"capacity": {"capacity", "max", "limit", "up to"}, "lower": {"min"}}
_CLEAR_LEAD, _LONGEST_CAPTION = 2, 80


class Stage(NamedTuple):
    """A grid of costs, with the bounds that other cells give its pairs."""

    matrix: Matrix
    bounds: dict[str, Value]


class Choice(NamedTuple):
    stages: list[Stage]
    doubts: list[str]
    unclear: list[str]
    variants: Collection[Sheet] = ()
    """Other sheets with costs for the same pairs, and so with amounts of their own."""


def choose(matrices: Sequence[Matrix], models: Sequence[Model]) -> Choice:
    """The likeliest grid of costs, and those that go on from it or lead to it."""
    merits = {matrix: _merit(matrix, models) for matrix in matrices}
    ranked = sorted(matrices, key=lambda matrix: -merits[matrix])
    first = _first(matrices, ranked, merits)
    home, chosen = first.panel.sheet, [first]
    is_known = any(model.prices(first.body) for model in models)
    # A sheet with a model, or with costs for the same pairs, is a problem of its own.
    variants = {model.sheet for model in models if not model.prices(first.body)}
    variants |= {it.panel.sheet for it in ranked if merits[it] >= 0 and _is_like(it, first)}
    variants.discard(home)
    usable = [it for it in ranked if it.panel.sheet not in variants and merits[it] >= 0]
    usable = [it for it in usable if not is_known or any(model.prices(it.body) for model in models)]
    usable = [it for it in usable if it.panel.sheet is home or not _is_whole(first)]
    while more := [it for it in usable if _continues(it, chosen)]:
        chosen.append(max(more, key=lambda it: it.panel.sheet is home))
    chosen.sort(key=matrices.index)
    others = [matrix for matrix in ranked if matrix not in chosen]
    stages = [_stage(matrix, others, models) for matrix in chosen]
    used = [bound for stage in stages for bound in stage.bounds.values()]
    doubts, unclear = [], []
    for other in (it for it in others if merits[it] >= 0 and it.body not in used):
        rival = next((it for it in chosen if _is_like(it, other)), first)
        names, sheet = (rival.panel.description, other.panel.description), other.panel.sheet
        if other.sample == rival.sample and (sheet is home or not _differ_beside(other, rival)):
            continue
        is_a_problem = sheet is not home and _is_whole(other) and not _is_like(other, rival)
        if (merits[rival] - merits[other] < _CLEAR_LEAD or is_a_problem) and not sheet.hidden:
            unclear.append("{} may have the costs, but so may {}.".format(*names))
        elif sheet is not home or not is_known:
            doubts.append("{} is read as the costs, and {} is not read.".format(*names))
    for model in (model for model in models if model.sheet is not home and not is_known):
        unclear.append(
            f"{first.panel.description} may have the costs, but {model.sheet.name} has a model."
        )
    if merits[first] < 0 and (others or any(model.varies(first.body) for model in models)):
        unclear.append(f"{first.panel.description} may have costs, or else a plan.")
    return Choice(stages, doubts[:2], unclear[:1], variants)


def _first(matrices: Sequence[Matrix], ranked: list[Matrix], merits: dict[Matrix, int]) -> Matrix:
    """The best, unless an earlier sheet has a whole problem. Of its copies, it is the best."""
    earlier = itertools.takewhile(lambda it: it.panel.sheet is not ranked[0].panel.sheet, matrices)
    wholes = (
        it for it in earlier if merits[it] >= 0 and _is_whole(it) and not it.panel.sheet.hidden
    )
    first = next((it for it in wholes if not _is_like(it, ranked[0])), ranked[0])
    return next(it for it in ranked if it.sample == first.sample)


def _is_whole(matrix: Matrix) -> bool:
    return matrix.has_amounts(0) and matrix.has_amounts(1)


def _stage(matrix: Matrix, others: Sequence[Matrix], models: Sequence[Model]) -> Stage:
    bounds: dict[str, Value] = {}
    for other in (it for it in others if not any(model.varies(it.body) for model in models)):
        is_aligned = len(matrix.bodies) == len(other.bodies) == 1 and _names(other) == _names(
            matrix
        )
        said = _said(other)
        for role in (role for role, senses in _OF_BOUNDS.items() if said & senses):
            bounds |= {role: other.body} if is_aligned and not said & _OF_COSTS else {}
    for model in models:
        bounds |= model.bounds_on(matrix.body)
    return Stage(matrix, bounds)


def _names(matrix: Matrix) -> list[object]:
    return [end.cells() for axis in (0, 1) for end in matrix.ends(axis)]


def _captions(matrix: Matrix) -> list[str]:
    texts = [matrix.panel.title, matrix.outline.corner, *matrix.outline.headings[:4]]
    return [text for text in texts if len(text) <= _LONGEST_CAPTION]


def _said(matrix: Matrix) -> set[str]:
    return {sense for text in _captions(matrix) for sense in phrase(text).kinds}


def _differ_beside(one: Matrix, two: Matrix) -> bool:
    """Whether two sheets have other amounts beside the same costs."""
    first, second = ([line.cells() for line, _ in it.margin_lines()] for it in (one, two))
    return bool(first and second) and first != second


def _merit(matrix: Matrix, models: Sequence[Model]) -> int:
    """How much it looks like costs. Below 0, it is more likely something else."""
    if any(model.varies(matrix.body) for model in models):
        return -10
    if any(cost == matrix.body for model in models for cost, _ in model.costs()):
        return 10
    said, sample, sheet = _said(matrix), matrix.sample, matrix.panel.sheet
    is_a_plan = said & _OF_PLANS or any(has_clue(text, "plan") for text in _captions(matrix))
    is_a_bound = any(said & senses for senses in _OF_BOUNDS.values())
    is_sparse = 3 * sample.count(0.0) > len(sample) - sample.count(None)
    is_diagonal = matrix.labels[0] == matrix.labels[1] and sample.count(0.0) ** 2 <= len(sample)
    has_gaps = 2 * sample.count(None) >= len(sample)
    merit = 2 if said & _OF_COSTS and "total" not in said else -2 * bool(is_a_plan or is_a_bound)
    merit -= 3 * (is_sparse and not is_diagonal) + has_gaps + 4 * (not any(sample))
    is_summed = any(matrix.is_summed_by(*margin) for margin in matrix.margin_lines())
    merit -= 3 * (is_summed or (matrix.outline.has_signs and not said & _OF_COSTS))
    merit += 4 * any(model.prices(matrix.body) for model in models)
    return merit - (sheet.hidden or "stale" in phrase(sheet.title).senses)


def _share(one: set[str], two: set[str]) -> bool:
    return 2 * len(one & two) > min(len(one), len(two))


def _is_like(one: Matrix, two: Matrix) -> bool:
    """Whether two grids are about the same pairs, either way round."""
    return any(all(map(_share, one.labels, two.labels[::step])) for step in (1, -1))


def _continues(matrix: Matrix, chosen: Sequence[Matrix]) -> bool:
    """Whether it has other pairs than those chosen, and meets them in a tier of named nodes."""
    if any(_is_like(matrix, each) for each in chosen):
        return False
    tiers = [tier for each in chosen for tier in each.labels]
    shared = [own for own in matrix.labels if any(_share(own, tier) for tier in tiers)]
    return any(not all(label.isdigit() for label in own) for own in shared)
