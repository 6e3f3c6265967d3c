"""The cell for a value that a library has read."""

import datetime
import math
from decimal import Decimal

from mincostflow._formats.tables.cells.codes import Cell, Unreadable
from mincostflow._formats.tables.cells.numbers import unmistakable
from mincostflow._formats.tables.cells.sheet import trimmed

FAILED = Unreadable("the cell shows an error, such as #N/A. Correct its formula.")
_EXACT_IN_A_FLOAT = 2**53


def cell_of(value: object) -> Cell:
    """A date or time becomes its ISO text, so it can be a label and is no number.

    >>> cell_of(datetime.datetime(2027, 1, 31)), cell_of(2**53 + 1), cell_of(Decimal("1.125"))
    ('2027-01-31', '9007199254740993', '1.1250')
    """
    if isinstance(value, str):
        return trimmed(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else FAILED
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value) if abs(value) < _EXACT_IN_A_FLOAT else str(value)
    if isinstance(value, Decimal):
        text = f"{value:f}"
        return unmistakable(text.rstrip("0").rstrip(".") if "." in text else text)
    if isinstance(value, datetime.datetime):
        at_midnight = value.time() == datetime.time()
        return str(value.date() if at_midnight else value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value).total_seconds()), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)
