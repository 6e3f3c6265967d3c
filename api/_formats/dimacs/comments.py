"""What DIMACS has no place for goes in comments, which other solvers pass over."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mincostflow._formats.json import syntax as json_syntax
from mincostflow._formats.numerals import parsing
from mincostflow.core.errors import InputError
from mincostflow.core.model.instance import Instance
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, Kind
from mincostflow.core.numbers.spelling import as_text

_OURS = "c mincostflow"
_AMOUNTS = ("supply", "lower", "capacity")
_EPSILON = {f"float{bits}": float(np.finfo(f"float{bits}").eps) for bits in (16, 32, 64)}


def text(network: Instance, stand_in: int | None) -> str:
    """The comments for a network whose unbounded edges are written with this capacity."""
    remarks = [] if stand_in is None else [f"unbounded {as_text(stand_in)}"]
    remarks += [
        f"floats {name} {kind}"
        for name in _AMOUNTS
        if (kind := _float_type(getattr(network, name)))
    ]
    remarks += [f"label {n} {label}" for n, label in enumerate(_spelt(network.labels), 1)]
    return "".join(f"{_OURS} {remark}\n" for remark in remarks)


def applied(data: bytes, network: Instance, name: str) -> Instance:
    """The network that the other lines of a file give, with what its comments add."""
    if _OURS.encode() not in data:
        return network
    network = replace(network, labels=_labels(data, network.nodes, name))
    for digits in _remarks(data, "unbounded ([0-9]+)")[:1]:
        try:
            network = _uncapped(network, int(parsing.plain(digits.decode())))
        except InputError as error:
            raise parsing.placed(error, f"{name}, the comment '{_OURS} unbounded'") from None
    kinds = dict(_remarks(data, f"floats ({'|'.join(_AMOUNTS)}) ({'|'.join(_EPSILON)})"))
    for role, kind in kinds.items():
        # Floats may miss by a rounding, where decimal text may not.
        amounts = getattr(network, role.decode())
        floats = replace(amounts, kind=Kind.FLOAT, epsilon=_EPSILON[kind.decode()])
        network = replace(network, **{role.decode(): floats})
    return network


def _remarks(data: bytes, pattern: str) -> list[Any]:
    """The groups of each such comment. A label may hold the same words, but a quote ends it."""
    return re.findall(rf"{_OURS} {pattern}[ \t]*(?![^\r\n])".encode(), data)


def _uncapped(network: Instance, stand_in: int) -> Instance:
    capacity = network.capacity
    bounded = network.bounded & (capacity.values != stand_in * capacity.denominator)
    capacity = replace(capacity, values=np.where(bounded, capacity.values, 0))
    return replace(network, capacity=capacity, bounded=bounded)


def _float_type(amounts: Column) -> str | None:
    """Nothing for small whole numbers, which no rounding has touched."""
    exact = amounts.scaled
    if not amounts.epsilon or (
        exact.denominator == 1 and integers.magnitude(exact.values) < 1 / amounts.epsilon
    ):
        return None
    return next((name for name, own in _EPSILON.items() if own <= amounts.epsilon), "float64")


def _spelt(labels: Sequence[Hashable]) -> list[str]:
    """Nothing for nodes that are only numbered, as those of ``from_arrays`` are."""
    if labels in (range(1, len(labels) + 1), range(len(labels))):
        return []
    spelt = json_syntax.label_texts(labels)
    numbered = all(label.strip('"') == str(number) for number, label in enumerate(spelt, 1))
    return [] if numbered else spelt


def _labels(data: bytes, count: int, name: str) -> Sequence[Hashable]:
    found = _remarks(data, r"label ([0-9]{1,18}) ([^\r\n]*)")
    if not found:
        return range(1, count + 1)
    place = f"{name}, the comments '{_OURS} label'"
    spelt = b",".join(label for _, label in found).decode(errors="replace")
    values = json_syntax.loads(f"[{spelt}]", place)
    try:
        labels = tuple(map(json_syntax.label_of, values))
    except InputError as error:
        raise parsing.placed(error, place) from None
    in_order = all(int(number) == index for index, (number, _) in enumerate(found, 1))
    if not (in_order and count == len(found) == len(labels) == len(set(labels))):
        raise InputError(
            f"{place}: they must give each of the {count} nodes, in order, a label of its own. "
            "Correct them, or delete them all."
        )
    return labels
