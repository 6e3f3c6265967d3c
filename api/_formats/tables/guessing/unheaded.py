"""A list of edges whose headers do not help, read by what its columns hold."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mincostflow._formats.tables.blocks.block import LANE, Block, Range, Value
from mincostflow._formats.tables.cells.areas import Area, single
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.guessing.sketch import Look
from mincostflow._formats.tables.guessing.solver_model import Model
from mincostflow._formats.tables.headers import EDGE_ROLES, Columns
from mincostflow._formats.tables.meaning.content import ends_in
from mincostflow._formats.tables.meaning.inference import claims_of
from mincostflow._formats.tables.meaning.phrases import phrase

_MOST_TABLES = 5


class Listed(NamedTuple):
    block: Block
    is_likely: bool
    """A saved Solver model has the same costs."""

    @property
    def is_plausible(self) -> bool:
        """Whether the ends are text, or numbers that come again and again as labels do."""
        ends = [value for role, value in self.block.roles.items() if role in (LANE, "tail", "head")]
        labels = {label for end in ends for label in end.labels}
        if self.is_likely or not all(label.isdecimal() and len(label) < 10 for label in labels):
            return True
        return max(map(int, labels)) <= len(labels) + 1 <= ends[0].shape[0] + 2


def edges_in(panels: Sequence[Panel], chosen: Columns, models: Sequence[Model]) -> Listed | None:
    """The best list in the longest of some tables."""
    longest = sorted(panels, key=lambda panel: -len(panel.rows))[:_MOST_TABLES]
    blocks = filter(None, (_block(panel, chosen, models) for panel in longest))
    found = (Listed(it, any(model.prices(it.roles["cost"]) for model in models)) for it in blocks)
    return max(found, key=lambda each: (each.is_likely, each.is_plausible), default=None)


def _block(panel: Panel, chosen: Columns, models: Sequence[Model]) -> Block | None:
    """The ends are the first two columns of labels, or one of lanes. The cost is among the rest."""
    sketch = panel.outline.sketch
    widths = (sketch.looks != Look.EMPTY).sum(axis=1) * sketch.numbers.any(axis=1)
    if not widths.any():
        return None
    rows = np.flatnonzero(widths >= min(3, np.median(widths[widths > 0])))
    span = range(int(sketch.rows[rows[0]]), int(sketch.rows[rows[-1]]) + 1)
    columns = [Range(panel.sheet, Area(span, single(at))) for at in sketch.columns.tolist()]
    names = [column.caption() for column in columns]
    claims = claims_of(names, EDGE_ROLES, chosen)
    best = {role: max(own, key=own.__getitem__) for role, own in claims.items() if own}
    texts, numbers = (
        np.flatnonzero(2 * kind[rows].sum(axis=0) > len(rows)).tolist()
        for kind in (sketch.texts, sketch.numbers | (sketch.looks == Look.MARK))
    )
    numbers = [at for at in numbers if not any(model.varies(columns[at]) for model in models)]
    is_filled = (sketch.looks[rows] != Look.EMPTY).all(axis=0)
    counted = [at for at in numbers if is_filled[at] and _may_be_labels(columns[at], names[at])]
    lanes = [at for at in texts if all(map(ends_in, columns[at].labels))]
    ends = [best[end] for end in ("tail", "head") if end in best]
    ends = ends if len(set(ends)) == 2 else texts[:2] if texts[1:] else counted[:2]
    roles = (
        {LANE: lanes[0]} if lanes and not texts[2:] else dict(zip(EDGE_ROLES, ends, strict=False))
    )
    if LANE not in roles and len(roles) < 2:
        return None
    rest = [at for at in numbers if at not in roles.values()]
    priced = [at for at in rest if any(model.prices(columns[at]) for model in models)]
    best |= {"cost": priced[0]} if priced else {}
    for role in EDGE_ROLES[2:]:
        roles |= {role: best[role]} if best.get(role) in set(rest) - set(roles.values()) else {}
    rest = [at for at in rest if at not in roles.values() and at > min(roles.values())]
    roles |= {"cost": rest[0]} if rest and "cost" not in roles else {}
    rest = [
        at
        for at in rest
        if at not in roles.values()
        and not phrase(names[at]).senses & {"result", "flow", "cost", "total"}
    ]
    roles |= (
        {"capacity": rest[0]} if len(rest) == 1 and "capacity" not in roles and not priced else {}
    )
    values: dict[str, Value] = {role: columns[at] for role, at in roles.items()}
    return Block(values) if "cost" in roles else None


def _may_be_labels(column: Range, name: str) -> bool:
    """Whole numbers may be, unless they only count the rows."""
    is_an_index = len(column.labels) == column.shape[0] and phrase(name).senses & {"key", "edge"}
    return all(label.isdigit() for label in column.labels) and not is_an_index
