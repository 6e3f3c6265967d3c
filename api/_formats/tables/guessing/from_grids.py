"""A proposal whose edges are grids, with the amounts and terms that stand beside them."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from mincostflow._formats.tables.account import TableReading
from mincostflow._formats.tables.blocks.block import Block, Guess, Range, Value
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.guessing import stages
from mincostflow._formats.tables.guessing.amounts import Search
from mincostflow._formats.tables.guessing.draft import Draft, File, is_signed
from mincostflow._formats.tables.guessing.found import Found
from mincostflow._formats.tables.guessing.grids import Matrix, matrix_at, matrix_in
from mincostflow._formats.tables.guessing.lines import headless_copies
from mincostflow._formats.tables.guessing.margins import ASIDE, SIDES, UNNAMED, figures_in
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.guessing.solver_model import overlap
from mincostflow._formats.tables.meaning.content import as_label
from mincostflow._formats.tables.meaning.phrases import phrase
from mincostflow.core.errors import brief

_MOST_TURNED = 4


def matrices_in(main: File, is_sole: bool) -> list[Matrix]:
    """A saved Solver model knows best where the costs are."""
    matrices, known = [], [cost for model in main.models for cost, _ in model.costs()]
    for panel in main.book.panels:
        own = [matrix for cost in known if (matrix := matrix_at(panel, cost))]
        found = matrix_in(panel, is_sole)
        # A model whose costs are one row or column off the labelled ones has a slip.
        is_same = found and all(
            it.body.shape == found.body.shape and overlap(it.body, found.body) for it in own
        )
        if found and is_same:
            is_part_of_a_list = any(overlap(found.body, it) and 1 in it.shape for it in known)
            is_spent = any(model.is_spent(found.body) for model in main.models)
            is_of_a_list = is_spent and known and all(1 in it.shape for it in known)
            own = [] if is_part_of_a_list or is_of_a_list else [found]
        matrices += own
    return matrices


def is_sure(matrix: Matrix, panels: Sequence[Panel]) -> bool:
    """A list of nodes has labels and numbers too, but no plan, and its headers come only once."""
    if len(panels) == 1 or matrix.margins is None or matrix.has_amounts(1):
        return True
    others = [panel.outline.sketch for panel in panels if panel is not matrix.panel]
    cells = (sketch.sheet.rows.cells[code] for sketch in others for code in set(sketch.codes.flat))
    has_a_plan = any(next(headless_copies(it, matrix.body.shape), None) for it in others)
    return has_a_plan or not matrix.labels[1].isdisjoint(map(as_label, cells))


def propose(
    draft: Draft,
    main: File,
    matrices: Sequence[Matrix],
    others: Sequence[File],
    wanted: Collection[str],
) -> Found:
    """The edges, turned so that they suit the amounts. Those ``wanted`` are sought in the file."""
    choice = stages.choose(matrices, main.models)
    homes = [stage.matrix for stage in choice.stages]
    sketches = [sketch for sketch in main.sketches if sketch.sheet not in choice.variants]

    def attempt(turns: Sequence[bool]) -> tuple[float, list[Block], Found]:
        pairs = zip(choice.stages, turns, strict=True)
        edges = [
            it.but(**stage.bounds) for stage, turn in pairs for it in stage.matrix.blocks(turn)
        ]
        found = Search(edges, sketches, matrices, homes, main.models).found(SIDES)
        given = (
            Search(edges, it.sketches).found([it.kind], True) for it in others if it.kind in SIDES
        )
        merit = found.merit + sum(4 * bool(it.amounts and it.merit > -3) for it in given)
        return merit - 0.3 * sum(turns), edges, found

    is_square = len(homes) == 1 and homes[0].labels[0] == homes[0].labels[1]
    may_turn = len(homes) <= _MOST_TURNED and not (is_square and not homes[0].has_amounts(0))
    ways = itertools.product(*[(False, True)[: 1 + may_turn]] * len(homes))
    _, draft.edges, found = max(map(attempt, ways), key=lambda each: each[0])
    found.keep(wanted)
    for matrix in homes:
        matrix.require_sound()
        draft.account.doubts += matrix.doubts()
        draft.unclear += matrix.margins.unclear if matrix.margins else ()
    draft.account.doubts += choice.doubts
    draft.unclear += choice.unclear
    main.book.use_under(matrix.body for matrix in matrices)
    _add_margins(draft, homes, found)
    return found


def _add_margins(draft: Draft, homes: Sequence[Matrix], found: Found) -> None:
    own = [(each, block) for each, block in found.blocks() if each.home]
    every = [block for _, block in found.blocks() if isinstance(block.roles["node"], Range)]
    is_through = len(homes) == 1 and _passes_through(homes[0], every)
    if len(homes) > 1 or is_through:
        draft.two_sided = False
    for matrix in homes:
        told: list[str] = []
        blocks = {block.roles["node"]: block for each, block in own if each.home is matrix}
        names = {each.role: each.line.name for each, _ in own if each.home is matrix}
        used = [each.line.values for each in found.amounts]
        for end, kind, name, line in _other_margins(matrix, used):
            if kind not in (*SIDES, UNNAMED, ASIDE):
                block = blocks.get(end, Block({"node": end}))
                blocks[end], names[kind] = block.but(**{kind: line}), name
            elif kind != ASIDE and name and matrix.panel.is_alone and not found.doubts:
                why = "adds up the costs" if end not in blocks else "is a total, not a node"
                why = why if "total" in phrase(name).senses else "is no node and no amount"
                told.append(f"{matrix.panel.name}: {brief(name)} {why}, and is left out.")
        draft.account.doubts += told[:2]
        for block in blocks.values():
            captions = {role: names.get(role, "") for role in block.roles}
            guess = Guess(captions, matrix.titles, (), not is_through and not is_signed(block))
            draft.nodes.append(replace(block, guess=guess))
        label = matrix.ends(0)[0].area.columns.start
        corner = {"rows": matrix.outline.corner or f"column {label + 1}"}
        unused = (it.label for it, _ in matrix.others(1) if it.label not in ("", *names.values()))
        reading = TableReading("grid", matrix.panel.name, corner | names, tuple(unused))
        draft.account.tables.append(reading)


def _other_margins(
    matrix: Matrix, used: Sequence[Value]
) -> Iterator[tuple[Range, str, str, Range]]:
    """For each that has numbers: the labels along it, its kind, its name and its cells."""
    for axis in (0, 1):
        for end, (stripe, kind) in itertools.product(matrix.ends(axis), matrix.others(1 - axis)):
            line = matrix.outline.line(axis, end.area[axis], stripe.at)
            if stripe.numbers and figures_in(line) and not any(overlap(line, it) for it in used):
                yield end, kind, stripe.name, line


def _passes_through(matrix: Matrix, margins: Sequence[Block]) -> bool:
    """Whether a label of both a row and a column is one node, as it lacks an amount of its own."""
    shared, amounts = matrix.labels[0] & matrix.labels[1], dict[str, list[float | None]]()
    for block in margins if shared else ():
        nodes, values = block.ranges[:2]
        for label, cell in zip(map(as_label, nodes.cells()), values.cells(), strict=True):
            amounts.setdefault(label, []).append(approximately(cell))
    own = [numbers for label, numbers in amounts.items() if label in shared]
    return bool(own) and (
        any(map(is_signed, margins)) or any(None in it or it == [0, 0] for it in own)
    )
