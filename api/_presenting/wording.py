"""Labels and numbers as they appear in sentences and pictures."""

import numbers
import sys
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction

import numpy as np

from mincostflow.core.errors import brief
from mincostflow.core.model.instance import Instance
from mincostflow.core.numbers.column import Kind, Number
from mincostflow.core.numbers.spelling import Exact, as_text

_UNSEEN = {"Cc", "Cf", "Cs", "Cn", "Zl", "Zp"}
_JOINERS = "\u200c\u200d"
_LONGEST_NUMBER = 30
_WIDEST_COLUMN = 100


def printable(label: object) -> str:
    r"""A label as one line of text that cannot steer a terminal.

    >>> print(printable("Lyon\x1b[2J\n"))
    Lyon\x1b[2J\n
    """
    try:
        text = str(label)
    except ValueError:
        return brief(label)
    return text if text.isprintable() else "".join(map(_harmless, text))


def _harmless(character: str) -> str:
    if unicodedata.category(character) in _UNSEEN and character not in _JOINERS:
        return character.encode("unicode_escape").decode()
    return character


def node_text(network: Instance, node: int, width: int = 40) -> str:
    """A node's label, shortened in the middle because labels often differ only at the end."""
    text = printable(network.labels[node])
    if not text.strip():
        text = f'"{text}"'
    return text if len(text) <= width else f"{text[: width - 7]}…{text[-6:]}"


def node_subject(network: Instance, node: int) -> str:
    """A label that an amount can follow: "node 3 needs 4" reads better than "3 needs 4"."""
    text = node_text(network, node)
    is_number = isinstance(network.labels[node], numbers.Number) or text.isdecimal()
    return f"node {text}" if is_number else text


def edge_text(network: Instance, edge: int) -> str:
    """Only the entry and the exit of a node that is split have the same label."""
    tail, head = network.tail[edge], network.head[edge]
    if tail != head and network.labels[tail] is network.labels[head]:
        return f"through {node_text(network, tail)}"
    return f"{node_text(network, tail)} → {node_text(network, head)}"


def distinct_name(network: Instance, edge: int, backward: bool = False) -> str:
    """With the edge's index, if another has the same ends."""
    tail, head = network.tail, network.head
    twins = np.count_nonzero((tail == tail[edge]) & (head == head[edge]))
    turned = replace(network, tail=head, head=tail) if backward else network
    return edge_text(turned, edge) + (f" (edge {network.index_of(edge)})" if twins > 1 else "")


def edge_with(network: Instance, edge: int, amount: str) -> str:
    """After a label that ends in a digit, a bare amount would read as part of it."""
    name = edge_text(network, edge)
    return f"{name}{':' if name[-1].isdigit() else ''} {amount}"


def edges_are(count: int) -> str:
    return "this edge is" if count == 1 else "these edges are"


def number_text(value: Exact, kind: Kind, digits: int | None = None) -> str:
    """A number as users see it. ``digits`` rounds a long one, unless it is a whole number."""
    if kind == Kind.FLOAT and sys.float_info.min < unsigned(value) < sys.float_info.max:
        text = repr(value.numerator / value.denominator).removesuffix(".0")
    else:
        text = as_text(value)
    if len(text) <= (digits + 3 if digits and value.denominator != 1 else _LONGEST_NUMBER):
        return text
    context = Context(prec=digits or 17, Emax=MAX_EMAX, Emin=MIN_EMIN)
    rounded = context.divide(Decimal(value.numerator), Decimal(value.denominator))
    plain = -5 < rounded.adjusted() < context.prec + 3
    text = format(rounded.normalize(context), "f" if plain else "e")
    return text if digits or rounded == value else f"about {text}"


def figure_text(value: Number) -> str:
    """A number that is already in the type that users see, with at most ten digits."""
    kind = Kind.FLOAT if isinstance(value, float) else Kind.FRACTION
    return number_text(Fraction(value), kind, 10)


def aligned_rows(rows: Sequence[Sequence[str]]) -> list[str]:
    """Indented lines whose cells stand in columns. A very long cell sticks out."""
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    return [f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows]


def unsigned(value: Exact) -> Exact:
    return -value if value < 0 else value


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(first: Sequence[str], count: int, last: str = " and ") -> str:
    """The first of ``count`` things, and how many more there are."""
    if count > len(first):
        return f"{', '.join(first)} and {count - len(first):,} more"
    return last.join(filter(None, [", ".join(first[:-1]), *first[-1:]]))
