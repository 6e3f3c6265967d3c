"""Labels that may be one node."""

import difflib
import itertools
import re
from collections.abc import Hashable, Iterable, Iterator

from mincostflow._formats.tables.cells.sheet import likeness
from mincostflow._formats.tables.meaning.phrases import unaccented

_NUMBER = re.compile(r"\+?(-?)0*([0-9]+?)(?:[.,]0*|[.,]([0-9]*[1-9])0*)?")
_MARKS = r"[\s.,'’‐-―_/()-]"
_GAP = re.compile(rf"(?<=[^\W_]){_MARKS}++(?=[^\W\d])|(?<=[^\W\d_]){_MARKS}*+0*(?=\d)")
_SHORT = {"saint": "st", "sainte": "ste", "sankt": "st", "mount": "mt", "fort": "ft", "and": "&"}
_LONG = re.compile(rf"\b(?:{'|'.join(_SHORT)})\b")
_DIGITS = re.compile(r"\d+")
_LONGEST = 120
_COMPARED = 2000


def gist(label: str) -> str:
    """A label without what people vary: case, accents, punctuation and the zeros of a number.

    >>> gist("St. Louis"), gist("Saint-Louis"), gist("02.0"), gist("DC-01"), gist("1-12")
    ('stlouis', 'stlouis', '2', 'dc1', '1-12')
    """
    if label.isascii() and label.isdigit():
        return label.lstrip("0") or "0"
    text = unaccented(likeness(label))
    if len(text) > _LONGEST:
        return text
    if number := _NUMBER.fullmatch(text):
        return f"{number[1]}{number[2]}.{number[3] or ''}".rstrip(".")
    text = _GAP.sub("", _LONG.sub(lambda word: _SHORT[word[0]], text)).rstrip(")")
    return text.replace("ae", "a").replace("oe", "o").replace("ue", "u")


def twins(labels: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each label that has the gist of an earlier one, after the closest of those."""
    first: dict[str, str] = {}
    alike: dict[str, str] = {}
    for label in labels:
        if (other := first.setdefault(gist(label), label)) != label:
            alike.setdefault(likeness(other), other)
            closer = alike.setdefault(likeness(label), label)
            yield other if closer == label else closer, label


def closest(label: Hashable, others: Iterable[Hashable]) -> Hashable | None:
    """The label of which this may be a slip or a longer form. Other digits make another node."""
    own = gist(str(label)[:_LONGEST])
    digits = _DIGITS.findall(own)
    gists = {gist(str(other)[:_LONGEST]): other for other in itertools.islice(others, _COMPARED)}
    fitting = [text for text in gists if _DIGITS.findall(text) == digits]
    parts = (t for t in fitting if min(len(t), len(own)) > 3 and (t in own or own in t))
    found = difflib.get_close_matches(own, fitting, 1, 0.75) or list(parts)
    return gists[found[0]] if found else None
