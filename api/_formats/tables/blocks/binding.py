"""From the text of blocks to ranges in sheets."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincostflow._formats.numerals import parsing
from mincostflow._formats.tables import headers
from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.blocks import syntax
from mincostflow._formats.tables.blocks.block import Block, Constant, Range, Value
from mincostflow._formats.tables.blocks.syntax import SETTINGS, Written, unquoted
from mincostflow._formats.tables.cells import tiers
from mincostflow._formats.tables.cells.areas import (
    CLOSED,
    Area,
    area_of,
    column_number,
    sheet_and_rest,
)
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.headers import folded
from mincostflow.core.errors import brief
from mincostflow.core.model import limits

_OPEN = re.compile(r"\$?([A-Za-z]{1,3})?\$?([0-9]{1,12})?:\$?(?:([A-Za-z]{1,3})|([0-9]{1,12}))")
_CELL_OR_NAME = re.compile(r"[A-Za-z]{4,}[0-9]+")

Sheets = Callable[[str | None], Sequence[Sheet]]
"""Gives the sheets of a file, or of the main one."""


class _Open(NamedTuple):
    """A range that runs on along an axis, as far as the block has anything there."""

    start: Range
    axis: int

    def needs(self) -> int:
        sheet, area = self.start.sheet, self.start.area
        ends = sheet.height, int(sheet.rows.lengths.max())
        whole = _stretched(area, self.axis, max(ends[self.axis] - area[self.axis].start, 0))
        limits.require("cells", len(whole.rows) * len(whole.columns), sheet.name)
        filled = np.flatnonzero(sheet.codes(whole).any(axis=1 - self.axis))
        return int(filled.max(initial=-1)) + 1


def _stretched(area: Area, axis: int, length: int) -> Area:
    span = range(area[axis].start, area[axis].start + length)
    return Area(area.rows, span) if axis else Area(span, area.columns)


def bound(blocks: Sequence[Written], sheets: Sheets, account: Account) -> list[Block]:
    """A block that names no sheet is on the last one named in its file, or on the first."""
    binder = _Binder(sheets, account)
    return [binder.block(written) for written in blocks]


class _Binder:
    def __init__(self, sheets: Sheets, account: Account) -> None:
        self._sheets, self._account = sheets, account
        self._latest: dict[str | None, Sheet] = {}

    def block(self, written: Written) -> Block:
        """A file or a sheet holds from where it is named, or for all if it stands at the end."""
        roles = [at for at, (name, _) in enumerate(written.pairs) if name not in SETTINGS]
        where = {name: unquoted(text) for name, text in written.pairs if name in SETTINGS}
        is_mixed = any(name in ("file", "sheet") for name, _ in written.pairs[roles[0] : roles[-1]])
        current = {} if is_mixed else where
        values: dict[str, Value | _Open] = {}
        for name, text in written.pairs:
            if name not in SETTINGS:
                values[name] = self._value(written, name, text, current)
            elif is_mixed:
                has_passed_a_role = bool(values) and name == "file"
                current = ({} if has_passed_a_role else current) | {name: unquoted(text)}
        return Block(_closed(values), where.get("none"))

    def _value(self, block: Written, role: str, text: str, where: dict[str, str]) -> Value | _Open:
        if constant := _constant(role, text):
            return constant
        title, reference = sheet_and_rest(text)
        file, title = where.get("file"), title or where.get("sheet", "")
        if not (CLOSED.fullmatch(reference) or _OPEN.fullmatch(reference)) or (
            _CELL_OR_NAME.fullmatch(reference)
        ):
            title, reference = self._defined(block, role, reference, file, title)
        sheet = self._sheet(block, file, title)
        if CLOSED.fullmatch(reference) and (area := area_of(reference)).rows.start >= 0:
            limits.require("cells", len(area.rows) * len(area.columns), sheet.name)
            return Range(sheet, area)
        if not (match := _OPEN.fullmatch(reference)) or 0 in map(
            int, filter(None, match.group(2, 4))
        ):
            raise block.error(
                f"{role}={text} stands for {brief(reference)}, which is no one range."
            )
        top, left = int(match[2] or 1) - 1, column_number(match[1] or "A") - 1
        if match[3]:
            low, high = sorted([left, column_number(match[3]) - 1])
            return _Open(Range(sheet, Area(range(top, top), range(low, high + 1))), 0)
        low, high = sorted([top, int(match[4]) - 1])
        return _Open(Range(sheet, Area(range(low, high + 1), range(left, left))), 1)

    def _defined(
        self, block: Written, role: str, name: str, file: str | None, title: str
    ) -> tuple[str, str]:
        sheets = [self._sheet(block, file, title)] if title else self._sheets(file)
        for sheet in sheets:
            if meant := sheet.defined(name):
                own, reference = sheet_and_rest(meant) if meant.count("!") < 2 else ("", meant)
                return own or sheet.title, reference
        raise block.error(
            f"{role}={name} is no range like B2:B9, no number, and no name that {sheets[0].file} "
            f"defines. Put a comma between two roles, and single quotes round a label."
        )

    def _sheet(self, block: Written, file: str | None, title: str) -> Sheet:
        sheets = self._sheets(file)
        if title:
            found = [sheet for sheet in sheets if sheet.title == title]
            found = found or [sheet for sheet in sheets if folded(sheet.title) == folded(title)]
            found = found or [s for s in sheets if str(s.position or 1) == title.lstrip("#")]
            if not found:
                titles = headers.listed(sheet.title for sheet in sheets)
                has = f"It has {titles}." if titles else "It has no sheets."
                raise block.error(f"{sheets[0].file} has no sheet {brief(title)} with cells. {has}")
            self._latest[file] = found[0]
        elif file not in self._latest:
            shown = [sheet for sheet in sheets if not (sheet.hidden or is_a_report(sheet))]
            self._latest[file] = first = (shown or sheets)[0]
            if len(shown) > 1:
                self._account.doubts.append(
                    f"{first.name} is read, since the ranges name no sheet. Say which with sheet=."
                )
        return self._latest[file]


def is_a_report(sheet: Sheet) -> bool:
    """Whether Excel's Solver wrote the sheet, which it does in the user's language."""
    first = next(cell for cell in sheet.rows[0].cells if cell != "")
    return isinstance(first, str) and bool(re.match(r"Microsoft Excel [0-9]+[.,][0-9]+ \w", first))


def _constant(role: str, text: str) -> Constant | None:
    is_a_word = (role == "two_way" and text.lower() in ("yes", "no", "true", "false")) or (
        text.lower() in parsing.UNBOUNDED
    )
    if is_a_word or syntax.is_quoted(text) or tiers.is_tiered(text):
        return Constant.of(unquoted(text))
    is_number = "," not in text and " " not in text and parsing.respelt(text, ".")
    return Constant.of(text) if is_number else syntax.constant_in(text)


def _closed(values: dict[str, Value | _Open]) -> dict[str, Value]:
    """All ranges that are open along one axis get the same length."""
    lengths = [0, 0]
    for value in values.values():
        if isinstance(value, _Open):
            lengths[value.axis] = max(lengths[value.axis], value.needs())
    fixed = [value.shape for value in values.values() if not isinstance(value, _Open)]
    for axis in (0, 1):
        lengths[axis] = max([lengths[axis], *(shape[axis] for shape in fixed if shape[axis] > 1)])
    return {
        role: replace(it.start, area=_stretched(it.start.area, it.axis, lengths[it.axis]))
        if isinstance(it, _Open)
        else it
        for role, it in values.items()
    }
