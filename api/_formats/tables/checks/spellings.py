"""Labels that may be one node."""

import difflib
import itertools
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from mincostflow._formats.tables.cells.sheet import likeness, spaced
from mincostflow._formats.tables.meaning.phrases import unaccented

_MARK = r"[ .,'’‐-―_/()-]"
_SHORT = {"saint": "st", "sainte": "ste", "sankt": "st", "mount": "mt", "fort": "ft", "and": "&"}
# These run over all labels at once, a line each. A pattern is quick if it starts with a character
# to search for, so each looks behind only after that.
_RULES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"[.,;:](?<=[^\n.,;:].)[.,;:]*+\n", "\n"),
    (r"\n(?:\+|(?=0))0*(?=[0-9]+(?:[.,][0-9]*)?\n)", "\n"),
    (
        r"\n(-?[0-9]++)[.,]([0-9]*?)0*(?=\n)",
        lambda number: f"\n{number[1]}.{number[2]}".rstrip("."),
    ),
    *((rf"{word}(?<!\w{word})\b", short) for word, short in _SHORT.items()),
    (rf"{_MARK}(?:(?<=[^\W\d_].){_MARK}*+(?=\w)|(?<=\d.){_MARK}*+(?=[^\W\d]))", ""),
    (r"0(?<=[^\W\d_]0)0*(?=\d)", ""),
    (r"\)(?<=[^\n)].)\)*+\n", "\n"),
    (r"e(?<=[aou]e)", ""),
]
_DIGITS = re.compile(r"\d+")
_LONGEST = 120
_COMPARED = 2000


def gists(labels: Sequence[str]) -> list[str]:
    """Labels without what people vary: case, accents, punctuation and the zeros of a number.

    >>> gists(["St. Louis", "Saint-Louis", "02.0", "DC-01", "1-12"])
    ['stlouis', 'stlouis', '2', 'dc1', '1-12']
    """
    probe = " ".join(labels)
    if not probe.isprintable() or "  " in f" {probe} ":
        labels = [" ".join(spaced(label).split()) for label in labels]
    long = {}
    if max(map(len, labels), default=0) > _LONGEST:
        long = {at: likeness(label) for at, label in enumerate(labels) if len(label) > _LONGEST}
        labels = ["" if at in long else label for at, label in enumerate(labels)]
    text = unaccented("\n".join(["", *labels, ""]))
    for pattern, replacement in _RULES:
        text = re.sub(pattern, replacement, text)
    found = text.split("\n")[1:-1]
    for at, gist in long.items():
        found[at] = gist
    return found


def twins(labels: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each label that has the gist of an earlier one, after the closest of those."""
    if len(set(every := gists(labels))) == len(labels):
        return
    first: dict[str, str] = {}
    alike: dict[str, str] = {}
    for label, gist in zip(labels, every, strict=True):
        if (other := first.setdefault(gist, label)) != label:
            alike.setdefault(likeness(other), other)
            closer = alike.setdefault(likeness(label), label)
            yield other if closer == label else closer, label


def closest(label: Hashable, others: Iterable[Hashable]) -> Hashable | None:
    """The label of which this may be a slip or a longer form. Other digits make another node."""
    compared = list(itertools.islice(others, _COMPARED))
    own, *theirs = gists([str(each)[:_LONGEST] for each in (label, *compared)])
    digits = _DIGITS.findall(own)
    by_gist = dict(zip(theirs, compared, strict=True))
    fitting = [text for text in by_gist if _DIGITS.findall(text) == digits]
    parts = (t for t in fitting if min(len(t), len(own)) > 3 and (t in own or own in t))
    found = difflib.get_close_matches(own, fitting, 1, 0.75) or list(parts)
    return by_gist[found[0]] if found else None
