"""The labels and numbers in a block."""

import math
import re
from collections.abc import Iterator

import numpy as np

from mincostflow._formats.numerals.parsing import placed, respelt
from mincostflow._formats.tables.assembling.part import Part
from mincostflow._formats.tables.blocks.block import LANE, Block, Constant
from mincostflow._formats.tables.blocks.unfolding import Unfolded
from mincostflow._formats.tables.cells import tiers
from mincostflow._formats.tables.cells.codes import Cell, Coded
from mincostflow._formats.tables.cells.numbers import Numbers, approximately
from mincostflow._formats.tables.cells.values import Values
from mincostflow._formats.tables.checks import units
from mincostflow._formats.tables.headers import COORDINATES, LABEL_ROLES
from mincostflow._formats.tables.meaning.content import ends_in, is_no_limit, is_nothing
from mincostflow._formats.tables.meaning.phrases import Phrase, phrase
from mincostflow._formats.tables.meaning.rules import nature
from mincostflow._formats.tables.meaning.terms import is_two_way
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.terms import OPTIONAL_TERMS, Given
from mincostflow.core.model.tiers import Tiers
from mincostflow.core.numbers.integers import Array

_BARE = re.compile(r"-?[0-9][0-9.,]*|")
_DASHES = ("-", "–", "—")
"""How accountants write 0. As a cost, a dash more likely means that there is no edge."""
_AMOUNTS = ("supply", "demand")
_NO_NUMBERS = (*LABEL_ROLES, LANE, "two_way", *COORDINATES)


def parse(block: Block, decimal: str | None, may_repeat: bool = False) -> Part:
    """If the nodes ``may_repeat``, as they do along the edges, each is kept once."""
    entries = Unfolded(block)
    captions = {role: block.caption(role) for role in block.roles}
    part = Part(block.name, _labels(entries), entries.count, captions, entries.place, entries.row)
    part.unused, part.is_grid = entries.unused(), block.is_grid
    part.runs_down = block.is_grid and block.roles["tail"].shape[1] == 1
    given = {role: entries.values(role) for role in block.roles if role not in _NO_NUMBERS}
    bare = {role: _without_words(part, entries, role, values) for role, values in given.items()}
    for is_constant in (False, True):
        roles = [role for role in bare if isinstance(block.roles[role], Constant) == is_constant]
        if roles:
            numbers = Numbers([bare[role] for role in roles], "." if is_constant else decimal)
            for role in roles:
                _read(part, block, role, bare[role], numbers)
            if "cost" in roles and block.has_edges:
                part.tiers = _tiers(given["cost"], numbers)
            part.doubts += numbers.doubts
    if "two_way" in block.roles:
        part.two_way = _two_ways(entries.values("two_way"), captions["two_way"])
    if all(role in block.roles for role in COORDINATES):
        part.places = np.column_stack([_degrees(entries.values(role)) for role in COORDINATES])
    for role in (role for role in block.roles if role not in COORDINATES):
        for caveat, place, more in entries.caveats(role):
            if caveat.why and not (caveat.of_numbers and role in (*LABEL_ROLES, LANE)):
                part.doubts.append(f"{place}{more}: {caveat.why}")
    amounts = (given[role].cells.rows_with("")[-1:].all() for role in _AMOUNTS if role in given)
    part.lacks_last_amount = all(amounts)
    is_uniform = all(isinstance(block.roles[role], Constant) for role in given)
    return _once_each(part, given) if not block.has_edges and (may_repeat or is_uniform) else part


def _labels(entries: Unfolded) -> Coded[str]:
    """Entry by entry, the node, or the tail and then the head."""
    roles = entries.block.roles
    if LANE in roles:
        lanes = entries.values(LANE)
        pairs = lanes.labels().mapped(lambda text: ends_in(text) or _no_lane(lanes, text))
        ends = [pairs.mapped(lambda pair, at=at: pair[at]) for at in (0, 1)]  # type: ignore[misc]
    else:
        ends = [entries.values(role).labels() for role in LABEL_ROLES if role in roles]
    return Coded.interleaved(ends)


def _no_lane(lanes: Values, text: str) -> tuple[str, str]:
    lanes.fail(
        text if text in lanes.cells.distinct else lanes.cells.distinct[0],
        f"{brief(text)} is no pair of ends like 'Ulm -> Graz'.",
    )


def _read(part: Part, block: Block, role: str, values: Values, numbers: Numbers) -> None:
    """Put one role's numbers in the part."""
    if block.has_edges and role == "capacity":
        part.numbers[role], part.bounded = numbers.capacities(values)
    elif block.has_edges:
        part.numbers[role] = numbers.column(values, required=role == "cost")
    elif role in _AMOUNTS:
        is_strict = block.guess is not None and block.guess.needs_amounts
        part.numbers[role] = numbers.column(values, required=is_strict)
        # A lone demand is signed, as in networkx. Next to supplies, a minus sign is in doubt.
        if role == "demand" and (is_strict or "supply" in block.roles):
            for entry in np.flatnonzero(part.numbers[role].values < 0)[:1].tolist():
                why = "a negative demand would be a supply. Write it without the minus sign."
                raise InputError(f"{values.place(entry)}: {why}")
    elif role in (*OPTIONAL_TERMS, "capacity"):
        part.terms[role] = Given(*numbers.capacities(values))
    else:
        part.terms[role] = Given(numbers.column(values), ~values.cells.rows_with(""))


def _two_ways(values: Values, header: str) -> Array:
    cells = values.readable()
    said = [is_two_way(header or "two-way", cell) for cell in cells.distinct]
    if None in said:
        said = [is_two_way("two-way", cell) for cell in cells.distinct]
    for cell in [cell for cell, way in zip(cells.distinct, said, strict=True) if way is None][:1]:
        values.fail(cell, f"{brief(cell)} is neither yes nor no.")
    return np.array(said, bool)[cells.indices]


def _degrees(values: Values) -> Array:
    """NaN where there is no such number, which only keeps a node off the map."""
    texts = (
        c.replace(",", ".").rstrip("°") if isinstance(c, str) else c for c in values.cells.distinct
    )
    numbers = [math.nan if number is None else number for number in map(approximately, texts)]
    return np.array(numbers, float)[values.cells.indices]


def _tiers(values: Values, numbers: Numbers) -> dict[int, Tiers]:
    found = {}
    for cell in filter(tiers.is_tiered, values.cells.shapes.examples):
        try:
            found[cell] = tiers.read(cell, numbers.value)
        except InputError as error:
            raise placed(error, values.place_of(cell)) from None
    cells = values.cells.to_list() if found else ()
    return {entry: found[cell] for entry, cell in enumerate(cells) if cell in found}


def _once_each(part: Part, given: dict[str, Values]) -> Part:
    """A node's numbers may stand in each of its rows, or in one of them."""
    nodes = part.labels.indices
    if len(part.labels.distinct) == part.count:
        return part
    is_filled = np.any([nodes < 0, *(~each.cells.rows_with("") for each in given.values())], axis=0)
    order = np.lexsort((~is_filled, nodes))
    chosen = order[np.flatnonzero(np.diff(nodes[order], prepend=-1))]
    for role, values in given.items():
        column = part.numbers[role] if role in part.numbers else part.terms[role].column
        differs = (column.values != column.values[chosen[nodes]]) & ~values.cells.rows_with("")
        for entry in np.flatnonzero(differs)[:1].tolist():
            label, other = part.labels.distinct[nodes[entry]], part.row(chosen[nodes[entry]])
            raise InputError(
                f"{values.place(entry)}: {brief(label)} has another {role} in {other}. Where a "
                "node is repeated, give it the same number each time, or give it one only once."
            )
    return part.take(chosen)


def _without_words(part: Part, entries: Unfolded, own_role: str, values: Values) -> Values:
    """The cells with a plain number in place of each unit or word. The units are noted."""
    header, role = part.captions[own_role], nature(own_role)
    is_term = not entries.block.has_edges and own_role not in _AMOUNTS
    meant: dict[Cell, str] = {}
    first: dict[Phrase, str] = {}
    vague = []
    values.readable()
    for cell in values.cells.shapes.examples:
        if not isinstance(cell, str) or _BARE.fullmatch(cell):
            continue
        if is_term and (is_nothing(cell) or (role == "capacity" and is_no_limit(cell))):
            meant[cell] = ""
        elif role == "cost" and not is_term and tiers.is_tiered(cell):
            meant[cell] = tiers.pairs_in(cell)[0][1] or "0"
        elif found := units.split(cell, role, header):
            meant[cell] = found[0]
            first.setdefault(_named_units(found[1]), cell)
        elif role == "capacity" and (is_no_limit(cell) or is_nothing(cell)):
            meant[cell] = ""
            vague += [] if is_no_limit(cell) else [cell]
        elif role != "cost" and cell in _DASHES:
            meant[cell] = "0"
    for cell in vague[:1]:
        part.doubts.append(
            f"{values.place_of(cell)}: {brief(cell)} is read as no limit. "
            "Leave the cell empty for that, or write 0 for a closed edge."
        )
    own = [units.Measured(role, values.name, phrase(header))]
    for unit, cell in list(first.items())[:20]:
        own.append(units.Measured(role, f"{brief(cell)} in {values.place_of(cell)}", unit))
    mixed = list(units.disagreements(own[1:]))
    if mixed and not all(respelt(cell, ".") or respelt(cell, ",") for cell in first.values()):
        raise InputError(mixed[0])
    if len(first) > 2 and mixed:
        mixed[0] += f" The column has {', '.join(map(brief, list(first.values())[:8]))}."
    part.doubts += mixed
    part.measured += [*own[:2], *_formats(entries, own_role, header)]
    return values.meaning(meant)


def _formats(entries: Unfolded, role: str, header: str) -> Iterator[units.Measured]:
    """The units that a workbook shows beside its numbers."""
    for caveat, place, _ in entries.caveats(role):
        if found := units.split(f"1 {caveat.unit}", nature(role), header):
            yield units.Measured(nature(role), f"the format of {place}", found[1])


def _named_units(unit: Phrase) -> Phrase:
    return Phrase(*(frozenset(sense for sense in part if ":" in sense) for part in unit))
