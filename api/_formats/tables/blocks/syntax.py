"""Blocks as text, such as ``sheet=Plan, tail=B4:B6, head=C3:F3, cost=C4:F6``."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from mincostflow._files.loading import load
from mincostflow._formats.tables import headers
from mincostflow._formats.tables.blocks.block import (
    OF_EDGES,
    OF_NODES,
    Block,
    Constant,
    Range,
)
from mincostflow._formats.tables.cells.areas import cell_name, column_name
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.meaning.content import is_number
from mincostflow.core.errors import InputError, brief

SETTINGS = ("file", "sheet", "none")
TWO_SIDED = "two-sided"

_QUOTED = r"""'(?:[^']|'')*+'|"(?:[^"]|"")*+\""""
# A comma ends a value only where another name and its equals sign follow.
_PAIR = re.compile(
    rf"\s*+([\w-]++)\s*+=\s*+((?:{_QUOTED})?+(?:\{{(?:{_QUOTED}|[^}}])*+\}})?+"
    r"(?:[^,]++|,(?!\s*+(?:[\w-]++\s*+=|\Z)))*+)(?:,|\Z)"
)
_ITEM = re.compile(rf"\s*+({_QUOTED}|[^,;]*+)\s*+([,;]|\Z)")
_NEEDS_QUOTES = re.compile(r"""[,=]|\A['"{\s]|\s\Z""")
_MEANT_FOR_A_SHELL = re.compile(r'["$`!\\]')


class Written(NamedTuple):
    """A block as the user gave it: each name with its text, in order."""

    pairs: list[tuple[str, str]]
    text: str

    def error(self, message: str) -> InputError:
        return InputError(f"the block {brief(self.text, 120)}: {message}")


class Given(NamedTuple):
    blocks: list[Written]
    is_two_sided: bool = False

    def files(self) -> list[str]:
        pairs = (pair for block in self.blocks for pair in block.pairs)
        return list(dict.fromkeys(unquoted(text) for name, text in pairs if name == "file"))


def located(name: str, main: str) -> str:
    """The path of a file that a block names: as it is, or else in the folder of the main file."""
    beside = os.path.join(os.path.dirname(main), name)
    return beside if os.path.exists(beside) and not os.path.exists(name) else name


def given(ranges: Any) -> Given:
    """From a block, a sequence of them, or the path of a file that has one in each line.

    A block is text or a mapping. A line may also be a ``#`` comment, or the word ``two-sided``.
    """
    is_one = isinstance(ranges, str | os.PathLike | Mapping) or not isinstance(ranges, Iterable)
    blocks, is_two_sided = [], False
    for item in [ranges] if is_one else ranges:
        if isinstance(item, Mapping):
            blocks.append(_checked(_of_mapping(item)))
            continue
        if isinstance(item, os.PathLike) or (is_one and isinstance(item, str) and "=" not in item):
            item = load(item).text()
        if not isinstance(item, str):
            raise InputError(f'a block is text like "tail=A2:A9, head=B2:B9", not {brief(item)}')
        for line in filter(None, map(str.strip, item.splitlines())):
            if line.lower().lstrip("-") == TWO_SIDED:
                is_two_sided = True
            elif not line.startswith("#"):
                blocks.append(_checked(_of_text(line)))
    if not blocks:
        raise InputError("the ranges hold no block. One is text like tail=A2:A9, head=B2:B9.")
    return Given(blocks, is_two_sided)


def _of_text(text: str) -> Written:
    written, at = Written([], text), 0
    while text[at:].strip():
        if not (pair := _PAIR.match(text, at)):
            raise written.error(f"{brief(text[at:].strip())} is no pair like cost=C4:F6.")
        written.pairs.append((pair[1], pair[2].strip()))
        at = pair.end()
    return written


def _of_mapping(block: Mapping[Any, Any]) -> Written:
    def text(name: Any, value: Any) -> str:
        if isinstance(value, str | os.PathLike) or not isinstance(value, Iterable):
            return _quoted(str(value)) if name in SETTINGS else str(value)
        return f"{{{','.join(_item(str(each)) for each in value)}}}"

    pairs = [(str(name), text(name, value)) for name, value in block.items()]
    return Written(pairs, ", ".join(map("=".join, pairs)))


def _checked(block: Written) -> Written:
    """With each role by its own name. It may be given by a usual header, such as ``from``."""
    pairs: list[tuple[str, str]] = []
    every = (*OF_EDGES, *OF_NODES, *SETTINGS)
    for name, text in block.pairs:
        role = name.lower() if name.lower() in every else headers.role_of(name)
        if role is None:
            raise block.error(f"there is no role {brief(name)}. Choose from {', '.join(every)}.")
        if not text:
            raise block.error(f"{name}= has no value. Give it one, or leave it out.")
        if role not in ("file", "sheet") and role in dict(pairs):
            raise block.error(f"it has the {role} twice. Give each a block of its own.")
        pairs.append((role, text))
    if all(name in SETTINGS for name, _ in pairs):
        raise block.error("it has no role, such as tail, head, cost, node, supply or demand.")
    return block._replace(pairs=pairs)


def is_quoted(text: str) -> bool:
    return bool(re.fullmatch(_QUOTED, text))


def unquoted(text: str) -> str:
    return text[1:-1].replace(2 * text[0], text[0]) if is_quoted(text) else text


def constant_in(text: str) -> Constant | None:
    """What stands in braces, where a comma parts the cells and a semicolon the rows.

    >>> constant_in("{1, 2; 'a,b', 4}").rows
    (('1', '2'), ('a,b', '4'))
    """
    if not (text.startswith("{") and text.endswith("}")):
        return None
    rows: list[list[str]] = [[]]
    for item in _ITEM.finditer(text[1:-1]):
        rows[-1].append(unquoted(item[1].strip()))
        if not item[2]:
            break
        rows += [[]] * (item[2] == ";")
    return Constant(tuple(map(tuple, rows))) if len(set(map(len, rows))) == 1 else None


def _quoted(text: str, always: bool = False) -> str:
    return "'{}'".format(text.replace("'", "''")) if always or _NEEDS_QUOTES.search(text) else text


def _item(text: str) -> str:
    return _quoted(text, always=not is_number(text) or ";" in text)


def text_of(block: Block, main: str) -> str:
    """The block as a user would write it for a command that reads the file ``main``."""
    pairs, sheet = [], None
    is_mixed = len({each.sheet for each in block.ranges}) > 1
    is_list = not block.is_grid and all(each.shape[1] == 1 for each in block.ranges)
    heights = {
        each.shape[0]
        for each in block.roles.values()
        if each.shape != (1, 1) or each in block.ranges
    }
    is_open = (
        is_list
        and len(heights) == 1
        and all(it.area.rows.stop >= it.sheet.height for it in block.ranges)
    )
    for role, value in block.roles.items():
        if isinstance(value, Range):
            if value.sheet is not sheet:
                names_file = value.sheet.file != main or (is_mixed and sheet is not None)
                is_same_file = sheet is not None and sheet.file == value.sheet.file
                pairs += _whereabouts(value.sheet, names_file and not is_same_file)
                sheet = value.sheet
            pairs.append((role, _range_text(value, is_open)))
        elif not value.is_numbering:
            rows = ";".join(",".join(map(_item, row)) for row in value.rows)
            pairs.append((role, rows if value.shape == (1, 1) else f"{{{rows}}}"))
    pairs += [] if block.none is None else [("none", _quoted(block.none))]
    return ", ".join(map("=".join, pairs))


def _whereabouts(sheet: Sheet, names_file: bool) -> list[tuple[str, str]]:
    """A sheet goes by its number if a shell would change its title, or a message would hide it."""
    pairs = [("file", _quoted(sheet.file))] * names_file
    if sheet.position is not None:
        is_plain = sheet.title.isprintable() and not _MEANT_FOR_A_SHELL.search(sheet.title)
        pairs.append(("sheet", _quoted(sheet.title) if is_plain else f"#{sheet.position}"))
    return pairs


def _range_text(value: Range, is_open: bool) -> str:
    """A list that reaches the end of its sheet is left open, so that it may grow."""
    rows, columns = value.area
    if is_open:
        return f"{cell_name(rows.start, columns.start)}:{column_name(columns.start)}"
    return str(value.area)
