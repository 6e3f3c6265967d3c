"""The workspaces in which small problems are solved. They are kept from one call to the next."""

from typing import Any, NamedTuple, cast

import numpy as np

from mincostflow._engine.containers import array_of, lent
from mincostflow._engine.form import Declined
from mincostflow.adt import Backend
from mincostflow.adt.backend import capabilities_of
from mincostflow.adt.keys import WORD
from mincostflow.adt.meter import Meter
from mincostflow.adt.workspace import Repeat, Workspace, new_workspace
from mincostflow.core.numbers.integers import Array

MOST_CELLS, MOST_NODES = 160 * 160, 512
"""Of a small problem. Beyond these, the separate steps add less than a quarter to the solve."""

_WORDS = 12 * MOST_CELLS + 128 * MOST_NODES
"""A transport needs the most: eleven words for a cell, and under a hundred for a node."""


class _Kept(NamedTuple):
    backend: Backend
    space: Workspace
    repeats: dict[tuple[Any, ...], Repeat | None]
    """By function and constants."""


_idle: list[_Kept] = []
"""Workspaces that no run is using: as many as threads have needed at once."""


def has_room_for_entries(entries: int, nodes: int) -> bool:
    """A sparse assignment needs a word for each entry, and at most twelve for each node."""
    return entries + 12 * nodes <= _WORDS // 4


def run_in_workspace(
    backend: Backend,
    task: tuple[Any, ...],
    numbers: tuple[int, ...],
    given: tuple[Array, ...],
    keys: int,
    meter: Meter,
) -> Array:
    """What ``function(workspace, *constants, *numbers, *given, answer, meter)`` puts in ``answer``.

    ``task`` is the function and then its constants. ``given`` are contiguous arrays with items of
    64 bits, which it gets as flat maps of their words. ``answer`` has so many keys.
    """
    try:
        kept = _idle.pop()
    except IndexError:
        kept = _new(backend)
    if kept.backend is not backend:
        kept = _new(backend)
    repeat = kept.repeats.get(task)
    if repeat and not meter.is_attended:
        answer: Array = repeat(numbers, given, keys, meter)
    else:
        maps = [lent(backend, values.ravel().view(np.int64), None) for values in given]
        fixed = kept.space, *task[1:]
        others = *numbers, *maps, backend.total_map(keys, 0, None), meter
        with meter.in_charge():
            answer = array_of(backend.run(task[0], *(fixed + others)))
        if repeat is None and capabilities_of(backend).has_workspace:
            kept.repeats[task] = cast(Any, backend).prepared(task[0], fixed, others)
    _idle.append(kept)
    return answer


def _new(backend: Backend) -> _Kept:
    space = new_workspace(backend, _WORDS) if (backend.largest or WORD) >= WORD else None
    if space is None:
        raise Declined(f"{backend.name} has no workspace of machine words")
    return _Kept(backend, space, {})
