"""JSON in which numbers keep all their digits, and labels their types."""

import json
import math
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from mincostflow._formats.numerals import parsing, printing
from mincostflow.core.errors import InputError, LimitError, brief
from mincostflow.core.model import limits
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.spelling import as_text

_STRING = re.compile(r'"(?:[^"\\]++|\\.?)*+"?', re.DOTALL)
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_BRACKETS_AT_A_TIME = 1 << 20


def dumps(value: Any) -> str:
    """JSON on one line. A fraction with no finite decimal spelling becomes the string ``p/q``.

    >>> dumps({"cost": Fraction(17, 10), "flows": [Fraction(1, 3), 10**20]})
    '{"cost": 1.7, "flows": ["1/3", 100000000000000000000]}'
    """
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return "null"
    if value is None or isinstance(value, str | bool | float):
        return json.dumps(value)
    if isinstance(value, int) and value.bit_length() < 64:
        return str(int(value))
    if isinstance(value, int | Fraction | Decimal):
        return quoted(as_text(Fraction(value)))
    if isinstance(value, Column):
        if printing.first_fraction(value) is None:
            return f"[{b''.join(printing.lines(value, b', ')).decode()[:-2]}]"
        return dumps(value.to_exact())
    if isinstance(value, Mapping):
        members = (f"{json.dumps(str(key))}: {dumps(item)}" for key, item in value.items())
        return f"{{{', '.join(members)}}}"
    if isinstance(value, list | tuple | range | set | frozenset):
        return f"[{', '.join(map(dumps, value))}]"
    return json.dumps(str(value))


def quoted(number: str) -> str:
    return f'"{number}"' if "/" in number else number


def loads(text: str, name: str, allowance: int = 1) -> Any:
    """Numbers come as ``int`` and ``Decimal``. Only ``Infinity`` and ``NaN`` are floats."""
    _check_nesting(text, name)

    def number(spelling: str) -> parsing.Numeral:
        return parsing.plain(spelling, allowance)

    try:
        return json.loads(text, parse_int=number, parse_float=number, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        place = f"{name}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: the JSON is malformed or cut short ({error.msg}).") from None
    except InputError as error:
        raise parsing.placed(error, name) from None
    except RecursionError:
        raise LimitError(f"{name}: the JSON is nested deeper than Python can read.") from None


def number_of(value: Any, allowance: int = 1) -> parsing.Numeral:
    """A loaded value that must be a number, or a string that holds one."""
    if type(value) in (int, Decimal):
        return value  # type: ignore[no-any-return]
    if isinstance(value, str):
        return parsing.plain(value.strip(), allowance)
    raise InputError(f"{brief(value)} is not a finite number.")


def label_text(label: Hashable) -> str | None:
    """A label as JSON, with a tuple as an array, or ``None`` if it would not come back the same."""
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple):
        parts = [label_text(part) for part in label]
        return None if None in parts else f"[{', '.join(map(str, parts))}]"
    if isinstance(label, float) and not math.isfinite(label):
        return None
    return dumps(label) if label is None or isinstance(label, str | int | float) else None


def label_texts(labels: Iterable[Hashable]) -> list[str]:
    """The labels of a network that is to be read back, so each must survive."""
    spelt = []
    for label in labels:
        if (text := label_text(label)) is None:
            raise InputError(
                f"a file cannot hold the label {brief(label)}. "
                "Label the nodes with strings, numbers or tuples of them."
            )
        spelt.append(text)
    return spelt


def label_of(value: Any) -> Hashable:
    """The label that a loaded value stands for."""
    if isinstance(value, list):
        return tuple(map(label_of, value))
    if isinstance(value, Decimal) and math.isfinite(float(value)):
        return float(value)
    if value is None or isinstance(value, str | int):
        return value
    raise InputError(f"{brief(value)} cannot be a label. Use a string, a number or an array.")


def _object(members: list[tuple[str, Any]]) -> dict[str, Any]:
    made = dict(members)
    if len(made) < len(members):
        key = Counter(key for key, _ in members).most_common(1)[0][0]
        raise InputError(f"an object has the key {brief(key)} twice. Keep one.")
    return made


def _check_nesting(text: str, name: str) -> None:
    brackets = _STRING.sub("", text).encode(errors="replace").translate(None, _ALL_BUT_BRACKETS)
    codes, depth = np.frombuffer(brackets, np.uint8), 0
    for start in range(0, len(codes), _BRACKETS_AT_A_TIME):
        some = codes[start : start + _BRACKETS_AT_A_TIME]
        depths = depth + np.cumsum(np.where((some == ord("[")) | (some == ord("{")), 1, -1))
        limits.require("nesting", int(depths.max()), name)
        depth = int(depths[-1])
